"""Issuing a draft to its readers."""

from datetime import date

from django.core.exceptions import ValidationError
from django.utils import timezone

from kcportal.comparisons.access import Actor
from kcportal.comparisons.actions.ballots import drop_ballot_on_draft_a, open_ballot
from kcportal.comparisons.actions.lifecycle import move_to
from kcportal.comparisons.flaws import flaws
from kcportal.comparisons.guards import action, require
from kcportal.comparisons.models import Ballot
from kcportal.comparisons.stages import Stage
from kcportal.evaluation import checks
from kcportal.evaluation.actions.stages import skip_outstanding

from ..models import Issue, Version
from ..reading import latest_issued, needs_agreement, waiting
from ..status import refuse_if_stale
from ..storing import announce


@action
def issue(
    actor: Actor, *, version: Version, note: str = "", due_on: date | None = None, skip_reason: str = ""
) -> Issue:
    """Send the waiting version to its readers, with a ballot if its numbers need the laboratories' agreement.

    Draft A-1 opens all results to all laboratories and locks them. `skip_reason` is needed if checks before it are
    unfinished. A repeat changes nothing.
    """
    require(actor.may_evaluate)
    comparison = actor.comparison
    if done := comparison.issues.filter(version=version).first():
        return done
    if version != waiting(comparison):
        raise ValidationError("A later version has taken this one's place. Read that one, and issue it instead.")
    refuse_if_stale(version, "Generate it again, and issue that version.")
    if found := flaws(comparison):
        raise ValidationError([flaw.text for flaw in found])
    account = []
    if comparison.draft_a_issued_at is None:
        account = _open_results(actor, skip_reason)
    drop_ballot_on_draft_a(actor)
    issued = announce(actor, version, note=note.strip(), checks=account)
    if needs_agreement(version):
        _put_to_ballot(actor, issued, due_on)
    return issued


@action
def reopen_ballot(actor: Actor, *, version: Version, due_on: date | None = None) -> Ballot:
    """Put the latest version to a new ballot, after its last was closed without agreement."""
    require(actor.may_evaluate)
    if version != latest_issued(actor.comparison):
        raise ValidationError("Only the latest issued version can be put to a ballot.")
    issued = actor.comparison.issues.get(version=version)
    if issued.ballot is None or issued.ballot.state == Ballot.State.AGREED:
        raise ValidationError(f"The laboratories have agreed what {version} reports, so it needs no ballot.")
    if issued.ballot.is_open:
        return issued.ballot
    refuse_if_stale(version, "Generate the next version, and issue that.")
    return _put_to_ballot(actor, issued, due_on)


def _open_results(actor: Actor, skip_reason: str) -> list[tuple[str, str]]:
    """End the checks and enter the stage Draft A. Returns how each check ended, which every later version prints."""
    if checks.outstanding(actor.comparison) and not skip_reason.strip():
        unfinished = "Some checks before Draft A are not finished. Finish them, or give the reason for skipping them."
        raise ValidationError({"skip_reason": unfinished})
    skip_outstanding(actor, reason=skip_reason)
    account = checks.summary(actor.comparison)
    move_to(actor, Stage.DRAFT_A)
    return account


def _put_to_ballot(actor: Actor, issued: Issue, due_on: date | None) -> Ballot:
    if due_on and due_on < timezone.localdate():
        raise ValidationError({"due_on": "Choose a date that has not passed."})
    path = issued.version.get_absolute_url()
    ballot = open_ballot(actor, kind=Ballot.Kind.DRAFT_A, subject=issued.name, subject_path=path, due_on=due_on)
    issued.ballot = ballot
    issued.save(update_fields=["ballot"])
    return ballot
