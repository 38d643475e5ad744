"""Problems for lesson 00, the basics of filters."""

import cmath
import math
from collections.abc import Sequence
from typing import Any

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
from dspkit.worked.notation import number, polynomial, signed_sum, times

LOSS_AS_GAIN = Mistake("a loss taken as a gain; a loss in dB is minus the gain in dB", 0)
NATURAL_LOG = Mistake("the natural logarithm; decibels use the logarithm to base 10", 0)
NO_FEEDBACK = Mistake("the input terms alone, without the feedback", 0)
ADVANCE = Mistake("z⁻¹ taken as e^(+jω); a delay multiplies by e^(−jω)", 0)
ANGLE_OF_BOTTOM = Mistake("the angle of the denominator; the phase of a fraction is minus that", 0)
PHASE_IN_DEGREES = Mistake("the phase in degrees, but radians are asked for", 0)
TOLERANCE_AS_GAIN = Mistake("δp taken as the gain; the least passband gain is 1 − δp", 0)
STOP_FROM_ONE = Mistake("1 − δs as the stopband gain; that gain is δs itself", 0)


def _equation(b: Sequence[float], feedback: Sequence[float]) -> str:
    """y[n] = Σ b[k]·x[n-k] + Σ feedback[k-1]·y[n-k]"""
    inputs = [times(c, f"x[n-{k}]" if k else "x[n]", 4) for k, c in enumerate(b)]
    outputs = [times(c, f"y[n-{k}]", 4) for k, c in enumerate(feedback, 1)]
    return f"y[n] = {signed_sum(inputs + outputs)}"


@problem("Frequencies and decibels")
def basics_units(draw: Draw, slip: Slip) -> Task:
    fs, f = draw.pick(8000, 16000, 10000, 48000), draw.number(500, 3500, 250, practice=1500)
    Rp, As = draw.pick(2, 1, 1.5, 2.5, 3), draw.pick(0.02, 0.05, 0.04, 0.005, 0.002)
    Omega = f if slip(m.HERTZ) else 2 * math.pi * f
    omega = slip.carry("analog", Omega) / fs / (2 if slip(m.HALF_ANGLE) else 1)
    omega = slip._instead(
        omega,
        0,
        {
            "2πf over fs/2; ω = π, not 2π, belongs to half the sampling rate": 2 * omega,
            "f/(fs/2), as MATLAB takes an edge, without the π": omega / math.pi,
        },
    )
    factor = (10 if slip(m.TEN_LOG) else 20) * (1 if slip(LOSS_AS_GAIN) else -1)
    Ap, Rs = 10 ** (Rp / factor), factor * (math.log(As) if slip(NATURAL_LOG) else math.log10(As))
    return Task(
        f"A digital lowpass runs at $f_s = {fs}$ Hz. It may lose at most {Rp} dB up to its "
        f"passband edge at {f} Hz, and its gain in the stopband must be at most {As}. Give the "
        r"passband edge as $\Omega$ in rad/s (`analog`) and as $\omega$ in rad/sample (`digital`), "
        "the least passband gain $A_p$ as a plain ratio, and the attenuation $R_s$ as a loss in "
        "dB.",
        {
            "analog": Number(Omega, unit="rad/s"),
            "digital": Number(omega, unit="rad/sample"),
            "Ap": Number(Ap),
            "Rs": Number(Rs, unit="dB"),
        },
        given={"fs": fs, "f": f, "Rp": Rp, "As": As},
        hints=[
            r"One cycle is $2\pi$ radians, and one second holds $f_s$ samples.",
            r"A loss of $R$ dB is the gain $A = 10^{-R/20}$.",
        ],
        solution=rf"$\Omega = 2\pi\cdot{f} = {number(Omega)}$ rad/s goes in `analog`, and "
        rf"$\omega = \Omega/{fs} = {number(omega)}$ rad/sample in `digital`. The least gain is "
        rf"$A_p = 10^{{-{Rp}/20}} = {number(Ap)}$, and the attenuation is "
        rf"$R_s = -20\log_{{10}} {As} = {number(Rs)}$ dB.",
    )


