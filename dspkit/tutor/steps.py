"""The steps of the methods by hand: the library's own, or with a known mistake in them.

The problems and the checker of working both call these, so a mistake is written once.
"""

import cmath
import math
import warnings
from collections.abc import Callable, Sequence
from decimal import Decimal
from functools import lru_cache
from typing import Any

import numpy as np

import dspkit as dk
from dspkit.core.filter import Filter
from dspkit.core.fractions import Term, digits_lost, from_terms, partial_fractions
from dspkit.core.precise import context
from dspkit.methods import allpass, bands, families
from dspkit.methods.design import TRANSFORMS
from dspkit.methods.prototype import ellipse_poles, loss
from dspkit.tutor import mistakes as m
from dspkit.tutor.mistakes import Slip
from dspkit.worked.notation import rounded

WRITTEN = (m.FEEDBACK_SIGN, m.REVERSED, m.BOTTOM_REVERSED)
Analog = dk.AnalogFilter
Digital = dk.DigitalFilter


def radians(hz: float, slip: Slip) -> float:
    """2πf"""
    return hz if slip(m.HERTZ) else math.pi * hz if slip.also(m.HALF_ANGLE) else 2 * math.pi * hz


def prewarp(omega: float, T: float, slip: Slip) -> float:
    """(2/T)·tan(ω/2)"""
    if slip(m.NO_PREWARP):
        return omega / T
    if slip(m.TAN_WHOLE):
        return 2 / T * math.tan(omega)
    if slip.also(m.WRONG_WAY):
        return 2 / T * math.atan(omega / 2)
    omega = math.radians(omega) if slip.also(m.DEGREES) else omega
    if slip.also(m.ROUNDED_EARLY):
        return 2 / T * rounded(math.tan(omega / 2), 2).real
    T = 2 * T if slip.also(m.HALF_PREWARP) else 1 if slip.also(m.PREWARP_WITHOUT_T) else T
    return float(dk.prewarp(omega, T))


def epsilon(loss_db: float, slip: Slip) -> float:
    """√(10^(R/10) - 1)"""
    eps = dk.epsilon(loss_db / 2 if slip(m.POWER_AS_GAIN) else loss_db)
    if slip.also(m.ROUNDED_EARLY):
        return rounded(eps, 1 if eps < 1 else 2).real
    if slip.also(m.NO_ROOT):
        return eps**2
    return math.hypot(1, eps) if slip.also(m.NO_MINUS_ONE) else eps


def order(family: str, ratio: float, ep: float, es: float, slip: Slip) -> float:
    """The order before it is rounded, from Ωs/Ωp."""
    if family == "butterworth" and slip.also(m.CHEBYSHEV_ORDER):
        family = "chebyshev1"
    elif family.startswith("chebyshev") and slip.also(m.BUTTERWORTH_ORDER):
        family = "butterworth"
    if family.startswith("chebyshev") and slip.also(m.RATIO_SQUARED):
        return math.acosh((es / ep) ** 2) / math.acosh(ratio)
    exact = families.FAMILIES[family](1, ratio, loss(ep), loss(es))
    factors = {m.ORDER_HALVED: 0.5, m.ORDER_DOUBLED: 2, m.MIXED_LOGS: math.log(10)}
    return exact * next(
        (x for k, x in factors.items() if family == "butterworth" and slip.also(k)), 1
    )


def round_up(exact: float, slip: Slip) -> int:
    """The whole order."""
    return math.floor(exact) if slip(m.ROUNDED_DOWN) else families.whole_order(exact)


def cutoff(
    family: str,
    N: int,
    Op: float,
    Os: float,
    ep: float,
    es: float,
    slip: Slip,
    match: str = "passband",
) -> float:
    """A lowpass's cutoff, or the edge of its ripple band, that meets one edge exactly."""
    if slip.also(m.OTHER_EDGE):
        match = "stopband" if match == "passband" else "passband"
    if family == "chebyshev1" and slip.also(m.BUTTERWORTH_CUTOFF):
        family = "butterworth"
    elif family == "butterworth":
        n = order(family, Os / Op, ep, es, Slip()) if slip.also(m.ORDER_NOT_ROUNDED) else N
        return butterworth_cutoff(n, *((Op, ep) if match == "passband" else (Os, es)), slip, Op)
    return families.own_edge(family, N, Op, Os, loss(ep), loss(es), match)


