import datetime
import io
from dataclasses import replace

import numpy as np
import pytest
from pypdf import PdfReader

from analysis import METHODS, Links, Options, Results, evaluate
from kcportal import findings
from kcportal.documents import Document, Figure, References, Section, to_html, to_pdf
from kcportal.findings import Findings
from kcportal.record.snapshot import Excluded, Snapshot
from tests.figures.svg import texts
from tests.findings.reading import blocks, columns, example, made, tables, words

PILOTED = {"difference": "absolute", "pilot": "PILOT"}


@pytest.fixture(scope="module")
def prisms():
    e = example("coomet-pr-s3", method="cutoff-mean", outliers=3)
    return Findings(e, Snapshot(quantity="Refractive index", typed_values=columns("coomet-pr-s3")["value"]))


def document(found):
    references = Section("references", "References", [References(findings.sources(found))])
    sections = [
        findings.opening(found),
        *findings.sections(found),
        *findings.details(found, findings.DETAILS),
        references,
    ]
    return Document(title="Report", date=datetime.date(2026, 1, 1), sections=sections)


def test_the_pdf_of_coomet_pr_s3_has_its_published_reference_value_and_outliers(prisms):
    parts = [part(prisms) for part in (findings.reported, findings.weights, findings.reference_values)]
    pdf = to_pdf(Document(title="Report", date=datetime.date(2026, 1, 1), sections=parts))
    text = " ".join(page.extract_text() for page in PdfReader(io.BytesIO(pdf)).pages)
    assert "1.677446" in text
    assert text.count("An outlier") == 6


def test_reported_values_keep_their_digits_and_mark_the_outliers(prisms):
    (rows,) = tables(findings.reported(prisms))
    marked = {cell for row in rows for cell in row.values() if cell.endswith("*")}
    assert marked == {"1.677415*", "1.521110*", "1.729602*", "1.667243*", "1.514959*", "1.711321*"}
    assert rows[0]["PTB u (10⁻⁶)"] == "0.7"


def test_the_consistency_table_has_the_published_test_of_coomet_pr_s2():
    rows = tables(findings.consistency(Findings(example("coomet-pr-s2", method="cutoff-mean"), Snapshot(unit="°"))))[0]
    assert [row["Test"] for row in rows] == ["passed", "failed", "failed"]
    assert [row["χ2 with s"] for row in rows] == ["", "7.81", "7.81"]
    assert (rows[2]["s (10⁻³ °)"], rows[2]["Critical value"]) == ("0.56", "7.81")


def test_relative_results_are_in_per_cent_as_in_coomet_pr_s7():
    e = example("coomet-pr-s7", method="cutoff-mean", difference="relative", pilot="VNIIOFI", pilot_transfer=True)
    found = Findings(e, Snapshot(unit="V/W"))
    row = tables(findings.reference_values(found))[0][0]
    assert (row["xref (%)"], row["Standard uncertainty (%)"]) == ("0.04", "0.17")
    assert [row["u (%)"] for row in tables(findings.reported(found))[0][:2]] == ["0.186", "0.43"]


def test_a_measurands_table_by_hand():
    part = findings.measurand(made([10.0, 10.2, 11.0], included=[True, True, False]), 0)
    assert tables(part)[0] == [
        {"Laboratory": "A", "x": "10.00", "u": "0.10", "d": "−0.10", "U": "0.14", "En": "−0.71"},
        {"Laboratory": "B", "x": "10.20", "u": "0.10", "d": "0.10", "U": "0.14", "En": "0.71"},
        {"Laboratory": "C*", "x": "11.00", "u": "0.10", "d": "0.90", "U": "0.24", "En": "3.67†"},
    ]
    assert "The reference value is 10.10, with an expanded uncertainty of 0.14." in words(part)
    assert len(blocks(part, Figure)) == 2


def test_with_k_1_an_En_above_1_is_not_called_discrepant():
    found = made([10.0, 10.2], options={"en_k": 1})
    assert [row["En"] for row in tables(findings.measurand(found, 0))[0]] == ["−1.41", "1.41"]
    assert "|En| ≤ 2" in texts(blocks(findings.overview(found), Figure)[0].image)


