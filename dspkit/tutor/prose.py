"""The mathematics in a line of working, without its LaTeX, its code marks and its words."""

import re
from collections.abc import Container, Iterator
from typing import NamedTuple

from dspkit.parsing import letters, units
from dspkit.parsing.tokens import FREE_FUNCTIONS, FUNCTIONS

MAX_LINE = 2000

_NUMBER = r"[-−+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?"
_PLAIN = {
    r"^\s*(>>>?|In ?\[\d+\]:|Out ?\[\d+\]:)": "",
    r"\\(begin|end)\{\w+\*?\}|\\\\(\[\d+pt\])?|[$&`]|\\[,;! ]|\\(left|right)(?![a-z])|\{\}": " ",
    r"\\(?:text|mathrm|operatorname|boxed)\{([^{}]*)\}": r"\1",
    rf";?\s+(?:#|%|//)\s*(?:=|-+>|≈)?\s*({_NUMBER})\s*$": r" = \1",  # a result in a comment
    r"\\q?quad|\\(Rightarrow|implies|therefore)|=>|[⇒∴⟹]": ";",
    r"\\(approx|simeq)|[≈≅≃]|~=|:=|==": "=",
    r"\\geq?(?![a-z])|>=|[≥⩾]": ">",
    r"\\leq?(?![a-z])|<=|[≤⩽]": "<",
    r"\\(to|rightarrow|mapsto)(?![a-z])|-+>|↦|⟶": "→",
    r"\\pm|\+/?-|\\mp|∓": "±",
    r"(?<=\d)(\.\.\.|…)|\s(#|//|<-|←|% +[A-Za-z]).*|[✓✔]": "",
    r"\^\\circ": "°",
    r"⌈(.*?)⌉": r"ceil(\1)",
    r"(\w+), *(\w+) *= *\(?(\[[^][]*\]), *(\[[^][]*\])\)?": r"\1 = \3; \2 = \4",
    r"(?:np\.)?array\((\[[^][]*\])\)": r"\1",
    rf"=\s*({_NUMBER}(?:\s+{_NUMBER})+)\s*$": r"= [\1]",  # as MATLAB prints a row
    r"\b([xyw])_(?:\{([nk] ?[-+−] ?\d|[nk])\}|([nk])\b)": r"\1[\2\3]",
    r"(?i)\b(?:replac|swap)\w* (?:every |each )?([sz](?:\^-1|⁻¹)?) (?:by|with|for) ": r"; \1 → ",
    r"\b(in|input)(?=[\[(][nk])": "x",
    r"\b(out|output)(?=[\[(][nk])": "y",
}
_DECIMAL_COMMA = re.compile(r"(?<![^\Wj])(?<!_\{)(?<![\[,.])(\d+),(\d+)(?![\d.]*,\d|\d*\.\d)")
_LEADING_COMMA = re.compile(r"(?<![\w\[{,.])(0),(\d\d+)(?![\d.]*,\d|\d*\.\d)")
"""On a page that has decimal points too, only such a comma is surely one."""
_MARKER = re.compile(
    r"^\s*(step\s*\d+\s*[:.)]?|\(?(\d{1,2}|[a-h]|[ivx]{1,4})\)(?=\s)|\d{1,2}\.(?=\s)|[•*]\s"
    r"|-\s(?=[^=]{1,12}=))",
    re.I,
)
_LISTED = re.compile(
    r"\b(poles?|zeros?|residues?(?!\s*at)|order)\s*(:|(is|are|lies?)( at)?|at)\s*(?:[szp]\s*=)?"
    r"(?=\s*([-−+±\d.(\[{j]|e\^|exp))",
    re.I,
)
_ASIDE = re.compile(
    r"(?<![-−+*/=×·])\s\((?=[^()=]*[a-z]{2,} [^-−+*/][^()]*\)|[a-z-]{4,}\))"
    r"(?!.{0,9}(?:sin|cos|tan|exp|sqrt|log))[^()]*\)"
)
_JOINS = r"and|so|hence|therefore|thus|then|with|where|gives|giving|since|because|i\.e\.|becomes"
_SUPPOSING = r"at|if|when|for|or|try"
_BREAKS = (
    rf"(?i);|:|\b({_JOINS}|{_SUPPOSING})\b|(?<!^\w\d)(?<!^\w_\d),(?=[^,=]*[=>→])|\.\s+(?=[A-ZΩ])"
    r"|(?<=\d)\s{2,}(?=[^\W\d][^=]*=)"
)
_NEXT = re.compile(
    rf"={_NUMBER} (?=(?!pi|[sT] ?=|Hz|dB|rad|ms)[^\W\d]\w{{0,2}}=)"
    rf"|(sin|cos)h? \w ?= ?{_NUMBER} (?=(sin|cos)h? \w ?=)"
    rf"|(?P<letter>[A-Za-z])_?\d ?= ?{_NUMBER} (?=(?P=letter)_?\d ?=)"
)
"""The end of a statement that only a space parts from the next, as in p1 = -2 p2 = -4."""
_DOUBT = re.compile(
    r"\b(not|would|instead|wrong|unless|whether|wait|oops|sorry|scratch)\b|\?|≠|!=", re.I
)
_ON_THE_WAY = re.compile(r"un[a-z]+ed|without|before|section|stage|check|verif|test", re.I)
_A_PART = re.compile(r"numerator|denominator|term|\bdc\b", re.I)
_OPERATES = re.compile(
    r"of|times|by|over|plus|minus|root|twice|half|double|square\w*|cubed?|per|than|power|log|in",
    re.I,
)
"""Beside such a word, a formula is only a part of its side."""
_KINDS = re.compile(
    r"(?i)((the|a|an|its|both|two|real|complex|conjugate|analog|digital|filter|stable|left|half"
    r"|plane|take|choose|lhp|minimum|required)\b\W*)*"
)
"""What may stand before "poles" or "order" and leave it as the method's own."""
_WORD = re.compile(r"(?<![\w\\{^])(?<!np\.)[A-Za-z][a-z]+(?![\w(\[{])(?!'(?![a-z]))")
_MATHS = {*FUNCTIONS, *FREE_FUNCTIONS, "pi", "np", "max", "min", "arctan", "arccos", "arccosh"}
_MATHS |= {"arcsinh", "arcsin"}
_SHORT_WORDS = {"is", "as", "to", "of", "in", "up", "by", "we", "on", "it", "be", "no", "ok", "my"}
_GREEK = re.compile(rf"(?!must|much)({letters.SPELT})[a-z]{{0,2}}")
_LONE = re.compile(rf"\s*{_NUMBER}\s*(π|pi)?\s*|\s*[-−+*/].\s*")


