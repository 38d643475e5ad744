"""Problems for lesson 11, digital spectral transforms."""

import cmath
import math
from math import atan, cos, pi, sin, tan
from typing import Any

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
from dspkit.worked.notation import fill, signed_sum, times

IN_PROPORTION = Mistake("the frequency scaled in proportion; it is tan(ω/2) that scales", 11)
PLAIN_ARCTAN = Mistake("a plain arctangent where the map needs atan2, so ω is out by π", 11)
MIDPOINT = Mistake("the midpoint of the edges; the centre has cos ω₀ = α", 11)
TOP_REVERSED = Mistake("the coefficients in reverse order: they should ascend in u", 11)
ROOT_IN_U = Mistake("the roots in u; the poles are values of Z, which is 1/u", 11)
ORDER_PER_BAND = Mistake("one all-pass order for each band; it takes one for each edge", 11)
NOT_MIRRORED = Mistake("the bottom copied as it is; the top is the bottom read backwards", 11)
ZEROS_ON_POLES = Mistake("the radius of the poles; each pole q has its zero at 1/q", 11)


def _highpass_alpha(theta: float, edge: float, slip: Slip) -> float:
    return steps.allpass_constants("highpass", theta, [edge], slip)["alpha"]


def _in_u(*coefficients: float) -> str:
    """A polynomial that ascends in u."""
    powers = zip(coefficients, ("", "u", "u^2"), strict=False)
    return signed_sum(times(c, power, 4) for c, power in powers)


@problem("Move the edge")
def allpass_lowpass(draw: Draw, slip: Slip) -> Task:
    fs, old = draw.pick(20_000, 16_000, 24_000), draw.pick(2000, 1500, 2500, 3000)
    stop, new = old + draw.pick(2000, 1000, 1500), draw.pick(5000, 4000, 4500, 6000, 500, 1000)
    per_hz = steps.radians(1 / fs, slip)
    theta, edge, psi = (per_hz * f for f in (old, new, stop))
    if slip(m.EXCHANGED):
        theta, edge = edge, theta
    alpha, k = sin((theta - edge) / 2) / sin((theta + edge) / 2), tan(theta / 2) / tan(edge / 2)
    alpha = sin(theta - edge) / sin(theta + edge) if slip.also(m.FULL_ANGLES) else alpha
    if (theirs := slip.carry("alpha", alpha)) != alpha or slip.also(m.FULL_ANGLES):
        k = (1 + theirs) / (1 - theirs)
    omega = 2 * atan(tan(psi / 2) / k)
    omega = slip._instead(
        omega,
        11,
        {
            "the warping taken the wrong way, with α's sign changed": 2 * atan(tan(psi / 2) * k),
            "the stopband edge shifted by as much as the passband edge": psi + edge - theta,
        },
    )
    if omega > pi / 2 and slip(PLAIN_ARCTAN):
        omega -= pi
    landed = stop * new / old if slip(IN_PROPORTION) else omega / per_hz
    return Task(
        f"A digital lowpass for a sampling rate of {fs} Hz has its passband edge at {old} Hz and "
        rf"its stopband edge at {stop} Hz. The substitution $z^{{-1}} = (u - \alpha)/(1 - \alpha "
        rf"u)$, where $u$ is the new filter's delay, is to move the passband edge to {new} Hz. "
        rf"Find $\alpha$, and the new stopband edge in hertz.",
        {"alpha": Number(alpha), "stop": Number(landed, unit="Hz")},
        given={"fs": fs, "old": old, "stop": stop, "new": new},
        hints=[
            r"Turn each frequency into rad/sample. The old edge is $\theta$ and the new one "
            r"$\omega_1$.",
            r"$k = \tan(\theta/2)/\tan(\omega_1/2)$ and $\alpha = (k - 1)/(k + 1)$.",
            r"The old frequency $\psi$ lands on the $\omega$ with $\tan(\psi/2) = "
            r"k\tan(\omega/2)$.",
        ],
        solution=fill(
            r"Multiply by $2\pi/f_s$: the old edge is $\theta = @$, the new one $\omega_1 = @$ and "
            r"the stopband edge $\psi = @$ rad/sample. Then $k = \tan(\theta/2)/\tan(\omega_1/2) = "
            r"@$ and $\alpha = (k - 1)/(k + 1) = @$. The stopband edge lands on "
            r"$\omega = 2\arctan(\tan(\psi/2)/k) = @$ rad/sample, which is $@$ Hz.",
            *(theta, edge, psi, k, alpha, omega, landed),
        ),
    )