def butterworth_cutoff(N: float, edge: float, eps: float, slip: Slip, Op: float = 0) -> float:
    """Ω/ε^(1/N) for one edge. `Op` is the passband edge, if this is the other one."""
    if slip.also(m.CUTOFF_AT_EDGE):
        return Op or edge
    powers = {m.ROOT_TOO_LOW: 2, m.ROOT_TOO_HIGH: 0.5, m.CUTOFF_INVERTED: -1}
    return edge / eps ** (next((x for k, x in powers.items() if slip.also(k)), 1) / N)


def ellipse_angle(eps: float, N: int, slip: Slip) -> float:
    """asinh(1/ε)/N, whose sinh and cosh are the axes of a Chebyshev filter's ellipse."""
    eps = 1 / eps if slip.also(m.EPSILON_INVERTED) else eps
    return math.asinh(1 / eps) / (1 if slip.also(m.NOT_OVER_N) else N)


def lowpass(family: str, N: int, edge: float, Rp: float, Rs: float, slip: Slip) -> Analog:
    """The family's H(s)."""
    H = quietly(families.lowpass, family, N, edge, Rp, Rs)
    if family == "chebyshev1":
        v, right = (ellipse_angle(dk.epsilon(Rp), N, x) for x in (slip, Slip()))
        axes = usual = math.sinh(v), math.cosh(v)
        axes = axes[:1] * 2 if slip.also(m.CIRCLE_FOR_ELLIPSE) else axes
        axes = axes[::-1] if slip.also(m.COSH_FOR_SINH) else axes
        if (v, axes) != (right, usual):
            H = with_poles(H, edge * ellipse_poles(N, *axes))
    if N > 1 and edge != 1 and not len(H.zeros):
        H = rescaled(H, edge, slip)
    if N > 1 and not len(H.zeros) and slip.also(m.HALF_DAMPING):
        real = np.where(H.poles.imag, H.poles.real / 2, H.poles.real)
        imag = np.sign(H.poles.imag) * np.sqrt(abs(abs(H.poles) ** 2 - real**2))
        H = Analog([], real + 1j * imag, H._gain)
    if family in ("chebyshev1", "elliptic") and slip.also(
        m.ODD_ORDER_GAIN if N % 2 else m.EVEN_ORDER_GAIN
    ):
        H = H * 10 ** (Rp / 20 * (-1) ** N)
    if slip.also(m.RIGHT_HALF_PLANE):
        H = Analog(H.zeros, -H.poles, H._gain)
    return Analog(H.zeros, H.poles, 1) if slip.also(m.NUMERATOR_ONE) else H


def rescaled(H: Analog, edge: float, slip: Slip) -> Analog:
    """The mistakes in moving each s² + b·s + c of a lowpass to its edge."""
    middle, constant = slip.also(m.LINEAR_TERM_UNSCALED), slip.also(m.CONSTANT_UNSQUARED)
    if not (middle or constant):
        return H
    pairs = [
        np.roots([1, -2 * p.real / edge**middle, abs(p) ** 2 / edge**constant])
        for p in H.poles[H.poles.imag > 0]
    ]
    return with_poles(H, np.concatenate([*pairs, H.poles[H.poles.imag == 0]]))


def with_poles(H: Analog, poles: Any) -> Analog:
    """Other poles, and the same gain at s = 0."""
    return Analog(H.zeros, poles, H.gain * abs(np.prod(poles) / np.prod(H.poles)))


def centre(low: float, high: float, slip: Slip) -> float:
    """Ω₀ = √(Ω₁Ω₂)"""
    if slip(m.ARITHMETIC_CENTRE):
        return (low + high) / 2
    return low * high if slip.also(m.CENTRE_SQUARED) else math.sqrt(low * high)


def to_band(F: Any, band: str, edge: float, new: Sequence[float], slip: Slip) -> Any:
    """An analog lowpass moved to one edge, or to a centre and a width."""
    if band != "lowpass" and slip.also(m.STILL_LOWPASS if band == "highpass" else m.OTHER_BAND):
        band = {"highpass": "lowpass", "bandpass": "bandstop", "bandstop": "bandpass"}[band]
    if len(new) == 1:
        if slip.also(m.NOT_MOVED):
            return TRANSFORMS[band](F, edge, 1)
        return TRANSFORMS[band](F, edge, 1 / new[0] if slip.also(m.SCALED_UPSIDE_DOWN) else new[0])
    middle, width = new
    width = middle / width if slip.also(m.WIDTH_AS_Q) else width
    middle = math.sqrt(middle) if slip.also(m.CENTRE_NOT_SQUARED) else middle
    return TRANSFORMS[band](F, edge, bands.edges_around(middle, width))


