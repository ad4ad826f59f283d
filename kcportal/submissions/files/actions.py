"""Accepting an upload as it was previewed."""

from collections.abc import Mapping

from django.core.exceptions import ValidationError

from kcportal.circulation.models import Visit
from kcportal.comparisons.access import Actor
from kcportal.comparisons.actions.files import attach
from kcportal.comparisons.audit import record
from kcportal.comparisons.guards import action, require
from kcportal.comparisons.models import Attachment, Audience, Laboratory

from ..actions.announcing import announce
from ..actions.drafts import clear_draft, require_open, save_draft
from ..actions.signing import LOCKED, sign_content, signable
from ..drafts import draft_of
from ..models import Revision, Upload
from .held import HeldFile
from .intake import Intake
from .preview import VisitPreview, fingerprint_of, preview_many, preview_visit

STALE = "The results were changed after you saw the preview, so nothing was saved. This is the preview as it is now."


@action
def accept_upload(
    actor: Actor, *, visit: Visit, file: HeldFile, answers: Mapping[str, str], fingerprint: str
) -> VisitPreview:
    """Put the file's results into the draft."""
    require_open(actor, visit)
    [preview] = _as_shown(preview_visit(actor, visit, file, Intake(answers)), fingerprint)
    draft = save_draft(actor, visit=visit, content=preview.content, version=preview.work.version)
    # A file that the pilot uploads for a laboratory may also hold other laboratories' results.
    kept = _keep(actor, file, Audience.EVALUATIONS if draft.on_behalf else Audience.DRAFTS, visit.laboratory)
    Upload.objects.create(comparison=actor.comparison, visit=visit, on_behalf=draft.on_behalf, file=kept)
    return preview


@action
def sign_upload(
    actor: Actor, *, file: HeldFile, answers: Mapping[str, str], fingerprint: str, reason: str = ""
) -> list[Revision]:
    """Sign every visit of a long table, or none. Each one's draft is signed with it."""
    require(actor.may_upload_many, LOCKED)
    previews = _as_shown(preview_many(actor, file, Intake(answers)), fingerprint)
    if actor.sees_all_results:
        kept = _keep(actor, file, Audience.EVALUATIONS, None)
    else:
        kept = _keep(actor, file, Audience.RESULTS, actor.laboratory)
    before = {preview.signed for preview in previews}
    revisions = []
    for preview in previews:
        its_reason = reason if preview.revises else ""  # a first signature needs none
        revisions.append(_sign(actor, preview, kept, its_reason))
    announce(actor.comparison, [revision for revision in revisions if revision not in before])
    return revisions


def _as_shown(previews: list[VisitPreview], fingerprint: str) -> list[VisitPreview]:
    """The previews were made afresh. They must be those that the sender saw."""
    if not previews or fingerprint_of(previews) != fingerprint:
        raise ValidationError(STALE, code="stale")
    return previews


def _keep(actor: Actor, file: HeldFile, audience: Audience, laboratory: Laboratory | None) -> Attachment:
    kept = attach(actor.comparison, name=file.name, content=file.content, audience=audience, laboratory=laboratory)
    record(actor, "results.uploaded", f"Read results from the file {kept}.", audience, laboratory)
    return kept


def _sign(actor: Actor, preview: VisitPreview, file: Attachment, reason: str) -> Revision:
    visit = preview.visit
    draft = draft_of(actor, visit)
    require(actor.may_enter_results_of(visit.laboratory), LOCKED)
    revision = sign_content(actor, visit, signable(actor, visit, preview.content), reason, quietly=True)
    Upload.objects.create(comparison=actor.comparison, visit=visit, on_behalf=draft.on_behalf, file=file)
    clear_draft(draft, revision)
    return revision
