"""A method by hand is a list of steps, each giving one quantity from earlier ones.

Run forward, they give the result. Run from a learner's own values, with a mistake, or with another
convention, they give what that learner or that book would get.
"""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from dspkit.tutor.mistakes import Mistake, Slip
from dspkit.tutor.question import Question
from dspkit.worked.notation import rounded


@dataclass(frozen=True, eq=False)
class Convention:
    """A choice on which books differ. Each option completes "This takes …", the default first.

    One that is `for_answers` explains a book's final answer, but is a mistake in a page of working.
    """

    name: str
    options: Mapping[Any, str]
    for_answers: bool = False


@dataclass(eq=False)
class Step:
    """One quantity: a list of numbers, or a function of `variable`, or None where there is none.

    `names` is a pattern for the spellings that surely mean it, and `maybe` for those that books
    also use for other things. A learner's own function takes the place of the lists in `replaces`.
    """

    rule: Callable[[Any], Any]
    symbol: str
    names: str
    maybe: str
    variable: str
    replaces: tuple[str, ...]
    key: str = field(init=False)

    def __set_name__(self, _: type, name: str) -> None:
        self.key = name

    def __get__(self, route: "Route | None", _: type | None = None) -> Any:
        if route is None:
            return self
        return route.mine(self.key) if self.key in route.own else route.worked(self)

    @property
    def is_listed(self) -> bool:
        """Whether it has several values, such as "a pole", for which books have no fixed letter."""
        return self.symbol.startswith("a ")

    @property
    def is_coefficients(self) -> bool:
        """Whether it lists a whole filter's, among which a number may fit by chance."""
        return self.key.endswith("coefficients")

    def is_surely(self, name: str) -> bool:
        return bool(self.names and re.fullmatch(self.names, name))

    def may_be(self, name: str) -> bool:
        return self.is_surely(name) or bool(self.maybe and re.fullmatch(self.maybe, name))


def step(
    symbol: str,
    names: str = "",
    maybe: str = "",
    variable: str = "",
    replaces: tuple[str, ...] = (),
) -> Callable[[Callable[[Any], Any]], Any]:
    """Make a method of a `Route` into one of its steps."""
    return lambda rule: Step(rule, symbol, names, maybe, variable, replaces)


class Route:
    """One run of the steps. With `digits`, every number on the way is rounded to that many."""

    def __init__(
        self,
        question: Question,
        choices: Mapping[Convention, Any] = {},
        mistakes: frozenset[Mistake] = frozenset(),
        own: Mapping[str, Any] = {},
        digits: int = 0,
    ) -> None:
        self.q, self.choices, self.own, self.digits = question, choices, own, digits
        self.slip, self._mistakes = Slip(mistakes), mistakes
        self.open: dict[Convention, None] = {}
        self.asked: dict[str, list[Mistake]] = {}
        """The mistakes that each step itself knows."""
        self._values: dict[str, Any] = {}

    @classmethod
    @cache
    def steps(cls) -> list[Step]:
        """The last step of the method comes first."""
        found = {k: v for base in cls.__mro__[::-1] for k, v in vars(base).items()}
        return [value for value in found.values() if isinstance(value, Step)][::-1]

    def worked(self, which: Step) -> Any:
        """The step's value from the earlier ones, whatever the learner wrote for it."""
        if which.key not in self._values:
            outer, self.slip = self.slip, Slip(self._mistakes)
            try:
                value = which.rule(self)
                self.asked[which.key] = list(self.slip._asked)
            finally:
                self.slip = outer
            if self.digits and isinstance(value, list):
                value = [x if isinstance(x, int) else rounded(x, self.digits) for x in value]
                value = [x if x.imag else x.real for x in value]
            self._values[which.key] = value
        return self._values[which.key]

    def mine(self, key: str) -> Any:
        """The learner's own value of a step, or None. A function is factored only now."""
        value: Any = self.own.get(key)
        return value.value() if hasattr(value, "value") else value

    def choose(self, convention: Convention, matters: bool = True) -> Any:
        """What the question says, or else this run's choice, or else the default."""
        default = next(iter(convention.options))
        if convention.name in self.q.options or not matters:
            return self.q.options.get(convention.name, default)
        self.open[convention] = None
        return self.choices.get(convention, default)

    def unmapped(self) -> Any:
        """The H(s) that gives this run's H(z), where a method leads from one to the other."""
        return None

    @property
    def result(self) -> Any:
        return None
