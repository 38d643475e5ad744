"""Problems for lesson 09, elliptic filters and the choice of a family."""

import math
from typing import Any

import dspkit as dk
from dspkit.problems.choice import Choice
from dspkit.problems.draws import Draw
from dspkit.problems.filters import Design
from dspkit.problems.functions import Function
from dspkit.problems.parts import Number, Numbers, Whole
from dspkit.problems.problem import Task, problem
from dspkit.tutor import mistakes as m
from dspkit.tutor import steps
from dspkit.tutor.mistakes import Mistake, Slip

ONE_EDGE = Mistake("only the passband edge prewarped, with ω/T for the stopband edge", 9)
RATIO_UNWARPED = Mistake(
    "only the passband edge prewarped, with the ratio of the edges left as it was in hertz", 9
)
PERIODS_SWAPPED = Mistake("K(k) and K′(k) exchanged in the degree equation", 9)
NOT_WARPED_BACK = Mistake("the analog frequency, not carried back through the warping curve", 6)
MODULUS_MISSING = Mistake("Ωp/cd for a zero, without the modulus k beside cd", 9)
ANALOG_DELAY = Mistake("the analog delay, without the factor dΩ/dω", 9)
DELAY_SIGN = Mistake("σ on top of each bump; a stable pole has σ < 0, so it should be −σ", 9)
FIR_DELAY = Mistake("the whole length of the FIR filter; its delay is half of L − 1", 9)
GAIN_FOR_DEVIATION = Mistake("the gain Ap in place of δp = 1 − Ap", 9)

FAMILY_FOR = {
    "The passband must have no ripple; the stopband may.": "Chebyshev II",
    "The loss must keep growing all through the stopband; the passband may ripple.": "Chebyshev I",
    "Neither band may ripple.": "Butterworth",
    "Both bands may ripple.": "Elliptic",
}
RIPPLES = {
    "Butterworth": "in neither band",
    "Chebyshev I": "in the passband only",
    "Chebyshev II": "in the stopband only",
    "Elliptic": "in both bands",
}


def _quarter_periods(k: float, k1: float) -> list[float]:
    """K(k), K′(k), K(k₁) and K′(k₁), to the digits that a statement shows."""
    from scipy.special import ellipk, ellipkm1

    return [round(float(K(x * x)), 4) for x in (k, k1) for K in (ellipk, ellipkm1)]


def _listed(periods: list[float]) -> str:
    return "$K(k) = {}$, $K'(k) = {}$, $K(k_1) = {}$ and $K'(k_1) = {}$".format(*periods)


def _prewarped(fp: float, stop: float, fs: float, slip: Slip) -> tuple[float, float]:
    """Both edges for T = 1, from hertz."""
    Op, Os = (steps.prewarp(2 * math.pi * f / fs, 1, slip._only(m.NO_PREWARP)) for f in (fp, stop))
    return Op, Os


@problem("Two edges, two moduli")
def elliptic_moduli(draw: Draw, slip: Slip) -> Task:
    fs, fp = 8000, draw.number(1200, 2000, 100, practice=1500)
    stop = fp + draw.pick(500, 600, 700, 800)
    Rp, Rs = draw.pick(0.5, 1, 0.25), draw.number(40, 70, 5, practice=50)
    Op, Os = _prewarped(fp, stop, fs, slip)
    if slip(ONE_EDGE):
        Os = 2 * math.pi * stop / fs
    if slip(RATIO_UNWARPED):
        Os = Op * stop / fp
    ep, es = steps.epsilon(Rp, slip), steps.epsilon(Rs, slip)
    draw.require(Op < 0.97 * 2 * math.pi * stop / fs)
    k, k1 = slip.carry("Op", Op) / Os, ep / es
    exact = steps.order("elliptic", 1 / slip.carry("k", k), es * slip.carry("k1", k1), es, slip)
    N = steps.round_up(draw.clear_of_rounding(exact), slip)
    return Task(
        f"At a sampling rate of {fs} Hz, an elliptic lowpass may lose at most {Rp} dB up to {fp} "
        f"Hz, and must lose at least {Rs} dB from {stop} Hz on. It is designed by the bilinear "
        r"transform. Write the edges in rad/sample, and use $T = 1$. Find the analog passband edge "
        r"$\Omega_p$, the moduli $k = \Omega_p/\Omega_s$ and $k_1 = \varepsilon_p/\varepsilon_s$ "
        "of this specification, and the lowest order $N$. For the order you may use "
        "`dk.elliptic_order(Op, Os, Rp, Rs)`, which takes analog edges and does not round.",
        {
            "Op": Number(Op, unit="rad/s"),
            "k": Number(k),
            "k1": Number(k1),
            "N": Whole(N),
        },
        given={"fs": fs, "fp": fp, "stop": stop, "Rp": Rp, "Rs": Rs},
        hints=[
            r"$\omega = 2\pi f/f_s$ and $\Omega = 2\tan(\omega/2)$. Warping changes the ratio of "
            "the edges.",
            r"Turn each loss into $\varepsilon = \sqrt{10^{R/10} - 1}$.",
        ],
        solution=rf"Prewarp both edges: $\Omega_p = 2\tan(\pi\cdot{fp}/{fs}) = {Op:.5g}$ and "
        rf"$\Omega_s = 2\tan(\pi\cdot{stop}/{fs}) = {Os:.5g}$, so $k = {Op / Os:.4g}$. The losses "
        rf"give $\varepsilon_p = {ep:.5g}$ and $\varepsilon_s = {es:.5g}$, so "
        f"$k_1 = {ep / es:.7f}$. The degree equation, which `dk.elliptic_order` evaluates, gives "
        f"{exact:.4g}. Rounded up, $N = {N}$.",
    )