def test_every_exclusion_has_its_reason():
    found = made([10, 10.1, 15, 10, 10], options={"method": "lcs"}, included=[1, 1, 1, 0, 0])
    excluded = Excluded(artefact="", point="", lab="E", reason="Lamp failed.")
    rows = tables(findings.weights(replace(found, snapshot=Snapshot(exclusions=(excluded,)))))[0]
    assert [(row["Laboratory"], row["Reason"]) for row in rows] == [
        ("C", "Not in the largest consistent subset."),
        ("D", "Marked as excluded in the results; no reason is recorded."),
        ("E", "Lamp failed."),
    ]


def test_a_measurand_that_cannot_be_evaluated_says_why_and_spares_the_others():
    found = made([1, 1.1, 2], lab=["A", "B", "A"], artefact=["P", "P", "Q"])
    assert findings.unevaluated(found).blocks[1].items[0].startswith("Q: Only one laboratory")
    assert "Only one laboratory" in words(findings.measurand(found, 1))
    assert [row["Measurand"] for row in tables(findings.reference_values(found))[0]] == ["P"]
    assert [section.key for section in findings.sections(made([1]))] == ["results", "method", "not-evaluated"]


def test_a_link_laboratory_has_a_weight_and_no_degree_of_equivalence():
    found = Findings(example("loops-simulated", linked=True, **PILOTED), Snapshot(linked_to="CCM.M-K1"))
    assert sum(float(row["Wl"]) for row in tables(findings.linking(found))[0]) == pytest.approx(1, abs=0.002)
    assert "that of CCM.M-K1, reached through PILOT, L1 and L2" in words(findings.linking(found))
    assert "keeps the one it has" in words(findings.laboratory(found, "L1"))
    assert findings.consistency(found) is findings.weights(found) is None
    assert "equivalence-graph" in to_html(document(found))


def test_a_link_without_a_result_is_shown_as_unused():
    links = Links(lab=["A", "Z"], d=0.01, u_random=0.01, weight=0.1, u_reference=0.02)
    found = Findings(evaluate(Results(lab=["A", "B"], value=[1, 1.1], u=0.1), links=links))
    assert [row["Wl"] for row in tables(findings.linking(found))[0]] == ["1.000", "not used"]
    assert "Z is in the link table" in findings.remarks(found).blocks[0].items[0]


def test_a_star_is_reported_by_participant_with_every_visit():
    given = columns("star-simulated")
    rows = [row for row, travelling in enumerate(given["set"]) if travelling in {"01", "02"}]
    results = Results(**{name: [cells[row] for row in rows] for name, cells in given.items()})
    first, second = tables(findings.reported(Findings(evaluate(results, Options(**PILOTED)))))
    visits = ["PILOT, visit 1", "LINK, visit 1", "PILOT, visit 2", "LINK, visit 2", "PILOT, visit 3"]
    assert [heading for heading in first[0] if heading.endswith("Value")] == [f"{visit} Value" for visit in visits]
    printed = [cell for row in first + second for heading, cell in row.items() if heading.endswith("Value") and cell]
    assert sorted(map(float, printed)) == sorted(results.value)


def test_two_sets_of_one_measurand_have_a_row_each():
    found = made(np.arange(16.0), lab=["A", "B"] * 8, set=["1", "1", "2", "2"] * 4, point=np.repeat(list("pqrs"), 4))
    rows = tables(findings.reported(found))[0]
    assert [(row["Measurand"], row["Set"], row["B Value"]) for row in rows[:2]] == [("p", "1", "1"), ("p", "2", "3")]


def test_unlike_measurands_get_their_own_scales_and_a_normalised_graph():
    found = made([1, 1.1, 1e-9, 1.1e-9], [0.1, 0.1, 1e-10, 1e-10], lab=list("ABAB"), artefact=list("PPQQ"))
    assert tables(findings.measurand(found, 1))[0][0]["d (10⁻⁹)"] == "−0.05"
    assert "d / U" in texts(blocks(findings.laboratory(found, "A"), Figure)[0].image)


