"""Problems for lesson 06, warping."""

import math

import dspkit as dk
from dspkit.problems.choice import Choice
from dspkit.problems.draws import Draw
from dspkit.problems.filters import Transfer
from dspkit.problems.functions import Function
from dspkit.problems.parts import Number
from dspkit.problems.problem import Task, problem
from dspkit.tutor import mistakes as m
from dspkit.tutor import steps
from dspkit.tutor.mistakes import Mistake, Slip
from dspkit.worked.notation import fill, number, polynomial

K_FORGOTTEN = Mistake("the warping curve with 2/T, though this filter was made with its own K", 6)
NO_WARPING = Mistake("ω = ΩT, as if the transform did not warp frequencies", 6)
TANGENT_FOR_K = Mistake("K = tan(ω/2); the tangent belongs in the denominator", 6)
PROTOTYPE_K = Mistake("K = 1/tan(ω/2), which suits only a prototype scaled to 1 rad/s", 6)
CUTOFF_ONLY = Mistake("the gain with the cutoff prewarped, but not the frequency asked about", 6)
RATIO_UNWARPED = Mistake("the analog gain at twice the cutoff; warping changes that ratio", 6)

KEPT = {
    "The height of the passband ripple": "Warping moves the ripples sideways, and keeps their "
    "heights.",
    "The depth of a notch": "A notch moves, but every value of the gain is kept.",
    "The gain at DC": "DC is the one frequency that never moves.",
    "The height of the highest stopband peak": "A peak moves sideways, and keeps its height.",
}
LOST = {
    "A constant group delay": "Linear phase is a sloping line, and warping bends it.",
    "A gain proportional to frequency": "That is a sloping line, and warping bends it into a "
    "tangent.",
    "The width of a passband in hertz": "Warping squeezes every band.",
    "The ratio of two band edges": "The higher edge is squeezed more than the lower one.",
}


def _half_tangent(omega: float, slip: Slip) -> float:
    """tan(ω/2)"""
    return steps.prewarp(omega, 2, slip._only(m.DEGREES, m.NO_PREWARP, m.TAN_WHOLE))


@problem("Prewarp an edge")
def warping_edge(draw: Draw, slip: Slip) -> Task:
    fs = draw.pick(8000, 1000, 2000, 10_000, 16_000, 48_000)
    f = fs * draw.pick(200, 125, 150, 175, 300, 350, 375, 400) // 1000
    omega = steps.radians(f, slip) / fs
    tangent = _half_tangent(slip.carry("digital", omega), slip)
    Omega = (1 if slip(m.ONE_OVER_T) else 2) * fs * tangent
    return Task(
        f"A digital lowpass with $f_s = {fs}$ Hz must have its edge at {f} Hz. It will be made by "
        r"the bilinear transform with $T = 1/f_s$. Give the edge $\omega$ in rad/sample, and the "
        r"edge $\Omega$ in rad/s that the analog filter needs.",
        {"digital": Number(omega, unit="rad/sample"), "analog": Number(Omega, unit="rad/s")},
        given={"fs": fs, "f": f},
        hints=[
            r"The sampling rate corresponds to $2\pi$ rad/sample.",
            r"Prewarp with $\Omega = (2/T)\tan(\omega/2)$, in radians.",
        ],
        solution=fill(
            r"The edge is $\omega = 2\pi\cdot @/@ = @$ rad/sample. Prewarping gives "
            r"$\Omega = (2/T)\tan(\omega/2) = @\cdot @ = @$ rad/s. That is @ Hz: we aim high, and "
            "the transform brings the edge down to @ Hz.",
            *(f, fs, omega, 2 * fs, tangent, Omega, Omega / (2 * math.pi), f),
        ),
    )


