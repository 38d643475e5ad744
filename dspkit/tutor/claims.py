"""What a statement claims: which quantity it gives, and as what formula."""

import itertools
import math
import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

import dspkit as dk
from dspkit import parsing
from dspkit.errors import InputError
from dspkit.parsing import equations, tree
from dspkit.parsing.letters import spelling
from dspkit.parsing.numeric import evaluate
from dspkit.parsing.tree import ONE, Node, S
from dspkit.tutor.page import Side, Statement

MAX_NODES = 1500
Known = Mapping[str, Node]
"""The learner's own names. A function's key is its name and its variable, as in "H1(z)"."""


@dataclass(frozen=True)
class Claim:
    """`name` is a function of `variable`, or a number. `chain` has what it is said to equal.

    Each link is a side and the readings of each of its values. `key` is what later lines call it.
    """

    name: str
    variable: str
    chain: list[tuple[Side, list[list[Node]]]]
    key: str = ""

    @property
    def formula(self) -> Node:
        """The likeliest reading of the last side's first value."""
        return self.chain[-1][1][0][0]

    @property
    def start(self) -> "Claim":
        """The claim as far as its first side."""
        return replace(self, chain=self.chain[:1])

    @property
    def closed(self) -> list[Node]:
        """The same for each side that has no unknown letter."""
        return [values[0][0] for _, values in self.chain if not unknowns(values[0][0])]

    @property
    def is_row(self) -> bool:
        return self.chain[-1][0].text.startswith("[")


@dataclass(eq=False)
class Typed:
    """A learner's function, as a step's own value."""

    formula: Node
    variable: str
    causal: bool
    _filter: list[Any] = field(default_factory=list)

    def value(self) -> Any:
        if not self._filter:
            roots = parsing.factors(self.formula, self.variable)
            self._filter.append((dk.DigitalFilter if self.causal else dk.AnalogFilter)(*roots))
        return self._filter[0]


def claim(statement: Statement, known: Known) -> Claim | None:
    """None where the statement says nothing that could be checked."""
    sides, name, key = list(statement.sides), statement.name, statement.name
    convert: Callable[[Node], Node] = lambda node: node  # noqa: E731
    variable = ""
    if not name and sides[0] and len(sides) > 1:
        with suppress(InputError, KeyError):
            if found := _equation(sides, known):
                return found
        left = sides[0].values[0][0]
        defined = left.kind == "^" and left.has("z") < (spelling(left.parts[0].text) in known)
        if not defined and (subject := _subject(left)):
            name, variable, key, convert = subject
            sides = sides[1:]
    left_side = statement.sides[0] if variable and not statement.name else None
    times = {"n", "t", "k"} & {*left_side.values[0][0].texts("letter")} if left_side else set()
    bound = {k: v for k, v in known.items() if k not in times and (k != key or "(" not in k)}
    chain = []
    for side in filter(None, sides):
        with suppress(InputError, KeyError):
            values = [[convert(_bind(x, bound)) for x in value] for value in side.values]
            if not any(node.texts("signal") for value in values for node in value):
                chain.append((side, values))
    if not chain:
        return None
    last = chain[-1][1][0][0]
    variables = [x for x in "sz" if last.has(x)]
    if len(variables) > 1 or (variable and variables not in ([], [variable])):
        return None
    if name == "z" and not variables and not statement.name:
        return None
    if variable and statement.arrow and not chain[-1][0].values[0][0].texts("name", "letter"):
        return None  # a limit
    if re.fullmatch(rf"[HGh]\w?{''.join(variables) or '-'}", name):  # Hs and Hz, in code
        name = name[:-1]
    return Claim(name, variable or "".join(variables), chain, key)


def _bind(node: Node, known: Known) -> Node:
    """With the learner's own values for their names, and other letters in their plain spelling."""

    def own(part: Node) -> Node | None:
        if part.kind == "letter":
            name = spelling(part.text)
            name = "T" if name == "t" and node.has("z") and "t" not in known else name
            time = (
                name in ("n", "t", "k")
                and name not in known
                or name in ("n", "t")
                and node.has("z")
            )
            return (
                Node("letter", name, (), part.position)
                if time or name not in known
                else known[name]
            )
        if part.kind != "signal":
            return None
        name, (argument,) = spelling(part.text), part.parts
        if argument.kind == "name" and f"{name}({argument.text})" in known:
            return known[f"{name}({argument.text})"]
        if name in known and name not in "uδxy":  # K(z) was a product after all
            return known[name] * _bind(argument, known)
        return part

    return _short(node.replaced(own))


def _short(formula: Node) -> Node:
    if next(itertools.islice(formula.walk(), MAX_NODES, None), None):
        raise InputError("Names that are defined by names have made this formula too long.")
    return formula


