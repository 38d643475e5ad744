"""The parts of a problem: what each asks for, and when an answer to it counts."""

import math
import re
from abc import ABC, abstractmethod
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from dspkit import checks
from dspkit.errors import InputError
from dspkit.parsing import units
from dspkit.problems import reading
from dspkit.problems.plain import Plain, to_plain
from dspkit.tutor.differences import relation
from dspkit.tutor.mistakes import Mistake
from dspkit.worked.notation import number, rounded

TOLERANCE = 0.01
"""Wide enough for hand work at four significant digits, even where two of them cancel."""
TOO_EARLY = "It is right to the digits that you typed, but rounded too early: keep four or more."
_FACTORS = {
    "2": 2,
    "4": 4,
    "π": math.pi,
    "2π": math.tau,
    "180/π, as between degrees and radians": 180 / math.pi,
}
_FACTORS |= {"ln 10, as between ln and log₁₀": math.log(10), "10": 10, "100": 100, "1000": 1000}


class Part(ABC):
    """One answer, held in one variable."""

    answer: Any
    _form: str
    """What to type, for the statement."""

    @abstractmethod
    def _read(self, plain: Plain) -> Any:
        """The student's answer, or an InputError that says why it has the wrong form."""

    @abstractmethod
    def _accepts(self, value: Any, slack: float = 1) -> bool:
        """Whether a read answer is right. `slack` widens the tolerance."""

    @abstractmethod
    def _shown(self) -> str:
        """The right answer in Markdown."""

    def _equals(self, value: Any, slack: float = 1) -> bool:
        """Whether it is this very answer, where others would be right too."""
        return self._accepts(value, slack)

    def _explains(self, value: Any) -> bool:
        """Whether an answer is so close to this one that it was surely reached the same way."""
        return self._equals(value)

    def _own(self) -> Any:
        """The right answer as `_read` would return it."""
        return self._read(to_plain(self.answer))

    def _remark(self, value: Any) -> str:
        """What can be said about a wrong answer, without giving the right one away."""
        return ""

    def _misreadings(self) -> dict[Mistake, "Part"]:
        """Mistakes in writing down a right result, which any problem of this kind invites."""
        return {}

    def _rounded(self, value: Any, typed: Plain) -> str:
        """A sentence, if the answer is right to its own digits but has too few of them."""
        return ""

    def _located(self, value: Any, typed: Plain) -> str:
        """A sentence, if one number or one factor is all that is off."""
        return ""

    def _differing(self, value: Any) -> str:
        """A sentence on what is right and what is not, where no known mistake fits."""
        return ""

    def _partly(self, value: Any) -> bool:
        """Whether an answer shares something with this one that is unlikely to be chance."""
        return False

    def _as_carried(self, value: Any) -> Any:
        """A read answer, in the form of `answer`."""
        return value

    def _is_plausible(self, value: Any) -> bool:
        """Whether a wrong answer is near enough to be worth following through."""
        return True

    def _is_trivial(self, right: "Part", earlier: list[Any]) -> bool:
        """Whether this part, as it follows from those answers, is much less work than `right`."""
        return False

    def _boxed(self) -> str:
        """What to type into a box, where Python's quotes are not needed."""
        return re.sub(r' in quotes|(?<=`)"|"(?=`)', "", self._form)

    def _is_fair(self) -> bool:
        """Whether careful hand work would be accepted."""
        return True

    def _on(self, seed: str) -> Self:
        """This part, with any test inputs drawn from `seed`."""
        return self

    def _collect(self, value: Any) -> Plain:
        return to_plain(value)

    def _stub(self, variable: str) -> str:
        return f"{variable} = None"


