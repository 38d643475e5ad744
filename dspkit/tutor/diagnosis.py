"""Words for a wrong line: the known mistake that gives it, or else the number that is off."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from dspkit.core.filter import Filter
from dspkit.parsing.numeric import evaluate
from dspkit.parsing.tree import Node
from dspkit.tutor import mistakes as m
from dspkit.tutor import steps
from dspkit.tutor.claims import Typed
from dspkit.tutor.differences import differing, shown
from dspkit.tutor.digits import LOOSE, Comparison
from dspkit.tutor.mistakes import Mistake, Slip
from dspkit.tutor.question import Question
from dspkit.tutor.route import Step
from dspkit.tutor.runs import Choices, Own, Runs
from dspkit.tutor.worlds import FAILURES

ON_THE_WAY = {
    m.NO_PREWARP,
    m.T_MISSING,
    m.GAIN_NOT_SET,
    m.NUMERATOR_ONE,
    m.EVEN_ORDER_GAIN,
    m.NOT_MOVED,
}
"""What may be a stage of right working, if a later line takes the step that is missing."""
MAX_PAIRS = 40
Words = tuple[str, tuple[Mistake, ...]]


@dataclass
class Case:
    """A formula that is not the value of its step."""

    runs: Runs
    choices: Choices
    step: Step
    formula: Node
    typed: Own
    wrong: Own
    from_equation: bool
    own: Own
    """This step alone, with the formula for its value."""
    index: int = -1

    def _value(self, mistakes: frozenset[Mistake]) -> Any:
        value = self.runs.value(self.choices, self.step.key, self.typed, mistakes)
        if not (isinstance(value, Filter) and mistakes & {*steps.WRITTEN}):
            return value
        try:
            mine = self.typed.get(self.step.key)
            return steps.written(mine.value() if mine else value, Slip(mistakes))
        except FAILURES:
            return None

    def _fits(self, *mistakes: Mistake) -> bool:
        for index, found in self.runs.comparisons(
            self.formula, self.step, self._value(frozenset(mistakes))
        ):
            if found.fits() and (self.step.key != "N" or found.distance() < 1e-9):
                self.index = index
                return True
        return False

    @cached_property
    def _known(self) -> list[Mistake]:
        """The mistakes of the steps from the learner's values to this one, nearest first."""
        own = {key: value for key, value in self.typed.items() if key != self.step.key}
        route = type(self.runs.route({}))(self.runs.question, self.choices, own=own)
        try:
            getattr(route, self.step.key)
        except FAILURES:
            return []
        found = [mistake for asked in list(route.asked.values())[::-1] for mistake in asked]
        if self.step.key in ("G", "H", "feedback", "inner"):
            found += steps.WRITTEN[not self.from_equation :]
        return list(dict.fromkeys(found))

    @cached_property
    def mistakes(self) -> list[Mistake]:
        return [mistake for mistake in self._known if self._fits(mistake)]

    @property
    def is_on_the_way(self) -> bool:
        return any(self._fits(mistake) for mistake in self._known if mistake in ON_THE_WAY)

    @cached_property
    def _comparison(self) -> Comparison | None:
        """Beside what follows from the learner's own values."""
        key, options = self.step.key, []
        for target in (self.wrong.get(key), self.runs.value(self.choices, key, self.wrong)):
            options += [
                found for _, found in self.runs.comparisons(self.formula, self.step, target)
            ]
        return options[0] if options else None

    @property
    def culprit(self) -> Node | None:
        found = self._comparison and culprit(self._comparison)
        return found[0] if found else None

    @property
    def has_right_top(self) -> bool:
        mine = self.own[self.step.key].value().ba[0]
        right = self.runs.carried(self.choices, self.step, self.wrong).ba[0]
        return len(mine) == len(right) and bool(np.allclose(mine, right, 0.002))

    @property
    def is_located(self) -> bool:
        return bool(self._comparison and located(self._comparison, False))

    @property
    def distance(self) -> float:
        return self._comparison.distance() if self._comparison else 1.0

    def _pairs(self) -> Iterator[tuple[Mistake, Mistake]]:
        usual = self._value(frozenset())
        if getattr(usual, "order", 0) > 6:
            return

        def distance(mistake: Mistake) -> float:
            value = self._value(frozenset([mistake]))
            found = [c.distance() for _, c in self.runs.comparisons(self.formula, self.step, value)]
            return found[0] if found and value != usual else 2

        ranked = sorted((mistake for mistake in self._known if distance(mistake) < 2), key=distance)
        pairs = sorted(itertools.combinations(range(len(ranked)), 2), key=lambda ij: (ij[0], ij[1]))
        yield from ((ranked[i], ranked[j]) for i, j in pairs[:MAX_PAIRS])

    def message(self) -> Words:
        q, symbol, found = self.runs.question, self.step.symbol, self._comparison
        wanted = ""
        if found and not self.step.variable and q.tell:
            mine = "From your own values, " * bool(self.wrong)
            listed = len(self.runs.value(self.choices, self.step.key, self.wrong) or ()) > 1
            wanted = f"{mine}{'the nearest value for ' * listed}{symbol} is {shown(found.target)}."
            wanted = (
                wanted
                if wanted[0] in "Ωωεα" or symbol == wanted.split()[0]
                else wanted[0].upper() + wanted[1:]
            )
        if self.mistakes:
            return f"{named(self.mistakes[:3], self.step.key == 'N')} {wanted}".strip(), tuple(
                self.mistakes[:3]
            )
        if found and self.step.variable and (place := located(found, q.tell)):
            return place, ()
        # One rounded number is too little to tell two mistakes from chance.
        if self.step.variable and (
            pair := next((p for p in self._pairs() if self._fits(*p)), None)
        ):
            return named([Mistake(f"{pair[0].text}, together with {pair[1].text}")]), pair
        if found and self.step.variable:
            return self._which_part(found), ()
        return wanted or f"This is not {symbol}.", ()

    def _which_part(self, found: Comparison) -> str:
        symbol, target = self.step.symbol, self.wrong.get(self.step.key)
        try:
            target = (
                target.value()
                if target
                else self.runs.value(self.choices, self.step.key, self.wrong)
            )
            yours = Typed(self.formula, self.step.variable, hasattr(target, "T")).value()
            return (
                f"This is not {symbol}. {differing(yours, target, self.runs.question.tell)}".strip()
            )
        except FAILURES:
            return f"This is not {symbol}."


