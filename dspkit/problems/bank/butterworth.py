"""Problems for lesson 07, Butterworth filters."""

import math
from typing import Any

import dspkit as dk
from dspkit.methods.prototype import loss
from dspkit.problems.choice import Choice
from dspkit.problems.draws import Draw
from dspkit.problems.filters import Design, Transfer
from dspkit.problems.functions import Function
from dspkit.problems.parts import Number, Numbers, Whole
from dspkit.problems.problem import Task, problem
from dspkit.tutor import mistakes as m
from dspkit.tutor import steps
from dspkit.tutor.mistakes import Mistake, Slip
from dspkit.worked.notation import fill, polynomial

POLE_ANGLE = Mistake("the angles kπ/N; the poles sit half a spacing on, at (2k − 1)π/2N", 7)


@problem("The order and the cutoff")
def butterworth_order(draw: Draw, slip: Slip) -> Task:
    Op = draw.pick(200, 100, 400, 500, 1000, 2000)
    Os = round(Op * draw.pick(2, 1.5, 2.5, 3))
    Rp, Rs = draw.pick(1, 0.5, 2), draw.number(20, 50, 5, practice=30)
    ep, es = steps.epsilon(Rp, slip), steps.epsilon(Rs, slip)
    N = steps.round_up(
        draw.clear_of_rounding(steps.order("butterworth", Os / Op, ep, es, slip)), slip
    )
    cutoff = steps.cutoff(
        "butterworth", slip.carry("N", N), Op, Os, ep, es, slip._only(m.OTHER_EDGE)
    )
    return Task(
        f"An analog Butterworth lowpass may lose at most {Rp} dB up to {Op} rad/s, and must lose "
        f"at least {Rs} dB from {Os} rad/s on. Find the lowest order $N$, and the 3 dB cutoff "
        r"$\Omega_c$ in rad/s that meets the **passband** edge exactly.",
        {"N": Whole(N), "cutoff": Number(cutoff, unit="rad/s")},
        given={"Op": Op, "Os": Os, "Rp": Rp, "Rs": Rs},
        hints=[
            r"Turn each loss into $\varepsilon = \sqrt{10^{R/10} - 1}$.",
            r"$N \ge \log(\varepsilon_s/\varepsilon_p)/\log(\Omega_s/\Omega_p)$, rounded up.",
            r"At the passband edge, $(\Omega_p/\Omega_c)^N = \varepsilon_p$, with the whole $N$.",
        ],
        explain=dk.design(dk.Spec(Op, Os, Rp, Rs, analog=True)),
    )


@problem("From the order to H(s)")
def butterworth_sections(draw: Draw, slip: Slip) -> Task:
    N, cutoff = draw.pick(4, 3, 5), draw.pick(2, 3, 4, 5, 10, 0.5, 1.5, 2.5)
    H = steps.lowpass(
        "butterworth", N, cutoff, 0, 0, slip._only(m.RIGHT_HALF_PLANE, m.NUMERATOR_ONE)
    )
    H = dk.butterworth(N) if slip.also(m.NOT_MOVED) else H
    return Task(
        rf"Write $H(s)$ of the stable Butterworth lowpass of order {N} with its 3 dB cutoff at "
        rf"$\Omega_c = {cutoff}$ rad/s and $H(0) = 1$. You may leave it as a product of sections.",
        {"H": Transfer(H)},
        given={"N": N, "cutoff": cutoff},
        hints=[
            r"Each pair of poles gives $s^2 + b_k\Omega_c s + \Omega_c^2$, with $b_k = "
            r"2\sin\phi_k$.",
            r"$\phi_k = (2k-1)\pi/2N$. An odd order also has the factor $s + \Omega_c$.",
        ],
        explain=dk.butterworth(N, cutoff),
    )


@problem("A digital lowpass by hand", "hard")
def butterworth_digital(draw: Draw, slip: Slip) -> Task:
    wp, ws = draw.number(0.15, 0.4, 0.05, practice=0.2), draw.number(0.5, 0.8, 0.05, practice=0.6)
    Ap, As = draw.pick(0.8, 0.85, 0.9), draw.pick(0.2, 0.15, 0.25, 0.1)
    Op, Os = (steps.prewarp(w * math.pi, 1, slip) for w in (wp, ws))
    ep, es = (steps.epsilon(-20 * math.log10(A), slip._only()) for A in (Ap, As))
    N = steps.round_up(
        draw.clear_of_rounding(steps.order("butterworth", Os / Op, ep, es, slip)), slip
    )
    draw.require(N in (2, 3))
    order, released = slip.carry("N", N), slip._only(m.OTHER_EDGE, m.CUTOFF_AT_EDGE)
    cutoff = steps.cutoff("butterworth", order, Op, Os, ep, es, released)
    H = steps.lowpass("butterworth", order, slip.carry("cutoff", cutoff), 0, 0, slip)
    return Task(
        f"Design the digital Butterworth lowpass of lowest order with a gain of at least {Ap} up "
        rf"to $\omega_p = {wp}\pi$ and at most {As} from $\omega_s = {ws}\pi$ rad/sample on. The "
        "gains are plain ratios, and the gain at DC is 1. Use the bilinear transform with $T = 1$ "
        r"s, and meet the **passband** edge exactly. Give the order, the analog cutoff $\Omega_c$ "
        "in rad/s, and $H(z)$.",
        {
            "N": Whole(N),
            "cutoff": Number(cutoff, unit="rad/s"),
            "G": Transfer(steps.bilinear(H, steps.constant(1, slip), slip)),
        },
        given={"wp": wp * math.pi, "ws": ws * math.pi, "Ap": Ap, "As": As},
        hints=[
            r"Prewarp both edges first: $\Omega = (2/T)\tan(\omega/2)$.",
            r"For a plain gain $A$, $\varepsilon = \sqrt{1/A^2 - 1}$.",
            r"Put $s = 2(1 - z^{-1})/(1 + z^{-1})$ into each section, and clear the fractions.",
        ],
        explain=dk.design(dk.Spec.from_gains(wp * math.pi, ws * math.pi, Ap, As)),
    )


