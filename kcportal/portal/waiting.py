"""Who a comparison waits for, as far as the reader may know."""

from collections.abc import Iterable, Iterator
from datetime import date
from typing import NamedTuple

from django.utils import timezone

from kcportal.circulation.models import Visit
from kcportal.comparisons.access import Actor
from kcportal.comparisons.models import Ballot, Laboratory
from kcportal.comparisons.stages import ENDED, Stage
from kcportal.evaluation.actions.checks import checks_path
from kcportal.evaluation.checks import progress_of_steps, with_people
from kcportal.reports.reading import latest_issued, sees, yet_to_approve


class Wait(NamedTuple):
    what: str
    url: str
    who: dict[str, bool]  # by name, whether it is late


def waits(actor: Actor, laboratories: list[Laboratory]) -> list[Wait]:
    if actor.comparison.stage in ENDED:
        return []
    every = (*_for_ballots(actor, laboratories), *_for_visits(actor), *_for_checks(actor), *_for_review(actor))
    return [wait for wait in every if wait.who]


def _for_ballots(actor: Actor, laboratories: list[Laboratory]) -> Iterator[Wait]:
    if not actor.sees_common_business:
        return
    for ballot in actor.comparison.ballots.filter(state=Ballot.State.OPEN).prefetch_related("votes"):
        agreeing = {vote.laboratory_id for vote in ballot.votes.all() if vote.agrees}
        who = _who((laboratory, ballot.due_on) for laboratory in laboratories if laboratory.pk not in agreeing)
        yield Wait(f"To agree to {ballot.subject}", ballot.get_absolute_url(), who)


def _for_visits(actor: Actor) -> Iterator[Wait]:
    root = actor.comparison.get_absolute_url()
    visits = list(actor.comparison.visits.on_route().select_related("laboratory").order_by("laboratory__position"))
    coming = ((visit.laboratory, None) for visit in visits if visit.status == Visit.Status.IN_TRANSIT)
    yield Wait("To confirm receipt", f"{root}schedule/", _who(coming))
    holding = [visit for visit in visits if visit.status == Visit.Status.ARRIVED and visit.goes_on]
    yield Wait("To measure and send on", f"{root}schedule/", _who((v.laboratory, v.departure_due_on) for v in holding))
    measured = [visit for visit in visits if visit.awaits_results and visit.status != Visit.Status.IN_TRANSIT]
    unsigned = ((v.laboratory, v.results_due_on) for v in measured if actor.sees_forms_of(v.laboratory))
    yield Wait("To sign results", f"{root}results/", _who(unsigned))


def _for_checks(actor: Actor) -> Iterator[Wait]:
    if actor.comparison.stage != Stage.PRE_DRAFT_A or not actor.sees_all_results:
        return
    staffed = with_people(actor.comparison)
    for progress in progress_of_steps(actor.comparison):
        if not progress.skip:
            who = _who((each, None) for each in (*progress.waiting, *progress.unanswered) if each.pk in staffed)
            yield Wait(progress.step.label, checks_path(actor.comparison, progress.step), who)


def _for_review(actor: Actor) -> Iterator[Wait]:
    version = latest_issued(actor.comparison) if actor.comparison.stage == Stage.DRAFT_B else None
    if version and not version.is_draft_a and sees(actor, version):
        who = dict.fromkeys(map(str, yet_to_approve(version)), False)
        yield Wait(f"To approve {version}", version.get_absolute_url(), who)


def _who(duties: Iterable[tuple[Laboratory, date | None]]) -> dict[str, bool]:
    today = timezone.localdate()
    late: dict[str, bool] = {}
    for laboratory, due_on in duties:
        late[laboratory.acronym] = late.get(laboratory.acronym, False) or (due_on or today) < today
    return late
