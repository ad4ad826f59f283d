"""What differs between two versions of a submission, answer by answer."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from kcportal.comparisons.models import Attachment

from .content import Content
from .grid.build import grid_of
from .grid.model import GridGroup, GridLine, ResultGrid
from .grid.pages import GridPart
from .grid.typing_in import CLEANING
from .layout import Layout, Sheet
from .presentation import facility_answers, variant_answers

WhereAndWhat = tuple[str, str]


@dataclass(frozen=True)
class Difference:
    where: str
    what: str
    old: str
    new: str


def differences(layout: Layout, old: Content, new: Content) -> list[Difference]:
    """The answers that were changed, added or removed. They are compared as text, so 0.92 differs from 0.920."""
    changed = []
    for sheet in layout.sheets:
        # In another form of uncertainty, the same digits mean something else.
        if old.table(sheet.key) != new.table(sheet.key) or old.form != new.form:
            changed.append(sheet)
    before = _answers(layout, old, changed)
    after = _answers(layout, new, changed)
    found = []
    for key in after | before:
        old_text = before.get(key, "")
        new_text = after.get(key, "")
        if old_text != new_text:
            found.append(Difference(*key, old_text, new_text))
    return found


def _answers(layout: Layout, content: Content, sheets: list[Sheet]) -> dict[WhereAndWhat, str]:
    """Those of form A.1, of the variants, and of these sheets' tables."""
    answers = {("Form A.1", label): text for label, text in facility_answers(layout, content.facility).items()}
    if content.facility.diagram:
        diagram = Attachment.objects.get(pk=content.facility.diagram)
        answers["Form A.1", "Diagram"] = f"{diagram.name} ({diagram.sha256[:8]})"
    for sheet in sheets:
        counts = content.table(sheet.key).counts
        answers[sheet.kind.name, "Cleaning"] = CLEANING[counts] if counts else ""
        answers.update(_cells(grid_of(layout.protocol, GridPart((sheet,)), content), sheet.kind.name))
    for (place, name), answer in variant_answers(layout, content).items():
        answers[place, f"Method {name}"] = answer
    return answers


def _cells(grid: ResultGrid, artefact: str) -> Iterator[tuple[WhereAndWhat, str]]:
    seen: Counter[str] = Counter()
    for group in grid.groups:
        for line in group.lines:
            if line.is_computed:
                continue
            what = _name_of(group, line)
            # A draft's budget may have two rows of one name.
            seen[what] += 1
            what = what.strip() if seen[what] == 1 else f"{what} {seen[what]}"
            for column, cell in zip(grid.columns, line.cells, strict=True):
                if cell:
                    yield (column.place, what), cell.text
            if line.rho:
                yield (artefact, f"Correlation of {line.label}"), line.rho.text


def _name_of(group: GridGroup, line: GridLine) -> str:
    if group.key == "points":
        return line.heading
    note = f"({group.note})" if group.note else ""
    return f"{group.title}: {line.heading} {note}"
