"""The list of laboratories."""

from typing import Any

from django.core.exceptions import ValidationError
from django.dispatch import Signal

from .. import notify
from ..access import Actor
from ..audit import record
from ..guards import action, require
from ..models import Audience, Ballot, Laboratory
from .ballots import settle
from .protocol import open_for_change

left = Signal()  # sent with `actor` and `laboratory` when one declines, withdraws or is disqualified


@action
def add_laboratory(actor: Actor, /, *, acronym: str, **details: Any) -> Laboratory:
    """Once the protocol is agreed, a new laboratory is part of an amendment and waits for everyone's agreement."""
    require(actor.may_coordinate)
    comparison = actor.comparison
    laboratory = Laboratory(comparison=comparison, acronym=acronym.strip(), **details)
    laboratory.position = comparison.laboratories.count()
    laboratory.status = Laboratory.Status.PROPOSED if comparison.agreed_at else Laboratory.Status.INVITED
    _check(laboratory)
    open_for_change(actor)
    laboratory.save()
    verb = "Proposed to add" if comparison.agreed_at else "Added"
    record(actor, "laboratory.added", f"{verb} the laboratory {laboratory}.", Audience.MEMBERS)
    return laboratory


@action
def withdraw_laboratory(actor: Actor, *, laboratory: Laboratory, reason: str) -> None:
    require(actor.may_withdraw(laboratory))
    leave(actor, laboratory, Laboratory.Status.WITHDRAWN, reason)


@action
def disqualify_laboratory(actor: Actor, *, laboratory: Laboratory, reason: str) -> None:
    require(actor.may_disqualify(laboratory))
    leave(actor, laboratory, Laboratory.Status.DISQUALIFIED, reason)


def leave(actor: Actor, laboratory: Laboratory, status: Laboratory.Status, reason: str) -> None:
    """Everyone learns that it has left. The reason may tell of its results, so only those who see them learn why."""
    if not reason.strip():
        raise ValidationError({"reason": "Give the reason."})
    laboratory.status, laboratory.reason = status, reason
    laboratory.save(update_fields=["status", "reason"])
    text = f"{laboratory} no longer takes part: {status.label.lower()}."
    record(actor, f"laboratory.{status}", text, Audience.MEMBERS)
    record(actor, "laboratory.reason", f"Why {laboratory} left: {reason}", Audience.RESULTS, laboratory)
    notify.notify(
        actor.comparison, lambda member: member.sees_forms_of(laboratory), subject=f"{laboratory} has left", text=text
    )
    left.send(Laboratory, actor=actor, laboratory=laboratory)
    for ballot in actor.comparison.ballots.filter(state=Ballot.State.OPEN):
        settle(actor, ballot)


def _check(laboratory: Laboratory) -> None:
    laboratory.clean_fields()
    others = list(laboratory.comparison.laboratories.exclude(pk=laboratory.pk))
    if any(other.acronym.casefold() == laboratory.acronym.casefold() for other in others):
        raise ValidationError({"acronym": f"There is a laboratory named {laboratory} already."})
    if laboratory.is_pilot and (pilot := next((other for other in others if other.is_pilot), None)):
        raise ValidationError({"kind": f"{pilot} is the pilot already, and a comparison has only one."})
