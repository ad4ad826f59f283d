"""Signing results."""

from collections.abc import Mapping
from typing import Any

from django.core.exceptions import ValidationError
from msgspec.structs import replace

from kcportal.circulation.actions.steps import note_signed
from kcportal.circulation.models import Visit
from kcportal.comparisons.access import Actor
from kcportal.comparisons.actions.ballots import drop_ballot_on_draft_a
from kcportal.comparisons.actions.files import attach, attach_picture
from kcportal.comparisons.audit import record
from kcportal.comparisons.guards import action, require, require_reason
from kcportal.comparisons.later_apps import later_apps
from kcportal.comparisons.models import Attachment, Audience
from kcportal.comparisons.stages import Stage

from ..content import Content
from ..drafts import as_before, current_revision, draft_of, previous_revision, work_on
from ..layout import Layout, layout_of
from ..models import Revision, Scan
from ..remarks import Remark, refuse
from ..validation import Validated, validate
from .announcing import announce, described
from .drafts import check_fit, clear_draft, require_open

LARGEST_SCAN = 25 * 2**20  # bytes
LOCKED = "You cannot sign these results. Once Draft A is issued, they change only if all laboratories agree."


@action
def sign_results(actor: Actor, *, visit: Visit, content: Content, reason: str = "") -> Revision:
    """Sign this content, and leave any draft alone. What is signed already makes no new revision."""
    require(actor.may_enter_results_of(visit.laboratory), LOCKED)
    return sign_content(actor, visit, signable(actor, visit, content), reason)


@action
def sign_visits(actor: Actor, *, contents: Mapping[Visit, Content]) -> None:
    """`sign_results` for many visits, with one announcement for each laboratory."""
    revisions = []
    for visit, content in contents.items():
        require(actor.may_enter_results_of(visit.laboratory), LOCKED)
        revisions.append(sign_content(actor, visit, signable(actor, visit, content), "", quietly=True))
    announce(actor.comparison, revisions)


@action
def sign_draft(actor: Actor, *, visit: Visit, sha256: str, reason: str = "") -> Revision:
    """Sign the draft, if it is still what the signer was shown: the understood content with this hash."""
    require(actor.may_enter_results_of(visit.laboratory), LOCKED)
    revision = sign_content(actor, visit, shown_draft(actor, visit, sha256), reason)
    clear_draft(draft_of(actor, visit), revision)
    return revision


@action
def attach_scan(actor: Actor, *, revision: Revision, name: str, content: bytes) -> Scan:
    laboratory = revision.visit.laboratory
    require(actor.may_draft_results_of(laboratory))
    if len(content) > LARGEST_SCAN:
        raise ValidationError(f"{name} is larger than {LARGEST_SCAN // 2**20} MB. Scan it at a lower resolution.")
    keep = attach if content.startswith(b"%PDF-") else attach_picture
    file = keep(actor.comparison, name=name, content=content, audience=Audience.RESULTS, laboratory=laboratory)
    text = f"Attached a signed scan to revision {revision.number}: {revision.visit}."
    record(actor, "results.scanned", text, Audience.RESULTS, laboratory)
    return Scan.objects.create(comparison=actor.comparison, revision=revision, file=file)


def as_it_would_be_signed(layout: Layout, content: Content, previous: Revision | None = None) -> Validated:
    """The content as a signature would store it, and the problems that would stop that.

    A form A.1 that says "unchanged" gets the earlier answers written in, so that each revision is complete in itself.
    They come from `previous`, the revision of the laboratory's previous visit, which is looked up unless it is given.
    """
    if not content.facility.unchanged:
        return validate(layout, content)
    previous = previous or previous_revision(layout.visit)
    if previous:
        return validate(layout, replace(content, facility=as_before(content.facility, previous.content.facility)))
    validated = validate(layout, content)
    first = Remark(("facility", "unchanged"), "Form A.1", "It cannot be unchanged: no earlier round is signed.")
    return Validated(validated.content, [first, *validated.problems])


def signable(actor: Actor, visit: Visit, content: Content, layout: Layout | None = None) -> Content:
    """The validated content. Raises ValidationError with every problem if it cannot be signed."""
    require_open(actor, visit)
    layout = layout or layout_of(actor.comparison, visit)
    check_fit(actor, layout, content)
    validated = as_it_would_be_signed(layout, content)
    refuse(validated.problems)
    return validated.content


def shown_draft(actor: Actor, visit: Visit, sha256: str) -> Content:
    """The actor's draft, validated. Nobody signs what they have not seen, so it must still have this hash."""
    work = work_on(actor, visit)
    content = signable(actor, visit, work.content, work.layout)
    if content.sha256() != sha256:
        raise ValidationError("The draft changed after you checked it, so nothing was signed. Check it again.")
    return content


def add_revision(actor: Actor, visit: Visit, content: Content, **signature: Any) -> Revision:
    """A step of signing, and of a change that all laboratories have agreed. The caller announces it."""
    comparison, laboratory = actor.comparison, visit.laboratory
    revision = Revision.objects.create(
        comparison=comparison,
        visit=visit,
        number=visit.revisions.count() + 1,
        data=content.as_data(),
        sha256=content.sha256(),
        could_see_others=laboratory.could_see_others or comparison.draft_a_issued_at is not None,
        **signature,
    )
    # Until now the pictures were as private as the draft.
    if pictures := content.facility.attachments:
        Attachment.objects.filter(pk__in=pictures).update(audience=Audience.RESULTS)
    note_signed(visit)
    record(actor, "results.signed", f"{described(revision)} {revision.reason}".strip(), Audience.RESULTS, laboratory)

    if comparison.stage == Stage.MEASURING and revision.number == 1:
        later_apps().announce_if_all_signed(comparison)
    # After Draft A the checks are history, and a change by ballot leaves them as they were.
    if comparison.stage == Stage.PRE_DRAFT_A:
        later_apps().void_answers_on_old_results(actor, laboratory)
    if comparison.draft_a_issued_at:
        drop_ballot_on_draft_a(actor)
    return revision


def signature_of(actor: Actor, visit: Visit, reason: str) -> dict[str, Any]:
    """The fields of a revision or a proposal that say who signed it, and why."""
    on_behalf = not actor.works_for(visit.laboratory)
    return {"user": actor.user, "signer": str(actor), "reason": reason.strip(), "on_behalf": on_behalf}


def sign_content(actor: Actor, visit: Visit, content: Content, reason: str, *, quietly: bool = False) -> Revision:
    """A step of signing content that is `signable`. A caller who announces several visits together signs `quietly`."""
    current = current_revision(visit)
    if current and current.sha256 == content.sha256():
        return current
    if current:
        require_reason(reason, "Say why the signed results change.")
    revision = add_revision(actor, visit, content, **signature_of(actor, visit, reason))
    if not quietly:
        announce(actor.comparison, [revision])
    return revision