@problem("Which substitution?")
def allpass_choose(draw: Draw, slip: Slip) -> Task:
    c, N, bands = (
        draw.number(0.2, 0.8, 0.1, practice=0.4),
        draw.pick(5, 3, 4, 6),
        draw.pick(3, 2, 4),
    )
    right = rf"$-\dfrac{{u + {c}}}{{1 + {c}u}}$"
    wrong = {
        rf"$\dfrac{{u + {c}}}{{1 + {c}u}}$": "That sends $u = 1$ to 1, so it still passes DC.",
        rf"$-\dfrac{{1 + {c}u}}{{u + {c}}}$": "That all-pass is infinite at a point with "
        r"$\lvert u\rvert < 1$, so it does not keep a filter stable.",
        rf"$-\dfrac{{u + {c}}}{{1 - {c}u}}$": "Its size at $u = 1$ is not 1, so it is no all-pass.",
    }
    choice = Choice(right, wrong, draw)
    order = N * bands * (1 if slip(ORDER_PER_BAND) else 2)
    order = slip._instead(
        order,
        11,
        {
            "the order of the all-pass alone; each delay of the lowpass becomes one": 2 * bands,
            "the two orders added, where they multiply": N + 2 * bands,
        },
    )
    return Task(
        f"A stable digital lowpass has order {N}, and $u$ is the delay of a new filter made from "
        "it.\n\n1. Which replacement for $z^{-1}$ gives a stable **highpass** with the same ripple "
        "and attenuation?\n"
        f"2. Another all-pass, of the lowest order that will do, gives the same lowpass {bands} "
        r"separate passbands, none of which reaches $0$ or $\pi$. What is the order of the "
        "resulting filter?",
        {"highpass": choice, "order": Whole(order)},
        given={"c": c, "N": N, "bands": bands},
        hints=[
            "The replacement must be a stable all-pass. Try $u = 1$ and $u = -1$ in each.",
            "An all-pass of order $n$ places $n$ edges, and turns each pole into $n$ poles.",
        ],
        solution=rf"A stable all-pass has the form $\pm(u + \alpha)/(1 + \alpha u)$ with "
        r"$\lvert\alpha\rvert < 1$. A highpass must show the lowpass's $z = 1$ at $u = -1$, "
        f"which needs the minus sign: {right}.\n\nThe {bands} passbands have {2 * bands} edges, so "
        rf"that all-pass has order {2 * bands} and the filter ${2 * bands} \times {N} = "
        rf"{2 * bands * N}$.",
    )


