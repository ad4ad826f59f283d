from datetime import date

import pytest
from django.core.exceptions import PermissionDenied

from kcportal.circulation.actions.routes import plan_routes
from kcportal.comparisons.actions.ballots import vote
from kcportal.comparisons.actions.files import attach
from kcportal.comparisons.actions.laboratories import edit_laboratory
from kcportal.comparisons.actions.protocol import edit_protocol, propose_protocol, record_protocol_agreed_elsewhere
from kcportal.comparisons.models import Audience, Invitation, Role
from kcportal.comparisons.protocol import Link
from tests.support.people import be, errors, mails_to


def page(cast, acronym, tail=""):
    return cast.lab(acronym).get_absolute_url() + tail


def acronyms(cast):
    return [laboratory.acronym for laboratory in cast.comparison.laboratories.all()]


def test_a_pasted_list_is_added_whole_or_not_at_all(planning, client):
    paste = planning.url("laboratories/paste/")
    refused = be(client, planning.coordinator).post(paste, {"table": "C;c@example.org\nalpha\nD;pilot"})
    assert errors(refused) == [
        "Row 2: There is a laboratory named alpha already.",
        "Row 3: PILOT is the pilot already, and a comparison has only one.",
    ]
    assert "C;c@example.org" in refused.text
    assert (len(acronyms(planning)), mails_to("c")) == (3, [])

    added = client.post(paste, {"table": "D;d@example.org\nC;link;c@example.org, e@example.org"})
    assert acronyms(planning) == ["PILOT", "ALPHA", "BETA", "D", "C"]
    assert added.text.count("/join/") == 3


def test_a_coordinator_adds_their_own_laboratory(planning, client):
    add = planning.url("laboratories/new/")
    assert be(client, planning.pilot).get(add).status_code == 403
    be(client, planning.coordinator)
    assert errors(client.post(add, {"acronym": "beta", "kind": "link"})) == [
        "There is a laboratory named beta already."
    ]
    client.post(add, {"acronym": "C", "kind": "link", "works_here": "on"})
    assert planning.coordinator.roles_in_words == "Participant, coordinator (C)"
    assert planning.lab("C").status == "accepted"
    assert not Invitation.objects.exists()

    client.post(page(planning, "C", "remove/"))
    assert planning.coordinator.roles_in_words == "Coordinator"


def test_after_agreement_a_new_laboratory_waits_for_an_amendment(cast, client):
    be(client, cast.coordinator).post(
        cast.url("laboratories/new/"), {"acronym": "C", "kind": "participant", "emails": "c@example.org"}
    )
    assert (cast.lab("C").status, mails_to("c")) == ("proposed", [])
    assert "Ask the laboratories to agree the amendment" in client.get("/").text
    assert client.get(page(cast, "C", "invite/")).status_code == 403
    assert client.post(page(cast, "BETA", "remove/")).status_code == 403

    record_protocol_agreed_elsewhere(cast.coordinator, comment="One more.")
    assert "Invite someone from C" in client.get("/").text
    assert client.get(page(cast, "C", "invite/")).context["form"]["emails"].value() == "c@example.org"
    refused = client.post(page(cast, "PILOT", "edit/"), {"acronym": "PILOT", "kind": "link"})
    assert "The pilot cannot change" in errors(refused)[0]


def test_a_laboratory_keeps_its_own_address_but_not_its_part(planning, client):
    ballot = propose_protocol(planning.coordinator)
    assert be(client, planning.rival).get(page(planning, "ALPHA", "edit/")).status_code == 403
    for _ in range(2):
        client.post(page(planning, "BETA", "edit/"), {"name": "B", "address": "1 Prism Road", "kind": "link"})
    assert (planning.lab("BETA").address, planning.lab("BETA").kind) == ("1 Prism Road", "participant")
    assert planning.comparison.events.get(kind="laboratory.edited").text.endswith("BETA: name, address.")
    assert planning.comparison.ballots.get(pk=ballot.pk).is_open
    with pytest.raises(PermissionDenied):
        edit_laboratory(planning.rival, laboratory=planning.lab("BETA"), kind="link")


def test_roles_follow_a_change_of_pilot(planning, client):
    be(client, planning.coordinator).post(page(planning, "PILOT", "edit/"), {"acronym": "OLD", "kind": "link"})
    assert "Choose the pilot laboratory" in client.get("/").text
    client.post(page(planning, "ALPHA", "withdraw/"), {"reason": "No time."})
    refused = client.post(page(planning, "ALPHA", "edit/"), {"acronym": "ALPHA", "kind": "pilot"})
    assert "cannot be the pilot" in errors(refused)[0]
    client.post(page(planning, "ALPHA", "reinstate/"))
    client.post(page(planning, "ALPHA", "edit/"), {"acronym": "ALPHA", "kind": "pilot"})
    assert (planning.pilot.roles, planning.colleague.roles) == ((Role.PARTICIPANT,), (Role.PILOT,))
    assert planning.lab("ALPHA").status == "accepted"


def test_removal_takes_visits_people_and_votes_along(planning, client):
    plan_routes(planning.coordinator, pattern="ring", start_on=date(2027, 1, 4))
    vote(planning.rival, ballot=propose_protocol(planning.coordinator), agrees=True)
    rival = planning.rival
    be(client, planning.coordinator).post(page(planning, "BETA", "remove/"))
    assert acronyms(planning) == ["PILOT", "ALPHA"]
    assert [visit.laboratory.acronym for visit in planning.comparison.visits.all()] == ["PILOT", "ALPHA", "PILOT"]
    assert planning.comparison.ballots.get().state == "closed"
    assert be(client, rival).get(planning.url()).status_code == 404


def test_a_laboratory_that_something_refers_to_stays(planning, client):
    beta = planning.lab("BETA")
    link = Link(artefact_type="a", point="p1", laboratory=beta.pk, d="0", u_random="1", weight="1", u_reference="1")
    edit_protocol(planning.coordinator, what="the link", links=(link,))
    attach(planning.comparison, name="a.txt", content=b"a", audience=Audience.FORMS, laboratory=planning.lab("ALPHA"))
    be(client, planning.coordinator)
    assert "link table" in errors(client.post(page(planning, "BETA", "remove/")))[0]
    assert "Withdraw it instead" in errors(client.post(page(planning, "ALPHA", "remove/")))[0]
    assert planning.participant.takes_part


def test_all_learn_of_a_disqualification_but_not_why(cast, client):
    assert be(client, cast.rival).get(page(cast, "BETA", "disqualify/")).status_code == 403
    be(client, cast.coordinator).post(page(cast, "BETA", "disqualify/"), {"reason": "It read 0.9177."})
    assert "0.9177" in be(client, cast.rival).get(page(cast, "BETA")).text
    be(client, cast.participant)
    for address in (page(cast, "BETA"), cast.url("laboratories/"), cast.url("history/")):
        text = client.get(address).text
        assert "disqualified" in text.lower()
        assert "0.9177" not in text