def allpass_constants(
    band: str, theta: float, new: Sequence[float], slip: Slip
) -> dict[str, float]:
    """α, and k for a bandpass or a bandstop."""
    if len(new) == 1 and slip.also(m.EXCHANGED):
        theta, new = new[0], [theta]
    if band == "highpass" and slip(m.LOWPASS_ALPHA):
        band = "lowpass"
    scale = 2 if slip.also(m.FULL_ANGLES) else math.pi / 180 if slip.also(m.DEGREES) else 1
    angles = [scale * x for x in (theta, *new)]
    found: dict[str, float] = dict(getattr(allpass, band)(*angles).constants)
    if band == "highpass" and slip(m.ALPHA_SIGN):
        found["alpha"] *= -1
    if band == "bandpass" and slip(m.BANDSTOP_K):
        found["k"] = allpass.bandstop(*angles).constants["k"]
    return found


def constant(T: float, slip: Slip) -> float:
    """K = 2/T"""
    if slip(m.ONE_OVER_T):
        return 1 / T
    if slip.also(m.K_UPSIDE_DOWN):
        return T / 2
    return 2 if slip.also(m.K_WITHOUT_T) else 2 * T if slip.also(m.K_TIMES_T) else 2 / T


def bilinear(H: Analog, K: float, slip: Slip) -> Digital:
    """s = K(1 - z⁻¹)/(1 + z⁻¹). The result's own T is 2/K."""
    G, extra = dk.bilinear(H, 2 / K), max(0, H.order - len(H.zeros))
    kept = G.zeros[: len(G.zeros) - extra].tolist()
    if slip.also(m.MAP_UPSIDE_DOWN):
        G = G._like(G.zeros, 1 / G.poles, G._gain)
    if extra and slip.also(m.ZEROS_LOST):
        G = G._like(kept + [0] * extra, G.poles, G._gain)
    if extra and slip.also(m.ZEROS_AT_ONE):
        G = G._like(kept + [1] * extra, G.poles, G._gain)
    if extra == 2 and slip.also(m.SQUARE_WITHOUT_MIDDLE):
        G = G._like([*kept, 1j, -1j], G.poles, G._gain)
    return G * float(np.prod(K - H.poles).real) if slip.also(m.TOP_NOT_DIVIDED) else G


def difference(H: Analog, T: float, backward: bool, slip: Slip) -> Digital:
    """s = (1 - z⁻¹)/T or (z - 1)/T."""
    convert = (
        dk.backward_difference if backward != slip(m.OTHER_DIFFERENCE) else dk.forward_difference
    )
    G = convert(H, 1 / T if slip(m.TIMES_T) else 1 if slip.also(m.WITHOUT_T) else T)
    if H.order == 2 and slip.also(m.SECOND_DIFFERENCE):
        b, a = (np.append(row[:-2] * T, row[-2:]) for row in H.ba)
        G = convert(Analog.from_coefficients(b, a), T)
    lead = float(np.prod(1 / T - H.poles).real)
    return G * lead if backward and slip.also(m.TOP_NOT_DIVIDED) else G


def exponentials(roots: Any, T: float, slip: Slip) -> list[complex]:
    """e^(rT) for each root."""
    roots = [complex(root) for root in roots]
    if any(root.imag for root in roots) and slip(m.DEGREES):
        roots = [complex(root.real, math.radians(root.imag)) for root in roots]
    sign = -1 if slip(m.POLE_SIGN) else 1
    T = 1 if T != 1 and slip(m.POLE_WITHOUT_T) else T
    outer = -1 if not any(root.imag for root in roots) and slip.also(m.PLUS_KEPT) else 1
    return [outer * cmath.exp(sign * root * T) for root in roots]


def terms_of(F: Filter) -> list[Term]:
    """The partial fractions of H(s), or those of H(z)/z, in the order of this filter's poles."""
    poles = [*F.poles.tolist(), *[0j] * isinstance(F, Digital)]
    return _terms(tuple(F.zeros.tolist()), tuple(poles), F._gain)


