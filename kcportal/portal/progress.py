"""Where a comparison stands: its stage, what is left of the planning, and who it waits for."""

from collections.abc import Iterator
from typing import NamedTuple

from django.utils import timezone

from kcportal.circulation.actions.routes import without_a_visit
from kcportal.circulation.models import Visit
from kcportal.comparisons.access import Actor
from kcportal.comparisons.models import Ballot, Comparison, Laboratory
from kcportal.comparisons.stages import ENDED, Stage
from kcportal.evaluation.actions.checks import checks_path
from kcportal.evaluation.checks import progress_of_steps, with_people
from kcportal.reports.reading import latest_issued, sees, yet_to_approve


class Milestone(NamedTuple):
    """A stage, or a part of the planning."""

    title: str
    is_done: bool
    is_current: bool = False
    text: str = ""
    url: str = ""


class Wait(NamedTuple):
    what: str
    url: str
    who: dict[str, bool]  # by name, whether it is late


def stages(comparison: Comparison) -> list[Milestone]:
    if comparison.stage == Stage.ABANDONED:
        return []
    course: list[Stage] = [stage for stage in Stage if stage != Stage.ABANDONED]
    now = course.index(Stage(comparison.stage))
    return [Milestone(stage.label, is_done=place < now, is_current=place == now) for place, stage in enumerate(course)]


def checklist(actor: Actor, laboratories: list[Laboratory]) -> list[Milestone]:
    """What must be done before the measurements start. The first that is not done is the current one."""
    comparison = actor.comparison
    protocol = comparison.protocol
    written = bool(protocol.quantity and protocol.artefact_types)
    listed = len(laboratories) > 1 and any(laboratory.is_pilot for laboratory in laboratories)
    routed = listed and not without_a_visit(comparison)
    agreed = comparison.agreed_at is not None

    root = comparison.get_absolute_url()
    protocol_url = f"{root}protocol/"
    routes_url = start_url = f"{root}schedule/"
    if listed and actor.may_plan_routes and not comparison.sets.exists():
        routes_url = f"{root}schedule/plan/"
    if actor.may_start:
        start_url = f"{root}schedule/start/"
    how_it_starts = "Each set starts at the first laboratory of its route."
    if comparison.one_way:
        how_it_starts = "The pilot then sends the samples."

    steps = [
        Milestone(
            "Write the protocol",
            is_done=written,
            text=protocol.words.say("What is measured, on which artefacts, and how it is evaluated."),
            url=protocol_url,
        ),
        Milestone(
            "Add the laboratories",
            is_done=listed,
            text="The pilot and at least one other, and their people.",
            url=f"{root}laboratories/",
        ),
        Milestone(
            "Plan the routes",
            is_done=routed,
            text=protocol.words.say("Who gets the artefacts, in which order and when."),
            url=routes_url,
        ),
        Milestone(
            "Agree the protocol",
            is_done=agreed,
            text="Every laboratory agrees in a ballot, which freezes the protocol.",
            url=protocol_url,
        ),
        Milestone("Start the measurements", is_done=False, text=how_it_starts, url=start_url),
    ]
    current = [step.is_done for step in steps].index(False)
    steps[current] = steps[current]._replace(is_current=True)
    return steps


def waits(actor: Actor, laboratories: list[Laboratory]) -> list[Wait]:
    """Who the comparison waits for, and for what, as far as the actor may know."""
    if actor.comparison.stage in ENDED:
        return []
    every = (*_for_ballots(actor, laboratories), *_for_visits(actor), *_for_checks(actor), *_for_review(actor))
    return [wait for wait in every if wait.who]


def _for_ballots(actor: Actor, laboratories: list[Laboratory]) -> Iterator[Wait]:
    if not actor.sees_common_business:
        return
    open_ballots = actor.comparison.ballots.filter(state=Ballot.State.OPEN)
    for ballot in open_ballots.prefetch_related("votes", "passed_over"):
        # A laboratory that objects is still waited for: the ballot ends only when it agrees.
        agreeing = {vote.laboratory_id for vote in ballot.votes.all() if vote.agrees}
        passed_over = {each.laboratory_id for each in ballot.passed_over.all()}
        settled = agreeing | passed_over
        is_late = ballot.due_on is not None and ballot.due_on < timezone.localdate()
        who = {laboratory.acronym: is_late for laboratory in laboratories if laboratory.pk not in settled}
        yield Wait(f"To agree to {ballot.subject}", ballot.get_absolute_url(), who)


def _for_visits(actor: Actor) -> Iterator[Wait]:
    """A laboratory with several sets is late if it is late with any."""
    today = timezone.localdate()
    to_be_sent: dict[str, bool] = {}
    to_receive: dict[str, bool] = {}
    to_send: dict[str, bool] = {}
    to_sign: dict[str, bool] = {}
    for visit in actor.comparison.visits.on_route().select_related("laboratory").order_by("laboratory__position"):
        name = visit.laboratory.acronym
        if visit.one_way and visit.status == Visit.Status.PLANNED and actor.comparison.stage != Stage.PLANNING:
            to_be_sent[name] = False
        if visit.status == Visit.Status.IN_TRANSIT:
            to_receive[name] = False
        if visit.is_to_be_sent_on:
            to_send[name] = to_send.get(name) or visit.days_late_to_leave(today) > 0
        # Everyone knows where a set is, but not whether another laboratory has signed.
        if visit.is_to_be_signed and actor.sees_forms_of(visit.laboratory):
            to_sign[name] = to_sign.get(name) or visit.days_late_to_sign(today) > 0
    root = actor.comparison.get_absolute_url()
    yield Wait("To be sent their samples", f"{root}schedule/", to_be_sent)
    yield Wait("To confirm receipt", f"{root}schedule/", to_receive)
    yield Wait("To measure and send on", f"{root}schedule/", to_send)
    yield Wait("To sign results", f"{root}results/", to_sign)


def _for_checks(actor: Actor) -> Iterator[Wait]:
    if actor.comparison.stage != Stage.PRE_DRAFT_A or not actor.sees_all_results:
        return
    staffed = with_people(actor.comparison)
    for progress in progress_of_steps(actor.comparison):
        if not progress.skip:
            awaited = [*progress.waiting, *progress.unanswered]
            who = {laboratory.acronym: False for laboratory in awaited if laboratory.pk in staffed}
            yield Wait(progress.step.label, checks_path(actor.comparison, progress.step), who)


def _for_review(actor: Actor) -> Iterator[Wait]:
    if actor.comparison.stage != Stage.DRAFT_B:
        return
    version = latest_issued(actor.comparison)
    if version and not version.is_draft_a and sees(actor, version):
        who = {str(reviewer): False for reviewer in yet_to_approve(version)}
        yield Wait(f"To approve {version}", version.get_absolute_url(), who)
