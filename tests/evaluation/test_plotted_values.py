"""What the pages of the checks and of a laboratory's own results draw, against values worked by hand."""

from collections import defaultdict
from datetime import date
from math import sqrt

import numpy as np
import pytest

from kcportal.circulation.models import Calibration
from kcportal.evaluation.actions.decisions import drop, exclude
from kcportal.evaluation.actions.stages import start_checks
from tests.evaluation.scenes import issue, star, words
from tests.support.results import sign

BLANK = '<svg xmlns="http://www.w3.org/2000/svg" width="90pt" height="30pt"/>'


@pytest.fixture
def drawn(monkeypatch):
    """The arguments of each graph that was asked for, by the graph's name."""
    calls = defaultdict(list)
    for graph in ("laboratory", "overview", "relative_data", "stability"):

        def draw(*data, graph=graph, **options):
            calls[graph].append(data)
            return BLANK

        monkeypatch.setattr(f"kcportal.figures.{graph}", draw)
    return calls


def test_an_excluded_result_on_the_anomalies_page_and_on_its_laboratorys_own(cast, visit, drawn):
    for step, value in {1: "10.0", 2: "10.1", 3: "12.0"}.items():
        sign(cast, step, {("a", "p1"): (value, "0.1")})
    start_checks(cast.coordinator)
    exclude(cast.coordinator, laboratory=cast.lab("BETA"), measurands=[("a", "p1")], reason="Stray light.")
    # The reference value is 10.05, with u² = 0.005. That is taken off u² = 0.01 for those in it, and added for BETA.
    U_included, U_excluded = 2 * sqrt(0.005), 2 * sqrt(0.015)

    page = words(visit(cast.coordinator, "checks/anomalies/"))
    ((labs, En, _),) = drawn["overview"]
    assert labs == ["PILOT", "ALPHA", "BETA"]
    assert np.ravel(En.values) == pytest.approx([-0.05 / U_included, 0.05 / U_included, 1.95 / U_excluded])
    assert np.ravel(En.excluded).tolist() == [False, False, True]
    assert "Within the band" in page
    assert "BETA A, 500 nm 1.95 0.24 7.96 Excluded" in page
    assert "PILOT 0 Ask PILOT to check ALPHA 0 Ask ALPHA to check BETA 1" in page

    issue(cast)
    visit(cast.rival, f"equivalence/{cast.lab('BETA').pk}/")
    ((_, degrees, _),) = drawn["laboratory"]
    assert [*degrees.values, *degrees.U] == pytest.approx([1.95, U_excluded])
    assert list(degrees.excluded) == [True]


def test_a_dropped_visit_stays_in_the_count_of_changes_and_in_the_pilots_graph(db, visit, drawn):
    cast = star("absolute")
    jumped = cast.visit(5, "2")
    artefact = jumped.artefacts.get(artefact_type="a")
    earlier = {"point": "p1", "measured_on": date(2024, 3, 1), "value": "0.9104", "u": "0.0003"}
    Calibration.objects.create(comparison=cast.comparison, artefact=artefact, **earlier)
    drop(cast.coordinator, visit=jumped, reason="Dust.")

    assert "Changed 1 of 2 beyond 3" in words(visit(cast.coordinator, "checks/stability/"))
    visit(cast.coordinator, f"checks/stability/artefacts/{artefact.pk}/")
    ((names, points, _),) = drawn["stability"]
    assert list(names) == ["2024-03-01", "Step 1", "Step 3", "Step 5"]
    assert list(points.values) == [0.9104, 0.91021, 0.91017, 0.91211]
    assert list(points.U) == pytest.approx([0.0006, 0.0004, 0.0004, 0.0004])
    assert list(points.excluded) == [False, False, False, True]


@pytest.mark.parametrize(
    ("person", "changes"),
    [("coordinator", [0, -0.00004 / 0.91021, 0.0019 / 0.91021]), ("participant", [0, -4.4e-5, 2.1e-3])],
)
def test_relative_changes_are_drawn_with_two_digits_for_a_participant(db, visit, drawn, person, changes):
    """The pilot measured 0.91021, 0.91017 and 0.91211 on the second set."""
    visit(getattr(star("relative"), person), "checks/stability/")
    ((sets, labels),) = drawn["relative_data"]
    _, second_set = sets.values()
    (pilot,) = (drift for drift in second_set if drift.pilot)
    ratios = 1 + np.array(changes)
    assert list(pilot.deviations) == [1, 3, 5]
    assert list(pilot.deviations.values()) == pytest.approx(ratios / ratios.mean() - 1, abs=1e-8)
    assert labels.relative
