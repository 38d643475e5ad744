"""Problems for lesson 13, the projects."""

import cmath
import math
from math import atan, cos, log10, pi, sin, tan

import dspkit as dk
from dspkit.problems.choice import Choice
from dspkit.problems.draws import Draw
from dspkit.problems.filters import Transfer
from dspkit.problems.functions import Function
from dspkit.problems.parts import Number, Numbers, Whole
from dspkit.problems.problem import Task, problem
from dspkit.tutor import mistakes as m
from dspkit.tutor import steps
from dspkit.tutor.mistakes import Mistake, Slip
from dspkit.worked.notation import fill, polynomial

ONE_PASS = Mistake("the loss of one pass; filtering both ways doubles it in decibels", 13)
BETA_DOUBLED = Mistake("β with Q in place of 2Q", 13)
WARP_BACKWARDS = Mistake("the warping taken the wrong way, with tan and arctan exchanged", 6)
EASIER_SIDE = Mistake("the order for the easier transition; the smaller ratio decides", 10)
PROTOTYPE_ORDER = Mistake(
    "the order of the lowpass prototype; a bandpass has twice as many poles", 10
)
SINGLE_POLE = Mistake("half the decibels: the pole is double, and a gain takes 20·log", 13)
CORNER_IN_HERTZ = Mistake("a frequency in rad/s divided by a corner in hertz", 0)
TAU_AS_PERIOD = Mistake("the roots at s = −2π/τ; the factor 1 + sτ is zero at s = −1/τ", 13)
SPARE_ZERO_SIGN = Mistake("the spare zero at z = +c; a zero at −c has the factor 1 + cz⁻¹", 13)
NOT_SCALED = Mistake("the gain of the bare factors, not scaled to 0 dB at 1 kHz", 13)


@problem("Baseline wander")
def project_wander(draw: Draw, slip: Slip) -> Task:
    fs, fp = draw.pick(360, 250, 500), draw.pick(0.67, 0.5, 0.6, 0.75, 0.8)
    stop, Rp, Rs = draw.pick(0.2, 0.15, 0.25), draw.pick(1, 0.5), draw.pick(20, 25, 30)
    Op, Os = (2 * fs * tan(pi * f / fs) for f in (fp, stop))
    ep, es = (steps.epsilon(R, slip._only()) for R in (Rp, Rs))
    exact = steps.order("butterworth", Op / Os, ep, es, slip)
    N = steps.round_up(draw.clear_of_rounding(exact), slip)
    order = slip.carry("N", N)
    relative = steps.cutoff("butterworth", order, 1, Op / Os, ep, es, slip._only())
    cutoff = Op * relative if slip(m.LOWPASS_CUTOFF) else Op / relative
    once = 10 * log10(1 + (slip.carry("cutoff", cutoff) / Os) ** (2 * order))
    return Task(
        f"An ECG is sampled at {fs} Hz. To remove its baseline wander, a Butterworth highpass may "
        f"lose at most {Rp} dB from {fp} Hz up, and must lose at least {Rs} dB below {stop} Hz, in "
        "one pass. Use the bilinear transform with $T = 1/f_s$, and meet the **passband** edge "
        r"exactly. Give the lowest order $N$ and the analog 3 dB cutoff $\Omega_c$ in rad/s. The "
        f"recording is then filtered **forwards and backwards**. Give the total loss at {stop} Hz, "
        "as a positive number of decibels.",
        {
            "N": Whole(N),
            "cutoff": Number(steps.radians(cutoff / (2 * pi), slip), unit="rad/s"),
            "loss": Number(once * (1 if slip(ONE_PASS) else 2), unit="dB"),
        },
        given={"fs": fs, "fp": fp, "stop": stop, "Rp": Rp, "Rs": Rs},
        hints=[
            r"A Butterworth highpass has $\lvert H\rvert^2 = 1/(1 + (\Omega_c/\Omega)^{2N})$.",
            r"So the edge ratio is $\Omega_p/\Omega_s$, and $(\Omega_c/\Omega_p)^N = "
            r"\varepsilon_p$.",
            r"Filtering both ways multiplies the spectrum by $\lvert H\rvert^2$.",
        ],
        solution=fill(
            r"The edges $2f_s\tan(\pi f/f_s)$ are $\Omega_p = @$ and $\Omega_s = @$ rad/s; this "
            r"far below $f_s$, prewarping hardly moves them. With $\varepsilon_p = @$ and "
            r"$\varepsilon_s = @$, the real order is "
            r"$\log(\varepsilon_s/\varepsilon_p)/\log(\Omega_p/\Omega_s) = @$, so $N = @$. Then "
            r"$\Omega_c = \Omega_p\,\varepsilon_p^{1/N} = @$ rad/s. One pass loses "
            r"$10\log_{10}(1 + (\Omega_c/\Omega_s)^{2N}) = @$ dB at the stopband edge, and two "
            "lose $@$ dB.",
            *(Op, Os, ep, es, exact, N, cutoff, once, 2 * once),
        ),
    )


