"""Problems for lesson 05, deriving the bilinear transform."""

import math

import numpy as np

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

EXPONENTIAL = Mistake("the inverse of z = e^(sT), where the bilinear transform was asked for", 5)
COSINE_SIGN = Mistake("−2r·cos ω in the denominator, which is |z − 1|² in place of |z + 1|²", 5)
OTHER_ORDER = Mistake("the wrong order of accuracy for this rule", 5)
MINUS_HALF_STEP = Mistake("the trapezoid step with −T/2; the strip's area is added, with +T/2", 5)
WHOLE_STEP = Mistake("T in place of T/2: the two ends added but not averaged", 5)
OLD_INPUT_LOST = Mistake("the recursion without its term in x[n − 1]", 5)
DECAY_SIGN = Mistake("the differential equation with the wrong sign on its term in y", 5)
DIAMETER = Mistake("the diameter of the circle, which is twice its radius", 5)

RESPONSES = {
    "It dies away, and keeps one sign.": "That needs a digital pole between 0 and 1.",
    "It dies away, alternating in sign.": "That needs a digital pole between −1 and 0.",
    "It is exactly zero from $n = 2$ on.": "That needs a digital pole at exactly 0.",
    "It grows, alternating in sign.": "That needs a digital pole outside the unit circle.",
}


def _constant(T: float, slip: Slip) -> float:
    """K = 2/T"""
    return steps.constant(T, slip._only(m.ONE_OVER_T, m.K_UPSIDE_DOWN))


def _half_step(slip: Slip) -> float:
    """The weight of each end of a trapezoid, as a share of T."""
    return -0.5 if slip(MINUS_HALF_STEP) else 1 if slip(WHOLE_STEP) else 0.5


@problem("Two real poles")
def bilinear_two_poles(draw: Draw, slip: Slip) -> Task:
    a, b = draw.pick(1, 2, 3), draw.pick(3, 4, 5, 6, 7)
    T, dc = draw.pick(0.25, 0.2, 0.4, 0.5), draw.pick(2, 1, 3)
    draw.require(a < b and a * T < 1 and not {a * T, b * T} & {1, 2})
    H, K = dk.AnalogFilter([], [-a, -b], dc * a * b), _constant(T, slip)
    G = steps.bilinear(H, K, slip._only(m.MAP_UPSIDE_DOWN, m.ZEROS_LOST))
    if (poles := slip.carry("poles", G.poles)) is not G.poles:
        G = dk.DigitalFilter(G.zeros, poles, G.gain)
    return Task(
        rf"Apply the bilinear transform with $T = {T}$ s to "
        rf"$H(s) = \dfrac{{{dc * a * b}}}{{(s + {a})(s + {b})}}$. Give the two digital poles, and "
        "$H(z)$.",
        {"poles": Numbers(G.poles, ordered=False), "G": Transfer(G)},
        given={"gain": dc * a * b, "poles": [-a, -b], "T": T},
        hints=[
            "With $K = 2/T$, a pole $p$ goes to $(K + p)/(K - p)$.",
            "Each factor $1/(s - p)$ also leaves a constant $1/(K - p)$ and a zero at $z = -1$.",
            "As a check, $H(z)$ at $z = 1$ must equal $H(s)$ at $s = 0$.",
        ],
        explain=G,
    )


@problem("From the z-plane to the s-plane")
def bilinear_point(draw: Draw, slip: Slip) -> Task:
    r, omega = draw.pick(0.8, 0.5, 0.6, 0.9, 1.2, 1.5), draw.pick(1.2, 0.6, 0.8, 1, 2, 2.2)
    T = draw.pick(0.1, 0.2, 0.25, 0.5)
    K, angle = _constant(T, slip), math.radians(omega) if slip(m.DEGREES) else omega
    bottom = 1 + r**2 + (-2 if slip(COSINE_SIGN) else 2) * r * math.cos(angle)
    sigma, Omega = K * (r**2 - 1) / bottom, 2 * K * r * math.sin(angle) / bottom
    if slip.also(EXPONENTIAL):
        sigma, Omega = math.log(r) / T, omega / T
    unsquared = 1 + r + 2 * r * math.cos(angle)
    sigma, Omega = slip._instead(
        (sigma, Omega),
        5,
        {
            "r where the formulas have r²": (K * (r - 1) / unsquared, Omega * bottom / unsquared),
            "the division by |z + 1|, where it is by its square": (
                sigma * bottom**0.5,
                Omega * bottom**0.5,
            ),
        },
    )
    Omega = slip._instead(
        Omega, 5, {"(2/T)·tan(ω/2), which holds on the unit circle only": K * math.tan(omega / 2)}
    )
    return Task(
        f"A filter made by the bilinear transform with $T = {T}$ s has a pole at "
        rf"$z = re^{{j\omega}}$, with $r = {r}$ and $\omega = {omega}$ rad. From which analog pole "
        r"$s = \sigma + j\Omega$ did it come? Give $\sigma$ in 1/s and $\Omega$ in rad/s, with "
        "their signs.",
        {"sigma": Number(sigma, unit="1/s"), "Omega": Number(Omega, unit="rad/s")},
        given={"r": r, "omega": omega, "T": T},
        hints=[
            r"Put $z = re^{j\omega}$ into $s = K(z - 1)/(z + 1)$, with $K = 2/T$.",
            "Multiply top and bottom by the conjugate of $z + 1$, and separate the two parts.",
        ],
        solution=fill(
            r"Here $K = 2/T = @$, and $\lvert z + 1\rvert^2 = 1 + r^2 + 2r\cos\omega = @$. So"
            "\n\n$$\n"
            r"\sigma = K\,\frac{r^2 - 1}{\lvert z + 1\rvert^2} = \frac{@}{@} = @, \qquad "
            r"\Omega = K\,\frac{2r\sin\omega}{\lvert z + 1\rvert^2} = \frac{@}{@} = @ ."
            "\n$$\n\n",
            *(K, bottom, sigma * bottom, bottom, sigma, Omega * bottom, bottom, Omega),
        )
        + r"As it must be, $\sigma$ is "
        f"{'negative for $r < 1$' if r < 1 else 'positive for $r > 1$'}.",
    )


