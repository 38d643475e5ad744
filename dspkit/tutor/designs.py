"""The steps from edges and losses to H(s), of an all-pass substitution, and of placing poles."""

import math
import warnings
from typing import Any

import numpy as np

import dspkit as dk
from dspkit import records
from dspkit.methods import allpass, design
from dspkit.methods.placement import placed, radius_for
from dspkit.methods.prototype import HALF_POWER_DB, ellipse_poles, loss, pole_angles
from dspkit.tutor import conventions as c
from dspkit.tutor import mistakes as m
from dspkit.tutor import steps
from dspkit.tutor.mappings import POLE, SYSTEM, Analog, Digital, Inverse, Mapping, Ratio, composed
from dspkit.tutor.mistakes import Slip
from dspkit.tutor.question import Question
from dspkit.tutor.route import Route, step

ANY, DIGITAL = "(?:[ΩωwWO]|o(?=[cps]))", "[ωwWθ]"
_PAIR = r"([12luh]|low|high)?"
CUTOFF = rf"(a?c{_PAIR}|ca|a|3db|a?[12luh]|low|high|a?p{_PAIR})"
PROTOTYPE = SYSTEM + r"|P|[HG](n|N|p|[01]|lp|norm\w*|proto\w*)|"


class Cutoff(Analog):
    """A prototype, of a family or as given, moved to its cutoff."""

    T: Any

    def with_poles(self, H: Any, poles: Any) -> Any:
        return (
            steps.with_poles(H, poles)
            if self.q.family and self.q.band == "lowpass"
            else super().with_poles(H, poles)
        )

    def to_analog(self, edges: Any) -> list[float]:
        q = self.q
        if q.analog:
            return (
                [w / (2 * math.pi) if self.slip.also(m.HERTZ) else w for w in edges]
                if q.conversions
                else list(edges)
            )
        edges, T = [w.real for w in edges], self.T[0].real
        if q.method != "bilinear":
            return [
                steps.prewarp(w, T, Slip()) if self.slip.also(m.NEEDLESS_PREWARP) else w / T
                for w in edges
            ]
        warped = (
            self.choose(c.PREWARP, q.kind == "cutoff") if q.prewarp is None else q.prewarp is True
        )
        return [steps.prewarp(w, T, self.slip) if warped else w / T for w in edges]

    def digital(self, edges: Any) -> list[float] | None:
        if self.q.analog:
            return None
        return [
            steps.radians(w / (2 * math.pi), self.slip) if self.q.rate == "fs" else w for w in edges
        ]

    def _edges(self) -> Any:
        q = self.q
        midway = self.choose(c.MIDWAY, bool(q.centre))
        return (q.centre - q.bandwidth / 2, q.centre + q.bandwidth / 2) if midway else q.cutoff

    @step("ωc", DIGITAL + CUTOFF + "|[ωw]d")
    def wc(self) -> Any:
        return self.digital(self._edges())

    @step("a frequency", "", rf"{DIGITAL}\w*|[fF]\w*|{ANY}d\w*")
    def plain_frequencies(self) -> Any:
        """The question's own frequencies in each unit, and their differences."""
        q = self.q
        w = np.array(
            [*q.cutoff, *(sum(q.spec._edges(), ()) if q.spec else ()), *[q.centre] * bool(q.centre)]
        )
        return [*w, *w / q.T, *w / (2 * math.pi * q.T), *w / (2 * math.pi), *w / math.pi, 1 / q.T]

    @step("ωc/π", "Wn")
    def normalised(self) -> Any:
        return self.wc and [w / math.pi for w in self.wc]

    @step("Ωc", ANY + CUTOFF, ANY + "[0on]?|cutoff|corner")
    def Oc(self) -> Any:
        mine = self.mine("normalised")
        return self.to_analog([x * math.pi for x in mine] if mine else self.wc or self._edges())

    @step("the prototype's edge", "", ANY + "[cpn0]?")
    def unit(self) -> Any:
        return [1, self.q.edge]

    @step("N", "[Nn]|order")
    def N(self) -> Any:
        return [self.q.order or self.q.system.order]

    @step("the order", "", "[NnM]|order")
    def doubled(self) -> Any:
        return [2 * self.N[0]] if self.q.band.startswith("band") else None

    @step("ε", "εp?|ep", "e")
    def eps(self) -> Any:
        if self.q.kind == "cutoff" and self.q.family not in ("chebyshev1", "elliptic"):
            return [self.q.edge**self.q.order] if self.q.family == "butterworth" else None
        half = self.choose(c.HALF_POWER, self.q.losses[0] == 3)
        return [steps.epsilon(HALF_POWER_DB if half else self.q.losses[0], self.slip)]

    @step("εs", "εs|es", "λ|δ|A")
    def eps_s(self) -> Any:
        used = self.q.spec or self.q.family in ("chebyshev2", "elliptic")
        return [steps.epsilon(self.q.losses[1], self.slip)] if used else None

    @step("ε", "", "ε")
    def eps_2(self) -> Any:
        return [1 / self.eps_s[0], self.eps_s[0]] if self.q.family == "chebyshev2" else None

    @step("asinh(1/ε)/N", "", "[vuyaAβμφθγ]0?")
    def angle(self) -> Any:
        if self.q.family != "chebyshev1":
            return None
        return [steps.ellipse_angle(self.eps[0].real, self.N[0], self.slip)]

    @step("Y", "YN?|Yn", "a|yn?|sinh")
    def Y(self) -> Any:
        return self.angle and [math.sinh(self.angle[0].real)]

    @step("a number on the way")
    def ellipse_asides(self) -> Any:
        """The textbooks' μ and the axes of the ellipse, also as this run's poles have them."""
        if not self.q.family.startswith("chebyshev"):
            return None
        N, eps = self.N[0], (self.eps if self.Y else self.eps_2)[0].real
        v = N * math.asinh(self.Y[0].real) if self.Y else math.asinh(1 / eps)
        phi, poles = pole_angles(N), np.array(self.poles)
        axes = np.array([math.sinh(v / N), math.cosh(v / N)])
        found = [v, v / N, *np.exp([v, v / N, -v / N]), *axes, *axes * (self.Oc or [1])[0]]
        found += [abs(poles.real).max() / np.sin(phi).max(initial=N % 2)]
        found += [abs(poles.imag).max() / np.cos(phi).max(initial=1e-9)]
        found += [
            math.hypot(1, eps),
            1 + eps**2,
            math.hypot(1, 1 / eps),
            eps**-2,
            eps * 2 ** (N - 1),
        ]
        return [*found, *ellipse_poles(N, *axes), *np.exp(1j * phi), *np.exp(1j * phi) * 1j]

    @step("a number on the way")
    def bessel_asides(self) -> Any:
        if self.q.family != "bessel":
            return None
        H: Any = dk.bessel(self.N[0])
        scale = self.prototype.poles[0] / H.poles[0]
        scales = np.array([1, self.Oc[0] * scale]) / H._record.half_power
        return [*H.poles / scales[0], *scales, *scales**2, *scales**-1, *scales**-2]

    def _family(self) -> Any:
        q = self.q
        if not q.family:
            return q.system
        Rp, Rs = (
            loss(x[0].real) if x else R
            for x, R in zip((self.eps, self.eps_s), q.losses, strict=True)
        )
        H = steps.lowpass(q.family, self.N[0], 1.0, Rp, Rs, self.slip)
        if self.own.keys() & {"Y", "angle"}:
            Y = self.Y
            H = steps.with_poles(H, ellipse_poles(H.order, Y[0].real, math.hypot(1, Y[0].real)))
        if isinstance(H._record, records.Bessel) and self.choose(c.BESSEL):
            return dk.to_lowpass(H, 1, H._record.half_power)
        even = q.family in ("chebyshev1", "elliptic") and H.order % 2 == 0
        return H * 10 ** (Rp / 20) if self.choose(c.EVEN_GAIN, even) else H

    @step("a pole of the prototype", POLE, "s")
    def unit_poles(self) -> Any:
        return (self.mine("prototype") or self._family()).poles.tolist()

    @step("a pole of H(s)H(−s)", "", POLE)
    def more_poles(self) -> Any:
        return [*(-p for p in (*self.unit_poles, *self.poles)), *self.scaled.poles]

    @step("the prototype", PROTOTYPE, "", "s", ("unit_poles",))
    def prototype(self) -> Any:
        H, mine = self._family(), self.mine("unit_poles")
        return steps.with_poles(H, mine) if mine else H

    @step("the prototype", PROTOTYPE, "", "s")
    def scaled(self) -> Any:
        """With its edge at 1 rad/s."""
        return self.prototype if self.q.edge == 1 else dk.to_lowpass(self.prototype, self.q.edge, 1)

    def pair(self) -> Any:
        return self.Oc if len(self.Oc) == 2 else None

    @step("Ω₀", ANY + "[0o]", ANY + "[cmr]")
    def centre(self) -> Any:
        return self.pair() and [steps.centre(self.pair()[0].real, self.pair()[1].real, self.slip)]

    @step("the bandwidth", f"BW?|Bw|W|Δ{ANY}", ANY + "b")
    def width(self) -> Any:
        if not self.pair():
            return None
        return [self.centre[0] / Q[0] if (Q := self.mine("Q")) else self.pair()[1] - self.pair()[0]]

    @step("Q", "Q")
    def Q(self) -> Any:
        return self.pair() and [self.centre[0] / self.width[0]]

    @step("a digital width or centre", "", f"BW?|Bw|Δ{ANY}|{DIGITAL}[0oc]")
    def digital_band(self) -> Any:
        edges = self.pair() and not self.q.analog and (self.q.cutoff or self.q.spec._edges()[0])
        if not edges:
            return None
        width, middle = edges[1] - edges[0], float(dk.warp(self.centre[0].real, self.T[0].real))
        return [
            x / unit
            for x in (width, middle, sum(edges) / 2)
            for unit in (1, self.q.T, 2 * math.pi * self.q.T)
        ]

    def moved(self, H: Any) -> Any:
        new = [self.centre[0].real, self.width[0].real] if self.pair() else [self.Oc[0].real]
        return steps.to_band(H, self.q.band, 1, new, self.slip)

    @step("the substitution for s", "s", "", "s")
    def band_rule(self) -> Any:
        return self.moved(Ratio([0], [], 1))

    @step("the substitution for s", "", "s", "s")
    def unit_rule(self) -> Any:
        """The same for the prototype before its edge is put at 1 rad/s."""
        return self.band_rule * (self.prototype.poles[0] / self.scaled.poles[0]).real

    @step("a lowpass on the way", "", PROTOTYPE, "s")
    def lowpass(self) -> Any:
        return None if self.pair() else dk.to_lowpass(self.prototype, 1, self.Oc[0].real)

    @step("H(s)", variable="s")
    def transformed(self) -> Any:
        if rule := self.mine("band_rule"):
            return Ratio(*composed(self.scaled, rule))
        H = self.moved(self.scaled)
        H = Ratio(H.zeros, H.poles, 1) if self.slip.also(m.NUMERATOR_ONE) else H
        return H * self.q.gain if self.q.analog and self.q.gain != 1 else H

    def analog(self) -> Any:
        return self.transformed

    @step("the prototype", variable="s")
    def moved_back(self) -> Any:
        """The prototype that this run's H(s) must have come from."""
        if self.pair():
            return None
        edge = self.Oc[0].real
        lowpass = self.q.band == "lowpass"
        return dk.to_lowpass(self.H, edge, 1) if lowpass else dk.to_highpass(self.H, 1, edge)