@problem("Mains hum", "moderate")
def project_hum(draw: Draw, slip: Slip) -> Task:
    hum, fs = draw.pick(50, 60), draw.pick(360, 180, 250, 256, 300, 320, 400)
    Q = draw.pick(10, 4, 5, 8)
    omega = steps.radians(hum, slip) / fs
    draw.require(abs(cos(omega)) > 0.1)
    warped = 2 * tan(omega / 2) if slip(WARP_BACKWARDS) else 2 * atan(omega / 2)
    warped = slip._instead(
        warped,
        6,
        {
            "atan(ΩT/2) without its factor 2": warped / 2,
            "2·atan(ΩT), without the half": 2 * atan(omega),
        },
    )
    null = hum * warped / omega
    centre = 2 * atan(omega / 2) if slip(m.NO_PREWARP) else omega
    beta = sin(centre) / (Q if slip(BETA_DOUBLED) else 2 * Q)
    b, a = [1, -2 * cos(centre), 1], [1 + beta, -2 * cos(centre), 1 - beta]
    return Task(
        f"A signal sampled at {fs} Hz carries hum at {hum} Hz. Start from the notch\n\n"
        r"$$H(s) = \frac{(s/\Omega_0)^2 + 1}{(s/\Omega_0)^2 + (s/\Omega_0)/Q + 1}$$"
        f"\n\nwith $Q = {Q}$, and use the bilinear transform with $T = 1/f_s$.\n\n"
        "1. Prewarp the centre, keep $Q$, and give the $H(z)$ whose null lies exactly on the hum.\n"
        rf"2. A colleague takes $\Omega_0 = 2\pi \cdot {hum}$ rad/s and does not prewarp. At what "
        "frequency, in hertz, is the null of that filter?",
        {
            "H": Transfer(dk.DigitalFilter.from_coefficients(b, a, 1 / fs)),
            "null": Number(null, unit="Hz"),
        },
        given={"hum": hum, "fs": fs, "Q": Q},
        hints=[
            r"Prewarp at $\omega_0 = 2\pi f/f_s$. The zeros must then lie at $e^{\pm j\omega_0}$.",
            r"The denominator is $(1 + \beta) - 2\cos\omega_0\,z^{-1} + (1 - \beta)z^{-2}$, with "
            r"$\beta = \sin\omega_0/(2Q)$.",
            r"The bilinear transform takes $\Omega$ to $\omega = 2\arctan(\Omega T/2)$.",
        ],
        solution=fill(
            r"The hum is at $\omega_0 = 2\pi f/f_s = @$ rad/sample. Prewarped there, the notch has "
            r"$2\cos\omega_0 = @$ and $\beta = \sin\omega_0/(2Q) = @$, so"
            "\n\n"
            r"$$H(z) = \frac{1 - 2\cos\omega_0\,z^{-1} + z^{-2}}"
            r"{(1 + \beta) - 2\cos\omega_0\,z^{-1} + (1 - \beta)z^{-2}} = \frac{@}{@}.$$"
            "\n\n"
            r"Without prewarping, the null lands on $2\arctan(\Omega_0T/2) = @$ rad/sample, which "
            "is $@$ Hz.",
            *(
                omega,
                2 * cos(omega),
                beta,
                polynomial(b, "z", 5),
                polynomial(a, "z", 5),
                warped,
                null,
            ),
        ),
    )


