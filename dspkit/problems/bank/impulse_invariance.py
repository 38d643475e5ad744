"""Problems for lesson 02, impulse invariance."""

import math
from typing import Any

import numpy as np

import dspkit as dk
from dspkit.problems.choice import Choice
from dspkit.problems.draws import Draw
from dspkit.problems.filters import Transfer
from dspkit.problems.functions import Function
from dspkit.problems.parts import Number, Numbers
from dspkit.problems.problem import Task, problem
from dspkit.tutor import mistakes as m
from dspkit.tutor import steps
from dspkit.tutor.mistakes import Mistake, Slip
from dspkit.worked.notation import number, polynomial, rounded, times

RULE_SQUARED = Mistake("the rule for a simple pole squared, which does not give the samples", 2)
RAMP_WITHOUT_T = Mistake("t sampled as n in place of nT, in the term of the double pole", 2)
STAGE_BY_STAGE = Mistake("each stage converted on its own; cascades are not preserved", 2)
ONE_T_FOR_BOTH = Mistake("one factor T for the two stages, but each brings its own", 2)
SAMPLES_MULTIPLIED = Mistake("the stages' samples multiplied; a cascade convolves them", 2)
SMALLEST_POLE = Mistake("the smallest pole radius; every series must converge", 2)

UNSCALED = "**unscaled** impulse invariance, $h[n] = h(nT)$"
SCALED = r"**scaled** impulse invariance, $h[n] = T\,h(nT)$"
RULE = r"Unscaled, each $A/(s - p)$ becomes $A/(1 - e^{pT}z^{-1})$."


def _require_apart(draw: Draw, a: float, b: float, T: float) -> None:
    """The poles -a and -b must land far enough apart for four digits to give their difference."""
    draw.require(math.exp(-a * T) - math.exp(-b * T) > 0.06)


@problem("Two real poles")
def impulse_two_poles(draw: Draw, slip: Slip) -> Task:
    a, gap = draw.pick(1, 2, 3), draw.pick(1, 2, 3, 4)
    A, T = draw.pick(2, 1, 3, 4), draw.pick(0.1, 0.2, 0.25, 0.5)
    b, K = a + gap, A * gap
    _require_apart(draw, a, b, T)
    H = dk.AnalogFilter([], [-a, -b], K)
    residues = steps.residues(H, slip._only(m.RESIDUES_SWAPPED))
    G = steps.impulse_invariance(H, T, slip, False, A=slip.carry("residues", residues))
    return Task(
        rf"Write $H(s) = \dfrac{{{K}}}{{(s + {a})(s + {b})}}$ as "
        rf"$\dfrac{{A_1}}{{s + {a}}} + \dfrac{{A_2}}{{s + {b}}}$, and give the residues as "
        f"$[A_1, A_2]$. Then find $H(z)$ by {UNSCALED}, with $T = {T}$ s.",
        {"residues": Numbers(residues), "G": Transfer(G)},
        given={"K": K, "a": a, "b": b, "T": T},
        hints=["Cover up one factor, and put its pole into what is left.", RULE],
        explain=G,
    )


@problem("A damped cosine")
def impulse_damped_cosine(draw: Draw, slip: Slip) -> Task:
    a, Omega = draw.pick(0.1, 0.2, 0.5, 1, 2), draw.pick(3, 2, 4, 5, 6)
    T = draw.pick(0.1, 0.2, 0.25)
    draw.require(0.25 < Omega * T < 1.3)
    p = complex(-a, Omega**2 if slip(m.SQUARE_AS_FREQUENCY) else Omega)
    H = dk.AnalogFilter([-a], [p, p.conjugate()], 1)
    G = steps.impulse_invariance(H, T, slip, scale=False)
    return Task(
        rf"Convert $H(s) = \dfrac{{s + {a}}}{{(s + {a})^2 + {Omega**2}}}$ by {UNSCALED}, with "
        f"$T = {T}$ s. Give the samples $h[0], h[1], h[2]$, with $h[0]$ taken just after the jump "
        "at $t = 0$, and $H(z)$.",
        {"h": Numbers(G.impulse_response(3)), "G": Transfer(G)},
        given={"a": a, "constant": Omega**2, "T": T},
        hints=[
            r"Compare with $(s - \sigma)/\big((s - \sigma)^2 + \Omega^2\big)$, whose $h(t)$ is "
            r"$e^{\sigma t}\cos\Omega t$.",
            r"You need only $r = e^{\sigma T}$ and $\cos\Omega T$, with the angle in radians.",
        ],
        solution=rf"This is the transform of $h(t) = e^{{-{times(a, 't', 4)}}}\cos {Omega}t$. The "
        f"samples are its values at $t = 0$, ${T}$ and ${number(2 * T)}$. For $H(z)$, take the "
        "damped cosine from the lesson's table, or work from the poles as follows.",
        explain=G,
    )


