"""What can be done with a version: the buttons that a reader gets, and the refusals with which actions check again."""

from dataclasses import dataclass
from functools import cached_property

from django.core.exceptions import ValidationError

from kcportal.comparisons.access import Actor
from kcportal.comparisons.flaws import Flaw, flaws
from kcportal.comparisons.models import Ballot, Comparison, Laboratory, Vote
from kcportal.comparisons.stages import Stage
from kcportal.jobs.models import Job

from . import reading
from .fingerprints import changed_since
from .models import Approval, ReportSeries, Version


@dataclass(frozen=True)
class VersionStatus:
    """A version as one person finds it on its page."""

    actor: Actor
    version: Version

    @cached_property
    def is_waiting(self) -> bool:
        return self.version == reading.waiting(self.actor.comparison)

    @cached_property
    def is_latest(self) -> bool:
        return self.version == reading.latest_issued(self.actor.comparison)

    @property
    def is_replaced(self) -> bool:
        return not (self.is_waiting or self.is_latest)

    @cached_property
    def changed(self) -> list[str]:
        """Readers learn that something has changed; only those who see all results learn what."""
        return [] if self.is_replaced else changed_since(self.version)

    @property
    def ballot(self) -> Ballot | None:
        return self.version.issue.ballot if self.version.issued_at and self.actor.sees_common_business else None

    @cached_property
    def votes(self) -> list[Vote]:
        return list(self.ballot.votes.select_related("laboratory")) if self.ballot else []

    @property
    def agreeing(self) -> list[Laboratory]:
        return [vote.laboratory for vote in self.votes if vote.agrees]

    @property
    def objections(self) -> list[Vote]:
        return [vote for vote in self.votes if not vote.agrees]

    @cached_property
    def passed_over(self) -> list[Laboratory]:
        if not self.ballot:
            return []
        return [each.laboratory for each in self.ballot.passed_over.select_related("laboratory")]

    @cached_property
    def unanswered(self) -> int:
        """The comments on Draft A that Draft B will wait for."""
        if not (self.is_latest and self.version.is_draft_a):
            return 0
        return reading.unanswered_comments(self.actor.comparison).count()

    @property
    def is_becoming_draft_b(self) -> bool:
        """It is the agreed Draft A, and the job that makes Draft B-1 of it is neither held back nor has failed."""
        is_agreed = self.is_latest and self.version.is_draft_a and self.actor.comparison.stage == Stage.DRAFT_B
        if not is_agreed or self.unanswered:
            return False
        run = reading.latest_run(self.actor.comparison)
        return run is not None and run.job is not None and run.job.state != Job.State.FAILED

    @cached_property
    def approvals(self) -> list[Approval]:
        return list(self.version.approvals.all())

    @property
    def is_under_review(self) -> bool:
        return self.is_latest and self.version.series == ReportSeries.B and self.actor.comparison.stage == Stage.DRAFT_B

    @cached_property
    def yet_to_approve(self) -> list[Actor]:
        return reading.yet_to_approve(self.version) if self.is_under_review else []

    @cached_property
    def flaws(self) -> list[Flaw]:
        return flaws(self.actor.comparison) if self.is_waiting else []

    @property
    def can_issue(self) -> bool:
        return self.actor.may_evaluate and self.is_waiting and not self.changed and not self.flaws

    @property
    def can_reopen(self) -> bool:
        is_closed = self.ballot is not None and self.ballot.state == Ballot.State.CLOSED
        return self.actor.may_evaluate and self.is_latest and is_closed and not self.changed

    @property
    def can_approve(self) -> bool:
        return self.actor.may_approve and any(each.user == self.actor.user for each in self.yet_to_approve)

    @cached_property
    def other_ballot(self) -> Ballot | None:
        """An open ballot on something else, for which the final report must wait."""
        ballot = open_ballot_in(self.actor.comparison) if self.actor.may_evaluate and self.is_under_review else None
        return None if ballot == self.ballot else ballot

    @property
    def can_make_final(self) -> bool:
        is_agreed = self.ballot is None or self.ballot.state == Ballot.State.AGREED
        is_ready = self.is_under_review and is_agreed and not self.yet_to_approve
        return self.actor.may_evaluate and is_ready and not self.changed and not self.other_ballot


def open_ballot_in(comparison: Comparison) -> Ballot | None:
    return comparison.ballots.filter(state=Ballot.State.OPEN).first()


def refuse_if_stale(version: Version, advice: str) -> None:
    """Nobody should vote on, or approve, a report that no longer says what the record says."""
    if changed := changed_since(version):
        raise ValidationError(f"{version} is out of date. Changed since: {'; '.join(changed)}. {advice}")


def refuse_unless_latest_draft_b(version: Version) -> None:
    if version.series != ReportSeries.B or version != reading.latest_issued(version.comparison):
        raise ValidationError(f"{version} is not the latest issued version of Draft B.")


def refuse_unless_ready_for_final(version: Version) -> None:
    """The final report needs every reviewer's approval, and numbers that every laboratory has agreed."""
    if reviewers := reading.yet_to_approve(version):
        raise ValidationError(f"{version} still needs the approval of {', '.join(map(str, reviewers))}.")
    if ballot := open_ballot_in(version.comparison):
        raise ValidationError(f"The ballot on {ballot.subject} is still open. Wait for it, or close it.")
    refuse_if_stale(version, "Generate the next version of Draft B, and have that approved.")
    if reading.needs_agreement(version):
        raise ValidationError(f"The laboratories have not agreed the numbers of {version}. Put it to a new ballot.")