@problem("A-weighting", "moderate")
def project_weighting(draw: Draw, slip: Slip) -> Task:
    fs, f = (
        draw.pick(48_000, 44_100, 40_000, 50_000),
        draw.number(9000, 17_000, 1000, practice=14_000),
    )
    corner = 12_194
    cure = Choice(
        "Sample four times as fast, and convert again.",
        {
            f"Prewarp the transform at {f} Hz.": "That pins down one frequency, but it "
            "shifts the whole curve, so the bass goes wrong.",
            "Filter the signal forwards and backwards.": "That removes the phase, but it "
            "doubles every loss in decibels.",
            "Store the coefficients with four times as many bits.": "The error comes from "
            "warping. It is there even with exact coefficients.",
        },
        draw,
    )
    x = pi * f / fs
    bent = atan(x) if slip(WARP_BACKWARDS) else tan(2 * x) if slip(m.TAN_WHOLE) else tan(x)
    read = fs / pi * bent
    unit, factor = 2 * pi if slip(CORNER_IN_HERTZ) else 1, 10 if slip(SINGLE_POLE) else 20
    digital, analog = (
        -factor * log10(1 + (unit * hz / corner) ** 2) for hz in (slip.carry("frequency", read), f)
    )
    as_real = 40 * log10((corner + f) / (corner + abs(read)))
    error = slip._instead(
        digital - analog,
        13,
        {"1 + f/f₁ as a pole's factor, without its j; the parts add as squares": as_real},
    )
    return Task(
        r"In the treble, the A-weighting curve is close to $H(s) = C/(1 + s/\Omega_1)^2$, with "
        rf"$\Omega_1 = 2\pi \cdot {corner}$ rad/s. A meter that samples at {fs} Hz uses the "
        f"bilinear transform, without prewarping, and measures a tone of {f} Hz.\n\n"
        "1. At what frequency, in hertz, does this $H(s)$ have the gain that the meter applies?\n"
        "2. For this $H(s)$, give the meter's error in decibels: the digital gain minus the analog "
        "gain.\n3. Which change keeps the whole A-weighting curve within 1 dB, from 20 Hz up to "
        "this tone?",
        {
            "frequency": Number(read, unit="Hz"),
            "error": Number(error, absolute=0.03, unit="dB"),
            "cure": cure,
        },
        given={"fs": fs, "f": f, "corner": corner},
        hints=[
            r"At $\omega$, the digital filter shows the analog gain at $(2/T)\tan(\omega/2)$.",
            r"The double pole has the gain $C/(1 + (\Omega/\Omega_1)^2)$. Compare it at the two "
            "frequencies.",
        ],
        solution=fill(
            r"1. The meter reads the curve at $(f_s/\pi)\tan(\pi f/f_s) = @$ Hz."
            "\n"
            r"2. Relative to $C$, the gain is $-20\log_{10}(1 + (\Omega/\Omega_1)^2)$. That is $@$ "
            "dB there and $@$ dB at the tone, so the error is $@$ dB.\n"
            "3. At four times the rate the meter reads the curve at $@$ Hz, close to the tone, and "
            "lower frequencies move even less. Prewarping would only move the error to the bass.",
            *(read, digital, analog, digital - analog, 4 * fs / pi * tan(x / 4)),
        ),
    )


@problem("The telephone band", "hard")
def project_telephone(draw: Draw, slip: Slip) -> Task:
    fs, low, high = 16_000, 300, 3400
    below, above = draw.pick(150, 100, 200, 220, 240), draw.pick(4000, 3800, 3900, 4200, 4500)
    Rp, Rs = draw.pick(1, 0.5, 2), draw.pick(40, 30, 35, 45)
    edges = [steps.prewarp(2 * pi * f / fs, 1, slip) for f in (low, high, below, above)]
    O1, O2, *outer = edges
    ratios = [abs(Os - O1 * O2 / Os) / (O2 - O1) for Os in outer]
    ratios = slip._instead(
        ratios,
        10,
        {
            "the plain ratio of neighbouring edges; a bandpass needs |Ω² − Ω₀²|/(B·Ω)": [
                O1 / outer[0],
                outer[1] / O2,
            ]
        },
    )
    ratio = (max if slip(EASIER_SIDE) else min)(slip.carry("ratios", ratios))
    ep, es = (steps.epsilon(R, slip._only()) for R in (Rp, Rs))
    exact = steps.order("chebyshev1", ratio, ep, es, slip)
    N = steps.round_up(draw.clear_of_rounding(exact), slip)
    return Task(
        f"Speech sampled at {fs} Hz is to be limited to the telephone band. The filter may lose at "
        f"most {Rp} dB from {low} to {high} Hz, and must lose at least {Rs} dB below {below} Hz "
        f"and above {above} Hz. It is a Chebyshev I bandpass by the bilinear transform, with its "
        "ripple band exactly on the passband. Each stopband edge maps to a frequency of the "
        "lowpass prototype, whose passband edge is 1. List these two edge ratios as positive "
        "numbers, that of the **lower** stopband first. Then give the lowest order of the "
        "**bandpass** filter.",
        {"ratios": Numbers(ratios), "order": Whole(N if slip(PROTOTYPE_ORDER) else 2 * N)},
        given={"fs": fs, "passband": [low, high], "stopband": [below, above], "Rp": Rp, "Rs": Rs},
        hints=[
            r"Prewarp all four edges. Any $T$ will do, since it cancels.",
            r"With passband edges $\Omega_1$ and $\Omega_2$, a frequency $\Omega$ maps to "
            r"$\lvert\Omega - \Omega_1\Omega_2/\Omega\rvert/(\Omega_2 - \Omega_1)$.",
            "Use the Chebyshev order formula on the harder side. Each prototype pole then becomes "
            "two.",
        ],
        solution=fill(
            r"With $T = 1$, $\Omega = 2\tan(\pi f/f_s)$. The passband edges are $\Omega_1 = @$ and "
            r"$\Omega_2 = @$, and the stopband edges $@$ and $@$. Through "
            r"$\lvert\Omega - \Omega_1\Omega_2/\Omega\rvert/(\Omega_2 - \Omega_1)$ these give the "
            r"ratios $@$ and $@$, and the smaller decides. With $\varepsilon_p = @$ and "
            r"$\varepsilon_s = @$, the real order is "
            r"$\operatorname{acosh}(\varepsilon_s/\varepsilon_p)/\operatorname{acosh}(@) = @$. "
            "So the prototype has order $@$, and the bandpass $@$.",
            *(*edges, *ratios, ep, es, ratio, exact, N, 2 * N),
        ),
    )


