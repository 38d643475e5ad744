"""Problems for lesson 10, analog band transforms."""

import math
from collections.abc import Sequence
from typing import Any

import dspkit as dk
from dspkit.methods.bands import edges_around
from dspkit.problems.choice import Choice
from dspkit.problems.draws import Draw
from dspkit.problems.filters import Design, Transfer
from dspkit.problems.functions import Function
from dspkit.problems.parts import Number, Numbers, Whole
from dspkit.problems.problem import Task, problem
from dspkit.tutor import mistakes as m
from dspkit.tutor import steps
from dspkit.tutor.mistakes import Mistake, Slip
from dspkit.worked.notation import polynomial

SCALED_TWICE = Mistake(
    "a prototype scaled twice: moved to a band edge, and then put through a substitution that "
    "expects its edge at 1 rad/s",
    10,
)
NOT_DOUBLED = Mistake("the order of the prototype; the substitution splits every pole in two", 10)
BANDPASS_POLES = Mistake("the poles of the bandpass; a bandstop uses 1/p for p", 10)
OUTER_CENTRE = Mistake("a bandstop centred on its passband edges; centre it on the inner pair", 10)


def _distances(edges: Sequence[float], centre: float) -> list[float]:
    """|Ω - Ω₀²/Ω| for each edge."""
    return [abs(edge - centre**2 / edge) for edge in edges]


def _analog_edges(hz: Sequence[float], fs: float, warp: bool) -> list[float]:
    """The edges for T = 1, prewarped or not."""
    return [2 * math.tan(math.pi * f / fs) if warp else 2 * math.pi * f / fs for f in hz]


def _bandpass_edges(draw: Draw) -> list[int]:
    """Passband edges and then stopband edges, in hertz, for a sampling rate of 8 kHz."""
    low, high = draw.pick(1000, 800, 1200), draw.pick(2000, 2200, 2400)
    return [low, high, low - draw.pick(500, 300, 400), high + draw.pick(500, 400, 600, 800)]


@problem("A highpass from a prototype")
def band_highpass(draw: Draw, slip: Slip) -> Task:
    Rp, edge, x = draw.pick(1, 0.5, 2), draw.pick(10, 4, 6, 8, 12, 20), draw.pick(2, 4)
    K, _, a1, a0 = (float(f"{c:.4g}") for row in dk.chebyshev1(2, Rp).ba for c in row if c)
    prototype = dk.AnalogFilter.from_coefficients([K], [1, a1, a0])
    if slip(SCALED_TWICE):
        prototype = dk.to_lowpass(prototype, 1, edge)
    H = steps.to_band(prototype, "highpass", 1, [edge], slip._only(m.STILL_LOWPASS))
    size = float(abs(slip.carry("H", H).response(edge / x)))
    gain = (10 if slip(m.TEN_LOG) else 20) * math.log10(size)
    return Task(
        f"The prototype $P(s) = {K}/(s^2 + {a1}s + {a0})$ is a Chebyshev lowpass with its "
        f"passband edge at 1 rad/s. Turn it into a highpass $H(s)$ with its passband edge at "
        f"{edge} rad/s. Find also the gain of the highpass in dB, with its sign, at {edge / x:g} "
        "rad/s.",
        {"H": Transfer(H), "gain": Number(gain, absolute=0.05, unit="dB")},
        given={"K": K, "a1": a1, "a0": a0, "edge": edge, "Omega": edge / x},
        hints=[
            r"Replace $s$ by $\Omega_1/s$, and clear the fractions.",
            r"The highpass has at $\Omega$ the gain that the prototype has at $\Omega_1/\Omega$.",
        ],
        solution=f"Put ${edge}/s$ for $s$, multiply above and below by $s^2$, and divide by "
        f"{a0}:\n\n"
        rf"$$H(s) = \frac{{{K}s^2}}{{{a0}s^2 + {a1 * edge:.5g}s + {edge**2}}} = "
        rf"\frac{{{K / a0:.4g}s^2}}{{s^2 + {a1 * edge / a0:.4g}s + {edge**2 / a0:.4g}}}.$$"
        f"\n\nAt {edge / x:g} rad/s it has the gain of the prototype at {x} rad/s, which is "
        rf"${K}/\lvert {a0 - x * x:.4g} + j{a1 * x:.4g}\rvert = {size:.4g}$. In decibels that is "
        rf"$20\log_{{10}}{size:.4g} = {gain:.4g}$.",
    )