@problem("From a difference equation to H(z)")
def basics_equation(draw: Draw, slip: Slip) -> Task:
    b = [draw.pick(2, 1, 3), draw.pick(1, -1, 2, 4)]
    feedback = [draw.pick(0.5, -0.5, 0.8, -0.4, 1.2), draw.pick(-0.3, -0.5, -0.4, -0.6)]
    a = [1, *feedback] if slip(m.FEEDBACK_SIGN) else [1, -feedback[0], -feedback[1]]
    G = dk.DigitalFilter.from_coefficients(b, [1] if slip(NO_FEEDBACK) else a)
    h = slip.carry("G", G).impulse_response(4).round(10)
    h = slip._instead(h, 0, {"the step response; an impulse is 1 at n = 0 only": h.cumsum()})
    return Task(
        f"A filter starts from rest and obeys\n\n$$\n{_equation(b, feedback)} .\n$$\n\n"
        "Give its $H(z)$, and the first four samples $h[0], h[1], h[2], h[3]$ of its impulse "
        "response.",
        {"G": Transfer(G), "h": Numbers(h)},
        given={"b": b, "feedback": feedback},
        hints=[
            "Move every $y$ to the left. A delay of $k$ samples becomes the factor $z^{-k}$.",
            "For $h[n]$, run the equation with $x[0] = 1$ and every other input 0.",
        ],
        solution="Move the feedback terms to the left, which changes their signs, and transform: "
        rf"$({polynomial(a, 'z', 4)})\,Y(z) = ({polynomial(b, 'z', 4)})\,X(z)$. Then $H(z) = "
        f"Y(z)/X(z)$.\n\nWith an impulse as the input, $h[0] = {b[0]}$ and $h[1] = "
        f"{signed_sum([str(b[1]), times(feedback[0], 'h[0]', 4)])} = {number(h[1])}$. After that "
        "only the feedback is left, $h[n] = "
        f"{signed_sum(times(c, f'h[n-{k}]', 4) for k, c in enumerate(feedback, 1))}$, so $h[2] = "
        f"{number(h[2])}$ and $h[3] = {number(h[3])}$.",
    )


@problem("What kind of filter?")
def basics_kinds(draw: Draw, slip: Slip) -> Task:
    gain, p = draw.pick(2, 3, 4), draw.pick(-1.5, 0.5, -0.8, 1.2, 2, 0.9, 0, 0)
    sign, delay = draw.pick(-1, 1), draw.number(2, 6)
    b, feedback = ([gain], [p]) if p else ([gain, 3, 2], [])
    kinds = {
        "FIR and stable": "An output that is fed back keeps the impulse response going for ever.",
        "FIR and unstable": "A finite impulse response is always stable.",
        "IIR and stable": "Compare the size of the pole with 1, whatever its sign.",
        "IIR and unstable": "Compare the size of the pole with 1, whatever its sign.",
    }
    kind = "FIR and stable" if not p else f"IIR and {'stable' if abs(p) < 1 else 'unstable'}"
    if not p:
        kinds |= dict.fromkeys(("IIR and stable", "IIR and unstable"), "No output is fed back.")
    band = "A lowpass" if sign > 0 else "A highpass"
    bands = {
        "A lowpass": "Find the gain at ω = 0, where z = 1.",
        "A highpass": "Find the gain at ω = π, where z = −1.",
        "A bandpass": "That would need a small gain at both ω = 0 and ω = π.",
        "A bandstop": "That would need a large gain at both ω = 0 and ω = π.",
    }
    top, bottom = polynomial([0.25, 0.25 * sign], "z", 4), polynomial([1, -0.5 * sign], "z", 4)
    cubic, varying, real = (
        "Its gain is constant, but its phase is not linear.",
        "Its phase is linear, but its gain varies.",
        "That exponent is real, so it changes the gain.",
    )
    shapes = {
        rf"${gain}\,e^{{-j{delay}\omega^3}}$": cubic,
        rf"$({gain} + \cos\omega)\,e^{{-j{delay}\omega}}$": varying,
        rf"${gain}\,e^{{-{delay}\lvert\omega\rvert}}$": real,
    }
    return Task(
        f"1. Which `kind` of filter is ${_equation(b, feedback)}$?\n"
        rf"2. Which `band` type is $H(z) = \dfrac{{{top}}}{{{bottom}}}$?"
        "\n3. Which frequency response is distortionless, and so keeps the `shape` of every "
        "signal?",
        {
            "kind": Choice(kind, {k: why for k, why in kinds.items() if k != kind}),
            "band": Choice(band, {k: why for k, why in bands.items() if k != band}, draw),
            "shape": Choice(rf"${gain}\,e^{{-j{delay}\omega}}$", shapes, draw),
        },
        given={
            "feedback": feedback,
            "b": [0.25, 0.25 * sign],
            "a": [1, -0.5 * sign],
            "gain": gain,
            "delay": delay,
        },
        hints=[
            "Is an output fed back? If so, find the pole.",
            r"The frequencies $\omega = 0$ and $\omega = \pi$ are $z = 1$ and $z = -1$.",
            "A scaled, delayed copy needs one condition on the gain and one on the phase.",
        ],
        solution=(
            f"1. The output is fed back, and the pole is at $z = {p}$, "
            f"{'inside' if abs(p) < 1 else 'outside'} the unit circle."
            if p
            else "1. No output is fed back, so the impulse response stops after three samples."
        )
        + f"\n2. The gain is {int(sign > 0)} at $z = 1$ and {int(sign < 0)} at $z = -1$, and "
        "changes steadily in between.\n3. Distortionless means a constant gain and a linear phase: "
        f"here the gain {gain} and a delay of {delay} samples.",
    )