class Chain(NamedTuple):
    """Texts with a relation between each two. A `tentative` one may be a stage on the way."""

    texts: list[str]
    relations: list[str]
    tentative: bool


def joined(lines: list[str]) -> dict[int, str]:
    """Each line in plain text by its number, together with those that only carry its formula on.

    A line that doubts what it says is left out.
    """
    found: list[tuple[int, str]] = []
    points = any(re.search(r"\d\.\d", line) for line in lines)
    for number, line in enumerate(lines, 1):
        line = (_LEADING_COMMA if points else _DECIMAL_COMMA).sub(
            r"\1.\2", line.replace("{,}", ",")
        )
        last = found[-1][1].rstrip() if found else ""
        plain = _plain(line)
        goes_on = re.match(r"\s*([×+]|\\times)|\s+[-−*]", plain) or last.endswith(tuple("+-×/="))
        if goes_on and "=" in last and "=" not in plain and len(last) < MAX_LINE:
            found[-1] = found[-1][0], _plain(f"{last} {plain.strip()}")
        elif plain.strip():
            found.append((number, _MARKER.sub("", plain)))
    texts = {number: _ASIDE.sub("", text) for number, text in found if not _DOUBT.search(text)}
    for old, new in _other_names("\n".join(texts.values())).items():
        texts = {number: re.sub(old, new, text) for number, text in texts.items()}
    return texts


def _other_names(page: str) -> dict[str, str]:
    """Patterns for what this page calls the input, the output, ε and H, with our own names."""
    u, e, x, y = (rf"(?<![A-Za-z]){name}(?=[\[(][nk])" for name in "uexy")
    found = {}
    if re.search(rf"{u}[^=\n]*=.*{e}", page):
        found = {u: "y", e: "x"}
    elif not re.search(x, page) and re.search(rf"{y}[^=\n]*=(?=.*{u}).*{y}", page):
        found = {u: "x"}
    if re.search(r"(?m)(^|[,;] *| )e(\^2|²)? ?= ?(?!7\.3[89]|2\.71)", page):
        found[r"(?<![\w.\\^])e(?=(\^-?[12](?![\d.(A-Za-z])|[^\w^\[('’]|²|$))"] = "ε"
    functions = re.findall(r"(?<![\w/])([A-Z])(?:_?[acd])?\([sz]\)\s*=[^=\n]*(?:/|frac)", page)
    if functions and functions[-1] in "FKLMPQRW" and not {*functions} & {*"HG"}:
        found[rf"\b{functions[-1]}(?=(_?[acd])?\([sz]\))"] = "H"
    return found


def _plain(line: str) -> str:
    for pattern, plain in _PLAIN.items():
        line = re.sub(pattern, plain, line)
    if slope := re.fullmatch(r"\s*(y'|y''|dy/dt)\s*[=~]((?:[^xy]|y\[n[-+ \d]*\])*y\[.*)", line):
        # A difference in place of a derivative is a substitution for s.
        right = re.sub(r"y\[n([-+ \d]*)\]", r"z^(0\1)", slope[2])
        return ("s^2 =" if slope[1] == "y''" else "s =") + right
    return line


