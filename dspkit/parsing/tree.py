"""A formula as it was typed, before it is given any value."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass

from dspkit.parsing.tokens import FREE_FUNCTIONS, FUNCTIONS


@dataclass(frozen=True, eq=False)
class Node:
    """`kind` is "number", "name", "letter", "signal", "call", "+", "*", "neg" or "^".

    A name is s, z, e, j or pi. A signal is a letter with an argument, such as x[n - 1] or H(s).
    `position` is the place in the text, or -1 for a node that nobody typed.
    """

    kind: str
    text: str = ""
    parts: tuple["Node", ...] = ()
    position: int = -1

    def __add__(self, other: "Node") -> "Node":
        return Node("+", parts=(self, other))

    def __neg__(self) -> "Node":
        return Node("neg", parts=(self,))

    def __sub__(self, other: "Node") -> "Node":
        return self + -other

    def __mul__(self, other: "Node") -> "Node":
        return Node("*", parts=(self, other))

    def __pow__(self, other: "Node | int") -> "Node":
        return Node("^", parts=(self, number(other) if isinstance(other, int) else other))

    def __truediv__(self, other: "Node") -> "Node":
        return self * other**-1

    @property
    def is_typed(self) -> bool:
        """Whether it is a number that someone typed, and so may be rounded or wrong."""
        return self.kind == "number" and self.position >= 0

    def walk(self) -> Iterator["Node"]:
        """This node and all below it, in the order of the text."""
        pending = [self]
        while pending:
            yield (node := pending.pop())
            pending += reversed(node.parts)

    def texts(self, *kinds: str) -> list[str]:
        """The text of each node of these kinds, once."""
        return list(dict.fromkeys(node.text for node in self.walk() if node.kind in kinds))

    def has(self, symbol: str) -> bool:
        """Whether a name or a letter occurs in it."""
        return symbol in self.texts("name", "letter")

    def replaced(self, new: Callable[["Node"], "Node | None"]) -> "Node":
        """With `new(node)` in place of each node for which that is not None."""
        if (found := new(self)) is not None:
            return found
        if not self.parts:
            return self
        return Node(self.kind, self.text, tuple(p.replaced(new) for p in self.parts), self.position)

    def at(self, values: "Mapping[str, Node]") -> "Node":
        """With these in place of names and letters."""
        return self.replaced(lambda n: values.get(n.text) if n.kind in ("name", "letter") else None)


def number(value: complex) -> Node:
    """A number that nobody typed, and so counts as exact."""
    if value.imag:
        return number(value.real) + number(value.imag) * J
    text = str(abs(value)) if isinstance(value, int) else repr(abs(float(value.real)))
    return -Node("number", text) if value.real < 0 else Node("number", text)


def call(function: str, argument: Node) -> Node:
    assert function in (*FUNCTIONS, *FREE_FUNCTIONS)
    return Node("call", function, (argument,))


def total(terms: list[Node]) -> Node:
    return Node("+", parts=tuple(terms)) if terms else ZERO


ZERO, ONE = Node("number", "0"), Node("number", "1")
S, Z, J, PI = (Node("name", name) for name in ("s", "z", "j", "pi"))
