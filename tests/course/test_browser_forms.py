"""The solver's form and practice, used as a learner would use them."""

import json
from pathlib import Path

import pytest
from lab import open_cells, run
from playwright.sync_api import expect

import dspkit as dk

pytestmark = pytest.mark.kernel


def test_the_solver_typesets_solves_and_checks(lab, page):
    form = run(open_cells(lab, page, "solver", "import dspkit as dk; dk.explore.solver()").first)
    form.get_by_label("The system").fill("2/((s+1)(s+2))")
    expect(form.locator("math mfrac")).to_have_count(1)
    form.get_by_label("or period T").fill("1")
    expect(form.locator("math")).to_have_count(2)
    form.get_by_role("button", name="Solve").click()
    expect(form).to_contain_text("dk.solve(system='2/((s+1)(s+2))', method='bilinear', T='1')")
    expect(form).to_contain_text("0.33333")
    assert form.locator("img").evaluate("image => image.naturalWidth") > 300
    form.get_by_label("Your working").fill("H(z) = (1 + z^-1)^2/(6 + 2z^-1)")
    form.get_by_role("button", name="Check my working").click()
    expect(form).to_contain_text("The first wrong line is line 1")
    form.get_by_label("Question").select_option("Design from a specification")
    form.get_by_role("button", name="Solve").click()
    expect(form.locator(".problem")).to_be_visible()


def test_practice_marks_hints_and_remembers(lab, page):
    cells = open_cells(
        lab,
        page,
        "practice",
        "import dspkit as dk\nfrom unittest.mock import patch\n"
        'patch("secrets.token_hex", lambda n: "ann").start()\ndk.explore.practice("07")',
    )
    form = run(cells.first)
    right = dk.problems.start("butterworth_order", "ann", {}).answers("butterworth_order")
    N, cutoff = right.values()
    form.get_by_label("N", exact=True).fill(str(N + 1))
    expect(form.locator(".widget-hbox math")).to_have_count(1)
    form.get_by_role("button", name="Check").click()
    expect(form).to_contain_text("Coming back")
    form.get_by_role("button", name="Hint").click()
    expect(form).to_contain_text("Hint 1")
    form.get_by_label("N", exact=True).fill(str(N))
    form.get_by_label("cutoff").fill(f"{cutoff:.5g} rad/s")
    expect(form.locator(".widget-hbox math")).to_have_count(2)
    form.get_by_role("button", name="Check").click()
    expect(form).to_contain_text("lesson 07: 1 of")
    form.get_by_role("button", name="Solution").click()
    expect(form.locator('math[display="block"]').first).to_be_visible()
    form.get_by_role("button", name="New numbers").click()
    expect(form.get_by_label("N", exact=True)).to_have_value("")
    saved = json.loads(Path(lab["root_dir"], ".dspkit-progress.json").read_text())
    assert saved["problems"]["butterworth_order"]["solved"] == 1
