"""Pieces that several sections share."""

from collections.abc import Sequence

from analysis.arrays import Flags
from kcportal.documents import Cell, Column, Figure, Marked, Table, Text
from kcportal.documents.text import Symbol, runs
from kcportal.findings.context import Findings
from kcportal.findings.words import name, phrase

EXCLUDED_NOTE = "* Excluded from the reference value."
FEW = 4  # measurands that fit side by side, however many laboratories there are

Field = tuple[Column, Sequence[Cell]]


def table(key: str, caption: Text, fields: Sequence[Field], notes: Sequence[Text] = (), stub: int = 1) -> Table:
    """A table from its columns. A column with nothing in it is left out."""
    kept = [field for field in fields if any(field[1])]
    rows = list(zip(*(cells for _, cells in kept), strict=True))
    return Table(key, caption, [column for column, _ in kept], rows, notes, stub)


def measurand_field(findings: Findings, indices: Sequence[int]) -> Field:
    return Column("Measurand"), [name(findings.evaluation.measurands[m]) for m in indices]


def matrix(
    key: str, caption: Text, findings: Findings, cells: Sequence[Sequence[Cell]], notes: Sequence[Text]
) -> Table:
    """A cell for each evaluated measurand and each laboratory, turned whichever way fits."""
    labs = findings.evaluation.labs
    heading, names = measurand_field(findings, findings.evaluated)
    if len(names) <= FEW:
        across = [(Column(str(title), number=True), row) for title, row in zip(names, cells, strict=True)]
        return table(key, caption, [(Column("Laboratory"), labs), *across], notes)
    down = [(Column(lab, number=True), [row[i] for row in cells]) for i, lab in enumerate(labs)]
    return table(key, caption, [(heading, names), *down], notes)


def marked(text: str, mark: str, when: object) -> Cell:
    """A cell that stands out and ends in `mark` if `when` is true. An empty cell stays plain."""
    return Marked(text, mark) if when and text else text


def mark_notes(findings: Findings, excluded: Flags, discrepant: Flags) -> list[Text]:
    """The notes that explain * and †, each only if one of the table's results has that mark."""
    notes: list[Text] = []
    if excluded.any():
        notes.append(EXCLUDED_NOTE)
    if discrepant.any():
        if findings.uneven:
            notes.append("† The 95 % interval does not hold zero.")
        else:
            notes.append(phrase("† |`d`| is greater than `U`."))
    return notes


def figure(key: str, caption: Text, svg: str) -> Figure:
    """A graph as a block. Its caption in plain text is what a screen reader says."""
    alt = "".join(run.base if isinstance(run, Symbol) else str(run) for run in runs(caption))
    return Figure(key, caption, svg.encode(), alt)
