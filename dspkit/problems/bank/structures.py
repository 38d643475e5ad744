"""Problems for lesson 12, structures."""

import math
from collections.abc import Sequence
from typing import Any

import dspkit as dk
from dspkit.problems.choice import Choice
from dspkit.problems.draws import Draw
from dspkit.problems.filters import Transfer
from dspkit.problems.functions import Function
from dspkit.problems.parts import Number, Numbers, Whole
from dspkit.problems.problem import Task, problem
from dspkit.tutor import mistakes as m
from dspkit.tutor.mistakes import Mistake, Slip
from dspkit.worked.notation import fill, number, polynomial, signed_sum, times

TOP_REVERSED = Mistake("the numerator's coefficients in reverse order: they ascend in z⁻¹", 12)
NO_FEEDBACK = Mistake("the numerator applied to x; in direct form II it is applied to w", 12)
CMSIS_SIGN = Mistake(
    "the wrong sign on the feedback coefficients: CMSIS-DSP adds its feedback terms, so it stores "
    "the denominator's coefficients with their signs changed",
    12,
)
SECTIONS_ADDED = Mistake("the sections' outputs added; in a cascade each feeds the next", 12)
NO_WHOLE_BIT = Mistake("all bits but the sign behind the point, where a₁ does not fit", 12)
CHOPPED = Mistake("the fraction cut off, where it should be rounded to the nearest step", 12)
HALF_DISTANCE = Mistake("the distance to the real axis; the conjugate is twice as far", 12)
NEW_STATE = Mistake("the new v₂ used for v₁; it takes v₂ from the sample before", 12)
NOISE_UNFILTERED = Mistake("the noise of the rounding alone; the feedback then filters it", 12)
SUM_SQUARED = Mistake("the square of the sum of h, where the noise needs the sum of squares", 12)
SIGNED_POLE = Mistake("1 − q in place of 1 − |q|; the worst input alternates in sign", 12)
WHOLE_STEP = Mistake("a whole step; rounding changes a number by half a step at most", 12)


def _fraction(b: Sequence[float], a: Sequence[float]) -> str:
    return rf"\dfrac{{{polynomial(b, 'z', 4)}}}{{{polynomial(a, 'z', 4)}}}"


def _sum(gains: Sequence[float], *signals: str) -> str:
    return signed_sum(times(gain, name, 4) for gain, name in zip(gains, signals, strict=True))


def _listed(values: Sequence[float]) -> str:
    return r",\ ".join(number(round(x, 10)) for x in values)


def _pole_pair(r: float, angle: float, slip: Slip) -> tuple[float, float]:
    """a₁ and a₂"""
    a1 = -(1 if slip(m.TWO_MISSING) else 2) * r * math.cos(angle)
    return a1, r if slip(m.RADIUS_NOT_SQUARED) else r**2


def _feedback(a1: float, a2: float, x: Sequence[float]) -> list[float]:
    """w[n] of direct form II, from rest."""
    w = [0.0, 0.0]
    for sample in x:
        w.append(sample - a1 * w[-1] - a2 * w[-2])
    return w[2:]


def _forward(b: Sequence[float], w: Sequence[float]) -> list[float]:
    return [sum(c * w[n - k] for k, c in enumerate(b[: n + 1])) for n in range(len(w))]


