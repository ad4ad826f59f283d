"""A table of results, one row a result."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

from kcportal.record.fields import as_results

from .problems import Problem
from .records.expected import Expected
from .records.fields import Fields
from .records.header import SHEET_NAME
from .records.labels import lookalikes
from .records.names import RESULTS
from .records.reading import Reading
from .records.repeats import place, repeats
from .records.result_rows import LABELS, ResultReader, ResultRow
from .text import quoted

if TYPE_CHECKING:
    from analysis import Results

RESULT_COLUMNS = tuple(RESULTS.headings)

_SHEETS = (
    f"Take each sheet's name as the artefact (--column artefact={SHEET_NAME}), or choose one sheet (--sheet NAME)."
)


@dataclass(frozen=True)
class ResultSheet:
    rows: tuple[ResultRow, ...]
    columns: dict[str, str]  # name: the heading that was taken for it
    unknown_headings: tuple[str, ...]
    warnings: tuple[Problem, ...]

    @property
    def unit(self) -> str:
        """The unit of the values, if the file gives the same one for all."""
        units = {row.unit for row in self.rows}
        return units.pop() if len(units) == 1 else ""

    def to_results(self) -> "Results":
        return as_results(self.rows)


def read_results(
    data: bytes,
    name: str,
    *,
    columns: Mapping[str, str] | None = None,
    defaults: Mapping[str, str] | None = None,
    sheet: str | None = None,
    expected: Expected | None = None,
    needs_dates: bool = False,
) -> ResultSheet:
    """Read every result in a file, or raise SheetError with all that is wrong.

    Args:
        name: the file's name, for messages.
        columns: the heading to take for a name in `RESULT_COLUMNS`; an empty one takes none.
        defaults: the lab, artefact, point, set, step, k or unit where the file gives none.
        sheet: the only sheet to read. Otherwise every visible sheet with the headings needed is read.
        expected: the comparison's quantity, artefacts and points, if they are known.
        needs_dates: a drift is to be fitted, so a date that cannot be read is refused, and not just left out.

    >>> read_results(b"Lab;Value;U (k=2)\\nA;1,50;0,04", "a.csv").rows[0].u
    Decimal('0.02')
    """
    reading = Reading(
        expected.vocabulary if expected else RESULTS, columns or {}, defaults or {}, expected, needs_dates
    )
    rows: list[ResultRow] = []
    for block in reading.blocks(data, name, sheet):
        rows += ResultReader(Fields(reading, block)).results()
    reading.problems += _conflicts(rows, reading.unknown_headings)
    reading.finish(len(rows))
    for label in LABELS:
        reading.warnings += lookalikes(label, (getattr(row, label) for row in rows))
    return ResultSheet(tuple(rows), reading.columns, reading.unknown_headings, tuple(dict.fromkeys(reading.warnings)))


def _conflicts(rows: list[ResultRow], unused: tuple[str, ...]) -> Iterator[Problem]:
    advice = 'Remove one, or number the visits in a column "step".'
    if unused:
        advice += f" If {' or '.join(map(quoted, unused[:5]))} tells them apart, say so (--column point=HEADING)."
    for first, row in repeats(
        rows, lambda row: (row.artefact, row.point, row.lab, row.extras.get("variant"), row.set, row.step)
    ):
        if first.sheet == row.sheet:
            cause = f"{quoted(row.lab)} already has a result for this measurand, set and step in {place(first, row)}."
            yield Problem(f"{cause} {advice}", row.sheet, row.row)
        else:
            yield Problem(
                f"It repeats measurands and laboratories of sheet {quoted(first.sheet)}. {_SHEETS}", row.sheet
            )
    for first, row in repeats((row for row in rows if row.unit), lambda row: (row.artefact, row.point)):
        if first.unit != row.unit:
            cause = f"The unit is {quoted(row.unit)}, but {quoted(first.unit)} in {place(first, row)}."
            yield Problem(f"{cause} Give one measurand's results in one unit.", row.sheet, row.row)
