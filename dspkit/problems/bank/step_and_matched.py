"""Problems for lesson 04, step invariance and matched z."""

import cmath
import math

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
from dspkit.worked.notation import fill, number, polynomial, signed_sum, times

DIRECT_DROPPED = Mistake("the filter without its direct term d", 4)
WHOLE_SAMPLE = Mistake("the lag of a whole sample; a staircase is late by only half of one", 4)
NYQUIST_SUBTRACTED = Mistake("the excess over the Nyquist frequency; aliases repeat every fs", 4)
RAMP_WITHOUT_T = Mistake("the sampled ramp taken as n; its samples are nT", 4)
RAMP_WITHOUT_DELAY = Mistake("the transform of the sampled ramp without its factor z⁻¹", 4)
STEP_FOR_RAMP = Mistake("the step-invariant filter; a ramp needs H(s)/s²", 4)
ASYMPTOTE_WITHOUT_T = Mistake("g found with 1 − z⁻¹ ≈ s, where it should be sT", 4)
NO_DELAY = Mistake("every zero at infinity sent to z = −1; here one of them stays as z⁻¹", 4)
ALL_DELAYS = Mistake("every zero at infinity kept as z⁻¹; here only one of them is", 4)
POLES_WITHOUT_R = Mistake("−2·cos ω₀ in the denominator, where the poles give −2r·cos ω₀", 4)

KEEPS = {
    "Impulse invariance": "is exact when the input is a train of impulses at the sampling instants",
    "Step invariance": "is exact when the input is constant between samples",
    "Ramp invariance": "is exact when the input runs straight from sample to sample",
    "Matched z": "maps the zeros as it maps the poles, and matches no time response",
}
NEEDS = {
    "staircase": (
        "Step invariance",
        "A converter holds each input sample until the next, and drives an analog lowpass. A model "
        "must give the output exactly at every sampling instant.",
    ),
    "lines": (
        "Ramp invariance",
        "The input of an analog lowpass starts from 0 and changes at a steady rate between one "
        "sample and the next. A model must give the output exactly at every sampling instant.",
    ),
    "kicks": (
        "Impulse invariance",
        "An analog lowpass gets an instantaneous kick of area $T\\,x[n]$ at each sampling instant, "
        "and nothing in between. A model must give the output exactly just after every kick.",
    ),
    "notch": (
        "Matched z",
        "An analog filter has a perfect notch below the Nyquist frequency. A model must have a "
        "gain of exactly zero at that same frequency.",
    ),
}


@problem("A step-invariant lowpass")
def step_first_order(draw: Draw, slip: Slip) -> Task:
    A, a = draw.pick(6, 3, 8, 10, 12), draw.pick(2, 1, 3, 4, 5)
    T, n = draw.pick(0.2, 0.1, 0.25, 0.5), draw.pick(3, 2, 4)
    draw.require(0.2 <= a * T <= 1)
    H = dk.AnalogFilter([], [-a], A)
    G = steps.step_invariance(H, T, slip)
    y = slip.carry("G", G).step_response(n + 1)[n]
    y = slip._instead(
        y,
        4,
        {
            "the sample before; the first is n = 0": A / a * (1 - math.exp(-a * T * (n - 1))),
            "the sample after; the first is n = 0": A / a * (1 - math.exp(-a * T * (n + 1))),
            "the impulse response, where the step response is asked for": G.impulse_response(n + 1)[
                n
            ],
            "the decaying term alone, without the final value": A / a * math.exp(-a * T * n),
        },
    )
    return Task(
        rf"Find the step-invariant $H(z)$ of $H(s) = \dfrac{{{A}}}{{s + {a}}}$ with $T = {T}$ s. "
        f"Then give its output $y[{n}]$ for a unit step that starts at $n = 0$, with the filter at "
        "rest.",
        {"G": Transfer(G), "y": Number(y)},
        given={"A": A, "a": a, "T": T, "n": n},
        hints=[
            "Expand $H(s)/s$ in partial fractions to get the analog step response $y(t)$.",
            r"$H(z) = (1 - z^{-1})\,\mathcal{Z}\{y(nT)\}$, with no further factor.",
            "You need not run the difference equation: the two step responses agree at every "
            "sample.",
        ],
        solution=fill(
            r"The step responses agree at every sample, so $y[@] = y(@) = (@/@)(1 - e^{@}) = @$. "
            "The steps below derive $y(t)$ and $H(z)$.",
            *(n, n * T, A, a, -a * n * T, y),
        ),
        explain=G,
    )