@problem("Run direct form II")
def structure_direct(draw: Draw, slip: Slip) -> Task:
    b = [draw.pick(2, 1, 3), draw.pick(1, -1, 2, -2), draw.pick(-1, 0.5, -2)]
    a1, a2 = draw.pick(-0.5, -0.8, -0.4, 0.5, 0.6), draw.pick(0.3, 0.2, 0.4, 0.5)
    x = [draw.pick(1, 2), draw.pick(2, -1, 3), draw.pick(-1, 1, 0)]
    sign = -1 if slip(m.FEEDBACK_SIGN) else 1
    w = _feedback(sign * a1, sign * a2, x)
    y = _forward(
        b[::-1] if slip(TOP_REVERSED) else b, x if slip(NO_FEEDBACK) else slip.carry("w", w)
    )
    return Task(
        f"The filter $H(z) = {_fraction(b, [1, a1, a2])}$ runs in direct form II, starting from "
        f"rest. Its input is ${_listed(x)}$ for $n = 0, 1, 2$. List the signal $w[n]$ that enters "
        "the delay line, and the output $y[n]$, for those three samples.",
        {"w": Numbers([round(v, 10) for v in w]), "y": Numbers([round(v, 10) for v in y])},
        given={"b": b, "a": [1, a1, a2], "x": x},
        hints=[
            "The feedback comes first: $w[n] = x[n] - a_1w[n-1] - a_2w[n-2]$.",
            "Then $y[n] = b_0w[n] + b_1w[n-1] + b_2w[n-2]$, with $w = 0$ before the start.",
        ],
        solution="The denominator's terms cross the equals sign, so\n\n"
        f"$$w[n] = {_sum([1, -a1, -a2], 'x[n]', 'w[n-1]', 'w[n-2]')}.$$\n\n"
        f"From $w[-1] = w[-2] = 0$ this gives ${_listed(w)}$. The numerator reads the same delay "
        f"line:\n\n$$y[n] = {_sum(b, 'w[n]', 'w[n-1]', 'w[n-2]')},$$\n\nwhich gives "
        f"${_listed(y)}$.",
    )


@problem("To and from CMSIS-DSP")
def structure_cmsis(draw: Draw, slip: Slip) -> Task:
    r, angle = draw.pick(0.8, 0.6, 0.7, 0.9), draw.pick(0.25, 0.2, 0.3, 0.35, 0.7, 0.75)
    g, zero = draw.pick(0.2, 0.25, 0.4, 0.5), draw.pick(-1, 1)
    found = [draw.pick(0.5, 0.3, 0.4), draw.pick(0.2, -0.2, 0.6), draw.pick(0.1, -0.1)]
    found += [draw.pick(0.9, 0.6, 1.1, -0.7), draw.pick(-0.5, -0.4, -0.6)]
    a1, a2 = _pole_pair(
        r, math.radians(angle * math.pi) if slip(m.DEGREES) else angle * math.pi, slip
    )
    sign = 1 if slip(CMSIS_SIGN) else -1
    b = [g, -2 * zero * g, g]
    top, bottom = found[:3], [1, sign * found[3], sign * found[4]]
    H = dk.DigitalFilter.from_coefficients(top[::-1] if slip(TOP_REVERSED) else top, bottom)
    return Task(
        "CMSIS-DSP stores a biquad as a row `b0, b1, b2, a1, a2`. Its output is the **sum** of "
        "these five numbers times $x[n]$, $x[n-1]$, $x[n-2]$, $y[n-1]$ and $y[n-2]$, in that "
        "order.\n\n"
        rf"1. Give the row for the section with poles at ${r}\,e^{{\pm j{angle}\pi}}$, both zeros "
        f"at $z = {zero}$, and $b_0 = {g}$.\n"
        f"2. Another program holds the row `{', '.join(map(str, found))}`. Give its $H(z)$.",
        {"row": Numbers([*b, sign * a1, sign * a2]), "H": Transfer(H)},
        given={"r": r, "angle": angle * math.pi, "g": g, "zero": zero, "found": found},
        hints=[
            r"The poles $re^{\pm j\omega_0}$ give the denominator $1 - 2r\cos\omega_0\,z^{-1} + "
            "r^2z^{-2}$.",
            "Write the difference equation with $y[n]$ alone on the left. The row holds its gains.",
        ],
        solution=f"1. The zeros give the numerator ${g}\\,({polynomial([1, -zero], 'z', 4)})^2 = "
        f"{polynomial(b, 'z', 4)}$. "
        + fill(r"The denominator has $a_1 = -2r\cos\omega_0 = @$ and $a_2 = r^2 = @$. ", a1, a2)
        + "The row ends with the feedback gains, which are $-a_1$ and $-a_2$.\n2. The row means "
        f"$y[n] = {_sum(found, 'x[n]', 'x[n-1]', 'x[n-2]', 'y[n-1]', 'y[n-2]')}$. The two feedback "
        f"terms change sign as they move to the left, so $H(z) = {_fraction(top, bottom)}$.",
    )


