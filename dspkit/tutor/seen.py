"""The numbers on a page, in its formulas or among its words, each with the leeway of its digits."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from dspkit.checks import Floats
from dspkit.parsing.numeric import evaluate
from dspkit.tutor import claims

_DECIMAL = r"(?:\d+(?:\.\d+)?|\.\d+)"
_NUMBER = re.compile(rf"(?<![\w.^{{])(?<!\^[-−({{])(?<!\^[({{][-−])j?({_DECIMAL}(?:e[-+]?\d+)?)")
_PAIR = re.compile(rf"(?<![\d.])(-?{_DECIMAL}) *[-+±] *(?=j|[\d.]+[ji])j? ?({_DECIMAL})")
_DRIFT = 0.0006
"""How far the rounding of the lines between may move a number."""


class Seen(NamedTuple):
    """A number on the page. `claim` is there if it is the result of one."""

    line: int
    value: float
    leeway: float
    claim: claims.Claim | None = None

    @property
    def is_rounded(self) -> bool:
        """Whether it has too many digits to be near another number by chance."""
        return float(f"{self.value:.2g}") != self.value

    def among(self, sizes: Floats) -> Any:
        return abs(sizes - abs(self.value)) <= self.leeway


def typed_numbers(line: int, text: str) -> Iterator[Seen]:
    for typed in _NUMBER.findall(text):
        mantissa, _, exponent = typed.partition("e")
        digits = len(mantissa.replace(".", "").lstrip("0"))
        place = 10.0 ** max(-99, min(99, int(exponent or 0) - len(mantissa.partition(".")[2])))
        rounded = digits >= 4 or (digits == 3 and "." in typed)
        yield Seen(line, float(typed), _DRIFT * float(typed) + place * rounded)


def is_among(x: complex, values: Any, surely: bool) -> bool:
    """Whether a typed value is `surely` one of these, or else may be, to its own digits."""
    short = float(f"{abs(x):.3g}") == abs(x) != round(abs(x), 1)
    place = 10 ** np.floor(np.log10(abs(x)) - 2) if short else 0
    return bool(np.isclose(values, x, 0.002, place * (0.5 if surely else 1.2)).any())


def typed_pairs(text: str) -> list[complex]:
    """Each a ± jb, with b positive."""
    return [complex(float(a), float(b)) for a, b in _PAIR.findall(text.replace("−", "-"))]


def values(claim: claims.Claim | None) -> list[complex]:
    formulas = [x[0] for x in claim.chain[-1][1]] if claim and not claim.variable else []
    found = [
        complex(evaluate(x, {}))
        for x in formulas
        if not (claims.unknowns(x) or x.has("s") or x.has("z"))
    ]
    return [x for x in found if np.isfinite(x)]


def results(line: int, claim: claims.Claim) -> Iterator[Seen]:
    typed = list(typed_numbers(line, claim.chain[-1][0].text))
    for part in {part for x in values(claim) for part in (x.real, x.imag)} - {0}:
        same = [x.leeway for x in typed if x.among(np.array(abs(part)))]
        yield Seen(line, part, max([_DRIFT * abs(part), *same]), claim)
