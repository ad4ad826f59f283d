import io
from dataclasses import replace

import numpy as np
import openpyxl

from analysis import Results, evaluate
from kcportal import findings
from kcportal.findings import Findings
from tests.figures.svg import texts
from tests.findings.reading import example, made


def sheets(found):
    book = openpyxl.load_workbook(io.BytesIO(findings.workbook(found)), data_only=True)
    return {sheet.title: {column[0]: column[1:] for column in zip(*sheet.values, strict=True)} for sheet in book}


def test_the_workbook_holds_the_very_floats():
    e = example("coomet-pr-s3", method="cutoff-mean", outliers=3)
    book = sheets(Findings(e))
    assert list(book["Reference values"]["reference"]) == e.reference.tolist()
    assert (
        list(book["Degrees of equivalence"]["d"])
        == list(book["For the BIPM database"]["D"])
        == e.d[e.reported].tolist()
    )
    assert list(book["For the BIPM database"]["U (k = 2)"]) == e.U[e.reported].tolist()
    assert sum(map(bool, book["Degrees of equivalence"]["reason for exclusion"])) == 6
    assert ("outliers", 3) in zip(*book["Options"].values(), strict=True)


def test_the_inputs_sheet_reproduces_the_evaluation():
    e = example("loops-simulated", linked=True, difference="absolute", pilot="PILOT")
    book = sheets(Findings(e))
    again = evaluate(Results(**book["Inputs"] | {"point": ""}), e.options, e.links)
    np.testing.assert_array_equal(again.U, e.U)
    assert book["Link table"]["d"] == tuple(e.links.d)
    assert "L1" not in book["For the BIPM database"]["Laboratory"]


def test_the_optional_sheets_and_a_name_like_a_formula():
    found = made([1.0, 1.5], lab=["=1+1", "B"])
    book = sheets(replace(found, bilateral=True, alternative=found.evaluation))
    assert (book["Bilateral"]["lab"], book["Bilateral"]["d"]) == (("=1+1",), (-0.5,))
    assert book["Alternative degrees"]["d"] == (-0.25, 0.25)


def test_plots_get_safe_and_distinct_names(tmp_path):
    artefacts = ["../a/b", "../a/b", "A:B", "A:B", "長" * 200, "長" * 200]
    paths = findings.write_plots(made([1, 1.1] * 3, lab=["CON", "con"] * 3, artefact=artefacts), tmp_path / "new")
    assert sorted(paths) == sorted(tmp_path.rglob("*.svg"))
    assert {path.parent.name for path in paths} == {"new"}
    assert len({path.name.casefold() for path in paths}) == 3 * 2 + 1 + 2
    assert [path.name for path in paths[:3]] == ["equivalence-a-b.svg", "results-a-b.svg", "equivalence-A-B-2.svg"]
    assert "../a/b" in texts(paths[0].read_bytes())


def test_plots_include_the_pilots_visits(tmp_path):
    paths = findings.write_plots(Findings(example("coomet-pr-s7", difference="relative", pilot="VNIIOFI")), tmp_path)
    assert sum(path.name.startswith("stability") for path in paths) == 2
