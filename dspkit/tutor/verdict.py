"""What the check of a page of working found."""

from dataclasses import dataclass
from typing import NamedTuple

from dspkit.worked.plain import as_text

SIGNS = {"right": "✓", "wrong": "✗", "carried": "↳", "unchecked": "·"}


class Line(NamedTuple):
    """`state` is "right", "wrong", "carried" or "unchecked"."""

    number: int
    text: str
    state: str
    message: str


@dataclass(frozen=True, repr=False)
class Verdict:
    """Each line is right, a new error, rightly carried from an earlier one, or unchecked."""

    _lines: tuple[Line, ...]
    _notes: tuple[str, ...] = ()
    _mistakes: tuple[str, ...] = ()
    _missing: str = ""
    """The result's symbol, if no line gives it."""

    @property
    def wrong(self) -> list[int]:
        """The lines, counted from 1, at which a new error is made."""
        return [line.number for line in self._lines if line.state == "wrong"]

    @property
    def ok(self) -> bool:
        """Whether no line is wrong."""
        return not self.wrong

    def __bool__(self) -> bool:
        return self.ok

    def _summary(self) -> list[str]:
        unchecked = sum(line.state == "unchecked" for line in self._lines)
        if self.wrong:
            more = ", ".join(map(str, self.wrong[1:]))
            first = f"The first wrong line is line {self.wrong[0]}."
            first += f" New errors follow at: {more}." * bool(more)
        elif unchecked == len(self._lines):
            first = "Nothing here could be checked. Write lines such as H(z) = 1/(1 - 0.5z^-1)."
        else:
            first = "No line is wrong."
            first += f" Not checked: {unchecked} of {len(self._lines)}." * bool(unchecked)
            first += f" No line could be checked as the final {self._missing}." * bool(
                self._missing
            )
        return [first, *self._notes]

    def __repr__(self) -> str:
        rows = []
        for line in self._lines:
            rows.append(f"{line.number:3} {SIGNS[line.state]} {line.text}")
            rows += [f"        {line.message}"] * bool(line.message)
        return "\n".join([*self._summary(), "", *rows])

    def _repr_markdown_(self) -> str:
        first, *notes = map(as_text, self._summary())
        rows = [
            f"| {x.number} | {SIGNS[x.state]} {x.state} | {as_text(x.text)} | "
            f"{as_text(x.message)} |"
            for x in self._lines
        ]
        table = "\n".join(["| line | | you wrote | |", "|--:|:--|:--|:--|", *rows])
        return "\n\n".join(
            [f"**{first}**", *notes, table * any(x.state != "unchecked" for x in self._lines)]
        )
