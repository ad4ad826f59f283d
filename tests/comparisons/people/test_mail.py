import pytest

from kcportal.comparisons.actions.invitations import invite
from kcportal.comparisons.models import Role
from kcportal.jobs.mail import deliver_mail
from kcportal.jobs.models import Mail
from tests.support.cast import make_cast
from tests.support.people import be

TASK = "Check the mail that has not arrived"


@pytest.fixture
def bounced(planning, smtp):
    Mail.objects.all().delete()
    smtp.replies["new@example.org"] = "550 5.1.1 No such user <b>"
    invite(planning.coordinator, email="new@example.org", role=Role.REVIEWER)
    deliver_mail()
    return planning


def test_a_coordinator_sees_a_bounce_and_sends_it_again(bounced, smtp, client):
    be(client, bounced.coordinator)
    assert TASK in client.get("/").text
    page = client.get(bounced.url("mail/")).text
    assert ">Bounced<" in page
    assert "550 5.1.1 No such user &lt;b&gt;" in page
    assert "/join/" not in page

    smtp.replies.clear()
    client.post(bounced.url("mail/"), {"send": "new@example.org"})
    deliver_mail()
    [message] = smtp.received
    assert "/join/" in message.get_content()
    assert message["Reply-To"] == "coordinator@example.org"
    assert TASK not in client.get("/").text


def test_a_bounce_can_be_discarded(bounced, client):
    page = be(client, bounced.coordinator).post(bounced.url("mail/"), {"discard": "new@example.org"}, follow=True)
    assert "No mail is held up" in page.text
    assert Mail.objects.get().body == ""


def test_mail_that_waits_for_the_administrator_says_so_and_is_never_discarded(planning, smtp, client):
    smtp.reply_to_data = "554 5.2.252 SendAsDenied"
    invite(planning.coordinator, email="new@example.org", role=Role.REVIEWER)
    deliver_mail()
    page = be(client, planning.coordinator).post(planning.url("mail/"), {"discard": "new@example.org"}, follow=True)
    assert "Waiting for the site’s administrator" in page.text
    assert "/join/" in Mail.objects.get(to="new@example.org").body


def test_held_up_mail_is_for_its_own_coordinators(bounced, client):
    assert be(client, bounced.participant).get(bounced.url("mail/")).status_code == 404
    other = make_cast(identifier="DEMO.T-K2")
    page = be(client, other.coordinator).post(other.url("mail/"), {"send": "new@example.org"}, follow=True)
    assert "No mail is held up" in page.text
    assert Mail.objects.get(to="new@example.org").state == "refused"


def test_answers_to_a_comparisons_mail_reach_its_coordinators(cast):
    assert Mail.objects.filter(to="rival@example.org").latest("created_at").reply_to == ["coordinator@example.org"]
