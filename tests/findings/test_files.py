import io
from dataclasses import replace

import openpyxl

from kcportal import findings
from kcportal.findings import Findings
from tests.figures.svg import texts
from tests.findings.reading import example, made


def sheets(found):
    book = openpyxl.load_workbook(io.BytesIO(findings.workbook(found)), data_only=True)
    return {sheet.title: {column[0]: column[1:] for column in zip(*sheet.values, strict=True)} for sheet in book}


def test_the_workbook_gives_the_options_and_the_reasons_for_exclusions():
    book = sheets(Findings(example("coomet-pr-s3", method="cutoff-mean", outliers=3)))
    assert sum(map(bool, book["Degrees of equivalence"]["Reason for exclusion"])) == 6
    assert {"Weighted mean with cut-off", "3"} <= set(book["About"]["This evaluation"])


def test_the_workbook_holds_the_link_table_and_gives_a_link_no_degree():
    e = example("loops-simulated", linked=True, difference="absolute", pilot="PILOT")
    *_, last = (book := sheets(Findings(e))).values()
    assert book["Link table"]["Earlier degree of equivalence d"] == tuple(e.links.d)
    assert "L1" not in last["LABi"]


def test_the_optional_sheets_and_a_name_like_a_formula():
    found = made([1.0, 1.5], lab=["=1+1", "B"])
    book = sheets(replace(found, bilateral=True, alternative=found.evaluation))
    assert (book["Bilateral"]["Laboratory"], book["Bilateral"]["Difference d"]) == (("=1+1",), (-0.5,))
    assert book["Alternative degrees"]["Degree of equivalence d"] == (-0.25, 0.25)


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
