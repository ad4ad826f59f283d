"""What a comparison waits for and from whom, in one sentence, for a person who has nothing to do in it."""

from uuid import UUID

from django.db.models import OuterRef, Subquery
from django.utils import timezone

from kcportal.circulation.models import Visit
from kcportal.comparisons.access import Actor
from kcportal.comparisons.models import Ballot, Laboratory
from kcportal.comparisons.stages import ENDED, Stage
from kcportal.comparisons.todo import Actors, laboratories_of
from kcportal.web.words import in_words

BY_STAGE = {
    Stage.PLANNING: "Waiting for the coordinator to prepare the protocol, and for the laboratories to agree it.",
    Stage.MEASURING: "Waiting for the laboratories to sign their results, and then for the coordinator to check them.",
    Stage.PRE_DRAFT_A: "Waiting for the checks to end, and for the coordinator to issue Draft A.",
    Stage.DRAFT_A: "Waiting for the laboratories to agree Draft A, and for the coordinator to issue Draft B.",
    Stage.DRAFT_B: "Waiting for the review of Draft B, and for the coordinator to make the final report.",
}


def awaited(actors: Actors) -> dict[UUID, str]:
    """The sentence for each of a person's comparisons that has not ended. Two queries cover them all."""
    running = {key: actor for key, actor in actors.items() if actor.comparison.stage not in ENDED}
    ballots = Ballot.objects.filter(comparison__in=list(running), state=Ballot.State.OPEN)
    subjects = dict(ballots.values_list("comparison", "subject"))
    # A pilot has hundreds of planned visits, so the database picks each laboratory's next one.
    planned = Visit.objects.filter(laboratory=OuterRef("pk"), status=Visit.Status.PLANNED).order_by("start_due_on")
    own = Laboratory.objects.filter(pk__in=laboratories_of(running))
    next_of_each = own.values_list(Subquery(planned.values("pk")[:1]))
    visits = Visit.objects.filter(pk__in=next_of_each).select_related("set")
    next_visits = {visit.comparison_id: visit for visit in visits}
    return {key: _sentence(actor, subjects.get(key), next_visits.get(key)) for key, actor in running.items()}


def _sentence(actor: Actor, subject_of_ballot: str | None, next_visit: Visit | None) -> str:
    stage = Stage(actor.comparison.stage)
    if subject_of_ballot and actor.sees_common_business:
        return f"Waiting for the laboratories to agree to {subject_of_ballot}."
    if stage == Stage.PLANNING and actor.comparison.agreed_at:
        return "Waiting for the coordinator to start the measurements."
    if stage == Stage.MEASURING and next_visit and next_visit.start_due_on:
        sender = "the pilot" if next_visit.one_way else "the laboratory before yours"
        day = in_words(next_visit.start_due_on)
        when = "was to start on" if next_visit.start_due_on < timezone.localdate() else "is planned from"
        return f"Waiting for {sender} to send set {next_visit.set.name}. Your visit {when} {day}."
    return BY_STAGE[stage]
