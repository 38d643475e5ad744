"""Tracing a wrong line back to where its error was first written down.

An error often starts under a name that the steps do not know, or among words, and shows only in a
later line. The steps are then run twice: as they should go, and as they must have gone to give that
line. An earlier number or factor that belongs to the second run, and to no right one, is wrong.
"""

import itertools
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import cached_property

import numpy as np

from dspkit.checks import Complexes, Floats
from dspkit.parsing import tree
from dspkit.parsing.numeric import evaluate
from dspkit.parsing.tree import Node
from dspkit.tutor import claims
from dspkit.tutor.diagnosis import Case, Words
from dspkit.tutor.digits import Comparison
from dspkit.tutor.matching import Finding
from dspkit.tutor.route import Step
from dspkit.tutor.seen import Seen, is_among, results, typed_numbers, typed_pairs, values
from dspkit.tutor.worlds import FAILURES, World, divides

MAX_NUMBERS = 300
_EVERYDAY = np.array([0, 0.25, 0.5, 1, 2, 3, 4, 10, 20, 0.5**0.5, 2**0.5, 3**0.5, 0.75**0.5, np.pi])


def traced(findings: list[Finding], texts: Mapping[int, str]) -> list[Finding]:
    """The findings, with each error on the first line that holds it."""
    found, start = list(findings), 0
    for k, finding in enumerate(findings):
        end = finding.line
        before = [f for f in found[:k] if start < f.line < end]
        lines = {n for n in texts if start < n < end}
        lines -= {f.line for f in before} - {f.line for f in before if not f.step}
        with suppress(*FAILURES):
            if finding.state != "wrong" or not finding.case:
                guilty = set()
            elif source := _repeated(finding, findings[:k]):
                guilty = {source}
            else:
                guilty = _Trace(finding, before, lines, texts).guilty()
            if guilty:
                _blame(found, k, guilty)
        if found[k].state in ("wrong", "lost"):
            start = max(start, end)
    return found


def _blame(findings: list[Finding], k: int, guilty: set[int]) -> None:
    """Move the error of a finding to the first of these lines. The others carry it."""
    finding, first = findings[k], min(guilty)

    def why() -> Words:
        words, mistakes = finding.why()
        return f"The error starts here, and shows in line {finding.line}. {words}", mistakes

    blamed = {f.line for f in findings if f.state == "wrong"}
    findings[k] = _carrying(finding.line, first)
    findings += [_carrying(n, first) for n in guilty - {first}]
    findings += [Finding(first, "wrong", why=why)] * (first not in blamed)


def _carrying(line: int, source: int) -> Finding:
    return Finding(line, "carried", why=lambda: (f"This carries the error of line {source}.", ()))


def _repeated(finding: Finding, before: list[Finding]) -> int:
    """The wrong line that this one calls by its name, if that brings in the one wrong number."""
    for earlier in before if finding.claim and finding.claim.variable else ():
        if earlier.state == "wrong" and earlier.case and earlier.case.step.variable:
            shared = {*earlier.case.formula.walk()} & {*finding.case.formula.walk()}
            if any(x.position >= 0 for x in shared) and (
                finding.case.culprit in shared
                or (earlier.case.step.key in ("inner", "feedback") and finding.case.has_right_top)
            ):
                return earlier.line
    return 0


