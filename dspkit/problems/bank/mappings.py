"""Problems for lesson 01, what a mapping from s to z should do."""

import cmath
import math
from typing import Any

import dspkit as dk
from dspkit.problems.choice import Choice
from dspkit.problems.draws import Draw
from dspkit.problems.filters import Transfer
from dspkit.problems.functions import Function
from dspkit.problems.parts import Number, Whole
from dspkit.problems.problem import Task, problem
from dspkit.tutor import mistakes as m
from dspkit.tutor import steps
from dspkit.tutor.mistakes import Mistake, Slip
from dspkit.worked.notation import number, polynomial

RULE_FOR_REAL = Mistake("T < 2/|p|, which is the limit for a real pole only", 1)
MIRRORED = Mistake("the mapping with −sT in place of sT", 1)
NOT_WRAPPED = Mistake("the angle ΩT before any whole turns are taken off", 1)
STRIP_FROM_ZERO = Mistake("strips counted from Ω = 0; the strip k = 0 is centred there", 1)
BOTTOM_ONLY = Mistake("the fractions cleared by multiplying only the denominator by T²", 1)
NO_MIDDLE_TERM = Mistake("(1 − z⁻¹)² multiplied out as 1 + z⁻², without its middle term", 1)
LARGER_LIMIT = Mistake("the larger of the two limits, but every pole must stay inside", 1)
HALF_LIMIT = Mistake("−σ/|p|², without the factor 2", 1)
NOT_SQUARED = Mistake("−2σ/|p|, without the square", 1)
REAL_PART_ONLY = Mistake("the limit for a real pole at σ; the imaginary part counts too", 1)


@problem("Where sampling sends a point")
def mapping_sampling(draw: Draw, slip: Slip) -> Task:
    sigma, Omega = -draw.number(2, 6, practice=3), draw.number(20, 90, 5, practice=50)
    T = draw.pick(0.1, 0.2, 0.25)
    # The angle stays clear of 0, where its digits cancel, and of the borders of the strips.
    draw.require(Omega * T > math.pi and 0.5 < abs(math.remainder(Omega * T, math.tau)) < 2.8)
    sT = complex(sigma, Omega) * (1 if slip(m.WITHOUT_T) else T)
    k = round(sT.imag / math.tau)
    r, omega = cmath.polar(cmath.exp(-sT if slip(MIRRORED) else sT))
    r = slip._instead(
        r,
        1,
        {
            "e^(−|s|T); the radius comes from the real part alone": math.exp(-abs(sT)),
            "|sT|; the radius is e^(σT)": abs(sT),
        },
    )
    omega = sT.imag if slip(NOT_WRAPPED) else omega
    omega = slip._instead(
        omega,
        1,
        {
            "the angle from 0 to 2π, but −π to π is asked for": sT.imag % math.tau,
            "one turn taken off, where more are needed": sT.imag - math.tau,
            "multiples of π taken off; an angle repeats every 2π": sT.imag % math.pi,
            "π taken off; an angle repeats every 2π": sT.imag - math.pi,
        },
    )
    if omega < 0 and slip(STRIP_FROM_ZERO):
        k -= 1
    return Task(
        f"The point $s = {sigma} + j{Omega}$ is mapped by $z = e^{{sT}}$ with $T = {T}$ s. Give "
        r"the radius $r$ of $z$, and its angle $\omega$ in radians with $-\pi < \omega \le \pi$. "
        r"In which strip $k$ does $s$ lie, if strip $k$ is $(2k-1)\pi/T < \Omega \le (2k+1)\pi/T$?",
        {"r": Number(r), "omega": Number(omega, unit="rad"), "k": Whole(k)},
        given={"sigma": sigma, "Omega": Omega, "T": T},
        hints=[
            r"Split the exponential: $e^{sT} = e^{\sigma T}e^{j\Omega T}$.",
            r"Take whole turns of $2\pi$ off the angle until it is in range, and count them.",
        ],
        solution=rf"The radius is $r = e^{{\sigma T}} = e^{{{number(sigma * T)}}} = {number(r)}$. "
        rf"The angle $\Omega T = {number(Omega * T)}$ lies between "
        f"${number((2 * k - 1) * math.pi)}$ and ${number((2 * k + 1) * math.pi)}$, which are "
        rf"$(2k \mp 1)\pi$ for $k = {k}$. Taking off that many turns leaves "
        rf"$\omega = {number(Omega * T)} - 2\pi\cdot{k} = {number(omega)}$.",
    )


