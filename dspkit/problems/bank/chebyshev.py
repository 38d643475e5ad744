"""Problems for lesson 08, Chebyshev filters."""

import math
from typing import Any

import numpy as np

import dspkit as dk
from dspkit.methods.prototype import ellipse_poles, loss
from dspkit.problems.choice import Choice
from dspkit.problems.draws import Draw
from dspkit.problems.filters import Transfer
from dspkit.problems.functions import Function
from dspkit.problems.parts import Number, Numbers, Whole
from dspkit.problems.problem import Task, problem
from dspkit.tutor import mistakes as m
from dspkit.tutor import steps
from dspkit.tutor.mistakes import Mistake, Slip
from dspkit.worked.notation import fill

EPSILON_NOT_SQUARED = Mistake("ε in place of ε² in 1 + ε²C²", 8)
PLAIN_POWER = Mistake("Butterworth's power x^N in place of the Chebyshev polynomial", 8)
ZEROS_TIMES_COSINE = Mistake("the edge times cos φ; the zeros are at the edge divided by it", 8)
RIPPLE_CONSTANT = Mistake("the design with ε = εs; the type I poles are those for ε = 1/εs", 8)
NO_RECIPROCAL = Mistake("the edge times each type I pole; type II divides the edge by it", 8)


def _dc_gain(N: int, eps: float, slip: Slip) -> float:
    """H(0) of a type I filter, which depends on whether the order is odd."""
    trough = 1 / math.hypot(1, eps)
    if N % 2:
        return trough if slip(m.ODD_ORDER_GAIN) else 1
    return 1 if slip(m.EVEN_ORDER_GAIN) else trough


def _type1(N: int, Rp: float, edge: float, slip: Slip) -> dk.AnalogFilter:
    """The type I lowpass, with the mistakes in its edge and in the gain of an even order."""
    edge = dk.butterworth_cutoff(N, edge, Rp) if slip(m.BUTTERWORTH_CUTOFF) else edge
    edge = 1 if slip.also(m.NOT_MOVED) else edge
    return steps.lowpass("chebyshev1", N, edge, Rp, 0, slip._only(m.EVEN_ORDER_GAIN))


@problem("Read the magnitude")
def chebyshev_loss(draw: Draw, slip: Slip) -> Task:
    N, Rp = draw.pick(4, 3, 5, 6), draw.pick(1, 0.5, 2)
    Op, x = draw.pick(100, 20, 40, 200, 1000), draw.pick(2, 1.5, 2.5, 3)
    eps, Omega = steps.epsilon(Rp, slip), round(x * Op)
    values = [float(dk.chebyshev_polynomial(n, x)) for n in range(N + 1)]
    C = x**N if slip(PLAIN_POWER) else values[N]
    terms = np.polynomial.chebyshev.cheb2poly([0] * N + [1])[::-2] * x ** np.arange(N, -1, -2)
    C = slip._instead(
        C,
        8,
        {
            "the polynomial of the order below": values[N - 1],
            "the polynomial of the order above": 2 * x * values[N] - values[N - 1],
            "the polynomial with every term added; their signs alternate": abs(terms).sum(),
            "the polynomial with the wrong sign on its second term": C - 2 * terms[1],
            "the polynomial with the wrong sign on its last term": C - 2 * terms[-1],
            "the polynomial's leading term alone": terms[0],
            "the recursion with + Cₙ₋₁, where it is subtracted": C + 2 * values[N - 2],
        },
    )
    weight = eps if slip.also(EPSILON_NOT_SQUARED) else eps**2
    loss = (5 if slip(m.TEN_LOG) else 10) * math.log10(1 + weight * slip.carry("C", C) ** 2)
    loss = slip._instead(
        loss, 8, {"C in place of C² in 1 + ε²C²": 10 * math.log10(1 + weight * abs(C))}
    )
    dc = _dc_gain(N, eps, slip)
    start = r"1/\sqrt{1 + \varepsilon_p^2} = " * (N % 2 == 0)
    return Task(
        f"An analog Chebyshev type I lowpass has order {N}, {Rp} dB of ripple, a peak gain of 1 "
        rf"and its passband edge at $\Omega_p = {Op}$ rad/s. At $\Omega = {Omega}$ rad/s, find the "
        r"value $C$ of the polynomial in $\lvert H(j\Omega)\rvert^2$, before it is squared, and "
        "the loss in dB, as a positive number. Find also the gain at DC, as a plain ratio.",
        {"C": Number(C), "loss": Number(loss, unit="dB"), "dc": Number(dc)},
        given={"N": N, "Rp": Rp, "Op": Op, "Omega": Omega},
        hints=[
            r"With $x = \Omega/\Omega_p$, use $C_N = 2xC_{N-1} - C_{N-2}$ from $C_0 = 1$ and "
            "$C_1 = x$.",
            r"$\lvert H\rvert^2 = 1/(1 + \varepsilon_p^2C_N^2)$, and the loss is "
            r"$-20\log_{10}\lvert H\rvert$.",
            "Does this order start on a crest or in a trough? Look at $C_N(0)$.",
        ],
        solution=rf"Here $x = \Omega/\Omega_p = {x}$. The recursion "
        f"$C_N = 2xC_{{N-1}} - C_{{N-2}}$ gives "
        + ", ".join(f"$C_{n} = {value:g}$" for n, value in enumerate(values))
        + rf". With $\varepsilon_p^2 = 10^{{{Rp}/10}} - 1 = {eps**2:.4g}$, the loss is "
        rf"$10\log_{{10}}(1 + \varepsilon_p^2C_{N}^2) = {loss:.4g}$ dB. The order is "
        f"{'odd' if N % 2 else 'even'}, so $C_{N}^2(0) = {1 - N % 2}$ and "
        f"$H(0) = {start}{dc:.4g}$.",
    )


