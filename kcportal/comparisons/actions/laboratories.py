"""The list of laboratories."""

from copy import copy
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import ProtectedError

from .. import notify
from ..access import Actor
from ..audit import record
from ..guards import action, require, require_reason
from ..later_apps import later_apps
from ..models import Audience, Ballot, Invitation, Laboratory, Role
from .ballots import settle
from .members import dismiss
from .protocol import open_for_change

OWN_DETAILS = {"name", "country", "region", "address", "contacts"}
LIST_DETAILS = {"acronym", "kind", "membership", "admitted"}


@action
def add_laboratory(actor: Actor, /, *, acronym: str, **details: Any) -> Laboratory:
    """Once the protocol is agreed, a new laboratory is part of an amendment and waits for everyone's agreement."""
    require(actor.may_coordinate)
    comparison = actor.comparison
    laboratory = Laboratory(comparison=comparison, acronym=acronym.strip(), **details)
    laboratory.position = max(comparison.laboratories.values_list("position", flat=True), default=-1) + 1
    laboratory.status = Laboratory.Status.PROPOSED if comparison.agreed_at else Laboratory.Status.INVITED
    _check(laboratory)
    open_for_change(actor)
    laboratory.save()
    verb = "Proposed to add" if comparison.agreed_at else "Added"
    record(actor, "laboratory.added", f"{verb} the laboratory {laboratory}.", Audience.MEMBERS)
    return laboratory


@action
def edit_laboratory(actor: Actor, /, *, laboratory: Laboratory, **details: str | bool) -> None:
    require(actor.may_edit_laboratory(laboratory))
    changes = {}
    for name, value in details.items():
        if isinstance(value, str):
            value = value.strip()
        if value != getattr(laboratory, name):
            changes[name] = value
    if not changes:
        return
    allowed = OWN_DETAILS
    if actor.may_coordinate:
        allowed = OWN_DETAILS | LIST_DETAILS
    require(changes.keys() <= allowed)

    before = copy(laboratory)
    for name, value in changes.items():
        setattr(laboratory, name, value)
    _check(laboratory)
    if laboratory.is_pilot != before.is_pilot:
        _change_pilot(actor, laboratory)
    laboratory.save(update_fields=list(changes))
    if "acronym" in changes:
        _rename_reference_laboratory(actor, before.acronym, laboratory.acronym)

    said = []
    for name, value in changes.items():
        if name == "admitted":
            said.append("admitted to the reference value" if value else "no longer admitted to the reference value")
        elif name in LIST_DETAILS:
            said.append(f"{name} to “{value}”")
        else:
            said.append(name)
    record(actor, "laboratory.edited", f"Changed the laboratory {before}: {', '.join(said)}.", Audience.MEMBERS)


def _rename_reference_laboratory(actor: Actor, old: str, new: str) -> None:
    """The method names it by its acronym. It is still the same laboratory, so an agreed text needs no amendment."""
    for version in actor.comparison.protocol_versions.all():
        if version.protocol.method.reference_lab == old:
            version.data["method"]["reference_lab"] = new
            version.save(update_fields=["data"])
            if version.state == version.State.IN_FORCE:
                actor.comparison.protocol = version.protocol


@action
def remove_laboratory(actor: Actor, *, laboratory: Laboratory) -> None:
    """Delete a laboratory with its visits, invitations and people. A person who has another role keeps that."""
    require(actor.may_remove_laboratory(laboratory))
    if any(link.laboratory == laboratory.pk for link in open_for_change(actor).protocol.links):
        raise ValidationError(f"{laboratory} is in the protocol’s link table. Take it out of that first.")
    if any(laboratory.pk in (each.laboratory, each.other) for each in open_for_change(actor).protocol.correlations):
        raise ValidationError(f"{laboratory} has a correlation in the protocol’s analysis. Take that out first.")
    later_apps().take_off_routes(actor, laboratory)
    for member in laboratory.members.select_related("user"):
        member.laboratory, member.is_participant, member.is_pilot = None, False, False
        member.save()
        if not member.roles and member.removed_at is None:
            dismiss(actor, member)
    laboratory.invitations.all().delete()
    laboratory.votes.all().delete()
    try:
        Laboratory.objects.filter(pk=laboratory.pk).delete()
    except ProtectedError:
        raise ValidationError(f"{laboratory} has a record that must be kept. Withdraw it instead.") from None
    record(actor, "laboratory.removed", f"Removed the laboratory {laboratory}.", Audience.MEMBERS)


