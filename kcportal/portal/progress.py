"""Where a comparison stands: its stage, and what is left of the planning."""

from typing import NamedTuple

from kcportal.circulation.actions.routes import without_a_visit
from kcportal.comparisons.access import Actor
from kcportal.comparisons.models import Comparison, Laboratory
from kcportal.comparisons.stages import Stage


class Step(NamedTuple):
    title: str
    is_done: bool
    is_current: bool = False
    text: str = ""
    url: str = ""


def stages(comparison: Comparison) -> list[Step]:
    if comparison.stage == Stage.ABANDONED:
        return []
    course: list[Stage] = [stage for stage in Stage if stage != Stage.ABANDONED]
    now = course.index(Stage(comparison.stage))
    return [Step(stage.label, place < now, place == now) for place, stage in enumerate(course)]


def checklist(actor: Actor, laboratories: list[Laboratory]) -> list[Step]:
    comparison = actor.comparison
    protocol = comparison.protocol
    written = bool(protocol.quantity and protocol.artefact_types)
    listed = len(laboratories) > 1 and any(laboratory.is_pilot for laboratory in laboratories)
    routed = listed and not without_a_visit(comparison)
    agreed = comparison.agreed_at is not None
    start = "schedule/start/" if actor.may_start else "schedule/"
    plan = "schedule/plan/" if listed and actor.may_plan_routes and not comparison.sets.exists() else "schedule/"
    steps = [
        ("Write the protocol", written, "What is measured, on which artefacts, and how it is evaluated.", "protocol/"),
        ("Add the laboratories", listed, "The pilot and at least one other, and their people.", "laboratories/"),
        ("Plan the routes", routed, "Who gets the artefacts, in which order and when.", plan),
        ("Agree the protocol", agreed, "Every laboratory agrees in a ballot, which freezes the protocol.", "protocol/"),
        ("Start the measurements", False, "Each set starts at the first laboratory of its route.", start),
    ]
    current = next(title for title, is_done, *_ in steps if not is_done)
    root = comparison.get_absolute_url()
    return [Step(title, is_done, title == current, text, root + path) for title, is_done, text, path in steps]