def split(text: str, pattern: str) -> list[str]:
    """The pieces and the separators between them, outside brackets."""
    pieces, start = [], 0
    for found in re.finditer(pattern, text):
        before = text[: found.start()]
        if sum(map(before.count, "([{")) <= sum(map(before.count, ")]}")):
            pieces += [text[start : found.start()], found[0]]
            start = found.end()
    return [*pieces, text[start:]]


def chains(line: str, known: Container[str]) -> Iterator[Chain]:
    """`known` are the names that look like words, and may grow between two chains."""
    line = _NEXT.sub(r"\g<0>; ", line)
    line = _LISTED.sub(r"\1 =", line)
    line = re.sub(r"(?<=\d)\s+and\s+(?=[-−]?\d[^=]*$)", ", ", line)
    line = re.sub(r"=[^=]*\bat\s+\w+\s*=[^=,;a-rt-y]*=", "=", line)  # A = … at s = -1 = 2
    on_the_way = bool(
        _ON_THE_WAY.search(line.partition("=")[0])
        or re.search(r"\bn *> *[1-9]\b", line)
        and "[n]" in line.replace("(n)", "[n]")
    )
    parts = split(line.strip(), _BREAKS)
    for separator, piece in zip(["", *parts[1::2]], parts[::2], strict=True):
        supposed = bool(re.fullmatch(_SUPPOSING, separator, re.I))
        if separator.lower() == "at" and re.match(r"\s*([-\d]|\w+\s*=[^=a-rt-y]*=)", piece):
            continue  # in "|H| at 0.6π = 0.2", the place is not what equals 0.2
        part = bool(_A_PART.search(piece.partition("=")[0]))
        halves = split(piece, "→")[::2]
        for half in halves if all("=" in x or ">" in x for x in halves) else [piece]:
            yield from _linked(split(half, "[=><→]"), known, supposed or on_the_way or part)


def _linked(parts: list[str], known: Container[str], tentative: bool) -> Iterator[Chain]:
    """A relation links only the formulas that touch it, so words end one chain and start another.

    A formula among words makes a chain of its own. A side that words have spoilt is "?".
    """
    first, rest = parts[0], parts[1:]
    words = _words(first, known, leading=True)
    runs = [first[a:b] for a, b in _between(words, len(first))]
    for run in runs[:-1] if rest else runs:
        if re.search(r"[\d/]", run) and (re.search("[sz]", run) or not words):
            yield Chain([run.strip(" ,")], [], tentative or bool(words))
    if not rest:
        return
    left = runs[-1].strip(" ,")
    if words and re.fullmatch(r"(\^\d|²)?", left):  # the last word is the name
        before, left = first[: words[-1].start()].strip(), words[-1][0] + left
        tentative = tentative or not _KINDS.fullmatch(before)
    elif words and not letters.WHOLE.fullmatch(left):
        part = _OPERATES.fullmatch(words[-1][0]) and not re.match(r"\w+[(\[]", left)
        left = "?" if part or _LONE.fullmatch(left) or re.match(r"[-−+*/] ", left) else left
    texts = [left]
    for k, side in enumerate(rest[1::2]):
        words = [w for w in _words(side, known) if not _is_unit(side, w)]
        if not words:
            texts.append(side)
            continue
        cut = words[0].start()
        head, after = side[:cut], side[cut:]
        spoilt = re.match(
            rf"({_OPERATES.pattern})\s+(the\s+)?[\d(]|squared|cubed|octave|decade", after
        )
        yield Chain([*texts, "?" if spoilt else head], rest[: 2 * k + 1 : 2], tentative)
        yield from _linked([after, *rest[2 * k + 2 :]], known, tentative)
        return
    yield Chain(texts, rest[::2], tentative)


def is_sentence(line: str, known: Container[str]) -> bool:
    return len(_words(line, known)) > 2


def _is_unit(side: str, word: re.Match[str]) -> bool:
    whole = re.compile(r"[\w/]*").match(side, word.end())
    return any(units.typed(side[: found.end()])[1] for found in (word, whole) if found)


def _between(words: list[re.Match[str]], length: int) -> Iterator[tuple[int, int]]:
    yield from zip(
        [0, *(w.end() for w in words)], [*(w.start() for w in words), length], strict=True
    )


def _words(text: str, known: Container[str], leading: bool = False) -> list[re.Match[str]]:
    """The prose. Where a side starts, a learner's own name may be a word too, as in "top 2 + z"."""
    found: list[re.Match[str]] = []
    article = r"(?<![^\s,])[AaI](?=\s+(?!sin|cos|tan|sqrt|exp|log)[a-z]{3,}\b(?!\())"
    for word in re.finditer(rf"{_WORD.pattern}|{article}", text):
        name, starts = word[0], not text[found[-1].end() if found else 0 : word.start()].strip()
        apart = starts and leading and re.match(r"\s+[^-+*/^−×·\s]", text[word.end() :])
        own = name.lower() in _MATHS or _GREEK.fullmatch(name) or (name in known and not apart)
        if (
            name.lower() in _SHORT_WORDS
            or (len(name) == 1 and starts)
            or (len(name) > 2 and not own)
        ):
            found.append(word)
    return found
