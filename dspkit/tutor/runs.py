"""The runs of one question's steps, each made once."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from dspkit.parsing import tree
from dspkit.parsing.letters import spelling
from dspkit.parsing.numeric import evaluate
from dspkit.parsing.tree import Node
from dspkit.tutor.claims import Claim, Known, Typed, claim
from dspkit.tutor.designs import route_for
from dspkit.tutor.digits import Comparison, points_for
from dspkit.tutor.mistakes import Mistake
from dspkit.tutor.page import Statement
from dspkit.tutor.question import Question
from dspkit.tutor.route import Convention, Route, Step
from dspkit.tutor.worlds import FAILURES, World

Choices = Mapping[Convention, Any]
Own = Mapping[str, Any]
NOTHING: Own = {}


class Runs:
    def __init__(self, question: Question) -> None:
        self.question, self._kind = question, route_for(question)
        self.steps = self._kind.steps()
        self._routes: dict[Any, Route] = {}
        self._worlds: dict[Route, World] = {}
        self._claims: dict[Any, Claim | None] = {}
        self._comparisons: dict[Any, tuple[Any, list[tuple[int, Comparison]]]] = {}
        self._known: dict[float, dict[str, Node]] = {}
        self._typed: dict[tuple[Node, str], Typed] = {}
        sides = question.typed.sides if question.typed else ()
        self.exact = {
            question.T,
            *question.losses,
            *(float(x) for s in sides for x in s.texts("number")),
        }

    def step(self, key: str) -> Step:
        return {step.key: step for step in self.steps}[key]

    def route(
        self,
        choices: Choices,
        own: Own = NOTHING,
        mistakes: frozenset[Mistake] = frozenset(),
        digits: int = 0,
    ) -> Route:
        values = frozenset((k, tuple(v) if isinstance(v, list) else v) for k, v in own.items())
        if (key := (frozenset(choices.items()), values, mistakes, digits)) not in self._routes:
            self._routes[key] = self._kind(self.question, choices, mistakes, own, digits)
        return self._routes[key]

    def value(
        self,
        choices: Choices,
        key: str,
        own: Own = NOTHING,
        mistakes: frozenset[Mistake] = frozenset(),
        digits: int = 0,
    ) -> Any:
        """A step's value from the learner's other ones, or None if it has none."""
        others = {name: value for name, value in own.items() if name != key}
        try:
            return getattr(self.route(choices, others, mistakes, digits), key, None)
        except FAILURES:
            return None

    def carried(self, choices: Choices, step: Step, wrong: Own) -> Any:
        """A step's value as the learner's errors leave it, even an error in this very step."""
        return getattr(self.route(choices, wrong), step.key)

    def world(
        self, choices: Choices, own: Own = NOTHING, mistakes: frozenset[Mistake] = frozenset()
    ) -> World:
        if (route := self.route(choices, own, mistakes)) not in self._worlds:
            self._worlds[route] = World(route)
        return self._worlds[route]

    def other_periods(self, choices: Choices, own: Own) -> list[Own]:
        """T cancels in a design, so working may be for another one than its result shows."""
        q = self.question
        free = q.method == "bilinear" and q.kind in ("cutoff", "specification")
        free = free and not own.keys() & {"T", "Op", "Os", "Oc", "H"}
        return [{"T": [T]} for T in {1, 2, q.T} - {*self.value(choices, "T")}] if free else []

    def explaining(self, choices: Choices, own: Own) -> Own:
        """With the H(s) that a learner's own H(z) must have come from."""
        with suppress(*FAILURES):
            if own.keys() & {"G", "matched_gain"} and (H := self.route(choices, own).unmapped()):
                return {**own, "H": H}
        return own

    def result(self, choices: Choices, own: Own) -> Any:
        try:
            return self.route(choices, own).result
        except FAILURES:
            return None

    def differ(self, choices: Choices, before: Own, after: Own) -> bool:
        """Whether other values of the learner's reach the result, or the order on the way."""
        old, new = (
            (self.result(choices, x), self.value(choices, "exact", x)) for x in (before, after)
        )
        return bool(old != new)

    def asked(self, choices: Choices, key: str) -> set[Mistake]:
        """The mistakes of this very step."""
        return {*self.route(choices).asked.get(key, [])}

    def known(self, choices: Choices) -> Known:
        """The names that the question gives a value."""
        q, T = self.question, (self.value(choices, "T") or [0])[0]
        if T not in self._known:
            values = dict.fromkeys(("fs", "Fs") if q.rate else (), 1 / q.T)
            values |= dict.fromkeys(("T", "Ts", "Td") if T and "T" not in q.letters else (), T)
            values |= {spelling(name): value for name, value in q.letters.items()}
            self._known[T] = {name: tree.number(value) for name, value in values.items()}
            if q.kind == "allpass":  # as lesson 11 writes the new z⁻¹
                self._known[T]["u"] = tree.Z**-1
        return self._known[T]

    def conventions(self) -> list[Convention]:
        self.result({}, {})
        return list(self.route({}).open)

    def typed(self, formula: Node, step: Step) -> Typed:
        causal = step.variable == "z" and not re.search("rule", step.key)
        return self._typed.setdefault((formula, step.key), Typed(formula, step.variable, causal))

    def points(self, variable: str) -> dict[str, Any]:
        F = self.value({}, "G" if variable == "z" else "H")
        return points_for(variable, F.poles if F else ())

    def claim(self, statement: Statement, known: Known) -> Claim | None:
        """The same one each time, so that what is remembered about its formulas is found again."""
        if (key := (id(statement), *known.items())) not in self._claims:
            self._claims[key] = claim(statement, known)
        return self._claims[key]

    def comparisons(self, formula: Node, step: Step, target: Any) -> list[tuple[int, Comparison]]:
        """The formula beside a function, or beside the nearest value of a list, with its place."""
        if (key := (formula, step.variable, id(target))) not in self._comparisons:
            self._comparisons[key] = target, list(self._compared(formula, step, target))
        return self._comparisons[key][1]

    def _compared(self, formula: Node, step: Step, target: Any) -> Iterator[tuple[int, Comparison]]:
        if isinstance(target, Typed):
            yield 0, Comparison(formula, target.formula, self.points(step.variable), self.exact)
        elif target is not None and step.variable:
            at = points_for(
                step.variable,
                np.append(target.poles, target.zeros[: step.variable == "s" and len(target.zeros)]),
            )
            yield 0, Comparison(formula, target._at(at[step.variable]), at, self.exact)
        elif target:
            gaps = abs(np.array(target, complex) - evaluate(formula, {}))
            index = int(np.argmin(gaps))
            yield index, Comparison(formula, complex(target[index]), {}, self.exact)