def named(mistakes: list[Mistake], unsure: bool = False) -> str:
    """Several mistakes are alternatives."""
    lessons = sorted({f"{x.lesson:02}" for x in mistakes if x.lesson is not None})
    listed = ". It could also be ".join(mistake.text for mistake in mistakes)
    reread = f" See lesson {' and '.join(lessons)}." * bool(lessons)
    return f"That {'may be' if unsure else 'is'} {listed}.{reread}"


def culprit(found: Comparison) -> tuple[Node, float] | None:
    """Of several numbers that may be to blame, a change of sign or a small change is likeliest."""

    def size(pair: tuple[Node, float]) -> float:
        typed = float(pair[0].text)
        return abs(abs(pair[1]) - typed) / (abs(pair[1]) + typed + 1e-300) + (typed == 1)

    return min(found.culprits(), key=size, default=None)


def located(found: Comparison, tell: bool) -> str:
    """The one typed number that is off, or a constant factor or term. `tell` gives its value."""
    if off := culprit(found):
        node, value = off
        place = (
            f"The {'coefficient' if found.at else 'number'} "
            f"{node.text}{_beside(found.formula, node)}"
        )
        if abs(value + float(node.text)) <= 0.01 * abs(value):
            return f"{place} has the wrong sign. The rest is right."
        should = f" should be {shown(value)}" if tell else " is wrong"
        return f"{place}{should}. The rest is right."
    x = Node("letter", "?")
    for typed, nodes in _repeated(found.formula).items():
        same = found.formula.replaced(dict.fromkeys(nodes, x).get)
        if fitted := replace(found, formula=same).fit(LOOSE, {"?": float(typed)}):
            should = f"should be {shown(fitted['?'])}" if tell else "is wrong"
            return f"The number {typed} {should}, wherever it stands. The rest is right."
    if fitted := replace(found, formula=found.formula * x).fit(LOOSE, {"?": 1}):
        factor = fitted["?"].real
        if abs(factor + 1) < 0.01:
            return "Only the sign of the whole is wrong."
        return (
            "Only a constant factor is wrong"
            + f": it must be multiplied by {shown(factor)}" * tell
            + "."
        )
    if fitted := replace(found, formula=found.formula + x).fit(LOOSE, {"?": 1}):
        return (
            "A constant term is missing" + f": {shown(fitted['?'].real)} must be added" * tell + "."
        )
    return ""


def _repeated(formula: Node) -> dict[str, set[Node]]:
    """The first few numbers that were typed more than once."""
    found: dict[str, set[Node]] = {}
    for node in formula.walk():
        if node.is_typed and node.text[1:]:
            found.setdefault(node.text, set()).add(node)
    return dict([pair for pair in found.items() if len(pair[1]) > 1][:4])


def _beside(formula: Node, number: Node) -> str:
    """Which power a coefficient stands before, as " of z^-2", where that is plain."""
    for node in formula.walk():
        if node.kind == "*" and len(node.parts) == 2 and number in node.parts[0].walk():
            first, second = node.parts
            base = second.parts[0] if second.kind == "^" else second
            if (
                base.text in ("s", "z")
                and base.kind == "name"
                and (first is number or first.kind == "neg")
            ):
                power = int(evaluate(second.parts[1], {}).real) if second.kind == "^" else 1
                return f" of {base.text}" + f"^{power}" * (power != 1)
    return ""


def unequal(left: str, right: str, found: Comparison, q: Question) -> Words:
    if not found.at:
        value = f"{left} is {shown(complex(evaluate(found.target, {})))}, not {right}."
        return f"{left} does not equal {right}." if not q.tell else value, ()
    return f"{left} does not equal {right}. {located(found, q.tell)}".strip(), ()


def letter(name: str, wanted: complex, q: Question) -> Words:
    value = f", which needs {name} = {shown(wanted)}" * (q.tell and bool(np.isfinite(wanted)))
    return f"This {name} does not fit your formula above{value}.", ()
