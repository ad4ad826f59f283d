"""What differs between two versions of a submission, answer by answer."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from kcportal.comparisons.models import Attachment

from .content import Content
from .grid.build import grid_of
from .grid.model import Grid
from .grid.pages import GridPage
from .grid.typing_in import CLEANING
from .layout import Layout
from .presentation import facility_answers

Key = tuple[str, str]  # where, and what


@dataclass(frozen=True)
class Difference:
    where: str
    what: str
    old: str
    new: str


def differences(layout: Layout, old: Content, new: Content) -> list[Difference]:
    before, after = _answers(layout, old), _answers(layout, new)
    changed = [key for key in after | before if before.get(key, "") != after.get(key, "")]
    return [Difference(*key, before.get(key, ""), after.get(key, "")) for key in changed]


def _answers(layout: Layout, content: Content) -> dict[Key, str]:
    answers = {("Form A.1", label): text for label, text in facility_answers(layout, content.facility).items()}
    if content.facility.diagram:
        diagram = Attachment.objects.get(pk=content.facility.diagram)
        answers["Form A.1", "Diagram"] = f"{diagram.name} ({diagram.sha256[:8]})"
    for sheet in layout.sheets:
        counts = content.table(sheet.key).counts
        answers[sheet.kind.name, "Cleaning"] = counts and CLEANING[counts]
        answers.update(_cells(grid_of(layout.protocol, GridPage((sheet,)), content), sheet.kind.name))
    return answers


def _cells(grid: Grid, artefact: str) -> Iterator[tuple[Key, str]]:
    seen: Counter[str] = Counter()
    for group in grid.groups:
        for line in (line for line in group.lines if not line.is_computed):
            what = line.heading if group.key == "points" else f"{group.title}: {line.heading} {_bracketed(group.note)}"
            seen[what] += 1
            what = what.strip() if seen[what] == 1 else f"{what} {seen[what]}"
            cells = zip(grid.columns, line.cells, strict=True)
            yield from (((column.place, what), cell.text) for column, cell in cells if cell)
            if line.rho:
                yield (artefact, f"Correlation of {line.label}"), line.rho.text


def _bracketed(note: str) -> str:
    return note and f"({note})"