@problem("Predict what warping does", "moderate")
def warping_predict(draw: Draw, slip: Slip) -> Task:
    fs = draw.pick(8000, 10_000, 12_000, 16_000, 20_000)
    f0, width = fs * draw.pick(30, 20, 25, 35, 40) // 100, draw.pick(50, 20, 40, 80)
    kept = draw.pick(True, False)
    rights, wrongs = (KEPT, LOST) if kept else (LOST, KEPT)
    right = draw.pick(*rights)
    others = {text: wrongs[text] for text in draw.shuffled(wrongs)[:3]}
    choice, options = Choice(right, others, draw), sorted([right, *others])
    x = steps.radians(f0, slip) / fs / (1 if slip(m.ONE_OVER_T) else 2)
    omega = 2 * (x if slip(NO_WARPING) else math.tan(x) if slip(m.WRONG_WAY) else math.atan(x))
    squeeze = 1 if slip(NO_WARPING) else math.cos(omega / 2) ** 2
    centre = (math.degrees(omega) if slip(m.DEGREES) else omega) * fs / (2 * math.pi)
    if (theirs := slip.carry("centre", centre)) != centre:
        squeeze = math.cos(math.pi * theirs / fs) ** 2
    squeeze = slip._instead(
        squeeze,
        6,
        {
            "the width shrunk like the centre; it shrinks by the slope of the warping": theirs / f0,
            "the width divided by the slope of the warping, where it is multiplied": 1 / squeeze,
            "the slope as cos(ω/2), without its square": squeeze**0.5,
            "the slope taken at the old centre; ω is the digital frequency": math.cos(x) ** 2,
        },
    )
    return Task(
        f"A narrow analog bandpass is centred on {f0} Hz, and is {width} Hz wide. It is made "
        f"digital by the bilinear transform with $T = 1/f_s$ and $f_s = {fs}$ Hz, **without** "
        "prewarping. Give the centre and the width of the digital passband, both in hertz. "
        "Take the width from the slope of the warping curve: subtracting the two warped edges "
        "would need six digits.\n\n"
        "Which of the listed properties of an analog filter does this transform "
        f"**{'keep' if kept else 'not keep'}**?",
        {
            "centre": Number(centre, unit="Hz"),
            "width": Number(width * squeeze, unit="Hz"),
            "property": choice,
        },
        given={"fs": fs, "f0": f0, "width": width, "kept": int(kept), "options": options},
        hints=[
            r"$\Omega$ lands at $\omega = 2\arctan(\Omega T/2)$. Convert from hertz first, and "
            "back at the end.",
            r"A narrow band that lands near $\omega$ keeps the fraction $\cos^2(\omega/2)$ of its "
            "width.",
            "Warping changes no value of the response. It only moves each to another frequency.",
        ],
        solution=fill(
            r"Here $\Omega T/2 = \pi\cdot @/@ = @$, so the centre lands at "
            r"$\omega = 2\arctan @ = @$ rad/sample, which is $\omega f_s/2\pi = @$ Hz. The band "
            r"keeps the fraction $\cos^2(\omega/2) = @$ of its width, or @ Hz.",
            *(f0, fs, x, x, omega, centre, squeeze, width * squeeze),
        )
        + f"\n\n{right} is {'kept' if kept else 'not kept'}. {rights[right]}",
    )


@problem("From a prototype to H(z)", "moderate")
def warping_design(draw: Draw, slip: Slip) -> Task:
    fs, damping = draw.pick(1000, 2000, 8000, 16_000), draw.pick(1.414, 1, 1.2, 0.8)
    fc = fs * draw.number(12, 21, practice=15) // 100
    omega = steps.radians(fc, slip) / fs
    tangent = _half_tangent(omega, slip)
    K = tangent if slip(TANGENT_FOR_K) else 1 / tangent
    G = steps.bilinear(
        dk.AnalogFilter.from_coefficients([1], [1, damping, 1]), slip.carry("K", K), slip
    )
    a = [K**2 + damping * K + 1, 2 - 2 * K**2, K**2 - damping * K + 1]
    return Task(
        f"The prototype $P(s) = 1/({polynomial([1, damping, 1], 's', 5)})$ has its edge at "
        "1 rad/s. Use the bilinear transform to make a digital lowpass with its edge at exactly "
        f"{fc} Hz, for $f_s = {fs}$ Hz. Give the constant $K$ for which $s = K(z - 1)/(z + 1)$ "
        "takes $P(s)$ straight to $H(z)$, and give $H(z)$.",
        {"K": Number(K), "G": Transfer(G)},
        given={"fs": fs, "fc": fc, "damping": damping},
        hints=[
            r"On the unit circle the substitution reads $\Omega = K\tan(\omega/2)$. Which $\Omega$ "
            r"must reach $\omega_c$?",
            "Substitute, and multiply top and bottom by $(z + 1)^2$.",
        ],
        solution=fill(
            r"The edge is $\omega_c = 2\pi\cdot @/@ = @$, so $K = 1/\tan(\omega_c/2) = @$. Write "
            r"$P(s) = 1/(s^2 + cs + 1)$ with $c = @$. Substituting and clearing the fractions,"
            "\n\n$$\n"
            r"H(z) = \frac{(1 + z^{-1})^2}{(K^2 + cK + 1) - 2(K^2 - 1)z^{-1} + (K^2 - cK + "
            r"1)z^{-2}} = \frac{(1 + z^{-1})^2}{@} ."
            "\n$$\n\nFinally, divide top and bottom by @.",
            *(fc, fs, omega, K, damping, polynomial(a, "z", 5), a[0]),
        ),
    )


