"""The steps between the two planes, and from H(z) to its partial fractions."""

import math
from typing import Any

import numpy as np

import dspkit as dk
from dspkit.core.fractions import Term, from_terms
from dspkit.core.roots import cancel
from dspkit.core.substitution import substitute
from dspkit.methods.invariance import inverse_impulse_invariance
from dspkit.methods.structures import real_sections
from dspkit.tutor import conventions as c
from dspkit.tutor import mistakes as m
from dspkit.tutor import steps
from dspkit.tutor.route import Route, step

POLE = r"p|[ps][\dk]{1,2}|poles?|[ps][ap]\d?"
RESIDUE = r"[ABCRrck]\d{1,2}|[ABC]|residues?"
SYSTEM = r"[HGDCT](a|c|d|[lhb][ps]f?|analog|digital)?"
Ratio = dk.AnalogFilter
"""Also holds a rule such as s = (z - 1)/T, which is no causal filter."""


def composed(F: Any, rule: Any) -> tuple[Any, Any, Any]:
    """Zeros, poles and gain of F with the rule in place of its variable."""
    P, Q = Ratio(rule.zeros, rule.poles, rule._gain).ba
    size = max(len(P), len(Q))
    return substitute(F, *(np.pad(x, (size - len(x), 0)).tolist() for x in (P, Q)))


def coefficients(F: Any) -> list[float]:
    return [*F.ba[0], *F.ba[1]]


class Digital(Route):
    """What can be read from H(z), which a subclass gives as `made`."""

    def made(self) -> Any:
        return self.q.system

    def _base(self) -> Any:
        """The latest H(z), with any poles or zeros that the learner has found in it."""
        G = self.mine("G") or self.made()
        zeros, poles = (self.mine(key) for key in ("z_zeros", "z_poles"))
        if self.q.kind != "given" or not (zeros or poles):
            return G
        roots = (
            [*(own or old[old != 0]), *old[old == 0]]
            for own, old in ((zeros, G.zeros), (poles, G.poles))
        )
        return G._like(*roots, G._gain)

    @step("T", r"T[sd]?")
    def T(self) -> Any:
        open_ = not self.q.rate and self.q.method.endswith("bilinear") and not self.q.prewarp
        return [self.choose(c.PERIOD) if open_ else self.q.T]

    @step("K", "", r"[KkCc]|α")
    def K(self) -> Any:
        if not self.q.method.endswith("bilinear"):
            return None
        T, warped = self.T[0].real, self.q.prewarp
        if isinstance(warped, tuple):
            return [warped[0] / steps.prewarp(warped[1], 2, self.slip)]
        if isinstance(warped, float) and warped and not self.slip.also(m.PLAIN_K):
            return [warped / steps.prewarp(warped * self.q.T, 2, self.slip) * self.q.T / T]
        return [steps.constant(T, self.slip)]

    @step("a zero of H(z)", r"z[\dzod]{0,2}|zeros?", r"q\d?|[rcd]\d?|[ZP]\d?")
    def z_zeros(self) -> Any:
        G = self.mine("G") or self.made()
        return G.zeros[G.zeros != 0].tolist() or None

    @step("a pole of H(z)", r"[pz][\dkpzd]{0,2}|poles?", r"q[\dk]?|[λrdαa]\d?|[ZP]\d?")
    def z_poles(self) -> Any:
        G = self.mine("G") or self.made()
        return G.poles[G.poles != 0].tolist() or None

    @step("a root at 0", "", r"[pzq][\dkpzdo]{0,2}|poles?|zeros?")
    def origin(self) -> Any:
        return [0]

    @step("the constant", r"C0?|[ABckK]0", r"[ABDKkcd]\d?")
    def quotient(self) -> Any:
        return (
            steps.parallel_terms(self._base(), self.slip)[1]
            if self.q.structure == "parallel"
            else None
        )

    @step("a residue", RESIDUE, r"[DKkb]\d?")
    def fractions(self) -> Any:
        return (
            steps.parallel_terms(self._base(), self.slip)[0]
            if self.q.structure == "parallel"
            else None
        )

    @step("a numerator", "", RESIDUE + r"|[DKkbγ]\d{0,2}")
    def other_fractions(self) -> Any:
        """Those over z - p, and those of the real sections."""
        if self.q.structure != "parallel":
            return None
        G = self._base()
        found = [A * p for A, p, _ in steps.terms_of(G)]
        return [*found, G.ba[0][0], *(x for section in dk.Parallel(G).sections for x in section.b)]

    @step("a coefficient", "", r"[ab]\d{0,2}|[KkGgC][0dz]?|H0|gain")
    def z_coefficients(self) -> Any:
        G = self.mine("G") or self.made()
        return [G.gain, *coefficients(G), *-G.ba[1]]

    @step("the constant of H(z)", "", "[KkGg][0dz]?|H0|gain")
    def z_gain(self) -> Any:
        return [(self.mine("G") or self.made()).gain]

    @step("the equation for w[n]", "", "[wv]|[a-z]{3,8}", "z")
    def feedback(self) -> Any:
        G = self.mine("G") or self.made()
        return G._like([0] * G.order, G.poles, 1)

    @step("the equation for w[n]", "w|v", "", "z")
    def inner(self) -> Any:
        return self.feedback if self.q.structure == "direct2" else None

    @step(
        "H(z)",
        SYSTEM + "|h|y|",
        "",
        "z",
        ("z_zeros", "z_poles", "fractions", "quotient", "inner", "feedback"),
    )
    def G(self) -> Any:
        G = self._base() if self.q.kind == "given" else self.made()
        if W := self.mine("inner") or self.mine("feedback"):
            zeros, poles, _ = cancel(np.append(G.zeros, W.zeros), np.append(W.poles, [0] * G.order))
            return G._like(zeros, poles, G.gain * W.gain)
        if self.q.structure == "parallel":
            A, C = self.fractions, self.quotient
            terms = [term for term in steps.terms_of(G) if term.pole]
            simple = len(C) == 1 and len(A) == len(terms) and all(t.power == 1 for t in terms)
            if simple and not np.allclose(
                [*A, *C],
                [t.residue for t in terms] + [t.residue for t in steps.terms_of(G) if not t.pole],
                1e-12,
                0,
            ):
                mine = [Term(x, term.pole, 1) for x, term in zip(A, terms, strict=True)]
                G = steps.from_sampled(mine, C[0].real, G.T)
        return G

    @property
    def result(self) -> Any:
        return self.G


