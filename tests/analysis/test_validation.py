"""The published figures, through the command with which an assessor checks them."""

import doctest
import shutil
from decimal import Decimal
from pathlib import Path

import pytest

from kcportal.cli import main
from kcportal.commands import _validation

PAGE = Path(__file__).parents[2] / "docs" / "validation.md"


@pytest.fixture
def examples(tmp_path, monkeypatch):
    shutil.copytree(_validation.EXAMPLES / "coomet-pr-s7", tmp_path / "coomet-pr-s7")
    monkeypatch.setattr(_validation, "EXAMPLES", tmp_path)
    return tmp_path


def test_every_example_is_met_and_the_page_shows_what_is_computed(capsys):
    assert main(["validate"]) == 0
    _, summary, _, differing, verdict = capsys.readouterr().out.strip().split("\n\n")
    assert verdict == (
        "The validation passed. All figures are met: 436 printed by a publication, 16 computed by other software, "
        "and 3840 recomputed or simulated for this project."
    )
    assert len(differing.splitlines()) == 2 + 25
    page = PAGE.read_text(encoding="utf-8")
    readme = (PAGE.parents[1] / "README.md").read_text(encoding="utf-8")
    assert all(count in readme for count in ("436 printed", "16 computed", "3,840 recomputed"))
    assert all(f"\n{part}\n" in page for part in (summary, differing, verdict))


@pytest.mark.slow
def test_the_printed_figures_follow_as_closely_as_the_page_says():
    rounded_inputs = {("euramet-l-k3.1", "d"): 0.004, ("euramet-l-k3.1", "En"): 0.03}
    printed = [check for check in _validation.check_examples() if check.row["verdict"] == "agrees"]
    beyond = []
    for check in printed:
        figure = Decimal(check.row["printed"])
        allowed = rounded_inputs.get((check.example, check.row["field"]), 10.0 ** figure.as_tuple().exponent)
        if "hierarchical" in check.row["options"] or "bootstrap" in check.row["options"]:
            allowed = max(allowed, 0.02 * abs(float(figure)))  # printed from random draws
        if abs(check.computed - float(figure)) > allowed:
            beyond.append((check.example, check.row["field"], check.row["printed"]))
    assert len(printed) == 436
    assert beyond == [("coomet-pr-s3", "s", "2.45e-6")]


def test_the_example_on_the_methods_page_runs():
    outcome = doctest.testfile(str(PAGE.with_name("methods.md")), module_relative=False, encoding="utf-8")
    assert outcome.attempted > 0
    assert not outcome.failed


def test_all_lists_the_figures_that_follow_too(examples, capsys):
    assert main(["validate", "--all"]) == 0
    assert "0.1561" in capsys.readouterr().out


def test_a_figure_that_is_not_met_fails_the_validation(examples, capsys):
    results = examples / "coomet-pr-s7" / "results.csv"
    results.write_text(results.read_text(encoding="utf-8").replace("0.5582", "0.5583"), encoding="utf-8")
    assert main(["validate"]) == 1
    printed = capsys.readouterr()
    assert "0.00042065382964497" in printed.out
    assert "FAILED: 7 figures are not met" in printed.err


def test_missing_examples_do_not_pass(examples, capsys):
    shutil.rmtree(examples / "coomet-pr-s7")
    assert main(["validate"]) == 1
    assert "examples are missing" in capsys.readouterr().err
