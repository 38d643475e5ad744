"""The answers in slips.json are model-written and model-labelled, without sight of the bank."""

import json
import math
import re
from pathlib import Path

import numpy as np
import pytest
import sympy as sp
from questions import ratio
from scipy import signal

import dspkit as dk
from dspkit.problems import Number, Numbers, Task, Transfer, bank, problem
from dspkit.problems.marking import mark
from dspkit.problems.parts import read
from dspkit.problems.plain import to_plain
from dspkit.problems.progress import FILE, Progress

ROWS = json.loads(Path(__file__).with_name("slips.json").read_text("utf-8"))


def marked(chosen, answers, student=None, **options):
    chosen = bank.by_name().get(chosen, chosen)
    plain = {key: to_plain(x) for key, x in answers.items()}
    return mark(chosen.variant(student), plain, **options)


@pytest.mark.parametrize("row", [row for row in ROWS if "says" in row], ids=lambda r: r["problem"])
def test_a_slip_gets_a_message_that_helps(row):
    marks = marked(row["problem"], row["answers"], row["student"])
    assert row["says"] in " ".join(m.message for m in marks.values())
    assert [key for key, m in marks.items() if m.state == "follows"] == row["follows"]


VAGUE = re.compile(
    r"^$|known mistake|slip of its own|(poles are wrong|numerator is not|None of them is right)\.$"
    r"|unstable\.$|^The list is too \w+\.$"
)


def test_most_wrong_answers_are_named_or_located():
    helped = 0
    for row in ROWS:
        marks = marked(row["problem"], row["answers"], row["student"]).values()
        first = next(m for m in marks if m.state != "right")
        helped += first.state != "unreadable" and not VAGUE.search(first.message)
    assert helped >= 0.94 * len(ROWS)


def only(part):
    @problem("One part")
    def one(draw, slip):
        return Task("Find it.", {"x": part})

    return one


PAIR = dk.AnalogFilter.from_coefficients([8], [1, 2, 8])
CUBIC = dk.AnalogFilter.from_coefficients([8], [1, 4, 8, 8])
WITHOUT_MIDDLE = signal.bilinear([8], [1, 5, 8], 4)


@pytest.mark.parametrize(
    ("part", "typed", "says"),
    [
        (Number(0.3 + 0.4j), 0.3 + 0.7j, "real part is right, but its imaginary part is not"),
        (Number(0.3 + 0.4j), 0.51 + 0.68j, "angle is right, but its size is not"),
        (Numbers([-1 + 2j, -1 - 2j], False), [-2 + 1j, -2 - 1j], "parts exchanged"),
        (Numbers([3, 5]), [7, 1], "first number is wrong"),
        (Transfer(PAIR), "6.5/(s^2 + 2s + 6.5)", "6.5 is wrong, wherever it stands"),
        (Transfer(CUBIC), "8/(s^3 + 5s^2 + 9s + 8)", "coefficient of s and coefficient of s^2"),
        (Transfer(PAIR), "72/(s^2 + 6s + 72)", "not at the right distance"),
        (
            Transfer(dk.bilinear(PAIR, 0.25)),
            WITHOUT_MIDDLE,
            "another H(s), in which only the denominator's coefficient of s is wrong",
        ),
    ],
)
def test_what_is_right_in_an_answer_is_told_from_what_is_not(part, typed, says):
    assert says in marked(only(part), {"x": typed})["x"].message


def test_a_misread_number_of_the_question_is_named():
    given = bank.by_name()["aliasing_rc"].variant().task.given
    aT = 2 * math.pi * given["a"] / given["fs"]
    found = marked("aliasing_rc", {"G": ([aT], [1, -math.exp(-aT)])})["G"]
    assert f"{given['a']} times 2π" in found.message and found.credit == 0


def test_a_number_from_nowhere_is_seldom_given_a_mistake():
    rng, named = np.random.default_rng(0), []
    for chosen in bank.by_name().values():
        for key, part in chosen.variant("s7").task.parts.items():
            if type(part) is Number:
                typed = part.answer * rng.uniform(1.1, 1.7) ** rng.choice([-1, 1])
                named.append(bool(marked(chosen, {key: typed}, "s7")[key].mistakes))
    assert sum(named) <= 0.05 * len(named)