@problem("Choose a family", "moderate")
def elliptic_families(draw: Draw, slip: Slip) -> Task:
    Op, ratio = draw.pick(100, 200, 500, 1000), draw.pick(1.5, 1.25, 1.3, 1.4, 1.6)
    Rp, Rs, need = draw.pick(1, 0.5, 2), draw.pick(40, 45, 50, 55, 60), draw.pick(*FAMILY_FOR)
    wrong = {
        name: f"That family ripples {where}. Either that is not allowed, or another needs fewer "
        "poles."
        for name, where in RIPPLES.items()
        if name != FAMILY_FOR[need]
    }
    family, Os = Choice(FAMILY_FOR[need], wrong, draw), round(Op * ratio)
    periods = K, Kc, K1, K1c = _quarter_periods(1 / ratio, dk.epsilon(Rp) / dk.epsilon(Rs))
    ep, es = steps.epsilon(Rp, slip), steps.epsilon(Rs, slip)
    exact = [steps.order(name, ratio, ep, es, slip) for name in ("butterworth", "chebyshev1")]
    exact[1] = slip._instead(
        exact[1],
        8,
        {
            "acosh above but log below; Chebyshev's order has acosh in both": math.acosh(es / ep)
            / math.log(ratio)
        },
    )
    degree = K * K1c / (Kc * K1)
    swapped = Kc * K1c / (K * K1)
    exact.append(
        swapped if math.ceil(swapped) != math.ceil(degree) and slip(PERIODS_SWAPPED) else degree
    )
    flat, middle, lowest = (steps.round_up(draw.clear_of_rounding(order), slip) for order in exact)
    draw.require(flat > middle > lowest)
    return Task(
        f"An analog lowpass may lose at most {Rp} dB up to {Op} rad/s, and must lose at least {Rs} "
        f"dB from {Os} rad/s on. Find the lowest order of a Butterworth, a Chebyshev and an "
        r"elliptic filter. For this specification's $k = \Omega_p/\Omega_s$ and $k_1 = "
        r"\varepsilon_p/\varepsilon_s$, tables give "
        f"{_listed(periods)}.\n\nThen choose the family with the fewest poles under this "
        f"condition. **{need}**",
        {
            "butterworth": Whole(flat),
            "chebyshev": Whole(middle),
            "elliptic": Whole(lowest),
            "family": family,
        },
        given={"Op": Op, "Os": Os, "Rp": Rp, "Rs": Rs, "periods": periods, "need": need},
        hints=[
            r"Butterworth and Chebyshev compare $\varepsilon_s/\varepsilon_p$ with "
            r"$\Omega_s/\Omega_p$, one through log and the other through acosh.",
            r"The degree equation is $N = K(k)K'(k_1)/\left(K'(k)K(k_1)\right)$.",
            "Strike out the families that ripple where they may not, then compare the orders.",
        ],
        solution=rf"Here $\varepsilon_s/\varepsilon_p = {es / ep:.5g}$ and "
        rf"$\Omega_s/\Omega_p = {ratio}$. The ratio of their logs is {exact[0]:.4g}, so "
        f"Butterworth needs order {flat}. With acosh it is {exact[1]:.4g}, so both Chebyshev types "
        rf"need {middle}. The degree equation gives $({K}\cdot{K1c})/({Kc}\cdot{K1}) = "
        f"{degree:.4g}$, so the elliptic order is {lowest}. Of the families that the condition "
        f"allows, the one with the fewest poles ripples {RIPPLES[FAMILY_FOR[need]]}: "
        f"{FAMILY_FOR[need]}.",
    )


