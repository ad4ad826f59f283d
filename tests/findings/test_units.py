"""Tables and graphs of measurands in different units."""

import pytest

from analysis import Options, Results, evaluate
from kcportal import findings
from kcportal.documents import html_blocks
from kcportal.findings import Findings, graphs
from kcportal.record.measurand import Measurand
from kcportal.record.snapshot import Snapshot
from tests.figures.svg import texts

OWN = (Measurand(artefact="Hg", point="", unit="ng/g"),)
RESULTS = Results(artefact=["Pb", "Pb", "Hg", "Hg"], lab=list("ABAB"), value=[5.0, 5.2, 700, 740], u=[0.1, 0.1, 20, 20])


def printed(section):
    return html_blocks(section.blocks).replace("\u00a0", " ").replace("&nbsp;", " ")


def test_each_number_in_a_table_of_all_measurands_has_its_own_unit():
    found = Findings(evaluate(RESULTS), Snapshot(unit="mg/kg", measurands=OWN))
    references = findings.reference_values(found).blocks[1]
    cells = [[cell.replace("\u00a0", " ") for cell in row] for row in references.rows]
    assert cells == [["Pb", "5.10 mg/kg", "0.071 mg/kg", "0.14 mg/kg"], ["Hg", "720 ng/g", "14 ng/g", "28 ng/g"]]
    assert [table.caption for table in findings.reported(found).blocks[1:]] == [
        "Reported results in mg/kg.",
        "Reported results in ng/g.",
    ]
    assert [row[1] for row in findings.overview(found).blocks[-1].rows] == ["mg/kg", "ng/g"]


def test_one_axis_never_holds_two_units():
    found = Findings(evaluate(RESULTS), Snapshot(unit="mg/kg", measurands=OWN))
    assert "mg/kg" not in " ".join(texts(graphs.laboratory(found, 0)))
    assert graphs.normalised(found, 0)


@pytest.mark.parametrize(
    ("unit", "reference"), [("%", "2.0"), ("10⁻³", "20"), ("ppm", "20000"), ("10⁻⁶", "20000"), ("10⁻⁹", "20000000")]
)
def test_relative_differences_show_as_the_protocol_says(unit, reference):
    results = Results(lab=["P", "A", "P"], step=[1, 2, 3], value=[100, 104, 100], u=[1, 1.04, 1])
    evaluation = evaluate(results, Options(difference="relative", pilot="P"))
    section = findings.reference_values(Findings(evaluation, Snapshot(unit="Ω", relative_unit=unit)))
    assert section.blocks[1].rows[0][1] == reference
    assert f"({unit})" in printed(section)
