"""Editing, agreeing and amending the protocol."""

from datetime import date
from typing import Any

import msgspec
from django.core.exceptions import ValidationError
from django.dispatch import Signal, receiver
from django.utils import timezone

from analysis.options import OPTIONS

from .. import facts
from ..access import Actor
from ..amendments import changes_in
from ..audit import record
from ..flaws import MIXED_SETS, mixes_sets
from ..guards import action, require, require_reason
from ..link_table import check_links
from ..models import Audience, Ballot, Comparison, Laboratory, ProtocolVersion
from ..protocol import Protocol
from .ballots import agreed, drop_ballot, open_ballot, record_emailed_agreement

State = ProtocolVersion.State

# Sent with `actor` and `protocol` before a protocol is saved, and again before an amendment takes effect. An app that
# holds something the change would orphan, such as results at a point that is gone, raises ValidationError.
changing = Signal()
# Sent with `actor` once the protocol in force or the list of laboratories has changed.
changed = Signal()


class StaleError(ValidationError):
    """An edit began from a text that has changed since."""


def working_version(comparison: Comparison) -> ProtocolVersion:
    """The version that the editor shows: the amendment if there is one, otherwise the one in force."""
    return comparison.protocol_versions.latest("number")


@action
def edit_protocol(actor: Actor, /, *, what: str, opened: str = "", **changes: Any) -> ProtocolVersion:
    """Replace some fields of the protocol. Once it is agreed, the change goes into an amendment.

    `opened` is the fingerprint of those fields as the person saw them. If they have changed since, nothing is saved.
    """
    require(actor.may_coordinate)
    version = working_version(actor.comparison)
    protocol = msgspec.structs.replace(version.protocol, **changes)
    if protocol == version.protocol:
        return version
    if opened and opened != version.protocol.fingerprint(changes):
        raise StaleError(f"Someone changed {what} after you opened this page, so nothing was saved yet.")
    check_links(version.protocol, protocol)
    _check(actor, protocol)
    version = open_for_change(actor)
    version.data = msgspec.to_builtins(protocol)
    version.save(update_fields=["data"])
    if version.state == State.IN_FORCE:
        _take_effect(actor, version)
    where = "the protocol" if version.state == State.IN_FORCE else "the proposed amendment"
    record(actor, "protocol.edited", f"Changed {what} in {where}.", Audience.MEMBERS)
    return version


def open_for_change(actor: Actor) -> ProtocolVersion:
    """A step of any change to the protocol or the list of laboratories: votes on the text before it no longer count."""
    version = working_version(actor.comparison)
    if version.agreed_at is None:
        drop_ballot(actor, version.ballot)
        return version
    return ProtocolVersion.objects.create(
        comparison=actor.comparison, number=version.number + 1, state=State.AMENDMENT, data=version.data
    )


@action
def propose_protocol(actor: Actor, *, reason: str = "", due_on: date | None = None) -> Ballot:
    """Ask every laboratory to agree the protocol, or the amendment."""
    require(actor.may_coordinate)
    return _propose(actor, reason, due_on=due_on)


@action
def record_protocol_agreed_elsewhere(actor: Actor, *, comment: str, reason: str = "") -> None:
    """For a protocol that was agreed at a meeting or by e-mail. Each laboratory's agreement shows as recorded."""
    require(actor.may_coordinate)
    ballot = _propose(actor, reason or comment, asking=False)
    for laboratory in actor.comparison.laboratories.taking_part().exclude(votes__in=ballot.votes.filter(agrees=True)):
        record_emailed_agreement(actor, ballot=ballot, laboratory=laboratory, comment=comment)


def missing(comparison: Comparison, protocol: Protocol) -> list[str]:
    """What must be done before the protocol can be agreed."""
    return list(needs(comparison, protocol))


def needs(comparison: Comparison, protocol: Protocol) -> dict[str, str]:
    """Each thing that is missing, with the step of the editor that mends it; none, for the list of laboratories."""
    laboratories = list(comparison.laboratories.taking_part())
    checks = (
        ("Name the quantity that is measured.", "quantity", protocol.quantity),
        ("Add at least one artefact.", "artefacts", protocol.artefact_types),
        ("Add at least two laboratories.", "", len(laboratories) >= 2),
        ("Choose the pilot laboratory.", "", any(laboratory.is_pilot for laboratory in laboratories)),
        *_counts_of_laboratories(protocol, len(laboratories)),
        (*MIXED_SETS, not mixes_sets(comparison, protocol)),
    )
    return {need: step for need, step, met in checks if not met}


def _counts_of_laboratories(protocol: Protocol, taking_part: int) -> list[tuple[str, str, bool]]:
    """A check for each option of the analysis that is a number of laboratories."""
    checks = []
    for option in OPTIONS.values():
        if option.if_above_participants:
            count = getattr(protocol.method, option.name) or 0
            checks.append((option.if_above_participants, "method", count <= taking_part))
    return checks


def _propose(actor: Actor, reason: str, *, due_on: date | None = None, asking: bool = True) -> Ballot:
    comparison = actor.comparison
    version = working_version(comparison)
    if version.agreed_at is not None:
        raise ValidationError("The protocol is agreed, and nothing in it has changed since.")
    if version.ballot and version.ballot.is_open:
        return version.ballot
    if gaps := missing(comparison, version.protocol):
        raise ValidationError(gaps)
    is_amendment = version.state == State.AMENDMENT
    if is_amendment and not changes_in(version):
        raise ValidationError("This amendment changes nothing. Edit the protocol, or discard the amendment.")
    if is_amendment:
        require_reason(reason, "Say why the protocol must change.")
    version.reason = reason
    version.ballot = open_ballot(
        actor,
        kind=Ballot.Kind.AMENDMENT if is_amendment else Ballot.Kind.PROTOCOL,
        subject=f"amendment {version.number - 1} of the protocol" if is_amendment else "the protocol",
        subject_path=version.get_absolute_url(),
        description=reason,
        due_on=due_on,
        asking=asking,
    )
    version.save(update_fields=["reason", "ballot"])
    return version.ballot


@receiver(agreed, sender=Ballot.Kind.PROTOCOL)
@receiver(agreed, sender=Ballot.Kind.AMENDMENT)
def _freeze(actor: Actor, ballot: Ballot, **signal: Any) -> None:
    comparison = actor.comparison
    version = comparison.protocol_versions.get(ballot=ballot)
    _check(actor, version.protocol)
    comparison.protocol_versions.exclude(pk=version.pk).update(state=State.SUPERSEDED)
    version.state, version.agreed_at = State.IN_FORCE, timezone.now()
    version.save(update_fields=["state", "agreed_at"])
    comparison.agreed_at = comparison.agreed_at or version.agreed_at
    comparison.save(update_fields=["agreed_at"])
    comparison.laboratories.filter(status=Laboratory.Status.PROPOSED).update(status=Laboratory.Status.INVITED)
    _take_effect(actor, version)


def _check(actor: Actor, protocol: Protocol) -> None:
    comparison = actor.comparison
    if comparison.sealed and not protocol.sealed and comparison.first_signed_at is not None:
        raise ValidationError("The seal cannot be lifted, because results have been signed under it.")
    changing.send(ProtocolVersion, actor=actor, protocol=protocol)


def _take_effect(actor: Actor, version: ProtocolVersion) -> None:
    comparison = actor.comparison
    comparison.protocol = version.protocol
    comparison.sealed = comparison.protocol.sealed
    comparison.save(update_fields=["sealed"])
    facts.note_who_sees_others(comparison)
    changed.send(ProtocolVersion, actor=actor)