class Analog(Route):
    """What can be read from H(s), which a subclass gives as `analog`."""

    def analog(self) -> Any:
        return self.q.system

    def with_poles(self, H: Any, poles: Any) -> Any:
        return Ratio(H.zeros, poles, H._gain)

    def revised(self, H: Any, residues: bool = True) -> Any:
        """With any poles, zeros or residues that the learner has found in it."""
        if (zeros := self.mine("zeros")) and len(zeros) == len(H.zeros):
            H = Ratio(zeros, H.poles, H._gain)
        if (poles := self.mine("poles")) and len(poles) == H.order:
            H = self.with_poles(H, poles)
        if residues and (mine := self.mine("residues")) and len(mine) == H.order:
            terms = [t._replace(residue=A) for t, A in zip(steps.terms_of(H), mine, strict=True)]
            H = Ratio(*from_terms(terms, H.gain * (len(H.zeros) == H.order)))
        return H

    @step("a zero of H(s)", "", r"[zsq][\dzo]{0,2}|zeros?")
    def zeros(self) -> Any:
        return (self.mine("H") or self.analog()).zeros.tolist() or None

    @step("a pole of H(s)", POLE, r"s|[λrP]\d?")
    def poles(self) -> Any:
        return (self.mine("H") or self.analog()).poles.tolist() or None

    @step("a residue", RESIDUE, r"[DKk]\d?")
    def residues(self) -> Any:
        if not self.q.method.endswith("impulse_invariance"):
            return None
        return steps.residues(self.revised(self.mine("H") or self.analog(), False), self.slip)

    @step("a coefficient", "", RESIDUE + r"|[abDKkGg]\d?|H0|gain")
    def s_coefficients(self) -> Any:
        """Those of H(s), and the other numerators that its partial fractions may be given."""
        H = self.mine("H") or self.analog()
        found = [H.gain, *coefficients(H)]
        if self.q.method.endswith("invariance"):
            A = np.array([term.residue for term in steps.terms_of(H)])
            real = [x for b, _ in real_sections(steps.terms_of(H)) for x in b]
            found += [*real, *A * self.q.T, *2 * A.real, *2 * A.imag]
        return found

    @step("the constant of H(s)", "", "[Kk]|H0|numerator|top")
    def s_gain(self) -> Any:
        return [self.H.gain]

    @step("a pole's real part", "", r"σ\w?")
    def sigma(self) -> Any:
        return [sign * complex(pole).real for pole in self.poles for sign in (1, -1)]

    @step("the gain at DC", "", r"[HGDC][ac]?\(0\)|gain|dc")
    def dc(self) -> Any:
        return [complex(self.H.response(0))]

    @step("H(s)", SYSTEM + "|ha?|hc|", "", "s", ("zeros", "poles", "residues"))
    def H(self) -> Any:
        return self.revised(self.analog())

    @property
    def result(self) -> Any:
        return self.H


