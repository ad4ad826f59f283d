"""E-mail to a comparison's members. Mail is not private, so no message may hold a result."""

from collections.abc import Callable

from django.conf import settings

from kcportal.jobs.mail import send_mail

from .access import Actor
from .guards import actors_in
from .models import Comparison, Laboratory

Recipients = Callable[[Actor], bool]


def notify(
    comparison: Comparison,
    to: Recipients,
    *,
    subject: str,
    text: str,
    path: str = "",
    once: str = "",
    among: list[Actor] | None = None,
) -> None:
    """Write to each member for whom `to`, a rule of `access`, holds. The e-mail ends with a link to `path`.

    With `once`, a later call with the same key sends nothing, so that a reminder is not repeated. `among` are the
    members to ask the rule of, if not all. They must include the coordinators.
    """
    link = settings.SITE_URL + (path or comparison.get_absolute_url())
    members = actors_in(comparison) if among is None else among
    # Whoever answers a message has a question about the comparison, which is for its coordinators.
    reply_to = [member.user.email for member in members if member.user and member.is_coordinator]
    for actor in filter(to, members):
        assert actor.user is not None
        send_mail(
            to=actor.user.email,
            subject=f"{comparison}: {subject}",
            body=f"{text}\n\n{link}\n",
            once=f"{once}:{actor.user.pk}" if once else None,
            about=comparison.pk,
            reply_to=reply_to,
        )


def write_to(actor: Actor, email: str, *, subject: str, body: str) -> None:
    """Write to someone who is no member, such as a person who is invited. Their answer goes to the actor."""
    comparison = actor.comparison
    reply_to = [actor.user.email] if actor.user else []
    send_mail(to=email, subject=f"{comparison}: {subject}", body=body, about=comparison.pk, reply_to=reply_to)


def people_of(laboratory: Laboratory) -> Recipients:
    return lambda actor: actor.works_for(laboratory)


def participants(actor: Actor) -> bool:
    return actor.takes_part


def overseers(actor: Actor) -> bool:
    return actor.oversees


def coordinators(actor: Actor) -> bool:
    return actor.is_coordinator
