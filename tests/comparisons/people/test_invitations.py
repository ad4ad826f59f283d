from django.utils import timezone

from kcportal.accounts.models import digest
from kcportal.comparisons.actions.invitations import invite
from kcportal.comparisons.actions.members import add_member
from kcportal.comparisons.models import Invitation, Role
from tests.support.cast import person
from tests.support.people import NEWCOMER, be, errors, link_sent_to, mails_to, told


def invite_page(cast, acronym):
    return cast.lab(acronym).get_absolute_url() + "invite/"


def button(cast, verb):
    return cast.url(f"laboratories/invitations/{Invitation.objects.get().pk}/{verb}/")


def test_a_link_is_shown_only_where_no_mail_can_carry_it_and_is_kept_only_as_a_hash(planning, client, settings):
    be(client, planning.coordinator)
    shown = client.post(invite_page(planning, "BETA"), {"emails": "New Person <New@Example.org>"})
    link = link_sent_to("new")
    assert link in shown.text
    key = link.split("/")[-2]
    assert Invitation.objects.get().digest == digest(key)
    assert key not in str([*Invitation.objects.values(), *planning.comparison.events.values()])

    settings.MAIL_SERVER_SET = True
    sent = client.post(button(planning, "send"), follow=True)
    assert "on its way to new@example.org" in sent.text
    assert "/join/" not in sent.text
    assert client.get(link).status_code == 404
    assert client.get(link_sent_to("new")).status_code == 200


def test_a_laboratory_invites_its_own_colleagues_and_nobody_elses(planning, client):
    be(client, planning.participant)
    assert client.post(invite_page(planning, "BETA"), {"emails": "new@example.org"}).status_code == 403
    assert client.get(planning.url("laboratories/invite/")).status_code == 403
    client.post(invite_page(planning, "ALPHA"), {"emails": "new@example.org"})
    assert Invitation.objects.get().offer == "participant for ALPHA"

    be(client, planning.rival)
    assert "new@example.org" not in client.get(planning.url("laboratories/")).text
    assert client.post(button(planning, "send")).status_code == 403
    assert client.post(button(planning, "withdraw")).status_code == 403


def test_a_mere_participant_at_the_pilot_laboratory_cannot_make_a_pilot(planning, client):
    add_member(planning.operator, user=person("guest"), role=Role.PARTICIPANT, laboratory=planning.lab("PILOT"))
    client.force_login(person("guest"))
    client.post(invite_page(planning, "PILOT"), {"emails": "new@example.org"})
    assert Invitation.objects.get().role == Role.PARTICIPANT


def test_a_refused_address_invites_nobody(planning, client):
    invite(planning.coordinator, email="other@example.org", role=Role.PARTICIPANT, laboratory=planning.lab("BETA"))
    be(client, planning.coordinator)
    for emails, error in {
        "new@example.org rival@example.org": "Rival belongs to BETA",
        "colleague@example.org": "is a participant already",
        "other@example.org": "is invited for BETA",
        "a@b": "“a@b” is not an e-mail address",
        "a" * 250 + "@example.org": "is not an e-mail address",
        " ".join(f"p{n}@example.org" for n in range(21)): "at most 20",
    }.items():
        assert error in errors(client.post(invite_page(planning, "ALPHA"), {"emails": emails}))[0]
    assert Invitation.objects.count() == 1
    assert not mails_to("new")


def test_withdrawing_and_expiry_end_a_link(planning, client):
    be(client, planning.coordinator)
    for _ in range(2):
        client.post(planning.url("laboratories/invite/"), {"emails": "new@example.org", "role": "reviewer"})
    Invitation.objects.update(expires_at=timezone.now())
    assert client.get(link_sent_to("new")).status_code == 404
    assert "Link expired" in client.get(planning.url("laboratories/")).text

    client.post(button(planning, "send"))
    for _ in range(2):
        client.post(button(planning, "withdraw"))
    assert client.get(link_sent_to("new")).status_code == 404
    assert client.get(link_sent_to("new") + "decline/").status_code == 404
    assert planning.comparison.events.filter(kind="invitation.withdrawn").count() == 1
    assert "was withdrawn" in told(client.post(button(planning, "send")))


def test_an_accepted_invitation_cannot_be_withdrawn(planning, client):
    invite(planning.coordinator, email="new@example.org", role=Role.COORDINATOR, laboratory=planning.lab("BETA"))
    client.post(link_sent_to("new"), NEWCOMER)
    assert "Coordinator (BETA)" in client.get("/").text
    assert "has accepted already" in told(client.post(button(planning, "withdraw")))
