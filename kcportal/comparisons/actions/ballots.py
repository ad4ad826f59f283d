"""Ballots. The vote that completes one also carries out its decision, in the same transaction."""

from datetime import date
from typing import assert_never

from django.core.exceptions import ValidationError
from django.utils import timezone

from kcportal.web.words import in_words

from .. import notify
from ..access import Actor
from ..audit import record
from ..guards import action, require, require_reason
from ..later_apps import later_apps
from ..models import Ballot, Laboratory, PassedOver, Vote
from .adopting import adopt_agreed_protocol


def open_ballot(
    actor: Actor,
    *,
    kind: Ballot.Kind,
    subject: str,
    subject_path: str,
    description: str = "",
    due_on: date | None = None,
    asking: bool = True,
) -> Ballot:
    """A step of the action that proposes something, which checks the right. The subject goes into e-mails.

    Without `asking`, nobody is asked to vote: the ballot is only to record what was agreed elsewhere.
    """
    ballot = Ballot.objects.create(
        comparison=actor.comparison,
        kind=kind,
        subject=subject,
        subject_path=subject_path,
        description=description,
        due_on=due_on,
    )
    record(actor, "ballot.opened", f"Opened a ballot on {subject}.", ballot.audience)
    by_when = f" Please answer by {in_words(due_on)}." if due_on else ""
    text = f"Your laboratory is asked to agree or object to {subject}.{by_when}"
    if asking:
        _tell(ballot, notify.participants, f"please vote on {subject}", text)
    return ballot


@action
def vote(actor: Actor, *, ballot: Ballot, agrees: bool, comment: str = "") -> Vote:
    """A laboratory may change its answer while the ballot is open."""
    require(actor.may_vote)
    assert actor.laboratory is not None
    return _cast(actor, ballot, actor.laboratory, agrees, comment, by_email=False)


@action
def record_emailed_agreement(actor: Actor, *, ballot: Ballot, laboratory: Laboratory, comment: str = "") -> Vote:
    """The laboratory is told, and the ballot shows who recorded it."""
    require(actor.may_coordinate)
    if not laboratory.takes_part:
        raise ValidationError(f"{laboratory} does not take part, so it has no vote.")
    if ballot.votes.filter(laboratory=laboratory, by_email=False).exists():
        raise ValidationError(f"{laboratory} has answered in the portal. Only it can change its answer.")
    if recorded := ballot.votes.filter(laboratory=laboratory).first():
        return recorded
    text = f"{actor} recorded that {laboratory} agreed by e-mail to {ballot.subject}. If that is wrong, tell them now."
    _tell(ballot, notify.people_of(laboratory), "your agreement was recorded", text)
    return _cast(actor, ballot, laboratory, True, comment, by_email=True)


@action
def pass_over(actor: Actor, *, ballot: Ballot, laboratory: Laboratory, reason: str) -> None:
    """Let the ballot go on without a laboratory that has closed or stays silent. Its results stay.

    Everyone is told, and the report states it. The laboratory can still answer while the ballot is open.
    """
    require(actor.may_coordinate)
    if ballot.passed_over.filter(laboratory=laboratory).exists():
        return
    if not ballot.is_open:
        raise ValidationError("This ballot has ended, so nobody was passed over.")
    # An objection is resolved, never passed over.
    if laboratory not in ballot.silent():
        raise ValidationError(f"{laboratory} has answered, or does not take part, so it cannot be passed over.")
    if ballot.voters().count() == 1:
        raise ValidationError(f"{laboratory} is the last laboratory with a vote, and at least one must agree.")
    require_reason(reason, "Say why, and how you tried to reach it. The report prints this.")
    PassedOver.objects.create(
        comparison=actor.comparison, ballot=ballot, laboratory=laboratory, reason=reason.strip(), user=actor.user
    )
    what = f"{laboratory} in the ballot on {ballot.subject}"
    record(actor, "ballot.passed_over", f"Passed over {what}: {reason.strip()}", ballot.audience)
    text = (
        f"{actor} has passed over {what}, because it has not answered. The ballot gives the reason, and the report "
        f"will state it. While the ballot is open, {laboratory} can still answer."
    )
    _tell(ballot, lambda member: member.sees_common_business, f"{laboratory} is passed over", text)
    settle(actor, ballot)


