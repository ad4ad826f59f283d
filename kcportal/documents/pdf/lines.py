"""Plain rows set as spaced lines of text. They look like cells, and take typst a quarter of the memory."""

from kcportal.documents.fonts import measurable, width
from kcportal.documents.layout import Part

Line = list[float | str]


def line(part: Part, index: int) -> Line | None:
    """A row's texts, each after the gap in em that puts it in its column; None if the row needs real cells."""
    pieces: Line = []
    start = reached = 0.0
    for measured, room in zip(part.columns, part.widths, strict=True):
        text = measured.cells[index]
        if not isinstance(text, str) or not measurable(text):
            return None
        if text:
            left = start + room - measured.paddings[index] - width(text) if measured.column.number else start
            pieces += [round(left - reached, 3), text + " "]  # the space parts the numbers when they are copied
            reached = left + width(text) + width(" ")
        start += room + part.gap
    return pieces or None