@problem("RIAA playback as a function", "hard")
def project_riaa(draw: Draw, slip: Slip) -> Task:
    per_hz, rate = steps.radians(1, slip), 2 * pi if slip(TAU_AS_PERIOD) else 1
    side, scaled = -1 if slip(SPARE_ZERO_SIGN) else 1, not slip(NOT_SCALED)
    factor = 10 if slip(m.TEN_LOG) else 20

    def gain(fs: float, c: float, hz: float) -> float:
        u = cmath.exp(-1j * per_hz * hz / fs)
        slow, zero, fast = (
            1 - math.exp(-rate / (tau * fs)) * u for tau in (3180e-6, 318e-6, 75e-6)
        )
        return abs(zero * (1 + side * c * u) / (slow * fast))

    def reference(fs: float, c: float, hz: float) -> float:
        """Return the gain in decibels at hz."""
        return factor * log10(gain(fs, c, hz) / (gain(fs, c, 1000) if scaled else 1))

    return Task(
        r"RIAA playback has $H(s) \propto (1 + s\tau_2)/((1 + s\tau_1)(1 + s\tau_3))$, with "
        r"$\tau_1, \tau_2, \tau_3 = 3180,\ 318,\ 75\ \mu\text{s}$. Convert it by matched z at the "
        "sampling rate `fs`, put its one zero at infinity at $z = -c$, and scale the digital "
        "filter to 0 dB at 1 kHz. Write a function that returns this filter's gain in decibels at "
        "the frequency `hz`. Both `fs` and `hz` are in hertz.",
        {
            "function": Function(
                reference,
                lambda d: (
                    d.pick(44_100, 48_000, 40_000),
                    d.number(0.1, 0.3, 0.02),
                    d.pick(50, 200, 3000, 8000, 12_000, 14_000, 16_000, 18_000),
                ),
                lambda db: Number(db, absolute=0.02),
            )
        },
        hints=[
            r"The factor $1 + s\tau$ has its root at $s = -1/\tau$, which goes to "
            r"$z = e^{-T/\tau}$.",
            r"Evaluate the four factors at $z^{-1} = e^{-j2\pi f/f_s}$, once at `hz` and once at 1 "
            "kHz.",
        ],
        solution=r"Each time constant gives a root $e^{-1/(f_s\tau)}$. So $\tau_2$ gives the zero "
        r"$z_1$, while $\tau_1$ and $\tau_3$ give the poles $q_1$ and $q_2$:"
        "\n\n"
        r"$$G(z) \propto \frac{(1 - z_1z^{-1})(1 + cz^{-1})}{(1 - q_1z^{-1})(1 - q_2z^{-1})}.$$"
        "\n\n"
        r"Find its size at $z = e^{j2\pi f/f_s}$, divide by its size at 1 kHz, and take "
        r"$20\log_{10}$.",
    )