@problem("The poles as a function", "moderate")
def butterworth_poles(draw: Draw, slip: Slip) -> Task:
    side, shifted = -1 if slip(m.RIGHT_HALF_PLANE) else 1, slip(POLE_ANGLE)

    def reference(N: int, edge: float, loss_db: float) -> Any:
        """Return a list of the N poles."""
        cutoff = dk.butterworth_cutoff(N, edge, loss_db)
        turn = 1j ** (1 / N) if shifted else 1
        return side * turn * dk.butterworth(N, cutoff).poles

    return Task(
        "Write a function that returns the $N$ poles of the stable Butterworth lowpass of order "
        "`N` that loses exactly `loss_db` decibels at `edge` rad/s.",
        {
            "function": Function(
                reference,
                lambda d: (d.number(1, 9), d.number(0.5, 50, 0.5), d.number(0.5, 20, 0.5)),
                lambda poles: Numbers(poles, ordered=False),
            )
        },
        hints=[
            r"The edge is not the cutoff: $\Omega_c = \Omega/\varepsilon^{1/N}$.",
            r"$p_k = \Omega_c(-\sin\phi_k + j\cos\phi_k)$ for $k = 1, \dots, N$. In Python, $j$ is "
            r"`1j`.",
        ],
        solution=r"Find $\varepsilon = \sqrt{10^{R/10} - 1}$ and $\Omega_c = "
        r"\Omega/\varepsilon^{1/N}$. Then return $\Omega_c(-\sin\phi_k + j\cos\phi_k)$ with "
        r"$\phi_k = (2k-1)\pi/2N$ for $k = 1, \dots, N$.",
    )


@problem("Find the error", "moderate")
def butterworth_error(draw: Draw, slip: Slip) -> Task:
    Op, Os = draw.pick((1, 2), (2, 5), (10, 30), (20, 50), (4, 8))
    Rp, Rs, bad = draw.pick(1, 2, 0.5), draw.pick(25, 30, 35, 40), draw.pick(3, 1, 2, 4)
    ep, es = (dk.epsilon(R / 2 if bad == 1 else R) for R in (Rp, Rs))
    exact = math.log(es / ep) / math.log(Os / Op) / (2 if bad == 2 else 1)
    draw.clear_of_rounding(exact)
    draw.require(exact > 2)
    N = math.floor(exact) if bad == 3 else math.ceil(exact)
    cutoff = Op * ep ** (1 / N if bad == 4 else -1 / N)
    reasons = {
        1: r"The squared gain needs $10^{R/10}$, and this used $10^{R/20}$.",
        2: r"This is half of $\log(\varepsilon_s/\varepsilon_p)/\log(\Omega_s/\Omega_p)$. The "
        r"factor 1/2 belongs only to the form with $\varepsilon^2$.",
        3: "The order was rounded down, so the stopband is missed.",
        4: r"This is $\Omega_p$ times $\varepsilon_p^{1/N}$, and it should be divided by it.",
    }
    wrong = {
        f"Step {k}": "That step follows correctly from the ones before it."
        for k in reasons
        if k != bad
    }
    return Task(
        f"A student designs an analog Butterworth lowpass with at most {Rp} dB loss up to {Op} "
        f"rad/s and at least {Rs} dB from {Os} rad/s, meeting the passband edge exactly. One step "
        "is wrong, and the later ones carry on from it correctly. Which?\n\n"
        rf"1. $\varepsilon_p = {ep:.4g}$ and $\varepsilon_s = {es:.4g}$."
        f"\n2. The real order is {exact:.4g}.\n3. $N = {N}$.\n"
        rf"4. $\Omega_c = {cutoff:.4g}$ rad/s.",
        {"step": Choice(f"Step {bad}", wrong)},
        given={"Op": Op, "Os": Os, "Rp": Rp, "Rs": Rs, "shown": [ep, exact, N, cutoff]},
        hints=["Redo each step from the numbers shown in the step before it."],
        solution=f"Step {bad} is wrong. {reasons[bad]}",
    )