@lru_cache(maxsize=256)  # not by filter, since equal ones may list their poles in another order
def _terms(zeros: tuple[complex, ...], poles: tuple[complex, ...], gain: Decimal) -> list[Term]:
    top, bottom = np.array(zeros, complex), np.array(poles, complex)
    found = partial_fractions(context(30 + digits_lost(bottom, 1)), top, bottom, gain)
    return [term.rounded() for term in found]


def residues(H: Analog, slip: Slip) -> list[complex]:
    """The residue of each term of `terms_of`."""
    found = [term.residue for term in terms_of(H)]
    if len(found) < 2 or len({*H.poles.tolist()}) < len(found):
        return found
    if len(found) == 2 and slip.also(m.RESIDUES_SWAPPED):
        return found[::-1]
    if H.poles.imag.any():
        undivided = len(found) == 2 and slip.also(m.SINE_NOT_DIVIDED)
        return [complex(A.real, A.imag * abs(H.poles[0].imag)) if undivided else A for A in found]
    if slip.also(m.RESIDUE_AT_MINUS):
        covered = (Analog(H.zeros, H.poles[H.poles != p], H._gain) for p in H.poles)
        return [complex(rest._at(np.array(-p))) for rest, p in zip(covered, H.poles, strict=True)]
    return [abs(A) for A in found] if slip.also(m.RESIDUE_SIGN) else found


