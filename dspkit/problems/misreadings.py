"""The mistakes that any problem invites: one of its own numbers, taken wrongly."""

import math
import re
from collections.abc import Mapping

from dspkit.tutor.mistakes import Mistake

MAX_MISREADINGS = 32
MISREAD = Mistake("one of the question's numbers taken wrongly")
"""Stands for them all where mistakes are counted."""


def misreadings(statement: str, drawn: Mapping[int, float]) -> dict[Mistake, dict[int, float]]:
    """`drawn` has the numbers by their place in the draw. Only those that are printed count."""
    printed, found = {*map(float, re.findall(r"\d*\.?\d+", statement))}, []
    for place, x in drawn.items():
        ways, text = {}, f"{abs(x):g}"
        if abs(x) in printed and x:
            ways = {
                1: "1 in place of THE",
                math.copysign(_exchanged(text), x): "THE with two digits exchanged",
                x * x: "the square of THE",
                1 / x: "one over THE",
                math.tau * x: "THE times 2π, as if it were in hertz",
                x / 2: "half of THE",
                2 * x: "twice THE",
                -x: "THE with the wrong sign",
            }
        elif x * x in printed:
            ways, text = {x * x: "THE in place of its square root"}, f"{x * x:g}"
        for rank, (y, words) in enumerate(reversed(ways.items())):
            found += [(rank, words.replace("THE", f"the question's {text}"), place, y)] * (y != x)
    return {
        Mistake(f"what comes from {words}"): {place: y}
        for _, words, place, y in sorted(found)[:MAX_MISREADINGS]
    }


def _exchanged(text: str) -> float:
    return float(re.sub(r"([1-9])(\.?)([1-9])(?=0*$)", r"\3\2\1", text))
