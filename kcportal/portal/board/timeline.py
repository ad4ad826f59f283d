"""Planned against actual, laid out in pixels. `portal/board_timeline.html` draws it as SVG.

Each row has the plan above, and below it what happened and what is now due.
"""

from collections import defaultdict
from datetime import date
from typing import NamedTuple

from kcportal.circulation.models import Visit

Status = Visit.Status

WIDTH, LEFT, RIGHT, TOP, ROW = 1200, 130, 16, 30, 30  # px
LETTER = 6.4  # px, the width of a capital in a bar
HALF_A_MONTH_LABEL = 26  # px
MOST_TICKS = 14


class TimeSpan(NamedTuple):
    kind: str  # "plan", "actual", "late" or "due", as in the style sheet
    start: date
    end: date


class TimelineBar(NamedTuple):
    kind: str
    x: int
    width: int
    label: str


class TimelineRow(NamedTuple):
    label: str
    y: int
    bars: list[TimelineBar]


class Timeline(NamedTuple):
    width: int
    height: int
    ticks: list[tuple[int, str]]  # the x of each, and its month if there is room for it
    rows: list[TimelineRow]
    today_x: int | None  # None if today is off the axis


class TimeAxis:
    """From the first of a month at the left to the last day at the right."""

    def __init__(self, first: date, last: date) -> None:
        self.first = first.replace(day=1)
        self.last = last
        self._pixels_a_day = (WIDTH - LEFT - RIGHT) / max((last - self.first).days, 1)

    def x(self, day: date) -> int:
        return LEFT + round((day - self.first).days * self._pixels_a_day)

    def ticks(self) -> list[tuple[int, str]]:
        """A tick every 1, 2, 3 or 6 months, or else every few years: as many as can be read."""
        # Months are counted from January of the year 0, so that every January is a multiple of 12.
        first_month = self.first.year * 12 + self.first.month - 1
        last_month = self.last.year * 12 + self.last.month - 1
        months = range(first_month, last_month + 1)
        every = _months_between_ticks(len(months))
        ticks = []
        for month in months:
            if month % every == 0:
                day = date(month // 12, month % 12 + 1, 1)
                has_room = self.x(day) < WIDTH - HALF_A_MONTH_LABEL
                ticks.append((self.x(day), f"{day:%b %Y}" if has_room else ""))
        return ticks


def _months_between_ticks(months_in_all: int) -> int:
    for every in (1, 2, 3, 6):
        if months_in_all <= every * MOST_TICKS:
            return every
    years = months_in_all // (12 * MOST_TICKS) + 1
    return 12 * years


def timeline(visits: list[Visit], today: date) -> Timeline | None:
    """A row for each set, or for each visit of a lone set. None for a comparison without dates."""
    spans = {visit: _planned_spans(visit) + _actual_spans(visit, today) for visit in visits}
    days = []
    for visit in visits:
        for span in spans[visit]:
            days += [span.start, span.end]
    if not days:
        return None
    axis = TimeAxis(min(days), max(days))

    is_lone_set = len({visit.set_id for visit in visits}) == 1
    bars: dict[str, list[TimelineBar]] = defaultdict(list)
    for visit in visits:
        if is_lone_set:
            row_label, bar_label = f"{visit.step}. {visit.laboratory}", ""
        else:
            row_label = str(visit.set)
            bar_label = visit.laboratory.acronym
        bars[row_label] += [_bar(span, axis, bar_label) for span in spans[visit]]

    rows = [TimelineRow(label, TOP + ROW * number, bars[label]) for number, label in enumerate(bars)]
    today_x = axis.x(today) if axis.first <= today <= axis.last else None
    return Timeline(WIDTH, TOP + ROW * len(rows), axis.ticks(), rows, today_x)


def _planned_spans(visit: Visit) -> list[TimeSpan]:
    """The stay as it was first planned. A visit that was added after the start has no such plan."""
    if visit.planned_start_on and visit.planned_end_on:
        return [TimeSpan("plan", visit.planned_start_on, visit.planned_end_on)]
    return []


def _actual_spans(visit: Visit, today: date) -> list[TimeSpan]:
    """The stay up to its deadline, and then either the time by which it is late or the time that it has left."""
    start = visit.received_on or visit.start_due_on
    due = visit.departure_due_on
    if start is None or due is None:
        return []
    in_transit = visit.status == Status.IN_TRANSIT
    if not visit.has_begun or (in_transit and today <= due):
        return [TimeSpan("due", start, due)]

    if visit.departed_on:
        end = visit.departed_on
    elif visit.goes_on or visit.awaits_results:
        end = today
    else:
        end = min(today, due)  # a set stays at the end of its route, and is not late for that
    start = min(start, end)

    spans = []
    if start <= due:
        spans.append(TimeSpan("due" if in_transit else "actual", start, min(end, due)))
    if end > due:
        spans.append(TimeSpan("late", max(start, due), end))
    elif visit.is_current and end < due:
        spans.append(TimeSpan("due", end, due))
    return spans


def _bar(span: TimeSpan, axis: TimeAxis, label: str) -> TimelineBar:
    left = axis.x(span.start)
    width = max(axis.x(span.end) - left - 1, 2)  # a pixel between neighbours, and even one day can be seen
    has_room = span.kind == "plan" and len(label) * LETTER < width - 4
    return TimelineBar(span.kind, left, width, label if has_room else "")