@problem("A highpass by hand", "moderate")
def allpass_highpass(draw: Draw, slip: Slip) -> Task:
    old, new = (
        draw.number(0.1, 0.4, 0.05, practice=0.2),
        draw.pick(0.7, 0.15, 0.2, 0.25, 0.3, 0.75, 0.8, 0.85),
    )
    t = tan(old * pi / 2)
    p = round((1 - t) / (1 + t), 3)
    g = round((1 - p) / 2, 4)
    alpha = _highpass_alpha(old * pi, new * pi, slip)
    draw.require(abs(alpha) > 0.1)
    sign, theirs = 1 if slip(m.ALLPASS_SIGN) else -1, slip.carry("alpha", alpha)
    b = [g * (1 + sign * theirs), g * (theirs + sign)]
    a = [1 - sign * p * theirs, theirs - sign * p]
    return Task(
        rf"The lowpass $G(z) = {g}\,(1 + z^{{-1}})/(1 - {p}z^{{-1}})$ has its 3 dB edge at $\theta "
        rf"= {old}\pi$. Turn it into a highpass with its 3 dB edge at $\omega_1 = {new}\pi$ "
        r"rad/sample, by the first-order all-pass whose denominator is $1 + \alpha u$. Give "
        r"$\alpha$ and the highpass, writing $z^{-1}$ for its delay $u$.",
        {"alpha": Number(alpha), "H": Transfer(dk.DigitalFilter.from_coefficients(b, a))},
        given={"g": g, "p": p, "theta": old * pi, "edge": new * pi},
        hints=[
            r"$\alpha = -\cos\frac{\theta + \omega_1}{2} \big/ \cos\frac{\theta - \omega_1}{2}$.",
            r"Replace $z^{-1}$ by $-(u + \alpha)/(1 + \alpha u)$, and clear the fractions.",
            "Check the result: its gain must be 0 at $u = 1$, and 1 at $u = -1$.",
        ],
        solution=fill(
            r"$\alpha = -\cos\frac{\theta + \omega_1}{2} \big/ \cos\frac{\theta - \omega_1}{2} = "
            r"@$. Put $z^{-1} = -(u + \alpha)/(1 + \alpha u)$ and multiply top and bottom by $1 + "
            r"\alpha u$:"
            "\n\n"
            r"$$H = @\,\frac{(1 + \alpha u) - (u + \alpha)}{(1 + \alpha u) + @\,(u + \alpha)} "
            r"= \frac{@}{@} = \frac{@}{@}$$",
            *(alpha, str(g), str(p), _in_u(*b), _in_u(*a)),
            *(_in_u(*(x / a[0] for x in side)) for side in (b, a)),
        ),
    )


@problem("The highpass poles as a function", "moderate")
def allpass_poles(draw: Draw, slip: Slip) -> Task:
    sign, inverted = 1 if slip(m.ALLPASS_SIGN) else -1, slip(ROOT_IN_U)
    _highpass_alpha(1, 1, slip)  # the reference runs later, so its mistakes are listed here

    def reference(poles: list[complex], theta: float, edge: float) -> Any:
        """Return a list of the highpass's poles."""
        alpha = _highpass_alpha(theta, edge, slip)
        moved = [(sign * p - alpha) / (1 - sign * alpha * p) for p in poles]
        return [1 / Z for Z in moved] if inverted else moved

    def inputs(d: Draw) -> tuple[list[complex], float, float]:
        p = cmath.rect(d.number(0.5, 0.9, 0.05), d.number(0.2, 1.2, 0.1))
        p = complex(round(p.real, 2), round(p.imag, 2))
        poles = [p, p.conjugate(), d.number(0.15, 0.85, 0.1)][: d.pick(2, 3)]
        return poles, d.number(0.3, 1.3, 0.1), d.number(0.45, 2.75, 0.1)

    return Task(
        "A digital lowpass has the list `poles` in the $z$-plane, and its edge at `theta`. Write a "
        "function that returns the poles of the highpass with its edge at `edge` that the "
        "first-order all-pass makes from it. Both edges are in rad/sample. Move each pole on its "
        "own.",
        {"function": Function(reference, inputs, lambda poles: Numbers(poles, ordered=False))},
        hints=[
            "A new pole lies where the all-pass takes the value $1/q$, for an old pole $q$.",
            r"Solve $1/q = -(u + \alpha)/(1 + \alpha u)$ for $Z = 1/u$.",
        ],
        solution=r"Find $\alpha = -\cos\frac{\theta + \omega_1}{2} \big/ \cos\frac{\theta - "
        r"\omega_1}{2}$. With $u = 1/Z$, the substitution at a pole $q$ reads $1/q = -(1 + \alpha "
        r"Z)/(Z + \alpha)$. So $Z + \alpha = -q - \alpha qZ$, and each pole goes to $Z = -(q + "
        r"\alpha)/(1 + \alpha q)$.",
    )