@problem("Find the error", "moderate")
def structure_error(draw: Draw, slip: Slip) -> Task:
    a0, bad = draw.pick(2, 4, 5, 10), draw.pick(3, 1, 2, 4)
    b = [draw.pick(0.5, 0.2, 0.4), draw.pick(0.3, 0.6), 0.1]
    a = [1, draw.pick(-0.8, -0.6, -1.1, 0.4), draw.pick(0.3, 0.2, 0.5)]
    top, bottom = ([round(a0 * c, 10) for c in side] for side in (b, a))
    b = top if bad == 1 else b
    gains = [c if bad == 2 else -c for c in a[1:]]
    stored = [-c if bad == 3 else c for c in gains]
    dc = sum(b) / (1 + sum(stored) if bad == 4 else 1 - sum(stored))
    reasons = {
        1: f"Only the denominator was divided by {a0}. The numerator must be divided too.",
        2: "The feedback terms must change sign as they cross the equals sign.",
        3: "CMSIS-DSP adds its feedback terms, so the row holds the gains of step 2 as they stand. "
        "Here their signs were changed once more.",
        4: "With constant signals the feedback terms move to the left, beside $y$. So the two "
        "stored numbers must be subtracted from 1, and here they were added.",
    }
    wrong = {f"Step {n}": "That step follows correctly from the one before it." for n in reasons}
    del wrong[f"Step {bad}"]
    return Task(
        f"A student prepares $H(z) = {_fraction(top, bottom)}$ for CMSIS-DSP, which adds its "
        "feedback terms. One step is wrong, and the later ones carry on from it correctly. "
        f"Which?\n\n1. $H(z) = {_fraction(b, a)}$.\n"
        f"2. $y[n] = {_sum([*b, *gains], 'x[n]', 'x[n-1]', 'x[n-2]', 'y[n-1]', 'y[n-2]')}$.\n"
        f"3. The row `b0, b1, b2, a1, a2` is ${_listed([*b, *stored])}$.\n"
        f"4. The filter that this row describes has $H(1) = {dc:.4g}$.",
        {"step": Choice(f"Step {bad}", wrong)},
        given={"b": top, "a": bottom, "shown": [b[0], gains[0], stored[0], dc]},
        hints=[
            "Redo each step from the numbers shown in the step before it.",
            "The feedback coefficients change sign exactly once between $H(z)$ and the row.",
        ],
        solution=f"Step {bad} is wrong. {reasons[bad]}",
    )


@problem("The parallel form", "moderate")
def structure_parallel(draw: Draw, slip: Slip) -> Task:
    p1, p2 = draw.pick(0.5, 0.4, 0.8), draw.pick(-0.25, -0.5, -0.4, -0.2, 0.2)
    b = [draw.pick(1, 2, 3), draw.pick(2, 1, -1, 3), draw.pick(0.5, -0.5, 0.4, -1)]
    a = [1, -(p1 + p2), p1 * p2]
    c = b[::-1] if slip(TOP_REVERSED) else b
    C = c[0] if slip(m.CONSTANT_AT_INFINITY) else c[2] / a[2]
    C = slip._instead(C, 12, {"H at z = 1; the fractions vanish at z = 0": sum(b) / sum(a)})
    points = (p1, p2) if slip(m.RESIDUE_AT_INVERSE) else (1 / p1, 1 / p2)
    tops = [c[0] + c[1] * u + c[2] * u**2 for u in points]
    bottoms = [1 - p2 * points[0], 1 - p1 * points[1]]
    A1, A2 = tops[0] / bottoms[0], tops[1] / bottoms[1]
    draw.require(min(abs(A1), abs(A2)) > 0.1 * max(abs(A1), abs(A2), abs(C)))
    first, second = (polynomial([1, -p], "z", 4) for p in (p1, p2))
    return Task(
        "Find the three constants of the parallel form\n\n"
        rf"$$H(z) = \frac{{{polynomial(b, 'z', 4)}}}{{({first})({second})}} "
        rf"= C + \frac{{A_1}}{{{first}}} + \frac{{A_2}}{{{second}}}.$$",
        {"C": Number(C), "A1": Number(A1), "A2": Number(A2)},
        given={"b": b, "poles": [p1, p2]},
        hints=[
            r"As $z \to 0$ both fractions vanish, which leaves $C = b_2/a_2$.",
            "For $A_k$, cover up its factor in $H(z)$ and put $z^{-1} = 1/q_k$ into the rest.",
            "As a check, $C + A_1 + A_2$ must equal $b_0$.",
        ],
        solution=fill(
            r"The denominator ends in $a_2 = q_1q_2 = @$, so $C = b_2/a_2 = @$. Cover up the first "
            r"factor and put $z^{-1} = @$: this leaves $A_1 = \frac{@}{@} = @$. Cover up the "
            r"second and put $z^{-1} = @$: this leaves $A_2 = \frac{@}{@} = @$. The three add up "
            "to $b_0 = @$, as they must.",
            *(
                a[2],
                C,
                points[0],
                tops[0],
                bottoms[0],
                A1,
                points[1],
                tops[1],
                bottoms[1],
                A2,
                b[0],
            ),
        ),
    )