@problem("The digital response without H(z)", "moderate")
def warping_response(draw: Draw, slip: Slip) -> Task:
    turn, top = steps.radians(1, slip), 1 if slip(m.ONE_OVER_T) else 2
    unwarped, whole = slip(m.NO_PREWARP), slip(m.TAN_WHOLE)

    def reference(b: list[float], a: list[float], f: float, fs: float) -> complex:
        """Return the complex response of the digital filter at f hertz."""
        H, omega = dk.AnalogFilter.from_coefficients(b, a), turn * f / fs
        if unwarped or whole:
            return complex(H.response(fs * (omega if unwarped else 2 * math.tan(omega))))
        return complex(dk.bilinear(H, 2 / (top * fs)).response(omega))

    def inputs(d: Draw) -> tuple[list[float], list[float], float, float]:
        fs, size = d.pick(10, 20, 50, 100), d.number(1, 3)
        edge = size * fs
        a = d.pick([1, edge], [1, edge, edge**2], [1, 2 * edge, 2 * edge**2, edge**3])
        b = d.pick([a[-1]], [a[-2], 0], [a[-2], 2 * a[-1]])
        return b, a, fs * d.pick(10, 15, 20, 30, 35, 40) / 100, fs

    return Task(
        "An analog filter has the numerator `b` and the denominator `a`, in descending powers of "
        "$s$. It is made digital by the bilinear transform with $K = 2/T$ and $T = 1/f_s$. Write a "
        "function that returns the **complex** frequency response of the digital filter at `f`. "
        "Both `f` and `fs` are in hertz, and $0 < f < f_s/2$. You do not need to find $H(z)$.",
        {"function": Function(reference, inputs, Number)},
        hints=[
            r"The digital response at $\omega$ equals the analog response at some $\Omega$. Which?",
            r"`np.polyval(b, 1j * Omega)` evaluates the numerator at $s = j\Omega$.",
        ],
        solution=r"The digital frequency is $\omega = 2\pi f/f_s$. The response there equals the "
        r"analog response at $\Omega = 2f_s\tan(\omega/2)$, in gain and in phase. So evaluate both "
        r"polynomials at $s = j\Omega$, and return their ratio.",
    )


@problem("Find the error in a design", "moderate")
def warping_error(draw: Draw, slip: Slip) -> Task:
    fs, percent = draw.pick(8000, 1000, 4000, 10_000), draw.pick(15, 12, 14, 16, 18, 20)
    bad, kind = draw.pick(2, 1, 3, 4), draw.pick(0, 1, 2)
    fc, edge = fs * percent // 100, 2 * math.pi * percent / 100
    omega = fc / fs if bad == 1 else edge
    tangent, fault = (
        (math.tan(omega), r"It has $\tan\omega_c$ in place of $\tan(\omega_c/2)$."),
        (omega / 2, r"It has $\Omega_c = \omega_c/T$, without prewarping."),
        (math.tan(math.radians(omega / 2)), "The tangent was taken in degrees mode."),
    )[kind]
    Omega = 2 * (tangent if bad == 2 else math.tan(omega / 2))
    K = 1 if bad == 3 else 2
    pole = (K - Omega) / (K + Omega)
    g = (1 - pole) / (1 if bad == 4 else 2)
    reason = (
        r"It is $f_c/f_s$, without the factor $2\pi$.",
        fault,
        "It maps the pole with $K = 1/T$ in place of $2/T$.",
        "It forgets that $1 + z^{-1}$ is 2 at DC.",
    )[bad - 1]
    others = dict.fromkeys(
        (f"Step {k}" for k in range(1, 5) if k != bad),
        "That step is right for the numbers it was given.",
    )
    ratio = 2 if slip(RATIO_UNWARPED) else math.tan(edge) / math.tan(edge / 2)
    if slip(CUTOFF_ONLY):
        ratio = edge / math.tan(edge / 2)
    gain = 1 / (1 + ratio**2) ** 0.5
    gain = slip._instead(
        gain, 6, {"1/(1 + Ω/Ωc); the real and imaginary parts add as squares": 1 / (1 + ratio)}
    )
    return Task(
        f"A student wants a digital lowpass with a DC gain of 1 and its 3 dB cutoff at {fc} Hz, "
        rf"for $f_s = {fs}$ Hz. The plan is to transform $H(s) = \Omega_c/(s + \Omega_c)$ by the "
        "bilinear transform, with $T = 1$ s throughout. One step is wrong, and the later ones "
        "carry on from it correctly.\n\n"
        rf"1. The digital cutoff is $\omega_c = {number(omega)}$ rad/sample."
        "\n"
        rf"2. The analog cutoff must be $\Omega_c = {number(Omega)}$ rad/s."
        f"\n3. The digital pole is at $q_1 = {number(pole)}$.\n"
        r"4. $H(z) = g\,(1 + z^{-1})/(1 - q_1z^{-1})$, and a DC gain of 1 needs $g = "
        f"{number(g)}$.\n\nWhich step is wrong? And what is the gain of the **correct** filter at "
        f"{2 * fc} Hz, as a plain ratio?",
        {"step": Choice(f"Step {bad}", others), "gain": Number(gain)},
        given={"fs": fs, "fc": fc, "shown": [omega, Omega, pole, g]},
        hints=[
            "Recompute each number from the student's previous one.",
            r"For the gain, prewarp that frequency too, and evaluate $\lvert H(j\Omega)\rvert$ "
            "there.",
        ],
        solution=f"Step {bad} is wrong. {reason}\n\n"
        + fill(
            r"Done correctly, $\omega_c = @$ and $\Omega_c = 2\tan(\omega_c/2) = @$. The frequency "
            r"@ Hz is $\omega = @$, which comes from $\Omega = 2\tan(\omega/2) = @$. So "
            r"$\Omega/\Omega_c = @$, and the gain is $1/\sqrt{1 + (\Omega/\Omega_c)^2} = @$.",
            *(edge, 2 * math.tan(edge / 2), 2 * fc, 2 * edge, 2 * math.tan(edge), ratio, gain),
        ),
    )


