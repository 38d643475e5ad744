"""One statement beside the steps that it may mean, and what it settles for later ones."""

import itertools
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, NamedTuple

from dspkit.parsing import tree
from dspkit.parsing.numeric import evaluate
from dspkit.parsing.tree import Node
from dspkit.tutor import claims, diagnosis, page
from dspkit.tutor.claims import Claim
from dspkit.tutor.digits import LOOSE, NEAR, TIGHT, Comparison
from dspkit.tutor.mistakes import Mistake
from dspkit.tutor.route import Convention, Step
from dspkit.tutor.runs import Runs


@dataclass(frozen=True)
class State:
    """What the lines so far have settled.

    `typed` has the learner's value for each step, and `wrong` only those that are errors. Once an
    error cannot be followed through the steps, the trail is `lost`. `templates` are right formulas
    with letters that later lines will fix.
    """

    known: Mapping[str, Node]
    typed: Mapping[str, Any] = field(default_factory=dict)
    wrong: Mapping[str, Any] = field(default_factory=dict)
    mistakes: frozenset[Mistake] = frozenset()
    last_error: int = 0
    doubted: frozenset[str] = frozenset()
    """The names that wrong lines have given a value."""
    lost: bool = False
    templates: tuple[tuple[Comparison, Step, Mapping[str, Node]], ...] = ()
    sections: tuple[tuple[int, Node], ...] = ()
    equations: tuple[page.Statement, ...] = ()
    row: tuple[bool, int, list[Node]] | None = None
    """Whether the last list of coefficients was a numerator's, its line, and its numbers."""


class Finding(NamedTuple):
    """`tier` is how loosely it fitted. `why` writes the message, once this reading has won.

    An error of a known step has a `case`, and a value that fits one has the key of that `step`.
    It fits `loosely` if its name could mean another.
    """

    line: int
    state: str
    tier: int = TIGHT
    why: Any = None
    also: tuple[int, ...] = ()
    case: Any = None
    claim: Claim | None = None
    step: str = ""
    loosely: bool = False


@dataclass(frozen=True)
class Match:
    step: Any
    formula: Node
    carried: bool
    tier: int
    comparison: Comparison
    index: int


def _either(case: diagnosis.Case, broken: Any) -> diagnosis.Words:
    """A known mistake says more than that two sides differ, and that says more than the rest."""
    return broken() if broken and not case.mistakes else case.message()  # type: ignore[no-any-return]


