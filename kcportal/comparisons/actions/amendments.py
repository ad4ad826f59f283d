"""Giving up an amendment. Editing the agreed protocol starts one, and a ballot ends it."""

from django.conf import settings
from django.core.exceptions import ValidationError

from ..access import Actor
from ..audit import record
from ..guards import action, require
from ..models import Audience, Laboratory, ProtocolVersion
from .ballots import drop_ballot
from .laboratories import remove_laboratory
from .protocol import working_version


@action
def discard_amendment(actor: Actor) -> None:
    """The laboratories that it would have added go with it."""
    require(actor.may_coordinate)
    comparison = actor.comparison
    version = working_version(comparison)
    if version.state != ProtocolVersion.State.AMENDMENT:
        raise ValidationError("There is no amendment to discard.")
    drop_ballot(actor, version.ballot)
    # The next amendment takes this one's number, and with it its address.
    page = version.get_absolute_url().removeprefix(settings.SITE_PATH)
    comparison.ballots.filter(subject_path__endswith=page).update(subject_path="")
    # Its link table may name those laboratories, which would keep them from being removed.
    version.data = comparison.protocol_versions.get(state=ProtocolVersion.State.IN_FORCE).data
    version.save(update_fields=["data"])
    for laboratory in comparison.laboratories.filter(status=Laboratory.Status.PROPOSED):
        remove_laboratory(actor, laboratory=laboratory)
    version.delete()
    record(actor, "protocol.discarded", f"Discarded amendment {version.number - 1}.", Audience.MEMBERS)