class Mapping(Digital, Analog):
    """From H(s) to H(z), by the question's method."""

    def passband(self) -> float:
        """Where matched z sets its gain, in rad/sample."""
        return 0.0

    def made(self) -> Any:
        G, mine = self.mapped, self.mine("matched_gain")
        return G * (mine[0].real / G.gain) if mine else G

    def unmapped(self) -> Any:
        G, T = self.G, self.T[0].real
        if rule := self.rule:  # s = (az + b)/(ez + d)
            (a, b), (e, d) = (np.append(0, x)[-2:] for x in rule.ba)
            return Ratio(*composed(G, Ratio.from_coefficients([d, -b], [-e, a])))
        poles, zeros = (np.log(x[(x != 0) & (x != -1)]) / T for x in (G.poles, G.zeros))
        if self.q.method == "impulse_invariance":
            G = dk.DigitalFilter(G.zeros, G.poles, G._gain, T)
            return inverse_impulse_invariance(G, self._option(c.SCALE), False)
        H = Ratio(zeros if self.q.method == "matched_z" else self.H.zeros, poles, 1)
        gain = (G.response(0) / H.response(0)).real
        return H * (gain if 0 < abs(gain) < math.inf else self.H.gain)

    @step("a number on the way")
    def mapping_asides(self) -> Any:
        H, T = self.H, self.T[0].real
        roots = np.append(H.poles, H.zeros)
        K = self.K[0].real if self.K else 1 / T
        found = [x * K**k for row in H.ba for k, x in enumerate(row[::-1])]
        found += [*(K + roots), *(K - roots), *roots / K, *(1 - roots / K), *(1 + roots / K)]
        return found if self.rule else [*roots * T, *(1 - np.exp(roots * T))]

    def _option(self, convention: Any) -> Any:
        H = self.analog()
        matters = {
            c.SCALE: self.T[0] != 1,
            c.CORRECTED: H.order == len(H.zeros) + 1,
            c.INFINITE_ZEROS: H.order > len(H.zeros),
        }
        return self.choose(convention, matters[convention])

    @step("the substitution for s", "s", "p", "z")
    def rule(self) -> Any:
        T = self.T[0].real
        if self.q.method == "bilinear":
            return Ratio([1], [-1], self.K[0].real)
        if self.q.method.endswith("difference"):
            G = steps.difference(Ratio([], [0], 1), T, self.q.method[0] == "b", self.slip._only())
            return Ratio(G.poles, G.zeros, 1 / G.gain)
        return None

    @step("a zero of H(z)", r"z[\dzod]{0,2}|zeros?", r"q\d?|[rcdb]\d?")
    def z_zeros(self) -> Any:
        if self.q.method == "matched_z":
            return steps.exponentials(self.revised(self.H).zeros, self.T[0].real, self.slip) or None
        return Digital.z_zeros.rule(self)

    @step("a pole of H(z)", r"[pz][\dkpzd]{0,2}|poles?", r"q[\dk]?|[λrdαa]\d?|[ZP]\d?")
    def z_poles(self) -> Any:
        if self.q.method in ("matched_z", "impulse_invariance"):
            return (
                steps.exponentials(self.revised(self.H, False).poles, self.T[0].real, self.slip)
                or None
            )
        return Digital.z_poles.rule(self)

    @step("a zero from infinity", "", r"z[\dzo]{0,2}|zeros?")
    def nyquist(self) -> Any:
        return [-1]

    @step("the transform of the response", "[YyS]a?|g", r"[YyS]\w+", "s")
    def response(self) -> Any:
        count = {"step_invariance": 1, "ramp_invariance": 2}.get(self.q.method)
        return count and self.revised(self.H) * Ratio([], [0] * count, 1)

    @step("a residue", RESIDUE, r"[DKk]\d?")
    def response_residues(self) -> Any:
        return self.response and steps.residues(self.response, self.slip)

    @step("the sampled response", "h@|[YS]|y@|g@?", r"G|[YS]\w+|", "z")
    def samples(self) -> Any:
        T = self.T[0].real
        if self.q.method == "impulse_invariance":
            H = self.revised(self.H, False)
            return steps.impulse_invariance(
                H, T, self.slip, False, False, self.residues, self.z_poles
            )
        if not self.response:
            return None
        Y, mine = self.response, self.mine("response_residues")
        if mine:
            Y = Ratio(
                *from_terms(
                    [t._replace(residue=A) for t, A in zip(steps.terms_of(Y), mine, strict=True)]
                )
            )
        return steps.impulse_invariance(Y, T, self.slip, False)

    @step("H(z)", variable="z")
    def mapped(self) -> Any:
        q, H, T = self.q, self.revised(self.H), self.T[0].real
        if rule := self.mine("rule"):
            G = dk.DigitalFilter(*composed(H, rule))
        elif q.method == "bilinear":
            G = steps.bilinear(H, self.K[0].real, self.slip)
        elif q.method.endswith("difference"):
            G = steps.difference(H, T, q.method[0] == "b", self.slip)
        elif q.method == "matched_z":
            w = self.passband()
            if "match_at" in q.options:
                w = q.options["match_at"] * q.T
            elif self.choose(c.MATCH_AT, w > 0 or not abs(H.response(0))) == "other":
                w = 0 if w else math.pi
            rule = self._option(c.INFINITE_ZEROS)
            G = steps.matched_z(H, T, self.slip, rule, w / T, self.z_zeros, self.z_poles)
        elif q.method == "impulse_invariance":
            scale, corrected = self._option(c.SCALE), self._option(c.CORRECTED)
            if mine := self.mine("samples"):
                return mine * (T if scale else 1)
            H = self.revised(self.H, False)
            G = steps.impulse_invariance(
                H, T, self.slip, scale, corrected, self.residues, self.z_poles
            )
        elif self.own.keys() & {"samples", "response", "response_residues"}:
            Y, ramp = self.samples, q.method == "ramp_invariance"
            undo = Ratio([1, 1], [0], 1 / T) if ramp else Ratio([1], [0], 1)
            zeros, poles, _ = cancel(np.append(Y.zeros, undo.zeros), np.append(Y.poles, undo.poles))
            G = dk.DigitalFilter(zeros, poles, Y.gain * undo.gain)
        elif q.method == "step_invariance":
            G = steps.step_invariance(H, T, self.slip)
        else:
            G = steps.quietly(dk.ramp_invariance, H, T)
        return G * q.gain if q.gain != 1 else G

    @step("the gain constant", "", "[KkGgC][0dz]?|H0|gain")
    def matched_gain(self) -> Any:
        return [self.mapped.gain] if self.q.method == "matched_z" else None