@problem("The bandpass all-pass", "hard")
def allpass_bandpass(draw: Draw, slip: Slip) -> Task:
    old, low = draw.pick(0.2, 0.1, 0.15, 0.25, 0.5), draw.pick(0.1, 0.05, 0.15, 0.2, 0.55, 0.6)
    high = round(low + draw.pick(0.3, 0.25, 0.35, 0.4), 2)
    draw.require(high < 1)
    middle = (high + low) * pi / 2
    found = steps.allpass_constants("bandpass", old * pi, [low * pi, high * pi], slip)
    alpha, k = found["alpha"], found["k"]
    c1, c2 = 2 * alpha * k / (k + 1), (k - 1) / (k + 1)
    draw.require(abs(c2) > 0.1)
    sign = 1 if slip(m.ALLPASS_SIGN) else -1
    top = [sign * c2, -sign * c1, sign][:: -1 if slip(TOP_REVERSED) else 1]
    bottom = [1, -c1, c2]
    if (theirs := slip.carry("top", top)) is not top:
        bottom = [c / theirs[2] for c in theirs[::-1]]
    centre = middle if slip(MIDPOINT) else math.acos(alpha)
    return Task(
        rf"A digital lowpass with its edge at $\theta = {old}\pi$ is to become a bandpass from "
        rf"${low}\pi$ to ${high}\pi$ rad/sample. Write the substitution as"
        "\n\n$$z^{-1} = \\frac{n_0 + n_1u + n_2u^2}{1 + d_1u + d_2u^2},$$\n\n"
        "with no sign in front of the fraction. Give the lists `top` $= [n_0, n_1, n_2]$ and "
        r"`bottom` $= [1, d_1, d_2]$, and the centre $\omega_0$ in rad/sample, where the bandpass "
        "shows the lowpass's DC gain.",
        {
            "top": Numbers(top),
            "bottom": Numbers(bottom),
            "centre": Number(centre, unit="rad/sample"),
        },
        given={"theta": old * pi, "w1": low * pi, "w2": high * pi},
        hints=[
            r"The edges give $\alpha$. The width and $\theta$ give $k$. From these come $c_1$ and "
            "$c_2$.",
            "A bandpass must send $u = 1$ to the stopband, at $z^{-1} = -1$. Does yours?",
            r"The centre has $\cos\omega_0 = \alpha$.",
        ],
        solution=fill(
            r"$\alpha = \cos\frac{\omega_2 + \omega_1}{2} \big/ \cos\frac{\omega_2 - \omega_1}{2} "
            r"= @$ and $k = \cot\frac{\omega_2 - \omega_1}{2}\tan\frac{\theta}{2} = @$. So "
            r"$c_1 = 2\alpha k/(k + 1) = @$ and $c_2 = (k - 1)/(k + 1) = @$. Take the leading "
            "minus into the top:\n\n"
            r"$$z^{-1} = -\frac{c_2 - c_1u + u^2}{1 - c_1u + c_2u^2} = \frac{@}{@}$$"
            "\n\n"
            r"The centre is $\omega_0 = \arccos\alpha = @$ rad/sample.",
            *(alpha, k, c1, c2, _in_u(*top), _in_u(1, -c1, c2), centre),
        ),
    )