class Number(Part):
    """A real or complex number, right within 1%, or within `absolute` if that is more.

    `unit`, such as "Hz", lets a student type "2.5 kHz", and catches "2500 rad/s".
    """

    def __init__(self, answer: complex, absolute: float = 1e-12, unit: str = "") -> None:
        self._unit, self._form = units.check(unit), "a number" + f", in {unit}" * bool(unit)
        value = complex(checks.array("answer", answer, complex))
        self.answer, self._absolute = value if value.imag else value.real, absolute

    def _read(self, plain: Plain) -> complex:
        return reading.number(plain, self._unit)

    def _accepts(self, value: complex, slack: float = 1) -> bool:
        return bool(
            abs(value - self.answer) <= slack * max(TOLERANCE * abs(self.answer), self._absolute)
        )

    def _explains(self, value: complex) -> bool:
        return self._equals(value, 0.2)  # a lone number can come near by chance

    def _remark(self, value: complex) -> str:
        if self._accepts(-value):
            return "The size is right, but the sign is not."
        return "It is within 4%, so look for a small slip or early rounding." * self._accepts(
            value, 4
        )

    def _rounded(self, value: complex, typed: Plain) -> str:
        return TOO_EARLY * any(
            rounded(self.answer, digits) == value != 0
            for digits in (1, 2)[abs(value / (self.answer or 1) - 1) > 0.1 :]
        )

    def _located(self, value: complex, typed: Plain) -> str:
        x = complex(self.answer)
        forms = {"is the conjugate of the answer: look at the sign of j": x.conjugate()}
        if x:
            forms |= {"is upside down: it is one over the answer": 1 / x}
            forms |= {"is the square of the answer: a root is missing": x * x}
            forms |= {"is the square root of the answer": abs(x) ** 0.5}
            for name, factor in _FACTORS.items():
                forms |= {f"is too large by a factor of {name}": x * factor}
                forms |= {f"is too small by a factor of {name}": x / factor}
        found = [words for words, y in forms.items() if abs(value - y) <= 0.002 * abs(y)]
        return f"It {found[0]}." if found else ""

    def _differing(self, value: complex) -> str:
        x = complex(self.answer)
        shares: list[tuple[Any, str, str]] = [
            (np.real, "real part", "imaginary part"),
            (np.imag, "imaginary part", "real part"),
            (abs, "size", "angle"),
            (np.angle, "angle", "size"),
        ]
        for of, right, wrong in shares:
            if x.imag and math.isclose(of(value), of(x), rel_tol=0.002):
                return f"Its {right} is right, but its {wrong} is not."
        return ""

    def _as_carried(self, value: complex) -> Any:
        return value if isinstance(self.answer, complex) or value.imag else value.real

    def _is_plausible(self, value: complex) -> bool:
        return _is_near([value], [self.answer])

    def _is_trivial(self, right: Part, earlier: list[Any]) -> bool:
        return self.answer == 0 != right.answer

    def _shown(self) -> str:
        return f"${number(self.answer)}$"


class Whole(Number):
    """A whole number, such as an order, which must be exact."""

    _form, _unit = "a whole number", ""

    def __init__(self, answer: int) -> None:
        self.answer = checks.whole("answer", answer, -(10**15), 10**15)

    def _accepts(self, value: complex, slack: float = 1) -> bool:
        return bool(abs(value - self.answer) < 1e-9)

    def _remark(self, value: complex) -> str:
        return "" if abs(value - round(value.real)) < 1e-9 else "It should be a whole number."

    def _rounded(self, value: complex, typed: Plain) -> str:
        return ""

    def _located(self, value: complex, typed: Plain) -> str:
        return ""

    def _differing(self, value: complex) -> str:
        near = abs(value - self.answer) == 1 and abs(self.answer) > 2
        return "It is close, so look at how you rounded, or counted, in the last step." * near

    def _as_carried(self, value: complex) -> int:
        return checks.whole("answer", value.real, -(10**6), 10**6)

    def _is_plausible(self, value: complex) -> bool:
        return bool(self.answer) and 1 / 3 <= value.real / self.answer <= 3

    def _is_trivial(self, right: Part, earlier: list[Any]) -> bool:
        return self.answer <= 1 < right.answer


