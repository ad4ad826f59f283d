"""Every set against every step."""

from collections import defaultdict
from datetime import date
from html import escape

from django.utils.safestring import SafeString, mark_safe

from kcportal.circulation import standing
from kcportal.circulation.standing import ARRIVED, IN_TRANSIT, PLANNED, Standing
from kcportal.web.words import days

from .stops import Stop

ROOMY = 2  # with no more columns than this, a cell has room for its dates


class Grid:
    """A row for each set, unless there are fewer sets than steps: a ring reads down the page."""

    def __init__(self, stops: list[Stop], today: date, visits_url: str, *, of_sets: int) -> None:
        self._today, self._visits_url = today, visits_url
        sets: dict[object, str] = {stop.set: f"Set {escape(stop.set)}" for stop in stops}
        steps: dict[object, str] = {step: f"Step {step}" for step in sorted({stop.step for stop in stops})}
        is_by_step = of_sets < len(steps)
        self._rows, self._columns = (steps, sets) if is_by_step else (sets, steps)
        self._stops: dict[object, dict[object, Stop]] = defaultdict(dict)
        for stop in stops:
            row, column = (stop.step, stop.set) if is_by_step else (stop.set, stop.step)
            self._stops[row][column] = stop
        self.is_roomy = len(self._columns) <= ROOMY

    def markup(self) -> SafeString:
        headings = "".join(f'<th scope="col">{heading}</th>' for heading in self._columns.values())
        rows = "".join(
            f'<tr><th scope="row">{heading}</th>'
            + "".join(self._cell(self._stops[row].get(column)) for column in self._columns)
            + "</tr>"
            for row, heading in self._rows.items()
        )
        return mark_safe(f"<thead><tr><td></td>{headings}</tr></thead><tbody>{rows}</tbody>")

    def _cell(self, stop: Stop | None) -> str:
        if stop is None:
            return "<td></td>"
        label, tone = _state(stop, self._today) or _plan(stop, with_month=not self.is_roomy)
        place = {IN_TRANSIT: "coming", ARRIVED: "here"}.get(stop.status, "")
        spoken = f'<span class="visually-hidden">The set is {place}: </span>' if place else ""
        dates = f"<small>{standing.actual_period(stop)}</small>" if self.is_roomy else ""
        return (
            f'<td class="{place}"><a href="{self._visits_url}{stop.pk}/">{spoken}<b>{escape(stop.laboratory)}</b>'
            f'{dates}<span class="state {tone}">{label}</span></a></td>'
        )


def _plan(stop: Stop, *, with_month: bool) -> Standing:
    return Standing(f"{stop.start_due_on:%b %Y}" if with_month and stop.start_due_on else "Planned", "neutral")


def _state(stop: Stop, today: date) -> Standing | None:
    """The one thing to know about a visit, if there is more than its plan."""
    if stop.damage:
        return Standing("Damage", "danger")
    if stop.delay:
        return Standing("Delay asked", "warning")
    if stop.status == PLANNED:
        return None
    if late := standing.departure_lateness(stop, today):
        return Standing(f"{days(late)} late", "danger")
    if standing.results_lateness(stop, today):
        return Standing("Results late", "danger")
    if stop.is_signed:
        return Standing("Signed", "success")
    if stop.status == IN_TRANSIT:
        return Standing("In transit", "warning" if stop.unconfirmed_since else "info")
    if stop.status == ARRIVED:
        return Standing("Measuring" if stop.awaits_results else "Here", "info")
    return Standing("Results due", "warning") if stop.awaits_results else Standing("No results", "neutral")