@problem("Find the error", "moderate")
def allpass_error(draw: Draw, slip: Slip) -> Task:
    old, low = draw.pick(0.2, 0.15, 0.25), draw.pick(0.1, 0.15, 0.2, 0.5, 0.55)
    high, bad = round(low + draw.pick(0.3, 0.35, 0.4), 2), draw.pick(4, 1, 2, 3)
    middle, half = (high + low) * pi / 2, (high - low) * pi / 2
    alpha = cos(middle) / (1 if bad == 1 else cos(half))
    k = tan(old * pi / 2) * tan(half) ** (-1 if bad == 2 else 1)
    c1, c2 = 2 * alpha / (1 + k), (k - 1 if bad == 3 else 1 - k) / (1 + k)
    reasons = {
        1: r"This is $\cos\frac{\omega_2 + \omega_1}{2}$ alone. It must be divided by "
        r"$\cos\frac{\omega_2 - \omega_1}{2}$.",
        2: r"This is the $k$ of a bandpass. A bandstop has "
        r"$k = \tan\frac{\omega_2 - \omega_1}{2}\tan\frac{\theta}{2}$, with no cotangent.",
        3: "This $c_2$ is $(k - 1)/(k + 1)$, as for a bandpass. A bandstop has $(1 - k)/(1 + k)$.",
        4: "The leading minus belongs to a bandpass. A bandstop passes DC, so $u = 1$ must give "
        "$z^{-1} = 1$.",
    }
    wrong = {f"Step {n}": "That step follows correctly from the ones before it." for n in reasons}
    del wrong[f"Step {bad}"]
    sign = -1 if bad == 4 else 1
    return Task(
        rf"A student turns a digital lowpass with its edge at $\theta = {old}\pi$ into a "
        rf"**bandstop** with its passband edges at ${low}\pi$ and ${high}\pi$ rad/sample, in the "
        "lesson's notation. One step is wrong, and the later ones carry on from it correctly. "
        "Which?\n\n"
        rf"1. $\alpha = {alpha:.4g}$."
        f"\n2. $k = {k:.4g}$.\n3. $c_1 = {c1:.4g}$ and $c_2 = {c2:.4g}$.\n"
        rf"4. $z^{{-1}} = {'-' * (sign < 0)}\dfrac{{{_in_u(c2, -c1, 1)}}}{{{_in_u(1, -c1, c2)}}}$.",
        {"step": Choice(f"Step {bad}", wrong)},
        given={"theta": old * pi, "w1": low * pi, "w2": high * pi, "shown": [alpha, k, c2, sign]},
        hints=[
            "Redo each step from the numbers shown in the steps before it.",
            "The bandpass and the bandstop differ in $k$, in $c_1$ and $c_2$, and in the sign.",
        ],
        solution=f"Step {bad} is wrong. {reasons[bad]}",
    )


@problem("Complete the all-pass")
def allpass_mirror(draw: Draw, slip: Slip) -> Task:
    d1, d2 = draw.pick(-0.9, -0.6, -0.3, 0.2, 0.8), draw.pick(0.5, 0.4, 0.6, 0.7)
    sign = 1 if slip(m.ALLPASS_SIGN) else -1
    top = [sign * c for c in ([1, d1, d2] if slip(NOT_MIRRORED) else [d2, d1, 1])]
    radius = math.sqrt(d2) if slip(ZEROS_ON_POLES) else 1 / math.sqrt(d2)
    radius = slip._instead(
        radius, 11, {"the product of the poles; each zero's radius is one over its root": d2}
    )
    return Task(
        "The all-pass\n\n"
        rf"$$A = \frac{{n_0 + n_1u + n_2u^2}}{{{_in_u(1, d1, d2)}}}, \qquad u = Z^{{-1}},$$"
        "\n\nreplaces $z^{-1}$ to turn a digital lowpass into a **bandpass**. Give the list `top` "
        r"$= [n_0, n_1, n_2]$, and the radius $\lvert Z\rvert$ of the two zeros of $A$.",
        {"top": Numbers(top), "radius": Number(radius)},
        given={"bottom": [1, d1, d2]},
        hints=[
            "The coefficients of an all-pass are mirrored. Only the sign is left to choose.",
            "A bandpass stops DC, so $u = 1$ must give $A = -1$.",
            "The poles are a complex pair, and the last coefficient of the bottom is $r^2$.",
        ],
        solution=fill(
            "The top is the bottom read backwards. A bandpass needs $A = -1$ at $u = 1$, so it "
            r"takes a minus sign: $@$. The poles are a complex pair with $r = \sqrt{@} = @$. Each "
            "pole $q$ has a zero at $1/q$, so the zeros have the radius $1/r = @$.",
            *(_in_u(*top), str(d2), math.sqrt(d2), radius),
        ),
    )
