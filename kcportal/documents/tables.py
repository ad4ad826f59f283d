"""Tables. Numbers arrive as the strings to print; a writer only aligns them."""

from collections.abc import Sequence
from dataclasses import dataclass

from kcportal.documents.text import Text


@dataclass(frozen=True, slots=True)
class Column:
    """A `number` column is aligned on the decimal mark. Neighbours with the same `group` share a heading above."""

    heading: Text
    number: bool = False
    group: Text = ""


@dataclass(frozen=True, slots=True)
class Marked:
    """A cell that stands out: bold, on a tint, and followed by `mark` (such as "*"), which a note should explain."""

    text: str
    mark: str = ""


PrintedCell = Text | Marked


@dataclass(frozen=True, slots=True)
class GroupRow:
    """A heading across the whole table, for the rows below it."""

    title: Text


@dataclass(frozen=True, slots=True)
class StrongRow:
    """A row in bold under a thin rule: a total, or the reference value."""

    cells: Sequence[PrintedCell]


Row = Sequence[PrintedCell] | GroupRow | StrongRow


@dataclass(frozen=True, slots=True)
class Table:
    """A table whose first column names its rows. Without a caption it has no number.

    A table too wide for the page is set smaller, then into the margins, then on a landscape page, and last in
    parts that each repeat the first `stub` columns, so it is never clipped. A `form` has ruled cells with room
    to write in.
    """

    key: str
    caption: Text
    columns: Sequence[Column]
    rows: Sequence[Row]
    notes: Sequence[Text] = ()
    stub: int = 1
    form: bool = False

    def __post_init__(self) -> None:
        if not self.columns:
            raise ValueError(f"Table {self.key!r} has no columns.")
        for number, row in enumerate(self.rows, start=1):
            if not isinstance(row, GroupRow) and len(cells(row)) != len(self.columns):
                raise ValueError(
                    f"Row {number} of table {self.key!r} has {len(cells(row))} cells for {len(self.columns)} columns."
                )


def cells(row: Sequence[PrintedCell] | StrongRow) -> Sequence[PrintedCell]:
    return row.cells if isinstance(row, StrongRow) else row
