"""Finding the wrong lines in a page of working.

Each statement is compared with the step that it names: as it should be, and as it follows from the
learner's own earlier values. Where a line can be understood in several ways, the rest of the page
decides: the understanding with the fewest errors wins.
"""

import itertools
import re
import warnings
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from dspkit.parsing.letters import spelling
from dspkit.parsing.tree import Node
from dspkit.tutor import claims, page, prose
from dspkit.tutor.claims import Claim
from dspkit.tutor.conventions import WORKING_PERIOD
from dspkit.tutor.designs import route_for
from dspkit.tutor.digits import LOOSE
from dspkit.tutor.doubt import confirmed, forgiven
from dspkit.tutor.joint import JointMatcher
from dspkit.tutor.matching import Finding, State
from dspkit.tutor.question import Question
from dspkit.tutor.route import Convention
from dspkit.tutor.runs import Runs
from dspkit.tutor.trace import traced
from dspkit.tutor.verdict import Line, Verdict
from dspkit.tutor.worlds import FAILURES

MAX_BRANCHES = 5
MAX_ERRORS = 8
"""After this many, the rest of a page is left unchecked."""


def check_working(question: Question, text: Any) -> Verdict:
    lines, steps = page.lines_of(text), route_for(question).steps()

    def is_name(name: str) -> bool:
        plain = claims.plain_name(name)
        surely = len(name) > 1 and name[0] in "ΩωwWOεTY" and any(s.is_surely(plain) for s in steps)
        return surely or name in ("fs", "Fs") or name in map(spelling, question.letters)

    texts = prose.joined(lines)
    statements = page.statements(texts, is_name)
    with np.errstate(all="ignore"), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        runs, result = Runs(question), "GH"[question.analog]
        choices, findings = _best_conventions(runs, statements)
        findings = confirmed(forgiven(findings, statements, result), runs, choices)
        findings, shown, named = traced(findings, texts), [], []
        for number, line in enumerate(lines, 1):
            mine = [finding for finding in findings if number in (finding.line, *finding.also)]
            states = [finding.state for finding in mine]
            state = next((x for x in ("wrong", "carried", "right") if x in states), "unchecked")
            said = [
                finding.why()
                for finding in mine
                if finding.state.replace("lost", "unchecked") == state and finding.why
            ]
            named += [mistake.text for _, mistakes in said for mistake in mistakes]
            if line.strip():
                message = " ".join(dict.fromkeys(words for words, _ in said))
                shown.append(Line(number, line.strip(), state, message))
    notes = [
        f"This follows another convention: it takes {convention.options[option]}."
        for convention, option in choices.items()
    ]
    reached = question.kind == "arithmetic" or any(f.step == result for f in findings)
    missing = "" if reached else "H(s)" if question.analog else "H(z)"
    return Verdict(tuple(shown), tuple(notes), tuple(named), missing)


def _cost(findings: list[Finding]) -> tuple[float, int, int]:
    states = [finding.state for finding in findings]
    errors = states.count("wrong") + 0.9 * states.count("lost")
    return errors, states.count("unchecked"), sum(f.tier for f in findings)


def _news(findings: list[Finding]) -> str:
    """What the page next does that is not plainly right: "carried", "wrong", "lost" or nothing."""
    return next((f.state for f in findings[1:] if f.state not in ("right", "unchecked")), "")


def _first_error(findings: list[Finding]) -> int:
    return next((finding.line for finding in findings if finding.state == "wrong"), 0)


