"""What a caller who knows the comparison can tell the reader."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace

from ..numbers import is_number
from ..tables import CellRow, CellTable
from .headings import parse_heading
from .vocabulary import RESULTS, Vocabulary


@dataclass(frozen=True)
class Expected:
    """With it, points may stand across the top, and a title or the sheet's name may give the artefact."""

    quantity: str  # one more heading for the value
    is_artefact: Callable[[str], bool]
    is_point: Callable[[str], bool]
    units: tuple[str, ...] = ()  # of its values. A certificate may give a value in several.
    words: Mapping[str, str] = field(default_factory=dict)  # the comparison's own for "artefact" and "point"

    @property
    def vocabulary(self) -> Vocabulary:
        words = parse_heading(self.quantity).words
        headings = {**RESULTS.headings, "value": ",".join([RESULTS.headings["value"], " ".join(words)])}
        for name, word in self.words.items():
            heading = parse_heading(word)
            known_as = RESULTS.name(heading)
            # "Analyte" heads the artefacts elsewhere, but the points here. "Temperature" keeps its usual meaning.
            if known_as == name or known_as not in (None, *self.words):
                continue
            own = " ".join(heading.words)
            if known_as:
                headings[known_as] = ",".join(each for each in headings[known_as].split(",") if each.strip() != own)
            headings[name] += f",{own}"
        return replace(RESULTS, headings=headings)

    def artefact_over(self, table: CellTable, row: int) -> str:
        """The nearest title that names an artefact; failing that the nearest of all, for the user to map."""
        titles = [title for title in (*titles_over(table, row), *table.preamble, table.name) if title]
        for title in titles:
            if self.is_artefact(title):
                return title
        return titles[0] if titles else ""


def titles_over(table: CellTable, row: int) -> Iterator[str]:
    """The lines of text above a row, nearest first, as far up as the numbers of another table."""
    for index in range(row - 2, -1, -1):
        cells = table.rows[index]
        if sum(is_number(cell.text) for cell in cells if not cell.merged) > 1:
            return
        if text := line_of(cells):
            yield text


def line_of(cells: CellRow) -> str:
    return " ".join(cell.text for cell in cells if cell.text and not cell.merged)


def point_unit(heading: str) -> str:
    """The unit in the heading of a column of points, without the symbol that may stand before it.

    >>> point_unit("Wavelength, λ / nm"), point_unit("Frequency (kHz)"), point_unit("Point")
    ('nm', 'kHz', '')
    """
    return re.sub(r"^(λ|f|ν)( ?/ ?| |$)", "", parse_heading(heading).unit)
