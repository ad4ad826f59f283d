import smtplib
from contextlib import suppress
from datetime import timedelta
from email import message_from_bytes, policy

import pytest
from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import F

from kcportal.accounts.tasks import report_held_mail
from kcportal.jobs import mail
from kcportal.jobs.mail import deliver_mail, send_mail, unsent_mail
from kcportal.jobs.mail_failures import failure_of
from kcportal.jobs.models import Mail
from tests.support.cast import person

pytestmark = pytest.mark.django_db


def invite(to="pilot@example.org", **changes):
    send_mail(**{"to": to, "subject": "Invitation", "body": "Your link"} | changes)


def let_pass(**time):
    Mail.objects.update(created_at=F("created_at") - timedelta(**time))


def test_a_message_arrives_once_and_its_body_is_wiped(smtp):
    invite(subject="Étalon 20 °C", body="Δ = 1 µm")
    deliver_mail()
    deliver_mail()
    [message] = smtp.received
    assert (message["To"], message["Subject"]) == ("pilot@example.org", "Étalon 20 °C")
    assert message.get_content().strip() == "Δ = 1 µm"
    assert Mail.objects.values_list("state", "body").get() == ("sent", "")


def test_mail_is_kept_while_the_server_is_down(smtp):
    smtp.stop()
    invite("a@example.org")
    invite("b@example.org")
    for _ in range(20):
        deliver_mail()
    assert unsent_mail().filter(body="Your link").count() == 2

    smtp.start()
    deliver_mail()
    assert [message["To"] for message in smtp.received] == ["a@example.org", "b@example.org"]


def test_a_server_that_is_down_is_left_alone_for_a_while(smtp, settings):
    settings.RETRY_SECONDS = 60
    smtp.stop()
    invite()
    deliver_mail()
    deliver_mail()
    assert Mail.objects.get().attempts == 1


@pytest.mark.parametrize(
    ("reply", "state"),
    [
        ("550 No such user", "refused"),
        ("550 5.1.1 <relay.sender@example.org>: Recipient address rejected", "refused"),
        ("550 5.1.1 Recipient address rejected: User unknown in relay recipient table", "refused"),
        ("550 5.1.10 RESOLVER.ADR.RecipientNotFound", "refused"),
        ("552 5.2.2 Over quota", "refused"),
        ("450 4.1.1 No such user just now", "waiting"),
        ("530 Authentication required", "waiting"),
    ],
)
def test_one_bad_address_holds_up_no_other(smtp, reply, state):
    smtp.replies["gone@example.org"] = reply
    invite("gone@example.org")
    invite("pilot@example.org")
    deliver_mail()
    assert [message["To"] for message in smtp.received] == ["pilot@example.org"]
    assert Mail.objects.get(to="gone@example.org").state == state


@pytest.mark.parametrize("step", ["recipient", "data"])
@pytest.mark.parametrize(
    "reply",
    [
        "554 5.2.252 SendAsDenied",
        "554 5.2.252 Refused",
        "550 5.7.60 SMTP; Client does not have permissions to send as this sender",
        "554 5.7.1 <pilot@example.org>: Relay access denied",
        "454 4.7.1 <pilot@example.org>: Relay access denied",
        "550 relay not permitted",
        "550 5.1.0 <portal@example.org>: Sender address rejected: User unknown",
        "550 5.4.5 Daily sending quota exceeded",
        "554 Transaction failed",
    ],
)
def test_mail_outlasts_a_site_that_is_set_up_wrongly(smtp, reply, step):
    if step == "data":
        smtp.reply_to_data = reply
    else:
        smtp.replies["pilot@example.org"] = reply
    invite()
    deliver_mail()
    deliver_mail()
    assert mail.site_fault().problem == reply

    smtp.replies, smtp.reply_to_data = {}, None
    deliver_mail()
    assert [message.get_content().strip() for message in smtp.received] == ["Your link"]
    assert mail.site_fault() is None


def test_a_server_that_stays_out_of_reach_is_the_administrators_business(smtp):
    smtp.stop()
    invite()
    deliver_mail()
    assert mail.site_fault() is None
    let_pass(days=30)
    deliver_mail()
    assert mail.site_fault().problem == "The mail server cannot be reached."
    smtp.start()
    deliver_mail()
    assert (len(smtp.received), mail.site_fault()) == (1, None)


def test_a_server_that_takes_no_password_is_not_called_unreachable():
    server = smtplib.SMTP(local_hostname="localhost")
    server.ehlo_resp, server.esmtp_features = b"Hello", {"auth": "NTLM"}
    with pytest.raises(smtplib.SMTPException) as caught:
        server.login("portal", "password")
    assert failure_of(caught.value)[:2] == ("site", "The mail server offers no way to sign in with a password.")


