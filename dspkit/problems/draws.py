"""A student's numbers, drawn from a hash so that they are the same everywhere and always.

Changing anything here changes every stored variant. tests/problems/variants.json pins them.
"""

import hashlib
import json
import unicodedata
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any, TypeVar

Item = TypeVar("Item")


class Redraw(Exception):
    """These numbers do not make a fair problem."""


def normal_id(student: Any) -> str:
    """An id without regard to letter case or the spaces around it."""
    text = unicodedata.normalize("NFKC", "" if student is None else str(student))
    return "".join(c for c in text if unicodedata.category(c) != "Cf").strip().casefold()


class Draw:
    """The source of one variant's numbers. Make all draws before the first call of `slip`."""

    def __init__(self, *seed: str | int, practice: bool = False, strict: bool = True) -> None:
        self._seed, self._practice, self._strict = list(seed), practice, strict
        self._drawn: list[int] = []
        self._numbers: dict[int, float] = {}
        self._misread: Mapping[int, float] = {}
        """Other values for some of the `_numbers`, to replay a problem with."""

    def _given(self, value: Any) -> Any:
        if type(value) in (int, float):
            self._numbers[len(self._drawn)] = value
        return self._misread.get(len(self._drawn), value)

    def _index(self, count: int, standard: int | None = None) -> int:
        digest = hashlib.sha256(json.dumps([*self._seed, len(self._drawn)]).encode()).digest()
        index = (
            standard if self._practice and standard is not None else int.from_bytes(digest) % count
        )
        self._drawn.append(index)
        return index

    def pick(self, *options: Item) -> Item:
        """One of the options. The practice set gets the first."""
        return self._given(options[self._index(len(options), 0)])  # type: ignore[no-any-return]

    def number(
        self, low: float, high: float, step: float = 1, practice: float | None = None
    ) -> Any:
        """One of low, low + step, …, high, as a short decimal. It is an int if low and step are."""
        first, size = Decimal(str(low)), Decimal(str(step))
        standard = None if practice is None else round((Decimal(str(practice)) - first) / size)
        value = first + size * self._index(int((Decimal(str(high)) - first) / size) + 1, standard)
        return self._given(int(value) if isinstance(low + step, int) else float(value))

    def shuffled(self, items: Iterable[Item]) -> list[Item]:
        """The items in another order."""
        left = list(items)
        return [left.pop(self._index(count)) for count in range(len(left), 0, -1)]

    def require(self, condition: Any) -> None:
        """Draw again unless the condition holds."""
        if self._strict and not condition:
            raise Redraw

    def clear_of_rounding(self, order: float) -> float:
        """Draw again if a real order is within 0.1 of a whole number, and could tip over."""
        self.require(abs(order - round(order)) >= 0.1)
        return order
