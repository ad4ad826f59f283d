"""What is wrong with a file, and where."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass


@dataclass(frozen=True)
class Problem:
    """One cause at one place. Rows count from 1 and columns are letters, as a spreadsheet shows them."""

    cause: str
    sheet: str = ""
    row: int | None = None
    column: str = ""
    heading: str = ""

    @property
    def place(self) -> str:
        column = self.column and f"column {self.column}" + (f" ({self.heading})" if self.heading else "")
        parts = (self.sheet and f'sheet "{self.sheet}"', self.row and f"row {self.row}", column)
        return ", ".join(part for part in parts if part)

    def __str__(self) -> str:
        place = self.place
        return f"{place[0].upper()}{place[1:]}: {self.cause}" if place else self.cause


class SheetError(ValueError):
    """A file that cannot be read. It carries every problem found, and the headings seen, for mapping them."""

    def __init__(
        self, problems: Iterable[Problem] | str, headings: Iterable[str] = (), columns: Mapping[str, str] | None = None
    ) -> None:
        self.problems = (Problem(problems),) if isinstance(problems, str) else tuple(dict.fromkeys(problems))
        self.headings = tuple(dict.fromkeys(headings))
        self.columns = dict(columns or {})  # name: the heading that was taken for it
        super().__init__(self.problems, self.headings, self.columns)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))