@problem("A cascade as a function", "moderate")
def structure_cascade(draw: Draw, slip: Slip) -> Task:
    sign, step = -1 if slip(m.FEEDBACK_SIGN) else 1, -1 if slip(TOP_REVERSED) else 1
    added = slip(SECTIONS_ADDED)

    def section(row: list[float], x: list[float]) -> list[float]:
        return _forward(row[:3][::step], _feedback(sign * row[4], sign * row[5], x))

    def reference(sos: list[list[float]], x: list[float]) -> Any:
        """Return a list of the output samples, as long as x."""
        if added:
            return [sum(ys) for ys in zip(*(section(row, x) for row in sos), strict=True)]
        for row in sos:
            x = section(row, x)
        return x

    def inputs(d: Draw) -> tuple[list[list[float]], list[float]]:
        sos = [
            [d.number(0.5, 2, 0.5), d.number(-2, 2, 0.5), d.number(-1, 1, 0.5)]
            + [1, d.number(-1.1, 1.1, 0.2), d.number(0.2, 0.8, 0.1)]
            for _ in range(d.pick(2, 3))
        ]
        return sos, [d.pick(1.0, 2.0), *(d.number(-3, 3, 0.5) for _ in range(d.number(4, 7)))]

    return Task(
        "Write a function that runs the list of samples `x` through a cascade of biquads, starting "
        "from rest. Each row of `sos` is a list $[b_0, b_1, b_2, 1, a_1, a_2]$, which stands for "
        "the section $(b_0 + b_1z^{-1} + b_2z^{-2})/(1 + a_1z^{-1} + a_2z^{-2})$.",
        {"function": Function(reference, inputs, Numbers)},
        hints=[
            "Run the whole signal through one section, and hand its output to the next.",
            "Each section needs two delays of its own, which start at zero. Mind the feedback's "
            "sign.",
        ],
        solution="For each row, set both delays to zero. For each sample, form "
        "$w[n] = x[n] - a_1w[n-1] - a_2w[n-2]$ and $y[n] = b_0w[n] + b_1w[n-1] + b_2w[n-2]$, and "
        "shift the delays. That section's output is the next one's input. Return the last output.",
    )


