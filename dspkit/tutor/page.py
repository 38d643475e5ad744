"""A page of working, as statements: each a name and a chain of equal things."""

import math
import re
from collections.abc import Callable, Container, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from dspkit.errors import InputError
from dspkit.parsing import equations, letters, tree, units
from dspkit.parsing.numeric import evaluate
from dspkit.parsing.tree import Node
from dspkit.tutor import prose
from dspkit.tutor.prose import MAX_LINE, Chain

MAX_LINES = 200
MAX_CHARACTERS = 20_000
_TERM = r"((?:[^(){},]|\([^()]*\))+)"
_EXTREME = re.compile(rf"\\?(max|min)\s*\\?[({{]{_TERM},{_TERM}[)}}]")


@dataclass(frozen=True)
class Side:
    """One side of an equality. It may list several values, and each may be read in several ways."""

    values: tuple[tuple[Node, ...], ...]
    unit: str
    text: str
    size: float = 1.0
    """That of the typed unit, by which the values have been multiplied."""


@dataclass(frozen=True)
class Statement:
    """`name` is the left side's spelling, if that is a name. `sides` has None for what is
    unreadable.

    A `tentative` one may be a stage on the way. With `arrow`, the sides need not be equal.
    A `worded` one stands in a sentence.
    """

    line: int
    name: str
    sides: tuple[Side | None, ...]
    tentative: bool = False
    arrow: bool = False
    worded: bool = False


def lines_of(text: Any) -> list[str]:
    """Raises InputError for what is no text, or too much of it."""
    if isinstance(text, list | tuple) and all(isinstance(line, str) for line in text):
        text = "\n".join(text)
    elif hasattr(text, "_repr_latex_"):  # a filter, or a SymPy expression
        text = re.sub(r"\s+", " ", re.sub(r"\bI\b", "j", str(text)))
    if not isinstance(text, str):
        raise InputError(f"The working must be text, not {type(text).__name__}; put it in quotes.")
    lines = text[: MAX_CHARACTERS + 1].splitlines()
    if (
        len(text) > MAX_CHARACTERS
        or len(lines) > MAX_LINES
        or any(len(x) > MAX_LINE for x in lines)
    ):
        raise InputError(
            f"The working may have {MAX_LINES} lines of {MAX_LINE} characters, and "
            f"{MAX_CHARACTERS} in all; check it in parts."
        )
    return lines


def statements(texts: Mapping[int, str], is_name: Callable[[str], bool]) -> list[Statement]:
    """`is_name` tells the spellings that the method knows, so that Ωc or Ts is one letter."""
    found: list[Statement] = []
    known = _Known(is_name)
    for number, line in texts.items():
        known.own |= {*re.findall(r"\b([a-z]{2,7}[^\Wxyuh])[\[(][nk][\])]\s*=", line)}  # buf[n]
        known.own |= {*re.findall(r"\b([A-Z][a-z]{2,7})\([sz]\)\s*=", line)}
        worded = prose.is_sentence(line, known)
        for chain in prose.chains(line, known):
            before = found[-1] if found and found[-1].line < number else None
            if statement := _statement(number, chain, known, before):
                found.append(replace(statement, worded=worded))
                known.own.add(statement.name)
        if len(found) > MAX_LINES:
            raise InputError(f"The working may have {MAX_LINES} statements; check it in parts.")
    # A bare formula is the answer only where it ends the page, on a line of its own.
    alone = len(found) == 1 or (found and found[-1].line > found[-2].line)
    bare = [not x.name and len(x.sides) == 1 and not (alone and x is found[-1]) for x in found]
    return [
        replace(x, tentative=True) if is_bare else x for x, is_bare in zip(found, bare, strict=True)
    ]


class _Known(Container[str]):
    def __init__(self, is_name: Callable[[str], bool]) -> None:
        self.own: set[str] = set()
        self._is_name = is_name

    def __contains__(self, name: object) -> bool:
        return name in self.own or (isinstance(name, str) and self._is_name(name))


