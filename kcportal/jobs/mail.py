"""The outbox. Mail is saved with the change that it reports, and leaves when the mail server takes it."""

import logging
import re
import textwrap
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import timedelta
from urllib.parse import urlsplit
from uuid import UUID, uuid4

from django.conf import settings
from django.core.mail import EmailMessage
from django.core.mail.backends.base import BaseEmailBackend
from django.core.validators import validate_email
from django.db.models import QuerySet
from django.utils import timezone

from kcportal.jobs.mail_failures import Failure, failure_of
from kcportal.jobs.models import Mail

logger = logging.getLogger(__name__)

LONGEST_PAUSE = 300  # s, between tries
TIME_TO_SEND = timedelta(minutes=5)  # after this, a process that took a message is taken for dead
OVERDUE = timedelta(minutes=15)  # mail that nobody has tried to send by then is held up too
LONGEST_REFUSAL = timedelta(days=5)  # as long as mail servers themselves go on trying (RFC 5321, section 4.5.4.1)
LONGEST_SUBJECT = 160  # characters, of a message that tells several things

# Inside `one_event`: the key of the message that each address has been written so far.
_written: ContextVar[dict[str, UUID] | None] = ContextVar("written", default=None)


def send_mail(
    *,
    to: str,
    subject: str,
    body: str,
    once: str | None = None,
    about: UUID | None = None,
    reply_to: Sequence[str] = (),
) -> None:
    """Put a plain-text message in the outbox, as part of the current transaction.

    Args:
        once: a person gets at most one message with this key.
        about: the key of the comparison whose coordinators are shown the message if it is held up.
        reply_to: who can answer. Nobody reads the sender's own mailbox.
    """
    validate_email(to)
    # A line break in a subject would start a new header, and PostgreSQL cannot store a NUL.
    subject = re.sub(r"[\s\x00-\x1f\x7f-\x9f]+", " ", subject).strip()
    body = body.replace("\x00", "")
    mail = Mail(to=to, subject=subject, body=body, about=about, reply_to=list(reply_to))
    written = _written.get()
    if once:
        mail.once = f"{to.lower()} {once}"
    elif written is not None:
        # The earlier message is gone if the step that wrote it was rolled back.
        if to in written and (earlier := Mail.objects.filter(pk=written[to]).first()):
            _add_to(earlier, mail)
            return
        written[to] = mail.pk
    # `once` is unique, so the database drops a repeat without breaking the caller's transaction.
    Mail.objects.bulk_create([mail], ignore_conflicts=True)


@contextmanager
def one_event() -> Iterator[None]:
    """Whatever the block has to tell one person goes in one message. Use it inside a transaction."""
    if _written.get() is not None:
        yield
        return
    token = _written.set({})
    try:
        yield
    finally:
        _written.reset(token)


def _add_to(earlier: Mail, more: Mail) -> None:
    if more.body in earlier.body:
        return
    # Both subjects start with the comparison's name, which is said once.
    name, colon, _ = earlier.subject.partition(": ")
    news = more.subject.removeprefix(name + colon)
    if news not in earlier.subject:
        earlier.subject = textwrap.shorten(f"{earlier.subject}; {news}", LONGEST_SUBJECT, placeholder=" …")
    earlier.body = f"{earlier.body.rstrip()}\n\n{more.body}"
    earlier.save(update_fields=["subject", "body"])


def unsent_mail() -> QuerySet[Mail]:
    return Mail.objects.filter(state=Mail.State.WAITING).order_by("created_at")


def held_up_mail() -> QuerySet[Mail]:
    """What has bounced, has failed so far, or has waited so long that nothing seems to be sending it."""
    not_sent = Mail.objects.exclude(state=Mail.State.SENT).exclude(body="")
    return not_sent.exclude(problem="", created_at__gt=timezone.now() - OVERDUE).order_by("created_at")


def site_fault() -> Mail | None:
    """The oldest message that waits for the site's set-up to be mended. Its `problem` says what is wrong."""
    return unsent_mail().filter(site_at_fault=True).first()


def send_again(mail: QuerySet[Mail]) -> None:
    """Try these at the next round, whether they bounced or wait."""
    mail.exclude(state=Mail.State.SENT).update(state=Mail.State.WAITING, due_at=timezone.now())


def deliver_mail() -> None:
    """Send what is due. A server that is down ends the round, so that other chores do not wait on each message."""
    for mail in unsent_mail().filter(due_at__lte=timezone.now()):
        # Raising `attempts` takes the message: of two processes that try at once, only one finds the old count.
        untaken = unsent_mail().filter(pk=mail.pk, attempts=mail.attempts)
        mail.attempts += 1
        if not untaken.update(attempts=mail.attempts, due_at=timezone.now() + TIME_TO_SEND):
            continue
        server_answers = _deliver(mail)
        if not server_answers:
            return


def _deliver(mail: Mail) -> bool:
    """Returns whether the server is worth trying with the next message."""
    row = Mail.objects.filter(pk=mail.pk)
    try:
        _message(mail).send()
    except (OSError, ValueError) as error:
        failure = _in_the_long_run(failure_of(error), mail)
    else:
        row.update(state=Mail.State.SENT, body="", problem="", site_at_fault=False)
        return True

    row.update(problem=failure.text, site_at_fault=failure.fault == "site")
    if failure.fault == "address":
        logger.error("%s to %s was refused: %s", mail, mail.to, failure.text)
        row.update(state=Mail.State.REFUSED)
        return True
    if failure.fault == "site":
        logger.error("%s is kept until the site's mail is set up rightly: %s", mail, failure.text)
    else:
        logger.warning("%s is kept for later: %s", mail, failure.text)
    pause = min(settings.RETRY_SECONDS * mail.attempts**2, LONGEST_PAUSE)
    row.update(due_at=timezone.now() + timedelta(seconds=pause))
    return failure.others_may_pass


def _in_the_long_run(failure: Failure, mail: Mail) -> Failure:
    """A failure that lasts shows whose fault it is, where a single try could not."""
    age = timezone.now() - mail.created_at
    if not failure.others_may_pass and age > OVERDUE:
        # A server that stays out of reach may well have another name or port than the site was given.
        return failure._replace(fault="site")
    if failure.may_be_the_address and age > LONGEST_REFUSAL:
        later_mail_has_left = Mail.objects.filter(state=Mail.State.SENT, created_at__gt=mail.created_at).exists()
        if later_mail_has_left:
            return failure._replace(fault="address")
    return failure


def _message(mail: Mail) -> EmailMessage:
    # The same identifier on every try lets a mail system drop the copy that a crash in mid-send can cause.
    identifier = f"<{mail.pk}@{urlsplit(settings.SITE_URL).hostname}>"
    headers = {"Message-ID": identifier, "Auto-Submitted": "auto-generated"}
    reply_to = mail.reply_to or settings.MAIL_REPLY_TO
    return EmailMessage(mail.subject, mail.body, to=[mail.to], reply_to=reply_to, headers=headers)


class FolderBackend(BaseEmailBackend):
    """Where mail goes when no server is set: one .eml file a message, which any mail program opens."""

    def send_messages(self, email_messages: Sequence[EmailMessage]) -> int:
        folder = settings.EMAIL_FILE_PATH
        folder.mkdir(mode=0o700, exist_ok=True)
        for message in email_messages:
            name = f"{timezone.now():%Y-%m-%dT%H%M%S.%f}-{uuid4().hex[:6]}.eml"
            (folder / name).write_bytes(message.message().as_bytes())
        return len(email_messages)
