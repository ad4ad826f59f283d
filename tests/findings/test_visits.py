from dataclasses import replace

import numpy as np

from analysis import Results
from kcportal import findings
from kcportal.documents import Figure
from kcportal.record.snapshot import EarlierValue, Result, Snapshot
from tests.figures.svg import texts
from tests.findings.reading import blocks, made, tables, words

STAR = {"lab": list("PAPAP"), "step": [1, 2, 3, 4, 5], "u": 0.125}
VALUES = np.array([5, 9, 5, 11, 8.0])


def test_the_largest_change_is_found_and_judged():
    part = findings.pilot_stability(Results(value=VALUES, **STAR), Snapshot(pilot="P"))
    (row,) = tables(part)[0]
    assert list(row.values()) == ["The measurand", "3 to 5", "3.00", "0.18", "1 of 2"]
    assert "2 changes from one of its visits to the next, of which 1 exceeds" in words(part)


def test_earlier_calibrations_and_dropped_visits_are_shown():
    where = {"artefact": "", "point": "", "set": ""}
    dropped = Result(**where, lab="P", step=7, value=20, u=0.1, u_correlated=0.1, dof=None)
    earlier = EarlierValue(**where, date="May 2019", value=5.5, u=0.2)
    snapshot = Snapshot(pilot="P", earlier=(earlier,), dropped_rows=(dropped,))
    part = findings.pilot_stability(Results(value=VALUES, **STAR), snapshot)
    assert {"May 2019", "Step 7", "Dropped", "Earlier calibration"} <= set(texts(blocks(part, Figure)[0].image))
    assert tables(part)[1][0]["Value"] == "5.5"


def test_relative_data_do_not_change_with_any_laboratorys_offset():
    shifted = VALUES + np.array([64, -512, 64, -512, 64])
    seen, again = (findings.relative_data(Results(value=values, **STAR), "P") for values in (VALUES, shifted))
    assert len(blocks(seen, Figure)) == 1
    assert seen == again


def test_without_a_second_visit_there_is_nothing_to_show():
    found = made([1, 1.1])
    assert findings.stability(found) is findings.stability(replace(found, snapshot=Snapshot(pilot="A"))) is None
    assert (
        findings.relative_data(found.evaluation.results, "A")
        == findings.relative_data(found.evaluation.results, "Z")
        == []
    )


def test_two_rounds_add_relative_data_to_the_section():
    found = made(VALUES, options={"difference": "relative", "pilot": "P"}, **STAR)
    assert [each.key.split("-")[0] for each in blocks(findings.stability(found), Figure)] == ["stability", "relative"]
