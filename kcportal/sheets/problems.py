"""What is wrong with a file or was assumed of it, where, and how its sender can settle it."""

import shlex
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal


@dataclass(frozen=True)
class ReadingChoice:
    """One way to read what a file leaves open. The command line offers its flag, and a preview its label.

    >>> choice = ReadingChoice("They are expanded, with k = 2", "assume", "k=2")
    >>> choice.flag, choice.applied_to({"sheet": "Pb"})
    ('--assume k=2', {'sheet': 'Pb', 'assume': {'k': '2'}})
    """

    label: str
    option: Literal["column", "sheet", "assume"]
    answer: str  # a sheet's name, or else NAME=TEXT

    @property
    def flag(self) -> str:
        return f"--{self.option} {shlex.quote(self.answer)}"

    def applied_to(self, keywords: Mapping[str, Any]) -> dict[str, Any]:
        """The keywords of `read_results`, with this choice made."""
        if self.option == "sheet":
            return {**keywords, "sheet": self.answer}
        keyword = "columns" if self.option == "column" else "assume"
        name, _, text = self.answer.partition("=")
        return {**keywords, keyword: {**(keywords.get(keyword) or {}), name: text}}


@dataclass(frozen=True)
class Problem:
    """One cause at one place. Rows count from 1 and columns are letters, as a spreadsheet shows them.

    In a refusal, `choices` are the possible readings. In a warning, they are the readings that were not taken.
    """

    cause: str
    sheet: str = ""
    row: int | None = None
    column: str = ""
    heading: str = ""
    choices: tuple[ReadingChoice, ...] = ()
    file: str = ""  # where several are read together
    leaves_out: bool = False  # it warns that a row or a sheet is not read, and so may tell why there is no result
    cause_on_page: str = ""  # what a page says instead, where its form does what `cause` asks of a command's options

    @property
    def place(self) -> str:
        parts = [f'file "{self.file}"'] if self.file else []
        if self.sheet:
            parts.append(f'sheet "{self.sheet}"')
        if self.row:
            parts.append(f"row {self.row}")
        if self.column:
            parts.append(f"column {self.column} ({self.heading})" if self.heading else f"column {self.column}")
        return ", ".join(parts)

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
