"""Tables and figures as several sections build them.

A table is put together column by column. A `FilledColumn` is a heading with its cells, and the functions named
`…_field` make one from numbers.
"""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from kcportal.documents import Column, Figure, Marked, PrintedCell, Table, Text
from kcportal.documents.text import Symbol, runs
from kcportal.figures import Graph, Scale
from kcportal.findings.context import Findings
from kcportal.findings.numbers import beside, fixed, print_alike, uncertainty
from kcportal.findings.words import NO_BREAK, name, number_column, phrase

CLOSE_NOTE = "Where a number rounds to its limit, the digits that are not printed decide whether it is marked."
FEW = 4  # measurands that fit side by side, however many laboratories there are

FilledColumn = tuple[Column, Sequence[PrintedCell]]


def table(key: str, caption: Text, fields: Sequence[FilledColumn], notes: Sequence[Text] = (), stub: int = 1) -> Table:
    """A table from its columns. A column with nothing in it is left out."""
    columns, cells_by_column = [], []
    for column, cells in fields:
        if any(cells):
            columns.append(column)
            cells_by_column.append(cells)
    rows = list(zip(*cells_by_column, strict=True))
    return Table(key, caption, columns, rows, notes, stub)


def with_units(texts: Iterable[str], scales: Sequence[Scale]) -> tuple[Scale, list[str]]:
    """The scale for a column's heading, and its cells. Where the rows' scales differ, each cell states its own."""
    if len(set(scales)) == 1:
        return scales[0], list(texts)
    cells = []
    for text, scale in zip(texts, scales, strict=True):
        cells.append(scale.attach(text).replace(" ", NO_BREAK) if text else "")
    return Scale(), cells


def number_field(heading: str, texts: Iterable[str], scales: Sequence[Scale], group: Text = "") -> FilledColumn:
    """A column of numbers, each printed on the scale of its row."""
    scale, cells = with_units(texts, scales)
    return number_column(heading, scale, group), cells


def value_field(
    heading: str, values: Iterable[float], U: Iterable[float], scales: Sequence[Scale], group: Text = ""
) -> FilledColumn:
    """Values, each rounded to the place that its uncertainty calls for."""
    return number_field(heading, map(beside, values, U, scales), scales, group)


def uncertainty_field(heading: str, u: Iterable[float], scales: Sequence[Scale], group: Text = "") -> FilledColumn:
    return number_field(heading, map(uncertainty, u, scales), scales, group)


def fixed_field(heading: str, numbers: Iterable[float], places: int) -> FilledColumn:
    """Pure numbers, such as weights or χ², each to so many decimals."""
    return number_column(heading), [fixed(number, places) for number in numbers]


def measurand_field(findings: Findings, indices: Sequence[int]) -> FilledColumn:
    return Column("Measurand"), [name(findings.evaluation.measurands[m]) for m in indices]


def matrix(
    key: str, caption: Text, findings: Findings, cells: Sequence[Sequence[PrintedCell]], notes: Sequence[Text]
) -> Table:
    """A cell for each evaluated measurand and each laboratory, turned whichever way fits."""
    labs = findings.evaluation.labs
    heading, names = measurand_field(findings, findings.evaluated)
    fields: list[FilledColumn]
    if len(names) <= FEW:  # a column for each measurand
        fields = [(Column("Laboratory"), labs)]
        for title, row in zip(names, cells, strict=True):
            fields.append((Column(str(title), number=True), row))
    else:  # a column for each laboratory
        fields = [(heading, names)]
        for i, lab in enumerate(labs):
            fields.append((Column(lab, number=True), [row[i] for row in cells]))
    return table(key, caption, fields, notes)


def marked(text: str, mark: str, when: object) -> PrintedCell:
    """A cell that stands out and ends in `mark` if `when` is true. An empty cell stays plain."""
    return Marked(text, mark) if when and text else text


def excluded_note(findings: Findings) -> str:
    return f"* Excluded from {findings.excluded_from}."


def mark_notes(findings: Findings, cells: tuple[Any, ...]) -> list[Text]:
    """The notes that explain * and †, each only if it is needed at these indices of measurands and laboratories."""
    e = findings.evaluation
    notes: list[Text] = []
    if findings.excluded[cells].any():
        notes.append(excluded_note(findings))
    if findings.discrepant[cells].any():
        if findings.has_intervals:
            notes.append("† The 95 % interval does not hold zero.")
        else:
            notes.append(phrase("† |`d`| is greater than `U`."))
    # The marks follow the unrounded numbers. A reader who sees d = U, marked or not, is told why.
    if findings.lopsided:
        nearer_end = np.minimum(np.abs(e.d_low[cells]), np.abs(e.d_high[cells]))
        is_close = print_alike(nearer_end, np.zeros_like(nearer_end), e.U[cells])
    else:
        is_close = print_alike(e.d[cells], e.U[cells], e.U[cells])
    if is_close:
        notes.append(CLOSE_NOTE)
    return notes


def figure(key: str, caption: Text, svg: str) -> Figure:
    """A graph as a block. Its caption in plain text is what a screen reader says."""
    alt = "".join(run.base if isinstance(run, Symbol) else str(run) for run in runs(caption))
    narrow = svg.for_phone() if isinstance(svg, Graph) and svg.for_phone else ""
    return Figure(key, caption, svg.encode(), alt, narrow.encode())
