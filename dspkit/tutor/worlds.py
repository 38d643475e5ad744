"""Every number and function that one run of the steps meets, whatever a learner may call it."""

from contextlib import suppress
from functools import cached_property
from typing import Any

import numpy as np

from dspkit.checks import Complexes, Floats
from dspkit.core.filter import Filter
from dspkit.tutor.route import Route

FAILURES = (ArithmeticError, ValueError, LookupError, TypeError, RecursionError)
"""What steps may raise on a learner's values, such as an order of 0 or a negative edge."""


class World:
    """`lists` and `functions` are the steps' values, by their keys."""

    def __init__(self, route: Route) -> None:
        self.lists: dict[str, Complexes] = {}
        self.functions: dict[str, Any] = {}
        self._steps = route.steps()
        for step in route.steps():
            with suppress(*FAILURES):
                if isinstance(value := getattr(route, step.key), Filter):
                    self.functions[step.key] = value
                elif value:
                    self.lists[step.key] = np.array(value, complex)

    @cached_property
    def numbers(self) -> dict[str, Floats]:
        """Sizes without their signs. Under one label, two worlds have them in the same order."""
        found = {
            key: abs(np.append(x.real, x.imag)) if key.endswith("asides") else _parts(x)
            for key, x in self.lists.items()
        }
        for key, F in self.functions.items():
            with suppress(*FAILURES):
                (b, a), x = F.ba, 1.0 if hasattr(F, "T") else 0.0
                dc, far = (complex(F._at(np.array(at + 0j))) for at in (x, -x))
                found |= {
                    f"{key} zeros": _parts(F.zeros),
                    f"{key} poles": _parts(F.poles),
                    f"{key} top": abs(np.append(b, b / F.gain)),
                    f"{key} bottom": abs(a),
                    f"{key} gains": abs(np.array([dc, far, dc / F.gain, b.sum(), a.sum()])),
                }
        return found

    def has(self, size: float) -> bool:
        """Whether a quantity that books name is of this size."""
        named = (x for key, x in self.numbers.items() if not key.endswith("asides"))
        return any(np.isclose(x, size, 5e-4, 0).any() for x in named)

    @cached_property
    def named(self) -> Complexes:
        """The values of the steps that books give a symbol of their own."""
        keys = [s.key for s in self._steps if s.names or s.key in ("K", "ratio", "dc")]
        return np.concatenate([[1j], *(self.lists.get(key, []) for key in keys)])

    @cached_property
    def sizes(self) -> Floats:
        """All the numbers, and what working makes of the named ones on the way."""
        x = abs(self.named)
        near = [x**2, x**0.5, 1 / x, 2 * x, x / 2, abs(1 - x), 1 + x]
        return np.concatenate([*self.numbers.values(), *near])


def _parts(values: Complexes) -> Floats:
    if not values.imag.any():
        return abs(values)
    x = values[np.lexsort((values.real, abs(values.imag)))]
    angle = abs(np.angle(x))
    parts = [x.real, x.imag, x, x**2, 2 * x.real, angle, np.cos(angle), np.sin(angle)]
    return abs(np.concatenate([*parts, 2 * np.cos(angle), np.degrees(angle)]))


def divides(factor: Complexes, roots: Complexes, share: float = 0.004) -> bool:
    """Whether these roots are among those, to the digits of hand work, apart from any at 0.

    Coefficients are compared, since rounding moves a repeated root much further than them.
    """
    factor, left, nearest = factor[factor != 0], roots[roots != 0].tolist(), []
    if len(factor) > len(left):
        return False
    for root in factor.tolist():
        nearest.append(min(left, key=lambda x: abs(x - root)))
        left.remove(nearest[-1])
    gap = np.poly(factor) - np.poly(nearest)
    return bool(np.all(abs(gap) <= share * np.poly(-abs(factor))))