@problem("Matched z with complex poles", "moderate")
def matched_resonator(draw: Draw, slip: Slip) -> Task:
    a, Omega = draw.pick(1, 2, 3), draw.pick(4, 2, 3, 5, 6)
    T, dc = draw.pick(0.25, 0.2, 0.4, 0.5), draw.pick(1, 2, 3)
    draw.require(0.75 <= Omega * T <= 2 and a * T <= 0.8)
    size = a**2 + Omega**2
    H = dk.AnalogFilter([], [complex(-a, Omega), complex(-a, -Omega)], dc * size)
    others = {
        "the square completed without taking off the square of the real part": math.sqrt(size),
        "Ω² in place of Ω as the imaginary part": Omega**2,
    }
    imag = slip._instead(Omega, 2, others)
    poles = steps.exponentials([complex(-a, imag), complex(-a, -imag)], T, slip)
    G = steps.matched_z(H, T, slip, "nyquist", poles=slip.carry("poles", poles))
    return Task(
        "Apply the matched z-transform to $H(s) = "
        rf"\dfrac{{{dc * size}}}{{s^2 + {2 * a}s + {size}}}$ with $T = "
        f"{T}$ s. Send every zero at infinity to $z = -1$, and make the two DC gains equal. Give "
        "both digital poles, and $H(z)$.",
        {
            "poles": Numbers(poles, ordered=False),
            "G": Transfer(G),
        },
        given={"b": dc * size, "a": [1, 2 * a, size], "T": T},
        hints=[
            r"A pole $p = \sigma + j\Omega$ goes to $e^{\sigma T}(\cos\Omega T + j\sin\Omega T)$, "
            "in radians.",
            "Each pole beyond the number of finite zeros brings a factor $1 + z^{-1}$.",
            "Choose the constant $g$ so that $H(z)$ at $z = 1$ equals $H(s)$ at $s = 0$.",
        ],
        explain=dk.matched_z(H, T, "nyquist"),
    )


@problem("Choose and predict", "moderate")
def step_predict(draw: Draw, slip: Slip) -> Task:
    need, fs = draw.pick(*NEEDS), draw.pick(8000, 4000, 10_000, 12_000, 16_000)
    f, f0 = draw.number(100, 400, 50, practice=200), fs * draw.pick(85, 60, 70, 80, 90) // 100
    method, story = NEEDS[need]
    wrong = {name: f"That method {fact}." for name, fact in KEEPS.items() if name != method}
    choice = Choice(method, wrong)
    lag = math.degrees(steps.radians(f, slip) / fs) / (1 if slip(WHOLE_SAMPLE) else 2)
    notch = f0 - fs / 2 if slip(NYQUIST_SUBTRACTED) else fs - f0
    return Task(
        f"These are three separate questions, each with $f_s = {fs}$ Hz.\n\n"
        f"1. {story} Which method guarantees that?\n"
        "2. A lowpass is made digital by step invariance. By how many **degrees** does its phase "
        f"at {f} Hz lag behind the analog phase? Neglect aliasing, and give a positive number.\n"
        f"3. An analog notch at {f0} Hz is made digital by matched z. At what frequency in hertz, "
        "between 0 and $f_s/2$, is the digital notch?",
        {"method": choice, "lag": Number(lag, unit="degrees"), "notch": Number(notch, unit="Hz")},
        given={"need": need, "fs": fs, "f": f, "f0": f0},
        hints=[
            "Ask what each method assumes between the samples, and what it does with the zeros.",
            r"A delay $\tau$ is a lag of $\Omega\tau$ radians. How late is a staircase?",
            r"Mark both zeros $e^{\pm j\Omega_0T}$ on the unit circle, and read the angle of the "
            "upper one.",
        ],
        solution=f"1. {method} {KEEPS[method]}."
        + (r" So a zero at $j\Omega_0$ lands on the unit circle." if need == "notch" else "")
        + "\n2. The staircase is half a sample late, so the lag is "
        rf"$\Omega T/2 = \pi\cdot {f}/{fs}$ rad, or {number(lag)}°."
        "\n"
        rf"3. The zeros land at the angles $\pm 2\pi\cdot {f0}/{fs}$. Taking away a whole turn, "
        rf"these are $\mp 2\pi\cdot {fs - f0}/{fs}$, so the notch is at {fs - f0} Hz.",
    )