@problem("Predict the effect of the step size", "moderate")
def bilinear_predict(draw: Draw, slip: Slip) -> Task:
    a, aT = draw.pick(20, 5, 10, 25, 40, 50), draw.pick(5, 0.5, 1, 1.5, 2, 3, 8)
    rule = draw.pick(
        "trapezoid rule", "backward difference", "forward difference", "trapezoid rule"
    )
    error, shrink = draw.pick(0.9, 0.6, 1.2, 1.8), draw.pick(3, 2, 4, 5)
    T, pole = round(aT / a, 6), (2 - aT) / (2 + aT)
    right = list(RESPONSES)[0 if pole > 0 else 1 if pole < 0 else 2]
    choice = Choice(right, {text: why for text, why in RESPONSES.items() if text != right}, draw)
    limit = (1 if slip(m.ONE_OVER_T) else 2) / a
    order = 2 if (rule == "trapezoid rule") != slip(OTHER_ORDER) else 1
    return Task(
        f"The lowpass $H(s) = {a}/(s + {a})$ is made digital by the bilinear transform.\n\n"
        f"1. With $T = {T}$ s, what does the impulse response $h[n]$ do from $n = 1$ on?\n"
        "2. What is the largest $T$, in seconds, for which the digital pole is not negative?\n"
        f"3. Another simulation uses the **{rule}** with a small step on a smooth signal, and is "
        f"off by {error}%. What error, in per cent, does the rule's order of accuracy predict when "
        f"the step is divided by {shrink}?",
        {
            "response": choice,
            "limit": Number(limit, unit="s"),
            "error": Number(error / shrink**order, unit="%"),
        },
        given={"a": a, "T": T, "rule": rule, "error": error, "shrink": shrink},
        hints=[
            "Find the digital pole $(K + p)/(K - p)$. From $n = 1$ on, each sample is multiplied "
            "by it.",
            "The error of a rule of order $k$ is proportional to $T^k$.",
        ],
        solution=fill(
            "1. $K = 2/T = @$, so the pole is $(K - @)/(K + @) = @$. From $n = 1$ on, each sample "
            "of $h[n]$ is multiplied by this to give the next. @\n"
            r"2. The pole is not negative while $2/T \ge @$, that is, up to $T = @$ s."
            "\n3. The @ has order @, so the error falls to $@/@ = @$ per cent.",
            *(2 / T, a, a, pole, right, a, limit),
            *(rule, order, error, shrink**order, error / shrink**order),
        ),
    )