@problem("Two poles become four")
def band_substitute(draw: Draw, slip: Slip) -> Task:
    kind, low = draw.pick("bandpass", "bandstop"), draw.pick(2, 1, 3, 4, 5)
    high = low * draw.pick(4, 2, 3, 5)
    centre, B = steps.centre(low, high, slip), high - low
    theirs = slip.carry("centre", centre)
    Q, prototype = theirs / B, dk.butterworth(2, high if slip(SCALED_TWICE) else 1)
    released = slip._only(m.OTHER_BAND, m.CENTRE_NOT_SQUARED)
    H = steps.to_band(prototype, kind, 1, [theirs, theirs / slip.carry("Q", Q)], released)
    ring, line = f"(s^2 + {low * high})", f"({polynomial([B, 0], 's', 4)})"
    top, bottom = (ring, line) if kind == "bandpass" else (line, ring)
    return Task(
        r"The Butterworth prototype $P(s) = 1/(s^2 + \sqrt{2}\,s + 1)$ is 3 dB down at 1 rad/s. "
        f"Turn it into an analog **{kind}** that is 3 dB down at {low} and {high} rad/s. Give its "
        r"centre $\Omega_0$ in rad/s, its quality factor $Q = \Omega_0/B$, and $H(s)$.",
        {"centre": Number(centre, unit="rad/s"), "Q": Number(Q), "H": Transfer(H)},
        given={"kind": kind, "low": low, "high": high},
        hints=[
            "The response is symmetric on a logarithmic axis. $B$ is the difference of the edges.",
            r"A bandpass puts $(s^2 + \Omega_0^2)/(Bs)$ for $s$, and a bandstop puts its "
            "reciprocal.",
        ],
        solution=rf"The centre is $\Omega_0 = \sqrt{{{low}\cdot{high}}} = {centre:.4g}$ and the "
        f"width is $B = {B}$, so $Q = {centre / B:.4g}$. Put ${top}/{bottom}$ for $s$, and "
        f"multiply above and below by ${bottom}^2$:\n\n"
        rf"$$H(s) = \frac{{{bottom}^2}}{{{top}^2 + \sqrt{{2}}\,{top}{bottom} + {bottom}^2}}.$$"
        f"\n\nMultiplied out, the denominator is ${polynomial(H.ba[1].tolist(), 's', 5)}$.",
    )


@problem("Four edges, one ratio", "moderate")
def band_order(draw: Draw, slip: Slip) -> Task:
    fs, hz, Rp, Rs = 8000, _bandpass_edges(draw), draw.pick(1, 0.5, 2), draw.pick(30, 25, 35, 40)
    low, high, *stops = (
        steps.prewarp(2 * math.pi * f / fs, 1, slip._only(m.NO_PREWARP)) for f in hz
    )
    centre = steps.centre(low, high, slip)
    ratios = [d / (high - low) for d in _distances(stops, centre)]
    ratio = max(ratios) if slip(m.WIDER_TRANSITION) else min(ratios)
    others = {
        "the ratio of the two bands' widths, which holds only if they share their centre": (
            stops[1] - stops[0]
        )
        / (high - low),
        "the plain ratio of neighbouring edges; a bandpass needs |Ω² − Ω₀²|/(B·Ω)": min(
            low / stops[0], stops[1] / high
        ),
    }
    ratio = slip._instead(ratio, 10, others)
    ep, es = (steps.epsilon(R, slip._only()) for R in (Rp, Rs))
    exact = steps.order("chebyshev1", slip.carry("ratio", ratio), ep, es, slip)
    N = steps.round_up(draw.clear_of_rounding(exact), slip)
    return Task(
        f"At a sampling rate of {fs} Hz, a Chebyshev type I bandpass may lose at most {Rp} dB from "
        f"{hz[0]} to {hz[1]} Hz. It must lose at least {Rs} dB below {hz[2]} Hz and above {hz[3]} "
        "Hz. It is designed by the bilinear transform, with the prototype's edge at 1 rad/s sent "
        r"to the two passband edges. Find the stopband edge $\lambda$ that the prototype must "
        "meet, the lowest order $N$ of the prototype, and the order of the digital filter.",
        {
            "ratio": Number(ratio),
            "N": Whole(N),
            "order": Whole(slip.carry("N", N) * (1 if slip(NOT_DOUBLED) else 2)),
        },
        given={"fs": fs, "passband": hz[:2], "stopband": hz[2:], "Rp": Rp, "Rs": Rs},
        hints=[
            r"Prewarp all four edges, then take $\Omega_0$ and $B$ from the passband.",
            r"Each stopband edge lands on $\lvert\Omega_s^2 - \Omega_0^2\rvert/(B\Omega_s)$. The "
            "prototype has to be down by $R_s$ at both.",
        ],
        solution=rf"With $T = 1$, $\Omega = 2\tan(\pi f/f_s)$ puts the passband edges at {low:.5g} "
        rf"and {high:.5g}, and the stopband edges at {stops[0]:.5g} and {stops[1]:.5g}. So "
        rf"$\Omega_0^2 = {centre**2:.5g}$ and $B = {high - low:.5g}$. By "
        rf"$\lvert\Omega_s^2 - \Omega_0^2\rvert/(B\Omega_s)$, the stopband edges land on "
        rf"{ratios[0]:.4g} and {ratios[1]:.4g}. The smaller is $\lambda$. Then "
        rf"$N \ge \operatorname{{acosh}}({dk.epsilon(Rs):.4g}/{dk.epsilon(Rp):.4g})/"
        rf"\operatorname{{acosh}}({ratio:.4g}) = {exact:.4g}$, so $N = {N}$. Every pole splits in "
        f"two, and the bilinear transform keeps the order, which is {2 * N}.",
    )


