"""The outbox. Mail is saved with the change that it reports, and leaves when the mail server takes it."""

import logging
import re
import smtplib
from collections.abc import Sequence
from datetime import timedelta
from urllib.parse import urlsplit
from uuid import uuid4

from django.conf import settings
from django.core.mail import EmailMessage
from django.core.mail.backends.base import BaseEmailBackend
from django.core.validators import validate_email
from django.db.models import QuerySet
from django.utils import timezone

from kcportal.jobs.models import Mail

logger = logging.getLogger(__name__)

LONGEST_PAUSE = 300  # s, between tries
TIME_TO_SEND = timedelta(minutes=5)  # after this, a process that took a message is taken for dead


def send_mail(*, to: str, subject: str, body: str, once: str | None = None) -> None:
    """Put a plain-text message in the outbox, as part of the current transaction.

    A person gets at most one message with the same `once` key.
    """
    validate_email(to)
    # A line break in a subject would start a new header, and PostgreSQL cannot store a NUL.
    subject = re.sub(r"[\s\x00-\x1f\x7f-\x9f]+", " ", subject).strip()
    body = body.replace("\x00", "")
    if once:
        once = f"{to.lower()} {once}"
    mail = Mail(to=to, subject=subject, body=body, once=once)
    # `once` is unique, so the database drops a repeat without breaking the caller's transaction.
    Mail.objects.bulk_create([mail], ignore_conflicts=True)


def unsent_mail() -> QuerySet[Mail]:
    return Mail.objects.filter(state=Mail.State.WAITING).order_by("created_at")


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
        if not _is_final(error):
            logger.warning("%s is kept for later: %s.", mail, type(error).__name__)
            pause = min(settings.RETRY_SECONDS * mail.attempts**2, LONGEST_PAUSE)
            row.update(due_at=timezone.now() + timedelta(seconds=pause))
            # These two are answers about this one message, such as a full mailbox.
            return isinstance(error, smtplib.SMTPRecipientsRefused | smtplib.SMTPDataError)
        logger.error("%s to %s was refused: %s.", mail, mail.to, type(error).__name__)
        row.update(state=Mail.State.REFUSED, body="")
    else:
        row.update(state=Mail.State.SENT, body="")
    return True


def _message(mail: Mail) -> EmailMessage:
    # The same identifier on every try lets a mail system drop the copy that a crash in mid-send can cause.
    identifier = f"<{mail.pk}@{urlsplit(settings.SITE_URL).hostname}>"
    headers = {"Message-ID": identifier, "Auto-Submitted": "auto-generated"}
    return EmailMessage(mail.subject, mail.body, to=[mail.to], headers=headers)


def _is_final(error: Exception) -> bool:
    """Whether the fault is this message's own. A wrong password or sender is the site's, and can be mended."""
    if isinstance(error, smtplib.SMTPRecipientsRefused):
        return all(code >= 500 and code != 530 for code, _ in error.recipients.values())  # 530: sign in first
    return isinstance(error, smtplib.SMTPDataError) and error.smtp_code >= 500


class FolderBackend(BaseEmailBackend):
    """Where mail goes when no server is set: one .eml file a message, which any mail program opens."""

    def send_messages(self, email_messages: Sequence[EmailMessage]) -> int:
        folder = settings.EMAIL_FILE_PATH
        folder.mkdir(mode=0o700, exist_ok=True)
        for message in email_messages:
            name = f"{timezone.now():%Y-%m-%dT%H%M%S.%f}-{uuid4().hex[:6]}.eml"
            (folder / name).write_bytes(message.message().as_bytes())
        return len(email_messages)