class Numbers(Part):
    """A list, with each number right within 1%. Use `ordered=False` for roots.

    A number far smaller than the largest is allowed 0.1% of that one, as its digits have cancelled.
    """

    def __init__(self, answer: ArrayLike, ordered: bool = True, unit: str = "") -> None:
        self._values = checks.vector("answer", answer, complex)
        self.answer = [z if z.imag else z.real for z in self._values.tolist()]
        self._ordered, self._unit = ordered, units.check(unit)
        self._form = (
            "a list of numbers"
            + f", in {unit}" * bool(unit)
            + ("" if ordered else ", in any order")
        )

    def _read(self, plain: Plain) -> Any:
        return reading.numbers(plain, self._unit)

    def _right(self, values: Any, slack: float = 1) -> Any:
        """For each wanted number, whether the list has it."""
        if len(values) != len(self._values):
            return np.array([False])
        size = abs(self._values)
        allowed = slack * TOLERANCE * np.maximum(size, 0.1 * size.max(initial=1e-9))
        if self._ordered:
            return abs(values - self._values) <= allowed
        from scipy.optimize import linear_sum_assignment

        wrong = abs(np.subtract.outer(values, self._values)) > allowed
        return ~wrong[linear_sum_assignment(wrong)]

    def _accepts(self, value: Any, slack: float = 1) -> bool:
        return bool(self._right(value, slack).all())

    def _remark(self, value: Any) -> str:
        if len(value) != len(self._values):
            both = " List both members of a conjugate pair." * bool(self._values.imag.any())
            return f"The list is too {'long' if len(value) > len(self._values) else 'short'}.{both}"
        right = self._right(value)
        if self._ordered and self._accepts(value[::-1]):
            return "The numbers are right, but in reverse order."
        if self._ordered and right.any():
            return f"Number {np.argmin(right) + 1} in the list is the first that is wrong."
        return f"{right.sum()} of the {len(right)} numbers are right." * bool(right.any())

    def _rounded(self, value: Any, typed: Plain) -> str:
        short = Numbers([rounded(x, 2) for x in self._values], self._ordered)
        return TOO_EARLY * short._accepts(value, 1e-6)

    def _located(self, value: Any, typed: Plain) -> str:
        if len(value) != len(self._values) or len(value) < 2 or not (size := abs(value).max()):
            return ""
        factor = abs(self._values).max() / size
        if self._accepts(-value):
            return "The sizes are right, but every sign is wrong."
        scaled = (
            not self._right(value).any()
            or self._ordered
            and not (self._right(value) & (value != 0)).any()
        )
        return "All the numbers are off by the same factor." * (
            scaled and self._accepts(value * factor)
        )

    def _differing(self, value: Any) -> str:
        if self._remark(value):
            return ""
        if words := relation(value, self._values):
            return f"The numbers {words}."
        return "The first number is wrong already." if self._ordered else "None of them is right."

    def _as_carried(self, value: Any) -> Any:
        if len(value) != len(self._values):
            raise ValueError("another length")
        return [z if z.imag else z.real for z in value.tolist()]

    def _is_plausible(self, value: Any) -> bool:
        return _is_near(value, self._values)

    def _is_trivial(self, right: Part, earlier: list[Any]) -> bool:
        return 2 * len(self.answer) < len(right.answer) or _is_given(self.answer, earlier)

    def _shown(self) -> str:
        return ", ".join(f"${number(x)}$" for x in self.answer) or "an empty list"


def _is_near(given: Any, right: Any) -> bool:
    """Within a factor of 20 in size, with no more zeros, and complex where the answer is."""
    given, right = np.asarray(given, complex), np.asarray(right, complex)
    size = abs(given).max(initial=0) / (abs(right).max(initial=0) or 1)
    alike = (
        np.count_nonzero(given) >= np.count_nonzero(right) and given.imag.any() == right.imag.any()
    )
    return bool(alike and 1 / 20 <= size <= 20)


def _is_given(answer: Any, earlier: list[Any]) -> bool:
    """Whether every number is 0, or one that the student has written down already."""
    known = [
        0,
        *(x for value in earlier for x in np.ravel(value).tolist() if isinstance(x, complex)),
    ]
    return all(any(abs(x - y) <= 1e-9 * abs(y) + 1e-12 for y in known) for x in answer)


def read(part: Part, plain: Plain) -> Any:
    """`part._read`, for data that may have been damaged on its way from a student's process."""
    if isinstance(plain, dict) and "error" in plain:
        raise InputError(str(plain["error"])[:500])
    try:
        with np.errstate(all="ignore"):
            return part._read(plain)
    except InputError:
        raise
    except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError):
        raise InputError(f"This is not {part._form}.") from None
