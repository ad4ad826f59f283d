"""Answering an invitation.

A link may have been copied by its sender, so holding it proves nothing about the address. It can make a new account,
but never opens an existing one; and an account gets a role only through that role's own link.
"""

from dataclasses import dataclass

from django.core.exceptions import ValidationError
from django.urls import reverse

from kcportal.accounts.actions import create_user
from kcportal.accounts.models import User, digest

from .. import notify
from ..access import Actor
from ..audit import record
from ..guards import action, actors_of, require
from ..models import Audience, Invitation, Laboratory, Role
from ..stages import Stage
from .laboratories import leave
from .members import grant


@dataclass
class Invitee(Actor):
    """Whoever holds an invitation's link. They have no role, so they see nothing of the comparison."""

    key: str
    invitation: Invitation

    def __str__(self) -> str:
        return f"{self.invitation} (invited)"

    @property
    def speaks_for_laboratory(self) -> bool:
        """They may decline for all of it, as nobody there has accepted and nothing has been measured."""
        laboratory = self.invitation.laboratory
        if laboratory is None or self.invitation.role != Role.PARTICIPANT or laboratory.is_pilot:
            return False
        return self.comparison.stage == Stage.PLANNING and not laboratory.members.active().working().exists()


def invitee_of(slug: str, key: str) -> Invitee | None:
    """The holder of this link, or None if it does not work.

    It works only while its sender could send it again, so that a right that was lost does not live on in a link.
    """
    invitation = Invitation.objects.usable().filter(comparison__slug=slug, digest=digest(key)).first()
    if invitation is None:
        return None
    comparison, user = invitation.comparison, invitation.invited_by
    sender = actors_of(user).get(comparison.pk) if user else Actor.operator(comparison)
    if sender is None or not sender.may_invite(invitation.role, invitation.laboratory):
        return None
    return Invitee(comparison, None, None, (), key, invitation)


@action
def accept(invitee: Actor, *, user: User) -> None:
    invitation = _holder(invitee).invitation
    require(user.email == invitation.email, "This invitation is for another e-mail address.")
    _take_up(invitation, user)


@action
def accept_as_newcomer(invitee: Actor, *, name: str, password: str) -> User:
    invitation = _holder(invitee).invitation
    user = create_user(email=invitation.email, name=name, password=password)
    _take_up(invitation, user)
    return user


@action
def decline(invitee: Actor, *, reason: str = "", for_laboratory: bool = False) -> None:
    holder = _holder(invitee)
    invitation = holder.invitation
    if for_laboratory and not holder.speaks_for_laboratory:
        raise ValidationError("You can decline only for yourself now. A coordinator can withdraw the laboratory.")
    invitation.state = Invitation.State.DECLINED
    invitation.save(update_fields=["state"])
    text = f"{invitation} declined the invitation to be {invitation.offer}."
    record(holder, "invitation.declined", text, Audience.MEMBERS)
    if invitation.laboratory and for_laboratory:
        leave(holder, invitation.laboratory, Laboratory.Status.DECLINED, reason or "No reason was given.")
    elif reason:
        record(holder, "invitation.reason", f"Why {invitation} declined: {reason}", Audience.FORMS)
    notify.notify(
        holder.comparison,
        lambda member: member.is_coordinator or member.user == invitation.invited_by,
        subject="an invitation was declined",
        text=text,
        path=reverse("comparisons:history", args=[holder.comparison.slug]),
    )


def _holder(invitee: Actor) -> Invitee:
    """Look the link up again, now that the lock is held, so that two clicks cannot both use it."""
    assert isinstance(invitee, Invitee)
    holder = invitee_of(invitee.comparison.slug, invitee.key)
    if holder is None:
        raise ValidationError("This link no longer works. Ask the person who sent it for a new one.")
    return holder


def _take_up(invitation: Invitation, user: User) -> None:
    invitation.state = Invitation.State.ACCEPTED
    invitation.save(update_fields=["state"])
    newcomer = Actor(invitation.comparison, user, invitation.laboratory, ())
    grant(newcomer, user, Role(invitation.role), invitation.laboratory)