@problem("The trapezoid rule as a function", "moderate")
def trapezoid_simulate(draw: Draw, slip: Slip) -> Task:
    share, lost = _half_step(slip), slip(OLD_INPUT_LOST)

    def reference(p: float, A: float, T: float, x: list[float]) -> list[float]:
        """Return the list y, as long as x."""
        h = share * T
        b, a = [A * h, 0 if lost else A * h], [1 - p * h, -1 - p * h]
        return list(dk.DigitalFilter.from_coefficients(b, a).apply(x))

    def inputs(d: Draw) -> tuple[float, float, float, list[float]]:
        x = [d.pick(1.0, 2.0, -1.0), *(d.number(-3, 3, 0.5) for _ in range(d.number(4, 7)))]
        return d.number(-3.5, 0, 0.5), d.number(1, 5, 0.5), d.number(0.1, 0.5, 0.05), x

    return Task(
        r"Write a function that solves $y'(t) = p\,y(t) + A\,x(t)$ by the trapezoid rule with the "
        r"step `T`. The list `x` holds $x[0], x[1], \dots$, and you return $y[0], y[1], \dots$ in "
        "a list of the same length. Start from $x[-1] = y[-1] = 0$, so that $y[0]$ is already the "
        "result of one step.",
        {"function": Function(reference, inputs, Numbers)},
        hints=[
            r"$y[n] = y[n-1] + \frac{T}{2}(y'[n] + y'[n-1])$, and the differential equation gives "
            "both slopes.",
            "Now $y[n]$ stands on both sides. Solve for it on paper before you write the loop.",
        ],
        solution=r"Put both slopes into $y[n] = y[n-1] + \frac{T}{2}(y'[n] + y'[n-1])$, and solve "
        "for $y[n]$:"
        "\n\n$$\n"
        r"y[n] = \frac{(1 + pT/2)\,y[n-1] + (AT/2)\,(x[n] + x[n-1])}{1 - pT/2} ."
        "\n$$\n\nLoop over the samples, keeping the last input and the last output. Both start at "
        "0.",
    )


@problem("Find the error in a derivation", "moderate")
def trapezoid_error(draw: Draw, slip: Slip) -> Task:
    a, A = draw.pick(3, 2, 4, 5), draw.pick(6, 7, 8, 9, 12)
    T, bad = draw.pick(0.2, 0.1, 0.4), draw.pick(1, 2, 3, 4)
    draw.require(a * T < 1)
    h = -T / 2 if bad == 1 else T / 2
    cy, cx = h * a * (1 if bad == 2 else -1), h * A
    new, old = 1 - cy, 1 if bad == 3 else 1 + cy
    a1 = old if bad == 4 else -old
    inputs = times(cx, "(x[n] + x[n-1])", 5)
    steps = [
        "y[n] = " + signed_sum(["y[n-1]", times(h, "(y'[n] + y'[n-1])", 5)]),
        "y[n] - y[n-1] = " + signed_sum([times(cy, "(y[n] + y[n-1])", 5), inputs]),
        times(new, "y[n]", 5) + " = " + signed_sum([times(old, "y[n-1]", 5), inputs]),
        rf"H(z) = \dfrac{{{times(cx, '(1 + z^{-1})', 5)}}}{{{polynomial([new, a1], 'z', 5)}}}",
    ]
    reason = (
        "It has $-T/2$. The area of the strip is added to $y[n-1]$, so the weight is $+T/2$.",
        f"The slope is $y' = -{a}y + {A}x$, and this used $+{a}y$.",
        "The term in $y[n-1]$ on the right-hand side of step 2 was lost.",
        "The term in $y[n-1]$ changes sign as it moves over to join $y[n]$.",
    )[bad - 1]
    sound = {f"Step {k}": "Nothing goes wrong in that step." for k in {1, 2, 3, 4} - {bad}}
    weight, p = _half_step(slip) * T, a if slip(DECAY_SIGN) else -a
    b_right, a_right = [weight * A] * 2, [1 - p * weight, -1 - p * weight]
    a_right[1] = slip._instead(
        a_right[1],
        5,
        {"the old sample's share of the integral moved across with the wrong sign": -a_right[0]},
    )
    return Task(
        f"A student turns $y'(t) + {a}y(t) = {A}x(t)$ into a digital filter by the trapezoid rule, "
        f"with $T = {T}$ s. One step is wrong, and the later ones carry on from it correctly.\n\n"
        + "".join(f"{k}. ${step}$\n" for k, step in enumerate(steps, 1))
        + "\nWhich step is wrong, and what is the **correct** $H(z)$?",
        {
            "step": Choice(f"Step {bad}", sound),
            "G": Transfer(dk.DigitalFilter.from_coefficients(b_right, a_right, T)),
        },
        given={"a": a, "A": A, "T": T, "shown": [h, cy, old, a1]},
        hints=[
            "Derive each line from the one above it. The first should add the area of one "
            "trapezoid.",
            "The correct filter is stable, and has the DC gain of the differential equation.",
        ],
        solution=f"Step {bad} is wrong. {reason}\n\n"
        + fill(
            r"Done correctly, $y[n] = y[n-1] + @\,(y'[n] + y'[n-1])$ with $y' = -@y + @x$. "
            r"Collecting terms, $@\,y[n] = @\,y[n-1] + @\,(x[n] + x[n-1])$. Take z-transforms, "
            "solve for $Y/X$, and divide top and bottom by @.",
            *(T / 2, a, A, a_right[0], -a_right[1], b_right[0], a_right[0]),
        ),
    )