class Matcher:
    """One page, under one set of conventions.

    With a `limit` it only counts errors, quickly, and stops once there are more than that.
    """

    def __init__(
        self,
        runs: Runs,
        choices: Mapping[Convention, Any],
        statements: list[page.Statement],
        limit: float | None = None,
    ) -> None:
        self.runs, self.choices, self.statements = runs, choices, statements
        self.q, self.branches, self.limit = runs.question, 0, limit

    def _steps(self, name: str, claim: Claim) -> list[Step]:
        """Those that the name may mean, the surest first."""
        if not claim.name and not claim.variable:
            return []
        steps = [
            step
            for step in self.runs.steps
            if step.variable == claim.variable
            and step.may_be(name)
            and self.runs.value(self.choices, step.key)
        ]
        last = (
            evaluate(claim.formula, {})
            if {"N", "exact"} <= {s.key for s in steps} and not claims.unknowns(claim.formula)
            else None
        )
        if last is not None:
            whole = last == round(last.real) and "." not in claim.chain[-1][0].text
            steps = [step for step in steps if (step.key == "exact") != whole]
        return sorted(steps, key=lambda s: (not s.is_surely(name), s.key not in ("G", "H")))

    def _targets(self, step: Step, state: State) -> Iterator[tuple[Any, bool, bool]]:
        """What the step's value may be, whether that rests on an error, and whether on rounding."""
        errors = bool(state.last_error)
        yield self.runs.value(self.choices, step.key), False, False
        for own in [state.wrong] * errors + [state.typed] * bool(state.typed):
            yield own.get(step.key), errors, False
            yield self.runs.value(self.choices, step.key, own), errors, False
        # A mistake that was made once is likely to be in the steps that were left out, too.
        if repeated := state.mistakes - self.runs.asked(self.choices, step.key):
            yield self.runs.value(self.choices, step.key, state.wrong, repeated), True, False
            yield self.runs.value(self.choices, step.key, mistakes=repeated), True, False
        for digits in (4, 3) if self.limit is None else ():
            yield self.runs.value(self.choices, step.key, state.wrong, digits=digits), errors, True

    def _find(self, claim: Claim, steps: list[Step], state: State, j: int) -> Match | None:
        side, values = claim.chain[-1]
        if any(values[j][0].has(x) for x in "sz" if x != claim.variable):
            return None
        formulas = [f for node in values[j] for f in self._completed(node, state)]
        formulas = [
            f * tree.number(x) if x != 1 else f
            for x in claims.scales(side.unit, self.q.T)
            for f in formulas
        ]
        loosely = None
        for stage in itertools.zip_longest(*(self._targets(step, state) for step in steps)):
            for step, found in zip(steps, stage, strict=True):
                target, carried, rounded = found or (None, False, False)
                if rounded and loosely:
                    return loosely
                for formula, (index, comparison) in (
                    (f, c) for f in formulas for c in self.runs.comparisons(f, step, target)
                ):
                    if comparison.fits() and self._is_near(step, comparison):
                        tiers = (t for t in (TIGHT, NEAR) if not rounded and comparison.fits(t))
                        tier = next(tiers, LOOSE)
                        match = Match(step, formula, carried, tier, comparison, index)
                        if tier == TIGHT and not (loosely and carried and not loosely.carried):
                            return match
                        loosely = (
                            match
                            if not loosely or (tier < loosely.tier and carried <= loosely.carried)
                            else loosely
                        )
        return loosely

    @staticmethod
    def _is_near(step: Step, comparison: Comparison) -> bool:
        """An order is exact. Among many coefficients, one or two digits may fit by chance."""
        if step.is_coefficients:
            return comparison.distance() < 0.005
        return step.key not in ("N", "doubled") or comparison.distance() < 1e-9

    def _completed(self, formula: Node, state: State) -> Iterator[Node]:
        """With the steps' own values for the names that the learner has not given one."""
        options = []
        for name in claims.unknowns(formula):
            steps = [
                s for s in self.runs.steps if not s.variable and s.may_be(claims.plain_name(name))
            ]
            steps.sort(key=lambda step: not step.is_surely(claims.plain_name(name)))
            values = [
                x
                for s in steps
                for x in (self.runs.value(self.choices, s.key, state.wrong) or [])[:2]
            ]
            options.append([(name, tree.number(complex(x))) for x in values[:4]])
        for pairs in itertools.islice(itertools.product(*options), 8):
            yield formula.at(dict(pairs)) if pairs else formula

    def _adopt(
        self, state: State, step: Step, formula: Node, index: int = -1, error: bool = False
    ) -> State:
        """Take the learner's value as the step's own from here on."""

        def with_it(own: Mapping[str, Any]) -> dict[str, Any]:
            kept = {key: value for key, value in own.items() if key not in step.replaces}
            if step.variable:
                return kept | {step.key: self.runs.typed(formula, step)}
            old = list(own.get(step.key) or self.runs.value(self.choices, step.key, own) or [0])
            new = complex(evaluate(formula, {}))
            place = index if 0 <= index < len(old) else self._place(step, old, new, state)
            twin = [
                k
                for k, x in enumerate(old)
                if k != place
                and complex(x).imag
                and abs(x - old[place].conjugate()) < 1e-9 * abs(x)
            ]
            old[place] = (
                round(new.real)
                if step.key == "N"
                else new
                if abs(new.imag) > 1e-12 * abs(new)
                else new.real
            )
            for k in twin[:1]:
                old[k] = old[place].conjugate()
            return kept | {step.key: old}

        return replace(
            state, typed=with_it(state.typed), wrong=with_it(state.wrong) if error else state.wrong
        )

    def _place(self, step: Step, old: list[Any], new: complex, state: State) -> int:
        """Which of a list's values a wrong one stands for: the nearest that has not been given."""
        worked = self.runs.value(self.choices, step.key, state.typed) or old
        given = state.typed.get(step.key, worked)
        taken = [
            k
            for k in range(len(old))
            if len(given) == len(worked) == len(old) and given[k] != worked[k]
        ]
        free = [k for k in range(len(old)) if k not in taken] or range(len(old))
        return min(
            free, key=lambda k: (bool(complex(old[k]).imag) != bool(new.imag), abs(old[k] - new))
        )

    def _fitting(self, line: int, matches: list[Match], state: State) -> Finding:
        tier = max(match.tier for match in matches)
        if any(match.carried for match in matches):
            why = lambda: (f"This follows from your line {state.last_error}.", ())  # noqa: E731
            return Finding(line, "carried", tier, why, step=matches[0].step.key)
        return Finding(line, "right", tier, step=matches[0].step.key)

    def _case(
        self, step: Step, formula: Node, state: State, equation: bool = False
    ) -> diagnosis.Case:
        own = {step.key: self._adopt(state, step, formula).typed[step.key]}
        return diagnosis.Case(
            self.runs, self.choices, step, formula, state.typed, state.wrong, equation, own
        )

    def _errors(
        self,
        statement: page.Statement,
        claim: Claim,
        steps: list[Step],
        formulas: list[Node],
        state: State,
        broken: Any,
    ) -> Iterator[tuple[Finding, State]]:
        """The statement as a wrong value of each step that it may mean.

        The search for a known mistake is slow for a function, so it waits until one is reported.
        """
        equation = claim.key.endswith("[n]") or getattr(self.q.typed, "given", "") == "equation"
        cases = [self._case(step, formulas[0], state, equation) for step in steps]
        quick = bool(claim.variable) or (self.limit is not None and len(cases) < 2)

        def rank(case: diagnosis.Case) -> tuple[bool, float]:
            unknown = quick or not case.mistakes
            return unknown, case.distance + 0.25 * (case.step.key in ("prototype", "scaled"))

        cases = sorted(cases, key=rank)[:3]
        for case in cases:
            step, mistakes = case.step, [] if quick else case.mistakes
            size = len(self.runs.value(self.choices, step.key)) if not step.variable else 1
            places = [-1] + [*range(size)] * (size == 2 and len(formulas) == 1)
            for place in [case.index] if mistakes else places:
                after = self._adopt(state, step, formulas[0], place, error=True)
                for formula in formulas[1:]:
                    after = self._adopt(after, step, formula, error=True)
                after = replace(
                    after,
                    last_error=statement.line,
                    lost=self._is_lost(step, state, after),
                    mistakes=state.mistakes | {*mistakes[:1]},
                )
                why = partial(_either, case, broken)
                yield (
                    Finding(statement.line, "wrong", why=why, case=None if broken else case),
                    after,
                )
        if broken or not cases:
            return
        if self.limit is None and self._may_be_right(cases, formulas, state):
            yield Finding(statement.line, "excused"), state
        elif claim.closed[1:] and not claim.variable and not any(c.mistakes for c in cases):
            yield Finding(statement.line, "another"), state

    def _is_lost(self, step: Step, before: State, after: State) -> bool:
        """Whether the steps cannot carry the learner's new value on to a result."""
        if not self.runs.result(self.choices, after.wrong):
            return True
        return not (step.variable or self.runs.differ(self.choices, before.wrong, after.wrong))

    def _may_be_right(
        self, cases: list[diagnosis.Case], formulas: list[Node], state: State
    ) -> bool:
        """Whether it may be a stage on the way, or another of the method's numbers."""
        if any(case.is_on_the_way for case in cases):
            return True
        if cases[0].step.variable:
            return False
        world = self.runs.world(self.choices, state.wrong)
        return all(world.has(abs(evaluate(x, {}))) for x in formulas)

    def _slips(
        self,
        statement: page.Statement,
        claim: Claim,
        steps: list[Step],
        formulas: list[Node],
        state: State,
        broken: Any,
    ) -> Iterator[tuple[Finding, State]]:
        """Wrong arithmetic on a quantity with no sure name. Its first side may tell which it is."""
        finding, start = (
            Finding(statement.line, "wrong", why=broken),
            claim.start,
        )
        every = [step for step in self.runs.steps if step.variable == claim.variable and step.names]
        if not claims.unknowns(start.formula) and (
            match := self._find(start, steps + every, state, 0)
        ):
            after = self._adopt(state, match.step, formulas[0], match.index, error=True)
            if not self._is_lost(match.step, state, after):
                yield finding, replace(after, last_error=statement.line)
        yield finding, replace(state, last_error=statement.line, lost=True)
