import pytest
from django.core.exceptions import ValidationError

from kcportal.comparisons.actions.ballots import record_emailed_agreement, vote
from kcportal.comparisons.actions.laboratories import withdraw_laboratory
from kcportal.comparisons.actions.protocol import propose_protocol
from tests.support.people import be, errors, mails_to


@pytest.fixture
def ballot(planning):
    return propose_protocol(planning.coordinator)


def test_an_objection_a_change_of_mind_and_an_email_agree_the_protocol(planning, ballot, client):
    page = ballot.get_absolute_url()
    be(client, planning.participant)
    assert "Agree or object to the protocol" in client.get("/").text
    assert "Say what you object to" in errors(client.post(page, {"agrees": "object"}))[0]
    client.post(page, {"agrees": "object", "comment": "Add 700 nm."})
    assert "Agree or object" not in client.get("/").text
    assert "0 of 3 agreed, 1 objected" in client.get(planning.url("ballots/")).text
    assert "Resolve the objection of ALPHA" in be(client, planning.coordinator).get("/").text

    for actor in (planning.colleague, planning.pilot, planning.pilot):
        be(client, actor).post(page, {"agrees": "agree"})
    assert "2 of 3 laboratories agree" in client.get(page).text
    assert planning.comparison.agreed_at is None

    beta = {"laboratory": planning.lab("BETA").pk, "comment": "Mail of 3 May."}
    assert client.post(page + "emailed/", beta).status_code == 403
    text = be(client, planning.coordinator).post(page + "emailed/", beta, follow=True).text
    assert text.count("Agrees by e-mail") == text.count("Recorded by Coordinator") == 1
    assert planning.comparison.agreed_at is not None
    assert "Add 700 nm." in client.get(planning.url("history/")).text


def test_a_coordinator_cannot_answer_over_a_laboratory(planning, ballot):
    vote(planning.rival, ballot=ballot, agrees=False, comment="Too soon.")
    with pytest.raises(ValidationError, match="Only it can change"):
        record_emailed_agreement(planning.coordinator, ballot=ballot, laboratory=planning.lab("BETA"))
    for _ in range(2):
        record_emailed_agreement(planning.coordinator, ballot=ballot, laboratory=planning.lab("ALPHA"))
    assert sum("was recorded" in mail.subject for mail in mails_to("colleague")) == 1

    vote(planning.pilot, ballot=ballot, agrees=True)
    withdraw_laboratory(planning.rival, laboratory=planning.lab("BETA"), reason="Too soon.")
    assert planning.comparison.agreed_at is not None
    with pytest.raises(ValidationError, match="has no vote"):
        record_emailed_agreement(planning.coordinator, ballot=ballot, laboratory=planning.lab("BETA"))


def test_a_vote_after_the_close_is_refused_and_its_comment_kept(planning, ballot, client):
    page = ballot.get_absolute_url()
    assert be(client, planning.pilot).post(page + "close/").status_code == 403
    assert be(client, planning.coordinator).post(page, {"agrees": "agree"}).status_code == 403
    assert "Closed without agreement" in client.post(page + "close/", follow=True).text
    late = be(client, planning.rival).post(page, {"agrees": "object", "comment": "A long thought."})
    assert "was not counted" in errors(late)[0]
    assert "A long thought." in late.text


def test_a_reviewer_sees_no_ballot(planning, ballot, client):
    be(client, planning.reviewer)
    assert {client.get(url).status_code for url in (planning.url("ballots/"), ballot.get_absolute_url())} == {404}
    assert ballot.get_absolute_url() not in client.get(planning.url()).text
