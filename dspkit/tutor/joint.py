"""Statements that can only be judged together: letters fixed later, sections, rows, networks."""

import itertools
import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from dspkit.parsing import tree
from dspkit.parsing.numeric import evaluate
from dspkit.parsing.tree import Node
from dspkit.tutor import claims, diagnosis, equalities, page
from dspkit.tutor.claims import Claim, Typed
from dspkit.tutor.digits import LOOSE, TIGHT, Comparison
from dspkit.tutor.matching import Finding, Match, Matcher, State
from dspkit.tutor.page import Side
from dspkit.tutor.route import Step
from dspkit.tutor.worlds import divides


class JointMatcher(Matcher):
    def _template(
        self, k: int, claim: Claim, steps: list[Step], state: State
    ) -> tuple[Finding, State]:
        """A function with letters in it, which the steps know or which later lines fix."""
        line, formula = self.statements[k].line, claim.formula
        # These letters are the method's own, and no constants that are still to be found.
        if edges := [x for x in claims.unknowns(formula) if re.fullmatch("[ΩωεW][cp]?", x)]:
            if match := self._find(claim, steps, state, 0):
                return self._fitting(line, [match], state), state
            own = {x: next(self._completed(Node("letter", x), state), None) for x in edges}
            formula = formula.at({x: value for x, value in own.items() if value})
        later: dict[str, Node] = {}
        for statement in self.statements[k + 1 :]:
            fixed = statement.name in claims.unknowns(formula) and claims.claim(
                statement, {**state.known, **later}
            )
            if fixed and not fixed.variable and not claims.unknowns(value := fixed.formula):
                later.setdefault(statement.name, value)
        filled = replace(claim, chain=[(claim.chain[-1][0], [[formula.at(later)]])])
        if match := self._find(filled, steps, state, 0):
            if not later:
                return self._fitting(line, [match], state), state
            steps = [match.step]
        free = {
            x: complex(evaluate(later[x], {})) if x in later else 1.1
            for x in claims.unknowns(formula)
        }
        # The letters of a scaling depend on the book's prototype.
        scaling = claim.name == claim.variable == "s"
        for step in steps if len(free) <= 8 and not scaling else []:
            for target, carried, _ in itertools.takewhile(
                lambda found: not found[2], self._targets(step, state)
            ):
                for _, comparison in self.runs.comparisons(formula, step, target):
                    starts = (free, {x: -start for x, start in free.items()})[: 1 + len(later)]
                    if any(comparison.fit(LOOSE, start) is not None for start in starts):
                        after = replace(
                            state, templates=(*state.templates, (comparison, step, later))
                        )
                        if later.keys() == free.keys():
                            after = self._adopt(after, step, formula.at(later))
                        match = Match(step, formula, carried, TIGHT, comparison, 0)
                        return self._fitting(line, [match], state), after
        sure = [step for step in steps if step.is_surely(claims.plain_name(claim.name))]
        if (
            sure
            and claim.name
            and later.keys() == free.keys() != set()
            and not (state.lost or scaling)
            and not self.statements[k].tentative
        ):
            found, after = next(
                self._errors(self.statements[k], claim, sure, [formula.at(later)], state, None)
            )
            return found, self._after_wrong_template(formula, sure[0], later, after)
        return Finding(line, "unchecked"), state

    def _after_wrong_template(
        self, formula: Node, step: Step, later: Mapping[str, Node], state: State
    ) -> State:
        """A gain constant can still be judged: it must give the right gain at DC."""
        right, dc = (
            self.runs.value(self.choices, step.key),
            np.array([0j if step.variable == "s" else 1 + 0j]),
        )
        sets_gain = self.q.family or self.q.method == "matched_z"
        if len(later) > 1 or not sets_gain or not 0 < abs(right._at(dc)[0]) < np.inf:
            return replace(state, lost=True)
        at_dc = Comparison(formula, right._at(dc), {step.variable: dc}, self.runs.exact)
        return replace(state, templates=(*state.templates, (at_dc, step, later)))

    def _section(
        self, statement: page.Statement, claim: Claim, state: State
    ) -> tuple[Finding, State]:
        """H1(z), H2(z) and so on are judged together, once they hold all the poles."""
        step = self.runs.step("G" if claim.variable == "z" else "H")
        formula, target = claim.formula, self.runs.carried(self.choices, step, state.wrong)
        state = replace(state, sections=(*state.sections, (statement.line, formula)))
        count = sum(
            np.count_nonzero(Typed(f, claim.variable, False).value().poles)
            for _, f in state.sections
        )
        if count != np.count_nonzero(target.poles) or len(state.sections) < 2 or state.lost:
            return Finding(statement.line, "unchecked"), state
        parts, free = tuple(f for _, f in state.sections), Node("letter", "?")
        joins = {"cascade": Node("*", parts=parts), "parallel": tree.total([*parts])}
        joins = {k: v for k, v in joins.items() if self.q.structure in (k, "")}
        lines, done = [line for line, _ in state.sections], replace(state, sections=())
        for kind, whole in joins.items():
            (_, found), *_ = self.runs.comparisons(whole, step, target)
            apart = whole * free if kind == "cascade" else whole + free
            # The constant may be given elsewhere.
            if replace(found, formula=apart).fit(LOOSE, {"?": 1}) is not None:
                match = Match(step, whole, bool(state.wrong), TIGHT, found, 0)
                return self._fitting(statement.line, [match], state)._replace(also=(*lines,)), done
        if not (self.q.structure and joins):
            return Finding(statement.line, "unchecked"), done
        if kind == "cascade":
            gain = target.gain / Typed(whole, claim.variable, False).value().gain
            whole = whole * tree.number(gain)
        return self._among(state.sections, [*joins.values()], step, target, done) or next(
            self._errors(statement, claim, [step], [whole], done, None)
        )

    def _row(self, line: int, claim: Claim, state: State) -> tuple[Finding, State]:
        """b = [...] and a = [...] are judged together, as H(z) or as H(s)."""
        top, row = claim.name[0] in "bBnN", [found[0] for found in claim.chain[-1][1]]
        if not state.row or state.row[0] == top or any(map(claims.unknowns, row)):
            return Finding(line, "unchecked"), replace(state, row=(top, line, row))
        rows = [(line, row), state.row[1:]][:: 1 if top else -1]
        done, failed = replace(state, row=None), []
        for variable in "zs"[self.q.analog :]:
            parts = tuple((n, claims.polynomial(values, variable)) for n, values in rows)
            whole = Claim("H", variable, [(Side((), "", ""), [[parts[0][1] / parts[1][1]]])])
            steps, formula = self._steps("H", whole), whole.chain[0][1][0][0]
            if match := self._find(whole, steps, state, 0):
                found = self._fitting(line, [match], state)._replace(also=(state.row[1],))
                return found, self._adopt(done, match.step, formula)
            failed += [(parts, formula, s) for s in steps if s.key == "GH"[variable == "s"]]
        for parts, formula, step in [] if state.lost else failed:
            target = self.runs.carried(self.choices, step, state.wrong)
            if blamed := self._among(parts, [formula], step, target, done):
                return blamed
        # Lists of the result's own length, for a digital result, can be nothing else.
        for parts, formula, step in failed[:1] if claim.name in "ab" and not state.lost else []:
            target = self.runs.carried(self.choices, step, state.wrong)
            if (
                step.key == "G"
                and len(rows[1][1]) == target.order + 1
                and evaluate(rows[1][1][0], {}) == 1
            ):
                statement = page.Statement(parts[0][0], "", ())
                if not divides(Typed(formula, "z", True).value().poles, target.poles):
                    statement = replace(statement, line=parts[1][0])
                return next(self._errors(statement, claim, [step], [formula], done, None))
        return Finding(line, "unchecked"), done

    def _among(
        self,
        parts: tuple[tuple[int, Node], ...],
        wholes: list[Node],
        step: Step,
        target: Any,
        state: State,
    ) -> tuple[Finding, State] | None:
        """The one of several lines that holds the number which spoils the whole."""
        for whole in wholes:
            (_, found), *_ = self.runs.comparisons(whole, step, target)
            if self.limit is not None:  # counting errors, it does not matter which line has it
                culprit: Any = (whole,)
            else:
                culprit = diagnosis.culprit(found)
            if culprit:
                line = next((n for n, part in parts if culprit[0] in part.walk()), parts[-1][0])
                after = replace(self._adopt(state, step, whole, error=True), last_error=line)
                why = lambda found=found: (diagnosis.located(found, self.q.tell), ())  # noqa: E731
                return Finding(line, "wrong", why=why, case=self._case(step, whole, state)), after
        return None

    def _network(self, statement: page.Statement, state: State) -> tuple[Finding, State]:
        """Equations that each use a signal from a later line, as in the transposed form."""
        state = replace(state, equations=(*state.equations, statement))
        if (whole := claims.network(state.equations, state.known)) is None:
            return Finding(statement.line, "unchecked"), state
        step, done = self.runs.step("G"), replace(state, equations=())
        parts = tuple((x.line, x.sides[-1].values[0][0]) for x in state.equations if x.sides[-1])
        if match := self._find(Claim("y", "z", [(Side((), "", ""), [[whole]])]), [step], state, 0):
            return self._fitting(statement.line, [match], state)._replace(
                also=tuple(n for n, _ in parts)
            ), done
        target = self.runs.carried(self.choices, step, state.wrong)
        why = lambda: ("Together, these equations do not give H(z).", ())  # noqa: E731
        return self._among(parts, [whole], step, target, done) or (
            Finding(statement.line, "wrong", why=why),
            replace(done, last_error=statement.line, lost=True),
        )

    def _letter(
        self, statement: page.Statement, claim: Claim, state: State
    ) -> tuple[Finding, State] | None:
        """The value of a letter in an earlier formula."""
        value = claim.formula
        for k, (comparison, step, later) in reversed(list(enumerate(state.templates))):
            if (
                claim.name not in later
                or claims.unknowns(value)
                or claim.name not in claims.unknowns(comparison.formula)
            ):
                continue
            free = {
                x: complex(evaluate(later.get(x, tree.ONE), {}))
                for x in claims.unknowns(comparison.formula)
            }
            others = {x: start for x, start in free.items() if x != claim.name}
            filled = replace(comparison, formula=comparison.formula.at({claim.name: value}))
            fits = filled.fit(LOOSE, others) is not None
            broken = equalities.broken(claim, self.runs, fits, fits or state.lost)
            if fits and not broken:
                templates = (*state.templates[:k], (filled, step, later), *state.templates[k + 1 :])
                return Finding(statement.line, "right"), replace(state, templates=templates)
            wanted = (comparison.fit(LOOSE, free) or {}).get(claim.name, np.nan)
            why = broken or (lambda: diagnosis.letter(claim.name, wanted, self.q))  # noqa: B023
            case = None
            if not fits and later.keys() >= free.keys():
                case = None if broken else self._case(step, comparison.formula.at(later), state)
                state = self._adopt(state, step, comparison.formula.at(later), error=True)
            # A gain that is still to come suits this wrong formula, and not the template.
            if not fits and any(x in others and x[0] in "GgKk" for x in later):
                state = replace(state, templates=state.templates[:k])
            return Finding(statement.line, "wrong", why=why, case=case), replace(
                state, last_error=statement.line
            )
        return None
