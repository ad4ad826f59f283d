"""Saving unsigned work."""

from django.core.exceptions import ValidationError
from django.utils import timezone
from msgspec.structs import replace

from kcportal.circulation.models import Visit
from kcportal.comparisons.access import Actor
from kcportal.comparisons.actions.files import attach_picture
from kcportal.comparisons.audit import record
from kcportal.comparisons.guards import action, require
from kcportal.comparisons.models import Attachment, Audience

from ..content import Content
from ..drafts import draft_of
from ..layout import Layout, layout_of
from ..models import Draft, Revision, Upload
from ..remarks import Remark, refuse
from ..structure import misfits


class StaleDraftError(ValidationError):
    def __init__(self) -> None:
        super().__init__("This draft was changed in another tab or by a colleague after you opened it.", code="stale")


@action
def save_draft(actor: Actor, *, visit: Visit, content: Content, version: int, layout: Layout | None = None) -> Draft:
    """Keep whatever was typed, right or wrong. `version` is that of the draft on which the work began.

    A caller who has just read the visit's `layout` passes it, so that nobody waits while it is read again. An amendment
    in between does no harm, since a draft is fitted to the layout whenever it is opened.
    """
    draft = _draft_at(actor, visit, version)
    check_fit(actor, layout or layout_of(actor.comparison, visit), content)
    if draft.saved_at is None:
        record(actor, "draft.started", f"Started a draft of results: {visit}.", _audience(draft), visit.laboratory)
    draft.data = replace(content, reporting=content.reporting or actor.comparison.protocol.reporting).as_data()
    draft.version = version + 1
    draft.saved_at = timezone.now()
    draft.save()
    return draft


@action
def discard_draft(actor: Actor, *, visit: Visit, version: int) -> None:
    draft = _draft_at(actor, visit, version)
    if draft.saved_at is not None:
        clear_draft(draft)
        record(actor, "draft.discarded", f"Discarded a draft of results: {visit}.", _audience(draft), visit.laboratory)


@action
def attach_diagram(actor: Actor, *, visit: Visit, name: str, content: bytes) -> Attachment:
    """A picture for form A.1. It is as private as the draft until results are signed with it."""
    require_open(actor, visit)
    audience = _audience(draft_of(actor, visit))
    return attach_picture(actor.comparison, name=name, content=content, audience=audience, laboratory=visit.laboratory)


def require_open(actor: Actor, visit: Visit) -> None:
    require(actor.may_draft_results_of(visit.laboratory))
    if not visit.has_begun:
        raise ValidationError(f"{visit.set} has not been sent to {visit.laboratory} for this visit.")


def check_fit(actor: Actor, layout: Layout, content: Content) -> None:
    """Refuse content that has no place in this visit's forms, or whose pictures are not the laboratory's own."""
    refuse(misfits(layout, content))
    for key in content.facility.attachments:
        own = Attachment.objects.filter(laboratory=layout.visit.laboratory, media_type__in=["image/png", "image/jpeg"])
        picture = own.filter(pk=key).first()
        if picture is None or not actor.sees(picture.audience, layout.visit.laboratory):
            field = "diagram" if key == content.facility.diagram else "pictures"
            refuse([Remark(("facility", field), field.capitalize(), "It is not one of the laboratory's pictures.")])


def clear_draft(draft: Draft, signed_as: Revision | None = None) -> None:
    """Empty a draft. The files that it was read from pass to the revision it was `signed_as`, or else are let go."""
    uploads = Upload.objects.filter(visit=draft.visit_id, on_behalf=draft.on_behalf, revision=None)
    if signed_as is None:
        uploads.delete()
    elif files := list(uploads.values_list("file", flat=True)):
        Attachment.objects.filter(pk__in=files, audience=Audience.DRAFTS).update(audience=Audience.RESULTS)
        uploads.update(revision=signed_as)
    draft.data, draft.saved_at, draft.version = None, None, draft.version + 1
    draft.save()


def _draft_at(actor: Actor, visit: Visit, version: int) -> Draft:
    """The actor's draft, provided that nobody has saved it since this version."""
    require_open(actor, visit)
    draft = draft_of(actor, visit)
    if draft.version != version:
        raise StaleDraftError
    return draft


def _audience(draft: Draft) -> Audience:
    return Audience.EVALUATIONS if draft.on_behalf else Audience.DRAFTS
