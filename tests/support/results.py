"""Signing results in one line, and the cast's ring with all four visits signed."""

import pytest

from kcportal.circulation.models import Visit
from kcportal.submissions.actions.signing import sign_results
from kcportal.submissions.building import content_of
from kcportal.submissions.results import signed_points, signed_tables
from tests.support.remembering import remembered

PERSON_OF = {"PILOT": "pilot", "ALPHA": "participant", "BETA": "rival"}
MEASURANDS = [("a", "p1"), ("a", "p2"), ("b", "p1"), ("b", "p2")]
# By step: the value at each measurand, and the standard uncertainty of all four.
RING = {
    1: (["0.92013", "0.92113", "0.50013", "0.50113"], "0.00021"),
    2: (["0.92037", "0.92137", "0.50037", "0.50137"], "0.00032"),
    3: (["0.91979", "0.92079", "0.49979", "0.50079"], "0.00043"),
    4: (["0.92017", "0.92117", "0.50017", "0.50117"], "0.00021"),
}


def ring_values(step):
    values, u = RING[step]
    return {measurand: (value, u) for measurand, value in zip(MEASURANDS, values, strict=True)}


def begin(visit):
    """Let a visit have results without sending the set round."""
    Visit.objects.filter(pk=visit.pk, status=Visit.Status.PLANNED).update(status=Visit.Status.DEPARTED)
    visit.refresh_from_db()
    return visit


@remembered
def sign(cast, step, values=None, *, set_name="1", by=None, reason="", **content):
    """`sign(cast, 2, {("a", "p1"): ("0.921", "0.001")})`, by the visit's own laboratory unless `by` is an actor."""
    visit = begin(cast.visit(step, set_name))
    actor = by or getattr(cast, PERSON_OF[visit.laboratory.acronym])
    signed = content_of(visit, values or ring_values(step), **content)
    return sign_results(actor, visit=visit, content=signed, reason=reason)


def signed_entries(comparison):
    return [table.entry(point) for table, point in signed_points(signed_tables(comparison))]


@pytest.fixture
def signed(cast):
    """Still in the measuring stage."""
    for step in RING:
        sign(cast, step)
    return cast