@problem("Where the notches fall", "hard")
def elliptic_notches(draw: Draw, slip: Slip) -> Task:
    from scipy.special import ellipj, ellipk

    N, Rp, Rs = draw.pick(5, 4, 6), draw.pick(1, 0.5), draw.pick(40, 50, 60)
    fs, fp = 8000, draw.number(1200, 2400, 200, practice=1600)
    k = round(1 / dk.elliptic_edge_ratio(N, Rp, Rs), 4)
    _, cn, dn, _ = ellipj([n * ellipk(k * k) / N for n in range(1, N)], k * k)
    table = [round(float(value), 4) for value in cn / dn]
    Op = steps.prewarp(2 * math.pi * fp / fs, 1, slip._only(m.NO_PREWARP))
    analog = [Op / k, *(Op / (cd if slip(MODULUS_MISSING) else k * cd) for cd in table[::2])]
    omega = analog if slip(NOT_WARPED_BACK) else [2 * math.atan(x / 2) for x in analog]
    others = {
        "every cd of the table; only the odd multiples give zeros": table,
        "the cd at the even multiples; the zeros come from the odd ones": table[1::2],
    }
    if (cds := slip._instead(None, 9, others)) is not None:
        omega[1:] = [2 * math.atan(Op / (2 * k * cd)) for cd in cds]
    omega[1:] = slip._instead(
        omega[1:],
        9,
        {
            "the digital stopband edge divided by cd; divide the analog one, and warp back": [
                omega[0] / cd for cd in table[::2]
            ]
        },
    )
    stop, *notches = (w * fs / (2 * math.pi) for w in omega)
    return Task(
        f"A digital elliptic lowpass of order {N} is made by the bilinear transform, for a "
        f"sampling rate of {fs} Hz. It has {Rp} dB of ripple up to exactly {fp} Hz, and {Rs} dB of "
        f"attenuation. For this order the degree equation gives $k = {k}$. For $n = 1, \\dots, "
        rf"{N - 1}$ in turn, $\operatorname{{cd}}(nK(k)/{N}, k)$ is {', '.join(map(str, table))}."
        "\n\nFind the frequency in Hz at which the digital filter's stopband begins. List the "
        "frequencies in Hz, above 0 and below half the sampling rate, at which its gain is zero.",
        {"stop": Number(stop, unit="Hz"), "notches": Numbers(notches, ordered=False, unit="Hz")},
        given={"N": N, "fs": fs, "fp": fp, "k": k, "table": table},
        hints=[
            r"Prewarp the passband edge. The analog stopband begins at $\Omega_p/k$.",
            r"The zeros are at $j\Omega_p/\left(k\operatorname{cd}(w_i, k)\right)$, with "
            "$w_i = (2i-1)K(k)/N$. You do not need every value in the list.",
            r"Carry each analog frequency back with $\omega = 2\arctan(\Omega T/2)$.",
        ],
        solution=rf"With $T = 1$, $\Omega_p = 2\tan(\pi\cdot{fp}/{fs}) = {Op:.5g}$, and the analog "
        rf"stopband begins at $\Omega_p/k = {analog[0]:.5g}$. The zeros use the odd $n$. Dividing "
        rf"$\Omega_p/k$ by those values of cd gives {', '.join(f'{x:.5g}' for x in analog[1:])}. "
        + "The zero at infinity goes to half the sampling rate, and is not listed. "
        * (N % 2)
        + r"Each frequency returns to hertz by $f = (f_s/\pi)\arctan(\Omega/2)$. The stopband "
        f"begins at {stop:.4g} Hz, and the notches are at {', '.join(f'{f:.4g}' for f in notches)} "
        "Hz.",
    )


