"""What the report does when a ballot is agreed or a result changes. Each runs in that action's transaction."""

from typing import Any

from django.dispatch import receiver

from kcportal.comparisons.access import Actor
from kcportal.comparisons.actions.ballots import agreed
from kcportal.comparisons.actions.lifecycle import move_to
from kcportal.comparisons.models import Ballot
from kcportal.comparisons.stages import Stage
from kcportal.submissions.actions.signing import revised

from .actions.issuing import drop_open_ballot
from .actions.versions import generate


@receiver(agreed, sender=Ballot.Kind.DRAFT_A)
def _make_draft_b(actor: Actor, **signal: Any) -> None:
    """The last vote may be anyone's, so the portal itself starts the job."""
    if actor.comparison.stage == Stage.DRAFT_A:
        move_to(actor, Stage.DRAFT_B)
        generate(Actor.operator(actor.comparison))


@receiver(revised)
def _end_the_vote_on_old_results(actor: Actor, **signal: Any) -> None:
    if actor.comparison.draft_a_issued_at:
        drop_open_ballot(actor)
