"""Every set against every step. `portal/board_table.html` draws it."""

from datetime import date
from typing import NamedTuple

from kcportal.circulation import status
from kcportal.circulation.models import Visit
from kcportal.circulation.status import Badge

from .attention import Troubles

ROOMY = 2  # with no more columns than this, a cell has room for its dates
PLACES: dict[str, str] = {Visit.Status.IN_TRANSIT: "coming", Visit.Status.ARRIVED: "here"}


class VisitCell(NamedTuple):
    visit: Visit
    badge: Badge
    place: str  # "here" or "coming", if the set is
    dates: str


class VisitTable(NamedTuple):
    headings: list[str]
    rows: list[tuple[str, list[VisitCell | None]]]  # each with its heading; None where a route lacks the step
    is_roomy: bool


def visit_table(visits: list[Visit], troubles: Troubles, today: date, *, sets_in_all: int) -> VisitTable:
    """A row for each set, unless there are fewer sets than steps: a ring reads down the page.

    `sets_in_all` counts those on other pages too, so that every page is turned the same way.
    """
    names = list(dict.fromkeys(visit.set.name for visit in visits))
    steps = sorted({visit.step for visit in visits})
    is_by_step = sets_in_all < len(steps)
    is_roomy = len(names if is_by_step else steps) <= ROOMY

    cells = {}
    for visit in visits:
        badge = _badge(visit, troubles, today, is_roomy=is_roomy)
        dates = status.actual_period(visit, today) if is_roomy else ""
        cells[visit.set.name, visit.step] = VisitCell(visit, badge, PLACES.get(visit.status, ""), dates)

    if is_by_step:
        headings = [f"Set {name}" for name in names]
        rows = [(f"Step {step}", [cells.get((name, step)) for name in names]) for step in steps]
    else:
        is_one_way = any(visit.one_way for visit in visits)
        headings = ["Laboratory" if is_one_way else f"Step {step}" for step in steps]
        rows = [(f"Set {name}", [cells.get((name, step)) for step in steps]) for name in names]
    return VisitTable(headings, rows, is_roomy)


def _badge(visit: Visit, troubles: Troubles, today: date, *, is_roomy: bool) -> Badge:
    """The one thing to know about a visit. What waits for the pilot's answer comes first."""
    if form := troubles.damage.get(visit.pk):
        return Badge(form.harm_tag, "danger")
    if visit.pk in troubles.delays:
        return Badge("Delay asked", "warning")
    if visit.has_begun:
        return status.summary(visit, today, long_in_transit=visit.pk in troubles.long_in_transit)
    if visit.one_way:
        return Badge("Not sent yet", "neutral")
    if visit.is_held_up(today):
        return Badge("Held up", "neutral")
    if visit.start_due_on and not is_roomy:
        return Badge(f"{visit.start_due_on:%b %Y}", "neutral")
    return Badge("Planned", "neutral")
