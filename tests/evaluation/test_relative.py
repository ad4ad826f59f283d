import re
from decimal import Decimal

import pytest

import analysis
from kcportal.evaluation.actions.decisions import drop, exclude
from kcportal.evaluation.relative import offset_free_rows
from kcportal.record.fields import as_results
from kcportal.submissions.results import signed_results
from tests.evaluation.scenes import star

SHIFTS = {"PILOT": Decimal("731.00417"), "ALPHA": 0, "BETA": Decimal("-0.31")}
FACTORS = {"PILOT": Decimal("1.0731"), "ALPHA": 1, "BETA": Decimal("0.37")}


def shifted(lab, value):
    return value + SHIFTS[lab]


def scaled(lab, value):
    return value * FACTORS[lab]


CHANGES = {"absolute": shifted, "relative": scaled}


def seen(cast, visit):
    """All that ALPHA can open, graphs included, without times and identifiers."""
    tails = ["", "results/", "budgets/", f"budgets/{cast.lab('BETA').pk}/", "stability/", "anomalies/"]
    pages = "".join(visit(cast.participant, f"checks/{tail}").text for tail in tails)
    assert pages.count("data:image/svg") == 2  # one graph, in its two widths
    return re.sub(r'(?i)demo.t-k\d|[0-9a-f-]{36}|value="\w{64}"', "", pages)


@pytest.mark.parametrize("difference", CHANGES)
@pytest.mark.slow
def test_a_participant_sees_the_same_whatever_the_others_offsets_and_the_coordinators_decisions(db, visit, difference):
    cast, twin = star(difference), star(difference, CHANGES[difference], "DEMO.T-K2")
    drop(twin.coordinator, visit=twin.visit(5, "2"), reason="It jumped.")
    exclude(twin.coordinator, laboratory=twin.lab("ALPHA"), measurands=[("a", "p1")], reason="Far off.")
    assert offset_free_rows(twin.comparison) == offset_free_rows(cast.comparison)
    assert seen(twin, visit) == seen(cast, visit)

    ours, plain = (
        analysis.relative_data(as_results(rows), "PILOT", difference == "relative")
        for rows in (offset_free_rows(cast.comparison, may_show_values=True), signed_results(cast.comparison))
    )
    assert len(ours) == 4
    for one, other in zip(ours, plain, strict=True):
        assert one.deviations == pytest.approx(other.deviations, abs=1e-8)