class Specification(Cutoff):
    """The order and the cutoff come from two edges and their losses."""

    wc = None

    @step("ωp", rf"{DIGITAL}(p|pass){_PAIR}", rf"{DIGITAL}[12luh]")
    def wp(self) -> Any:
        return self.digital(self.q.spec._edges()[0])

    @step("ωs", rf"{DIGITAL}(s|st|stop){_PAIR}", rf"{DIGITAL}[12luhr]")
    def ws(self) -> Any:
        return self.digital(self.q.spec._edges()[1])

    @step("a limit", "", r"[RAαδGgKka](p|s|1|2|max|min|pass|stop)")
    def limits(self) -> Any:
        gains = [10 ** (-R / 20) for R in self.q.losses]
        return [*self.q.losses, *(-R for R in self.q.losses), *gains, 1 - gains[0]]

    @step("Ωp", rf"{ANY}a?(p|pass)a?{_PAIR}", rf"{ANY}[12luh]")
    def Op(self) -> Any:
        return self.to_analog(self.wp or self.q.spec._edges()[0])

    @step("Ωs", rf"{ANY}a?(s|st|stop)a?{_PAIR}", rf"{ANY}[12luhr]")
    def Os(self) -> Any:
        return self.to_analog(self.ws or self.q.spec._edges()[1])

    def _ratios(self) -> tuple[Any, Any]:
        p, s = (tuple(x.real for x in edges) for edges in (self.Op, self.Os))
        return design.lowpass_ratios(
            self.q.band, p, s, self.choose(c.CENTRING, self.q.band == "bandstop")
        )

    def pair(self) -> Any:
        return self._ratios()[1] if len(self.Op) == 2 else None

    @step("each edge's ratio", "", rf"[λνvABr]\w?|{ANY}[sr]?\w{{0,2}}")
    def ratios(self) -> Any:
        if not (self.pair() and self.own.keys() & {"centre", "width", "Q"}):
            return list(self._ratios()[0])
        found = [abs(x - self.centre[0] ** 2 / x) / self.width[0].real for x in self.Os]
        return found if self.q.band == "bandpass" else [1 / x for x in found]

    @step("Ωs/Ωp", "", rf"[λνvr]s?|{ANY}(s|r|sn|ns|slp)|ratio")
    def ratio(self) -> Any:
        wider = len(self.ratios) == 2 and self.slip.also(m.WIDER_TRANSITION)
        return [(max if wider else min)(abs(x) for x in self.ratios)]

    @step("a ratio", "", r"[kdAλ]1?|" + ANY + "[ps]")
    def other_ratios(self) -> Any:
        found = [self.ratio[0], self.eps_s[0] / self.eps[0]]
        swapped = [*self.Op, *self.Os] * (self.q.band == "highpass")  # a lowpass with the two edges
        return [*found, *(1 / x for x in found), *(-x for x in self.ratios), *swapped]

    @step("a number on the way")
    def order_asides(self) -> Any:
        x = np.array([self.ratio[0], self.eps_s[0] / self.eps[0], self.eps[0], self.eps_s[0]]).real
        logs, N = np.append(np.log(x), np.log10(x)), self.N[0]
        roots = [*x[2:] ** (1 / N), *x[2:] ** (-1 / N), x[0] ** N, x[0] ** (2 * N)]
        return [*logs, *2 * logs, *np.arccosh(x[:2]), *x**2, *(1 + x[2:] ** 2), *roots]

    @step("the order before rounding", "[Nn](exact|min|real)?|order")
    def exact(self) -> Any:
        ratio, ep, es = (x[0].real for x in (self.ratio, self.eps, self.eps_s))
        return [steps.order(self.q.family, ratio, ep, es, self.slip)]

    @step("N", "[Nn](min)?|order")
    def N(self) -> Any:
        return [steps.round_up(self.exact[0].real, self.slip)]

    def _own_edge(self) -> float:
        match, limits = (
            self.choose(c.MATCH),
            [x[0].real for x in (self.ratio, self.eps, self.eps_s)],
        )
        edges = [
            steps.cutoff(
                self.q.family, self.N[0], 1, limits[0], limits[1], limits[2], self.slip, edge
            )
            for edge in (["passband", "stopband"] if match == "mean" else [match])
        ]
        return sum(edges) / len(edges)

    @step("Ωc", ANY + "(a?c|ca|3db)", ANY + "[0on]|cutoff|corner")
    def Oc(self) -> Any:
        if self.pair():
            return None
        edge = self.mine("relative")[0].real if "relative" in self.own else self._own_edge()
        return [self.Op[0] * edge if self.q.band == "lowpass" else self.Op[0] / edge]

    @step("the prototype's cutoff", ANY + "(c|cn|nc|clp)", ANY + "[0ons]")
    def relative(self) -> Any:
        if mine := self.mine("Oc"):
            return [(mine[0] / self.Op[0]).real ** (1 if self.q.band == "lowpass" else -1)]
        return [self._own_edge()]

    @step("the cutoff", "", rf"{DIGITAL}c|[fF]c|{ANY}[ps]")
    def digital_cutoff(self) -> Any:
        if not self.Oc:
            return None
        w, T = self.Oc[0].real, self.T[0].real if not self.q.analog else 1
        digital = float(dk.warp(w, T)) if self.q.method == "bilinear" else w * T
        moved = [w] * (self.q.family != "butterworth")
        return [
            *moved,
            w / (2 * math.pi),
            digital / (2 * math.pi * self.q.T),
            *[digital] * (not self.q.analog),
        ]

    @step("the prototype", PROTOTYPE, "", "s")
    def scaled(self) -> Any:
        """With its passband edge at 1 rad/s."""
        return dk.to_lowpass(self.prototype, 1, self.relative[0].real)

    def moved(self, H: Any) -> Any:
        if self.pair():
            return super().moved(H)
        return steps.to_band(H, self.q.band, self.relative[0].real, [self.Oc[0].real], self.slip)