def _best_conventions(
    runs: Runs, statements: list[page.Statement]
) -> tuple[dict[Convention, Any], list[Finding]]:
    """The defaults, changed one at a time for as long as that makes the page better."""
    alone = len(statements) == 1

    def judged(choices: dict[Convention, Any], limit: float) -> list[Finding]:
        return _Judge(runs, choices, statements, limit).best()

    choices: dict[Convention, Any] = {}
    best = usual = judged(choices, MAX_ERRORS)
    options = [
        (convention, option)
        for convention in runs.conventions()
        for option in list(convention.options)[1:]
        if alone or not convention.for_answers
    ]
    changes = [dict([pair]) for pair in options]
    if len(statements) <= 3:
        changes += [
            dict(pairs) for pairs in itertools.combinations(options, 2) if len(dict(pairs)) == 2
        ]
    for _ in range(3):
        before = choices
        for change in (change for change in changes if not change.keys() & before.keys()):
            wrong, _, loose = cost = _cost(best)
            free = change.keys() == {WORKING_PERIOD}  # so it wins if it puts the error off
            limit = wrong + 0.5 * bool(loose or free) - 0.2
            found = judged(before | change, limit) if wrong or loose >= LOOSE else []
            better = _cost(found)[0] < wrong if wrong else _cost(found) < cost
            better |= free and _cost(found)[0] == wrong and _first_error(found) > _first_error(best)
            if len(found) == len(statements) > 0 and better:
                choices, best = before | change, found
        if choices is before:
            break
    if not _cost(best)[0]:
        return choices, best
    # Counting quickly takes the first reading of each line, so it may overstate the errors.
    tried = [choices]
    if choices and _cost(usual)[0] <= _cost(best)[0] + 1:
        tried.insert(0, {})
    careful = [(c, _Judge(runs, c, statements).best()) for c in tried]
    free = choices.keys() == {WORKING_PERIOD}
    return min(careful, key=lambda pair: (_cost(pair[1])[0], -free * _first_error(pair[1])))


def _is_polynomial(formula: Node) -> bool:
    powers = (node.parts for node in formula.walk() if node.kind == "^")
    return not any(base.parts and exponent.kind == "neg" for base, exponent in powers)