@problem("From the ripple to H(s)")
def chebyshev_sections(draw: Draw, slip: Slip) -> Task:
    N, Rp, Op = draw.pick(4, 2, 3), draw.pick(1, 0.5, 1.5, 2), draw.pick(2, 3, 4, 5, 10)
    eps = steps.epsilon(Rp, slip)
    Y = math.sinh(math.asinh(eps if slip(m.EPSILON_INVERTED) else 1 / eps) / N)
    Y = math.hypot(1, Y) if slip.also(m.COSH_FOR_SINH) else Y
    Y = slip._instead(
        Y,
        8,
        {
            "the argument of the sinh, without the sinh": math.asinh(Y),
            "sinh(asinh(1/ε))/N; the division by N comes before the sinh": 1 / eps / N,
            "sin in place of sinh": math.sin(math.asinh(Y)),
        },
    )
    H = _type1(N, loss(eps), Op, slip)
    if (theirs := slip.carry("Y", Y)) != Y:
        H = steps.with_poles(H, Op * ellipse_poles(N, theirs, math.hypot(1, theirs)))
    return Task(
        f"A stable Chebyshev type I lowpass has order {N}, {Rp} dB of ripple, a peak gain of 1 and "
        f"its passband edge at {Op} rad/s. Find $Y_N$, the half-width of the pole ellipse for an "
        "edge of 1 rad/s. Then write $H(s)$ for the given edge, with $H(0)$ positive. You may "
        "leave it as a product of sections.",
        {"Y": Number(Y), "H": Transfer(H)},
        given={"N": N, "Rp": Rp, "Op": Op},
        hints=[
            r"$Y_N = \sinh\left(\operatorname{asinh}(1/\varepsilon_p)/N\right)$ and "
            r"$\phi_k = (2k-1)\pi/2N$.",
            r"Each pair gives $s^2 + b_k\Omega_p s + d_k\Omega_p^2$, with $b_k = 2Y_N\sin\phi_k$ "
            r"and $d_k = Y_N^2 + \cos^2\phi_k$. An odd order also has $s + Y_N\Omega_p$.",
            "Choose the numerator to give the right $H(0)$, which depends on whether $N$ is odd.",
        ],
        explain=dk.chebyshev1(N, Rp, Op),
    )