@action
def close_ballot(actor: Actor, *, ballot: Ballot) -> None:
    require(actor.may_coordinate)
    drop_ballot(actor, ballot)


def drop_ballot(actor: Actor, ballot: Ballot | None) -> None:
    """A step of an action that changes what an open ballot is about: its votes were for something else."""
    if ballot is not None and ballot.is_open:
        _end(ballot, Ballot.State.CLOSED)
        record(actor, "ballot.closed", f"Closed the ballot on {ballot.subject} without agreement.", ballot.audience)


def drop_ballot_on_draft_a(actor: Actor) -> None:
    """A step of changing a result, or of issuing a newer version: the votes so far were for the old one."""
    ballot = actor.comparison.ballots.filter(kind=Ballot.Kind.DRAFT_A, state=Ballot.State.OPEN).first()
    drop_ballot(actor, ballot)


def settle(actor: Actor, ballot: Ballot) -> None:
    """End the ballot if every laboratory agrees: after a vote, and after one leaves or is passed over."""
    voters = set(ballot.voters().values_list("pk", flat=True))
    agreeing = set(ballot.votes.filter(agrees=True).values_list("laboratory", flat=True))
    if not voters or not voters <= agreeing:
        return
    _end(ballot, Ballot.State.AGREED)
    text = f"All laboratories have agreed to {ballot.subject}."
    if passed := ", ".join(ballot.passed_over.values_list("laboratory__acronym", flat=True)):
        text = f"The ballot on {ballot.subject} is agreed. Passed over, with no answer: {passed}."
    record(actor, "ballot.agreed", text, ballot.audience)
    _carry_out(actor, ballot)
    _tell(ballot, lambda member: member.sees_common_business, f"{ballot.subject} is agreed", text)


def _carry_out(actor: Actor, ballot: Ballot) -> None:
    """If the decision is refused, the vote that completed the ballot is undone with it."""
    kind = Ballot.Kind(ballot.kind)
    match kind:
        case Ballot.Kind.PROTOCOL | Ballot.Kind.AMENDMENT:
            adopt_agreed_protocol(actor, ballot)
        case Ballot.Kind.CHANGE:
            later_apps().apply_agreed_change(actor, ballot)
        case Ballot.Kind.DRAFT_A:
            later_apps().start_draft_b(actor)
        case _:  # pragma: no cover
            assert_never(kind)


def _cast(actor: Actor, ballot: Ballot, laboratory: Laboratory, agrees: bool, comment: str, *, by_email: bool) -> Vote:
    answer = {"agrees": agrees, "comment": comment.strip(), "by_email": by_email}
    if same := ballot.votes.filter(laboratory=laboratory, **answer).first():
        return same
    if not ballot.is_open:
        raise ValidationError("This ballot has ended, so your answer was not counted.")
    if not agrees and not comment.strip():
        raise ValidationError({"comment": "Say what you object to, so that it can be mended."})
    cast, _ = Vote.objects.update_or_create(
        comparison=actor.comparison,
        ballot=ballot,
        laboratory=laboratory,
        defaults={**answer, "user": actor.user, "created_at": timezone.now()},
    )
    ballot.passed_over.filter(laboratory=laboratory).delete()  # it has answered after all
    how = " by e-mail" if by_email else ""
    record(actor, "ballot.voted", f"{cast}{how} to {ballot.subject}. {cast.comment}".strip(), ballot.audience)
    if not agrees:
        _tell(ballot, notify.coordinators, f"{laboratory} objects", f"{laboratory} objects to {ballot.subject}.")
    settle(actor, ballot)
    return cast


def _end(ballot: Ballot, state: Ballot.State) -> None:
    ballot.state, ballot.ended_at = state, timezone.now()
    ballot.save(update_fields=["state", "ended_at"])


def _tell(ballot: Ballot, to: notify.Recipients, subject: str, text: str) -> None:
    notify.notify(ballot.comparison, to, subject=subject, text=text, path=ballot.get_absolute_url())
