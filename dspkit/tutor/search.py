"""The conventions, and the reading of each line, under which a page has the fewest errors."""

import itertools
from typing import Any

from dspkit.tutor.conventions import WORKING_PERIOD
from dspkit.tutor.digits import LOOSE
from dspkit.tutor.matching import Finding, State
from dspkit.tutor.page import Statement
from dspkit.tutor.readings import Reader
from dspkit.tutor.route import Convention
from dspkit.tutor.runs import Runs

MAX_BRANCHES = 5
MAX_ERRORS = 8
"""After this many, the rest of a page is left unchecked."""


def _cost(findings: list[Finding]) -> tuple[float, int, int]:
    states = [finding.state for finding in findings]
    errors = states.count("wrong") + 0.9 * states.count("lost")
    return errors, states.count("unchecked"), sum(f.tier for f in findings)


def _news(findings: list[Finding]) -> str:
    """What the page next does that is not plainly right: "carried", "wrong", "lost" or nothing."""
    return next((f.state for f in findings[1:] if f.state not in ("right", "unchecked")), "")


def _first_error(findings: list[Finding]) -> int:
    return next((finding.line for finding in findings if finding.state == "wrong"), 0)


def best_reading(
    runs: Runs, statements: list[Statement]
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


def _better(best: list[Finding], other: list[Finding], lost: bool) -> list[Finding]:
    """The two differ in how they read their first statement. The `other` is the less likely."""
    state, errors, fewest = other[0].state, _cost(other)[0], _cost(best)[0]
    following = [f.state for f in other[1:] if f.state != "unchecked"]
    if state == "excused":  # a stage on the way, if the page then goes on as it should
        wins = following[:1] == ["right"] and errors < fewest
    elif state == "another":  # quantity, if the page does not use it as this one
        wins = bool(following) and _news(best) != "carried" and errors < fewest
    elif best[0].state == "wrong":
        return best if lost and _news(best) == "carried" else min(best, other, key=_cost)
    else:  # an error after all, if a later line that seemed wrong follows from it
        return other if _news(other) == "carried" and errors <= fewest else best
    return [other[0]._replace(state="unchecked", loosely=True), *other[1:]] if wins else best


class _Judge(Reader):
    """Searches the readings of a page for the one with the fewest errors."""

    def best(self) -> list[Finding]:
        return self._rest(0, State(self.runs.known(self.choices)))

    def _rest(self, k: int, state: State, errors: float = 0) -> list[Finding]:
        """The findings from statement k on. Other readings are tried only where errors follow."""
        if k == len(self.statements) or errors > (MAX_ERRORS if self.limit is None else self.limit):
            return []
        best: list[Finding] = []
        for finding, after in self.readings(k, state):
            self.branches += bool(best)
            found = [finding, *self._rest(k + 1, after, errors + _cost([finding])[0])]
            best = _better(best, found, after.lost) if best else found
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