def test_a_right_answer_at_three_digits_is_never_told_that_its_poles_are_wrong():
    messages = []
    for chosen in bank.by_name().values():
        for key, part in chosen.variant("s7").task.parts.items():
            if type(part) is Transfer:
                x = "z" if isinstance(part.answer, dk.DigitalFilter) else "s"
                typed = ratio(*part.answer.ba, x, 3).replace(" 1z", " 1.00z")
                found = marked(chosen, {key: typed}, "s7")[key]
                messages += [found.message] * (found.state != "right")
    assert messages and all("rounded too early" in message for message in messages)


@problem("A pole and its filter")
def own(draw, slip):
    pole = math.exp(-draw.pick(0.5, 0.5))
    G = dk.DigitalFilter([0], [slip.carry("pole", pole)], 1)
    return Task("Find both.", {"pole": Number(pole), "G": Transfer(G)})


@pytest.mark.parametrize(
    ("pole", "G", "share", "credit"),
    [
        (0.5, "1/(1 - 0.5z^-1)", 1, 1),
        (0.5, "1/(1 - 0.5z^-1)", 0.5, 0.5),
        (0.5, "1/(1 - 0.5z^-1)", 0, 0),
        (0.5, "1/(1 - 0.6065z^-1)", 0, 1),
        (0.5, "1/(1 - 0.4z^-1)", 1, 0),
        (0, "1", 1, 0),
        (500, "1/(1 - 500z^-1)", 1, 0),
    ],
)
def test_follow_through(pole, G, share, credit):
    marks = marked(own, {"pole": pole, "G": G}, share=share)
    assert (marks["pole"].credit, marks["G"].credit) == (0, credit)


FIRST = dk.DigitalFilter.from_coefficients([0, 0.4651], [1, -0.5032])
ROOTS = [-0.7 + 0.7j, -0.7 - 0.7j]


@pytest.mark.parametrize(
    ("part", "typed"),
    [
        (Transfer(FIRST), ("0.4651z^-1", "1-0.5032z^-1")),
        (Transfer(FIRST), "([0, 0.4651], [1, -0.5032])"),
        (Transfer(FIRST), "y[n] = 0.5032y[n-1] + 0.4651x[n-1]"),
        (Numbers(ROOTS, ordered=False), "-0.7+-0.7j"),
        (Numbers(ROOTS, ordered=False), sp.FiniteSet(-0.7 + 0.7 * sp.I, -0.7 - 0.7 * sp.I)),
        (Number(11 * math.pi / 20), "11*np.pi/20"),
        (Number(np.exp(0.75j * math.pi)), "1∠135°"),
    ],
)
def test_what_students_type_is_read(part, typed):
    assert part._accepts(read(part, to_plain(typed)))


FORMAT_1 = {
    "format": 1,
    "problems": {"basics_units": {"solved": 0, "missed": 1, "owed": 2, "last": 1}},
    "mistakes": {"a slip": 2},
}


def test_progress_of_format_1_opens_and_a_weak_problem_comes_back(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path(FILE).write_text(json.dumps(FORMAT_1))
    problems, progress = bank.select("00"), Progress.nearby()
    assert progress.next(problems) is problems[1]
    for solved in problems[1:3]:
        progress.note(solved, "solved", [])
    again = Progress.nearby()
    assert again.next(problems) is problems[0]
    assert "lesson 00: 2 of" in again.summary(problems) and "(2 times)" in again.summary(problems)


@pytest.mark.parametrize("content", [b"", b"\xff{", b"[1]", b'{"format": 1, "problems": {"a": 3}}'])
def test_damaged_progress_is_kept_aside(content, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path(FILE).write_bytes(content)
    progress = Progress.nearby()
    progress.note(bank.select("00")[0], "solved", [])
    assert "damaged" in progress.notice and content in [p.read_bytes() for p in tmp_path.iterdir()]
    assert Progress.nearby().problems["basics_units"].solved == 1


def test_progress_from_a_newer_release_is_left_alone(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path(FILE).write_text('{"format": 2}')
    Progress.nearby().note(bank.select("00")[0], "solved", [])
    assert Path(FILE).read_text() == '{"format": 2}'
