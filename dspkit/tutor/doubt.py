"""The benefit of the doubt, for a line that fits no step but does the page no harm.

Books use one letter for many things. Where a page goes on to its right result, a line that seemed
wrong may well be about something else, and to call a right line wrong is the worst outcome.
"""

import itertools
import re
from collections.abc import Mapping
from contextlib import suppress

import numpy as np

from dspkit.parsing.numeric import evaluate
from dspkit.tutor import claims
from dspkit.tutor.matching import Finding
from dspkit.tutor.page import Statement
from dspkit.tutor.runs import Choices, Runs
from dspkit.tutor.seen import results
from dspkit.tutor.worlds import FAILURES


def within_rounding(findings: list[Finding], texts: Mapping[int, str]) -> list[Finding]:
    """Work with two or three digits throughout may drift by 1%, along a route of its own."""
    decimals = re.findall(r"\d*\.\d+", " ".join(texts.values()))
    digits = sorted(len(x.replace(".", "").lstrip("0")) for x in decimals)
    if len(digits) < 6 or digits[-2] > 3 or len(texts) < 3:
        return findings
    why = lambda: ("This is about 1% off, which rounding may explain. Keep four digits.", ())  # noqa: E731
    near = [f.state == "wrong" and f.case and f.case.distance < 0.01 for f in findings]
    return [
        Finding(f.line, "unchecked", why=why) if x else f
        for f, x in zip(findings, near, strict=True)
    ]


def forgiven(findings: list[Finding], statements: list[Statement], result: str) -> list[Finding]:
    """`result` is the key of the last step. Each finding is that of the statement in its place."""
    found = list(findings)
    reached = [k for k, f in enumerate(findings) if (f.state, f.step) == ("right", result)]
    for k, (finding, statement) in enumerate(zip(findings, statements, strict=False)):
        if not (reached and finding.state == "wrong" and finding.case and finding.claim):
            continue
        own = finding.case.step
        after = itertools.takewhile(lambda f: f.state != "wrong", findings[k + 1 :])
        used = any(
            f.state in ("carried", "lost") and (own.variable or f.step != own.key) for f in after
        )
        with suppress(*FAILURES):
            last = not any(f.claim and f.claim.variable for f in findings[k : len(statements)])
            if not used and (k < reached[-1] or last) and _is_weak(finding, statement, last):
                words = f"This was not checked. If it is meant as {own.symbol}, it is off."
                found[k] = Finding(finding.line, "unchecked", why=lambda w=words: (w, ()))
    return found


def confirmed(findings: list[Finding], runs: Runs, choices: Choices) -> list[Finding]:
    """A number under a name of the learner's own is right if the method has it, and what follows
    is right too.
    """
    found, next_is_right = list(findings), False
    for k, finding in reversed(list(enumerate(findings))):
        if (
            finding.state == "unchecked"
            and next_is_right
            and finding.claim
            and not (finding.why or finding.loosely)
        ):
            typed = list(results(finding.line, finding.claim))
            sizes = runs.world(choices).sizes if typed else np.zeros(0)
            if typed and all(x.is_rounded and x.among(sizes).any() for x in typed):
                found[k] = finding._replace(state="right")
        elif finding.step or finding.state != "right":
            next_is_right = finding.state == "right" or (
                next_is_right and finding.state == "unchecked"
            )
    return found


def _is_weak(finding: Finding, statement: Statement, last: bool) -> bool:
    case, claim = finding.case, finding.claim
    assert claim
    if case.step.variable:
        if claim.name == claim.variable:  # a scaling, which depends on the book's prototype
            return not case.mistakes
        usual = claims.plain_name(claim.name) in ("", "H", "Ha", "Hc", "G", "h", "y", "w", "s", "z")
        return not (case.is_located or (usual and case.mistakes))
    value = abs(complex(evaluate(case.formula, {})))
    remark = statement.worded and (last or case.step.is_listed)
    if remark or (claim.closed[1:] and not case.mistakes):
        return True
    return not case.mistakes and case.runs.world(case.choices).has(value)
