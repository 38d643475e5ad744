"""Parts that are answered with a filter, in any equivalent form."""

import math
import re
from contextlib import suppress
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from dspkit.checks import Complexes, Floats
from dspkit.core.digital import DigitalFilter
from dspkit.core.filter import Filter, polynomial
from dspkit.errors import InputError
from dspkit.methods.margins import Margin
from dspkit.methods.spec import Spec
from dspkit.problems import reading
from dspkit.problems.parts import TOLERANCE, Part
from dspkit.problems.plain import Plain
from dspkit.tutor import diagnosis, differences, steps
from dspkit.tutor.digits import Comparison, points_for
from dspkit.tutor.mistakes import Mistake, Slip
from dspkit.worked.notation import decimal, rounded
from dspkit.worked.transfer import as_latex, probes, variable

SLACK_DB = 0.15
"""How far a design may miss a limit, for the sake of rounded coefficients."""


class Transfer(Part):
    """H(s) or H(z), whichever `answer` is. The sampling period of an answer does not matter.

    An answer counts if its frequency response is right within 1%, or if its coefficients are right
    to the digits of hand work. Poles near z = 1 need the second test, since rounding moves their
    response a lot; a form with a pole and a zero that nearly cancel needs the first.
    """

    def __init__(self, answer: Filter) -> None:
        if not isinstance(answer, Filter):
            raise InputError(f"answer must be a filter, not {type(answer).__name__}.")
        self.answer, self._digital = answer, isinstance(answer, DigitalFilter)
        self._form = (
            '$H(z)$, as text such as `"0.5/(1 - 0.2z^-1)"`, or as `(b, a)` in ascending powers of '
            "$z^{-1}$"
            if self._digital
            else '$H(s)$, as text such as `"2/(s^2 + 3s + 2)"`, or as `(b, a)` in descending '
            "powers of $s$"
        )

    def _read(self, plain: Plain) -> list[Filter]:
        return reading.filters(plain, self._digital)

    def _own(self) -> list[Filter]:
        return [self.answer]

    @cached_property
    def _target(self) -> tuple[Complexes, Complexes, Floats]:
        points = probes(self.answer)
        values = self.answer._at(points)
        points, values = points[np.isfinite(values)], values[np.isfinite(values)]
        return points, values, TOLERANCE * (abs(values) + 0.1 * np.quantile(abs(values), 0.75))

    def _accepts(self, value: list[Filter], slack: float = 1) -> bool:
        return self._equals(value, slack)

    def _equals(self, value: list[Filter], slack: float = 1) -> bool:
        return any(
            self._same_response(F, slack) or self._same_coefficients(F, slack) for F in value
        )

    def _same_response(self, F: Filter, slack: float) -> bool:
        points, wanted, allowed = self._target
        with np.errstate(all="ignore"):
            if not (abs(F._at(points) - wanted) <= slack * allowed).all():
                return False
            points = probes(F)  # the answer may have a narrow peak of its own
            wanted = self.answer._at(points)
            allowed = 5 * slack * (TOLERANCE * abs(wanted) + np.median(allowed))
            return not (abs(F._at(points) - wanted) > allowed).any()

    def _same_coefficients(self, F: Filter, slack: float) -> bool:
        if not self._same_poles(F, slack):
            return False
        try:
            b, right = F.ba[0], self.answer.ba[0]
        except InputError:
            return False
        return self._close(b, right, self.answer.zeros, slack * TOLERANCE)

    def _same_poles(self, F: Filter, slack: float = 1) -> bool:
        return self._same_roots(
            F.poles, self.answer.poles, slack * (0.15 if self._digital else 0.5)
        )

    def _same_roots(self, given: Complexes, right: Complexes, share: float) -> bool:
        if abs(len(given) - len(right)) > 8 or abs(given).max(initial=0) > 1e15:
            return False
        return self._close(polynomial(given), polynomial(right), right, share * TOLERANCE)

    def _close(self, given: Floats, right: Floats, roots: Complexes, tolerance: float) -> bool:
        """Whether two polynomials agree, each coefficient against the size of the terms in it."""
        length = max(len(given), len(right))
        if self._digital:
            given, right = (np.pad(c, (0, length - len(c))) for c in (given, right))
            size = np.maximum(abs(right), 0.3 * abs(right).max())
        elif len(given) == len(right):
            size = np.where(right, abs(right), 0.1 * abs(right[0]) * polynomial(-abs(roots)))
        else:
            return False
        return bool((abs(given - right) <= tolerance * size).all())

    def _remark(self, value: list[Filter]) -> str:
        F, right = next(filter(self._same_poles, value), value[0]), self.answer
        mine, wanted = (G.zeros[G.zeros != 0] if self._digital else G.zeros for G in (F, right))
        poles, zeros = self._same_poles(F), self._same_roots(mine, wanted, 1)
        if not poles:
            unstable = " They make the filter unstable." * (right.is_stable and not F.is_stable)
            return (
                f"Your {'zeros are right, but your ' * (zeros and len(wanted) > 0)}poles are "
                f"wrong.{unstable}"
            )
        if not zeros or not (F._gain and right._gain):
            few = f" It has too {'few' if len(mine) < len(wanted) else 'many'} zeros."
            return "Your poles are right, but your numerator is not." + few * (
                len(mine) != len(wanted)
            )
        ratio, faults = float(F._gain / right._gain), []
        if self._digital and (late := F.order - len(F.zeros) - right.order + len(right.zeros)):
            faults.append(
                f"your output comes {abs(late)} sample{'s' * (abs(late) > 1)} too "
                f"{'late' if late > 0 else 'early'}"
            )
        if ratio < 0:
            faults.append("your gain has the wrong sign")
        if not 1 - TOLERANCE < (size := abs(ratio) or 1e-300) < 1 + TOLERANCE:
            faults.append(
                f"your gain is {decimal(max(size, 1 / size), 3)} times too "
                f"{'large' if size > 1 else 'small'}"
            )
        roots = "poles and zeros" if len(wanted) else "poles"
        return f"Your {roots} are right, but {' and '.join(faults) or 'some digits are off'}."

    def _comparison(self, typed: Plain) -> Comparison | None:
        """The answer in the form in which it was typed, beside this one."""
        if (formula := reading.as_typed(typed, self._digital)) is None:
            return None
        at = points_for(x := variable(self.answer), self.answer.poles)
        return Comparison(formula, self.answer._at(at[x]), at)

    def _rounded(self, value: list[Filter], typed: Plain) -> str:
        found = self._comparison(typed)
        if not (found and found.fits()):
            return ""
        return (
            "Your numbers are right to the digits that you typed, but they were rounded too early, "
            "and that changes the filter. Keep four digits or more all the way through."
        )

    def _located(self, value: list[Filter], typed: Plain) -> str:
        found, remark = self._comparison(typed), self._remark(value)
        place = diagnosis.located(found, tell=False) if found else ""
        if place.startswith("Only"):  # the remark says how far off the constant is
            return ""
        return f"{remark} {place}" if place and "but your gain is" in remark else place

    def _differing(self, value: list[Filter]) -> str:
        with suppress(InputError):
            if not re.search("your (gain|output)|too (few|many)", self._remark(value)):
                return differences.differing(value[0], self.answer, tell=False)
        return ""

    def _partly(self, value: list[Filter]) -> bool:
        return any(map(self._same_poles, value))

    def _as_carried(self, value: list[Filter]) -> Filter:
        return self.answer._like(value[0].zeros, value[0].poles, value[0]._gain)

    def _is_plausible(self, value: list[Filter]) -> bool:
        return not Transfer(value[0])._is_trivial(self, [])

    def _is_trivial(self, right: Part, earlier: list[Any]) -> bool:
        mine, wanted = (np.count_nonzero(part.answer.poles) for part in (self, right))
        return bool(not self.answer._gain or mine <= 1 < wanted or 2 * mine < wanted)

    def _misreadings(self) -> dict[Mistake, Part]:
        return self._misread

    @cached_property
    def _misread(self) -> dict[Mistake, Part]:
        found: dict[Mistake, Part] = {}
        for mistake in steps.WRITTEN[not self._digital :]:
            with suppress(InputError):
                found[mistake] = Transfer(steps.written(self.answer, Slip(mistake)))
        return found

    def _shown(self) -> str:
        return f"\n\n$$\n{as_latex(self.answer)}\n$$\n"