def _delay_inputs(draw: Draw) -> tuple[list[complex], float]:
    """The poles of an elliptic lowpass, and a digital frequency in its passband."""
    edge = draw.number(0.8, 2, 0.1)
    H = dk.elliptic(draw.number(2, 6), draw.pick(0.5, 1), draw.pick(30, 40, 50), edge)
    poles = [complex(round(p.real, 4), round(p.imag, 4)) for p in H.poles.tolist()]
    return poles, round(2 * math.atan(edge / 2) * draw.number(0.4, 1, 0.1), 2)


@problem("The group delay as a function", "moderate")
def elliptic_delay(draw: Draw, slip: Slip) -> Task:
    unwarped, analog, sign = slip(m.NO_PREWARP), slip(ANALOG_DELAY), -1 if slip(DELAY_SIGN) else 1

    def reference(poles: list[complex], omega: float) -> Any:
        """Return the digital filter's group delay in samples."""
        H, Omega = dk.AnalogFilter([], poles, 1), omega if unwarped else 2 * math.tan(omega / 2)
        return sign * float(H.group_delay(Omega)) * (1 if analog else 1 + Omega**2 / 4)

    return Task(
        "An analog elliptic lowpass has the complex `poles`, listed with both members of each "
        r"conjugate pair, and all its finite zeros on the $j\Omega$ axis. The bilinear transform "
        "with $T = 1$ makes it digital. Write a function that returns the **digital** filter's "
        "group delay, in samples, at one passband frequency `omega` in rad/sample.",
        {"function": Function(reference, _delay_inputs, Number)},
        hints=[
            r"First find the analog frequency $\Omega$ that lands on $\omega$.",
            r"A pole at $\sigma_i + j\Omega_i$ adds $-\sigma_i/\left(\sigma_i^2 + (\Omega - "
            r"\Omega_i)^2\right)$ to the analog delay. What does a zero on the axis add?",
            r"The delay is a derivative, so the chain rule brings in $d\Omega/d\omega$.",
        ],
        solution=r"Prewarp: $\Omega = 2\tan(\omega/2)$. Write each pole as "
        r"$\sigma_i + j\Omega_i$, and add up $-\sigma_i/\left(\sigma_i^2 + (\Omega - "
        r"\Omega_i)^2\right)$. The zeros on the axis add nothing. Multiply the sum by "
        r"$d\Omega/d\omega = 1 + \Omega^2/4$.",
    )


@problem("Find the error", "moderate")
def elliptic_error(draw: Draw, slip: Slip) -> Task:
    wp, ws = draw.pick((0.3, 0.35), (0.4, 0.45), (0.4, 0.6), (0.5, 0.55), (0.25, 0.45))
    Rp, Rs, bad = draw.pick(1, 0.5, 2), draw.pick(40, 45, 50, 60), draw.pick(1, 2, 3, 4, 5)
    Op, warped = (2 * math.tan(w * math.pi / 2) for w in (wp, ws))
    Os = Op * ws / wp if bad == 1 else warped
    ep, es = (dk.epsilon(R / 2 if bad == 2 else R) for R in (Rp, Rs))
    periods = K, Kc, K1, K1c = _quarter_periods(Op / Os, ep / es)
    degree = K * K1c / (Kc * K1)
    exact = Kc * K1c / (K * K1) if bad == 3 else degree
    draw.require(bad != 3 or abs(exact / degree - 1) > 0.05)
    draw.clear_of_rounding(exact)
    N = math.floor(exact) if bad == 4 else math.ceil(exact)
    dc = 1 if (N % 2 == 1) != (bad == 5) else 1 / math.hypot(1, ep)
    reasons = {
        1: r"Only the passband edge was prewarped, and $\Omega_s$ was set from the unwarped ratio. "
        rf"It should be $2\tan(\omega_s/2) = {warped:.4g}$.",
        2: r"It used $10^{R/20}$ for $10^{R/10}$. The right values are "
        rf"$\varepsilon_p = {dk.epsilon(Rp):.4g}$ and $\varepsilon_s = {dk.epsilon(Rs):.4g}$.",
        3: "$K(k)$ and $K'(k)$ have changed places. The degree equation gives "
        rf"$K(k)K'(k_1)/\left(K'(k)K(k_1)\right) = {degree:.4g}$.",
        4: f"It rounds down, and no filter of that order meets the specification. $N$ is {N + 1}.",
        5: "As for Chebyshev I, $H(0)$ is 1 for an odd order and $A_p$ for an even one. Here it "
        f"should be {1 if N % 2 else 10 ** (-Rp / 20):.4g}.",
    }
    sound = {f"Step {k}": "That step has no error of its own." for k in reasons if k != bad}
    return Task(
        f"A student designs a digital elliptic lowpass of lowest order and peak gain 1, with {Rp} "
        rf"dB of ripple up to ${wp}\pi$ and {Rs} dB of attenuation from ${ws}\pi$ rad/sample on. "
        "The method is the bilinear transform with $T = 1$. One step is wrong, and the later ones "
        "carry on from it correctly. The elliptic integrals are right for the student's "
        "moduli. Which step is it?\n\n"
        rf"1. $\Omega_p = {Op:.4g}$ and $\Omega_s = {Os:.4g}$, so $k = {Op / Os:.4g}$."
        "\n"
        rf"2. $\varepsilon_p = {ep:.4g}$ and $\varepsilon_s = {es:.4g}$, so $k_1 = {ep / es:.4g}$."
        f"\n3. With {_listed(periods)}, the order before rounding is {exact:.4g}.\n4. $N = {N}$.\n"
        f"5. The gain is set to make $H(0) = {dc:.4g}$.",
        {"step": Choice(f"Step {bad}", sound)},
        given={
            "wp": wp * math.pi,
            "ws": ws * math.pi,
            "Rp": Rp,
            "periods": periods,
            "shown": [Os, ep, exact, N, dc],
        },
        hints=[
            "Check every number in a step, not only the first.",
            "No step needs an elliptic function beyond the values shown.",
        ],
        solution=f"Step {bad} is wrong. {reasons[bad]}",
    )


