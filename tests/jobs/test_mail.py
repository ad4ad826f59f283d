from contextlib import suppress
from email import message_from_bytes, policy

import pytest
from django.core.exceptions import ValidationError
from django.db import transaction

from kcportal.jobs import mail
from kcportal.jobs.mail import deliver_mail, send_mail, unsent_mail
from kcportal.jobs.models import Mail

pytestmark = pytest.mark.django_db


@pytest.fixture
def smtp(mail_server, settings):
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", mail_server.port
    settings.RETRY_SECONDS = 0
    return mail_server


def invite(to="pilot@example.org", **changes):
    send_mail(**{"to": to, "subject": "Invitation", "body": "Your link"} | changes)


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
    [("550 No such user", "refused"), ("450 Try later", "waiting"), ("530 Authentication required", "waiting")],
)
def test_one_bad_address_holds_up_no_other(smtp, reply, state):
    smtp.replies["gone@example.org"] = reply
    invite("gone@example.org")
    invite("pilot@example.org")
    deliver_mail()
    assert [message["To"] for message in smtp.received] == ["pilot@example.org"]
    assert Mail.objects.get(to="gone@example.org").state == state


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
