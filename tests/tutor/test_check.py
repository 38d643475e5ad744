"""The pages in workings.json are model-written and model-labelled, without sight of the checker."""

import json
import math
import re
from pathlib import Path

import numpy as np
import pytest
from questions import pick, ratio
from scipy import signal

import dspkit as dk
from dspkit.worked.markup import as_html

ROWS = json.loads(Path(__file__).with_name("workings.json").read_text("utf-8"))


@pytest.mark.parametrize("row", ROWS)
def test_a_students_page(row):
    verdict = dk.solve(**row["call"]).check("\n".join(row["lines"]))
    assert verdict.wrong == row["wrong"], verdict


def design_page(rng, value):
    """`value(x)` is what gets written down and carried on with: x rounded, and maybe spoilt."""
    p, s, Rp, Rs = (
        pick(rng, 0.2, 0.25, 0.3),
        pick(rng, 0.6, 0.7),
        pick(rng, 1, 2),
        pick(rng, 14, 18),
    )
    T, W = pick(rng, 1, 2), pick(rng, "Ω", "Omega_", r"\Omega_", "W")
    Op, Os = (value(2 / T * math.tan(x * math.pi / 2)) for x in (p, s))
    ep, es = (math.sqrt(10 ** (R / 10) - 1) for R in (Rp, Rs))
    exact = value(math.log(es / ep) / math.log(Os / Op))
    N = math.ceil(exact)
    Oc = value(Op / ep ** (1 / N))
    b, a = signal.butter(N, Oc, analog=True)
    b = [value(b[-1])]
    bz, az = signal.bilinear(b, a, 1 / T)
    az[1] = value(az[1])
    lines = [f"{W}p = {Op}", f"{W}s = {Os} rad/s", f"N >= {exact}", f"{W}c = {Oc}"]
    lines += [
        f"{pick(rng, 'H', 'Ha')}(s) = {ratio(b, a, 's', 5)}",
        f"H(z) = {ratio(bz, az, 'z', 5)}",
    ]
    call = {"passband": f"{p}pi", "stopband": f"{s}pi", "ripple_db": Rp, "attenuation_db": Rs}
    return call | {"T": T}, lines


def sampling_page(rng, value):
    a, b, k, T = pick(rng, 1, 2), pick(rng, 4, 5, 7), pick(rng, 2, 6, 10), pick(rng, 0.1, 0.2)
    A = value(k / (b - a))
    p, q = value(math.exp(-a * T)), value(math.exp(-b * T))
    top = value(A * (p - q))
    lines = [f"H(s) = {A}/(s + {a}) - {A}/(s + {b})", f"p1 = e^(-{a}*{T}) = {p}"]
    lines += [f"{pick(rng, 'p2', 'z_2')} = exp(-{b * T:g}) = {q}"]
    lines += [
        pick(
            rng,
            f"H(z) = {top}z^-1/((1 - {p}z^-1)(1 - {q}z^-1))",
            f"H(z) = {top}z/(z² − {p + q:.5g}z + {p * q:.5g})",
            f"y[n] = {p + q:.5g}y[n-1] - {p * q:.5g}y[n-2] + {top}x[n-1]",
        )
    ]
    return {"system": f"{k}/((s+{a})(s+{b}))", "method": "impulse", "T": T, "scale": False}, lines


def own_names_page(rng, value):
    """No line but the last has a name that the checker knows."""
    b, c, K = pick(rng, 2, 3, 5), pick(rng, 7, 11, 13), pick(rng, 8, 10, 16)
    lead, mid, tail = (value(x) for x in (K * K + b * K + c, 2 * c - 2 * K * K, K * K - b * K + c))
    names = pick(rng, ("lead", "mid", "tail"), ("d0", "d1", "d2"), ("first", "second", "third"))
    lines = [f"{name} = {x:g}" for name, x in zip(names, (lead, mid, tail), strict=True)]
    lines += [
        f"H(z) = {ratio(np.array([c, 2 * c, c]) / lead, [1, mid / lead, tail / lead], 'z', 5)}"
    ]
    return {"system": f"{c}/(s^2 + {b}s + {c})", "T": 2 / K}, lines


STYLES = [
    lambda line: line,
    lambda line: re.sub(r"(?<=\d)\.(?=\d)", ",", line),
    lambda line: f"Next we find that {line}.",
    lambda line: f"({len(line) % 9 + 1}) {line.replace(' ', '')}" if "N" not in line else line,
]


