"""docs/tutorial.md, done as it is written, from an empty site to the final report."""

import re
from math import sqrt

import pytest

from docs.follow_tutorial import STEP, TUTORIAL, Reader, instructions
from kcportal.accounts.links import first_start_path
from kcportal.comparisons.models import Comparison
from tests.documents.reading import pdf_pages
from tests.support.browser import PATIENCE

TEXT = TUTORIAL.read_text(encoding="utf-8")


def typed(box):
    """The numbers that the steps have the reader type in this box."""
    numbers = []
    for step in STEP.findall(TEXT):
        for method, arguments in instructions(step):
            if method == "type" and arguments["name"] == box:
                numbers.append(float(arguments["text"]))
    return numbers


def worked_by_hand():
    """The sentence on the reference value and the rows of the table, by the formulas of the weighted mean."""
    values, uncertainties = typed("Mass deviation"), typed("Standard uncertainty")
    weights = [1 / u**2 for u in uncertainties]
    reference = sum(w * x for w, x in zip(weights, values, strict=True)) / sum(weights)
    u_reference = 1 / sqrt(sum(weights))
    rows = []
    for laboratory, x, u in zip(["PILOT", "ALPHA", "BETA"], values, uncertainties, strict=True):
        d = x - reference
        expanded = 2 * sqrt(u**2 - u_reference**2)
        row = f"{laboratory} {x:.3f} {u:.3f} {d:.3f} {expanded:.3f} {d / expanded:.2f}"
        rows.append(row.replace("-", "\N{MINUS SIGN}"))
    sentence = f"The reference value is {reference:.3f} mg, with an expanded uncertainty of {2 * u_reference:.3f} mg."
    return [sentence, *rows]


def assert_has_the_numbers(text):
    words = " ".join(text.replace("|", " ").split())
    for line in worked_by_hand():
        assert line in words


def test_the_tutorial_promises_the_right_numbers():
    assert_has_the_numbers(TEXT)


def test_the_steps_are_numbered_in_order():
    numbers = [int(re.match(r"\d+", step)[0]) for step in STEP.findall(TEXT)]
    assert numbers == list(range(1, len(numbers) + 1))


@pytest.mark.slow
def test_a_reader_reaches_the_final_report(page, run_jobs):
    page.goto(first_start_path())
    with page.context.browser.new_context(reduced_motion="reduce") as private:
        private.set_default_timeout(PATIENCE)
        Reader(page, private.new_page(), after_press=run_jobs).follow()

    assert Comparison.objects.get().stage == "final"
    assert_has_the_numbers(page.locator("main").inner_text())
    page.go_back()
    address = page.get_by_role("link", name="Open the PDF").get_attribute("href")
    assert_has_the_numbers(" ".join(pdf_pages(page.request.get(address).body())))