@problem("A tone goes through", "moderate")
def basics_tone(draw: Draw, slip: Slip) -> Task:
    b0, p = draw.pick(0.5, 0.2, 0.4, 2), draw.pick(0.6, 0.5, 0.7, 0.8, -0.5, -0.6)
    fs, f = 8000, draw.pick(1000, 500, 800, 1200, 1600, 2400, 3000)
    omega = steps.radians(f, slip) / fs
    omega = math.radians(omega) if slip.also(m.DEGREES) else omega
    delay = cmath.exp(1j * omega if slip(ADVANCE) else -1j * omega)
    bottom = 1 + p * delay if slip(m.FEEDBACK_SIGN) else 1 - p * delay
    gain, phase = cmath.polar(b0 / bottom)
    phase = -phase if slip.also(ANGLE_OF_BOTTOM) else phase
    gain = slip._instead(
        gain,
        0,
        {
            "the size from the real part alone; it is √(Re² + Im²)": abs(b0 / bottom.real),
            "the gain at DC, where z = 1": b0 / (1 - p),
            "the denominator's squared size, without its root": b0 / abs(bottom) ** 2,
            "the gain in decibels, but a plain ratio is asked for": 20 * math.log10(abs(gain)),
        },
    )
    phase = slip._instead(
        phase,
        0,
        {
            "the angle of 1/(z − p), without that of the z on top": math.remainder(
                phase - omega, math.tau
            ),
            "atan(Re/Im); the angle is atan(Im/Re)": -math.atan(bottom.real / bottom.imag),
        },
    )
    return Task(
        f"A steady tone of {f} Hz, sampled at {fs} Hz, goes through the filter "
        f"${_equation([b0], [p])}$. Once the filter has settled, what is the gain, as a plain "
        r"ratio? And what is the phase, the angle of $H(e^{j\omega})$ in radians between $-\pi$ "
        r"and $\pi$?",
        {
            "gain": Number(gain),
            "phase": Number(math.degrees(phase) if slip(PHASE_IN_DEGREES) else phase, unit="rad"),
        },
        given={"b0": b0, "p": p, "f": f, "fs": fs},
        hints=[
            r"Find $H(z)$, and the tone's $\omega$ in rad/sample.",
            r"Put $z^{-1} = e^{-j\omega} = \cos\omega - j\sin\omega$.",
            "Dividing by a complex number divides by its size and subtracts its angle.",
        ],
        solution=rf"$H(z) = {b0}/({polynomial([1, -p], 'z', 4)})$ and "
        rf"$\omega = 2\pi\cdot{f}/{fs} = {number(omega)}$. With $z^{{-1}} = {number(delay)}$ the "
        f"denominator is ${number(bottom)}$, of size ${number(abs(bottom))}$ and angle "
        f"${number(-phase)}$. So the gain is ${b0}/{number(abs(bottom))} = {number(gain)}$, and "
        f"the phase is ${number(phase)}$ rad.",
    )