@problem("A sharp edge on a small budget", "moderate")
def elliptic_budget(draw: Draw, slip: Slip) -> Task:
    fs, fp = 16_000, draw.number(3000, 5000, 200, practice=4000)
    stop, Rp, Rs = fp + draw.pick(800, 600, 1000), draw.pick(1, 0.5), draw.pick(40, 35, 45, 50)
    Op, Os = _prewarped(fp, stop, fs, slip)
    N = steps.round_up(draw.clear_of_rounding(dk.elliptic_order(Op, Os, Rp, Rs)), slip)
    draw.require(N <= 6 and dk.chebyshev_order(Op, Os, Rp, Rs) > N + 0.5)
    spec = dk.Spec(fp, stop, Rp, Rs, fs=fs)
    right = dk.design(spec, "elliptic")
    unwarped = math.ceil(dk.elliptic_order(fp, stop, Rp, Rs))
    if unwarped > right.order and slip(RATIO_UNWARPED):
        N = unwarped
    return Task(
        f"A processor running at {fs} samples a second has time for only {right.order} poles. "
        f"Design a digital lowpass for it that loses at most {Rp} dB up to {fp} Hz and at least "
        f"{Rs} dB from {stop} Hz on. You may use any function of dspkit or SciPy.",
        {"G": Design(dk.bilinear(dk.elliptic(N, Rp, Rs, Op), 1), spec, right.order)},
        given={"fs": fs, "fp": fp, "stop": stop, "Rp": Rp, "Rs": Rs},
        hints=[
            "Only one of the four families fits the budget.",
            "Prewarp both edges, then use `dk.elliptic_order`, `dk.elliptic` and `dk.bilinear`.",
        ],
        explain=right,
    )