class Design(Transfer):
    """Any stable digital filter that meets `spec` with `max_order` poles or fewer.

    `answer` is one such filter. Rounded to four digits in sections, it must still be accepted.
    """

    def __init__(self, answer: DigitalFilter, spec: Spec, max_order: int) -> None:
        super().__init__(answer)
        self._spec, self._max_order = spec, max_order
        self._form = (
            f"any stable $H(z)$ of order {max_order} or less that meets the specification within "
            f"{SLACK_DB} dB, with its passband gain at most 0 dB. Give a filter object or "
            "second-order sections, since rounding one long polynomial changes the filter"
        )

    def _faults(self, F: Filter, slack: float = 1) -> list[str]:
        order = max(np.count_nonzero(F.poles), np.count_nonzero(F.zeros))
        if order > 4 * self._max_order:
            return [f"its order is {order}"]
        worst = _worst(self._spec, F)
        faults = ["it is unstable"] * (not F.is_stable)
        if not worst.margin_db >= -slack * SLACK_DB:
            where = "infinitely" if math.isinf(worst.margin_db) else f"by {-worst.margin_db:.3g} dB"
            fault = "rises above 0 dB" if worst.limit_db == 0 else f"misses the {worst.band} limit"
            faults.append(f"it {fault} {where} at {worst.frequency:.4g} {self._spec._unit}")
        return faults + [f"its order is {order}"] * int(order > self._max_order)

    def _accepts(self, value: list[Filter], slack: float = 1) -> bool:
        return any(not self._faults(F, slack) for F in value)

    def _remark(self, value: list[Filter]) -> str:
        faults = min(map(self._faults, value), key=len)
        met = (
            len(faults) == 1
            and faults[0].startswith("its order")
            and value[0].order <= 4 * self._max_order
        )
        return (
            f"{'It meets the specification, but' if met else 'Measured,'} {' and '.join(faults)}."
        )

    def _misreadings(self) -> dict[Mistake, Part]:
        return {}

    def _located(self, value: list[Filter], typed: Plain) -> str:
        return ""

    def _differing(self, value: list[Filter]) -> str:
        return ""

    def _is_fair(self) -> bool:
        rows = [[rounded(c, 4).real for c in row] for row in self.answer.sos]
        return self._accepts(self._read(rows), 0.7)


@lru_cache(maxsize=32)
def _worst(spec: Spec, F: Filter) -> Margin:
    """The worst margin, whatever sampling period the student gave the filter."""
    return spec.check(DigitalFilter(F.zeros, F.poles, F._gain)).worst
