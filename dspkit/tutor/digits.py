"""Whether a typed formula is a given one, to the digits that were typed; and if not, where not.

Each typed number may be off by a unit in its last place. The formula fits if some choice of those
small errors makes it agree with its target at a few points, far from any pole.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import numpy as np

from dspkit.parsing.numeric import evaluate
from dspkit.parsing.tree import Node

TIGHT, NEAR, LOOSE, GENEROUS = range(4)
"""The typed digits; a few in the last one; rounding from unseen steps; every digit in doubt."""
_FLOOR = (2e-5, 5e-5, 1.5e-3, 1.5e-3)
_CARRIED = 0.002
MAX_NUMBERS = 120


def points_for(variable: str, poles: Any = ()) -> dict[str, Any]:
    """Where to compare two functions. A constant needs no place."""
    sizes = abs(np.asarray(poles, complex))
    if variable == "z":
        return {
            "z": 1.4
            * np.ceil(max(1, sizes.max(initial=0) - 0.05))
            * np.exp(1j * np.linspace(0.1, 3, 14))
        }
    if variable == "s":
        sizes = 2 ** np.round(np.log2(sizes[sizes > 0])) if sizes.any() else np.ones(1)
        return {"s": np.geomspace(sizes.min() / 2.9, sizes.max() * 3.1, 14) * np.exp(0.9j)}
    return {}


def leeway(formula: Node, exact: Collection[float], tier: int) -> dict[Node, float]:
    """How far each typed number may be from the one that was meant. `exact` are the question's."""
    found, pending = {}, [(formula, False)]
    alone = sum(node.is_typed for node in formula.walk()) == 1
    while pending:
        node, inside = pending.pop()
        inside = inside or node.kind == "call" or any(part.text == "pi" for part in node.parts)
        pending += [
            (part, inside or (node.kind == "^" and k == 1)) for k, part in enumerate(node.parts)
        ]
        if not node.is_typed or not (value := float(node.text)):
            continue
        mantissa, _, exponent = node.text.partition("e")
        whole, point, decimals = mantissa.partition(".")
        count = len((whole + decimals).lstrip("0"))
        place = 10.0 ** max(-300, min(300, int(exponent or 0) - len(decimals)))
        if not (point and decimals):
            place *= 10 ** max(0, min(len(whole) - len(whole.rstrip("0")), count - 3))
            place *= count >= 3 or (alone and count == 2 and not inside)
        elif tier < GENEROUS and count < 3 and (inside or (value in exact and not alone)):
            place = 0
        elif count == 1 and len(decimals) == 1:
            place *= 0.5 if alone or tier == GENEROUS else 0.1
        if place and np.isfinite(value):
            found[node] = (
                1.02 * place,
                1.2 * place + min(_CARRIED * value, 1.5 * place),
                1.2 * place + _CARRIED * value,
            )[min(tier, LOOSE)]
    return found


