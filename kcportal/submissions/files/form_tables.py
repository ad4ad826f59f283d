"""A visit's forms as tables of text. The workbook and the Word form print these, and `filled` reads them back.

A table is known by its first cell and a row by its label, which holds the unit, so rows may be added and moved.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from kcportal.comparisons.protocol import Condition, Protocol, Reporting

from ..content import ArtefactTable, BudgetRow, Content, Entry
from ..drafts import WorkingCopy
from ..grid.pages import tables_of
from ..layout import Layout, Sheet
from ..rows import FormRow, rows_of, standard_unit
from .names import LONE_POINT

QUESTIONS = "A.1 question"
CORNER = re.compile(r"A\.[23] (?:results|budget \((?P<unit>.*?, k = 1)\)): (?P<artefact>.+)")
UNCHANGED = "Unchanged since the last round (yes or no)"
TECHNIQUE = "Description of the measuring technique"
NOTES = "Damage, contamination or cleaning of the artefacts"  # unless the protocol has its own words
CORRELATION = "Correlation ρ"
SPARE_ROWS = 4

HOW = "Fill in the empty cells and upload this file on the visit's page. Leave the headings as they are."
HOW_RESULTS = "Use a decimal point or a decimal comma throughout. Leave a point empty if you did not measure it."
HOW_BUDGET = (
    "Enter 0 for what is negligible. Name your own components in the empty rows, and add rows if you need more."
)
HOW_CORRELATION = "Under ρ, say how far each component is the same in both rounds, from 0 to 1."


@dataclass(frozen=True)
class FormTable:
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]  # a row with no label is for the laboratory to name


@dataclass(frozen=True)
class FormPage:
    tab: str
    title: str
    advice: str
    blocks: Sequence[FormTable]


def identity(layout: Layout) -> dict[str, str]:
    """The lines at the head of a form that say whose it is. An upload is checked against them."""
    visit = layout.visit
    return {
        "Comparison": str(visit.comparison),
        "Laboratory": str(visit.laboratory),
        "Set": visit.set.name,
        "Step": str(visit.step),
    }


def condition_label(condition: Condition) -> str:
    """A filled form is read back by this label, so it keeps even the unit 1, as forms already sent out do."""
    return f"{condition.name}, as measured" + (f" ({condition.unit})" if condition.unit else "")


def facility_page(work: WorkingCopy) -> FormPage:
    protocol, facility = work.layout.protocol, work.content.facility
    rows = []
    if facility.unchanged or work.previous:
        rows.append((UNCHANGED, "yes" if facility.unchanged else ""))
    answers = dict.fromkeys(protocol.questions, "") | facility.answers
    rows += answers.items()
    for condition in work.layout.conditions_asked(work.content):
        rows.append((condition_label(condition), facility.conditions.get(condition.key, "")))
    rows += [(TECHNIQUE, facility.technique), (work.layout.notes_question, facility.notes)]
    if work.layout.asks_cleaning:
        advice = f"{HOW} A diagram, corrections and measurements before cleaning are entered on that page."
    else:
        advice = f"{HOW} A diagram and corrections are entered on that page."
    return FormPage("Facility", "Form A.1: facility and method", advice, [FormTable([QUESTIONS, "Answer"], rows)])


def result_pages(work: WorkingCopy) -> list[FormPage]:
    pages = []
    for part in tables_of(work.layout, work.content):
        blocks: list[FormTable] = []
        for its_sheet in part.sheets:
            blocks += _blocks(work.layout.protocol, its_sheet, work.content)
        advice = [work.layout.protocol.words.say(HOW_RESULTS)]
        if len(blocks) > len(part.sheets):  # an artefact's second table is its budget
            advice.append(HOW_BUDGET)
        if any(CORRELATION in block.headings for block in blocks):
            advice.append(HOW_CORRELATION)
        pages.append(FormPage(part.tab, part.title, " ".join(advice), blocks))
    return pages


def _blocks(protocol: Protocol, sheet: Sheet, content: Content) -> list[FormTable]:
    """One artefact's table of results, and its budget if it has one."""
    table = content.table(sheet.key)
    form = content.form
    rows = rows_of(protocol, form, sheet.units, [table])
    has_budget = form.full or bool(table.budget)
    under_budget = [row for row in rows if has_budget and row.key == "dof_b"]
    corner = f"{sheet.form_name} results: {sheet.kind.name}"
    lines = [_line(sheet, table, row) for row in rows if row not in under_budget]
    blocks = [FormTable([corner, *_headings(sheet)], lines)]
    if has_budget:
        blocks.append(_budget(protocol, form, sheet, table, under_budget))
    return blocks


def _budget(protocol: Protocol, form: Reporting, sheet: Sheet, table: ArtefactTable, under: list[FormRow]) -> FormTable:
    """The protocol's components, the laboratory's own, spare rows, and then the rows of results in `under`."""
    given = [row for row in table.budget if row.name or row.u]
    asked = []
    for name in protocol.components:
        named = [row for row in given if row.name == name]
        asked.append(named[0] if named else BudgetRow(name=name))
    own = [row for row in given if row not in asked]
    spare = [BudgetRow() for _ in range(SPARE_ROWS)]

    # Every row ends with the column of ρ, which only a later round needs.
    corner = f"{sheet.form_name} budget ({standard_unit(form, sheet.units)}): {sheet.kind.name}"
    headings = [corner, *_headings(sheet)]
    rows = []
    for component in (*asked, *own, *spare):
        sizes = [component.u.get(point.key, "") for point in sheet.points]
        rows.append([component.name, *sizes, component.rho])
    rows += [[*_line(sheet, table, row), ""] for row in under]
    if sheet.is_later_round or any(row.rho for row in table.budget):
        return FormTable([*headings, CORRELATION], rows)
    return FormTable(headings, [row[:-1] for row in rows])


def _headings(sheet: Sheet) -> list[str]:
    return [sheet.heading(point) or LONE_POINT for point in sheet.points]


def _line(sheet: Sheet, table: ArtefactTable, row: FormRow) -> list[str]:
    entries = [table.points.get(point.key, Entry()) for point in sheet.points]
    return [str(row)] + [getattr(entry, row.key) for entry in entries]