def written(seed, spoilt=None):
    rng, count = np.random.default_rng(seed), iter(range(99))
    digits = pick(rng, 3, 4, 5)

    def value(x):
        return float(f"{x * (1.23 if next(count) == spoilt else 1):.{digits}g}")

    call, lines = (design_page, sampling_page)[seed % 2](rng, value)
    return dk.solve(**call).check([*map(pick(rng, *STYLES), lines)]), len(lines)


@pytest.mark.parametrize("seed", range(60))
def test_right_pages_are_right_and_a_spoilt_line_is_found(seed):
    verdict, count = written(seed)
    assert verdict.ok and "Not checked" not in str(verdict), verdict
    spoilt = seed // 2 % count
    verdict, _ = written(seed, spoilt)
    assert verdict.wrong == [spoilt + 1], verdict


@pytest.mark.parametrize("seed", range(18))
def test_an_error_is_traced_to_a_line_with_a_name_of_the_learners_own(seed):
    for spoilt in (None, seed % 3):
        rng, count = np.random.default_rng(seed), iter(range(99))
        call, lines = own_names_page(rng, lambda x, n=count, k=spoilt: x + 20.5 * (next(n) == k))
        assert dk.solve(**call).check(lines).wrong == ([] if spoilt is None else [spoilt + 1]), (
            lines
        )


def test_a_page_that_stops_early_is_not_taken_for_an_answer():
    solution = dk.solve(order=1, cutoff="0.2pi", T=1)
    assert "final H(z)" in str(solution.check("Ωc = 0.6498"))
    assert "final H(z)" not in str(solution.check("H(z) = 0.2452(z + 1)/(z - 0.5095)"))


def test_a_stage_on_the_way_is_wrong_as_the_last_line():
    solution = dk.solve(order=1, cutoff=6, band="highpass", analog=True)
    assert solution.check("H(s) = 6/(s + 6)\nH(s) = s/(s + 6)").ok
    assert solution.check("H(s) = 6/(s + 6)").wrong == [1]


@pytest.mark.parametrize("step", ["a{1} = a{0}*a{0} + a{0}", "a{1}[n] = a{0}[n] + a{0}[n-1]"])
def test_names_defined_by_names_do_not_run_away(step):
    lines = ["a0 = 1.5", "a0[n] = x[n]", *(step.format(k, k + 1) for k in range(60))]
    assert dk.solve("1/(s+1)").check([*lines, "H(z) = 1/(z - 9)"]).wrong == [63]


def test_a_verdict_does_not_depend_on_what_was_checked_before():
    for poles in ([-1.25, -3.5], [-3.5, -1.25]):
        solution = dk.solve(dk.AnalogFilter([], poles, 2.25), method="impulse", T=1)
        assert solution.check("H(z) = 1/(1 - e^(-1.25)z^-1) - 1/(1 - e^(-3.5)z^-1)").ok


@pytest.mark.parametrize("row", ROWS[::12])
def test_our_own_worked_solution_has_no_wrong_line(row):
    solution = dk.solve(**row["call"])
    ours = re.split(r"(?im)^.*(other books|another takes|convention|^\W*check)", str(solution))[0]
    assert solution.check(ours.splitlines()[:150]).ok


def test_each_kind_of_line_is_told_apart():
    solution = dk.solve(family="butterworth", order=1, cutoff="0.2pi", T=1)
    text = str(
        solution.check(
            "prewarp first\nωc = 0.2π\nΩc = 2tan(0.2π) = 1.453\nH(s) = 1.453/(s + 1.453)"
        )
    )
    assert [line.split()[1] for line in text.splitlines()[2:] if line[:4].strip()] == list("·✓✗↳")
    assert "tan(ω) in place of tan(ω/2)" in text


@pytest.mark.parametrize("text", ["N = 2\n" * 201, "1+" * 2000, 5])
def test_too_much_or_no_text_is_refused(text):
    with pytest.raises(dk.InputError, match="The working"):
        dk.solve("1/(s+1)").check(text)


def test_a_learners_text_stays_text():
    shown = dk.solve("1/(s+1)").check("<b>x</b> | $y$ [a](b)")._repr_markdown_()
    assert "<b>" not in as_html(shown)
