"""Ways round a seal that need no page to show anything."""

import pytest
from django.core.exceptions import ValidationError
from msgspec.structs import replace

from kcportal.circulation.actions.editing import insert_visit, remove_visit
from kcportal.comparisons.actions.invitations import invite, send_again
from kcportal.comparisons.actions.joining import invitee_of
from kcportal.comparisons.actions.laboratories import add_laboratory
from kcportal.comparisons.actions.members import add_member, remove_member
from kcportal.comparisons.models import Role
from tests.support.cast import PROTOCOL, make_cast
from tests.support.results import sign

SECOND = "second-address@example.org"


@pytest.fixture
def sealed(db):
    """The coordinator works at ALPHA, and nobody has joined GAMMA yet."""
    cast = make_cast(replace(PROTOCOL, sealed=True))
    add_laboratory(cast.coordinator, acronym="GAMMA")
    add_member(cast.coordinator, user=cast.coordinator.user, role=Role.COORDINATOR, laboratory=cast.lab("ALPHA"))
    return cast.start([("PILOT", "ALPHA", "BETA", "GAMMA", "PILOT")])


def test_a_sealed_out_coordinator_invites_nobody_who_would_see_more(sealed):
    beta = sealed.lab("BETA")
    early = invite(sealed.coordinator, email="early@example.org", role=Role.PARTICIPANT, laboratory=beta)
    sign(sealed, 1)
    remove_member(sealed.coordinator, member=beta.members.get())
    for email, role, laboratory in [
        (SECOND, Role.COORDINATOR, None),
        (SECOND, Role.COORDINATOR, sealed.lab("GAMMA")),
        (SECOND, Role.PILOT, sealed.lab("PILOT")),
        (SECOND, Role.PARTICIPANT, beta),
        (sealed.reviewer.user.email, Role.COORDINATOR, None),
    ]:
        with pytest.raises(ValidationError, match="sealed, and ALPHA has a visit to sign"):
            invite(sealed.coordinator, email=email, role=role, laboratory=laboratory)
    with pytest.raises(ValidationError, match="sealed"):
        send_again(sealed.coordinator, invitation=early.invitation)
    assert invitee_of(sealed.comparison.slug, early.link.split("/")[-2])

    invite(sealed.coordinator, email=SECOND, role=Role.REVIEWER)
    invite(sealed.coordinator, email=SECOND, role=Role.PARTICIPANT, laboratory=sealed.lab("GAMMA"))
    invite(sealed.coordinator, email=sealed.colleague.user.email, role=Role.COORDINATOR)
    sign(sealed, 2)
    invite(sealed.coordinator, email="third@example.org", role=Role.COORDINATOR)
    assert sealed.comparison.invitations.count() == 5


def test_nobody_gets_past_the_seal_by_removing_their_last_visit(sealed):
    sign(sealed, 1)
    remove_visit(sealed.pilot, visit=insert_visit(sealed.pilot, after=sealed.visit(2), laboratory=sealed.lab("PILOT")))
    last = sealed.lab("PILOT").visits.on_route().latest("step")
    with pytest.raises(ValidationError, match="would open the sealed results to PILOT"):
        remove_visit(sealed.pilot, visit=last)
    assert not sealed.pilot.sees_all_results
    remove_visit(sealed.coordinator, visit=last)
    assert sealed.pilot.sees_all_results