@pytest.mark.parametrize(
    ("reply", "in_the_end"),
    [
        ("450 4.1.2 Recipient address rejected: Domain not found", "refused"),
        ("550 5.4.1 Recipient address rejected: Access denied", "refused"),
        ("454 4.7.1 Relay access denied", "waiting"),
        ("550 5.7.60 Client does not have permissions to send as this sender", "waiting"),
    ],
)
def test_a_message_that_alone_is_refused_for_days_has_bounced_unless_the_site_is_blamed(smtp, reply, in_the_end):
    def after_a_round():
        deliver_mail()
        return Mail.objects.values_list("state", "body").get(to="pilot@example.org")

    smtp.replies["pilot@example.org"] = reply
    invite()
    let_pass(days=6)
    assert after_a_round() == ("waiting", "Your link")  # nothing shows yet that the site can send at all
    invite("other@example.org")
    deliver_mail()
    let_pass(days=-2)
    assert after_a_round() == ("waiting", "Your link")
    let_pass(days=2)
    assert after_a_round() == (in_the_end, "Your link")


def test_the_administrator_alone_is_told_of_the_fault_and_once(smtp, client):
    administrator = person("admin", is_administrator=True)
    smtp.replies["pilot@example.org"] = "554 5.7.1 Relay access denied"
    invite()
    for _ in range(3):
        deliver_mail()
        report_held_mail()
    [message] = smtp.received
    assert message["To"] == "admin@example.org"
    assert "Relay access denied" in message.get_content()
    client.force_login(administrator)
    assert "Relay access denied" in client.get("/").text
    client.force_login(person("someone"))
    assert "Relay access denied" not in client.get("/").text


def test_one_event_is_one_message_for_each_person(mailoutbox):
    with mail.one_event():
        with suppress(RuntimeError), transaction.atomic():
            invite(subject="K6: undone", body="Never")
            raise RuntimeError
        invite(subject="K6: signed", body="First\n")
        with mail.one_event():
            invite(subject="K6: all signed", body="Second\n")
        invite(subject="K6: signed", body="First\n")
        invite("other@example.org", subject="K6: signed")
    invite(subject="K6: later")
    deliver_mail()
    assert [message.subject for message in mailoutbox] == ["K6: signed; all signed", "K6: signed", "K6: later"]
    assert mailoutbox[0].body == "First\n\nSecond\n"


def test_answers_go_to_the_sites_own_address_where_no_other_is_given(mailoutbox, settings):
    settings.MAIL_REPLY_TO = ["help@example.org"]
    invite()
    invite(reply_to=["coordinator@example.org"])
    deliver_mail()
    assert [message.reply_to for message in mailoutbox] == [["help@example.org"], ["coordinator@example.org"]]


def test_a_subject_cannot_add_a_header(smtp):
    invite(subject="K6\r\nBcc: rival@example.org\u2028\x00!", body="a\x00b")
    deliver_mail()
    [message] = smtp.received
    assert (message["Subject"], message["Bcc"]) == ("K6 Bcc: rival@example.org !", None)


def test_an_address_cannot_add_a_header():
    with pytest.raises(ValidationError):
        invite("pilot@example.org\nBcc: rival@example.org")


def test_a_key_lets_each_person_have_one_message(mailoutbox):
    for to in ["a@example.org", "b@example.org", "A@example.org"] * 2:
        invite(to, once="reminder 1")
        deliver_mail()
    invite("a@example.org", once="reminder 2")
    deliver_mail()
    assert [message.to for message in mailoutbox] == [["a@example.org"], ["b@example.org"], ["a@example.org"]]


def test_mail_of_a_change_that_is_rolled_back_never_leaves():
    with suppress(RuntimeError), transaction.atomic():
        invite()
        raise RuntimeError
    assert not Mail.objects.exists()


def test_overlapping_rounds_send_each_message_once(mailoutbox, monkeypatch):
    compose = mail._message
    monkeypatch.setattr(mail, "_message", lambda row: deliver_mail() or compose(row))
    invite("a@example.org")
    invite("b@example.org")
    deliver_mail()
    assert sorted(message.to for message in mailoutbox) == [["a@example.org"], ["b@example.org"]]


def test_without_a_server_each_message_is_a_file(settings, tmp_path):
    settings.EMAIL_BACKEND = "kcportal.jobs.mail.FolderBackend"
    settings.EMAIL_FILE_PATH = tmp_path / "mail"
    invite("a@example.org")
    invite("b@example.org")
    deliver_mail()
    messages = [message_from_bytes(path.read_bytes(), policy=policy.default) for path in tmp_path.glob("mail/*.eml")]
    assert sorted(message["To"] for message in messages) == ["a@example.org", "b@example.org"]
