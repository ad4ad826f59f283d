"""Whom an e-mail would reach, as a sentence. A page says this, and never that someone "has been told".

The sentences are true both before the action that writes the e-mail and just after it.
"""

from collections.abc import Iterable, Sequence

from django.conf import settings

from kcportal.jobs.mail import held_up_mail, site_fault

from .access import Actor
from .guards import actors_in
from .models import Comparison, Laboratory
from .notify import Recipients

MOST_NAMED = 5
NO_SERVER = "No e-mail goes out, because this site has no mail server."


def email_to_laboratories(comparison: Comparison, laboratories: Iterable[Laboratory] | None = None) -> str:
    """For a message to the people of these laboratories, or of all that take part."""
    meant = list(comparison.laboratories.taking_part() if laboratories is None else laboratories)
    people = [actor for actor in actors_in(comparison) if actor.laboratory in meant]
    people = [actor for actor in people if actor.works_for(actor.laboratory)]
    staffed = {actor.laboratory for actor in people}
    reached = [laboratory for laboratory in meant if laboratory in staffed]
    unreached = [laboratory for laboratory in meant if laboratory not in staffed]
    sentences = []
    if reached:
        is_everyone = laboratories is None and not unreached
        sentences.append(_email_to("every laboratory" if is_everyone else _names(reached), people))
    if unreached:
        sentences.append(f"Nobody from {_names(unreached)} has joined yet. They will see this when they do.")
    return " ".join(sentences)


def email_to_members(comparison: Comparison, whom: str, to: Recipients = lambda member: True) -> str:
    """For a message to the members for whom `to` holds. `whom` names them, such as "the coordinator"."""
    people = list(filter(to, actors_in(comparison)))
    return _email_to(whom, people) if people else "No e-mail goes out, because nobody has joined who would get it."


def _email_to(whom: str, people: Sequence[Actor]) -> str:
    if not settings.MAIL_SERVER_SET:
        return NO_SERVER
    addresses = [actor.user.email for actor in people if actor.user]
    if site_fault() or held_up_mail().filter(to__in=addresses).exists():
        return f"The e-mail to {whom} may not arrive, because earlier mail is held up."
    return f"An e-mail goes to {whom}."


def _names(laboratories: Sequence[Laboratory]) -> str:
    if len(laboratories) > MOST_NAMED:
        return f"{len(laboratories)} laboratories"
    return ", ".join(laboratory.acronym for laboratory in laboratories)
