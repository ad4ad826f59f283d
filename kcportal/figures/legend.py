"""The key above a chart, in as many rows as it needs."""

from dataclasses import dataclass

from kcportal.figures.canvas import TINT, Canvas, Mark
from kcportal.figures.lettering import shorten, width
from kcportal.figures.series import Chart

ROW = 12  # pt
SAMPLE = 13  # pt


@dataclass(frozen=True)
class Entry:
    name: str
    mark: Mark | None  # None for the band
    x: float
    row: int

    def draw(self, canvas: Canvas, left: float, top: float) -> None:
        x, y = left + self.x, top - (self.row + 0.5) * ROW
        if self.mark:
            canvas.marks([(x + 5, y)], self.mark)
        else:
            canvas.box((x, y - 3.5), (x + 10, y + 3.5), TINT)
        canvas.text((x + SAMPLE, y - 2.6), self.name)


def legend(chart: Chart, room: float) -> list[Entry]:
    marks: dict[str, Mark | None] = {each.name: each.mark for each in chart.series if each.name and each.y.size}
    if chart.reference and chart.reference.U > 0:
        marks[chart.reference.name] = None
    entries, x, row = [], 0.0, 0
    for full_name, mark in marks.items():
        name = shorten(full_name, room - SAMPLE)
        if x + SAMPLE + width(name) > room:
            x, row = 0, row + 1
        entries.append(Entry(name, mark, x, row))
        x += 2 * SAMPLE + width(name)
    return entries
