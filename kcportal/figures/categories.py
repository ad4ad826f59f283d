"""The horizontal axis: a slot for each name, lettered level if there is room, else slanted, upright or thinned."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from kcportal.figures.canvas import Canvas
from kcportal.figures.lettering import LINE, SIZE, shorten, width, wrap

LONGEST = 105  # pt
SLANT = math.sqrt(0.5)


@dataclass(frozen=True)
class Categories:
    labels: dict[int, list[str]]  # the lines under each slot that is lettered
    angle: int
    depth: float  # pt below the axis
    overhang: float = 0  # pt to the left of the axis

    def draw(self, canvas: Canvas, left: float, slot: float, axis: float) -> None:
        for index, lines in self.labels.items():
            x = left + (index + 0.5) * slot
            if self.angle:
                below = 9 if self.angle == 45 else 5
                canvas.text((x + SIZE * 0.35, axis - below), lines[0], "right", self.angle)
                continue
            for number, line in enumerate(lines):
                canvas.text((x, axis - 12 - number * LINE), line, "center")


def categories(names: Sequence[str], room: float) -> Categories:
    """How to letter these names under an axis that is `room` points long."""
    slot = room / max(len(names), 1)
    level = [wrap(name, slot - 5) for name in names]
    if all(_fits(lines, slot - 5) for lines in level):
        most_lines = max((len(lines) for lines in level), default=1)
        return Categories(dict(enumerate(level)), angle=0, depth=8 + LINE * most_lines)

    every = math.ceil(LINE / slot)  # where slots are narrower than a line of text, only every n-th is lettered
    labels = {index: [shorten(names[index], LONGEST)] for index in range(0, len(names), every)}
    widths = [width(lines[0]) for lines in labels.values()]
    if slot < 2 * LINE:
        return Categories(labels, angle=90, depth=9 + max(widths))
    # A slanted name runs down to the left from the middle of its slot, and may pass the start of the axis.
    overhang = max(length * SLANT - (index + 0.5) * slot for index, length in enumerate(widths))
    return Categories(labels, angle=45, depth=14 + max(widths) * SLANT, overhang=overhang + 6)


def _fits(lines: list[str], room: float) -> bool:
    """Whether a wrapped name can stand level under its slot."""
    return len(lines) <= 3 and all(width(line) <= room for line in lines)
