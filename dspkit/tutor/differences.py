"""Words for how a filter or its roots differ from the right ones, where no known mistake fits."""

from contextlib import suppress
from typing import Any

import numpy as np

import dspkit as dk
from dspkit import records
from dspkit.checks import Complexes
from dspkit.core.roots import cancel
from dspkit.core.substitution import substitute
from dspkit.tutor.worlds import FAILURES
from dspkit.worked.notation import number
from dspkit.worked.plain import plain


def shown(x: complex) -> str:
    x = complex(x)
    return plain(number(x if abs(x.imag) > 1e-4 * abs(x) else x.real, 4))


def differing(yours: Any, right: Any, tell: bool) -> str:
    """What is right and what is not, or nothing if all is wrong. `tell` gives right values."""
    if words := _coefficients(yours, right, tell):
        return f"Multiplied out, {words}."
    with suppress(*FAILURES):
        how = right._record
        if isinstance(how, records.Bilinear | records.Difference) and hasattr(right, "T"):
            H, source = _unmapped(yours, how), how.sources[0]
            if words := _coefficients(H, source, tell) or _poles(H, source):
                return f"This is the right mapping of another H(s), in which {words}."
    return f"{words[0].upper()}{words[1:]}." if (words := _poles(yours, right)) else ""


def _unmapped(G: Any, how: records.Bilinear | records.Difference) -> Any:
    if isinstance(how, records.Bilinear):
        top, bottom = [1.0, how.K], [-1.0, how.K]
    else:
        top, bottom = ([0.0, 1.0], [-how.T, 1]) if how.backward else ([how.T, 1], [0.0, 1.0])
    *roots, gain = substitute(G, top, bottom)
    zeros, poles, _ = cancel(*(np.asarray(x, complex) for x in roots))
    # Rounding brings a zero at infinity a little way back.
    far = abs(zeros) > 25 * abs(poles).max()
    return dk.AnalogFilter(zeros[~far], poles, float(gain) * np.prod(-zeros[far]).real)


def _coefficients(yours: Any, right: Any, tell: bool) -> str:
    """Those that are off, once the two are scaled to agree in as many as they can."""
    digital, rows = hasattr(right, "T"), []
    for side, mine, wanted in zip(("numerator", "denominator"), yours.ba, right.ba, strict=True):
        size = max(len(mine), len(wanted))
        for k in range(size):
            x, y = (c[k if digital else -1 - k] if k < len(c) else 0 for c in (mine, wanted))
            power = f"z^-{k}" if digital else "s" + f"^{k}" * (k > 1)
            floor = 1e-3 * abs(wanted).max() * digital
            rows += [(side, f"coefficient of {power}" if k else "constant term", x, y, floor)]
    rows = [row for row in rows if max(abs(row[2]), abs(row[3])) > row[4]]

    def off(scale: float) -> list[Any]:
        return [r for r in rows if abs(r[2] / scale - r[3]) > 0.005 * abs(r[3]) + 0.2 * r[4]]

    scale = min([1, *(x / y for _, _, x, y, _ in rows if x and y)], key=lambda x: len(off(x)))
    bottom = sum(row[0] == "denominator" for row in rows) - sum(r[0][0] == "d" for r in off(scale))
    if not off(scale) or len(off(scale)) > 3 or (bottom < 2 and len(off(scale)) > 1):
        return ""
    sides: dict[str, list[str]] = {}
    for side, term, x, y, _ in off(scale):
        values = f" ({shown(x)} in place of {shown(y * scale)})" * tell
        sides.setdefault(side, []).append(term + values)
    faults = " and ".join(f"the {side}'s {' and '.join(terms)}" for side, terms in sides.items())
    verb = "are wrong" if off(scale)[1:] else "is wrong"
    return f"only {faults} {verb}" + ", against all the others" * bool(scale != 1)


def _poles(yours: Any, right: Any) -> str:
    mine, wanted = (F.poles[F.poles != 0] for F in (yours, right))
    return f"the poles {words}" if (words := relation(mine, wanted)) else ""


def relation(mine: Complexes, wanted: Complexes) -> str:
    """Words that follow "the poles" or "the numbers", if something in them is right."""
    if len(mine) != len(wanted) or not (len(mine) and mine.all() and wanted.all()):
        return ""

    def shared(x: Any, y: Any) -> int:
        return int(np.isclose(x[:, None], y, 0.004, 0).any(axis=0).sum())

    scale = abs(wanted).sum() / abs(mine).sum()
    ways = {
        "have the wrong sign": (-mine, wanted),
        "are upside down: each is one over the right one": (1 / mine, wanted),
    }
    if wanted.imag.any():
        ways |= {
            "have their real and imaginary parts exchanged": (
                np.sign(mine.real) * abs(mine.imag) + 1j * abs(mine.real),
                wanted.real + 1j * abs(wanted.imag),
            ),
            "are at the right angles, but not at the right distance from 0": (scale * mine, wanted),
            "are at the right distance from 0, but not at the right angles": (
                abs(mine),
                abs(wanted),
            ),
            "have the right real parts, but not the right imaginary parts": (
                mine.real,
                wanted.real,
            ),
            "have the right imaginary parts, but not the right real parts": (
                mine.imag,
                wanted.imag,
            ),
        }
    if (count := shared(mine, wanted)) == len(wanted):
        return ""
    found = (words for words, pair in ways.items() if shared(*pair) == len(wanted))
    return next(found, f"are not all wrong: {count} of the {len(wanted)} are right" * bool(count))