@problem("Step invariance as a function", "moderate")
def step_any_order(draw: Draw, slip: Slip) -> Task:
    dropped = slip(DIRECT_DROPPED)
    slip = slip._only(m.POLE_SIGN, m.POLE_WITHOUT_T, m.STEP_TIMES_T)
    steps.step_invariance(dk.AnalogFilter([], [-1], 1), 0.5, slip)  # to list its mistakes now

    def reference(
        d: float, residues: list[float], poles: list[float], T: float
    ) -> dk.DigitalFilter:
        """Return (b, a), in ascending powers of 1/z."""
        first, *rest = (dk.AnalogFilter([], [p], A) for A, p in zip(residues, poles, strict=True))
        H = sum(rest, first)
        if d and not dropped:
            H = H + dk.AnalogFilter([], [], d)
        return steps.step_invariance(H, T, slip)

    def inputs(d: Draw) -> tuple[float, list[float], list[float], float]:
        poles = d.shuffled([-0.5, -1.0, -2.0, -3.0, -4.0])[: d.number(1, 3)]
        residues = [d.pick(1.0, 2.0, 5.0, -1.5, -3.5) for _ in poles]
        return d.pick(0.0, 0.5, 1.0, 2.0, -1.0), residues, poles, d.number(0.2, 0.6, 0.05)

    return Task(
        "Write a function that returns the step-invariant $H(z)$ of "
        r"$H(s) = d + \sum_k A_k/(s - p_k)$ as `(b, a)`, in ascending powers of $z^{-1}$. The "
        "lists `residues` and `poles` hold the $A_k$ and the $p_k$. All are real, and the poles "
        "are distinct and negative. `T` is in seconds.",
        {"function": Function(reference, inputs, Transfer)},
        hints=[
            r"Each pole gives $\dfrac{A_k}{p_k}\,\dfrac{(e^{p_kT} - 1)z^{-1}}{1 - "
            "e^{p_kT}z^{-1}}$.",
            "Start from the fraction $d/1$, and add one term at a time. `np.convolve` multiplies "
            "polynomials.",
        ],
        solution=r"Start with the numerator $b(z) = d$ and the denominator $a(z) = 1$. For each "
        r"pole, let $q = e^{p_kT}$ and $g = A_k(q - 1)/p_k$. Adding $gz^{-1}/(1 - qz^{-1})$ gives "
        r"the new numerator $b(z)(1 - qz^{-1}) + a(z)\,gz^{-1}$ and the new denominator "
        r"$a(z)(1 - qz^{-1})$. After the last pole, return the coefficients of both.",
    )


@problem("Find the error in a controller", "moderate")
def matched_error(draw: Draw, slip: Slip) -> Task:
    kp, c = draw.pick(2, 3, 4, 5), draw.pick(3, 2, 4, 5)
    T, bad = draw.pick(0.1, 0.2), draw.pick(2, 1, 3, 4)
    ki = kp * c
    root = -ki if bad == 1 else -c
    zero = math.exp(-root * T if bad == 2 else root * T)
    g = ki * (1 if bad == 3 else T) / (1 - zero)
    feedback = -1 if bad == 4 else 1
    terms = [
        f"{'-' * (feedback < 0)}y[n-1]",
        rf"{number(g)}\,x[n]",
        rf"{number(-g * zero)}\,x[n-1]",
    ]
    reason = (
        f"The numerator vanishes at $s = -{ki}/{kp}$, and this did not divide by {kp}.",
        "It uses $e^{-cT}$, and a zero $c$ goes to $e^{cT}$.",
        r"It takes $1 - z^{-1} \approx s$, and so loses the factor $T$.",
        "The term $-y[n-1]$ changes sign as it moves to the right-hand side.",
    )[bad - 1]
    z0 = math.exp(c * T if slip(m.POLE_SIGN) else -c * T)
    rise = ki * (1 if slip(ASYMPTOTE_WITHOUT_T) else T)
    first = rise / (1 - z0)
    y = rise - first if slip(m.FEEDBACK_SIGN) else rise + first
    y = slip._instead(
        y,
        4,
        {
            "y[1] with the analog constant kept as g; g must be set by matching gains": kp
            * (2 - z0),
            "y[1] without y[0], which the integrator feeds back": rise,
            "y[0], the first sample": first,
        },
    )
    wrong = {f"Step {k}": "That step is sound, given what precedes it." for k in range(1, 5)}
    del wrong[f"Step {bad}"]
    return Task(
        f"A student applies the matched z-transform to the controller $H(s) = ({kp}s + {ki})/s$ "
        f"with $T = {T}$ s, making the two gains agree as the frequency tends to 0. One step is "
        "wrong, and the later ones carry on from it correctly.\n\n"
        f"1. $H(s)$ has a pole at 0 and a zero at $c = {root}$.\n"
        rf"2. So $H(z) = g\,(1 - {number(zero)}\,z^{{-1}})/(1 - z^{{-1}})$."
        f"\n3. Matching the gains gives $g = {number(g)}$.\n"
        f"4. $y[n] = {signed_sum(terms)}$.\n\n"
        "Which step is wrong? And what is $y[1]$ of the **correct** filter, for a unit step that "
        "starts at $n = 0$ with the filter at rest?",
        {"step": Choice(f"Step {bad}", wrong), "y": Number(y)},
        given={"kp": kp, "ki": ki, "T": T, "shown": [root, zero, g, feedback]},
        hints=[
            "Check each line against the one before it, not against your own result.",
            r"At low frequencies $1 - z^{-1} \approx sT$. Compare the coefficients of $1/s$.",
        ],
        solution=f"Step {bad} is wrong. {reason}\n\n"
        + fill(
            r"Done correctly, $c = @$ goes to $e^{cT} = @$. At low frequencies $H(s) \approx @/s$ "
            r"and $H(z) \approx g\,(1 - e^{cT})/(sT)$, so $g = @/(1 - @) = @$. The difference "
            r"equation is $y[n] = y[n-1] + g\,x[n] - g\,e^{cT}x[n-1]$. For a step, $y[0] = g$ and "
            r"$y[1] = g + g\,(1 - e^{cT}) = @$.",
            *(-c, z0, ki, rise, z0, first, y),
        ),
    )