@problem("The loss as a function", "moderate")
def basics_loss(draw: Draw, slip: Slip) -> Task:
    factor = (10 if slip(m.TEN_LOG) else 20) * (1 if slip(LOSS_AS_GAIN) else -1)
    log = math.log if slip(NATURAL_LOG) else math.log10
    turn = steps.radians(1, slip)

    def reference(b: list[float], a: list[float], f: float, fs: float) -> Any:
        """Return the loss in dB at f Hz."""
        G = dk.DigitalFilter.from_coefficients(b, a)
        return factor * log(abs(G.response(turn * f / fs)))

    def inputs(d: Draw) -> tuple[Any, ...]:
        b = [d.number(0.5, 0.9, 0.1), *(d.number(0.05, 0.15, 0.05) for _ in range(d.number(0, 3)))]
        a = [1, d.number(-0.5, 0.5, 0.1), d.number(0.1, 0.4, 0.1)][: d.number(2, 3)]
        return b, a, d.number(100, 3900, 100), d.pick(8000, 10000, 16000)

    return Task(
        "Write a function that returns the loss in dB of a digital filter at `f` Hz, for the "
        "sampling rate `fs` Hz. The lists `b` and `a` hold the numerator and denominator of $H(z)$ "
        "in ascending powers of $z^{-1}$, and may differ in length. A gain below 1 is a positive "
        "loss.",
        {"function": Function(reference, inputs, lambda loss: Number(loss, absolute=0.02))},
        hints=[
            r"Turn hertz into rad/sample, then add up $b_k e^{-j\omega k}$, and likewise for `a`.",
            "In Python, $j$ is `1j`. You will want `np.exp`, `abs` and `np.log10`.",
        ],
        solution=r"Find $\omega = 2\pi f/f_s$ and "
        r"$H = \sum b_k e^{-j\omega k} / \sum a_k e^{-j\omega k}$, with both sums from $k = 0$. "
        r"Return $-20\log_{10}\lvert H\rvert$.",
    )


@problem("Tolerances, gains and losses")
def basics_tolerances(draw: Draw, slip: Slip) -> Task:
    delta_p, delta_s = draw.pick(0.2, 0.1, 0.15, 0.25, 0.3), draw.pick(0.05, 0.02, 0.04, 0.005)
    Ap = delta_p if slip(TOLERANCE_AS_GAIN) else 1 - delta_p
    As = 1 - delta_s if slip(STOP_FROM_ONE) else delta_s
    Ap = slip._instead(
        Ap,
        0,
        {
            "1/(1 + δp); here the least gain is 1 − δp": 1 / (1 + delta_p),
            "1 + δp, which would be the greatest gain": 1 + delta_p,
        },
    )
    factor = (10 if slip(m.TEN_LOG) else 20) * (1 if slip(LOSS_AS_GAIN) else -1)
    least = slip.carry("Ap", Ap)
    Rp, Rs = factor * math.log10(least), factor * math.log10(As)
    gains = {
        "the decibels of δp itself; the ripple is those of the least gain, 1 − δp": delta_p,
        "the decibels of 1 + δp; the ripple is those of the least gain, 1 − δp": 1 / (1 + delta_p),
        "the ripple from 1 + δp down to 1 − δp; here the greatest gain is 1": (1 - delta_p)
        / (1 + delta_p),
    }
    Rp = slip._instead(Rp, 0, {text: factor * math.log10(gain) for text, gain in gains.items()})
    Rp, Rs = (R * math.log(10) if slip.also(NATURAL_LOG) else R for R in (Rp, Rs))
    return Task(
        rf"A lowpass has the passband tolerance $\delta_p = {delta_p}$ and the stopband tolerance "
        rf"$\delta_s = {delta_s}$. Its greatest gain is 1. Give the least passband gain $A_p$, and "
        "the ripple $R_p$ and the attenuation $R_s$ as losses in dB.",
        {"Ap": Number(Ap), "Rp": Number(Rp, unit="dB"), "Rs": Number(Rs, unit="dB")},
        given={"delta_p": delta_p, "delta_s": delta_s},
        hints=[
            "A tolerance is the distance from the ideal gain, which is 1 in the passband and 0 in "
            "the stopband.",
            r"A gain $A$ is a loss of $-20\log_{10}A$ dB.",
        ],
        solution=rf"$A_p = 1 - \delta_p = {number(Ap)}$, so $R_p = -20\log_{{10}} {number(Ap)} = "
        rf"{number(Rp)}$ dB. In the stopband $A_s = \delta_s$, so "
        rf"$R_s = -20\log_{{10}} {delta_s} = {number(Rs)}$ dB.",
    )