class DigitalCutoff(Cutoff, Mapping):
    """T cancels in a design, so the analog filter may be made for another one."""

    @step("T", r"T[sd]?")
    def T(self) -> Any:
        return [self.choose(c.WORKING_PERIOD, self.q.rate != "T") or self.q.T]

    @step("T", "", r"T[sd]?")
    def true_period(self) -> Any:
        return [self.q.T]

    @step("the substitution for the prototype's s", "s", "p", "z")
    def whole_rule(self) -> Any:
        return self.rule and Ratio(*composed(self.unit_rule, self.rule))

    @step("the constant for the prototype", "", "[KkCc]")
    def whole_constant(self) -> Any:
        return self.rule and [self.whole_rule.gain, 1 / self.whole_rule.gain]

    def passband(self) -> float:
        middle = self.centre[0].real * self.T[0].real if self.pair() else math.pi
        return middle if self.q.band in ("highpass", "bandpass") else 0.0

    def made(self) -> Any:
        if rule := self.mine("whole_rule"):
            return dk.DigitalFilter(*composed(self.prototype, rule))
        return self.mapped

    @property
    def result(self) -> Any:
        return self.G


class DigitalSpecification(Specification, DigitalCutoff):
    pass


def designed(q: Question, match: str) -> Any:
    """The library's own design for a specification, before any `gain`."""
    spec, method = q.spec, q.method or "bilinear"
    if q.prewarp is False:
        p, s = ([w / q.T for w in edges] for edges in spec._edges())
        spec = dk.Spec(p, s, *q.losses, analog=True)  # type: ignore[arg-type]
    route = design.plan(spec, q.family, method, q.options.get("transform", "auto"))
    options = {k: v for k, v in q.options.items() if k not in ("match", "transform", "scale")}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        F = design.carry_out(route, match, **options)
    return dk.bilinear(F, q.T) if q.prewarp is False else F