@problem("A biquad in a short word", "hard")
def structure_rounding(draw: Draw, slip: Slip) -> Task:
    r = draw.number(0.88, 0.97, 0.01, practice=0.95)
    angle, bits = draw.number(0.04, 0.2, 0.01, practice=0.07), draw.pick(7, 6, 8)
    exact = -2 * r * math.cos(angle), r**2
    steps = 2 ** (bits - 2)
    draw.require(all(abs(abs(c * steps) % 1 - 0.5) > 0.1 for c in exact))
    n1, n2 = (round(c * steps) for c in exact)
    at_one = steps + n1 + n2
    on, inside = "One pole lies exactly on $z = 1$.", "Both poles lie inside the unit circle."
    options = {
        on: "That needs $1 + a_1 + a_2 = 0$ for the rounded coefficients.",
        inside: r"The rounded coefficients fail the test $\lvert a_1\rvert < 1 + a_2$.",
        "One pole lies outside the unit circle.": r"That needs $\lvert a_1\rvert > 1 + a_2$ or "
        "$a_2 > 1$ for the rounded coefficients.",
        "A complex pair lies on the unit circle.": "That needs the rounded $a_2$ to be 1.",
    }
    right = inside if at_one else on
    del options[right]
    choice = Choice(right, options, draw)
    scale = 2 * steps if slip(NO_WHOLE_BIT) else steps
    scaled = [c * scale for c in (exact[0], r if slip(m.RADIUS_NOT_SQUARED) else exact[1])]
    if [int(c) for c in scaled] != [round(c) for c in scaled] and slip(CHOPPED):
        scaled = [int(c) for c in scaled]
    scaled[1] = slip._instead(
        scaled[1], 12, {"a finer step for a₂ than for a₁; the two share one format": 2 * scaled[1]}
    )
    slope = 1 / ((1 if slip(HALF_DISTANCE) else 2) * r * math.sin(angle))
    return Task(
        rf"A biquad has its poles $q$ and $q^*$ at ${r}\,e^{{\pm j{angle}}}$, with the angle in "
        "radians, and the denominator $1 + a_1z^{-1} + a_2z^{-2}$.\n\n"
        r"1. Find the sensitivity $\lvert\partial q/\partial a_2\rvert$, before any rounding."
        "\n2. Both coefficients are rounded to the nearest value in two's-complement words of "
        f"{bits} bits, with one shared step $2^{{-F}}$, the finest at which they fit. Give the "
        "stored whole numbers $n_1$ and $n_2$, so that $a_k$ becomes $2^{-F}n_k$.\n3. Where are "
        "the poles after rounding?",
        {
            "sensitivity": Number(slope),
            "n1": Whole(round(scaled[0])),
            "n2": Whole(round(scaled[1])),
            "poles": choice,
        },
        given={"r": r, "angle": angle, "bits": bits},
        hints=[
            "In a biquad, the sensitivity to $a_2$ is one over the distance between the two poles.",
            "Count the sign bit and the bits for the whole part of $a_1$. The rest lie behind the "
            "point.",
            "Test the rounded coefficients against the stability triangle.",
        ],
        solution=fill(
            r"1. The sensitivity is $1/\lvert q - q^*\rvert = 1/(2r\sin\omega_0) = @$."
            "\n"
            r"2. $a_1 = -2r\cos\omega_0 = @$ and $a_2 = r^2 = @$. The sign takes one bit and the "
            r"whole part of $a_1$ another, which leaves $F = @$. Times $2^F$, the coefficients are "
            "$@$ and $@$, so $n_1 = @$ and $n_2 = @$.\n"
            "3. The rounded $a_2$ is below 1, and $1 + a_1 + a_2$ has become $@/@$. ",
            *(slope, *exact, bits - 2, *(c * steps for c in exact), n1, n2, str(at_one), steps),
        )
        + (
            "That is positive, so the section is stable. "
            if at_one
            else "So the denominator is zero at $z = 1$. "
        )
        + right,
    )


@problem("Run the transposed form")
def structure_transposed(draw: Draw, slip: Slip) -> Task:
    b = [draw.pick(1, 2, 3), draw.pick(2, -1, 1, -2), draw.pick(0.5, -0.5, 1.5)]
    a1, a2 = draw.pick(-0.6, -0.8, -0.4, 0.7), draw.pick(0.2, 0.3, 0.4)
    x = [draw.pick(2, 1), draw.pick(-1, 3, 4), draw.pick(1, -2, 0)]
    sign, early = 1 if slip(m.FEEDBACK_SIGN) else -1, slip(NEW_STATE)
    y, v1, v2 = [], [0.0], [0.0]
    for sample in x:
        y.append(round(b[0] * sample + v1[-1], 10))
        v2.append(round(b[2] * sample + sign * a2 * y[-1], 10))
        v1.append(round(b[1] * sample + sign * a1 * y[-1] + v2[-1 if early else -2], 10))
    stored = slip._instead(
        [v1[-1], v2[-1]],
        12,
        {
            "what the delays held before the last sample's update": [v1[-2], v2[-2]],
            "the last two outputs, which direct form I stores": y[:0:-1],
        },
    )
    rows = (
        f"| {n} | ${_listed([y[n]])}$ | ${_listed([v1[n + 1]])}$ | ${_listed([v2[n + 1]])}$ |"
        for n in range(3)
    )
    return Task(
        f"The filter $H(z) = {_fraction(b, [1, a1, a2])}$ runs in transposed direct form II, "
        f"starting from rest. Its input is ${_listed(x)}$ for $n = 0, 1, 2$. List the output "
        "$y[n]$ for those three samples, and the numbers `stored` $= [v_1[2], v_2[2]]$ that are "
        "then in the delays. The delay that holds $v_1$ feeds the output.",
        {"y": Numbers(y), "stored": Numbers(stored)},
        given={"b": b, "a": [1, a1, a2], "x": x},
        hints=[
            "The output comes first: $y[n] = b_0x[n] + v_1[n-1]$.",
            "Then $v_1[n] = b_1x[n] - a_1y[n] + v_2[n-1]$ and $v_2[n] = b_2x[n] - a_2y[n]$.",
        ],
        solution="Start with both delays at zero. For each sample, work out these in turn:\n\n"
        f"$$y[n] = {_sum([b[0], 1], 'x[n]', 'v_1[n-1]')}$$\n\n"
        f"$$v_1[n] = {_sum([b[1], -a1, 1], 'x[n]', 'y[n]', 'v_2[n-1]')}$$\n\n"
        f"$$v_2[n] = {_sum([b[2], -a2], 'x[n]', 'y[n]')}$$\n\n"
        "| $n$ | $y[n]$ | $v_1[n]$ | $v_2[n]$ |\n|---|---|---|---|\n" + "\n".join(rows),
    )


