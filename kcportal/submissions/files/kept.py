"""The original files of a visit."""

from kcportal.circulation.models import Visit
from kcportal.comparisons.access import Actor

from ..models import Upload


def uploads_seen(actor: Actor, visit: Visit) -> list[Upload]:
    """Those that were signed, and those of the actor's own side's draft."""
    on_behalf = not actor.sees_drafts_of(visit.laboratory)
    return [
        upload
        for upload in visit.uploads.select_related("file__laboratory", "revision").defer("revision__data")
        if actor.sees(upload.file.audience, upload.file.laboratory)
        and (upload.revision or upload.on_behalf == on_behalf)
    ]