@problem("Ramp invariance with a zero", "hard")
def ramp_shelf(draw: Draw, slip: Slip) -> Task:
    b, a, T = draw.pick(5, 1, 2, 3, 4, 6, 8), draw.pick(2, 1, 4, 5), draw.pick(0.25, 0.2, 0.4, 0.5)
    draw.require(0.4 <= a * T <= 1 and abs(math.log(b / a)) > 0.4)
    H, C = dk.AnalogFilter([-b], [-a], 1), (a - b) / a**2
    G = dk.ramp_invariance(H, T)
    y = b / a * 2 * T + C * (1 - math.exp(-2 * a * T))
    y = slip._instead(
        y,
        4,
        {
            "the ramp response with the signs of its constant and its exponential exchanged": 4
            * b
            / a
            * T
            - y,
            "the ramp response without its constant term": y - C,
            "the straight part of the ramp response alone": 2 * b / a * T,
            "the step response; a ramp needs H(s)/s²": b / a + (1 - b / a) * math.exp(-2 * a * T),
        },
    )
    if slip(m.POLE_SIGN):
        q = math.exp(a * T)
        y, c = b / a * 2 * T + C * (1 - q**2), C * (1 - q) / T
        G = dk.DigitalFilter.from_coefficients([b / a + c, -q * b / a - c], [1, -q], T)
    if slip(RAMP_WITHOUT_T):
        G = G * T
    if slip(RAMP_WITHOUT_DELAY):
        G = G * dk.DigitalFilter([], [0], 1, T)
    if slip(STEP_FOR_RAMP):
        G = dk.step_invariance(H, T)
    response = signed_sum([times(b / a, "t", 5), times(C, f"(1 - e^{{{times(-a, 't', 5)}}})", 5)])
    return Task(
        rf"The filter $H(s) = \dfrac{{s + {b}}}{{s + {a}}}$ is at rest, and gets the ramp "
        rf"$x(t) = t$ for $t \ge 0$. Find its output $y(t)$ at $t = {number(2 * T)}$ s. Then find "
        f"the ramp-invariant $H(z)$ with $T = {T}$ s.",
        {"y": Number(y), "G": Transfer(G)},
        given={"b": b, "a": a, "T": T},
        hints=[
            "Expand $H(s)/s^2$. The double pole gives two terms, in $1/s^2$ and in $1/s$.",
            "Sample $y(t)$, transform it, and divide by $Tz^{-1}/(1 - z^{-1})^2$.",
            "As a check, the DC gain must be exact.",
        ],
        solution=f"The partial fractions below give $y(t) = {response}$, so "
        f"$y({number(2 * T)}) = {number(y)}$.",
        explain=G,
    )