@problem("The order and zeros of a type II", "moderate")
def chebyshev_inverse(draw: Draw, slip: Slip) -> Task:
    Op = draw.pick(100, 200, 400, 500, 1000)
    Os = round(Op * draw.pick(2, 1.5, 1.8, 2.5))
    Rp, Rs = draw.pick(1, 0.5, 2), draw.number(25, 50, 5, practice=40)
    ep, es = steps.epsilon(Rp, slip), steps.epsilon(Rs, slip)
    exact = steps.order("chebyshev2", Os / Op, ep, es, slip._only(m.BUTTERWORTH_ORDER))
    N = steps.round_up(draw.clear_of_rounding(exact), slip)
    draw.require(3 <= N <= 7)
    other = slip(m.OTHER_EDGE._replace(lesson=8))
    order = slip.carry("N", N)
    edge = Os if other else Op * math.cosh(math.acosh(es / ep) / order)
    theirs = slip.carry("edge", edge)
    cosines = [math.cos((2 * k + 1) * math.pi / (2 * order)) for k in range(order // 2)]
    cosines = slip._instead(
        cosines,
        8,
        {
            "the angles kπ/N of the ripple's peaks; the zeros are at (2k − 1)π/2N": [
                math.cos(k * math.pi / order) for k in range(order // 2)
            ],
            "sines in place of cosines": [math.sqrt(1 - c * c) for c in cosines],
        },
    )
    theirs = slip._instead(
        theirs,
        8,
        {"the zeros scaled by the passband edge; type II is scaled by its stopband edge": Op},
    )
    zeros = [theirs * c if slip(ZEROS_TIMES_COSINE) else theirs / c for c in cosines]
    return Task(
        f"An analog Chebyshev **type II** lowpass may lose at most {Rp} dB up to {Op} rad/s, and "
        f"must lose at least {Rs} dB from {Os} rad/s on. Find the lowest order $N$. With that "
        f"order, let the stopband ripples touch {Rs} dB and meet the **passband** edge exactly. "
        f"Find the edge at which the loss then first reaches {Rs} dB, and list the positive, "
        "finite frequencies at which the gain is zero. Give frequencies as real numbers in rad/s.",
        {
            "N": Whole(N),
            "edge": Number(edge, unit="rad/s"),
            "zeros": Numbers(zeros, ordered=False, unit="rad/s"),
        },
        given={"Op": Op, "Os": Os, "Rp": Rp, "Rs": Rs},
        hints=[
            "Both types have the same order formula.",
            "Solve that formula for the ratio of the edges that the whole $N$ reaches.",
            r"The gain is zero where the new stopband edge, divided by $\Omega$, equals "
            r"$\cos\phi_k$.",
        ],
        solution=rf"The losses give $\varepsilon_p = {ep:.5g}$ and $\varepsilon_s = {es:.5g}$. So "
        rf"$N \ge \operatorname{{acosh}}({es / ep:.5g})/\operatorname{{acosh}}({Os / Op:g}) = "
        rf"{exact:.4g}$, and $N = {N}$. This order reaches the ratio "
        rf"$\cosh({math.acosh(es / ep):.5g}/{N}) = {edge / Op:.5g}$, so the stopband begins at "
        rf"{edge:.5g} rad/s. With $\phi_k = (2k-1)\pi/{2 * N}$, the positive values of "
        rf"$\cos\phi_k$ are: {', '.join(f'{c:.4g}' for c in cosines)}. Dividing the edge by each "
        "gives the frequencies of the zeros.",
    )


@problem("Type II poles as a function", "moderate")
def chebyshev_poles(draw: Draw, slip: Slip) -> Task:
    share = 0.5 if slip(m.POWER_AS_GAIN) else 1
    inverted, multiplied = slip(RIPPLE_CONSTANT), slip(NO_RECIPROCAL)

    def reference(N: int, attenuation_db: float, edge: float) -> Any:
        """Return a list of the N poles."""
        if inverted:
            return edge / dk.chebyshev1(N, attenuation_db).poles
        poles = dk.chebyshev2(N, share * attenuation_db, edge).poles
        return edge**2 / poles if multiplied else poles

    return Task(
        "Write a function that returns the $N$ poles of the stable analog Chebyshev **type II** "
        "lowpass of order `N`. Its stopband begins at `edge` rad/s, and its ripples there touch a "
        "loss of `attenuation_db` decibels.",
        {
            "function": Function(
                reference,
                lambda d: (d.number(2, 8), d.number(20, 60, 5), d.number(0.5, 50, 0.5)),
                lambda poles: Numbers(poles, ordered=False),
            )
        },
        hints=[
            r"Start from the type I poles $p_k$ for an edge of 1 rad/s and "
            r"$\varepsilon = 1/\varepsilon_s$.",
            r"Type II has $\Omega_s/s$ where type I has $s$. NumPy has `np.sinh` and `np.arcsinh`.",
        ],
        solution=r"Find $\varepsilon_s = \sqrt{10^{R_s/10} - 1}$. With "
        r"$\varepsilon = 1/\varepsilon_s$, $Y_N = "
        r"\sinh\left(\operatorname{asinh}(\varepsilon_s)/N\right)$. The type I poles are $p_k = "
        r"-Y_N\sin\phi_k + j\sqrt{1 + Y_N^2}\cos\phi_k$, with $\phi_k = (2k-1)\pi/2N$ for $k = 1, "
        r"\dots, N$. Return $\Omega_s/p_k$.",
    )


@problem("Find the error", "moderate")
def chebyshev_error(draw: Draw, slip: Slip) -> Task:
    Op, Os = draw.pick((10, 20), (2, 5), (10, 15), (20, 36), (4, 12))
    Rp, Rs, bad = draw.pick(1, 0.5, 1.5), draw.pick(30, 35, 40, 45), draw.pick(4, 1, 2, 3, 5)
    ep, es = (dk.epsilon(R / 2 if bad == 1 else R) for R in (Rp, Rs))
    inverse = math.log if bad == 2 else math.acosh
    exact = inverse(es / ep) / inverse(Os / Op)
    draw.clear_of_rounding(exact)
    draw.require(exact > 2)
    N = math.floor(exact) if bad == 3 else math.ceil(exact)
    scale = Op / ep ** (1 / N) if bad == 4 else Op
    dc = 1 if (N % 2 == 1) != (bad == 5) else 1 / math.hypot(1, ep)
    reasons = {
        1: r"It used $10^{R/20}$. With $\varepsilon = \sqrt{10^{R/10} - 1}$, the values are "
        f"{dk.epsilon(Rp):.4g} and {dk.epsilon(Rs):.4g}.",
        2: "It is Butterworth's formula. With acosh for log, the real order is "
        f"{dk.chebyshev_order(Op, Os, Rp, Rs):.4g}.",
        3: f"The order was rounded down, so the stopband is missed. It should be {N + 1}.",
        4: r"It is Butterworth's cutoff $\Omega_p/\varepsilon_p^{1/N}$. A type I filter loses "
        rf"exactly $R_p$ at its own edge, so the factor is $\Omega_p = {Op}$.",
        5: "An odd order starts on a crest, at $H(0) = 1$."
        if N % 2
        else rf"An even order starts in a trough, at $H(0) = A_p = {10 ** (-Rp / 20):.4g}$.",
    }
    others = [f"Step {k}" for k in reasons if k != bad]
    return Task(
        f"A student designs an analog Chebyshev type I lowpass with {Rp} dB of ripple up to {Op} "
        f"rad/s and at least {Rs} dB of loss from {Os} rad/s on. It is to have the lowest order "
        "and a peak gain of 1, and to meet the passband edge exactly. One step is wrong, and the "
        "later ones carry on from it correctly. Which?\n\n"
        rf"1. $\varepsilon_p = {ep:.4g}$ and $\varepsilon_s = {es:.4g}$."
        f"\n2. The order before rounding is {exact:.4g}.\n3. $N = {N}$.\n"
        rf"4. The poles are ${scale:.4g}\left(-Y_N\sin\phi_k + j\sqrt{{1 + "
        r"Y_N^2}\cos\phi_k\right)$."
        f"\n5. The numerator is chosen to make $H(0) = {dc:.4g}$.",
        {
            "step": Choice(
                f"Step {bad}", dict.fromkeys(others, "That step has no error of its own.")
            )
        },
        given={"Op": Op, "Os": Os, "Rp": Rp, "Rs": Rs, "shown": [ep, exact, N, scale, dc]},
        hints=[
            "Redo each step from the numbers shown in the steps before it.",
            "Check the rounding, and that no formula was borrowed from Butterworth.",
        ],
        solution=f"Step {bad} is wrong. {reasons[bad]}",
    )


@problem("A digital lowpass by hand", "hard")
def chebyshev_digital(draw: Draw, slip: Slip) -> Task:
    wp, ws = draw.number(0.2, 0.4, 0.05, practice=0.2), draw.number(0.5, 0.75, 0.05, practice=0.6)
    Ap, As = draw.pick(0.8, 0.85, 0.9), draw.pick(0.1, 0.15, 0.2, 0.05)
    Op, Os = (steps.prewarp(w * math.pi, 1, slip._only(m.NO_PREWARP)) for w in (wp, ws))
    ep, es = (steps.epsilon(-20 * math.log10(A), slip._only()) for A in (Ap, As))
    N = steps.round_up(
        draw.clear_of_rounding(steps.order("chebyshev1", Os / Op, ep, es, slip)), slip
    )
    draw.require(N in (2, 3))
    order = slip.carry("N", N)
    edge = Os / dk.chebyshev_edge_ratio(order, loss(ep), loss(es)) if slip(m.OTHER_EDGE) else Op
    G = steps.bilinear(_type1(order, loss(ep), edge, slip), steps.constant(1, slip._only()), slip)
    return Task(
        "Design the digital Chebyshev type I lowpass of lowest order whose gain ripples between "
        rf"{Ap} and 1 up to $\omega_p = {wp}\pi$, and is at most {As} from $\omega_s = {ws}\pi$ "
        "rad/sample on. The gains are plain ratios. Use the bilinear transform with $T = 1$ s, and "
        "meet the **passband** edge exactly. Give the order, and $H(z)$ with a positive gain at "
        "DC.",
        {"N": Whole(N), "G": Transfer(G)},
        given={"wp": wp * math.pi, "ws": ws * math.pi, "Ap": Ap, "As": As},
        hints=[
            r"Prewarp both edges. For a plain gain $A$, $\varepsilon = \sqrt{1/A^2 - 1}$.",
            "Find $N$, $Y_N$ and the sections. The prewarped passband edge scales them as it "
            "stands.",
            "Set $H(0)$ by whether $N$ is odd, then put $s = 2(1 - z^{-1})/(1 + z^{-1})$ into each "
            "section.",
        ],
        explain=dk.design(dk.Spec.from_gains(wp * math.pi, ws * math.pi, Ap, As), "chebyshev1"),
    )


@problem("From a table to H(s)")
def chebyshev_table(draw: Draw, slip: Slip) -> Task:
    Rp, Op = draw.pick(2, 0.5, 1, 1.5, 3), draw.pick(5, 2, 3, 4, 10, 20)
    _, b, d = (round(float(x), 4) for x in dk.chebyshev1(2, Rp).ba[1])
    dc = _dc_gain(2, dk.epsilon(Rp), slip)
    edge = 1 if slip(m.NOT_MOVED) else 1 / Op if slip(m.SCALED_UPSIDE_DOWN) else Op
    top, bottom = slip.carry("dc", dc) * d * edge**2, [1, b * edge, d * edge**2]
    return Task(
        f"For a Chebyshev type I lowpass of order 2 with {Rp} dB of ripple, a table gives the "
        f"normalised polynomial $s^2 + {b}s + {d}$. We want a peak gain of 1, and the passband "
        f"edge at {Op} rad/s. Give the gain at DC as a plain ratio, and $H(s)$ with $H(0)$ "
        "positive.",
        {
            "dc": Number(dc),
            "H": Transfer(
                steps.rescaled(dk.AnalogFilter.from_coefficients([top], bottom), Op, slip)
            ),
        },
        given={"Rp": Rp, "Op": Op, "b": b, "d": d},
        hints=[
            "Does an even order start on a crest or in a trough?",
            r"The numerator of $P(s)$ is $H(0)$ times the constant term. Then put $s/\Omega_p$ "
            "for $s$.",
        ],
        solution=fill(
            r"The order is even, so $H(0) = A_p = 10^{-@/20} = @$. The numerator of $P(s)$ is "
            r"$@\cdot @ = @$. Put $s/@$ for $s$, and multiply above and below by $@^2$:"
            "\n\n$$\n"
            r"H(s) = \frac{@}{s^2 + @s + @} ."
            "\n$$",
            *(Rp, dc, dc, d, dc * d, Op, Op, top, bottom[1], bottom[2]),
        ),
    )