class Finished(Digital):
    """A design whose steps depend on free choices, so that only its result can be judged."""

    @step("the design")
    def whole(self) -> Any:
        unscaled = self.q.options.get("scale") is False
        return designed(self.q, self.choose(c.MATCH)) * (
            self.q.gain / (self.q.T if unscaled else 1)
        )

    def made(self) -> Any:
        return self.whole


class FinishedAnalog(Analog):
    def analog(self) -> Any:
        return designed(self.q, "both") * self.q.gain


class Allpass(Digital):
    """A digital lowpass moved by an all-pass in place of z⁻¹."""

    @step("an edge", "", r"[ωwWθΩ]\w*")
    def edges(self) -> Any:
        return [self.q.edge, *self.q.cutoff]

    @step("α", "α|a|alpha", "λ|β")
    def alpha(self) -> Any:
        return [
            steps.allpass_constants(self.q.band, self.q.edge, self.q.cutoff, self.slip)["alpha"]
        ]

    @step("k", "[kK]", "β|ρ")
    def k(self) -> Any:
        found = steps.allpass_constants(self.q.band, self.q.edge, self.q.cutoff, self.slip)
        return [found["k"]] if "k" in found else None

    @step("a coefficient of the all-pass", r"c[12]", r"[aαdβ][12]")
    def pair(self) -> Any:
        if not self.k:
            return None
        return list(
            allpass.second_order(self.q.band == "bandpass", self.alpha[0].real, self.k[0].real)
        )

    @step("a negated constant", "", r"[aαdβc][12]")
    def negated(self) -> Any:
        return [-x for x in self.pair or []] or None

    @step("the substitution for z", "z", "", "z")
    def rule(self) -> Any:
        band, alpha = self.q.band, self.alpha[0].real
        d = (
            [1, -self.pair[0].real, self.pair[1].real]
            if self.pair
            else [1, alpha * (-1) ** (band == "lowpass")]
        )
        negative = band in ("highpass", "bandpass") and not self.slip.also(m.ALLPASS_SIGN)
        return Ratio.from_coefficients([x * (-1) ** negative for x in d], d[::-1])

    @step("the lowpass", "", r"[HG](lp\w*|LP\w*|l|L|p|0|1)?", "z")
    def lowpass(self) -> Any:
        return self.q.system

    def made(self) -> Any:
        return dk.DigitalFilter(*composed(self.lowpass, self.rule))