@problem("One pole, two differences")
def mapping_differences(draw: Draw, slip: Slip) -> Task:
    p, T = (
        complex(-draw.number(1, 4, practice=2), draw.number(3, 9, practice=6)),
        draw.pick(0.2, 0.1, 0.25),
    )
    radius = abs(1 + p * T)
    draw.require(abs(radius - 1) > 0.03)
    pT = p * (1 if slip(m.WITHOUT_T) else T) * (-1 if slip(MIRRORED) else 1)
    backward, forward = 1 / (1 - pT), 1 + pT
    backward = slip._instead(
        backward,
        1,
        {
            "1 − pT; the pole is one over that": 1 - pT,
            "one over each part of 1 − pT; multiply by the conjugate instead": complex(
                1 / (1 - pT.real), -1 / pT.imag
            ),
        },
    )
    if slip(m.OTHER_DIFFERENCE):
        backward, forward = forward, backward
    wrong = dict.fromkeys(
        ("Only the forward difference's", "Neither"),
        "The backward difference takes the whole left half-plane inside the unit circle.",
    )
    right, other = "Both", "Only the backward difference's"
    if radius > 1:
        right, other = other, right
    wrong[other] = (
        "Find the radius of the forward difference's pole: it can be on either side of 1."
    )
    return Task(
        f"An analog filter has a pole at $p = {number(p)}$, and $T = {T}$ s. Where does this pole "
        "land under the backward difference, and where under the forward difference? Give complex "
        "numbers, such as `0.3 + 0.4j`. Which of the two digital poles is stable?",
        {"backward": Number(backward), "forward": Number(forward), "stable": Choice(right, wrong)},
        given={"sigma": p.real, "Omega": p.imag, "T": T},
        hints=[
            r"Solve $s = (1 - z^{-1})/T$ and $s = (z - 1)/T$ for $z$. Which is which?",
            "To divide by a complex number, multiply top and bottom by its conjugate.",
        ],
        solution=f"First, $pT = {number(pT)}$. The backward difference gives "
        f"$q = 1/(1 - pT) = 1/({number(1 - pT)}) = {number(backward)}$, of radius "
        f"${number(abs(backward))}$. The forward difference gives "
        f"$q = 1 + pT = {number(forward)}$, of radius ${number(radius)}$. A pole is stable if its "
        "radius is below 1.",
    )


@problem("The backward difference by hand", "moderate")
def mapping_backward(draw: Draw, slip: Slip) -> Task:
    a1, a0 = draw.number(2, 6, practice=3), draw.pick(10, 5, 8, 12, 20, 25)
    T = draw.pick(0.2, 0.5, 0.25, 0.4)
    H = dk.AnalogFilter.from_coefficients([a0], [1, a1, a0])
    G = steps.difference(H, T, True, slip)
    top, bottom = a0 * T**2, [1 + a1 * T + a0 * T**2, -(2 + a1 * T), 1]
    if slip(BOTTOM_ONLY):
        G = G / T**2
    if slip(NO_MIDDLE_TERM):
        G = dk.DigitalFilter.from_coefficients([top], [bottom[0], -a1 * T, 1])
    if slip.also(Mistake("(1 − z⁻¹)² multiplied out as 1 − z⁻²", 1)):
        G = dk.DigitalFilter.from_coefficients([top], [bottom[0], -a1 * T, -1])
    return Task(
        rf"Convert $H(s) = \dfrac{{{a0}}}{{s^2 + {a1}s + {a0}}}$ to $H(z)$ by the backward "
        f"difference, with $T = {T}$ s.",
        {"G": Transfer(G)},
        given={"a1": a1, "a0": a0, "T": T},
        hints=[
            r"Put $s = (1 - z^{-1})/T$ everywhere.",
            r"Multiply top and bottom by $T^2$, and collect the powers of $z^{-1}$.",
            "As a check, $z = 1$ must give the same gain as $s = 0$.",
        ],
        solution=f"Put $s = (1 - z^{{-1}})/{T}$, and multiply top and bottom by "
        f"$T^2 = {number(T**2)}$:"
        "\n\n$$\n"
        rf"H(z) = \frac{{{number(top)}}}{{(1 - z^{{-1}})^2 + {number(a1 * T)}\,(1 - z^{{-1}}) + "
        rf"{number(top)}}} = \frac{{{number(top)}}}{{{polynomial(bottom, 'z', 5)}}} ."
        f"\n$$\n\nDividing top and bottom by {number(bottom[0])} gives the usual form.",
    )