class _Judge(JointMatcher):
    """Searches the readings of a page for the one with the fewest errors."""

    def best(self) -> list[Finding]:
        return self._rest(0, State(self.runs.known(self.choices)))

    def _rest(self, k: int, state: State, errors: float = 0) -> list[Finding]:
        """The findings from statement k on. Other readings are tried only where errors follow."""
        if k == len(self.statements) or errors > (MAX_ERRORS if self.limit is None else self.limit):
            return []
        best: list[Finding] = []
        for finding, after in self._guarded(k, state):
            self.branches += bool(best)
            found = [finding, *self._rest(k + 1, after, errors + _cost([finding])[0])]
            following = [f.state for f in found[1:] if f.state != "unchecked"]
            if not best:
                best = found
            elif finding.state == "excused":  # if the page then goes on as it should
                if following[:1] == ["right"] and _cost(found)[0] < _cost(best)[0]:
                    best = [finding._replace(state="unchecked"), *found[1:]]
            elif best[0].state == "wrong":
                if not (after.lost and _news(best) == "carried"):
                    best = min(best, found, key=_cost)
            elif _news(found) == "carried" and _cost(found)[0] <= _cost(best)[0]:
                best = found  # a later line that seemed wrong follows from this one
            states = [f.state for f in best]
            if states[0] == "wrong":
                settled = _news(best) == "carried" and "wrong" not in states[1:]
            else:
                settled = _news(best) != "wrong"
            if settled and "lost" not in states:
                break
            if self.limit is not None or self.branches > MAX_BRANCHES:
                break
        return best

    def _ends_the_page(self, k: int) -> bool:
        """Whether it is the last formula in s or z, and offered with no word of caution."""
        sides = (side for x in self.statements[k + 1 :] for side in x.sides if side)
        formulas = (side.values[0][0] for side in sides)
        more = any(x.has("s") or x.has("z") or x.texts("signal") for x in formulas)
        return not (more or self.statements[k].tentative)

    def _is_renamed(self, k: int, name: str) -> bool:
        """Whether this is a G, and an H comes later."""
        lefts = (x.sides[0].text for x in self.statements[k + 1 :] if x.sides[0] and not x.name)
        return name == "G" and "H(z)" in lefts

    def _guarded(self, k: int, state: State) -> Iterator[tuple[Finding, State]]:
        try:
            claim = self.runs.claim(self.statements[k], state.known)
            for finding, after in self._options(k, claim, state):
                yield finding._replace(claim=claim), after
        except FAILURES:
            yield Finding(self.statements[k].line, "unchecked"), state

    def _options(
        self, k: int, claim: Claim | None, state: State
    ) -> Iterator[tuple[Finding, State]]:
        """Each way to understand a statement, the likeliest first."""
        statement = self.statements[k]
        line = statement.line
        if claims.looks_ahead(statement, state.known, bool(state.equations)):
            yield self._network(statement, state)
            return
        if claim is None:
            yield Finding(line, "unchecked"), state
            return
        name = claims.plain_name(claim.name)
        if re.fullmatch(r"(?i)(b|a|num|den)[zsd]?", name) and claim.chain[-1][0].text[:1] == "[":
            yield self._row(line, claim, state)
            return
        if claim.variable and re.fullmatch("[HG][a-z]{2,}", name) and self._ends_the_page(k):
            name = name if self._steps(name, claim) else "H"  # such as H_new(z)
        steps = self._steps(name, claim)
        if name in ("H", "Ha") and self._ends_the_page(k) and any(s.is_surely(name) for s in steps):
            steps = [s for s in steps if s.is_surely(name)]
        side, values = claim.chain[-1]
        closed = [
            readings[0]
            for _, found in claim.chain
            for readings in found[:1]
            if not claims.unknowns(readings[0])
        ]
        if claim.key and closed and len(values) == 1 and claim.key not in ("s", "z"):
            new, old = {claim.key: closed[-1]}, state.known
            aside = statement.tentative and not claim.variable
            state = replace(state, known={**new, **old} if aside else {**old, **new})
        if not claim.variable and (found := self._letter(statement, claim, state)):
            yield found
            return
        if claim.variable and claims.unknowns(values[0][0]):
            yield self._template(k, claim, steps, state)
            return
        matches = [self._find(claim, steps, state, j) for j in range(len(values))]
        broken = None if statement.arrow else self._broken(claim, state, all(matches), name)
        sure = [step for step in steps if step.is_surely(name) and not statement.tentative]
        usual = all(match and match.step in sure for match in matches)
        if (
            broken and sure and not usual
        ):  # a slip that gives another number of the method by chance
            matches = [None] * len(matches)
        if all(matches):
            before = state
            for match in filter(None, matches):
                if match.step.is_surely(name) or match.carried:
                    state = self._adopt(state, match.step, match.formula, match.index)
            if broken:
                yield Finding(line, "wrong", why=broken), state
            else:
                finding = self._fitting(line, [match for match in matches if match], state)
                keys = [match.step.key for match in matches if match]
                named = {step.key for step in steps if step.is_surely(name)}
                loose = (named and not named >= {*keys}) or keys[0].endswith("coefficients")
                yield finding._replace(loosely=bool(loose)), state
            if not (
                usual or broken or claims.unknowns(values[0][0]) or self._is_renamed(k, name)
            ):  # unless it is then used as the real thing
                yield from (
                    x
                    for x in self._errors(statement, claim, sure, values[0][:1], before, None)
                    if x[0].state == "wrong"
                )
            return
        missed = [found for found, match in zip(values, matches, strict=True) if not match]
        formulas = [readings[0] for readings in missed]
        if any(map(claims.unknowns, formulas)):
            yield Finding(line, "wrong" if broken else "unchecked", why=broken), state
            return
        if re.fullmatch(r"[HG]\d", name) and claim.variable:
            yield self._section(statement, claim, state)
            return
        if not claim.name and (len(statement.sides) > 1 or claim.variable != "zs"[self.q.analog]):
            sure = []
        if claim.variable and name[:1] in "CDGT" and claim.name and _is_polynomial(formulas[0]):
            sure = []  # as D(z) for a denominator
        angle = side.unit == "degrees" and name[:1] not in "ωwθ"
        if angle or side.unit in ("Hz", "dB", "%", "samples"):
            sure = steps = []
        if state.lost and not broken:
            why = lambda: (f"This may follow from line {state.last_error}.", ())  # noqa: E731
            after = self._adopt(state, sure[0], formulas[0], error=True) if sure else state
            after = replace(
                after, lost=not (len(sure) == 1 and claim.variable)
            )  # the trail starts again
            yield Finding(line, "lost", why=why) if sure else Finding(line, "unchecked"), after
        elif sure:
            yield from self._errors(statement, claim, sure, formulas, state, broken)
        elif broken:
            yield from self._slips(statement, claim, steps, formulas, state, broken)
        else:
            plain = (
                len(claim.chain) > 1
                and closed[1:]
                and not statement.arrow
                and not self._unequal(claim)
            )
            yield Finding(line, "right" if plain and not claim.name else "unchecked"), state
            for finding, after in self._errors(statement, claim, steps[:3], formulas, state, None):
                if finding.state == "wrong" and not after.lost:
                    yield finding, after
