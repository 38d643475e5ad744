"""The ways to understand one statement, the likeliest first."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from dspkit.parsing.letters import spelling
from dspkit.parsing.numeric import evaluate
from dspkit.parsing.tree import Node
from dspkit.tutor import claims, diagnosis, equalities
from dspkit.tutor.claims import Claim
from dspkit.tutor.digits import LOOSE, Comparison
from dspkit.tutor.joint import JointMatcher
from dspkit.tutor.matching import Finding, Match, State
from dspkit.tutor.route import Step
from dspkit.tutor.worlds import FAILURES

Readings = Iterator[tuple[Finding, State]]


class Reader(JointMatcher):
    def readings(self, k: int, state: State) -> Readings:
        """Each is a finding on statement k, and the state in which it leaves the page."""
        try:
            claim = self.runs.claim(self.statements[k], state.known)
            for finding, after in self._readings(k, claim, state):
                if claim and finding.state == "wrong":
                    after = replace(after, doubted=after.doubted | {claim.key.partition("(")[0]})
                yield finding._replace(claim=claim), after
        except FAILURES:
            yield Finding(self.statements[k].line, "unchecked"), state

    def _readings(self, k: int, claim: Claim | None, state: State) -> Readings:
        statement = self.statements[k]
        if claims.looks_ahead(statement, state.known, bool(state.equations)):
            yield self._network(statement, state)
        elif claim is None:
            yield Finding(statement.line, "unchecked"), state
        elif re.fullmatch(r"(?i)(b|a|num|den)[zsd]?", claim.name) and claim.is_row:
            yield self._row(statement.line, claim, state)
        else:
            name, steps = self._named(k, claim)
            state = _remembered(claim, state, statement.tentative)
            if not claim.variable and (found := self._letter(statement, claim, state)):
                yield found
            elif claim.variable and claims.unknowns(claim.formula):
                yield self._template(k, claim, steps, state)
            else:
                yield from self._compared(k, claim, name, steps, state)

    def _named(self, k: int, claim: Claim) -> tuple[str, list[Step]]:
        """A page's last H is meant as its result, and not as a stage on the way."""
        name = claims.plain_name(claim.name)
        steps = self._steps(name, claim)
        if claim.variable and re.fullmatch("|G|Ha?|[HG][a-z]{2,}", name) and self._ends_the_page(k):
            name = name if steps else "H"  # such as H_new(z)
            sure = [step for step in self._steps(name, claim) if step.is_surely(name)]
            return name, sure or steps
        return name, steps

    def _ends_the_page(self, k: int) -> bool:
        sides = (side for x in self.statements[k + 1 :] for side in x.sides if side)
        formulas = (side.values[0][0] for side in sides)
        more = any(x.has("s") or x.has("z") or x.texts("signal") for x in formulas)
        return not (more or self.statements[k].tentative)

    def _compared(
        self, k: int, claim: Claim, name: str, steps: list[Step], state: State
    ) -> Readings:
        statement, values = self.statements[k], claim.chain[-1][1]
        matches = [self._find(claim, steps, state, j) for j in range(len(values))]
        sure = [step for step in steps if step.is_surely(name) and not statement.tentative]
        for j, match in enumerate(matches):
            if sure and match and match.step not in sure and match.tier == LOOSE:  # may be chance
                matches[j] = self._find(claim, sure, state, j)
        fits, usual = all(matches), all(match and match.step in sure for match in matches)
        used = (x for side, _ in claim.chain for x in side.values[0][0].texts("letter", "signal"))
        doubted = state.lost or not state.doubted.isdisjoint(map(spelling, used))
        renamed = doubted or usual or (fits and len(claim.chain) < 3)
        broken = None if statement.arrow else equalities.broken(claim, self.runs, fits, renamed)
        if not (fits or broken or statement.arrow or state.last_error):
            broken = self._misworked(claim, steps, state)
        if fits and (usual or not broken):
            found = [match for match in matches if match]
            yield from self._matched(k, claim, name, steps, found, state, broken)
            return
        # A slip may give another number of the method by chance.
        missed = [x[0] for x, match in zip(values, matches, strict=True) if fits or not match]
        if any(map(claims.unknowns, missed)):
            yield Finding(statement.line, "wrong" if broken else "unchecked", why=broken), state
        elif re.fullmatch(r"[HG]\d", name) and claim.variable:
            yield self._section(statement, claim, state)
        else:
            yield from self._missed(k, claim, steps, sure, missed, state, broken)

    def _misworked(self, claim: Claim, steps: list[Step], state: State) -> Any:
        """The message, if a step's own formula in the method's letters gets another number."""
        (left, values), (right, _) = claim.chain[0], claim.chain[-1]
        letters = claims.unknowns(values[0][0]) and not (claim.variable or values[1:])
        if not (letters and claim.closed and len(claim.chain) == 2) or right.unit in ("Hz", "dB"):
            return None
        if not (match := self._find(claim.start, steps, state, 0)):
            return None
        found = Comparison(claim.formula, match.formula, {})
        message = partial(diagnosis.unequal, left.text, right.text, found, self.q)
        return None if found.fits() else message

    def _matched(
        self,
        k: int,
        claim: Claim,
        name: str,
        steps: list[Step],
        matches: list[Match],
        state: State,
        broken: Any,
    ) -> Readings:
        """It is a step's value. But the page may go on to use it as another's, of the same name."""
        statement, after = self.statements[k], state
        keys = {match.step.key for match in matches}
        among_many = any(match.step.is_coefficients for match in matches)
        for match in matches:
            if match.step.is_surely(name) or (match.carried and not among_many):
                after = self._adopt(after, match.step, match.formula, match.index)
        if broken:
            first = self._find(claim.start, steps, state, 0)
            if first and first.step is matches[0].step and first.index != matches[0].index:
                yield from self._slips(statement, claim, steps, [claim.formula], state, broken)
            else:
                yield Finding(statement.line, "wrong", why=broken), after
            return
        # Ωc is also the cutoff of the prototype, which is easily taken for the filter's own.
        named = [step for step in steps if step.is_surely(name) and step.key != "relative"]
        unusual = bool(named) and not keys <= {step.key for step in named}
        finding = self._fitting(statement.line, matches, after)
        yield finding._replace(loosely=unusual or among_many), after
        if unusual and not (statement.tentative or claims.unknowns(claim.formula)):
            lefts = [x.sides[0].text for x in self.statements[k + 1 :] if x.sides[0] and not x.name]
            if name != "G" or "H(z)" not in lefts:
                others = self._errors(statement, claim, named, [claim.formula], state, None)
                yield from (x for x in others if x[0].state == "wrong")

    def _missed(
        self,
        k: int,
        claim: Claim,
        steps: list[Step],
        sure: list[Step],
        formulas: list[Node],
        state: State,
        broken: Any,
    ) -> Readings:
        """It is no step's value: an error if it is `sure` to mean one, or if later lines say so."""
        statement, unit = self.statements[k], claim.chain[-1][0].unit
        bare = len(statement.sides) == 1 and claim.variable == "zs"[self.q.analog]
        half = claim.name[:1] in ("C", "D", "G", "T") and _is_polynomial(formulas[0])  # N(z)/D(z)
        if not (claim.name or bare) or (claim.variable and half):
            sure = []
        if unit in ("Hz", "dB", "%", "samples") or (
            unit == "degrees" and claim.name[:1] not in "ωwθ"
        ):
            sure = steps = []
        if claim.closed[1:] and not claim.variable and not evaluate(formulas[0], {}).imag:
            # A real number with a formula of its own is no complex root or residue.
            sure = [s for s in sure if not np.imag(self.runs.value(self.choices, s.key)).all()]
        if state.lost and not broken:
            yield self._lost(statement.line, sure, formulas[0], state)
        elif sure and not (broken and self._is_another(claim, sure, state)):
            yield from self._errors(statement, claim, sure, formulas, state, broken)
        elif broken:
            yield from self._slips(statement, claim, steps, formulas, state, broken)
        else:
            sums = claim.closed[1:] and not (
                claim.name or statement.arrow or equalities.is_mixed(claim)
            )
            yield Finding(statement.line, "right" if sums else "unchecked"), state
            place = statement.tentative and claim.name in ("s", "z") and not claim.variable
            after = {
                s: self._adopt(state, s, formulas[0], error=True) for s in steps[:4] if not place
            }
            carrying = [s for s in after if not self._is_lost(s, state, after[s])]
            others = self._errors(statement, claim, carrying, formulas, state, None)
            yield from (x for x in others if x[0].state == "wrong" and not x[1].lost)

    def _lost(
        self, line: int, sure: list[Step], formula: Node, state: State
    ) -> tuple[Finding, State]:
        """After an error that the steps cannot follow. From a function, the trail starts again."""
        if not sure:
            return Finding(line, "unchecked"), state
        after = self._adopt(state, sure[0], formula, error=True)
        why = lambda: (f"This may follow from line {state.last_error}.", ())  # noqa: E731
        return Finding(line, "lost", why=why), replace(
            after, lost=bool(sure[1:]) or not sure[0].variable
        )

    def _is_another(self, claim: Claim, sure: list[Step], state: State) -> bool:
        """Whether a letter that may be a residue or a root has a formula that gives none."""
        single = sure[0].is_listed and len(claim.chain[0][1]) == 1
        return single and not self._find(claim.start, sure, state, 0)


def _remembered(claim: Claim, state: State, tentative: bool) -> State:
    """With the name's value. One that is only supposed, as in "at n = 1", replaces no other."""
    if (
        not (claim.key and claim.closed)
        or claim.chain[-1][1][1:]
        or claim.key in ("s", "z", "t" * tentative)
    ):
        return state
    new, old = {claim.key: claim.closed[-1]}, state.known
    return replace(
        state, known={**new, **old} if tentative and not claim.variable else {**old, **new}
    )


def _is_polynomial(formula: Node) -> bool:
    powers = (node.parts for node in formula.walk() if node.kind == "^")
    return not any(base.parts and exponent.kind == "neg" for base, exponent in powers)
