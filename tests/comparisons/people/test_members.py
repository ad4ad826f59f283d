import pytest
from django.core.exceptions import ValidationError
from django.db import connection
from django.test.utils import CaptureQueriesContext

from kcportal.comparisons.actions.ballots import record_emailed_agreement
from kcportal.comparisons.actions.invitations import invite
from kcportal.comparisons.actions.laboratories import add_laboratory
from kcportal.comparisons.actions.members import add_member
from kcportal.comparisons.actions.protocol import propose_protocol
from kcportal.comparisons.models import Member, Role
from tests.support.cast import person
from tests.support.people import be, errors, link_sent_to, mails_to
from tests.support.results import sign


def removal(cast, name):
    return cast.url(f"laboratories/members/{Member.objects.get(user=person(name)).pk}/remove/")


def test_a_coordinator_joins_the_pilot_in_one_step_and_no_second_laboratory(planning, client):
    here = planning.lab("PILOT").get_absolute_url() + "work-here/"
    assert be(client, planning.reviewer).post(here).status_code == 403
    assert be(client, planning.pilot).post(here).status_code == 403
    assert here in be(client, planning.coordinator).get(planning.url("laboratories/")).text
    for _ in range(2):
        client.post(here)
    assert planning.coordinator.roles_in_words == "Pilot, coordinator (PILOT)"
    assert [mail.subject for mail in mails_to("pilot")] == ["DEMO.T-K1: someone joined PILOT"]
    assert client.post(planning.lab("BETA").get_absolute_url() + "work-here/").status_code == 403


def test_a_removed_member_is_out_at_once_and_cannot_return_for_a_rival(planning, client):
    colleague = planning.colleague
    invite(planning.coordinator, email=colleague.user.email, role=Role.REVIEWER)
    assert be(client, planning.participant).post(removal(planning, "colleague")).status_code == 403
    for _ in range(2):
        be(client, planning.coordinator).post(removal(planning, "colleague"))
    assert be(client, colleague).get(planning.url()).status_code == 404
    assert client.post(link_sent_to("colleague")).status_code == 404
    assert sum("removed" in mail.subject for mail in mails_to("colleague")) == 1
    with pytest.raises(ValidationError, match="one laboratory only"):
        invite(planning.rival, email=colleague.user.email, role=Role.PARTICIPANT, laboratory=planning.lab("BETA"))


def test_the_last_coordinator_stays(planning, client):
    be(client, planning.coordinator)
    assert "needs a coordinator" in errors(client.post(removal(planning, "coordinator")))[0]
    add_member(planning.operator, user=person("pilot"), role=Role.COORDINATOR)
    assert client.post(removal(planning, "coordinator")).url == "/"
    assert client.get(planning.url()).status_code == 404


def test_queries_do_not_grow_with_laboratories_and_people(planning, client):
    def queries_with_more(*acronyms):
        for acronym in acronyms:
            laboratory = add_laboratory(planning.coordinator, acronym=acronym)
            add_member(planning.operator, user=person(acronym.lower()), role=Role.PARTICIPANT, laboratory=laboratory)
            invite(planning.coordinator, email=f"{acronym}2@example.org", role=Role.PARTICIPANT, laboratory=laboratory)
        ballot = propose_protocol(planning.coordinator)
        for acronym in acronyms:
            record_emailed_agreement(planning.coordinator, ballot=ballot, laboratory=planning.lab(acronym))
        pages = [planning.url(tail) for tail in ("", "laboratories/", "ballots/", f"ballots/{ballot.pk}/", "history/")]
        with CaptureQueriesContext(connection) as queries:
            assert {client.get(page).status_code for page in pages} == {200}
        return len(queries)

    be(client, planning.coordinator)
    assert queries_with_more("C") == queries_with_more("D", "E")


def test_a_laboratory_that_a_coordinator_joins_counts_as_having_seen_the_others(cast):
    sign(cast, 1)
    assert not cast.lab("BETA").could_see_others
    add_member(cast.coordinator, user=person("coordinator"), role=Role.PARTICIPANT, laboratory=cast.lab("BETA"))
    assert cast.lab("BETA").could_see_others
    with pytest.raises(ValidationError, match="needs a laboratory"):
        add_member(cast.operator, user=person("reviewer"), role=Role.PARTICIPANT)