@problem("Back to the analog filter", "hard")
def bilinear_inverse(draw: Draw, slip: Slip) -> Task:
    a = [1, draw.pick(-0.6, -1, -0.8, -0.4, 0.4), draw.pick(0.4, 0.2, 0.5, 0.6)]
    shape, g = draw.pick((1, 0, -1), (1, 2, 1), (1, -2, 1), (1, 1, 0)), draw.pick(0.3, 0.2, 0.5)
    T = draw.pick(0.5, 0.1, 0.2, 0.4)
    b, K = [round(g * c, 6) for c in shape], _constant(T, slip)
    H = dk.inverse_bilinear(dk.DigitalFilter.from_coefficients(b, a, 2 / K))
    H = steps.mirrored(H) if slip(m.MAP_UPSIDE_DOWN) else H
    cleared = np.array([[1, 2 * K, K**2], [-1, 0, K**2], [1, -2 * K, K**2]])
    top, bottom = (polynomial(list(np.round(c @ cleared, 9)), "s", 5) for c in (b, a))
    return Task(
        f"The bilinear transform with $T = {T}$ s gave\n\n$$\n"
        rf"H(z) = \frac{{{polynomial(b, 'z', 5)}}}{{{polynomial(a, 'z', 5)}}} ."
        "\n$$\n\nFind the analog filter $H(s)$ that it came from.",
        {"H": Transfer(H)},
        given={"b": b, "a": a, "T": T},
        hints=[
            "The inverse is $z = (K + s)/(K - s)$ with $K = 2/T$. Take care: $H(z)$ is written in "
            "$z^{-1}$.",
            "Multiply top and bottom by $(K + s)^2$, and collect the powers of $s$.",
        ],
        solution=f"With $K = 2/T = {number(K)}$, put $z^{{-1}} = (K - s)/(K + s)$, and multiply "
        "top and bottom by $(K + s)^2$. Each polynomial $u_0 + u_1z^{-1} + u_2z^{-2}$ "
        "becomes\n\n$$\n"
        r"u_0(K + s)^2 + u_1(K^2 - s^2) + u_2(K - s)^2 = (u_0 - u_1 + u_2)\,s^2 + 2K(u_0 - u_2)\,s "
        f"+ K^2(u_0 + u_1 + u_2) .\n$$\n\nSo the numerator is ${top}$, and the denominator is "
        f"${bottom}$.",
    )


@problem("A conformal mapping", "moderate")
def bilinear_conformal(draw: Draw, slip: Slip) -> Task:
    a, T = draw.pick(3, 1, 2, 6, 7), draw.pick(0.25, 0.2, 0.4, 0.5)
    angle, K = draw.pick(60, 30, 40, 70), _constant(T, slip)
    crossing = (K - a) / (K + a)
    crossing = slip._instead(
        crossing, 5, {"e^(σT) for the crossing, which is not the bilinear map": math.exp(-a * T)}
    )
    centre, radius = (crossing - 1) / 2, (crossing + 1) / (1 if slip(DIAMETER) else 2)
    centre, radius = slip._instead(
        (centre, radius),
        5,
        {
            "a circle through z = +1; every such line ends at z = −1, the image of s = ∞": (
                (crossing + 1) / 2,
                (1 - crossing) / 2,
            ),
            "the crossing of the real axis, which is on the circle and not its centre": (
                crossing,
                radius,
            ),
        },
    )
    wrong = {
        f"At {angle // 2}°": "Near one point, the map turns all directions by the same angle.",
        "At 90°": "Only lines that cross at 90° have images that do.",
        "At an angle that depends on $T$": "The value of $T$ changes lengths, but not this angle.",
    }
    return Task(
        f"The bilinear transform with $T = {T}$ s maps the s-plane to the z-plane.\n\n"
        rf"1. The vertical line $\sigma = -{a}$ becomes a circle. Give its centre, which is a real "
        "number, and its radius.\n"
        f"2. Another line crosses the first at $s = -{a}$, at an angle of {angle}°. At what angle "
        "do their images cross?",
        {
            "centre": Number(centre),
            "radius": Number(radius),
            "angle": Choice(f"At {angle}°", wrong, draw),
        },
        given={"a": a, "T": T, "angle": angle},
        hints=[
            rf"Map $s = -{a}$ and $s = \infty$. Their images are the two ends of a diameter.",
            "What does a conformal mapping keep?",
        ],
        solution=fill(
            r"1. With $K = 2/T = @$, the point $s = -@$ goes to $(K - @)/(K + @) = @$, and "
            r"$s = \infty$ goes to $-1$. The centre is halfway between them, at $@$. The radius "
            "is half their distance, $@$.\n"
            "2. The mapping is conformal, so the angle is still @°.",
            *(K, a, a, a, crossing, centre, radius, angle),
        ),
    )
