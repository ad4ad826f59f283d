"""What a coordinator can do about mail that has not arrived."""

from django.db.models import QuerySet

from kcportal.jobs import mail
from kcportal.jobs.models import Mail

from ..access import Actor
from ..audit import record
from ..guards import action, require
from ..models import Audience


def held_up_in(actor: Actor) -> QuerySet[Mail]:
    require(actor.may_manage_members)
    return mail.held_up_mail().filter(about=actor.comparison.pk)


@action
def send_mail_again(actor: Actor, *, email: str) -> None:
    """Only ever to the same address: a message may hold an invitation's link, or tell of a laboratory's own affairs."""
    mail.send_again(held_up_in(actor).filter(to=email))


@action
def discard_bounced_mail(actor: Actor, *, email: str) -> None:
    if held_up_in(actor).filter(to=email, state=Mail.State.REFUSED).update(body=""):
        record(actor, "mail.discarded", f"Discarded the mail that bounced from {email}.", Audience.MEMBERS)