class Placement(Digital):
    """A notch or a resonator."""

    @step("ω₀", r"[ωwWθΩ][0ocn]?")
    def angle(self) -> Any:
        return [
            steps.radians(self.q.centre / (2 * math.pi), self.slip)
            if self.q.rate
            else self.q.centre
        ]

    @step("an angle", "", r"[ωwWθΩφ]\w*|[fF]\w*|BW?|Δ\w")
    def other_angles(self) -> Any:
        found = np.array([self.q.centre, self.q.bandwidth])
        return [*found, *np.degrees(found), *found / self.q.T, *found / (2 * math.pi * self.q.T)]

    @step("r", "[rRρ]")
    def radius(self) -> Any:
        width = self.q.bandwidth * (2 if self.slip.also(m.FULL_WIDTH) else 1)
        if not width:
            return [self.q.radius]
        return [math.exp(-width / 2) if self.choose(c.RADIUS) else radius_for(width)]

    def _placed(self) -> Any:
        notch, w, r = self.q.family == "notch", self.angle[0].real, self.radius[0].real
        G = placed(notch, math.radians(w) if self.slip.also(m.DEGREES) else w, r, self.q.T)
        if self.choose(c.RESONATOR_ZEROS, not notch):
            G = G._like([0, 0], G.poles, 1)
        return steps.pole_pair(G, self.slip, m.RADIUS_NOT_SQUARED, m.TWO_MISSING)

    @step("the constant", "[KGg]|b0", "[kC]|H0")
    def constant(self) -> Any:
        G, r, notch = self._placed(), self.radius[0].real, self.q.family == "notch"
        at = {"unit": 0 if notch else self.angle[0].real, "nyquist": math.pi}
        fixed = {"none": 1, "near": (1 + r**2) / 2 if notch else (1 - r**2) / 2}
        rule = self.choose(c.PLACED_GAIN, self.q.gain == 1)
        if rule in fixed or (rule == "nyquist" and not notch):
            return [fixed.get(rule, 1 - r)]
        return [steps.set_gain(G / abs(G.response(at[rule])), self.slip).gain * self.q.gain]

    @step("H(z)", variable="z")
    def scaled(self) -> Any:
        G = self._placed()
        return G._like(G.zeros, G.poles, self.constant[0].real)

    def made(self) -> Any:
        return self.scaled


def route_for(q: Question) -> type[Route]:
    """The list of steps for a question."""
    if q.kind == "specification":
        plan = design.plan(
            q.spec, q.family, q.method or "bilinear", q.options.get("transform", "auto")
        )
        if q.options.get("match") == "both" or (plan.theta and q.method != "bilinear"):
            return FinishedAnalog if q.analog else Finished
        return Specification if q.analog else DigitalSpecification
    if q.kind == "cutoff":
        return Cutoff if q.analog else DigitalCutoff
    kinds = {
        "mapping": Mapping,
        "inverse": Inverse,
        "allpass": Allpass,
        "placement": Placement,
        "arithmetic": Route,
    }
    return kinds.get(q.kind, Analog if q.analog else Digital)