class _Trace:
    """One wrong line, and the `lines` since the last error."""

    def __init__(
        self,
        finding: Finding,
        before: list[Finding],
        lines: set[int],
        texts: Mapping[int, str],
    ) -> None:
        self.finding, self.case, self.lines, self.texts = finding, finding.case, lines, texts
        self.claims = [(f.line, f.claim) for f in before if f.claim and not f.step]
        self.loose = [(f.line, f.claim) for f in before if f.claim and f.loosely]
        self.page = [x for n, text in texts.items() for x in typed_numbers(n, text)][:MAX_NUMBERS]
        self.seen = [x for x in self.page if x.line in lines]
        self.seen += [x for line, claim in self.claims for x in results(line, claim)][:MAX_NUMBERS]

    def guilty(self) -> set[int]:
        if not (self.lines or self.loose):
            return set()
        ways = (self._by_names, self._by_numbers, self._by_values, self._by_rule, self._by_roots)
        return {line for way in ways for line in way()}

    @cached_property
    def _worlds(self) -> tuple[list[World], World, list[World]]:
        """The right runs, the one of them that this page is nearest to, and the wrong ones."""
        case: Case = self.case
        runs, key = case.runs, case.step.key
        own = {k: v for k, v in {**case.wrong, **case.typed}.items() if k != key}
        periods = [{}, *runs.other_periods(case.choices, own)]
        right = [runs.world(case.choices, {**own, **period}) for period in periods]
        hits = [sum(x.among(w.sizes).any() for x in self.page) for w in right]
        own |= periods[best := hits.index(max(hits))]
        wrong = [runs.world(case.choices, own, frozenset([m])) for m in case.mistakes[:2]]
        kept = {k: v for k, v in own.items() if k not in case.step.replaces}
        wrong.append(runs.world(case.choices, runs.explaining(case.choices, {**kept, **case.own})))
        if key in case.typed:  # an earlier line gave this very step
            right.append(runs.world(case.choices, case.typed))
            best = -1 if key in case.wrong else best
        return [*right, runs.world(case.choices)], right[best], wrong

    @cached_property
    def _right(self) -> Floats:
        worlds, exact = self._worlds[0], abs(np.array([*self.case.runs.exact]))
        return np.concatenate([_EVERYDAY, exact, self._undivided[1], *(w.sizes for w in worlds)])

    @cached_property
    def _undivided(self) -> tuple[Floats, Floats]:
        """The wrong and the right coefficients, before the division that leaves a leading 1."""
        _, right, wrong = self._worlds
        key, none = self.case.step.key, np.zeros(0)
        if key not in right.functions or key not in wrong[-1].functions:
            return none, none
        mine, wanted = (abs(np.concatenate(w.functions[key].ba)) for w in (wrong[-1], right))

        def hits(scale: float) -> int:
            return len({x.value for x in self.page if x.among(scale * mine).any()} - {*mine, 0, 2})

        scale = max({x.value.real for x in self.page if x.value.real > 1} or {1}, key=hits)
        scale = scale if hits(scale) >= 2 else 1
        if len(mine) != len(wanted):
            return scale * mine, none
        ratios = (scale * mine / wanted)[wanted > 1e-9]
        votes = np.isclose(ratios[:, None], ratios, 0.002).sum(axis=0) + 0.5 * np.isclose(
            ratios, scale
        )
        is_common = votes.max() >= 2
        return scale * mine, wanted * ratios[np.argmax(votes)] if is_common else none

    def _pairs(self) -> Iterator[tuple[Floats, Floats | None]]:
        """The numbers that are wrong, and the right one for each where that is known."""
        _, right, wrong = self._worlds
        rows = [(v, right.numbers.get(k)) for world in wrong for k, v in world.numbers.items()]
        for mine, wanted in [*rows, self._undivided]:
            if wanted is None or len(wanted) != len(mine):
                yield mine, None
            elif (off := ~np.isclose(mine, wanted, 0.004, 0)).any():
                yield mine[off], wanted[off]

    def _by_names(self) -> Iterator[int]:
        """A name that may be a step's, with the value that this step has in a wrong run alone."""
        right, _, wrong = self._worlds

        def has(worlds: list[World], key: str, value: complex) -> bool:
            lists = (w.lists[key] for w in worlds if key in w.lists)
            return any(is_among(value, x, worlds is wrong) for x in lists)

        def fits(worlds: list[World], step: Step, formula: Node) -> bool:
            targets = (w.functions.get(step.key) for w in worlds if not claims.unknowns(formula))
            found = (c for F in targets for _, c in self.case.runs.comparisons(formula, step, F))
            return any(comparison.fits() for comparison in found)

        for line, claim in self.claims + self.loose:
            name, formula = claims.plain_name(claim.name), claim.formula
            steps = [step for step in self.case.runs.steps if name and step.may_be(name)]
            steps = [step for step in steps if step.variable == claim.variable]
            if claim.variable:
                mine, usual = (any(fits(w, s, formula) for s in steps) for w in (wrong, right))
                yield from [line] * (mine > usual)
                continue
            own = [step for step in steps if step.is_surely(name) and step.key in right[0].lists]
            numbered = name[-1:].isdigit()  # a₁ may be any coefficient, but K is the gain
            own = own or [s for s in steps if numbered or not s.is_coefficients]
            places = (
                {0, 1, -1} if not re.search("(?i)zeros? .*(infinit|∞)", self.texts[line]) else {0}
            )
            for step, x in itertools.product(steps, {*values(claim)} - places):
                if step.is_coefficients and not numbered:
                    continue
                if has(wrong, step.key, x) > any(has(right, s.key, x) for s in (step, *own)):
                    yield line

    def _by_numbers(self) -> Iterator[int]:
        suspects = [x for x in self.seen if not x.among(self._right).any()]
        own = self.finding.claim if not self.case.step.variable else None
        pairs = list(self._pairs())
        for x in [*suspects, *(results(self.finding.line, own) if own else ())]:
            for mine, wanted in pairs:
                if not (hit := x.among(mine)).any():
                    continue
                if x.line != self.finding.line:
                    yield x.line
                if wanted is not None and x.claim:
                    yield from self._sources(x, wanted[hit][0], suspects)
        # A coefficient that has come out as another one's value is written down twice.
        mine, wanted = self._undivided
        for value in mine[~np.isclose(mine, wanted, 0.004)] if len(wanted) else ():
            lines = sorted({x.line for x in self.seen if x.claim and x.among(value)})
            if (count := np.isclose(wanted, value, 0.004).sum()) and value not in _EVERYDAY:
                yield from lines[count : count + 1]

    def _by_values(self) -> Iterator[int]:
        """A value of a named step, with its sign, whatever the learner calls it."""
        right, _, wrong = self._worlds

        def has(worlds: list[World], x: complex) -> bool:
            return any(is_among(x, w.named, worlds is wrong) for w in worlds)

        found = [(line, x) for line, claim in self.claims for x in values(claim)]
        for line in self.lines:
            found += [(line, x) for x in typed_pairs(self.texts[line])]
        sizes = np.concatenate([_EVERYDAY, *(x for w in right for x in w.numbers.values())])
        for line, x in found:
            if has(wrong, x) > has(right, x) and not np.isclose(abs(x), _EVERYDAY).any():
                usual = is_among(abs(x), sizes, True)
                yield from [line] * bool(x.imag or has(right, -x) or not usual)

    def _by_rule(self) -> Iterator[int]:
        """A term such as s² = …, for which no right substitution gives that function of z."""
        runs, right = self.case.runs, self._worlds[0]
        rules = [w.functions[k] for w in right for k in ("rule", "whole_rule") if k in w.functions]
        for line, claim in self.claims if rules else ():
            left, formula = claim.start.formula, claim.formula
            term = left.has("s") and not left.has("z") and not left.texts("+", "letter")
            if term and claim.variable == "z" and not (claim.name or claims.unknowns(formula)):
                at = runs.points("z")
                targets = (evaluate(left, {"s": rule._at(at["z"])}) for rule in rules)
                if not any(Comparison(formula, x, at).fits() for x in targets):
                    yield line

    def _sources(self, x: Seen, wanted: float, suspects: list[Seen]) -> Iterator[int]:
        """An earlier result in this one's formula, if a right number in its place mends it."""
        formula = x.claim.start.formula  # type: ignore[union-attr]
        lists, steps = self._worlds[1].lists, self.case.runs.steps
        for name in claims.unknowns(formula):
            plain = claims.plain_name(name)
            known = [lists[s.key][0] for s in steps if s.key in lists and s.is_surely(plain)]
            formula = formula.at({name: tree.number(complex(known[0]))}) if known else formula
        typed = [n for n in formula.walk() if n.is_typed]
        for source in (y for y in suspects if y.line < x.line and y.claim):
            if nodes := [n for n in typed if source.among(np.array(float(n.text)))]:
                with suppress(KeyError):
                    tried = evaluate(formula, dict.fromkeys(nodes, self._right + 0j))
                    gaps = np.minimum(*(abs(abs(v) - wanted) for v in (tried.real, tried.imag)))
                    if (gaps <= 0.0006 * wanted).any():
                        yield source.line
                        yield from self._sources(source, self._right[np.nanargmin(gaps)], suspects)

    @cached_property
    def _factors(self) -> list[tuple[int, str, Complexes]]:
        found = []
        for line, claim in self.claims:
            if claim.variable and claim.name not in ("s", "z"):
                with suppress(*FAILURES):
                    F = claims.Typed(self._in_numbers(claim), claim.variable, False).value()
                    found += [(line, claim.variable, x) for x in (F.zeros, F.poles) if x.any()]
        return found

    def _in_numbers(self, claim: claims.Claim) -> Node:
        """A rule such as 1/(s + a) → … is tried on a pole of H(s). Another letter is a gain."""
        first, formula = claim.start.formula, claim.formula
        letters = claims.unknowns(formula)
        if claim.variable == "z" and first.has("s") and letters:
            pole = self._worlds[1].functions["H"].poles[0].real
            for value in (pole, -pole):
                at = dict.fromkeys(claims.unknowns(first), tree.number(value))
                F = claims.Typed(first.at(at), "s", False).value()
                if np.isclose(np.append(F.zeros, F.poles), pole).all():
                    return formula.at(at)
        return formula.at(dict.fromkeys(letters[:1], tree.ONE))

    def _by_roots(self) -> Iterator[int]:
        right, _, wrong = self._worlds

        def has(worlds: list[World], variable: str, roots: Complexes, share: float) -> bool:
            keys = [step.key for step in self.case.runs.steps if step.variable == variable]
            functions = (w.functions[k] for w in worlds for k in keys if k in w.functions)
            return any(divides(roots, x, share) for F in functions for x in (F.zeros, F.poles))

        for line, variable, roots in self._factors:
            everyday = np.isclose(roots[roots != 0] ** 2, 1).all()
            if not everyday and has(wrong, variable, roots, 0.003) > has(
                right, variable, roots, 0.005
            ):
                yield line