@dataclass(frozen=True)
class Comparison:
    """`target` is a formula, or its values `at` the points. `exact` are the question's numbers."""

    formula: Node
    target: Any
    at: Mapping[str, Any]
    exact: Collection[float] = ()
    _fits: dict[int, bool] = field(default_factory=dict, init=False)

    def _gap(self, values: Mapping[Any, Any]) -> tuple[Any, Any]:
        """Formula minus target, and the size against which that counts."""
        values = {**self.at, **values}
        target = evaluate(self.target, values) if isinstance(self.target, Node) else self.target
        mine = evaluate(self.formula, values) + np.zeros(len(next(iter(self.at.values()), [0])))
        size = np.atleast_2d(abs(target + 0 * mine))[0]
        return mine - target, size + 0.03 * size.max() + 1e-13

    def distance(self) -> float:
        gap, size = self._gap({})
        return float(np.nan_to_num(np.mean(abs(gap) / (abs(gap) + size)), nan=1))

    def fits(self, tier: int = LOOSE) -> bool:
        if tier not in self._fits:
            self._fits[tier] = self.fit(tier) is not None
        return self._fits[tier]

    def fit(self, tier: int, free: Mapping[Any, complex] = {}) -> dict[Any, complex] | None:
        """Values of the `free` letters or numbers with which it fits, or None if there are none."""
        with np.errstate(all="ignore"):
            if not free:
                gap, size = self._gap({})
                if not np.isfinite(gap).all():
                    return None
                if (abs(gap) <= _FLOOR[tier] * size).all():
                    return {}
                if not isinstance(self.target, Node):
                    places = tuple((name, tuple(x.tolist())) for name, x in self.at.items())
                    if (abs(gap) > _FLOOR[tier] * size + _reach(self.formula, places, tier)).any():
                        return None
            bounds = leeway(self.formula, self.exact, tier)
            if isinstance(self.target, Node):
                bounds |= leeway(self.target, self.exact, tier)
            keys = [*free, *[node for node in bounds if node not in free][:MAX_NUMBERS]]
            try:
                return self._search(keys, bounds, free, _FLOOR[tier]) if keys else None
            except np.linalg.LinAlgError:
                return None

    def _search(
        self,
        keys: list[Any],
        bounds: Mapping[Node, float],
        free: Mapping[Any, complex],
        floor: float,
    ) -> dict[Any, complex] | None:
        """Gauss and Newton's method, in units of each number's leeway."""
        start = np.array([free[k] if k in free else float(k.text) for k in keys], complex)
        unit = np.array([abs(free[k]) or 1 if k in free else bounds[k] for k in keys])
        n, moved = len(free), np.zeros(len(keys), complex)
        worst = np.inf
        for attempt in range(9 if free else 3):
            trials = start + moved * unit + np.vstack([0 * unit, np.diag(unit * 1e-4)])
            gaps, size = self._gap({key: trials[:, [k]] for k, key in enumerate(keys)})
            gaps = gaps + np.zeros((len(trials), 1))
            gap, slopes = (
                gaps[0] / (floor * size),
                (gaps[1:] - gaps[0]).T * 1e4 / (floor * size[:, None]),
            )
            if not (np.isfinite(gap).all() and np.isfinite(slopes).all()):
                return None
            if abs(gap).max() <= 1 and attempt > 2 * bool(free):
                return dict(zip(free, (start + moved * unit).tolist(), strict=False))
            if not free and (abs(gap) > 1 + 1.5 * abs(slopes).sum(axis=1)).any():
                return None
            if attempt > 1 and max(1, 0.9 * worst) < abs(gap).max() < 1.1 * worst:
                return None  # it has settled, on something else
            worst = abs(gap).max()
            # A letter may be complex, so it has a second column for its imaginary part.
            turned = [k for k in range(n) if isinstance(keys[k], str)]
            columns = np.hstack([slopes, 1j * slopes[:, turned]])
            wanted = slopes @ moved - gap
            bounded = np.array([k >= n for k in range(len(keys))] + [False] * len(turned))
            x = _bounded(
                np.vstack([columns.real, columns.imag]),
                np.append(wanted.real, wanted.imag),
                bounded,
            )
            moved = x[: len(keys)] + 0j
            moved[turned] += 1j * x[len(keys) :]
        return None

    def culprits(self) -> list[tuple[Node, float]]:
        """Each typed number that could be changed, alone, to make it fit, and what to."""
        numbers = [n for n in dict.fromkeys(self.formula.walk()) if n.is_typed]
        powers = {
            n
            for node in self.formula.walk()
            if node.kind == "^" and (node.parts[0].has("z") or node.parts[0].has("s"))
            for n in node.parts[1].walk()
        }
        found = []
        for node in [n for n in numbers if n not in powers][:30]:
            value = float(node.text)
            for start in (value, -value):
                if fitted := self.fit(LOOSE, {node: start}):
                    fitted = self.fit(TIGHT, fitted) or fitted
                    found.append((node, fitted[node].real))
                    break
        return found


@lru_cache(maxsize=512)
def _reach(formula: Node, places: tuple[Any, ...], tier: int) -> Any:
    """Well over the most that its digits can move a formula. It spares most searches."""
    bounds = leeway(formula, (), tier)
    trials = np.vstack([np.zeros(len(bounds)), np.diag([*bounds.values()])])
    values = {node: float(node.text) + trials[:, [k]] for k, node in enumerate(bounds)}
    found = evaluate(formula, {name: np.array(x) for name, x in places} | values)  # type: ignore[operator]
    return 2 * np.nan_to_num(abs(found[1:] - found[0]), nan=np.inf).sum(axis=0) if bounds else 0


def _bounded(A: Any, b: Any, bounded: Any) -> Any:
    """The least-squares x, with the `bounded` ones kept from -1 to 1."""
    x, loose = np.zeros(A.shape[1]), np.ones(A.shape[1], bool)
    while loose.any():
        rows = np.vstack([A[:, loose], np.diag(np.where(bounded[loose], 0.3, 0))])
        rest = np.append(b - A[:, ~loose] @ x[~loose], np.zeros(loose.sum()))
        x[loose] = np.linalg.lstsq(rows, rest, rcond=1e-10)[0]
        excess = np.where(bounded & loose, abs(x), 0)
        if excess.max() <= 1:
            break
        worst = excess >= max(1, 0.6 * excess.max())
        x[worst], loose = np.sign(x[worst]), loose & ~worst
    return x
