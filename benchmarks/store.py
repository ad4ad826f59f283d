"""Fifty comparisons, made by the actions that people use. Two are ten times the size of K6, each in its own way."""

from dataclasses import replace

from django.db import transaction
from msgspec import structs

from kcportal.circulation.models import Visit
from kcportal.comparisons.access import Actor
from kcportal.comparisons.actions.laboratories import add_laboratory
from kcportal.comparisons.actions.lifecycle import create_comparison
from kcportal.comparisons.actions.members import add_member
from kcportal.comparisons.models import Comparison, Laboratory, Role
from kcportal.comparisons.protocol import Protocol
from kcportal.comparisons.protocol_templates.common import wavelengths
from kcportal.comparisons.stages import Stage
from kcportal.evaluation.models import Run
from kcportal.jobs.actions import run_here
from kcportal.portal.demo import finished, people, star
from kcportal.portal.demo.simulation import measure
from kcportal.reports import reading
from kcportal.reports.actions.approval import make_final
from kcportal.reports.actions.issuing import issue
from kcportal.reports.actions.versions import generate
from kcportal.submissions.actions.drafts import save_draft

MANY_SETS, MANY_MEASURANDS = "170 sets", "400 measurands"
SMALL = {
    Stage.PLANNING: 16,
    Stage.MEASURING: 16,
    Stage.PRE_DRAFT_A: 10,
    Stage.DRAFT_A: 2,
    Stage.DRAFT_B: 2,
    Stage.FINAL: 2,
}
ROLES = (Role.PARTICIPANT, Role.PILOT, Role.COORDINATOR)


def fill() -> None:
    """The account "coordinator" is in all fifty. One for each role is in the large two, and in one of each stage."""
    with transaction.atomic():
        many_sets = star.circulate(MANY_SETS, size=170)
        many_measurands = star.circulate(MANY_MEASURANDS, _with_points(80))
        for coordinator in (many_sets, many_measurands):
            actors = _seat(coordinator.comparison)
            _draft(actors[Role.PARTICIPANT])
    for stage, count in SMALL.items():
        comparisons = [_small(f"{stage.label} {number}", stage).comparison for number in range(count)]
        _seat(comparisons[0])


def account_key(role: Role) -> str:
    return f"timed-{role}"


def drafted(comparison: Comparison) -> Visit:
    """The timed participant's visit, in whose draft every cell is filled."""
    return comparison.visits.get(set__name="2", step=2)


def _draft(participant: Actor) -> None:
    visit = drafted(participant.comparison)
    save_draft(participant, visit=visit, content=measure(participant.comparison.protocol, visit), version=0)


def _with_points(count: int) -> Protocol:
    points = wavelengths(*(str(380 + 5 * number) for number in range(count)))
    kinds = tuple(structs.replace(kind, points=points) for kind in star.PROTOCOL.artefact_types)
    return structs.replace(star.PROTOCOL, artefact_types=kinds)


def _seat(comparison: Comparison) -> dict[Role, Actor]:
    """Give each timed account its role in the comparison."""
    laboratories = {
        Role.PARTICIPANT: comparison.laboratories.filter(kind=Laboratory.Kind.PARTICIPANT)[1],
        Role.PILOT: comparison.laboratories.get(kind=Laboratory.Kind.PILOT),
    }
    operator = Actor.operator(comparison)
    actors = {}
    for role in ROLES:
        user = people.account(account_key(role))
        member = add_member(operator, user=user, role=role, laboratory=laboratories.get(role))
        actors[role] = Actor.of(member)
    return actors


def _small(identifier: str, stage: Stage) -> Actor:
    with transaction.atomic():
        if stage == Stage.PLANNING:
            return _planned(identifier)
        if stage == Stage.MEASURING:
            return star.circulate(identifier, _with_points(1), size=2)
        coordinator = replace(finished.RING, identifier=identifier).load("Simulated ring")
    if stage != Stage.PRE_DRAFT_A:
        _report(coordinator, stage)
    return coordinator


def _planned(identifier: str) -> Actor:
    coordinator = create_comparison(people.account("coordinator"), identifier=identifier, protocol=star.PROTOCOL)
    add_laboratory(coordinator, acronym="PILOT", kind=Laboratory.Kind.PILOT)
    for number in range(1, 6):
        add_laboratory(coordinator, acronym=f"LAB-{number:02}")
    return coordinator


def _report(coordinator: Actor, stage: Stage) -> None:
    comparison = coordinator.comparison
    if stage == Stage.DRAFT_A:
        _finish(generate(coordinator))
        draft = reading.waiting(comparison)
        assert draft is not None
        issue(coordinator, version=draft, skip_reason="The comparison is simulated.")
        return
    finished.reach_draft_b(coordinator)
    _finish(comparison.runs.latest("created_at"))
    if stage == Stage.FINAL:
        draft = reading.latest_issued(comparison)
        assert draft is not None
        _finish(make_final(coordinator, version=draft, approved_elsewhere="The comparison is simulated."))


def _finish(run: Run) -> None:
    assert run.job is not None
    run_here(run.job)
