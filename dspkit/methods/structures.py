"""Five ways to compute the same H(z), one sample at a time (lesson 12)."""

import copy
import math
import operator
import warnings
from collections.abc import Sequence
from functools import reduce
from itertools import zip_longest
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from dspkit import checks
from dspkit.checks import Floats
from dspkit.core.digital import DigitalFilter, digital
from dspkit.core.fractions import Term, digits_lost, over_one_denominator, partial_fractions
from dspkit.core.precise import context, rescale
from dspkit.core.roots import solve


class Section(NamedTuple):
    """b(z⁻¹)/a(z⁻¹), with a[0] = 1."""

    b: tuple[float, ...]
    a: tuple[float, ...]


class Structure:
    """Sections with their own delay lines. Unlike a filter, a structure has state."""

    sections: tuple[Section, ...]
    bits: int | None = None
    _join: Any = operator.mul

    def __init__(self, G: DigitalFilter) -> None:
        self._source = digital(G)
        self.sections = tuple(Section(_trim(b), _trim(a)) for b, a in self._split(G))
        self.reset()
        if G.order > 4 and G.is_stable and (error := self._error()) > 1e-4:
            warnings.warn(
                f"Even in double precision, this {type(self).__name__} of order {G.order} is off "
                f"by {error:.2g} times its peak gain."
                + " Use a Cascade."
                * (not isinstance(self, Cascade)),
                stacklevel=2,
            )

    def _error(self) -> float:
        """How far the sections, as they are stored and joined, are from the filter."""
        w = np.append(np.linspace(0, np.pi, 32), np.angle(self._source.poles))
        u, wanted = np.exp(-1j * w), self._source.response(w)
        with np.errstate(all="ignore"):
            parts = [np.polyval(b[::-1], u) / np.polyval(a[::-1], u) for b, a in self.sections]
            return float(abs(reduce(self._join, parts) - wanted).max() / abs(wanted).max())

    def _split(self, G: DigitalFilter) -> Sequence[tuple[Floats, Floats]]:
        return [G.ba]

    def reset(self) -> None:
        """Empty the delays."""
        self._lines = [[0.0] * (max(len(b), len(a)) - 1) for b, a in self.sections]

    def step(self, x: float) -> float:
        """Take one input sample and return one output sample."""
        return self._step(checks.real("x", x))

    def _step(self, x: float) -> float:
        return _direct_form_2(self.sections[0], self._lines[0], x)

    def run(self, x: ArrayLike) -> Floats:
        """`step` through a block of samples. The state carries over to the next block."""
        return np.array([self._step(sample) for sample in checks.vector("x", x).tolist()])

    @property
    def delays(self) -> int:
        """The number of stored samples."""
        return sum(map(len, self._lines))

    @property
    def multipliers(self) -> int:
        """The number of multiplications for each sample. A coefficient of 0 or ±1 needs none."""
        return sum(abs(c) not in (0, 1) for b, a in self.sections for c in b + a)

    @property
    def filter(self) -> DigitalFilter:
        """The filter that these coefficients really make, after any quantisation."""
        return reduce(self._join, self._parts())

    def _parts(self) -> list[DigitalFilter]:
        parts = []
        for b, a in self.sections:
            top, bottom = ([*c, *[0.0] * (max(len(b), len(a)) - len(c))] for c in (b, a))
            top = np.trim_zeros(top, "f")
            zeros, gain = (solve(top), top[0]) if top else (np.zeros(0), 0)
            parts.append(DigitalFilter(zeros, solve(bottom), rescale(gain), self._source.T))
        return parts

    def quantized(self, bits: int) -> Self:
        """A copy at rest, with its coefficients rounded to two's-complement words of `bits` bits.

        Each numerator and each denominator has one binary point, placed so that its largest
        coefficient just fits. a[0] = 1 is not stored. The arithmetic stays in floating point.
        """
        twin = copy.copy(self)
        twin.bits = n = checks.whole("bits", bits, 2, 64)
        twin.sections = tuple(
            Section(_round(b, n), (1.0, *_round(a[1:], n))) for b, a in self.sections
        )
        twin.reset()
        return twin

    def __repr__(self) -> str:
        counts = {"multiplier": self.multipliers, "delay": self.delays}
        cost = ", ".join(f"{n} {word}{'s' * (n != 1)}" for word, n in counts.items())
        words = f", {self.bits}-bit coefficients" if self.bits else ""
        return f"<{type(self).__name__}: {cost}{words}>"


class DirectForm1(Structure):
    """y[n] = Σ bₖx[n-k] - Σ aₖy[n-k], with one delay line for x and one for y (lesson 12).

    >>> DirectForm1(DigitalFilter.from_coefficients([1, 1], [1, -0.5])).run([1, 0, 0])
    array([1.  , 1.5 , 0.75])
    """

    def reset(self) -> None:
        """Empty the delays."""
        self._lines = [[0.0] * (len(c) - 1) for c in self.sections[0]]

    def _step(self, x: float) -> float:
        ((b, a),), (inputs, outputs) = self.sections, self._lines
        y = b[0] * x + _dot(b[1:], inputs) - _dot(a[1:], outputs)
        _push(inputs, x)
        _push(outputs, y)
        return y