@lru_cache(maxsize=256)
def quietly(method: Callable[..., Any], *arguments: Any) -> Any:
    """A slow method's result, remembered, and without its warnings."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        return method(*arguments)


def impulse_invariance(
    H: Analog,
    T: float,
    slip: Slip,
    scale: bool,
    corrected: bool = False,
    A: Sequence[complex] | None = None,
    q: Sequence[complex] | None = None,
) -> Digital:
    """Each A/(s - p) becomes A/(1 - q·z⁻¹). `A` and `q` replace the residues and the e^(pT)."""
    G, terms = quietly(dk.impulse_invariance, H, T, scale, corrected), terms_of(H)
    right = [term.residue for term in terms], exponentials([t.pole for t in terms], T, Slip())
    repeated = any(term.power > 1 for term in terms)
    if repeated:
        A, q = right if slip(m.REPEATED_AS_SIMPLE) else (None, None)
    else:
        A = residues(H, slip) if A is None else A
        q = exponentials([term.pole for term in terms], T, slip) if q is None else q
    if A is not None and q is not None and (repeated or (list(A), list(q)) != right):
        size, merged = T if scale else 1, dict.fromkeys(q, 0j)
        for residue, pole in zip(A, q, strict=True):
            merged[pole] += size * residue
        first = G.ba[0][0] - size * sum(right[0]).real if not repeated else 0
        G = from_sampled([Term(B, pole, 1) for pole, B in merged.items()], first, T)
    if T != 1 and slip(m.T_MISSING if scale else m.T_UNWANTED):
        G = G / T if scale else G * T
    elif T != 1 and scale and slip(m.T_TWICE):
        G = G * T
    if 0 < len(H.zeros) < H.order and slip.also(m.ZERO_MAPPED):
        zeros = exponentials(H.zeros, T, Slip())
        G = G._like(zeros + [0] * (G.order - len(zeros)), G.poles, G._gain)
    if len(G.zeros) < G.order and slip.also(m.DELAY_LOST):
        G = G._like([*G.zeros, 0], G.poles, G._gain)
    return pole_pair(G, slip, m.DECAY_NOT_SQUARED, m.COSINE_NOT_DOUBLED)


def from_sampled(terms: Sequence[Term], constant: float, T: float) -> Digital:
    """constant + Σ B/(1 - q·z⁻¹)"""
    largest = max((abs(term.residue) for term in terms), default=0)
    constant *= abs(constant) > 1e-12 * largest
    zeros, poles, gain = from_terms([*terms, *[Term(constant, 0, 1)] * bool(constant)])
    return Digital([*zeros, 0], poles, gain, T)


def pole_pair(G: Digital, slip: Slip, radius: m.Mistake, cosine: m.Mistake) -> Digital:
    """The mistakes in multiplying out 1 - 2r·cos θ·z⁻¹ + r²z⁻²."""
    poles = G.poles[G.poles != 0]
    if len(poles) != 2 or not poles.imag.any():
        return G
    unsquared, undoubled = slip.also(radius), slip.also(cosine)
    if not (unsquared or undoubled):
        return G
    a = [1, -(2 - undoubled) * poles[0].real, abs(poles[0]) ** (2 - unsquared)]
    return G._like(G.zeros, [*np.roots(a), *G.poles[G.poles == 0]], G._gain)


def step_invariance(H: Analog, T: float, slip: Slip) -> Digital:
    """(1 - z⁻¹) times the z-transform of the sampled step response."""
    period = 1 if T != 1 and slip(m.POLE_WITHOUT_T) else T
    G = quietly(dk.step_invariance, mirrored(H) if slip(m.POLE_SIGN) else H, period)
    if slip(m.STEP_LEFT_IN):
        G = G * Digital([0], [1], 1, period)
    if len(G.zeros) < G.order and slip.also(m.DELAY_LOST):
        G = G._like([*G.zeros, 0], G.poles, G._gain)
    return G * T if slip(m.STEP_TIMES_T) else G


def mirrored(H: Analog) -> Analog:
    """H(-s)"""
    return Analog(-H.zeros, -H.poles, H.gain * (-1) ** (H.order - len(H.zeros)))


def matched_z(
    H: Analog,
    T: float,
    slip: Slip,
    infinite_zeros: str = "origin",
    match_at: float = 0.0,
    zeros: Sequence[complex] | None = None,
    poles: Sequence[complex] | None = None,
) -> Digital:
    """Each root goes to e^(rT), and a constant matches the gains. `zeros` and `poles` replace
    those.
    """
    G = right = dk.matched_z(H, T, infinite_zeros, match_at)
    extra = G.zeros[len(H.zeros) :].tolist()
    if -1 in extra and slip(m.ZEROS_AT_ORIGIN):
        extra = [0] * len(extra)
    elif extra.count(-1) > 1 and slip.also(m.ONE_ZERO_ONLY):
        extra = [-1] + [0] * (len(extra) - 1)
    zeros = exponentials(H.zeros, T, slip) if zeros is None else zeros
    poles = exponentials(H.poles, T, slip) if poles is None else poles
    bare = G._like([*zeros, *extra], [*poles, *G.poles[H.order :]], 1)
    if not np.allclose(np.append(bare.zeros, bare.poles), np.append(G.zeros, G.poles), 1e-13, 0):
        w = match_at * T + 1e-7  # beside the frequency, in case a root lies on it
        ratio = complex(right.response(w) / bare.response(w))
        G = bare * math.copysign(abs(ratio), right.gain if match_at else ratio.real)
    if slip(m.GAIN_COPIED):
        return bare * H.gain
    if not match_at and 0 < (dc := abs(H.response(0))) < math.inf and slip.also(m.DC_GAIN_ONE):
        G = G / dc
    return set_gain(G, slip)


def set_gain(G: Digital, slip: Slip) -> Digital:
    """The mistakes in the constant that stands before the factors."""
    if slip.also(m.GAIN_NOT_SET):
        return G._like(G.zeros, G.poles, 1)
    return G._like(G.zeros, G.poles, 1 / G.gain) if slip.also(m.GAIN_UPSIDE_DOWN) else G


def parallel_terms(G: Digital, slip: Slip) -> tuple[list[complex], list[complex]]:
    """The A of each A/(1 - p·z⁻¹), and the coefficients of the quotient."""
    (b, _), poles = G.ba, G.poles[G.poles != 0]
    A, C = ([t.residue for t in terms_of(G) if bool(t.pole) == fed] for fed in (True, False))
    if len({*poles.tolist()}) == len(poles) and slip(m.RESIDUE_AT_INVERSE):
        A = [np.polyval(b[::-1], p) / np.prod(1 - poles[poles != p] * p) for p in poles]
    if len(C) == 1 and C[0]:
        C = [b[0]] if slip(m.CONSTANT_AT_INFINITY) else [0] if slip.also(m.CONSTANT_LOST) else C
    return A, C


def written(F: Any, slip: Slip) -> Any:
    """The mistakes in writing down a right result, which any problem invites."""
    if isinstance(F, Digital) and slip.also(m.FEEDBACK_SIGN):
        return F.from_coefficients(F.ba[0], np.append(1, -F.ba[1][1:]))
    if slip.also(m.BOTTOM_REVERSED):
        return F.from_coefficients(F.ba[0], F.ba[1][::-1])
    return F.from_coefficients(*(c[::-1] for c in F.ba)) if slip.also(m.REVERSED) else F
