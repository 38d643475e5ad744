"""A problem, and the variant of it that one student gets."""

import warnings
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import lru_cache, partial
from itertools import combinations
from typing import Any

import numpy as np

from dspkit import checks
from dspkit.core.filter import Filter
from dspkit.errors import InputError
from dspkit.problems.draws import Draw, Redraw, normal_id
from dspkit.problems.functions import Function
from dspkit.problems.misreadings import misreadings
from dspkit.problems.parts import Part
from dspkit.tutor.mistakes import Mistake, Slip

LEVELS = ("routine", "moderate", "hard")
ATTEMPTS = 200
_REMEMBERED = 64
POOL = 60
"""An instructor's problem has this many variants in a homework. The handout lists their statements,
because it must not carry the code, which holds the solution."""


@dataclass(frozen=True)
class Task:
    """One variant. Text is Markdown.

    The answer to part "N" of the problem `order` goes in the variable `order_N`. `given` holds the
    statement's numbers by name. Hints give no numbers away. `explain` adds that filter's worked
    solution to `solution`.
    """

    statement: str
    parts: Mapping[str, Part]
    given: Mapping[str, Any] = field(default_factory=dict)
    hints: Sequence[str] = ()
    solution: str = ""
    explain: Filter | None = None


@dataclass(frozen=True)
class Variant:
    """A task, and its parts as they come out with mistakes or from a student's own answers.

    `slips` has the mistakes that decided whether the draw was fair, and `mistakes` all of them.
    `carried` are the parts that later ones follow through.
    """

    task: Task
    slips: dict[Mistake, Mapping[str, Part]]
    drawn: tuple[int, ...]
    mistakes: tuple[Mistake, ...]
    carried: tuple[str, ...]
    misreadings: Mapping[Mistake, Mapping[int, float]]
    """Each way to take one of the statement's numbers wrongly, with the draw that gives."""
    _make: Callable[[Mapping[int, float], Slip], Task]
    _replays: dict[frozenset[Mistake], Mapping[str, Part] | None] = field(default_factory=dict)

    def replay(
        self, mistakes: frozenset[Mistake], theirs: Mapping[str, Any] = {}
    ) -> Mapping[str, Part] | None:
        """None where that leads to no answer at all."""
        if len(mistakes) == 1 and (known := self.slips.get(min(mistakes, key=str))):
            return known
        if theirs or mistakes not in self._replays:
            (slip := Slip(mistakes))._theirs, parts = theirs, None
            with (
                warnings.catch_warnings(),
                suppress(ArithmeticError, ValueError, LookupError, TypeError),
            ):
                warnings.simplefilter("ignore")
                misread = {k: x for m in mistakes for k, x in self.misreadings.get(m, {}).items()}
                parts = self._make(misread, slip).parts
            if theirs:
                return parts
            self._replays[mistakes] = parts
        return self._replays[mistakes]


@dataclass(frozen=True, eq=False)
class Problem:
    """A function that makes variants. Its name is the problem's, and seeds its numbers."""

    make: Callable[[Draw, Slip], Task]
    title: str
    level: str
    _verdicts: dict[tuple[int, ...], Variant | str] = field(default_factory=dict, repr=False)

    @property
    def name(self) -> str:
        return self.make.__name__

    @property
    def is_built_in(self) -> bool:
        return self.make.__module__.startswith("dspkit.problems.bank")

    def variant(self, student: Any = "", assignment: str = "") -> Variant:
        """The variant for a student, in the practice sets or in one assignment."""
        student = normal_id(student)
        if assignment and not self.is_built_in:
            return self.pooled(pool_index(self.name, student, assignment), assignment)
        return _variant(self, student, assignment)

    def pooled(self, index: int, assignment: str) -> Variant:
        """One of the `POOL` variants that a handout lists."""
        return _variant(self, str(index), assignment)


def problem(
    title: str, level: str = "routine"
) -> Callable[[Callable[[Draw, Slip], Task]], Problem]:
    """Turn a function of (draw, slip) that returns a `Task` into a problem."""
    if not isinstance(title, str):
        raise InputError('Give the problem a title, as in @problem("An RC filter").')
    return lambda make: Problem(make, title, checks.choice("level", level, LEVELS))


def pool_index(name: str, student: str, assignment: str) -> int:
    """Which of the listed variants of an instructor's problem a student gets."""
    return Draw(assignment, normal_id(student), name, "pool").number(0, POOL - 1)


@lru_cache(maxsize=256)
def _variant(problem: Problem, student: str, assignment: str) -> Variant:
    """The first draw that is fair: no known mistake earns the marks, and no two look alike."""
    verdict: Variant | str = "draw.require never held"
    for attempt in range(ATTEMPTS):
        practice = not (student or assignment or attempt)
        draws = partial(Draw, assignment, student, problem.name, attempt, practice=practice)
        with warnings.catch_warnings(), np.errstate(all="ignore"), suppress(Redraw):
            warnings.simplefilter("ignore", UserWarning)
            if isinstance(verdict := _judged(problem, draws), Variant):
                return verdict
    raise InputError(f"No fair variant of {problem.name} came up in {ATTEMPTS} draws: {verdict}.")


def _judged(problem: Problem, draws: Callable[..., Draw]) -> Variant | str:
    """The variant for one draw, or the reason why it is unfair."""
    draw, slip = draws(), Slip()
    task = problem.make(draw, slip)
    if not isinstance(task, Task) or not task.parts:
        raise InputError(f"The problem {problem.name} must return a Task with parts.")
    if unknown := slip._carried.keys() - task.parts.keys():
        raise InputError(f"{problem.name} carries {min(unknown)!r}, which is none of its parts.")
    drawn, known = tuple(draw._drawn), problem._verdicts
    if drawn in known:  # in a class, many students draw the same numbers
        return known[drawn]
    slips = {}
    for mistake in filter(slip._asked.get, slip._asked):
        with suppress(ArithmeticError, ValueError):  # some mistakes lead to no answer at all
            slips[mistake] = problem.make(draws(strict=False), Slip(mistake)).parts

    def again(misread: Mapping[int, float], slip: Slip) -> Task:
        (draw := draws(strict=False))._misread = misread
        return problem.make(draw, slip)

    verdict = _unfairness(task.parts, slips) or Variant(
        task,
        slips,
        drawn,
        tuple(slip._asked),
        tuple(slip._carried),
        # An instructor's code is run only on numbers that it can draw.
        misreadings(task.statement, draw._numbers if problem.is_built_in else {}),
        again,
    )
    if len(known) < _REMEMBERED:
        known[drawn] = verdict
    return verdict


def _unfairness(parts: Mapping[str, Part], slips: Mapping[Mistake, Mapping[str, Part]]) -> str:
    if not all(part._is_fair() for part in parts.values()):
        return "the right answer, rounded to four digits, would not be accepted"
    if any(isinstance(part, Function) for part in parts.values()):
        return ""  # the inputs change with every check, not with the variant
    for mistake, wrong in slips.items():
        changed = [k for k in parts if not parts[k]._equals(wrong[k]._own(), 1e-6)]
        if not changed or any(parts[k]._accepts(wrong[k]._own(), 2) for k in changed):
            return f"the mistake {mistake.text!r} gives the right answer, or nearly"
    for (first, a), (second, b) in combinations(slips.items(), 2):
        if all(a[k]._equals(b[k]._own(), 2) for k in parts):
            return f"the mistakes {first.text!r} and {second.text!r} give the same answer"
    return ""