class DirectForm2(Structure):
    """w[n] = x[n] - Σ aₖw[n-k] and y[n] = Σ bₖw[n-k], with one shared delay line (lesson 12).

    >>> DirectForm2(DigitalFilter.from_coefficients([1, 1], [1, -0.5]))
    <DirectForm2: 1 multiplier, 1 delay>
    """


class Transposed(Structure):
    """Direct form II with its arrows reversed: y[n] = b₀x[n] + v₁[n-1] (lesson 12).

    Each delay holds vₖ[n] = bₖx[n] - aₖy[n] + vₖ₊₁[n-1].

    >>> Transposed(DigitalFilter.from_coefficients([1, 1], [1, -0.5])).run([1, 0, 0])
    array([1.  , 1.5 , 0.75])
    """

    def _step(self, x: float) -> float:
        for (b, a), v in zip(self.sections, self._lines, strict=True):
            y = b[0] * x + sum(v[:1])
            rows = zip_longest(b[1:], a[1:], v[1:], fillvalue=0)
            v[:], x = [bk * x - ak * y + vk for bk, ak, vk in rows], y
        return x


class Cascade(Structure):
    """The sections of `G.sos`, one after another, each run in the transposed form (lesson 12).

    >>> len(Cascade(DigitalFilter([], [0.5, 0.2, 0.1j, -0.1j], 1)).sections)
    2
    """

    def _split(self, G: DigitalFilter) -> Sequence[tuple[Floats, Floats]]:
        return [(row[:3], row[3:]) for row in G.sos]

    _step = Transposed._step

    def _rows(self) -> Floats:
        """The sections in SciPy's layout, after any quantisation."""
        return np.array([(*b, 0, 0)[:3] + (*a, 0, 0)[:3] for b, a in self.sections], dtype=float)

    def run(self, x: ArrayLike) -> Floats:
        """The same as `step` through a block, in compiled code. The state carries over."""
        from scipy.signal import sosfilt

        if not (block := checks.vector("x", x)).size:
            return block
        y, state = sosfilt(self._rows(), block, zi=[[*v, 0, 0][:2] for v in self._lines])
        self._lines = [new[: len(v)] for new, v in zip(state.tolist(), self._lines, strict=True)]
        return y


class Parallel(Structure):
    """The partial fractions of H(z) side by side, each in direct form II (lesson 12).

    There is one section for each real pole or conjugate pair, of higher order if it is repeated,
    and one without feedback for any direct term.

    >>> Parallel(DigitalFilter([0, 0], [0.5, -0.5], 2)).sections
    (Section(b=(1.0,), a=(1.0, -0.5)), Section(b=(1.0,), a=(1.0, 0.5)))
    """

    _join = operator.add

    def _split(self, G: DigitalFilter) -> Sequence[tuple[Floats, Floats]]:
        poles = np.append(G.poles, 0)  # expanding H(z)/z leaves terms in z⁻¹ when z is put back
        terms = partial_fractions(context(30 + digits_lost(poles, 1)), G.zeros, poles, G._gain)
        sections = real_sections([term.rounded() for term in terms])
        return [(b, a) for b, a in sections if b.any()] or sections[:1]

    def _step(self, x: float) -> float:
        pairs = zip(self.sections, self._lines, strict=True)
        return sum(_direct_form_2(section, line, x) for section, line in pairs)


def real_sections(terms: Sequence[Term]) -> list[tuple[Floats, Floats]]:
    """Terms r/(x - p)^k as real fractions (b, a), one for each pole together with its conjugate.

    The coefficients descend in x. For the terms of H(z)/z they are those of H(z), ascending in z⁻¹.
    """
    sections = []
    for pole in dict.fromkeys(term.pole for term in terms if term.pole.imag >= 0):
        group = [term for term in terms if term.pole in (pole, pole.conjugate())]
        b, roots = over_one_denominator(group)
        sections.append((b[1:] + 0.0, np.poly(roots).real + 0.0))
    return sections


def _direct_form_2(section: Section, line: list[float], x: float) -> float:
    w = x - _dot(section.a[1:], line)
    y = section.b[0] * w + _dot(section.b[1:], line)
    _push(line, w)
    return y


def _dot(coefficients: tuple[float, ...], line: list[float]) -> float:
    return float(sum(map(operator.mul, coefficients, line)))


def _push(line: list[float], sample: float) -> None:
    line.insert(0, sample)
    line.pop()


def _trim(coefficients: Floats) -> tuple[float, ...]:
    return tuple(np.trim_zeros(coefficients, "b").tolist()) or (0.0,)


def _round(values: tuple[float, ...], bits: int) -> tuple[float, ...]:
    """The nearest multiples of the finest step at which all the values fit the word."""
    shift = bits - math.frexp(max(map(abs, values), default=0))[1]
    while True:
        words = [round(math.ldexp(value, shift)) for value in values]
        if all(-(2 ** (bits - 1)) <= word < 2 ** (bits - 1) for word in words):
            return tuple(math.ldexp(word, -shift) for word in words)
        shift -= 1