@problem("Matched z with one delay", "moderate")
def matched_one_delay(draw: Draw, slip: Slip) -> Task:
    a, b = draw.pick(1, 2, 3), draw.pick(4, 5, 6)
    T, dc = draw.pick(0.2, 0.1, 0.25), draw.pick(2, 1, 3)
    H = dk.AnalogFilter([], [-a, -b], dc * a * b)
    rule = "nyquist" if slip(NO_DELAY) else "delay" if slip(ALL_DELAYS) else "one_delay"
    G = steps.matched_z(H, T, slip._only(m.GAIN_COPIED), rule)
    return Task(
        rf"Apply the matched z-transform to $H(s) = \dfrac{{{dc * a * b}}}{{(s + {a})(s + {b})}}$ "
        f"with $T = {T}$ s. Follow the rule of control texts: keep one zero at infinity as a "
        "delay, and send any others to $z = -1$. Make the two DC gains equal, and give $H(z)$.",
        {"G": Transfer(G)},
        given={"gain": dc * a * b, "poles": [-a, -b], "T": T},
        hints=[
            "There are two zeros at infinity. One gives $z^{-1}$, and the other $1 + z^{-1}$.",
            "Choose the constant $g$ last, so that $H(z)$ at $z = 1$ equals $H(s)$ at $s = 0$.",
        ],
        explain=dk.matched_z(H, T, "one_delay"),
    )


def _placed(draw: Draw, slip: Slip, family: str) -> Task:
    """A notch or a resonator. They share their poles."""
    fs, width = draw.pick(1000, 800, 1200), draw.pick(30, 20, 40)
    f0 = draw.pick(150, 100, 120, 140, 160)
    omega, Delta = (steps.radians(f, slip._only(m.HALF_ANGLE)) / fs for f in (f0, width))
    radius = 1 - (Delta if slip(m.FULL_WIDTH) else Delta / 2)
    r = slip.carry("r", radius)
    angle = math.radians(omega) if slip.also(m.DEGREES) else omega
    twice = (1 if slip.also(m.TWO_MISSING) else 2) * math.cos(angle)
    a = [
        1,
        -twice * (1 if slip(POLES_WITHOUT_R) else r),
        r if slip.also(m.RADIUS_NOT_SQUARED) else r**2,
    ]
    if family == "notch":
        b, z, where = [1, -twice, 1], 1 + 0j, "at DC"
        zeros, point = r"on the unit circle at $\pm\omega_0$", "1"
    else:
        b, z, where = [1, 0, -1], cmath.exp(1j * omega), f"at {f0} Hz"
        zeros, point = r"at $z = \pm1$", r"e^{j\omega_0}"
    top, bottom = (abs(c[0] + c[1] / z + c[2] / z**2) for c in (b, a))
    g = 1 if slip(m.GAIN_NOT_SET) else bottom / top
    G = dk.DigitalFilter.from_coefficients([g * c for c in b], a, 1 / fs)
    return Task(
        f"Design a {family} at {f0} Hz with a 3 dB width of {width} Hz, for $f_s = {fs}$ Hz, by "
        rf"placing two poles and two zeros. Put the zeros {zeros}, use $r = 1 - \Delta\omega/2$, "
        f"and make the gain 1 {where}. Give the pole radius $r$, and $H(z)$.",
        {"r": Number(radius), "G": Transfer(G)},
        given={"f0": f0, "width": width, "fs": fs},
        hints=[
            r"Turn both frequencies into rad/sample with $\omega = 2\pi f/f_s$.",
            r"The poles $re^{\pm j\omega_0}$ give $1 - 2r\cos\omega_0\,z^{-1} + r^2z^{-2}$.",
            f"Find the constant $g$ from the size of $H(z)$ at $z = {point}$.",
        ],
        solution=fill(
            r"Here $\omega_0 = @$ and $\Delta\omega = @$ rad/sample, so $r = @$. The zeros give "
            "the numerator $@$, and the poles give the denominator $@$. At $z = @$ their sizes "
            "are @ and @. So the numerator must be multiplied by $g = @/@ = @$.",
            *(omega, Delta, r, polynomial(b, "z", 6), polynomial(a, "z", 6), point),
            *(top, bottom, bottom, top, g),
        ),
    )


@problem("A notch by placing poles and zeros")
def placed_notch(draw: Draw, slip: Slip) -> Task:
    return _placed(draw, slip, "notch")


@problem("A resonator by placing poles and zeros", "moderate")
def placed_resonator(draw: Draw, slip: Slip) -> Task:
    return _placed(draw, slip, "resonator")