@problem("Test a new mapping", "moderate")
def mapping_properties(draw: Draw, slip: Slip) -> Task:
    c, T = draw.pick(2, 3, 4), draw.pick(0.5, 0.25, 0.2)
    # `ratio` is z = (r₀ + r₁sT)/(r₂ + r₃sT), and `power` is z = p₀·exp(p₁sT).
    near, far = rf"({c} + \sigma T)^2 + (\Omega T)^2", rf"({c} - \sigma T)^2 + (\Omega T)^2"
    formula, form, numbers, radius, axis, stable = draw.pick(
        (
            f"({c} - sT)/({c} + sT)",
            "ratio",
            [c, -1, c, 1],
            rf"\frac{{{far}}}{{{near}}}",
            True,
            False,
        ),
        (
            f"({c} + sT)/({c} - sT)",
            "ratio",
            [c, 1, c, -1],
            rf"\frac{{{near}}}{{{far}}}",
            True,
            True,
        ),
        (f"{c}/({c} - sT)", "ratio", [c, 0, c, -1], rf"\frac{{{c * c}}}{{{far}}}", False, True),
        (f"({c} + sT)/{c}", "ratio", [c, 1, c, 0], rf"\frac{{{near}}}{{{c * c}}}", False, False),
        (f"e^{{sT/{c}}}", "power", [1, 1 / c], rf"e^{{2\sigma T/{c}}}", True, True),
        (f"e^{{-sT/{c}}}", "power", [1, -1 / c], rf"e^{{-2\sigma T/{c}}}", True, False),
        (f"e^{{sT}}/{c}", "power", [1 / c, 1], rf"e^{{2\sigma T}}/{c * c}", False, True),
        (f"{c}e^{{sT}}", "power", [c, 1], rf"{c * c}e^{{2\sigma T}}", False, False),
    )

    def yes_or_no(holds: bool, why: str) -> Choice:
        return Choice("Yes", {"No": why}) if holds else Choice("No", {"Yes": why})

    return Task(
        f"Someone proposes the mapping $z = {formula}$, with $T = {T}$ s. Does every point of the "
        r"$j\Omega$ `axis` land on the unit circle? Does every point of the left half-plane land "
        "inside the unit circle, so that a `stable` filter always stays stable?",
        {
            "axis": yes_or_no(axis, "Work out |z| for s = jΩ, and for more than one Ω."),
            "stable": yes_or_no(stable, "Work out |z| for σ < 0, near the origin and far from it."),
        },
        given={"form": form, "numbers": numbers, "T": T},
        hints=[
            r"Put $s = \sigma + j\Omega$ and find $\lvert z\rvert^2$.",
            "Compare that size with 1. One point that fails breaks a property.",
        ],
        solution=rf"With $s = \sigma + j\Omega$,"
        f"\n\n$$\n\\lvert z\\rvert^2 = {radius} .\n$$\n\n"
        rf"For $\sigma = 0$ this is {'1 at every' if axis else 'not 1 at every'} $\Omega$, so the "
        rf"first property {'holds' if axis else 'is broken'}. For $\sigma < 0$ it "
        f"{'is always below' if stable else 'can exceed'} 1, so the second "
        f"{'holds' if stable else 'is broken'}.",
    )


@problem("How small must T be?", "hard")
def mapping_limit(draw: Draw, slip: Slip) -> Task:
    a, damping = draw.pick(4, 2, 5, 10, 20, 25), draw.number(1, 3, practice=1)
    Omega = draw.number(2, 7, practice=3)
    square = damping**2 + Omega**2
    limits = [2 / a, 2 * damping / square]
    draw.require(max(limits) > 1.2 * min(limits))
    if slip(NOT_SQUARED):
        limits = [2, 2 * damping / math.sqrt(square)]
    if slip(REAL_PART_ONLY):
        limits[1] = 2 / damping
    pair = 2 / math.sqrt(square) if slip.also(RULE_FOR_REAL) else limits[1]
    limit = (max if slip(LARGER_LIMIT) else min)(limits[0], slip.carry("pair", pair))
    if slip(HALF_LIMIT):
        pair, limit = pair / 2, limit / 2
    return Task(
        rf"The filter $H(s) = \dfrac{{{a * square}}}{{(s + {a})(s^2 + {2 * damping}s + "
        f"{square})}}$ is converted by the forward difference. Below which $T$ do the two complex "
        "poles land inside the unit circle (`pair`)? Below which $T$ is the `whole` digital filter "
        "stable? Give both in seconds.",
        {"pair": Number(pair, unit="s"), "whole": Number(limit, unit="s")},
        given={"a": a, "quadratic": [1, 2 * damping, square]},
        hints=[
            r"A pole $p = \sigma + j\Omega$ lands at $1 + pT$.",
            r"Multiply out $\lvert 1 + pT\rvert^2 < 1$ and solve for $T$, for each pole in turn.",
        ],
        solution=r"A pole lands inside the circle if $\lvert 1 + pT\rvert^2 < 1$, that is if "
        rf"$T < -2\sigma/\lvert p\rvert^2$. The pair is $p = -{damping} \pm j{Omega}$, which needs "
        f"$T < {2 * damping}/{square} = {number(pair)}$ s. The pole at $-{a}$ needs "
        f"$T < {2 * a}/{a * a} = {number(2 / a)}$ s. The filter needs both, so the smaller limit "
        "decides.",
    )