@action
def reinstate_laboratory(actor: Actor, *, laboratory: Laboratory) -> None:
    require(actor.may_reinstate(laboratory))
    open_for_change(actor)
    laboratory.status, laboratory.reason = Laboratory.Status.INVITED, ""
    if laboratory.members.active().working().exists():
        laboratory.status = Laboratory.Status.ACCEPTED
    laboratory.save(update_fields=["status", "reason"])
    record(actor, "laboratory.reinstated", f"Put the laboratory {laboratory} back on the list.", Audience.MEMBERS)


@action
def withdraw_laboratory(actor: Actor, *, laboratory: Laboratory, reason: str) -> None:
    require(actor.may_withdraw(laboratory))
    leave(actor, laboratory, Laboratory.Status.WITHDRAWN, reason)


@action
def disqualify_laboratory(actor: Actor, *, laboratory: Laboratory, reason: str) -> None:
    require(actor.may_disqualify(laboratory))
    leave(actor, laboratory, Laboratory.Status.DISQUALIFIED, reason)


def leave(actor: Actor, laboratory: Laboratory, status: Laboratory.Status, reason: str) -> None:
    """A step of declining, withdrawing and disqualifying, which check the right.

    Everyone learns that it has left. The reason may tell of its results, so only those who see them learn why.
    """
    require_reason(reason, "Give the reason.")
    laboratory.status, laboratory.reason = status, reason
    laboratory.save(update_fields=["status", "reason"])
    laboratory.invitations.unanswered().update(state=Invitation.State.WITHDRAWN)
    text = f"{laboratory} no longer takes part: {status.label.lower()}."
    record(actor, f"laboratory.{status}", text, Audience.MEMBERS)
    record(actor, "laboratory.reason", f"Why {laboratory} left: {reason}", Audience.RESULTS, laboratory)
    notify.notify(
        actor.comparison, lambda member: member.sees_forms_of(laboratory), subject=f"{laboratory} has left", text=text
    )
    later_apps().take_off_routes(actor, laboratory)
    # Its vote may have been the only one missing.
    for ballot in actor.comparison.ballots.filter(state=Ballot.State.OPEN):
        settle(actor, ballot)


def _change_pilot(actor: Actor, laboratory: Laboratory) -> None:
    """The laboratory becomes the pilot, or ceases to be. Its people and invitations change their role with it."""
    if not actor.may_change_pilot:
        raise ValidationError({"kind": "The pilot cannot change once the protocol is agreed or results are in."})
    if not laboratory.takes_part:
        raise ValidationError({"kind": f"{laboratory} does not take part, so it cannot be the pilot."})
    open_for_change(actor)
    laboratory.members.working().update(is_pilot=laboratory.is_pilot, is_participant=not laboratory.is_pilot)
    laboratory.invitations.filter(role__in=[Role.PARTICIPANT, Role.PILOT]).update(role=laboratory.role)


def _check(laboratory: Laboratory) -> None:
    laboratory.clean_fields()
    others = list(laboratory.comparison.laboratories.exclude(pk=laboratory.pk))
    if any(other.acronym.casefold() == laboratory.acronym.casefold() for other in others):
        raise ValidationError({"acronym": f"There is a laboratory named {laboratory} already."})
    for other in others:
        if laboratory.is_pilot and other.is_pilot:
            raise ValidationError({"kind": f"{other} is the pilot already, and a comparison has only one."})
