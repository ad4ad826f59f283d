"""Routes follow the protocol and the list of laboratories."""

import pytest
from django.core.exceptions import ValidationError
from msgspec.structs import replace

from kcportal.circulation.actions import artefacts, editing, routes
from kcportal.comparisons.actions.laboratories import withdraw_laboratory
from kcportal.comparisons.actions.protocol import edit_protocol
from tests.support.cast import POINTS, PROTOCOL
from tests.support.circulation import START, carry, day, route_of, start_star

A, B = PROTOCOL.artefact_types


def withdraw(cast, acronym):
    withdraw_laboratory(cast.coordinator, laboratory=cast.lab(acronym), reason="The facility is closed.")


def set_types(cast, *kinds):
    edit_protocol(cast.coordinator, what="the artefacts", artefact_types=kinds)


def test_a_ring_skips_a_laboratory_that_withdraws(cast):
    withdraw(cast, "ALPHA")
    assert route_of(cast) == ["PILOT", "BETA", "PILOT"]
    with pytest.raises(ValidationError, match="ALPHA does not take part"):
        editing.insert_visit(cast.pilot, after=cast.visit(1), laboratory=cast.lab("ALPHA"))


def test_a_set_at_a_laboratory_that_withdraws_comes_home_once(planning):
    cast = start_star(planning)
    carry(cast, 2)
    withdraw(cast, "ALPHA")
    assert route_of(cast) == ["PILOT", "ALPHA", "PILOT"]
    assert not cast.visit(2).awaits_results
    assert len(route_of(cast, "2")) == 5


def test_a_set_is_called_home_from_the_end_of_its_route(planning):
    cast = planning.start([("PILOT", "BETA", "ALPHA")])
    carry(cast, 3)
    withdraw(cast, "ALPHA")
    assert route_of(cast) == ["PILOT", "BETA", "ALPHA", "PILOT"]


def test_while_planning_its_set_goes_with_it(planning):
    routes.plan_routes(planning.pilot, pattern="star", rounds=2, start_on=START)
    withdraw(planning, "ALPHA")
    assert [each.name for each in planning.comparison.sets.all()] == ["2"]


def test_artefacts_follow_the_protocol_while_planning(planning):
    (ring,) = routes.plan_routes(planning.pilot, pattern="ring", start_on=START)
    a = planning.comparison.artefacts.get(artefact_type="a")
    artefacts.set_temperature_coefficients(planning.pilot, artefact=a, coefficients={"p1": ("1", ""), "p2": ("2", "")})
    set_types(planning, replace(A, points=POINTS[:1]), replace(B, key="c", name="C"))
    assert [str(artefact) for artefact in planning.visit(4).artefacts.all()] == ["1 A", "1 C"]
    a.refresh_from_db()
    assert list(a.temperature_coefficients) == ["p1"]

    earlier = [artefacts.EarlierCalibration("p1", day(-900), "0.92", "0.01")]
    artefacts.set_calibrations(planning.pilot, artefact=a, calibrations=earlier)
    with pytest.raises(ValidationError, match="earlier calibrations"):
        set_types(planning, B)
    with pytest.raises(ValidationError, match="earlier calibrations"):
        routes.remove_set(planning.pilot, set=ring)


def test_a_type_in_circulation_stays_in_the_protocol(cast):
    with pytest.raises(ValidationError, match="B is in circulation"):
        set_types(cast, A)