@problem("A Bessel filter made digital", "moderate")
def elliptic_bessel(draw: Draw, slip: Slip) -> Task:
    scale, turns = draw.pick(2, 1.5, 2.5, 3, 4), draw.pick(0.4, 0.35, 0.45, 0.5, 0.55)
    a1, a0, omega = 3 * scale, 3 * scale**2, turns * math.pi
    Omega = steps.prewarp(omega, 1, slip._only(m.NO_PREWARP))
    analog = float(dk.AnalogFilter.from_coefficients([a0], [1, a1, a0]).group_delay(Omega))
    factor = 1 if slip(ANALOG_DELAY) else 1 + Omega**2 / 4
    factor = slip._instead(
        factor,
        9,
        {
            "the analog delay divided by dΩ/dω, where it is multiplied": 1 / factor,
            "dΩ/dω as 1/cos(ω/2), without its square": factor**0.5,
        },
    )
    return Task(
        f"The Bessel lowpass $H(s) = {a0:g}/(s^2 + {a1:g}s + {a0:g})$ has a nearly flat group "
        "delay. The bilinear transform with $T = 1$ makes it digital. Find the **digital** "
        rf"filter's group delay, in samples, at $\omega = 0$ and at $\omega = {turns}\pi$.",
        {"dc": Number(1 / scale, unit="samples"), "delay": Number(analog * factor, unit="samples")},
        given={"a1": a1, "a0": a0, "omega": omega},
        hints=[
            r"Find the two poles. A pole at $\sigma_i + j\Omega_i$ adds $-\sigma_i/\left("
            r"\sigma_i^2 + (\Omega - \Omega_i)^2\right)$ to the analog delay.",
            r"Read that delay at $\Omega = 2\tan(\omega/2)$, and multiply by $d\Omega/d\omega$.",
        ],
        solution=rf"The poles are at ${-a1 / 2:g} \pm j{scale * math.sqrt(0.75):.5g}$. Each adds "
        r"$-\sigma_i/\left(\sigma_i^2 + (\Omega - \Omega_i)^2\right)$ to the analog delay. At "
        rf"$\Omega = 0$ the sum is {1 / scale:.4g}, and the transform leaves it alone. At "
        rf"$\Omega = 2\tan({turns}\pi/2) = {Omega:.5g}$ the sum is {analog:.4g}. There "
        rf"$d\Omega/d\omega = 1 + \Omega^2/4 = {factor:.5g}$, so the digital delay is "
        f"{analog * factor:.4g} samples. It is no longer flat.",
    )


@problem("The price of a constant delay")
def elliptic_fir(draw: Draw, slip: Slip) -> Task:
    fs, fp = 8000, draw.number(1000, 2000, 100, practice=1500)
    width, Rp, Rs = draw.pick(300, 200, 250, 400), draw.pick(1, 0.5, 0.25), draw.pick(50, 40, 60)
    Ap, ds = 10 ** (-Rp / 20), 10 ** (-Rs / 20)
    dp = Ap if slip(GAIN_FOR_DEVIATION) else 1 - Ap
    estimate = 1 + (-10 * math.log10(dp * ds / 2) - 13) / (14.6 * width / fs)
    others = {
        "the transition width over fs/2, where the estimate has it over fs": (estimate + 1) / 2,
        "the estimate without the 2 in its logarithm": estimate
        - 10 * math.log10(2) * fs / (14.6 * width),
        "the estimate without its 1, which is the order and not the length": estimate - 1,
        "the transition width in radians, where the estimate has it over fs": 1
        + (estimate - 1) / math.tau,
    }
    estimate = slip._instead(estimate, 9, others)
    L = math.ceil(draw.clear_of_rounding(estimate))
    delay = slip.carry("L", L) if slip(FIR_DELAY) else (slip.carry("L", L) - 1) / 2
    N = dk.design(dk.Spec(fp, fp + width, Rp, Rs, fs=fs), "elliptic").order
    return Task(
        f"At a sampling rate of {fs} Hz, a lowpass may lose at most {Rp} dB up to {fp} Hz, and "
        f"must lose at least {Rs} dB from {fp + width} Hz on. An elliptic filter needs order {N}. "
        "Find the length $L$ of a symmetric FIR filter for the same job, by rounding up Kaiser's "
        "estimate\n\n"
        r"$$L \approx 1 + \frac{-10\log_{10}(\delta_p\delta_s/2) - 13}{14.6\,\Delta f/f_s}.$$"
        "\n\nGive also the group delay of an FIR filter of that length, in samples.",
        {"L": Whole(L), "delay": Number(delay, unit="samples")},
        given={"fs": fs, "fp": fp, "stop": fp + width, "Rp": Rp, "Rs": Rs},
        hints=[
            r"Each gain is $A = 10^{-R/20}$. Then $\delta_p = 1 - A_p$ and $\delta_s = A_s$.",
            "The coefficients are numbered from 0 to $L - 1$. The delay is the middle of these.",
        ],
        solution=rf"Here $\delta_p = 1 - 10^{{-{Rp}/20}} = {dp:.4g}$, $\delta_s = 10^{{-{Rs}/20}} "
        rf"= {ds:.4g}$ and $\Delta f = {width}$ Hz. The estimate is {estimate:.4g}, so $L = {L}$. "
        f"Every frequency is delayed by $(L - 1)/2 = {delay:g}$ samples. The elliptic filter has "
        f"only $2N + 1 = {2 * N + 1}$ coefficients, but its delay is uneven.",
    )
