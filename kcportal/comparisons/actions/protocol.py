"""Editing, agreeing and amending the protocol."""

from datetime import date
from typing import Any

import msgspec
from django.core.exceptions import ValidationError

from analysis.options import OPTIONS

from ..access import Actor
from ..amendments import changes_in
from ..audit import record
from ..correlations import check_correlations
from ..flaws import flaws_of_sets
from ..guards import action, require, require_reason
from ..link_table import acronyms_in, check_links
from ..models import Audience, Ballot, Comparison, Laboratory, ProtocolVersion
from ..protocol import Protocol
from .adopting import check_protocol, put_in_force
from .ballots import drop_ballot, open_ballot, record_emailed_agreement

State = ProtocolVersion.State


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
    check_correlations(protocol, acronyms_in(actor.comparison))
    check_protocol(actor, protocol)
    version = open_for_change(actor)
    version.data = msgspec.to_builtins(protocol)
    version.save(update_fields=["data"])
    if version.state == State.IN_FORCE:
        put_in_force(actor, version)
    where = "the protocol" if version.state == State.IN_FORCE else "the proposed amendment"
    record(actor, "protocol.edited", f"Changed {what} in {where}.", Audience.MEMBERS)
    return version


def open_for_change(actor: Actor) -> ProtocolVersion:
    """The version that a change to the protocol or to the list of laboratories goes into.

    An agreed text is never edited, so this may start an amendment. An open ballot is closed, because its votes were for
    the text before the change.
    """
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
    agreeing = ballot.votes.filter(agrees=True)
    for laboratory in ballot.voters().exclude(votes__in=agreeing):
        record_emailed_agreement(actor, ballot=ballot, laboratory=laboratory, comment=comment)


def needs(comparison: Comparison, protocol: Protocol) -> dict[str, str]:
    """What must be done before the protocol can be agreed: each sentence, with the editor's step that mends it.

    The step is empty where the list of laboratories must change.
    """
    # Those that an amendment adds count too, or a comparison that too many have left could never be mended.
    statuses = (*Laboratory.TAKING_PART, Laboratory.Status.PROPOSED)
    laboratories = list(comparison.laboratories.filter(status__in=statuses))
    has_pilot = any(laboratory.is_pilot for laboratory in laboratories)
    flawed_sets = [(*flaw, False) for flaw in flaws_of_sets(comparison, protocol)]
    checks = (
        ("Name the quantity that is measured.", "quantity", protocol.quantity),
        (protocol.words.say("Add at least one artefact."), "artefacts", protocol.artefact_types),
        ("Add at least two laboratories.", "", len(laboratories) >= 2),
        ("Choose the pilot laboratory.", "", has_pilot),
        *_counts_of_laboratories(protocol, len(laboratories)),
        *flawed_sets,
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
    if missing := needs(comparison, version.protocol):
        raise ValidationError(list(missing))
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