def _pole_inputs(draw: Draw) -> tuple[list[complex], float, float]:
    """The poles of a Chebyshev prototype, whose reciprocals differ from them, and two edges."""
    H, low = dk.chebyshev1(draw.number(1, 4), draw.pick(0.5, 1, 2)), draw.number(1, 10)
    poles = [complex(round(p.real, 4), round(p.imag, 4)) for p in H.poles.tolist()]
    return poles, low, low * draw.pick(2, 2.5, 3, 4)


@problem("The poles of a bandstop as a function", "moderate")
def band_poles(draw: Draw, slip: Slip) -> Task:
    transform = dk.to_bandpass if slip(BANDPASS_POLES) else dk.to_bandstop
    arithmetic, unsquared = slip(m.ARITHMETIC_CENTRE), slip(m.CENTRE_NOT_SQUARED)

    def reference(poles: list[complex], low: float, high: float) -> Any:
        """Return a list of all the poles of the bandstop."""
        centre = (low + high) / 2 if arithmetic else math.sqrt(low * high)
        band = edges_around(math.sqrt(centre) if unsquared else centre, high - low)
        return transform(dk.AnalogFilter([], poles, 1), 1, band).poles

    return Task(
        "A lowpass prototype has its passband edge at 1 rad/s and the complex `poles`, listed with "
        "both members of each conjugate pair. Write a function that returns all the poles of the "
        "analog **bandstop** made from it, with its passband edges at `low` and `high` rad/s.",
        {"function": Function(reference, _pole_inputs, lambda p: Numbers(p, ordered=False))},
        hints=[
            "The bandstop has a pole wherever the substitution equals a pole $p$ of the prototype.",
            r"Set $Bs/(s^2 + \Omega_0^2) = p$, and solve the quadratic. `np.roots` takes complex "
            "coefficients.",
        ],
        solution=r"Take $B = \Omega_2 - \Omega_1$ and $\Omega_0^2 = \Omega_1\Omega_2$. Setting "
        r"$Bs/(s^2 + \Omega_0^2) = p$ gives $s^2 - (B/p)s + \Omega_0^2 = 0$. Return both roots for "
        "every pole $p$ of the prototype.",
    )


