"""Offering a role. The link is in the e-mail and in what these actions return; only its hash is kept."""

import re
import secrets
from collections.abc import Sequence
from typing import Any, NamedTuple

from django.conf import settings
from django.core.exceptions import ValidationError
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import timezone

from kcportal.accounts.links import LINK_LIFE
from kcportal.accounts.models import digest, normal_email

from .. import notify
from ..access import Actor
from ..audit import record
from ..guards import action, require
from ..models import Audience, Invitation, Laboratory, Member, Role
from .laboratories import add_laboratory
from .members import add_member, check_role


class Offer(NamedTuple):
    invitation: Invitation
    link: str


class LaboratoryToAdd(NamedTuple):
    """A laboratory to add, with the people to invite for it."""

    details: dict[str, Any]
    emails: Sequence[str] = ()
    row: int = 0  # of a pasted list


@action
def invite(actor: Actor, *, email: str, role: Role, laboratory: Laboratory | None = None) -> Offer:
    """Inviting someone twice sends the one invitation again."""
    require(actor.may_invite(role, laboratory))
    email = normal_email(email)
    _check(actor, email, role, laboratory)
    wanted = {"comparison": actor.comparison, "email": email, "role": role, "laboratory": laboratory}
    return _send(actor, Invitation.objects.unanswered().filter(**wanted).first() or Invitation(**wanted))


@action
def invite_all(actor: Actor, *, emails: Sequence[str], role: Role, laboratory: Laboratory | None = None) -> list[Offer]:
    return [invite(actor, email=email, role=role, laboratory=laboratory) for email in emails]


@action
def add_and_invite(actor: Actor, *, entries: Sequence[LaboratoryToAdd]) -> list[Offer]:
    """Add laboratories and invite their people. If one is refused, none is added.

    Nobody is invited for a laboratory that waits for an amendment.
    """
    offers, errors = [], []
    for entry in entries:
        try:
            offers += _add(actor, entry)
        except ValidationError as error:
            if not entry.row:
                raise
            errors += [f"Row {entry.row}: {message}" for message in error.messages]
    if errors:
        raise ValidationError({"table": errors})
    return offers


@action
def send_again(actor: Actor, *, invitation: Invitation) -> Offer:
    """Send the invitation with a new link. The one before stops working."""
    require(actor.may_invite(invitation.role, invitation.laboratory))
    if invitation.state not in (Invitation.State.OPEN, Invitation.State.DECLINED):
        raise ValidationError(f"The invitation to {invitation} was {invitation.state}.")
    _check(actor, invitation.email, Role(invitation.role), invitation.laboratory)
    return _send(actor, invitation)


@action
def withdraw_invitation(actor: Actor, *, invitation: Invitation) -> None:
    require(actor.may_invite(invitation.role, invitation.laboratory))
    if invitation.state == Invitation.State.ACCEPTED:
        raise ValidationError(f"{invitation} has accepted already. A coordinator can remove them.")
    if invitation.state != Invitation.State.WITHDRAWN:
        invitation.state = Invitation.State.WITHDRAWN
        invitation.save(update_fields=["state"])
        record(actor, "invitation.withdrawn", f"Withdrew the invitation to {invitation}.", Audience.MEMBERS)


def _add(actor: Actor, entry: LaboratoryToAdd) -> list[Offer]:
    contacts = entry.details.get("contacts", "")
    listed = re.findall(r"[\w.+'-]+@[\w.-]*\w", contacts.lower())
    unlisted = [email for email in entry.emails if email not in listed]
    # The addresses are kept among the contacts, so that those who cannot be invited yet are not lost.
    details = entry.details | {"contacts": "\n".join(filter(None, [contacts, *unlisted]))}
    laboratory = add_laboratory(actor, **details)
    if not laboratory.takes_part:
        return []
    own = actor.user and actor.user.email
    if actor.user and own in entry.emails:
        add_member(actor, user=actor.user, role=laboratory.role, laboratory=laboratory)
    others = [email for email in entry.emails if email != own]
    return invite_all(actor, emails=others, role=laboratory.role, laboratory=laboratory)


def _check(actor: Actor, email: str, role: Role, laboratory: Laboratory | None) -> None:
    comparison = actor.comparison
    member = comparison.members.filter(user__email=email).first() or Member()
    check_role(member, role, laboratory)
    if role in member.roles:
        raise ValidationError(f"{email} is a {role} already.")
    if not actor.may_send_link(role, laboratory or member.laboratory):
        raise ValidationError(
            f"The results are sealed, and {actor.laboratory} has a visit to sign. Until then you cannot invite anyone "
            "who would see another laboratory's results. A laboratory can invite its own people; otherwise ask a "
            "coordinator who sees the results, or the site's operator."
        )
    if laboratory:
        for_a_laboratory = comparison.invitations.usable().filter(email=email, laboratory__isnull=False)
        other = for_a_laboratory.exclude(laboratory=laboratory).first()
        if other:
            raise ValidationError(f"{email} is invited for {other.laboratory}. A person acts for one laboratory only.")


def _send(actor: Actor, invitation: Invitation) -> Offer:
    key = secrets.token_urlsafe(32)
    invitation.state, invitation.invited_by = Invitation.State.OPEN, actor.user
    invitation.digest = digest(key)
    invitation.expires_at = timezone.now() + LINK_LIFE
    invitation.clean_fields()
    invitation.save()
    link = settings.SITE_URL + reverse("comparisons:join", args=[actor.comparison.slug, key])
    context = {"actor": actor, "comparison": actor.comparison, "invitation": invitation, "link": link}
    body = render_to_string("comparisons/people/invitation.txt", context)
    notify.write_to(actor, invitation.email, subject="your invitation", body=body)
    record(actor, "invitation.sent", f"Invited {invitation} as {invitation.offer}.", Audience.MEMBERS)
    return Offer(invitation, link)
