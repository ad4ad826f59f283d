import logging
import re

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.test import Client

from kcportal.accounts.actions import create_token
from kcportal.accounts.models import User
from kcportal.comparisons.actions import joining
from kcportal.comparisons.actions.invitations import invite
from kcportal.comparisons.actions.laboratories import add_laboratory
from kcportal.comparisons.actions.lifecycle import create_comparison
from kcportal.comparisons.actions.members import remove_member
from kcportal.comparisons.models import Member, Role
from kcportal.comparisons.protocol import Protocol
from kcportal.logs import DiscreetFormatter
from tests.support.cast import person
from tests.support.people import NEWCOMER, be, link_sent_to, mails_to


def invited(cast, name, acronym="BETA", by=None):
    invite(by or cast.coordinator, email=f"{name}@example.org", role=Role.PARTICIPANT, laboratory=cast.lab(acronym))
    return link_sent_to(name)


def invitee(link):
    _, _, slug, _, key, _ = link.split("/")
    return joining.invitee_of(slug, key)


def test_a_newcomer_is_in_at_once_and_the_laboratory_is_told(planning, client):
    link = invited(planning, "new")
    holder = invitee(link)
    response = client.post(link, NEWCOMER, follow=True)
    assert response.redirect_chain == [(planning.url(), 302)]
    assert "Participant (BETA)" in response.text
    assert "New Person (new@example.org) has joined BETA" in mails_to("rival")[-1].body
    assert not User.objects.get(email="new@example.org").can_create_comparisons
    assert Client().post(link, NEWCOMER).status_code == 404
    with pytest.raises(ValidationError, match="no longer works"):
        joining.decline(holder)


@pytest.mark.parametrize("has_password", [True, False])
def test_a_link_never_opens_an_existing_account(planning, client, has_password):
    owner = person("owner")
    owner.set_password("the owner's own" if has_password else None)
    owner.save()
    link = invited(planning, "owner")

    assert "Sign in to accept" in client.post(link, NEWCOMER).text
    assert "_auth_user_id" not in client.session
    assert "Only the person who is invited" in be(client, planning.coordinator).post(link, NEWCOMER).text
    with pytest.raises(PermissionDenied):
        joining.accept(invitee(link), user=planning.outsider)
    with pytest.raises(ValidationError, match="already has an account"):
        joining.accept_as_newcomer(invitee(link), name="Other", password="another password")
    assert User.objects.get(pk=owner.pk).password == owner.password

    client.force_login(owner)
    client.get(link)
    assert client.get(planning.url()).status_code == 404
    client.post(link)
    assert client.get(planning.url()).status_code == 200


def test_an_account_made_from_a_copied_link_gains_nothing_from_a_later_invitation(planning, client):
    client.post(invited(planning, "new"), NEWCOMER)
    account = User.objects.get(email="new@example.org")
    create_token(user=account, name="Kept for later")
    other = create_comparison(person("other", can_create_comparisons=True), identifier="OTHER", protocol=Protocol())
    invite(other, email="new@example.org", role=Role.COORDINATOR)
    assert "OTHER" not in client.get("/").text
    assert client.get("/c/other/").status_code == 404

    owner = Client()
    owner.post("/account/reset/", {"email": account.email})
    reset = owner.get(re.search(r"/account/reset/\S+", mails_to("new")[-1].body)[0]).url
    owner.post(reset, {"password1": "the true owner's", "password2": "the true owner's"})
    owner.post("/account/sign-in/", {"login": account.email, "password": "the true owner's"})
    owner.post(link_sent_to("new"))
    assert owner.get("/c/other/").status_code == 200
    assert client.get("/c/other/").status_code == 302
    assert not account.tokens.exists()


def test_links_end_with_their_senders_access(planning, client):
    by_colleague = invited(planning, "first", "ALPHA", by=planning.colleague)
    by_rival = invited(planning, "second", by=planning.rival)
    remove_member(planning.coordinator, member=Member.objects.get(user=person("colleague")))
    User.objects.filter(email="rival@example.org").update(is_active=False)
    assert [client.get(link).status_code for link in (by_colleague, by_rival)] == [404, 404]


def test_the_first_person_asked_may_decline_for_the_laboratory(planning, client):
    gamma = add_laboratory(planning.coordinator, acronym="GAMMA")
    first, second = invited(planning, "first", "GAMMA"), invited(planning, "second", "GAMMA")
    assert "You have declined" in client.post(first + "decline/", {"for_laboratory": "yes", "reason": "No lamp."}).text
    assert (planning.lab("GAMMA").status, planning.lab("GAMMA").reason) == ("declined", "No lamp.")
    assert planning.comparison.events.get(kind="laboratory.declined").who == "first@example.org (invited)"
    assert client.get(second).status_code == 404

    be(client, planning.coordinator).post(gamma.get_absolute_url() + "reinstate/")
    assert planning.lab("GAMMA").status == "invited"


def test_a_colleague_declines_only_for_themselves(planning, client):
    link = invited(planning, "new")
    with pytest.raises(ValidationError, match="only for yourself"):
        joining.decline(invitee(link), for_laboratory=True)
    client.post(link + "decline/", {"for_laboratory": "yes", "reason": "I have retired."})
    assert planning.lab("BETA").takes_part
    assert "declined" in mails_to("coordinator")[-1].subject
    assert "retired" in be(client, planning.coordinator).get(planning.url("history/")).text
    assert "retired" not in be(client, planning.participant).get(planning.url("history/")).text

    invite(planning.operator, email="referee@example.org", role=Role.REVIEWER)
    assert "whole laboratory" not in client.get(link_sent_to("referee") + "decline/").text
    assert "You have declined" in client.post(link_sent_to("referee") + "decline/").text


def test_a_refused_request_logs_no_link(planning, caplog):
    link = invited(planning, "new")
    with caplog.at_level(logging.WARNING):
        Client(enforce_csrf_checks=True).post(link, NEWCOMER)
    log = "\n".join(map(DiscreetFormatter().format, caplog.records))
    assert "join/<key>/" in log
    assert link.split("/")[-2] not in log
