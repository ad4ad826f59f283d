"""Changes to an account that its comparisons must hear of, and the way on for one that has lost its coordinator."""

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet

from kcportal.accounts import actions, administration
from kcportal.accounts.models import User, normal_email

from .. import notify, sealing
from ..access import Actor
from ..audit import record
from ..models import Audience, Comparison, Invitation, Member, Role
from .members import grant


def without_coordinator() -> QuerySet[Comparison]:
    """Those whose coordinators' accounts are all deactivated. One that never had any is the operator's to staff."""
    coordinators = Member.objects.filter(is_coordinator=True)
    had_one = Comparison.objects.filter(pk__in=coordinators.values("comparison"))
    return had_one.exclude(pk__in=coordinators.active().values("comparison"))


def coordinated_only_by(person: User) -> list[Comparison]:
    coordinators = Member.objects.active().filter(is_coordinator=True)
    theirs = Comparison.objects.filter(pk__in=coordinators.filter(user=person).values("comparison"))
    return list(theirs.exclude(pk__in=coordinators.exclude(user=person).values("comparison")))


@transaction.atomic
def deactivate(*, actor: User, person: User, leave_without_coordinator: bool = False) -> list[Comparison]:
    """Deactivate an account. Returns the comparisons that now lack a coordinator, whose members are told."""
    administration.require_administrator(actor)
    comparisons = _lock_comparisons_of(person)
    orphaned = coordinated_only_by(person)
    if orphaned and not leave_without_coordinator:
        raise ValidationError(f"{person} is the only coordinator of {', '.join(map(str, orphaned))}.")
    was_active = person.is_active
    administration.deactivate(actor=actor, person=person)
    if was_active:
        for comparison in comparisons:
            _record(comparison, actor, "member.deactivated", f"Deactivated the account of {person}, as administrator.")
    for comparison in orphaned:
        text = (
            f"The account of {person}, the only coordinator, has been deactivated. Agree among yourselves who should "
            f"follow, and ask the site's administrator, {actor.email}, to appoint them."
        )
        notify.notify(comparison, lambda member: True, subject="there is no coordinator", text=text)
    return orphaned


@transaction.atomic
def reactivate(*, actor: User, person: User) -> None:
    administration.require_administrator(actor)
    if person.is_active:
        return
    comparisons = _lock_comparisons_of(person)
    administration.reactivate(actor=actor, person=person)
    for comparison in comparisons:
        _record(comparison, actor, "member.reactivated", f"Reactivated the account of {person}, as administrator.")
        sealing.note_who_sees_others(comparison)


@transaction.atomic
def appoint_coordinator(*, actor: User, comparison: Comparison, email: str, reason: str) -> None:
    """An administrator gives a comparison that has no coordinator a new one. It opens nothing to the administrator."""
    administration.require_administrator(actor)
    comparison = Comparison.objects.select_for_update(no_key=True).get(pk=comparison.pk)
    if not without_coordinator().filter(pk=comparison.pk).exists():
        raise ValidationError(f"{comparison} has a coordinator, who can invite another.")
    person = User.objects.filter(email=normal_email(email), is_active=True).first()
    if person is None:
        raise ValidationError({"email": "No active account has this address. Invite them to the site first."})
    if person == actor:
        raise ValidationError({"email": "You cannot appoint yourself, because a coordinator sees all results."})
    grant(Actor(comparison, actor, None, ()), person, Role.COORDINATOR, None)
    what = f"{person} ({person.email}) as coordinator"
    _record(comparison, actor, "member.appointed", f"Appointed {what}, as administrator. Reason: {reason}")
    actions.record(actor, person, f"Appointed them coordinator of {comparison}. Reason: {reason}")
    text = (
        f"{actor}, an administrator of this site, has appointed {what}, because the comparison had none. "
        f"The history gives the reason. If that is wrong, write to {actor.email} at once."
    )
    notify.notify(comparison, lambda member: True, subject="a new coordinator", text=text)


@transaction.atomic
def change_email(*, user: User, email: str) -> None:
    """Give a person the address that they have proved to be theirs."""
    old = user.email
    comparisons = _lock_comparisons_of(user)
    actions.set_email(user=user, email=email)
    # Their invitations follow them. Otherwise whoever gets the old mailbox could make an account from one.
    Invitation.objects.unanswered().filter(email=old).update(email=email)
    for comparison in comparisons:
        _record(comparison, user, "member.readdressed", f"Changed their e-mail address from {old} to {email}.")


def _lock_comparisons_of(person: User) -> list[Comparison]:
    """As `@action` locks one. Always in the same order, so that two such changes cannot wait for each other."""
    theirs = person.memberships.filter(removed_at=None).values("comparison")
    return list(Comparison.objects.filter(pk__in=theirs).order_by("pk").select_for_update(no_key=True))


def _record(comparison: Comparison, user: User, kind: str, text: str) -> None:
    record(Actor(comparison, user, None, ()), kind, text, Audience.MEMBERS)