@problem("Noise, overflow and a limit cycle", "moderate")
def structure_signal_rounding(draw: Draw, slip: Slip) -> Task:
    r, bits = draw.pick(0.93, 0.85, 0.88, 0.92, 0.94, 0.96, 0.97), draw.pick(12, 10, 14, 16)
    top = 2 ** (bits - 1) - 1
    squares = 1 / (1 + r) ** 2 if slip(SUM_SQUARED) else 1 / (1 - r**2)
    squares = slip._instead(
        squares,
        12,
        {
            "Σ|h[n]|; noise powers add, so it is Σh[n]²": 1 / (1 - r),
            "the squared peak gain; white noise needs Σh[n]²": 1 / (1 - r) ** 2,
            "1/(1 + r²), where the geometric series gives 1/(1 − r²)": 1 / (1 + r**2),
        },
    )
    noise = (1 if slip(NOISE_UNFILTERED) else squares) / 12
    largest = top * (1 + r if slip(SIGNED_POLE) else 1 - r)
    largest = slip._instead(
        largest,
        12,
        {
            "the scaling by √Σh[n]², which makes overflow rare; never needs Σ|h[n]|": top
            * math.sqrt(1 - r**2)
        },
    )
    band = (1 if slip(WHOLE_STEP) else 0.5) / (1 - r)
    return Task(
        f"A processor computes $y[n] = x[n] - {r}\\,y[n-1]$, and rounds each output to the nearest "
        f"whole number. With words of {bits} bits, $\\lvert y\\rvert$ must not exceed {top}.\n\n"
        "1. Find the power of the rounding noise at the output, for a busy input.\n"
        "2. How large may $\\lvert x\\rvert$ be, if no input of that size is to cause overflow? "
        "Ignore the rounding here, and do not round your answer to a whole number.\n"
        "3. The input stops. What is the largest whole amplitude at which the output can "
        "oscillate for ever?",
        {"noise": Number(noise), "input": Number(largest), "cycle": Whole(math.floor(band))},
        given={"q": -r, "top": top},
        hints=[
            f"The pole is $q = -{r}$, and $h[n] = q^n$.",
            r"The noise power is $\frac{1}{12}\sum h[n]^2$. The worst gain is "
            r"$\sum\lvert h[n]\rvert$.",
            r"The output stops decaying when $(1 - \lvert q\rvert)\lvert y\rvert < 1/2$.",
        ],
        solution=fill(
            r"1. With $q = @$, the noise power is $\frac{1}{12}/(1 - q^2) = @$."
            "\n"
            r"2. The worst gain is $1/(1 - \lvert q\rvert) = @$. Divide $@$ by it to get $@$."
            "\n"
            r"3. The dead band is $\lvert y\rvert < 0.5/(1 - \lvert q\rvert) = @$, so the largest "
            "whole amplitude is $@$.",
            *(str(-r), noise, 1 / (1 - r), str(top), largest, band, str(math.floor(band))),
        ),
    )