@problem("Meet a specification", "moderate")
def butterworth_budget(draw: Draw, slip: Slip) -> Task:
    fs, fp = 8000, draw.number(800, 2000, 100)
    stop, Rp, Rs = fp + draw.pick(600, 800, 1000), draw.pick(1, 0.5, 2), draw.pick(30, 25, 35, 40)
    spec = dk.Spec(fp, stop, Rp, Rs, fs=fs)
    Op, Os = (float(dk.prewarp(2 * math.pi * f / fs, 1 / fs)) for f in (fp, stop))
    exact = dk.butterworth_order(Op, Os, Rp, Rs)
    N = steps.round_up(draw.clear_of_rounding(exact), slip)
    edge = 2 * math.pi * fp if slip(m.NO_PREWARP) else Op
    G = dk.bilinear(dk.butterworth(N, dk.butterworth_cutoff(N, edge, Rp)), 1 / fs)
    return Task(
        f"For a sampling rate of {fs} Hz, design a digital lowpass that loses at most {Rp} dB up "
        f"to {fp} Hz and at least {Rs} dB from {stop} Hz on. Any method will do.",
        {"G": Design(G, spec, math.ceil(exact))},
        given={"fs": fs, "fp": fp, "stop": stop, "Rp": Rp, "Rs": Rs},
        hints=[
            "A Butterworth filter by the bilinear transform just fits the budget.",
            "Prewarp both edges, find the order and the cutoff, then use `dk.butterworth` and "
            "`dk.bilinear`.",
        ],
        explain=dk.design(spec),
    )


@problem("By impulse invariance, from a table", "hard")
def butterworth_sampled(draw: Draw, slip: Slip) -> Task:
    wp = draw.number(0.15, 0.35, 0.05, practice=0.25)
    Ap = draw.pick(0.8, 0.75, 0.85, 0.9)
    omega, ep = wp * math.pi, math.sqrt(1 / Ap**2 - 1)
    edge = 2 * math.tan(omega / 2) if slip(m.NEEDLESS_PREWARP) else omega
    cutoff = steps.butterworth_cutoff(
        2, edge, steps.epsilon(loss(ep), slip._only()), slip._only(m.CUTOFF_AT_EDGE)
    )
    H = dk.butterworth(2, slip.carry("cutoff", cutoff))
    G = dk.impulse_invariance(H / H.gain if slip(m.NUMERATOR_ONE) else H, 1)
    gain, a = float(abs(G.response(omega))), cutoff / math.sqrt(2)
    return Task(
        "A table gives the second-order Butterworth prototype as "
        r"$P(s) = 1/(s^2 + \sqrt{2}\,s + 1)$. Use it to design a digital lowpass by impulse "
        "invariance, with $T = 1$ s. The **analog** filter is to have a gain of 1 at DC, and of "
        rf"exactly {Ap} at the frequency that belongs to $\omega_p = {wp}\pi$ rad/sample. Give "
        r"its cutoff $\Omega_c$ in rad/s, and $H(z)$. Then find the gain that the **digital** "
        r"filter really has at $\omega_p$, as a plain ratio.",
        {"cutoff": Number(cutoff, unit="rad/s"), "G": Transfer(G), "gain": Number(gain)},
        given={"wp": omega, "Ap": Ap},
        hints=[
            r"Do not prewarp: $\Omega_p = \omega_p/T$. Then $\Omega_c = "
            r"\Omega_p/\varepsilon_p^{1/2}$, with $\varepsilon_p = \sqrt{1/A_p^2 - 1}$.",
            r"With $a = \Omega_c/\sqrt{2}$, $H(s) = 2a^2/((s + a)^2 + a^2)$, so $h(t)$ is a "
            "damped sine.",
            r"For the gain, put $z = e^{j\omega_p}$ into $H(z)$ and take the magnitude.",
        ],
        solution=fill(
            r"Here $\Omega_p = \omega_p/T = @$ and $\varepsilon_p = \sqrt{1/@^2 - 1} = @$, so "
            r"$\Omega_c = \Omega_p/\varepsilon_p^{1/2} = @$ rad/s. Put $s/\Omega_c$ for $s$, and "
            r"let $a = \Omega_c/\sqrt{2} = @$. Then $H(s) = 2a^2/((s + a)^2 + a^2)$ and "
            r"$h(t) = 2a\,e^{-at}\sin at$. Sampling with $T = 1$ gives"
            "\n\n$$\n"
            r"H(z) = \frac{2a\,e^{-a}\sin a\;z^{-1}}{1 - 2e^{-a}\cos a\;z^{-1} + e^{-2a}z^{-2}} = "
            r"\frac{@\,z^{-1}}{@} ."
            "\n$$\n\n"
            r"At $z = e^{j\omega_p}$ its magnitude is @, and not @. Aliasing makes the difference.",
            *(omega, Ap, ep, cutoff, a, G.ba[0][1], polynomial(list(G.ba[1]), "z", 5), gain, Ap),
        ),
    )
