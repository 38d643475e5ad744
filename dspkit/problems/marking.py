"""Marking one student's answers to one problem, and naming the mistake where one fits."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import Any

import numpy as np

from dspkit.errors import InputError
from dspkit.problems.choice import Choice
from dspkit.problems.filters import Design
from dspkit.problems.functions import Function
from dspkit.problems.misreadings import MISREAD
from dspkit.problems.parts import Number, Part, Whole, read
from dspkit.problems.plain import Plain
from dspkit.problems.problem import Variant
from dspkit.tutor.mistakes import ROUNDED_EARLY, Mistake

MAX_PAIRS = 40
Mistakes = frozenset[Mistake]


@dataclass(frozen=True)
class Mark:
    """`state` is "right", "follows", "wrong", "unreadable" or "blank".

    Several mistakes are alternatives. `share` is what an answer that follows from an error earns.
    """

    state: str
    message: str = ""
    mistakes: tuple[Mistake, ...] = ()
    share: float = 1

    @property
    def credit(self) -> float:
        """The share of the part's points."""
        return {"right": 1.0, "follows": self.share}.get(self.state, 0.0)


def mark(
    variant: Variant, answers: Mapping[str, Plain], seed: str = "", share: float = 1
) -> dict[str, Mark]:
    """A mark for each part. `seed` is the one from which a function's inputs were drawn.

    `share` is earned by a part that is rightly worked from the student's own wrong answer.
    """
    parts = {key: part._on(seed) for key, part in variant.task.parts.items()}
    marks, values = {}, {}
    for key, part in parts.items():
        try:
            if answers.get(key) is None:
                marks[key] = Mark("blank")
            else:
                values[key] = read(part, answers[key])
        except InputError as error:
            marks[key] = Mark("unreadable", str(error))
    with np.errstate(all="ignore"):
        wrong = [key for key, value in values.items() if not parts[key]._accepts(value)]
        paper = _Paper(variant, parts, answers, values, wrong, seed)
        for key in values:
            marks[key] = paper.judged(key, share) if key in wrong else Mark("right")
    return {key: marks[key] for key in parts}


