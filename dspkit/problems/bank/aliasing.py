"""Problems for lesson 03, scaling by T and aliasing."""

import math
from typing import Any

import numpy as np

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
from dspkit.worked.notation import number, polynomial, signed_sum

FROM_NYQUIST = Mistake("the alias measured down from fs/2, where it is measured up from 0", 3)
ANALOG_GAIN = Mistake("the analog filter's DC gain, which the digital one only approaches", 3)
NOT_FOLDED = Mistake("a frequency still above fs/2; the conjugate pole is the one in the band", 3)
HALF_RATE = Mistake("multiples of fs/2 taken off; the poles repeat every fs", 3)
NOT_ALIASED = Mistake("the analog frequency, which is beyond what the samples can hold", 3)
UNCORRECTED = Mistake("the plain filter, with its whole first sample", 3)
SAMPLE_REMOVED = Mistake("the whole first sample taken away, in place of half of it", 3)
CORRECTION_WITHOUT_T = Mistake("h(0⁺)/2 taken away, without the factor T", 3)
B0_HALVED = Mistake("the coefficient b₀ halved, which changes the later samples too", 3)
SIZES_ADDED = Mistake("the sizes of the copies added; they add as complex numbers", 3)
ONE_SIDED = Mistake("the copies with negative k left out", 3)
LAST_COPY = Mistake("the last copy left out; Python's ranges stop one short", 3)
SHIFT_WITHOUT_T = Mistake("copies 2π apart in Ω; they are 2π/T apart", 3)


@problem("An RC filter")
def aliasing_rc(draw: Draw, slip: Slip) -> Task:
    a, fs = draw.number(1000, 5000, 500, practice=2000), draw.pick(8000, 4000, 5000, 10000, 16000)
    draw.require(0.15 < a / fs <= 1)
    G = steps.impulse_invariance(dk.AnalogFilter([], [-a], a), 1 / fs, slip, scale=True)
    dc, AT, q = (
        1 if slip(ANALOG_GAIN) else slip.carry("G", G).response(0).real,
        a / fs,
        math.exp(-a / fs),
    )
    dc = slip._instead(
        dc,
        3,
        {
            "H with z⁻¹ = 0; DC is z = 1": AT,
            "H at z = −1, the Nyquist frequency; DC is z = 1": AT / (1 + q),
        },
    )
    return Task(
        rf"Convert the RC lowpass $H(s) = \dfrac{{{a}}}{{s + {a}}}$ at $f_s = {fs}$ Hz by scaled "
        r"impulse invariance, $h[n] = T\,h(nT)$, keeping the whole first sample. Give $H(z)$, and "
        "its DC gain as a plain ratio.",
        {"G": Transfer(G), "dc": Number(dc)},
        given={"a": a, "fs": fs},
        hints=[
            r"With $T = 1/f_s$, the term $A/(s - p)$ becomes $TA/(1 - e^{pT}z^{-1})$.",
            "Zero frequency is $z = 1$.",
        ],
        solution=f"The pole is $-{a}$ and its residue is {a}. With "
        f"$AT = {a}/{fs} = {number(AT)}$ and $q = e^{{pT}} = {number(q)}$, the rule "
        "gives $H(z) = AT/(1 - qz^{-1})$. At $z = 1$ that is "
        f"${number(AT)}/{number(1 - q)} = {number(dc)}$, where the circuit has 1.",
    )