@problem("A second-order lowpass", "moderate")
def impulse_complex_poles(draw: Draw, slip: Slip) -> Task:
    cutoff, T = draw.pick(1, 2, 3, 4, 5, 6, 8, 10), draw.pick(1, 0.5, 0.4, 0.3, 0.25, 0.2, 0.1)
    draw.require(0.5 <= cutoff * T <= 1.6)
    Omega = cutoff / math.sqrt(2)
    H = dk.AnalogFilter([], [complex(-Omega, Omega), complex(-Omega, -Omega)], cutoff**2)
    theirs = dk.AnalogFilter(
        [], slip.carry("poles", H.poles), Omega if slip(m.SINE_FACTOR) else H.gain
    )
    G = steps.impulse_invariance(theirs, T, slip, scale=False)
    middle = times(cutoff, r"\sqrt{2}\,s", 4)
    return Task(
        rf"Find the poles of $H(s) = \dfrac{{{cutoff**2}}}{{s^2 + {middle} + {cutoff**2}}}$ in the "
        f"s-plane. Then find $H(z)$ by {UNSCALED}, with $T = {T}$ s.",
        {"poles": Numbers(H.poles, ordered=False, unit="rad/s"), "G": Transfer(G)},
        given={"cutoff": cutoff, "T": T},
        hints=[
            r"Complete the square, to get $(s - \sigma)^2 + \Omega^2$ in the denominator.",
            r"$H(s)$ is a constant times $\Omega/\big((s - \sigma)^2 + \Omega^2\big)$, the damped "
            "sine. Which constant?",
        ],
        solution=rf"Completing the square gives $(s + {Omega:.5g})^2 + {Omega:.5g}^2$. So $H(s)$ "
        rf"is ${cutoff**2 / Omega:.5g}$ times the damped sine of the lesson's table, with "
        rf"$\sigma = -{Omega:.5g}$ and $\Omega = {Omega:.5g}$. Working from the poles gives the "
        r"same.",
        explain=G,
    )


@problem("Both conventions", "moderate")
def impulse_conventions(draw: Draw, slip: Slip) -> Task:
    a, gap, T = draw.pick(2, 1, 3, 4), draw.pick(3, 1, 2, 4, 5), draw.pick(0.2, 0.1, 0.25, 0.4)
    b = a + gap
    _require_apart(draw, a, b, T)
    H = dk.AnalogFilter([], [-a, -b], a * b)
    unscaled, scaled = (steps.impulse_invariance(H, T, slip, scale) for scale in (False, True))
    if (theirs := slip.carry("unscaled", unscaled)) is not unscaled:
        scaled = theirs * T
    scaled = slip._instead(scaled, 3, {"h(nT) divided by T, where it is multiplied": theirs / T})
    return Task(
        rf"Convert $H(s) = \dfrac{{{a * b}}}{{s^2 + {a + b}s + {a * b}}}$ with $T = {T}$ s. Give "
        f"$H(z)$ by {UNSCALED}, and by {SCALED}.",
        {"unscaled": Transfer(unscaled), "scaled": Transfer(scaled)},
        given={"K": a * b, "denominator": [1, a + b, a * b], "T": T},
        hints=[
            "Factor the denominator, and expand in partial fractions.",
            RULE,
            "The z-transform is linear. What does multiplying every sample by $T$ do to $H(z)$?",
        ],
        solution=f"The steps below give the unscaled $H(z)$. Multiply its numerator by $T = {T}$ "
        "for the scaled one, and leave the denominator as it is.",
        explain=unscaled,
    )


