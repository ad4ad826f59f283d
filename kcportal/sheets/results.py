"""A table of results, however it is laid out, as one row a result."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from kcportal.record.fields import as_results

from . import limits
from .dcc.certificate import is_certificate
from .dcc.results import CertificateReading
from .files import read_tables
from .layout.expected import Expected
from .layout.unit_columns import take_unit_columns
from .layout.vocabulary import LABELS, RESULTS
from .problems import Problem, SheetError
from .records import across_rows
from .records.cells import CellReader
from .records.labels import lookalikes
from .records.reading import FileReading
from .records.result_rows import LimitRow, ResultRow, read_block
from .tables import CellTable

if TYPE_CHECKING:
    from analysis import Results

RESULT_COLUMNS = tuple(RESULTS.headings)


@dataclass(frozen=True)
class ResultSheet:
    """A file as it was understood.

    Attributes:
        columns: for each name, the heading that was taken for it.
        warnings: every assumption that was made and every row that was left out, with the other possible readings.
        limits: the results that are only below or above a limit. They are not among `rows`.
    """

    rows: tuple[ResultRow, ...]
    columns: dict[str, str]
    unknown_headings: tuple[str, ...]
    warnings: tuple[Problem, ...]
    limits: tuple[LimitRow, ...] = ()

    @property
    def unit(self) -> str:
        """The unit of the values, if the file gives the same one for all."""
        units = {row.unit for row in self.rows}
        return units.pop() if len(units) == 1 else ""

    def units(self, otherwise: str = "") -> dict[tuple[str, str], str]:
        """The unit of each artefact and point, or `otherwise` where the file gives none."""
        return {(row.artefact, row.point): row.unit or otherwise for row in self.rows}

    def to_results(self) -> "Results":
        return as_results(self.rows)


def read_results(
    data: bytes,
    name: str,
    *,
    columns: Mapping[str, str] | None = None,
    defaults: Mapping[str, str] | None = None,
    sheet: str | None = None,
    assume: Mapping[str, str] | None = None,
    expected: Expected | None = None,
    needs_dates: bool = False,
    tables: Sequence[CellTable] = (),
) -> ResultSheet:
    """Read every result in a file, or raise SheetError with all that is wrong.

    Args:
        name: the file's name, for messages.
        columns: the heading to take for a name in `RESULT_COLUMNS`; an empty one takes none.
        defaults: the lab, artefact, point, set, step, k or unit where the file gives none.
        sheet: the only sheet to read. Otherwise every visible sheet with the headings needed is read.
        assume: answers to what the file leaves open, by the names in `ASSUMPTIONS`. A `ReadingChoice` holds one.
        expected: the comparison's quantity, artefacts and points, if they are known.
        needs_dates: a drift is to be fitted, so a date that cannot be read is refused, and not just left out.
        tables: what `read_tables` gave for this file, if the caller has opened it already.

    >>> read_results(b"Lab;Value;U (k=2)\\nA;1,50;0,04", "a.csv").rows[0].u
    Decimal('0.02')
    """
    if is_certificate(data):
        step = int((defaults or {}).get("step") or 1)
        return read_certificates([(name, data)], assume=assume, expected=expected, step=step)
    tables = tables or read_tables(data, name)
    vocabulary = expected.vocabulary if expected else RESULTS
    reading = FileReading(vocabulary, columns, defaults, assume, expected, needs_dates)
    blocks = reading.blocks(tables, sheet)
    limits.check_results(sum(len(block.rows) for block in blocks))
    for block in blocks:
        reading.warnings += take_unit_columns(block, reading.vocabulary)
    readers = [CellReader(reading, block) for block in blocks]
    _check_size_of_evaluation(readers)

    rows: list[ResultRow] = []
    limit_rows: list[LimitRow] = []
    for reader in readers:
        its_rows, its_limits = read_block(reader)
        rows += its_rows
        limit_rows += its_limits
    measurands = {(row.artefact, row.point) for row in rows}
    labs = {row.lab for row in rows}
    limits.check_evaluation(len(measurands), len(labs))
    if not across_rows.refuse_pooled_sheets(reading, rows):
        rows = across_rows.in_one_unit(reading, across_rows.without_superseded(reading, rows))
    if not all(reader.is_verbatim for reader in readers):
        rows = across_rows.within_float_digits(reading, rows)
        across_rows.warn_of_unnamed_means(reading, rows)
        across_rows.warn_of_odd_names(reading, rows)
        across_rows.warn_of_namesakes(reading, rows)
    for label in LABELS:
        reading.warnings += lookalikes(label, (getattr(row, label) for row in rows))
    warnings = reading.finish(len(rows))
    return ResultSheet(tuple(rows), reading.columns, reading.unknown_headings, warnings, tuple(limit_rows))


def read_certificates(
    files: Sequence[tuple[str, bytes]],
    *,
    assume: Mapping[str, str] | None = None,
    expected: Expected | None = None,
    step: int = 1,
) -> ResultSheet:
    """Like `read_results`, for the names and contents of Digital Calibration Certificates, each of one laboratory."""
    certificates = CertificateReading(assume, expected)
    try:
        rows = certificates.rows(files, step)
        warnings = certificates.reading.finish(len(rows))
    except SheetError as error:
        raise SheetError(replace(each, sheet="", file=each.sheet) for each in error.problems) from error
    return ResultSheet(tuple(rows), {}, (), tuple(replace(each, sheet="", file=each.sheet) for each in warnings))


def _check_size_of_evaluation(readers: list[CellReader]) -> None:
    """From the labels as they are written, so that a table that is far too large is refused before it is read."""
    measurands, labs = set(), set()
    for reader in readers:
        for row in reader.block.rows:
            measurands.add((reader.cell(row, "artefact").text, reader.cell(row, "point").text))
            labs.add(reader.cell(row, "lab").text)
    limits.check_evaluation(len(measurands), len(labs))
