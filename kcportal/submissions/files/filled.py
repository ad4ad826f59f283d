"""Reads the portal's own workbook or Word form."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from msgspec.structs import replace

from kcportal.sheets import Cell, CellTable, folded, quoted, tidy

from ..content import Content, Facility
from ..drafts import WorkingCopy
from .filled_tables import CellNumberReader, FilledTables
from .form_tables import CORNER, NOTES, QUESTIONS, TECHNIQUE, UNCHANGED, condition_label, identity
from .intake import Intake

YES = ("yes", "y", "x", "true", "ja", "oui")
NO = ("", "no", "n", "false", "nein", "non", "-")


@dataclass(frozen=True)
class _Part:
    """The rows from one table's first cell to the next one's. What stands before the first has no corner."""

    table: CellTable
    corner: Cell | None
    rows: list[int]


def is_form(tables: Sequence[CellTable]) -> bool:
    return any(_corner(row) for table in tables if not table.hidden for row in table.rows)


def _corner(row: Sequence[Cell]) -> Cell | None:
    """The row's first filled cell, if one of the form's tables begins there."""
    first = next((cell for cell in row if cell.text), None)
    return first if first and (first.text == QUESTIONS or CORNER.fullmatch(first.text)) else None


def read_form(tables: Sequence[CellTable], work: WorkingCopy, intake: Intake) -> Content:
    """The draft as the file changes it. A table that is left empty changes nothing."""
    results = FilledTables(work, intake)
    facility = work.content.facility
    for part in _parts(tables):
        if part.corner is None:
            _check_identity(part, work, intake)
        elif part.corner.text == QUESTIONS:
            facility = _facility(part, facility, work, intake)
        else:
            results.read(part.table, part.corner, part.rows)
    return replace(work.content, artefacts=work.content.artefacts | results.tables(), facility=facility)


def _parts(tables: Sequence[CellTable]) -> Iterator[_Part]:
    for table in tables:
        if table.hidden:
            continue
        part = _Part(table, None, [])
        for row in filter(None, table.rows):
            if corner := _corner(row):
                yield part
                part = _Part(table, corner, [])
            else:
                part.rows.append(row[0].row)
        yield part


def _check_identity(part: _Part, work: WorkingCopy, intake: Intake) -> None:
    """An earlier round's file is a natural start for the next. Another laboratory's must not get into these records."""
    expected = identity(work.layout)
    for row in part.rows:
        label = part.table.cell(row, 1).text
        cell = part.table.cell(row, 2)
        if label in expected and cell.text and folded(cell.text) != folded(expected[label]):
            cause = f"The form was made for {label.lower()} {quoted(cell.text)}, and this is {quoted(expected[label])}."
            if label == "Laboratory":
                intake.refuse(part.table.problem(cell, ""), f"{cause} Upload the right file, or correct this cell.")
            else:
                intake.remark(part.table.problem(cell, ""), f"{cause} Check that it is the right file.")


def _facility(part: _Part, facility: Facility, work: WorkingCopy, intake: Intake) -> Facility:
    """Form A.1 with the file's answers, each of which stands to the right of its label."""
    table, protocol = part.table, work.layout.protocol
    column = part.corner.column if part.corner else 1
    cells = {table.cell(row, column).text: table.cell(row, column + 1) for row in part.rows}
    intake.problems += [table.problem(cell, cell.fault) for cell in cells.values() if cell.fault]
    cells = {label: cell for label, cell in cells.items() if not (cell.merged or cell.fault)}
    if not any(cell.text for cell in cells.values()):
        return facility
    condition_cells = [cells.get(tidy(condition_label(condition))) for condition in protocol.conditions]
    numbers = CellNumberReader(table, condition_cells, work, intake)

    def answer(label: str, present: str) -> str:
        """A cell loses its line breaks, so an answer that reads the same stays as it is."""
        cell = cells.pop(tidy(label), None)
        return present if cell is None or cell.text == tidy(present) else cell.text

    # Each cell that is understood is taken out of `cells`, so that the rest can be reported.
    conditions = dict(facility.conditions)
    for condition in protocol.conditions:
        measured = cells.pop(tidy(condition_label(condition)), None)
        if measured:
            conditions[condition.key] = numbers.read(measured, "condition", condition.unit)
    present = dict.fromkeys(protocol.questions, "") | facility.answers
    answers = {question: answer(question, text) for question, text in present.items()}
    unchanged = facility.unchanged
    if UNCHANGED in cells:
        unchanged = _is_yes(table, cells.pop(UNCHANGED), intake)
    # The form may have been downloaded before an amendment changed the words.
    notes_label = NOTES if NOTES in cells else work.layout.notes_question
    facility = replace(
        facility,
        unchanged=unchanged,
        answers={question: text for question, text in answers.items() if text},
        conditions={key: text for key, text in conditions.items() if text},
        technique=answer(TECHNIQUE, facility.technique),
        notes=answer(notes_label, facility.notes),
    )
    for label, cell in cells.items():
        if cell.text:
            intake.remark(table.problem(cell, ""), f"{quoted(label)} is not asked in form A.1, and is left out.")
    return facility


def _is_yes(table: CellTable, cell: Cell, intake: Intake) -> bool:
    if cell.text.casefold() not in (*YES, *NO):
        intake.refuse(table.problem(cell, ""), f"{quoted(cell.text)} is neither yes nor no. Write one of those.")
    return cell.text.casefold() in YES
