"""Who holds which role."""

from django.core.exceptions import ValidationError
from django.utils import timezone

from kcportal.accounts.models import User

from .. import notify, sealing
from ..access import Actor
from ..audit import record
from ..guards import action, require
from ..models import Audience, Invitation, Laboratory, Member, Role


@action
def add_member(actor: Actor, *, user: User, role: Role, laboratory: Laboratory | None = None) -> Member:
    """Without an invitation: for a coordinator's own further roles, and for the operator."""
    require(actor.may_manage_members and actor.user in (None, user))
    return grant(actor, user, role, laboratory)


@action
def remove_member(actor: Actor, *, member: Member) -> None:
    """Their access ends with this transaction: every page and every token looks the membership up anew."""
    require(actor.may_manage_members)
    other_coordinators = actor.comparison.members.active().filter(is_coordinator=True).exclude(pk=member.pk)
    if member.is_coordinator and not other_coordinators.exists():
        raise ValidationError("A comparison needs a coordinator. Add another before you remove this one.")
    if member.removed_at is None:
        dismiss(actor, member)


def dismiss(actor: Actor, member: Member) -> None:
    """Take away all of a member's roles, and tell them.

    The invitations that they received or sent stop working too, or they could come back through a link that they kept.
    """
    member.could_see_others = _knows_results(member)
    member.removed_at = timezone.now()
    member.is_participant = member.is_pilot = member.is_coordinator = member.is_reviewer = False
    member.save()
    invitations = actor.comparison.invitations.unanswered()
    invitations.filter(email=member.user.email).update(state=Invitation.State.WITHDRAWN)
    invitations.filter(invited_by=member.user).update(expires_at=member.removed_at)
    record(actor, "member.removed", f"Removed {member}.", Audience.MEMBERS)
    body = f"{actor} has removed you from {actor.comparison}. You can no longer open it.\n"
    notify.write_to(actor, member.user.email, subject="you were removed", body=body)


def grant(actor: Actor, user: User, role: Role, laboratory: Laboratory | None) -> Member:
    """A step of adding a member or accepting an invitation. The laboratory is told who has joined it."""
    comparison = actor.comparison
    member = comparison.members.filter(user=user).first() or Member(comparison=comparison, user=user)
    check_role(member, role, laboratory)
    if role in member.roles and laboratory in (None, member.laboratory):
        return member
    if laboratory is not None:
        works_there = member.laboratory == laboratory and Actor.of(member).works_for(laboratory)
        if not works_there:
            _announce(member, role, laboratory)
    # Someone who returns needs a new token: those from before their removal stay closed.
    member.tokens_valid_from = member.removed_at or member.tokens_valid_from
    member.removed_at = None
    member.laboratory = laboratory or member.laboratory
    setattr(member, f"is_{role}", True)
    member.save()
    # A laboratory accepts its invitation through the first of its people to join.
    if role in (Role.PARTICIPANT, Role.PILOT):
        invited = comparison.laboratories.filter(members=member, status=Laboratory.Status.INVITED)
        invited.update(status=Laboratory.Status.ACCEPTED)
    sealing.note_who_sees_others(comparison)
    where = f" for {member.laboratory}" if member.laboratory else ""
    record(actor, "member.added", f"{user} ({user.email}) became {role}{where}.", Audience.MEMBERS)
    return member


def check_role(member: Member, role: Role, laboratory: Laboratory | None) -> None:
    if laboratory is not None and member.laboratory not in (None, laboratory):
        raise ValidationError(f"{member} belongs to {member.laboratory}. A person acts for one laboratory only.")
    if laboratory is not None and laboratory.status == Laboratory.Status.PROPOSED:
        raise ValidationError(f"{laboratory} can have no people until the amendment that adds it is agreed.")
    own = laboratory or member.laboratory
    if role in (Role.PARTICIPANT, Role.PILOT) and own is None:
        raise ValidationError(f"A {role} needs a laboratory.")
    if role == Role.PILOT and own is not None and not own.is_pilot:
        raise ValidationError(f"{own} is not the pilot laboratory, so its people cannot be pilots.")


def _knows_results(member: Member) -> bool:
    """Whether they see all results now, or did before they were removed."""
    sees_them = member.comparison.first_signed_at is not None and Actor.of(member).sees_all_results
    return sees_them or member.could_see_others


def _announce(member: Member, role: Role, laboratory: Laboratory) -> None:
    # Whoever joins a laboratory brings along what they have seen.
    if _knows_results(member):
        Laboratory.objects.filter(pk=laboratory.pk).update(could_see_others=True)
    text = (
        f"{member.user} ({member.user.email}) has joined {laboratory} as {role}. If that is wrong, tell a coordinator."
    )
    notify.notify(member.comparison, notify.people_of(laboratory), subject=f"someone joined {laboratory}", text=text)