def test_a_laboratory_sees_only_itself(prisms):
    part = findings.laboratory(prisms, "INRiM")
    assert [row["Measurand"].endswith("*") for row in tables(part)[0]] == [True, False, False]
    assert "PTB" not in repr(part)
    assert words(findings.laboratory(prisms, "Z")) == "Z has no degree of equivalence here."


def test_bilateral_tables_are_row_minus_column_and_optional():
    found = made([10.0, 10.5], [0.3, 0.4])
    assert findings.bilateral(found) is None
    rows = tables(findings.bilateral(replace(found, bilateral=True)))[0]
    assert (rows[0]["B d"], rows[0]["B U"], rows[1]["A d"], rows[0]["A d"]) == ("−0.5", "1.0", "0.5", "")


def test_evaluations_are_matched_by_name_and_not_by_position():
    official = made([10.0, 10.0, 10.4]).evaluation
    other = made([10.4, 10.0, 10.0], lab=list("CBA"), options={"method": "paule-mandel"}).evaluation
    references, crossings = tables(findings.side_by_side({"W": official, "P": other}))
    assert (references[0]["W U"], references[0]["P U"]) == ("0.12", "0.27")
    assert crossings == [
        {"Measurand": "The measurand", "Laboratory": "C", "W En (k = 2)": "1.63", "P En (k = 2)": "0.71"}
    ]
    rows = tables(findings.measurand(Findings(official, alternative=other), 0))[0]
    assert [row["Alternative d"] for row in rows] == ["−0.13", "−0.13", "0.27"]
    assert "No |En| crosses 1" in words(findings.side_by_side({"W": official, "Again": official}))


def test_context_that_does_not_fit_the_evaluation_is_refused():
    direct = example("coomet-pr-s7")
    with pytest.raises(ValueError, match="both must be relative"):
        Findings(direct, alternative=example("coomet-pr-s7", difference="relative", pilot="VNIIOFI"))
    with pytest.raises(ValueError, match="one entry for each row"):
        Findings(direct, Snapshot(typed_values=("1.0",)))


@pytest.mark.parametrize("method", METHODS)
def test_every_method_makes_a_whole_document_in_which_names_stay_text(method):
    name = "`x` {} <b>$#"
    needed = {"model-average": {"unbiased": 3}, "median": {"draws": 1000}, "reference-lab": {"reference_lab": name}}
    options = {"method": method, **needed.get(method, {})}
    found = made([1, 1.1, 1.2, 5], lab=[name, "B", "C", "D"], artefact=name, included=[1, 1, 1, 0], options=options)
    page = to_html(document(replace(found, snapshot=Snapshot(unit=name), bilateral=True, alternative=found.evaluation)))
    assert "`x` {} &lt;b&gt;$#" in page
    assert "<b>$" not in page
    assert ">nan" not in page.lower()


def test_the_sections_of_many_measurands(prisms):
    part = findings.equivalence(prisms)
    assert (len(tables(part)), len(blocks(part, Figure))) == (2, 3)
    by_measurand, by_laboratory = findings.details(prisms, ["by_measurand", "by_laboratory"])
    assert by_measurand.subsections[-1].title == "Artefact 03 SF1"
    assert (len(tables(by_measurand)), len(blocks([by_measurand, by_laboratory], Figure))) == (18, 2 * 18 + 5)
    tally = tables(findings.overview(prisms))[0]
    assert [row["Results"] for row in tally] == ["18", "15", "15", "3", "3"]
    assert tally[0]["at"] == "03 SF1, 509 nm"


def test_a_set_that_missed_a_visit_keeps_its_later_result_under_that_visit():
    stays = [("1", 1, "P"), ("1", 2, "A"), ("1", 3, "P"), ("2", 2, "A"), ("2", 3, "P")]
    rows = [(kind, point, step, lab) for kind, step, lab in stays for point in "xy"]
    kinds, points, steps, labs = zip(*rows, strict=True)
    results = Results(artefact=kinds, point=points, set=kinds, step=steps, lab=labs, value=steps, u=[0.5] * len(rows))
    table = findings.reported(Findings(evaluate(results))).blocks[1]
    values = {column.group: cell for column, cell in list(zip(table.columns, table.rows[-1], strict=True))[1::2]}
    assert values == {"P, visit 1": "", "A": "2", "P, visit 2": "3"}
