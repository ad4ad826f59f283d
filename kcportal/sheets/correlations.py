"""A table of correlations, one row a pair of laboratories."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import TYPE_CHECKING, Any

from .files import read_tables
from .layout.vocabulary import RESULTS, Vocabulary
from .problems import Problem
from .records.across_rows import place, repeats
from .records.cells import CellReader
from .records.labels import LabelledRow, is_omitted
from .records.reading import FileReading

if TYPE_CHECKING:
    from analysis import Correlations

CORRELATIONS = Vocabulary(
    headings={
        **{name: RESULTS.headings[name] for name in ("artefact", "point", "lab")},
        "other": "other lab, other laboratory, traceable to, source",
        "correlation": "correlation coefficient, rho, ρ, r, korrelation, corrélation",
    },
    key="correlation",
    required=(("lab",), ("other",), ("correlation",)),
)
CORRELATION_COLUMNS = tuple(CORRELATIONS.headings)


@dataclass(frozen=True, slots=True)
class CorrelationRow:
    """One pair as it was understood. An empty artefact or point stands for every one."""

    sheet: str
    row: int
    artefact: str
    point: str
    lab: str
    other: str
    correlation: Decimal


@dataclass(frozen=True)
class CorrelationSheet:
    rows: tuple[CorrelationRow, ...]
    columns: dict[str, str]  # name: the heading that was taken for it
    unknown_headings: tuple[str, ...]
    warnings: tuple[Problem, ...]

    def to_correlations(self) -> "Correlations":
        from analysis import Correlations

        columns: dict[str, Any] = {name: [getattr(row, name) for row in self.rows] for name in CORRELATION_COLUMNS}
        return Correlations(**columns)


def read_correlations(data: bytes, name: str, *, columns: Mapping[str, str] | None = None) -> CorrelationSheet:
    """Read a table of correlations as `read_results` reads results.

    >>> read_correlations(b"lab;other;correlation\\nA;B;0,6", "a.csv").rows[0].correlation
    Decimal('0.6')
    """
    reading = FileReading(CORRELATIONS, columns)
    rows: list[CorrelationRow] = []
    for block in reading.blocks(read_tables(data, name)):
        rows += _rows(CellReader(reading, block))
    for first, row in repeats(rows, lambda row: (row.artefact, row.point, *sorted((row.lab, row.other)))):
        if first.correlation != row.correlation:
            cause = f"This pair has the correlation {first.correlation} in {place(first, row)}. Remove one."
            reading.problems.append(Problem(cause, row.sheet, row.row))
    warnings = reading.finish(len(rows))
    return CorrelationSheet(tuple(rows), reading.columns, reading.unknown_headings, warnings)


def _rows(reader: CellReader) -> Iterator[CorrelationRow]:
    for row in reader.rows():
        # An empty cell means every artefact or point, so it is never filled from the row above.
        labels = {name: reader.label(row, name) for name in ("artefact", "point", "lab", "other")}
        if is_omitted(reader, LabelledRow(row, labels)):
            continue
        number = reader.number(row, "correlation", needed=True)
        if not labels["lab"]:
            reader.refuse(row, "lab", "The laboratory's name is missing.")
        elif labels["other"] in ("", labels["lab"]):
            reader.refuse(row, "other", "Name the other laboratory: a correlation is between two.")
        elif number is not None and (number.percent or abs(number.value) > 1):
            text = reader.cell(row, "correlation").text
            reader.refuse(row, "correlation", f"It must be a plain number from -1 to 1, not {text}.")
        elif number is not None:
            yield CorrelationRow(reader.table.name, row[0].row, **labels, correlation=number.value)