def _statement(
    number: int, chain: Chain, known: _Known, before: Statement | None
) -> Statement | None:
    (first, *rest), relations, tentative = chain
    name = ""
    if rest and (label := letters.WHOLE.fullmatch(re.sub(r"(?<=\d),\s*[a-z]?_?(?=\d)", "", first))):
        name = "" if re.search("[²³⁴⁻]", first) else letters.spelling(label[0].rstrip("*"))
    if name in ("s", "z") and re.fullmatch(r"\s*[-−+]?[01]\s*", rest[0]):
        tentative = True  # a place at which to try the result
    if name.lower() not in ("n", "order", "nmin"):
        stop = next((k for k, sign in enumerate(relations) if sign in "<>"), len(rest))
        if relations and not stop:
            return None
        rest, relations = rest[:stop], relations[:stop]
    sides = [
        _side(x, known, name[:1] in ("T", "τ"))
        for x in ([] if name or not first else [first]) + rest
    ]
    if not first and before and rest:  # the line starts with an equals sign
        name, sides = before.name, [*before.sides[: not before.name], *sides]
    if not any(sides):
        return None
    return Statement(number, name, tuple(sides), tentative, "→" in relations)


def _side(text: str, known: _Known, is_time: bool) -> Side | None:
    if re.search(r"[ΣΠ∑∏]|\\(sum|prod)", text):
        return None
    text = text.strip().rstrip(",.!").strip()
    is_time = is_time or bool(re.fullmatch(r"[\d.e-]+ s", text))
    rest, unit, size = units.typed(text.strip().rstrip(","))
    if unit == "1/s" or (
        unit == "s" and not is_time and not re.search(r"([mµμun]s|sec\w*)\s*$", text)
    ):
        rest, unit, size = text, "", 1.0  # the variable, not the second
    elif unit == "degrees" and re.search("sin|cos|tan|∠", rest):
        rest, unit, size = text, "", 1.0
    elif unit == "degrees":
        size = math.pi / 180
    rest = re.sub(r"\[[-−+\d.e\s]+\]", _with_commas, rest)
    if scaled := re.fullmatch(r"([^][,]*?)\*?\s*\[([^][]*,[^][]*)\]([*/][^][,+-]+)?", rest):
        before, after = (x.strip() if x else "" for x in scaled.group(1, 3))
        items = [f"{before}({x}){after}" if before or after else x for x in scaled[2].split(",")]
        rest, text = f"[{','.join(items)}]", f"[{text}]" if before else text
    for candidate in dict.fromkeys(
        [re.sub(r"(?<![\d.,])(\d+),(\d+)(?![\d.,]\d)", r"\1.\2", rest), rest]
    ):
        inner = re.fullmatch(r"\s*[\[{(](.*,.*)[\]})]\s*", candidate)
        items = prose.split(inner[1] if inner else candidate, ",")[::2]
        signed = [x.replace("±", sign) for x in items for sign in "+-"[: 1 + ("±" in x)]]
        values = tuple(_readings(item, known, size) for item in signed[:64])
        if all(values):
            return Side(values, unit, text.strip(), size)
    return None


def _with_commas(row: re.Match[str]) -> str:
    """A row as MATLAB has it, where [1 -2] is two numbers and [1 - 2] is one."""
    return re.sub(r"(?<=[\d.])\s+(?=[-−+]?[\d.])", ", ", row[0])


def _readings(text: str, known: _Known, size: float) -> tuple[Node, ...]:
    """Each way to read a fraction bar, a log, and an angle."""
    found: list[Node] = []
    text = _EXTREME.sub(
        lambda x: f"(({x[2]}) + ({x[3]}) {'+-'[x[1] == 'min']} abs(({x[2]}) - ({x[3]})))/2", text
    )
    for bars in (("",), ("close", "first", "all")):
        for bar in bars if not found else ():
            with suppress(InputError):
                found.append(equations.formula(text.replace("=", ""), known, bar))
    for node in list(found):
        calls = node.texts("call")
        if "log" in calls:
            found.append(_natural(node))
        if {"sin", "cos", "tan"} & {*calls} and not node.has("pi"):
            found.append(_in_degrees(node))
    return tuple(node if size == 1 else node * tree.number(size) for node in found)


def _natural(node: Node) -> Node:
    return node.replaced(
        lambda n: tree.call("ln", _natural(n.parts[0])) if n.text == "log" else None
    )


def _in_degrees(node: Node) -> Node:
    """An angle of less than a turn in radians is taken to be in radians."""

    def turned(n: Node) -> Node | None:
        if n.text not in ("sin", "cos", "tan") or n.kind != "call":
            return None
        (angle,) = n.parts
        with suppress(ArithmeticError, LookupError, ValueError):
            if abs(evaluate(angle, {})) < math.tau:
                return None
        return tree.call(n.text, angle * tree.PI / tree.number(180))

    return node.replaced(turned)