@problem("The forward difference as a function", "hard")
def mapping_forward(draw: Draw, slip: Slip) -> Task:
    convert = dk.backward_difference if slip(m.OTHER_DIFFERENCE) else dk.forward_difference
    times_T, without_T = slip(m.TIMES_T), slip(m.WITHOUT_T)

    def reference(gain: float, poles: list[complex], T: float) -> Any:
        """Return (b, a), in ascending powers of z^-1."""
        return convert(
            dk.AnalogFilter([], poles, gain), 1 / T if times_T else 1 if without_T else T
        ).ba

    def inputs(d: Draw) -> tuple[Any, ...]:
        p, real = complex(-d.number(2, 4), d.number(1, 3)), -d.number(1.5, 3.5, 1)
        poles = d.pick([real], [real, real - 1], [p, p.conjugate()], [real, p, p.conjugate()])
        return d.number(2, 20), poles, d.pick(0.1, 0.15, 0.2)

    return Task(
        r"Write a function that converts $H(s) = g/\big((s - p_1)\cdots(s - p_N)\big)$ by the "
        "forward difference. It is given $g$ as `gain`, the list of `poles`, whose complex members "
        "come in conjugate pairs, and `T`. It returns the real coefficients `(b, a)` of $H(z)$, "
        "both in ascending powers of $z^{-1}$.",
        {
            "function": Function(
                reference, inputs, lambda ba: Transfer(dk.DigitalFilter.from_coefficients(*ba))
            )
        },
        hints=[
            r"Put $s = (z - 1)/T$ into one factor $1/(s - p)$, and write it in powers of $z^{-1}$.",
            r"`np.poly(q)` multiplies out the factors $1 - q_k z^{-1}$.",
            "Each factor brings a delay, so `b` starts with some zeros.",
        ],
        solution="With $s = (z - 1)/T$, each factor $1/(s - p_k)$ becomes "
        "$Tz^{-1}/(1 - q_k z^{-1})$, where $q_k = 1 + p_kT$. So the denominator is "
        r"$\prod(1 - q_k z^{-1})$, and the numerator is $gT^Nz^{-N}$: the list `b` has $N$ zeros "
        "and then $gT^N$.",
    )


@problem("An oscillator and its region of convergence", "moderate")
def mapping_oscillator(draw: Draw, slip: Slip) -> Task:
    Omega, T = draw.number(2, 6, practice=3), draw.pick(0.25, 0.2, 0.4, 0.5)
    angle = Omega * (1 if slip(m.WITHOUT_T) else T)
    forward = math.hypot(1, angle)
    backward = 1 / forward
    if slip(m.OTHER_DIFFERENCE):
        backward, forward = forward, backward
    wrong = {
        "Stable": "Find the poles. A stable filter has them all to the left of the jΩ axis.",
        "Unstable, with an impulse response that grows": "Find h(t). Does its size change?",
    }
    return Task(
        rf"What kind of filter is the causal `analog` filter $H(s) = \dfrac{{{Omega}}}{{s^2 + "
        rf"{Omega**2}}}$? It is converted with $T = {T}$ s, and the region of convergence of the "
        r"result is $\lvert z\rvert > r$. Give $r$ for the `backward` difference and for the "
        "`forward` difference.",
        {
            "analog": Choice("Marginally stable", wrong, draw),
            "backward": Number(backward),
            "forward": Number(forward),
        },
        given={"constant": Omega**2, "T": T},
        hints=[
            "The region of convergence of a causal filter is everything outside its largest pole.",
            "A pole $p$ lands at $1/(1 - pT)$ or at $1 + pT$. Which is which?",
        ],
        solution=rf"The poles $\pm j{Omega}$ are on the axis and not repeated, so the filter is "
        rf"marginally stable: $h(t) = \sin {Omega}t$. The backward difference gives "
        rf"$r = 1/\lvert 1 - j{number(angle)}\rvert = {number(backward)}$, and the oscillation "
        rf"fades. The forward difference gives $r = \lvert 1 + j{number(angle)}\rvert = "
        f"{number(forward)}$, and it grows.",
    )