@dataclass
class _Paper:
    """One student's readable answers, some of which are `wrong`."""

    variant: Variant
    parts: Mapping[str, Part]
    typed: Mapping[str, Plain]
    values: Mapping[str, Any]
    wrong: list[str]
    seed: str

    def judged(self, key: str, share: float) -> Mark:
        part, value = self.parts[key], self.values[key]
        if isinstance(part, Choice):
            return Mark("wrong", part._remark(value))
        for earlier, theirs in self._followed(key):
            if theirs._equals(value):
                names = " and ".join(f"`{name}`" for name in earlier)
                if all(map(self._is_plausible, earlier)) and not theirs._is_trivial(
                    part, [self.values[k] for k in earlier]
                ):
                    short = (
                        "" if {*earlier} & {*self.wrong} else ", which needed more digits for this"
                    )
                    message = f"It follows from your {names}{short}."
                    return Mark("follows" if share else "wrong", message, (), share)
                return Mark(
                    "wrong",
                    f"It follows from your {names}, which is too far off, or makes this "
                    "part too easy, to earn marks.",
                    self._diagnosis(key).mistakes,
                )
        return self._diagnosis(key)

    def _before(self, key: str) -> list[str]:
        keys = list(self.parts)
        return [k for k in keys[: keys.index(key)] if k in self.values]

    def _followed(self, key: str) -> Iterator[tuple[tuple[str, ...], Part]]:
        """This part as it comes out of the student's own wrong or rounded earlier answers."""
        carried = [k for k in self._before(key) if k in self.variant.carried]
        groups = [c for n in range(1, len(carried) + 1) for c in combinations(carried, n)]
        for earlier in sorted(groups, key=lambda group: len({*group} - {*self.wrong})):
            with suppress(ArithmeticError, ValueError):
                theirs = {k: self.parts[k]._as_carried(self.values[k]) for k in earlier}
                found = self.variant.replay(frozenset(), theirs)
                if found and not self.parts[key]._equals(found[key]._own(), 1e-6):
                    yield earlier, found[key]

    def _is_plausible(self, key: str) -> bool:
        known = any(key in keys for keys in self._singles.values())
        return known or self.parts[key]._is_plausible(self.values[key])

    def _explained(self, mistakes: Mistakes) -> set[str]:
        """The parts in which these mistakes give the student's answer."""
        with suppress(ArithmeticError, ValueError):  # a function may have no result for an input
            if parts := self.variant.replay(mistakes):
                return {k for k, x in self.values.items() if parts[k]._on(self.seed)._explains(x)}
        return set()

    def _each(self, mistakes: Iterable[Mistake]) -> dict[Mistakes, set[str]]:
        alone = (frozenset([mistake]) for mistake in mistakes)
        return {one: self._explained(one) for one in alone}

    @property
    def _has_function(self) -> bool:
        return any(isinstance(part, Function) for part in self.parts.values())

    @cached_property
    def _singles(self) -> dict[Mistakes, set[str]]:
        return self._each(self.variant.mistakes)

    @cached_property
    def _misreadings(self) -> dict[Mistakes, set[str]]:
        return {} if self._has_function else self._each(self.variant.misreadings)

    @cached_property
    def _pairs(self) -> dict[Mistakes, set[str]]:
        """Those pairs are tried first in which one mistake already explains something."""
        if self._has_function:
            return {}
        first, promise = self.wrong[0], {}
        for (mistake,), keys in self._singles.items():
            parts = self.variant.replay(frozenset([mistake]))
            if parts and any(not self.parts[k]._equals(parts[k]._own(), 1e-6) for k in self.wrong):
                partly = any(parts[k]._partly(self.values[k]) for k in self.wrong)
                promise[mistake] = (
                    2 * len(keys & {*self.wrong}) + partly + ({*self._before(first)} <= keys)
                )
        pairs = sorted(
            combinations(promise, 2), key=lambda pair: -sum(map(promise.__getitem__, pair))
        )
        return {frozenset(pair): self._explained(frozenset(pair)) for pair in pairs[:MAX_PAIRS]}

    def _likeliest(self, key: str, fits: Mapping[Mistakes, set[str]]) -> list[Mistakes]:
        """Of the mistakes that give this answer, those that best explain the other parts.

        A problem's own come first, and then those of the later steps.
        One number is weak evidence. It names no mistake that would have spoilt an earlier, right
        part.
        """
        right = {
            k
            for k in self._before(key)
            if k not in self.wrong and not isinstance(self.parts[k], Choice)
        }
        needed = {key} | (right if isinstance(self.parts[key], Number) else set())
        explained = {mistakes: len(keys) for mistakes, keys in fits.items() if needed <= keys}
        best = [mistakes for mistakes, n in explained.items() if n == max(explained.values())]
        return sorted(best, key=lambda group: group <= self.variant.slips.keys())[::-1]

    def _diagnosis(self, key: str) -> Mark:
        part, value, typed = self.parts[key], self.values[key], self.typed[key]
        named = self._likeliest(key, self._singles)
        alone = max((len(self._singles[group] & {*self.wrong}) for group in named), default=0) < 2
        if alone and (rounded := part._rounded(value, typed)):
            if not (named and isinstance(part, Number)):
                return Mark("wrong", rounded)
            named = [*named[:2], frozenset([ROUNDED_EARLY])]
        ticked = any("pole" in k for k in self.values if k not in self.wrong)
        remark = part._remark(value)
        if ticked:
            remark = remark.replace(
                "poles are wrong", "denominator does not have the poles that you found"
            )
        named = named or [
            frozenset([m]) for m, other in part._misreadings().items() if other._equals(value)
        ]
        if not named:
            for target in [part, *(theirs for _, theirs in self._followed(key))]:
                if place := target._located(value, typed):
                    return Mark("wrong", place)
            if not isinstance(part, Whole | Design):
                named = self._likeliest(key, self._misreadings)[:2]
        if not named and (self.wrong[1:] or not isinstance(part, Whole)):
            named = self._likeliest(key, self._pairs)[:2]
        if not named:
            place = part._differing(value) or self._whereabouts(key)
            return Mark("wrong", f"{remark * (not place.startswith('The poles'))} {place}".strip())
        lone, order = isinstance(part, Number), self.variant.mistakes
        listed = [
            sorted(group, key=lambda m: order.index(m) if m in order else 0) for group in named[:3]
        ]
        lessons = sorted(
            {f"{m.lesson:02}" for group in listed for m in group if m.lesson is not None}
        )
        reread = f" See lesson {' and '.join(lessons)}." * bool(lessons)
        verb = "may be" if isinstance(part, Whole) and alone else "matches" if lone else "is"
        verdict = ". It could also be ".join(
            ", together with ".join(m.text for m in group) for group in listed
        )
        message = f"{'' if lone else remark} That {verb} {verdict}.{reread}".strip()
        made = (MISREAD if m in self.variant.misreadings else m for group in listed for m in group)
        return Mark("wrong", message, tuple(dict.fromkeys(made)))

    def _whereabouts(self, key: str) -> str:
        """For a number that no known mistake gives: what the other parts say about the slip."""
        if not isinstance(self.parts[key], Number) or self.parts[key]._accepts(-self.values[key]):
            return ""
        if earlier := [
            k for k in self._before(key) if k in self.wrong and k in self.variant.carried
        ]:
            return (
                f"It does not follow from your `{earlier[0]}` either, so it has a slip of its own."
            )
        right = [f"`{k}`" for k in self._before(key) if k not in self.wrong]
        start = (
            f"Your {' and '.join(right)} {'are' if right[1:] else 'is'} right, and no"
            if right
            else "No"
        )
        return (
            f"{start} known mistake of method gives this value. Redo this part's arithmetic, "
            "one line at a time."
        )
