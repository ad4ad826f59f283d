import numpy as np

from analysis import Options, Results, evaluate
from kcportal import findings
from kcportal.documents.layout import parts
from kcportal.documents.numbering import Numbering
from kcportal.documents.page import WIDEST, WIDTH
from kcportal.findings import Findings
from tests.documents.samples import paper
from tests.findings.reading import columns, example, made, tables, words

PILOTED = Options(difference="absolute", pilot="PILOT")


def two_sets_of_the_star():
    given = columns("star-simulated")
    rows = [row for row, travelling in enumerate(given["set"]) if travelling in {"01", "02"}]
    return Findings(evaluate(Results(**{name: [cells[row] for row in rows] for name, cells in given.items()}), PILOTED))


def test_five_visits_reach_into_the_margins_and_stay_in_one_piece():
    table = findings.reported(two_sets_of_the_star()).blocks[1]
    (part,) = parts(table, Numbering(paper(table)))
    assert WIDTH < sum(part.outer_widths()) <= WIDEST


def test_every_correlated_part_of_a_star_is_printed():
    found = two_sets_of_the_star()
    rows, _ = tables(findings.uncertainty_details(found))
    assert (rows[0]["PILOT and LINK PILOT, visit 1"], rows[0]["PILOT and LINK LINK, visit 1"]) == ("186", "189")
    printed = [float(cell) for row in rows for heading, cell in row.items() if heading != "Point"]
    np.testing.assert_allclose(sorted(printed), sorted(1e6 * found.evaluation.results.u_correlated))


def test_degrees_of_freedom_are_printed_for_each_set():
    given = {"lab": ["A", "B"] * 8, "set": ["1", "1", "2", "2"] * 4, "point": np.repeat(list("pqrs"), 4)}
    assert findings.uncertainty_details(made(np.arange(16.0), **given)) is None
    (rows,) = tables(findings.uncertainty_details(made(np.arange(16.0), dof=[4.5, np.inf, 12345, 9] * 4, **given)))
    assert [list(row.values()) for row in rows[:2]] == [["p", "1", "4.5", "∞"], ["p", "2", "12345", "9"]]


def test_one_table_has_all_degrees_of_equivalence_as_in_euramet_l_k3_1():
    first = tables(findings.overview(Findings(example("euramet-l-k3.1"))))[1][0]
    assert [first[f"{lab} {symbol}"] for lab in ("IPQ", "LNMC") for symbol in "dU"] == ["−0.05", "0.18", "0.3", "1.2"]


def test_that_table_marks_what_is_excluded_or_discrepant():
    found = made([1, 1, 2] * 2, lab=list("ABC") * 2, point=list("pppqqq"), included=[1, 1, 0, 1, 1, 1])
    assert [row["C d"] for row in tables(findings.overview(found))[1]] == ["1.00*†", "0.67†"]
    assert "* Excluded" in words(findings.overview(found))


def test_a_remark_that_holds_for_several_visits_is_made_once():
    found = made([1, 2, 3], lab=list("PAB"), step=[1, 2, 3], options={"difference": "absolute", "pilot": "P"})
    assert findings.remarks(found).blocks[0].items[0] == (
        "For each of these visits, the pilot measured on one side of it only, so it has no transfer uncertainty: "
        "A at step 2 (the measurand); B at step 3 (the measurand)."
    )
