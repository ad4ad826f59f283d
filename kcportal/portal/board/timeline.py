"""Planned against actual, as SVG. Each row has the plan above, and below it what happened and what is now due."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from html import escape

from django.utils.safestring import SafeString, mark_safe

from kcportal.circulation.standing import IN_TRANSIT, PLANNED

from .stops import Stop

WIDTH, LEFT, RIGHT, TOP, ROW = 1200, 130, 16, 30, 30  # px
LETTER = 6.4  # px, the width of a capital in a bar
LONGEST_LABEL = 18
MOST_TICKS = 14


class Scale:
    def __init__(self, first: date, last: date) -> None:
        self.first, self.last = first.replace(day=1), last
        self._per_day = (WIDTH - LEFT - RIGHT) / max((last - self.first).days, 1)

    def __call__(self, day: date) -> int:
        return LEFT + round((day - self.first).days * self._per_day)

    def ticks(self) -> list[date]:
        months = range(self.first.year * 12 + self.first.month - 1, self.last.year * 12 + self.last.month)
        every = next((n for n in (1, 2, 3, 6) if len(months) <= n * MOST_TICKS), 12 * (len(months) // 168 + 1))
        return [date(month // 12, month % 12 + 1, 1) for month in months if month % every == 0]


def timeline(stops: list[Stop], today: date) -> SafeString:
    """A row for each set, or for each visit of a lone set. Empty for a comparison without dates."""
    rows: dict[str, list[Stop]] = defaultdict(list)
    spans = {stop.pk: list(_spans(stop, today)) for stop in stops}
    days = [day for bars in spans.values() for _, start, end in bars for day in (start, end)]
    if not days:
        return SafeString()
    by_visit = stops[0].set == stops[-1].set
    for stop in stops:
        rows[f"{stop.step}. {stop.laboratory}" if by_visit else f"Set {stop.set}"].append(stop)
    x, height = Scale(min(days), max(days)), TOP + ROW * len(rows)
    parts = list(_axis(x, height))
    for number, (label, row) in enumerate(rows.items()):
        top = TOP + ROW * number
        parts.append(f'<text class="name" x="8" y="{top + 16}">{escape(_cut(label))}</text>')
        for stop in row:
            name = "" if by_visit else stop.laboratory
            parts.extend(_bar(kind, x(start), x(end), top, name) for kind, start, end in spans[stop.pk])
    if x.first <= today <= x.last:
        parts.append(f'<path class="today" d="M{x(today)} {TOP - 8}V{height}"/>')
    label = "Planned and actual dates. The schedule gives them as tables."
    return mark_safe(f'<svg viewBox="0 0 {WIDTH} {height}" role="img" aria-label="{label}">{"".join(parts)}</svg>')


def _spans(stop: Stop, today: date) -> Iterator[tuple[str, date, date]]:
    if stop.planned_start_on and stop.planned_end_on:
        yield "plan", stop.planned_start_on, stop.planned_end_on
    start, due = stop.received_on or stop.start_due_on, stop.departure_due_on
    if start is None or due is None:
        return
    if stop.status == PLANNED or (stop.status == IN_TRANSIT and today <= due):
        yield "due", start, due
        return
    end = stop.departed_on or (today if stop.goes_on or stop.awaits_results else min(today, due))
    start = min(start, end)
    if start <= due:
        yield "due" if stop.status == IN_TRANSIT else "actual", start, min(end, due)
    if end > due:
        yield "late", max(start, due), end
    elif stop.is_current and end < due:
        yield "due", end, due


def _bar(kind: str, left: int, right: int, top: int, name: str) -> str:
    width = max(right - left - 1, 2)
    if kind != "plan":
        return f'<rect class="{kind}" x="{left}" y="{top + 15}" width="{width}" height="8"/>'
    fits = name and len(name) * LETTER < width - 4
    text = f'<text x="{left + 4}" y="{top + 10}">{escape(name)}</text>' if fits else ""
    return f'<rect class="plan" x="{left}" y="{top}" width="{width}" height="13"/>{text}'


def _axis(x: Scale, height: int) -> Iterator[str]:
    for tick in x.ticks():
        yield f'<path class="tick" d="M{x(tick)} {TOP - 8}V{height}"/>'
        if x(tick) < WIDTH - 26:
            yield f'<text class="month" x="{x(tick)}" y="{TOP - 13}">{tick:%b %Y}</text>'


def _cut(label: str) -> str:
    return label if len(label) <= LONGEST_LABEL else f"{label[: LONGEST_LABEL - 1]}…"