@problem("Find the error", "moderate")
def band_error(draw: Draw, slip: Slip) -> Task:
    fs, hz, Rs, bad = 8000, _bandpass_edges(draw), draw.pick(30, 35, 40), draw.pick(5, 1, 2, 3, 4)
    low, high, *stops = _analog_edges(hz, fs, bad != 1)
    centre = (low + high) / 2 if bad == 2 else math.sqrt(low * high)
    ratios = sorted(d / (high - low) for d in _distances(stops, centre))
    ratio = ratios[bad == 3]
    draw.require(ratios[0] > 1.2 and ratios[1] > 1.1 * ratios[0])
    exact = dk.chebyshev_order(1, ratio, 1, Rs)
    draw.clear_of_rounding(exact)
    N, edge = math.floor(exact) if bad == 4 else math.ceil(exact), high if bad == 5 else 1
    reasons = {
        1: r"The edges were not prewarped. With $\Omega = 2\tan(\omega/2)$ they are, in that "
        f"order, {', '.join(f'{x:.4g}' for x in _analog_edges(hz, fs, True))}.",
        2: "That is the arithmetic mean of the passband edges. The centre is their geometric mean, "
        f"{math.sqrt(low * high):.4g}.",
        3: f"The stopband edges land on {ratios[0]:.4g} and {ratios[1]:.4g}. The prototype must be "
        "down at both, so the smaller decides.",
        4: f"The order formula gives {exact:.4g}, which must be rounded up to {N + 1}.",
        5: "The substitution expects a prototype with its edge at 1 rad/s, and moves it to the "
        "band itself. This lowpass was already moved to the upper edge, so it is scaled twice.",
    }
    rest = {f"Step {k}": "That step has no error of its own." for k in reasons.keys() - {bad}}
    return Task(
        f"For a sampling rate of {fs} Hz, a student designs a Chebyshev type I bandpass of lowest "
        f"order. It has 1 dB of ripple from {hz[0]} to {hz[1]} Hz, and at least {Rs} dB of loss "
        f"below {hz[2]} Hz and above {hz[3]} Hz. The edges are written in rad/sample, and the "
        "bilinear transform has $T = 1$. One step is wrong, and the later ones carry on from it "
        f"correctly. Which?\n\n1. The analog passband edges are {low:.4g} and {high:.4g}, and the "
        f"stopband edges are {stops[0]:.4g} and {stops[1]:.4g}.\n"
        rf"2. $\Omega_0 = {centre:.4g}$ and $B = {high - low:.4g}$."
        "\n"
        rf"3. The prototype's stopband edge is $\lambda = {ratio:.4g}$."
        f"\n4. The prototype has order $N = {N}$.\n"
        f"5. In the lowpass of that order with its passband edge at {edge:.4g} rad/s, "
        r"replace $s$ by $(s^2 + \Omega_0^2)/(Bs)$. Then apply the bilinear transform.",
        {"step": Choice(f"Step {bad}", rest)},
        given={
            "fs": fs,
            "edges": hz,
            "Rp": 1,
            "Rs": Rs,
            "shown": [stops[1], centre, ratio, N, edge],
        },
        hints=[
            "Redo each step from the numbers shown before it. Check all four edges, and both "
            "transitions.",
            "Which frequency of the lowpass does the substitution send to the passband edges?",
        ],
        solution=f"Step {bad} is wrong. {reasons[bad]}",
    )


@problem("A bandstop on a budget", "hard")
def band_notch(draw: Draw, slip: Slip) -> Task:
    fs, first = 1000, draw.number(160, 240, 10, practice=200)
    last, (below, above) = (
        first + draw.pick(40, 50),
        draw.pick((130, 50), (120, 40), (140, 60), (50, 160), (40, 140)),
    )
    Rp, Rs = draw.pick(1, 2), draw.pick(25, 20, 30)
    passband, stopband = [first - below, last + above], [first, last]
    warp = not slip(m.NO_PREWARP)
    outer, inner = _analog_edges(passband, fs, warp), _analog_edges(stopband, fs, warp)
    centre = math.sqrt(math.prod(outer if slip(OUTER_CENTRE) else inner))
    B = (max if slip(m.WIDER_TRANSITION) else min)(_distances(outer, centre))
    ratio = B / max(_distances(inner, centre))
    N = steps.round_up(draw.clear_of_rounding(dk.butterworth_order(1, ratio, Rp, Rs)), slip)
    draw.require(2 <= N <= 4)
    lowpass = dk.butterworth(N, dk.butterworth_cutoff(N, 1, Rp))
    G = dk.bilinear(dk.to_bandstop(lowpass, 1, edges_around(centre, B)), 1)
    spec = dk.Spec((passband[0], passband[1]), (first, last), Rp, Rs, fs=fs)
    right = dk.design(spec)
    return Task(
        f"At a sampling rate of {fs} Hz, a digital bandstop must take at least {Rs} dB off "
        f"everything from {first} to {last} Hz, and may lose at most {Rp} dB below {passband[0]} "
        f"Hz and above {passband[1]} Hz. Suppose it is made by the bandstop substitution and the "
        "bilinear transform, from a prototype with its passband edge at 1 rad/s. With the best "
        r"centre and width, what is the largest stopband edge $\lambda$ that the prototype may "
        "have? Then design the filter, by any method.",
        {"ratio": Number(ratio), "G": Design(G, spec, right.order)},
        given={"fs": fs, "passband": passband, "stopband": stopband, "Rp": Rp, "Rs": Rs},
        hints=[
            "Prewarp all four edges, and centre the substitution on the inner pair.",
            r"$B$ is the smaller $\lvert\Omega_p - \Omega_0^2/\Omega_p\rvert$ of the two passband "
            r"edges, and $\lambda$ is $B$ over the width of the stopband.",
            "A Butterworth prototype just fits. Hand `dk.to_bandstop` the tighter passband edge "
            r"and its mirror image $\Omega_0^2/\Omega_p$.",
        ],
        explain=right,
    )
