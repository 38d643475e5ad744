"""Whether each equality in a chain such as a = b = c holds."""

import itertools
import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from dspkit.parsing import tree
from dspkit.parsing.numeric import evaluate
from dspkit.parsing.tree import Node
from dspkit.tutor import claims, diagnosis
from dspkit.tutor.claims import Claim
from dspkit.tutor.digits import GENEROUS, LOOSE, Comparison
from dspkit.tutor.page import Side
from dspkit.tutor.runs import Runs

Link = tuple[Side, list[Node]]


def is_mixed(claim: Claim) -> bool:
    """Whether the sides are different kinds of thing, as in s² + 3s + 2 = 0."""
    kinds = {(f[0][0].has("s"), f[0][0].has("z"), side.unit) for side, f in claim.chain}
    return len({kind[:2] for kind in kinds}) > 1 or len({kind[2] for kind in kinds} - {""}) > 1


def broken(
    claim: Claim, runs: Runs, is_right: bool, renamed: bool
) -> Callable[[], diagnosis.Words] | None:
    """The message for the first equality that does not hold, if there is one.

    Where names may have been `renamed`, as Ωp is in a prototype, only the sides in numbers count.
    """
    links = [
        (side, [reading for value in found for reading in value])
        for side, found in claim.chain
        if (len(found) == 1 or (len(found) == 2 and "±" in side.text))
        if not claims.unknowns(found[0][0])
        if not (renamed and side.values[0][0].texts("letter"))
    ]
    tier = GENEROUS if is_right else LOOSE
    for first, second in itertools.pairwise(links):
        if _is_equality(claim, first, second):
            pairs = _comparisons(first, second, runs)
            if not any(pair.fits(tier) for pair in pairs) and not _goes_on(claim, first, second):
                return partial(
                    diagnosis.unequal, first[0].text, second[0].text, pairs[0], runs.question
                )
    return None


def _variables(link: Link) -> str:
    return "".join(x for x in "sz" if link[1][0].has(x))


def _is_equality(claim: Claim, first: Link, second: Link) -> bool:
    """An equation to solve is none, and nor is a change of units."""
    (left, _), (right, _) = first, second
    variables = {_variables(first), _variables(second)}
    function = bool(claim.name) and variables == {"", claim.variable}
    units = {left.unit, right.unit}
    converts = len(units - {""}) > 1 or (
        len(units) > 1
        and bool(units & {"dB", "%"})
        and (bool(left.unit) or left.text.replace(".", "").isdigit())
    )
    if ("±" in left.text) != ("±" in right.text):
        return False
    return (len(variables) == 1 or function) and "sz" not in variables and not converts


def _comparisons(first: Link, second: Link, runs: Runs) -> list[Comparison]:
    """One for each reading. A unit on the right may be meant for the left too."""
    at = runs.points(_variables(first) or _variables(second))
    pairs = [Comparison(b, a, at, runs.exact) for a in first[1] for b in second[1]]
    if second[0].size == first[0].size:
        return pairs
    return pairs + [replace(c, target=c.target * tree.number(second[0].size)) for c in pairs]


def _goes_on(claim: Claim, first: Link, second: Link) -> bool:
    """Whether the right side takes the left a step on: by rounding an order up, or as in
    64 + 24 = 88 + 9.
    """
    if _variables(first) or _variables(second):
        return False
    lefts = [evaluate(x, {}).real for x in first[1]]
    is_order = claims.plain_name(claim.name) in ("N", "n", "order", "Nmin")
    if is_order and any(np.ceil(x - 1e-9) == evaluate(second[1][0], {}) for x in lefts):
        return True
    start = re.match(r"(-?\d*\.?\d+) *[-+*/×·]", second[0].text.replace("−", "-"))
    return bool(start and np.isclose(float(start[1]), lefts, 0.005, 0).any())