@problem("Where a resonance lands")
def aliasing_resonance(draw: Draw, slip: Slip) -> Task:
    fs, k = draw.pick(8000, 10000, 12000, 16000), draw.pick(2, 1, 3)
    low, side = draw.number(500, 3500, 500, practice=1500), draw.pick(-1, 1, -1)
    f = k * fs + side * low
    if side < 0 and slip(NOT_FOLDED):
        low = f % fs
    if side < 0 and slip(HALF_RATE):
        low = f % (fs // 2)
    low = f if slip(NOT_ALIASED) else fs // 2 - low if slip.also(FROM_NYQUIST) else low
    low = slip._instead(low, 3, {"one fs taken off, where more are needed": abs(f - fs)})
    omega = steps.radians(slip.carry("f", low), slip) / fs
    return Task(
        rf"A resonator has the impulse response $h(t) = e^{{-500t}}\cos(2\pi\cdot{f}\,t)$. It is "
        f"converted by impulse invariance at $f_s = {fs}$ Hz. At which frequency between 0 and "
        r"$f_s/2$, in Hz, does the digital filter ring? And what is the angle $\omega$ of its "
        r"upper pole, in radians between 0 and $\pi$?",
        {"f": Number(low, unit="Hz"), "omega": Number(omega, unit="rad")},
        given={"f": f, "fs": fs},
        hints=[
            "Poles whose frequencies differ by a multiple of $f_s$ have the same $e^{pT}$.",
            "A cosine has two poles, one at a negative frequency. Shift them both.",
        ],
        solution=rf"The poles are at $\pm{f}$ Hz. Shifting each by ${k}\cdot{fs}$ Hz towards zero "
        f"leaves $e^{{pT}}$ as it is, and puts them at ${f - k * fs}$ and ${k * fs - f}$ Hz. So "
        rf"the filter rings at {low} Hz, and $\omega = 2\pi\cdot{low}/{fs} = {number(omega)}$.",
    )


@problem("Predict the aliasing", "moderate")
def aliasing_predict(draw: Draw, slip: Slip) -> Task:
    family, band = draw.pick("Butterworth", "Chebyshev I"), draw.pick("lowpass", "bandpass")
    N, times, fixed = draw.pick(4, 2, 6), draw.pick(2, 3), draw.pick("analog", "digital")
    unsuitable = {
        f"A {family} highpass": "It passes all high frequencies, so every copy is at full size.",
        f"A {family} bandstop": "It passes all high frequencies, so every copy is at full size.",
        f"A Chebyshev II {band}": "Its stopband ripples at a fixed level, and so do the copies.",
        f"An elliptic {band}": "Its stopband ripples at a fixed level, and so do the copies.",
    }
    right = (
        f"It falls to about 1/{times**N} of its size"
        if fixed == "analog"
        else "It stays exactly as it was before"
    )
    options = [
        "It stays exactly as it was before",
        *(f"It falls to about 1/{times**n} of its size" for n in (1, N, 2 * N)),
    ]
    if fixed == "analog":
        change = "keeping the same analog filter"
        why = "The copies move away while the filter stays. How fast does its gain fall with Ω?"
        reason = (
            rf"The error is the tails of the copies. They fall like $1/\Omega^{N}$, and every copy "
            f"moves {times} times as far away, so the error is divided by about "
            f"${times}^{N} = {times**N}$."
        )
    else:
        change = (
            "and design the analog filter afresh so that the cutoff in rad/sample stays the same"
        )
        why = "The copies move away, but what happens to the analog cutoff?"
        reason = (
            r"The analog cutoff $\omega_c/T$ rises with the rate, so the copies overlap just as "
            "before. The digital filter is the very same one."
        )
    return Task(
        "1. Which of the listed analog filters `suits` impulse invariance best, if all its edges "
        "are far below $f_s/2$?\n"
        f"2. A Butterworth lowpass of order {N}, with its cutoff far below $f_s/2$, is converted "
        "by scaled impulse invariance. Aliasing puts a small `error` into its DC gain. You "
        f"multiply $f_s$ by {times}, {change}. What happens to that error?",
        {
            "suits": Choice(f"A {family} {band}", unsuitable, draw),
            "error": Choice(right, {text: why for text in options if text != right}, draw),
        },
        given={"family": family, "band": band, "N": N, "times": times, "fixed": fixed},
        hints=[
            "The digital response is a sum of copies of the analog one, centred on the multiples "
            "of $f_s$.",
            "Far above its cutoff, the gain of a Butterworth lowpass of order $N$ falls like "
            r"$1/\Omega^N$.",
        ],
        solution=f"1. Only the {family} {band} has a gain that dies away quickly at high "
        f"frequencies, so that its copies are negligible.\n2. {reason}",
    )


@problem("Find the error", "moderate")
def aliasing_error(draw: Draw, slip: Slip) -> Task:
    a, fs = draw.number(2000, 6000, 1000, practice=4000), draw.pick(8000, 5000, 10000)
    bad = draw.pick(2, 1, 3, 4)
    Omega = (math.pi if bad == 1 else math.tau) * fs
    copy = a / complex(a, Omega)
    copies, jump = 2 * (abs(copy) if bad == 2 else copy.real), a / fs / (1 if bad == 3 else 2)
    total = 1 + copies + (-jump if bad == 4 else jump)
    reasons = {
        1: rf"The copies are $2\pi/T$ apart, so $\Omega = \pm{number(math.tau * fs)}$ rad/s. This "
        r"is $\pi/T$.",
        2: "It adds the sizes of the two copies. They are conjugates, so their sum is twice the "
        f"real part, {number(2 * copy.real, 4)}.",
        3: rf"This is $T\,h(0^+)$, and the term is half of that, {number(a / fs / 2)}.",
        4: "The first sample's term was subtracted. The plain filter has it on top of the copies, "
        f"which gives {number(1 + copies + jump, 4)}.",
    }
    wrong = {f"Step {k}": "That step is worked correctly." for k in reasons if k != bad}
    return Task(
        rf"The filter $H_a(s) = \dfrac{{{a}}}{{s + {a}}}$ is converted at $f_s = {fs}$ Hz by "
        "scaled impulse invariance, keeping the whole first sample. A student estimates the "
        r"digital DC gain from the aliasing formula, with the terms $k = 0$ and $k = \pm1$ only. "
        "One step is wrong, and any later step that uses its result does so correctly. Which?\n\n"
        rf"1. The copies $k = \pm1$ need $H_a(j\Omega)$ at $\Omega = \pm{number(Omega)}$ rad/s."
        f"\n2. These two copies add up to {number(copies, 4)}.\n"
        f"3. The term for the jump in $h(t)$ is {number(jump, 4)}.\n"
        f"4. With $H_a(0) = 1$, the DC gain is about {number(total, 4)}.",
        {"step": Choice(f"Step {bad}", wrong)},
        given={"a": a, "fs": fs, "shown": [Omega, copies, jump, total]},
        hints=[
            r"$H_d(e^{j\omega}) = T\,h(0^+)/2 + \sum_k H_a\big(j(\omega + 2\pi k)/T\big)$.",
            "Redo each step from the numbers shown in the steps before it.",
        ],
        solution=f"Step {bad} is wrong. {reasons[bad]}",
    )


@problem("The copies as a function", "moderate")
def aliasing_copies(draw: Draw, slip: Slip) -> Task:
    sizes, one_sided = slip(SIZES_ADDED), slip(ONE_SIDED)
    short, without_T = slip(LAST_COPY), slip(SHIFT_WITHOUT_T)

    def reference(b: list[float], a: list[float], omega: float, T: float, L: int) -> Any:
        """Return the sum of the copies from -L to L, as a complex number."""
        k = np.arange(0 if one_sided else -L, L if short else L + 1)
        Omega = omega / T + math.tau * k / (1 if without_T else T)
        terms = dk.AnalogFilter.from_coefficients(b, a).response(Omega)
        return complex(np.sum(abs(terms) if sizes else terms))

    def inputs(d: Draw) -> tuple[Any, ...]:
        b = [d.number(1, 4), d.number(1, 9)]
        a = d.pick([1, d.number(2, 6), d.number(4, 12)], [1, d.number(2, 6)])
        return b[3 - len(a) :], a, d.number(1, 3, 0.25), d.pick(0.5, 0.25, 0.4), d.number(1, 3)

    return Task(
        "Write a function that returns the complex sum of copies\n\n$$\n"
        r"\sum_{k=-L}^{L} H_a(j\Omega_k)"
        "\n$$\n\nwith which the aliasing formula approximates the scaled impulse-invariant filter "
        "at `omega` rad/sample, for the sampling period `T`. Finding the analog frequencies "
        r"$\Omega_k$ is part of the task. The lists `b` and `a` hold $H_a(s)$ in descending powers "
        "of $s$. Leave out the term for the first sample.",
        {"function": Function(reference, inputs, Number)},
        hints=[
            r"Which analog frequencies have $e^{j\Omega T} = e^{j\omega}$? There is one in each "
            "strip.",
            "`np.polyval(b, s)` evaluates a polynomial in descending powers, for complex `s` too.",
        ],
        solution=r"For $k = -L, \dots, L$, find $\Omega_k = (\omega + 2\pi k)/T$. Evaluate "
        r"numerator over denominator at $s = j\Omega_k$, and add these $2L + 1$ complex numbers. "
        "The scaled convention needs no factor in front.",
    )


@problem("Halve the first sample", "hard")
def aliasing_first_sample(draw: Draw, slip: Slip) -> Task:
    a, gap = draw.pick(1, 2, 3), draw.pick(2, 3, 4)
    A1, A2, T = draw.pick(3, 1, 2, 4), draw.pick(1, 2, 3), draw.pick(0.2, 0.25, 0.4, 0.5)
    b, jump = a + gap, A1 + A2
    q1, q2 = math.exp(-a * T), math.exp(-b * T)
    top, bottom = [jump, A1 * b + A2 * a], [1, a + b, a * b]
    plain = dk.impulse_invariance(dk.AnalogFilter.from_coefficients(top, bottom), T)
    num, den = np.append(plain.ba[0], 0), plain.ba[1]
    share = 0 if slip(UNCORRECTED) else 1 if slip(SAMPLE_REMOVED) else 0.5
    corrected = num - share * T * slip.carry("jump", jump) * den / (
        T if slip(CORRECTION_WITHOUT_T) else 1
    )
    if slip(B0_HALVED):
        corrected = num * [0.5, 1, 1]
    G = dk.DigitalFilter.from_coefficients(corrected / (T if slip(m.T_MISSING) else 1), den, T)
    others = {
        "H(0), the gain at DC; h(0⁺) is the limit of s·H(s) as s grows": top[1] / bottom[2],
        "the residues' difference; h(0⁺) is their sum, and both are positive": A1 - A2,
        "half of h(0⁺), which is what the corrected filter uses": jump / 2,
        "T·h(0⁺), which is the first sample": T * jump,
    }
    terms = [
        rf"\frac{{{number(T * A)}}}{{{polynomial([1, -q], 'z', 5)}}}"
        for A, q in ((A1, q1), (A2, q2))
    ]
    return Task(
        "Find the jump $h(0^+)$ of $H(s) = "
        rf"\dfrac{{{polynomial(top, 's', 4)}}}{{{polynomial(bottom, 's', 4)}}}$. Then find $H(z)$ "
        rf"by scaled impulse invariance, $h[n] = T\,h(nT)$ with $T = {T}$ s, but with the **first "
        "sample halved**. You may leave it as a sum of terms.",
        {"jump": Number(slip._instead(jump, 3, others)), "G": Transfer(G)},
        given={"b": top, "a": bottom, "T": T},
        hints=[
            r"$h(0^+) = \lim_{s\to\infty} sH(s)$, which is also the sum of the residues.",
            "Convert as usual. A change to $h[0]$ alone adds a constant to $H(z)$.",
        ],
        solution=f"In partial fractions, $H(s) = {A1}/(s + {a}) + {A2}/(s + {b})$, so "
        f"$h(0^+) = {A1} + {A2} = {jump}$. Convert each term to $TA/(1 - e^{{pT}}z^{{-1}})$, and "
        rf"subtract $T\,h(0^+)/2 = {number(T * jump / 2)}$:"
        f"\n\n$$\nH(z) = {signed_sum([*terms, number(-T * jump / 2)])} .\n$$",
    )