def _equation(sides: list[Side | None], known: Known) -> Claim | None:
    """A difference equation, or one in X(z) and Y(z), as the transfer function that it gives."""
    left, right = sides[0], sides[-1]
    if not (left and right):
        return None
    a, b = left.values[0][0], right.values[0][0]
    first, second = (
        {spelling(x).lower() for x in side.texts("signal")} - {"u", "δ"} for side in (a, b)
    )
    if not first or not second or first & {"h", "g"} or second & {"h", "g"} or len(sides) > 2:
        return None
    output = "y" if "y" in first else min(first)
    inner = {
        k[:-3]: v for k, v in known.items() if k.endswith("[n]") and k[:-3] not in (output, "y")
    }
    plain = {k: v for k, v in known.items() if k not in ("n", "k") and k[-1] not in ")]"}
    readings = [
        _short(equations.difference_equation(_bind(a - node, plain), output, inner))
        for node in right.values[0]
    ]
    return Claim(output, "z", [(right, [readings])], f"{output}[n]")


def _definition(statement: Statement) -> tuple[str, Node] | None:
    """The name and the right side of v[n] = …"""
    left, right = statement.sides[0], statement.sides[-1]
    if statement.name or not (left and right) or left is right:
        return None
    signal = left.values[0][0]
    if signal.kind != "signal" or not signal.has("n") or (ahead := equations.shift(signal)) is None:
        return None
    earlier = {"n": Node("letter", "n") - tree.number(ahead)}
    return spelling(signal.text), right.values[0][0].at(earlier)


def looks_ahead(statement: Statement, known: Known, waiting: bool) -> bool:
    """Whether it is an equation with a signal that has not been given yet, or joins such ones."""
    if not (found := _definition(statement)):
        return False
    used = {spelling(name) for name in found[1].texts("signal")} - {"x", "u", "δ", found[0]}
    return (waiting and found[0] not in "yh") or any(f"{name}[n]" not in known for name in used)


def network(statements: tuple[Statement, ...], known: Known) -> Node | None:
    """H(z) from equations for y[n] and for inner signals, once every signal has one."""
    rules = dict(filter(None, map(_definition, statements)))

    def inlined(node: Node) -> Node | None:
        name = spelling(node.text) if node.kind == "signal" else ""
        return rules[name].at({"n": node.parts[0]}) if name in rules and name != "y" else None

    if (right := rules.get("y")) is None:
        return None
    for _ in range(min(len(rules), 8)):
        right = right.replaced(inlined) if sum(1 for _ in right.walk()) < 2000 else right
    if {spelling(name) for name in right.texts("signal")} - {"x", "y"}:
        return None
    plain = {k: v for k, v in known.items() if k != "n" and k[-1] not in ")]"}
    return equations.difference_equation(
        Node("signal", "y", (Node("letter", "n"),)) - _bind(right, plain)
    )


def _subject(left: Node) -> tuple[str, str, str, Callable[[Node], Node]] | None:
    """The name, variable and key on the left, and what turns a right side into their value."""
    signals = [node for node in left.walk() if node.kind == "signal"]
    names = sorted(spelling(node.text) for node in signals)
    if names == ["X", "Y"] and left.kind == "*":
        x = signals[0].parts[0].text
        return "H", x, f"H({x})", lambda node: node
    if len(signals) == 1:
        (signal,), (name,) = signals, names
        argument = signal.parts[0]
        if argument.text in ("s", "z", "p") and not any(
            n.kind in ("+", "call") for n in left.walk()
        ):
            x = argument.text.replace("p", "s")
            beside = left.replaced(lambda node: ONE if node is signal else None)
            if left is signal or not beside.texts("letter"):
                rename = {"p": S} if argument.text == "p" else {}
                return (
                    name,
                    x,
                    f"{name}({x})",
                    lambda n: n.at(rename) if left is signal else n / beside,
                )
        if left is signal and argument.text == "0" and name[0].isupper():
            return f"{name}(0)", "", "", lambda node: node
        if left is signal and argument.text == "t":
            return name, "s", "", lambda node: equations.transformed(node, "t")
        if left is signal and argument.has("n") and argument.kind != "+":
            sampled = "@" * (argument.kind == "*" or name != "h")
            return name[0] + sampled, "z", "", lambda node: equations.transformed(node, "n")
    if (
        left.kind == "^"
        and left.parts[0].kind in ("letter", "name")
        and not left.parts[1].texts("letter")
    ):
        name, n = spelling(left.parts[0].text), left.parts[1]
        if not (n.has("s") or n.has("z")) and name not in ("e", "pi", "s", "j"):
            power = evaluate(n, {}).real
            if power and (name != "z" or abs(power) == 1):
                return (
                    name,
                    "",
                    name * (name != "z"),
                    lambda node: node ** tree.number(1 / power if abs(power) != 1 else int(power)),
                )
    return None


def polynomial(row: list[Node], variable: str) -> Node:
    """Coefficients ascend in z⁻¹ and descend in s."""
    x, first = Node("name", variable), (len(row) - 1) * (variable == "s")
    return tree.total(
        [c * x ** tree.number(first - k) if k != first else c for k, c in enumerate(row)]
    )


def unknowns(formula: Node) -> list[str]:
    return formula.texts("letter")


def scales(unit: str, T: float) -> list[float]:
    """What may turn a value in this unit into a step's own."""
    return [1, 2 * math.pi, 2 * math.pi * T] if unit == "Hz" else [1]


def plain_name(name: str) -> str:
    """Without its primes, and with its subscript in small letters."""
    name = name.replace("'", "")
    return (
        name.lower()
        if re.fullmatch(r"(?i)poles?|zeros?|order|residues?", name)
        else name[:1] + name[1:].lower()
    )
