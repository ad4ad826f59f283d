"""How a text of the protocol comes into force: at once while it is being written, and later by a ballot.

These are steps of other actions, which check the right.
"""

from django.core.exceptions import ValidationError
from django.utils import timezone

from ..access import Actor
from ..later_apps import later_apps
from ..models import Ballot, Laboratory, ProtocolVersion
from ..protocol import Protocol
from ..sealing import note_who_sees_others


def check_protocol(actor: Actor, protocol: Protocol) -> None:
    """Every veto on a new text. Each raises ValidationError."""
    comparison = actor.comparison
    # The laboratories signed in the belief that nobody who still measures would see their values.
    if comparison.sealed and not protocol.sealed and comparison.first_signed_at is not None:
        raise ValidationError("The seal cannot be lifted, because results have been signed under it.")
    later_apps().refuse_to_orphan_artefacts(actor, protocol)
    later_apps().refuse_unknown_corrections(protocol)
    later_apps().refuse_to_orphan_results(actor, protocol)


def adopt_agreed_protocol(actor: Actor, ballot: Ballot) -> None:
    """All have agreed the protocol or an amendment. The laboratories that the amendment adds now take part."""
    comparison = actor.comparison
    version = comparison.protocol_versions.get(ballot=ballot)
    # It was checked when it was written, but results may have been signed while the ballot was open.
    check_protocol(actor, version.protocol)

    comparison.protocol_versions.exclude(pk=version.pk).update(state=ProtocolVersion.State.SUPERSEDED)
    version.state = ProtocolVersion.State.IN_FORCE
    version.agreed_at = timezone.now()
    version.save(update_fields=["state", "agreed_at"])
    comparison.agreed_at = comparison.agreed_at or version.agreed_at
    comparison.save(update_fields=["agreed_at"])
    comparison.laboratories.filter(status=Laboratory.Status.PROPOSED).update(status=Laboratory.Status.INVITED)
    put_in_force(actor, version)


def put_in_force(actor: Actor, version: ProtocolVersion) -> None:
    """Bring the seal and the travelling sets into line with this version."""
    comparison = actor.comparison
    comparison.protocol = version.protocol
    comparison.sealed = comparison.protocol.sealed
    comparison.save(update_fields=["sealed"])
    note_who_sees_others(comparison)
    later_apps().fit_sets_to_protocol(actor)