@problem("Find the error", "moderate")
def impulse_error(draw: Draw, slip: Slip) -> Task:
    a, gap, beyond = draw.pick(1, 2, 3), draw.pick(1, 2), draw.pick(2, 4, 6)
    T, bad = draw.pick(0.5, 0.25, 0.4), draw.pick(4, 1, 2, 3)
    b, c = a + gap, a + gap + beyond
    A = [(c - a) // gap, (b - c) // gap][:: -1 if bad == 1 else 1]
    # Each step works from the rounded numbers that the reader sees in the ones before it.
    q = [rounded(math.exp(x * T if bad == 2 else -x * T), 4).real for x in (a, b)]
    bottom = [1, q[0] + q[1] if bad == 3 else -q[0] - q[1], q[0] * q[1]]
    zero, mapped = A[0] * q[1] + A[1] * q[0], math.exp(-c * T)
    draw.require(abs(zero) > 0.03 and abs(zero - mapped) > 0.05)
    top = [1, -mapped if bad == 4 else -zero]
    reasons = {
        1: f"The residues are swapped. Covering up $s + {a}$ and putting $s = -{a}$ gives "
        f"$A_1 = {c - a}/{gap}$.",
        2: f"The poles are $p = -{a}$ and $p = -{b}$, so $e^{{pT}}$ is below 1. This used "
        "$e^{-pT}$.",
        3: "The product $(1 - q_1z^{-1})(1 - q_2z^{-1})$ has the middle term $-(q_1 + q_2)z^{-1}$.",
        4: f"It puts the zero at $e^{{-{c}T}}$, but only poles map that way. The numerator is "
        f"$A_1(1 - q_2z^{{-1}}) + A_2(1 - q_1z^{{-1}}) = {polynomial([1, -zero], 'z', 4)}$.",
    }
    wrong = {f"Step {k}": "That step is worked correctly." for k in reasons if k != bad}
    return Task(
        rf"A student converts $H(s) = \dfrac{{s + {c}}}{{(s + {a})(s + {b})}}$ by {UNSCALED}, with "
        f"$T = {T}$ s. One step is wrong, and any later step that uses its result does so "
        "correctly. Which?\n\n"
        f"1. $H(s) = A_1/(s + {a}) + A_2/(s + {b})$, with $A_1 = {A[0]}$ and $A_2 = {A[1]}$.\n"
        f"2. The digital poles are $q_1 = {number(q[0])}$ and $q_2 = {number(q[1])}$.\n"
        f"3. The denominator of $H(z)$ is ${polynomial(bottom, 'z', 4)}$.\n"
        f"4. The numerator of $H(z)$ is ${polynomial(top, 'z', 4)}$.",
        {"step": Choice(f"Step {bad}", wrong)},
        given={"a": a, "b": b, "c": c, "T": T, "shown": [A, q, bottom, top]},
        hints=[
            "Redo each step from the numbers shown in the steps before it.",
            "The numerator comes from putting the two terms over their common denominator.",
        ],
        solution=f"Step {bad} is wrong. {reasons[bad]}",
    )


@problem("Two stages in a row", "moderate")
def impulse_cascade(draw: Draw, slip: Slip) -> Task:
    a, gap = draw.pick(1, 2, 3), draw.pick(2, 1, 3)
    K, T = draw.pick(4, 2, 3, 6), draw.pick(0.5, 0.2, 0.25, 0.4)
    b, n = a + gap, np.arange(3)
    _require_apart(draw, a, b, T)
    scale = 1 if slip(m.T_MISSING) else T
    first, second = scale * K * np.exp(-a * T * n), scale * np.exp(-b * T * n)
    staged = first * second if slip(SAMPLES_MULTIPLIED) else np.convolve(first, second)[:3]
    H = dk.AnalogFilter([], [-a, -b], K)
    whole = staged if slip(STAGE_BY_STAGE) else scale * H.impulse_response(n * T).round(12)
    staged = staged / T if slip(ONE_T_FOR_BOTH) else staged
    wrong = {
        "The numerator only": "Where does each analog pole go, in either filter?",
        "The numerator and the denominator": "Only one of the two numerators has a factor z⁻¹.",
        "Neither numerator nor denominator": "Where does each analog pole go, in either filter?",
    }
    listed = [r",\ ".join(map(number, h)) for h in (whole, first, second, staged)]
    return Task(
        rf"A circuit is $\dfrac{{{K}}}{{s + {a}}}$ followed by $\dfrac{{1}}{{s + {b}}}$. Every "
        f"conversion here is by {SCALED}, with $T = {T}$ s and $h[0]$ taken just after any jump. "
        "Give $h[0], h[1], h[2]$ when the `whole` circuit is converted at once, and when each "
        "stage is converted and the two are connected in a row (`staged`). What do the two digital "
        "filters have in `common`?",
        {
            "whole": Numbers(whole),
            "staged": Numbers(staged),
            "common": Choice("The denominator only", wrong, draw),
        },
        given={"K": K, "a": a, "b": b, "T": T},
        hints=[
            "For the whole circuit, multiply the stages, expand in partial fractions, and sample "
            "$h(t)$.",
            "Connecting two digital filters convolves their impulse responses.",
        ],
        solution="The whole circuit has $h(t) = "
        rf"{number(K / gap)}\,(e^{{-{times(a, 't', 4)}}} - e^{{-{b}t}})$, so $T\,h(nT)$ starts "
        f"${listed[0]}$.\n\nThe stages give $h_1[n] = {listed[1]}$ and $h_2[n] = {listed[2]}$. "
        rf"Their convolution, $\sum_m h_1[m]\,h_2[n - m]$, starts ${listed[3]}$."
        f"\n\nBoth filters have the poles $e^{{-{times(a, 'T', 4)}}}$ and $e^{{-{b}T}}$, and so "
        "the same denominator. The first numerator is a constant times $z^{-1}$, and the second is "
        "a constant.",
    )


@problem("A double pole", "hard")
def impulse_double_pole(draw: Draw, slip: Slip) -> Task:
    a, B, T = draw.pick(2, 1, 3, 4), draw.pick(3, 2, 4, 5, 6), draw.pick(0.2, 0.1, 0.25, 0.4, 0.5)
    draw.require(B * T > 0.3 and abs(1 - B * T) > 0.15)
    c, q = a + B, math.exp(-a * T)
    H, own = dk.AnalogFilter([-c], [-a, -a], 1), slip(m.ZERO_MAPPED)  # with its own numerator here
    G = steps.impulse_invariance(H, T, Slip() if own else slip, scale=False)
    zero = q * (1 - B * T)
    for mistake, top in (
        (RULE_SQUARED, [1 + B, -q]),
        (RAMP_WITHOUT_T, [1, q * (B - 1)]),
        (m.ZERO_MAPPED, [1, -math.exp(-c * T)]),
    ):
        if slip(mistake):
            zero = -top[1] / top[0]
            G = dk.DigitalFilter([0, zero], [q, q], top[0], T)
    if (theirs := slip.carry("G", G)) is not G:
        zero = max(theirs.zeros.real, key=abs)
    return Task(
        rf"Convert $H(s) = \dfrac{{s + {c}}}{{(s + {a})^2}}$ by {UNSCALED}, with $T = {T}$ s and "
        "$h[0]$ taken just after the jump. Give $H(z)$, and its one zero that is not at $z = 0$.",
        {"G": Transfer(G), "zero": Number(zero)},
        given={"a": a, "c": c, "T": T},
        hints=[
            r"A double pole has two terms, $A_1/(s - p) + A_2/(s - p)^2$.",
            r"The second is $A_2\,t\,e^{pt}$ in time, and becomes $A_2Tqz^{-1}/(1 - qz^{-1})^2$ "
            "with $q = e^{pT}$.",
            "The zero appears once both terms are over one denominator.",
        ],
        solution=f"Since $s + {c} = (s + {a}) + {B}$, the residues are $A_1 = 1$ and $A_2 = {B}$. "
        f"Over $(1 - qz^{{-1}})^2$, with $q = {number(q)}$, the numerator is "
        f"$1 - qz^{{-1}} + {B}Tqz^{{-1}}$. It vanishes at $z = q(1 - {B}T) = {number(zero)}$. Here "
        "are the steps in full.",
        explain=G,
    )


@problem("The method as a function", "hard")
def impulse_method(draw: Draw, slip: Slip) -> Task:
    power = 0 if slip(m.T_MISSING) else 2 if slip(m.T_TWICE) else 1
    sign, without_T = -1 if slip(m.POLE_SIGN) else 1, slip(m.POLE_WITHOUT_T)

    def reference(residues: list[complex], poles: list[complex], T: float) -> Any:
        """Return (b, a), in ascending powers of z^-1."""
        q = np.exp(sign * np.array(poles) * (1 if without_T else T))
        a, h = np.poly(q), T**power * np.array(residues) @ np.vander(q, increasing=True)
        return np.convolve(a, h)[: len(q)].real, a.real

    def inputs(d: Draw) -> tuple[Any, ...]:
        A, p = complex(d.number(1, 3), d.number(-2, 2)), complex(-d.number(1, 2), d.number(1, 3))
        real = [(d.number(1, 4), -d.number(0.5, 1.5, 0.5)), (d.number(1, 4), -d.number(2, 4))]
        pair = [(A, p), (A.conjugate(), p.conjugate())]
        terms = d.pick(real, pair, real[:1] + pair, real + pair)
        return [A for A, _ in terms], [p for _, p in terms], d.pick(0.2, 0.25, 0.4, 0.5)

    return Task(
        rf"Write a function that converts $H(s) = \sum_k A_k/(s - p_k)$ by {SCALED}. It is given "
        "the lists of `residues` $A_k$ and of distinct `poles` $p_k$, whose complex members come "
        "in conjugate pairs, and `T`. It returns the real coefficients `(b, a)` of $H(z)$ as one "
        "fraction, both in ascending powers of $z^{-1}$. Take $h[0]$ from just after any jump.",
        {
            "function": Function(
                reference, inputs, lambda ba: Transfer(dk.DigitalFilter.from_coefficients(*ba))
            )
        },
        hints=[
            r"`np.poly(q)` multiplies out the factors $1 - q_k z^{-1}$.",
            "Over the common denominator, each residue is multiplied by all the factors but its "
            "own.",
        ],
        solution=r"With $q_k = e^{p_kT}$, the denominator is $\prod_k (1 - q_kz^{-1})$ and the "
        r"numerator is $T\sum_k A_k\prod_{i \ne k}(1 - q_iz^{-1})$. The imaginary parts of a "
        "conjugate pair cancel, so return the real parts.",
    )


@problem("The region of convergence")
def impulse_convergence(draw: Draw, slip: Slip) -> Task:
    p, a = draw.pick(-1, 0, 1, -3, -0.5, 0, 0.5), draw.pick(2, 4)
    Omega, T = draw.pick(3, 1, 2), draw.pick(0.2, 0.1, 0.25, 0.4)
    sigma, quadratic = max(p, -a), [1, 2 * a, a**2 + Omega**2]
    period = 1 if slip(m.POLE_WITHOUT_T) else T
    radius = math.exp((min(p, -a) if slip(SMALLEST_POLE) else sigma) * period)
    far = max(abs(p), math.hypot(a, Omega))
    radius = slip._instead(
        radius,
        2,
        {
            "e^(|p|T); a digital pole's radius comes from the real part of p alone": math.exp(
                far * T
            ),
            "e^(−|p|T); a digital pole's radius comes from the real part of p alone": math.exp(
                -far * T
            ),
            "e^(−σT) in place of e^(σT)": 1 / radius,
        },
    )
    kinds = {
        "Stable": "That needs every pole inside the unit circle.",
        "Marginally stable": "That needs a pole on the unit circle, and none outside it.",
        "Unstable, with an impulse response that grows": "Is any pole outside the unit circle?",
    }
    kind = list(kinds)[int(np.sign(sigma)) + 1]
    first = f"(s {'+' if p < 0 else '-'} {abs(p)})" if p else "s"
    return Task(
        rf"The causal filter $H(s) = \dfrac{{1}}{{{first}(s^2 + {2 * a}s + {quadratic[2]})}}$ is "
        f"converted by impulse invariance, with $T = {T}$ s. The region of convergence of $H(z)$ "
        r"is $\lvert z\rvert > r$. Give the `radius` $r$. Which `kind` of filter is $H(z)$?",
        {
            "radius": Number(radius),
            "kind": Choice(kind, {k: why for k, why in kinds.items() if k != kind}),
        },
        given={"denominator": np.convolve([1, -p], quadratic).tolist(), "T": T},
        hints=[
            "You need only the poles, and no residues.",
            r"A pole with the real part $\sigma$ lands at the radius $e^{\sigma T}$.",
        ],
        solution=rf"The poles are ${p}$ and $-{a} \pm j{Omega}$. The largest real part is "
        rf"$\sigma = {sigma}$, so $r = e^{{\sigma T}} = {number(radius)}$. No pole is repeated. So "
        "the filter is stable if $r < 1$, marginally stable if $r = 1$, and unstable if $r > 1$.",
    )