@problem("A given filter, exact at one frequency", "hard")
def warping_resonator(draw: Draw, slip: Slip) -> Task:
    fs, Q = draw.pick(1000, 500, 2000, 4000), draw.pick(2, 1, 1.25)
    f0, multiple = fs * draw.pick(20, 12, 14, 15, 16, 18) // 100, draw.pick(2, 3, 4)
    O0 = steps.radians(f0, slip)
    if slip(m.PLAIN_K):
        K = 2.0 * fs
    else:
        half = O0 / fs / 2
        K = O0 / math.tan(
            2 * half if slip(m.TAN_WHOLE) else math.radians(half) if slip(m.DEGREES) else half
        )
    H, theirs = (
        dk.AnalogFilter.from_coefficients([O0 / Q, 0], [1, O0 / Q, O0**2]),
        slip.carry("K", K),
    )
    G = steps.bilinear(H, theirs, slip)
    k, omega = K / O0, 2 * math.atan(multiple * O0 / (2 * fs if slip.also(K_FORGOTTEN) else theirs))
    landing = omega * fs / (2 * math.pi)
    a = [k**2 + k / Q + 1, 2 - 2 * k**2, k**2 - k / Q + 1]
    return Task(
        "The analog bandpass $H(s) = "
        rf"\dfrac{{(\Omega_0/Q)\,s}}{{s^2 + (\Omega_0/Q)\,s + \Omega_0^2}}$ has $Q = "
        rf"{Q}$, and its peak $\Omega_0$ is at {f0} Hz. Leave $H(s)$ as it is, and substitute $s = "
        f"K(z - 1)/(z + 1)$ with the $K$ that keeps the peak at {f0} Hz for $f_s = "
        f"{fs}$ Hz. Give $K$ in 1/s, and $H(z)$. At what frequency, in hertz and below $f_s/2$, "
        f"does the digital filter have the response that the analog one has at {multiple * f0} Hz?",
        {
            "K": Number(k if slip(PROTOTYPE_K) else K, unit="1/s"),
            "G": Transfer(G),
            "landing": Number(landing, unit="Hz"),
        },
        given={"fs": fs, "f0": f0, "Q": Q, "f1": multiple * f0},
        hints=[
            r"The curve is $\Omega = K\tan(\omega/2)$, and it must pass through $\Omega_0$ at "
            r"$\omega = \Omega_0T$.",
            r"The numbers stay small if you divide top and bottom by $\Omega_0^2$ and work with "
            r"$K/\Omega_0$.",
            r"Every other frequency follows the same curve, with this $K$ in place of $2/T$.",
        ],
        solution=fill(
            r"The peak is at $\Omega_0 = 2\pi\cdot @ = @$ rad/s, so "
            r"$K = \Omega_0/\tan(\Omega_0T/2) = @/\tan @ = @$. Divide top and bottom of $H(s)$ by "
            r"$\Omega_0^2$, and let $k = K/\Omega_0 = @$. Substituting and "
            "clearing the fractions,\n\n$$\n"
            r"H(z) = \frac{(k/Q)(1 - z^{-2})}{(k^2 + k/Q + 1) - 2(k^2 - 1)z^{-1} + (k^2 - k/Q + "
            r"1)z^{-2}} = \frac{@\,(1 - z^{-2})}{@} ."
            "\n$$\n\n"
            r"The analog frequency @ Hz is $\Omega = @\,\Omega_0$. It lands at "
            r"$\omega = 2\arctan(\Omega/K) = 2\arctan(@/k) = @$ rad/sample, which is @ Hz.",
            *(f0, O0, O0, O0 / fs / 2, K, k, k / Q, polynomial(a, "z", 5)),
            *(multiple * f0, multiple, multiple, omega, landing),
        ),
    )
