"""Finding the wrong lines in a page of working.

Each statement is compared with the step that it names: as it should be, and as it follows from the
learner's own earlier values. Where a line can be understood in several ways, the rest of the page
decides: the understanding with the fewest errors wins.
"""

import re
import warnings
from typing import Any

import numpy as np

from dspkit.parsing.letters import spelling
from dspkit.tutor import claims, page, prose
from dspkit.tutor.designs import route_for
from dspkit.tutor.doubt import confirmed, forgiven, within_rounding
from dspkit.tutor.question import Question
from dspkit.tutor.runs import Runs
from dspkit.tutor.search import best_reading
from dspkit.tutor.trace import traced
from dspkit.tutor.verdict import Line, Verdict


def check_working(question: Question, text: Any) -> Verdict:
    lines, steps = page.lines_of(text), route_for(question).steps()

    def is_name(name: str) -> bool:
        plain = claims.plain_name(name)
        surely = bool(re.match(r"[ΩωwWOεTY].|o.$", name)) and any(s.is_surely(plain) for s in steps)
        return surely or name in ("fs", "Fs") or name in map(spelling, question.letters)

    texts = prose.joined(lines)
    statements = page.statements(texts, is_name)
    with np.errstate(all="ignore"), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        runs, result = Runs(question), "GH"[question.analog]
        choices, findings = best_reading(runs, statements)
        findings = forgiven(traced(within_rounding(findings, texts), texts), statements, result)
        findings, shown, named = confirmed(findings, runs, choices), [], []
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