class Inverse(Analog, Digital):
    """From H(z) back to H(s)."""

    def analog(self) -> Any:
        return self.mapped

    def with_poles(self, H: Any, poles: Any) -> Any:
        if self.K or len(terms := steps.terms_of(H)) != len(poles):
            return super().with_poles(H, poles)
        moved = dict(zip(H.poles.tolist(), poles, strict=True))
        near = [moved[min(moved, key=lambda old: abs(old - term.pole))] for term in terms]
        return Ratio(*from_terms([t._replace(pole=p) for t, p in zip(terms, near, strict=True)], 0))

    @step("the substitution for z", "z", "", "s")
    def rule(self) -> Any:
        return self.K and Ratio([-self.K[0].real], [self.K[0].real], -1)

    @step("a residue of H(z)", RESIDUE, r"[DKk]\d?")
    def fractions(self) -> Any:
        return None if self.K else steps.parallel_terms(self.G, self.slip)[0]

    @step("H(s)", variable="s")
    def mapped(self) -> Any:
        G, T = self.G, self.T[0].real
        if self.K:
            H = Ratio(*composed(G, self.rule))
            return steps.mirrored(H) if self.slip.also(m.MAP_UPSIDE_DOWN) else H
        scale = self.choose(c.SCALE, T != 1)
        if mine := self.mine("fractions"):
            terms = [term for term in steps.terms_of(G) if term.pole]
            G = steps.from_sampled(
                [t._replace(residue=A) for t, A in zip(terms, mine, strict=True)], 0, T
            )
        G = dk.DigitalFilter(
            G.zeros, G.poles, G._gain, 1 if self.slip.also(m.POLE_WITHOUT_T) else T
        )
        H = inverse_impulse_invariance(G, scale, self.q.options.get("corrected", False))
        if self.slip.also(m.POLE_SIGN):
            return -steps.mirrored(H)
        return (
            H * T ** (1 if scale else -1)
            if self.slip.also(m.T_MISSING if scale else m.T_UNWANTED)
            else H
        )
