"""The cells of a block's rows, read as names, numbers and flags."""

import re
from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from typing import Literal

from ..dates import DateError, DateReader
from ..layout.blocks import RecordBlock
from ..layout.vocabulary import LABELS, TEXT_COLUMNS, UNCERTAINTIES
from ..numbers import AmbiguousMarkError, NumberError, NumberReader, is_blank, is_not_measured, shifted
from ..problems import Problem, ReadingChoice
from ..quantities import CellParts, split_cell
from ..tables import Cell, CellRow, Number
from ..text import EMPTY, quoted
from ..units import conversion
from .commas import find_split_numbers
from .reading import FileReading, is_written_by_portal
from .remarks import IGNORE_REMARKS, Remarks, StatedUnit

Bound = Literal["", "greater than zero", "zero or greater"]

_ONLY_THOSE_CELLS = ReadingChoice("Only the cells with % are in per cent of the value", "assume", "percent=cells")
TICKS = ("x", "✓", "✔", "☑")
_TRUE = (
    "true",
    "yes",
    "y",
    "t",
    "1",
    "1.0",
    "wahr",
    "ja",
    "vrai",
    "oui",
    "sí",
    "si",
    "sim",
    "истина",
    "да",
    "是",
    *TICKS,
)
_FALSE = ("false", "no", "n", "f", "0", "0.0", "falsch", "nein", "faux", "non", "não", "ложь", "нет", "否", "✗", "✘")
_FLAGS = dict.fromkeys(_TRUE, True) | dict.fromkeys(_FALSE, False)
_BARE_PAIR = re.compile(r"[-+−]?[0-9][0-9.,]* ?(±|\+/-) ?[0-9][0-9.,]*")
_MARK_CHOICES = (
    ReadingChoice("The decimal mark is a comma", "assume", "decimal=comma"),
    ReadingChoice("The decimal mark is a point", "assume", "decimal=point"),
)


class CellReader:
    """Each method notes what is wrong with a cell and carries on, so that all problems are listed at once."""

    def __init__(self, reading: FileReading, block: RecordBlock) -> None:
        self.reading, self.block = reading, block
        self.table, self.columns = block.table, block.columns
        self.is_verbatim = is_written_by_portal(self.table)
        self.remarks = Remarks(block, are_ignored=reading.assume.get("remarks") == "ignored")
        self._places = {name: column.cell.column for name, column in self.columns.items()}
        self._numeric = {name: place for name, place in self._places.items() if name not in TEXT_COLUMNS}
        self._defaults = {name: str(text) for name, text in reading.defaults.items() if text}
        self._defaults |= {name: self.table.name for name in LABELS if reading.vocabulary.is_from_sheet(name)}
        self._parts: dict[str, CellParts] = {}  # of the cells that hold more than a number
        self._numbers = self._number_reader()
        dates = block.cells_of(self.columns["date"]) if "date" in self.columns else []
        self._dates = DateReader(cell.text for cell in dates)

    def _number_reader(self) -> NumberReader:
        """All the typed numbers of a block settle its decimal mark together."""
        texts = []
        for name in self._numeric:
            for cell in self.block.cells_of(self.columns[name]):
                parts = None if cell.number else split_cell(cell.text)
                if parts and parts.number != cell.text:
                    self._parts[cell.text] = parts
                if parts:
                    texts += [parts.number, parts.uncertainty] if parts.uncertainty else [parts.number]
        mark = {"comma": ",", "point": "."}.get(self.reading.assume.get("decimal", ""))
        return NumberReader(texts, mark=mark)

    def has(self, name: str) -> bool:
        """Whether anything gives this name: a column, a title or the caller."""
        return name in self._places or name in self.block.labels or name in self._defaults

    def rows(self) -> Iterator[CellRow]:
        """The records, without those of a text file whose numbers may stand in the wrong columns."""
        split: set[int] = set()
        if self.table.separator == "," and not self.is_verbatim and not self.reading.assume.get("commas"):
            split, possible = find_split_numbers(self.block)
            for number, joined in possible.items():
                cause = f"{quoted(joined)} is read as two cells. If that is a decimal comma, write a point instead."
                self.reading.warnings.append(Problem(cause, row=number))
        width = max(map(len, self.block.lines))
        for row in self.block.rows:
            if row[0].row in split:
                cause = "A decimal comma may have split a number. Use decimal points, or save the file with semicolons."
                choices = (ReadingChoice("Every comma parts two cells", "assume", "commas=separators"),)
                self.reading.problems.append(Problem(cause, row=row[0].row, choices=choices))
            elif self.table.separator and any(cell.text for cell in row[width:]):
                advice = "Put quotation marks round text that holds the separator, or add the missing heading."
                cause = f"The row has more cells than there are headings. {advice}"
                self.reading.problems.append(Problem(cause, row=row[0].row))
            else:
                yield self._with_pair_parted(row)

    def _with_pair_parted(self, row: CellRow) -> CellRow:
        """In a table with a column of uncertainties, a row may leave that empty and write "1.01 ± 0.02"."""
        parts = self.parts(row, "value")
        if parts is None or not _BARE_PAIR.fullmatch(self.own_cell(row, "value").text):
            return row
        names = [name for name in UNCERTAINTIES if name in self.columns]
        if len(names) != 1 or not self.blank(row, names[0]):
            return row
        # Both halves are on the value's scale, so the column must be on that scale too.
        value, uncertainty = self.columns["value"], self.columns[names[0]]
        is_on_scale = uncertainty.heading.unit in ("", value.heading.unit) and "percent" not in names[0]
        if not is_on_scale or uncertainty.heading.power != value.heading.power:
            return row
        self.warn(None, names[0], "Where its cell is empty, the number after the value's ± is taken in its place.")
        halves = {value.cell.column: parts.number, uncertainty.cell.column: parts.uncertainty}
        cells = list(row)
        while len(cells) < max(halves):  # a short row may lack the uncertainty's cell
            cells.append(Cell("", row[0].row, len(cells) + 1))
        return tuple(cell._replace(text=halves.get(cell.column, cell.text)) for cell in cells)

    def own_cell(self, row: CellRow, name: str) -> Cell:
        """The row's cell in a column, or else the label that holds for the whole block, or else an empty one."""
        place = self._places.get(name, 0)
        if 0 < place <= len(row):
            return row[place - 1]
        return self.block.labels.get(name) or Cell("", row[0].row, place)

    def cell(self, row: CellRow, name: str) -> Cell:
        """Like `own_cell`, but an empty one takes what the caller or the sheet's name gives."""
        cell = self.own_cell(row, name)
        if cell.text or cell.fault or name not in self._defaults:
            return cell
        return cell._replace(text=self._defaults[name])

    def parts(self, row: CellRow, name: str) -> CellParts | None:
        """What a cell holds besides a bare number, if anything."""
        return self._parts.get(self.own_cell(row, name).text) if self._parts else None

    def blank(self, row: CellRow, name: str) -> bool:
        if not self.has(name):
            return True
        cell = self.cell(row, name)
        return is_blank(cell) or is_not_measured(cell.text)

    def refuse(self, row: CellRow | None, name: str, cause: str, *choices: ReadingChoice, on_page: str = "") -> None:
        """Note a problem at a row's cell, or with no row at the column's heading."""
        self.reading.problems.append(replace(self._at(row, name, cause, choices), cause_on_page=on_page))

    def warn(self, row: CellRow | None, name: str, cause: str, *choices: ReadingChoice) -> None:
        self.reading.warnings.append(self._at(row, name, cause, choices))

    def leave_out(self, row: CellRow | None, name: str, cause: str, *choices: ReadingChoice) -> None:
        """Warn that this row gives no record."""
        self.reading.warnings.append(replace(self._at(row, name, cause, choices), leaves_out=True))

    def label(self, row: CellRow, name: str) -> str:
        if not self.has(name):
            return ""
        cell = self.cell(row, name)
        if cell.fault:
            self.refuse(row, name, cell.fault)
        elif cell.column == 1 and re.match(r"# ?[^\s0-9]", cell.text):
            self.warn(row, name, "The row is read although it starts with #. Delete it if it should not be.")
        return "" if cell.text == EMPTY else cell.text

    def number(
        self, row: CellRow, name: str, bound: Bound = "", *, infinite: bool = False, needed: bool = False
    ) -> Number | None:
        """A cell's number. Its unit must be its heading's; `measure` takes one that has its own."""
        if not self.has(name):
            return None
        unit = self.cell_unit(row, name)
        if unit and name in self.columns and conversion(unit, self.columns[name].heading.unit) != 0:
            self.refuse(row, name, f"It is in {quoted(unit)}, but its heading does not say so. Put the unit there.")
            return None
        return self.measure(row, name, bound, infinite=infinite, needed=needed)

    def measure(
        self, row: CellRow, name: str, bound: Bound = "", *, infinite: bool = False, needed: bool = False
    ) -> Number | None:
        """A cell's number, in whatever unit `cell_unit` gives."""
        if not self.has(name):
            return None
        try:
            number = self._read(row, name, infinite)
        except NumberError as error:
            self.refuse(row, name, str(error), *(_MARK_CHOICES if isinstance(error, AmbiguousMarkError) else ()))
            return None
        if number is None:
            if needed:
                self.refuse(row, name, "The number is missing.")
            return None
        if bound and (number.value < 0 or (number.value == 0 and bound == "greater than zero")):
            cause = f"It must be {bound}, not {self.cell(row, name).text}."
            if self.table.separator == "," and self.cell(row, name).text == "0":
                cause += " Has a decimal comma split a number?" if len(row) > self._places.get(name, 0) else ""
            self.refuse(row, name, cause)
            return None
        return number

    def _read(self, row: CellRow, name: str, infinite: bool = False) -> Number | None:
        cell = self.cell(row, name)
        if cell.omitted == "struck out" or cell.struck:
            self.leave_out(row, name, f"{quoted(cell.struck or cell.text)} is struck out, and is left out.")
        if cell.omitted == "struck out" or (not cell.number and not cell.fault and is_not_measured(cell.text)):
            return None
        is_paired = name in self.columns and self.columns[name].is_paired
        parts = None if cell.fault else self.parts(row, name)
        if parts is None:
            return None if is_paired else self._numbers.read(cell, infinite=infinite)
        if parts.limit or (parts.uncertainty and name != "value" and not is_paired):
            return self._numbers.read(cell)  # which says why it is not a number
        if parts.mark and not is_paired:
            self.warn(row, name, f"{quoted(cell.text)} is read as {parts.number}. Its footnote is not applied.")
        number = self._numbers.read(parts.number)
        if is_paired and number and parts.is_concise and parts.uncertainty.isdigit():
            # The digits in brackets count in the last place of the value (GUM 7.2.2).
            number = Number(shifted(Decimal(parts.uncertainty), int(number.value.as_tuple().exponent)))
        elif is_paired:
            number = self._numbers.read(parts.uncertainty)
        return number and number._replace(value=shifted(number.value, parts.power))

    def cell_unit(self, row: CellRow, name: str) -> str:
        """The unit that is typed in a cell, or that its format shows. Per cent is the business of `unit`."""
        parts = self.parts(row, name)
        if parts is None:
            return self.own_cell(row, name).unit
        return parts.uncertainty_unit if name in self.columns and self.columns[name].is_paired else parts.unit

    def count(self, row: CellRow, name: str, bound: Bound = "", *, infinite: bool = False) -> Decimal | None:
        """A number that cannot be a percentage."""
        number = self.number(row, name, bound, infinite=infinite)
        if number is None:
            return None
        if number.percent:
            self.refuse(row, name, f"It must be a plain number, not {self.cell(row, name).text}.")
            return None
        return number.value

    def aside(self, row: CellRow, name: str) -> Decimal | None:
        """A number that no result depends on, and that therefore stops nothing."""
        if name not in self.columns:
            return None
        try:
            number = self._read(row, name)
        except NumberError as error:
            self.warn(row, name, f"{error} This cell is left out.")
            return None
        return number.value if number else None

    def date(self, row: CellRow, name: str) -> str | None:
        """In ISO form. Unless a drift is fitted no result depends on it, and then a bad one stops nothing."""
        if self.blank(row, name):
            return None
        try:
            return self._dates.read(self.cell(row, name).text)
        except DateError as error:
            if self.reading.needs_dates:
                self.refuse(row, name, str(error))
            else:
                self.warn(row, name, f"{error} This date is left out.")
            return None

    def flag(self, row: CellRow, name: str) -> bool | None:
        if not self.has(name):
            return None
        cell = self.cell(row, name)
        flag = _FLAGS.get(cell.text.casefold())
        if flag is None and (cell.text or cell.fault):
            self.refuse(row, name, cell.fault or f"{quoted(cell.text)} is neither true nor false. Write one of those.")
        return flag

    def unit(self, name: str) -> str:
        """A column's unit: its heading's, or per cent if its cells say so. They must all agree."""
        heading = self.columns[name].heading
        cells = self.block.cells_of(self.columns[name])
        if not any("%" in cell.text for cell in cells):
            return heading.unit
        in_per_cent = set()
        for row in self.block.rows:
            try:
                number = self._read(row, name)
            except NumberError:
                continue
            if number and number.value:
                in_per_cent.add(number.percent)
        if True not in in_per_cent:
            return heading.unit
        if self.columns[name].is_paired and heading.absolute and False not in in_per_cent:
            return "%"  # "5.1 mg ± 2 %" under the heading of the value
        if heading.unit != "%" and (heading.unit or heading.power or False in in_per_cent):
            if self._mixes_forms(name):
                return heading.unit
            cause = "Some of its cells are in per cent, but not its heading. Use one form in a column."
            choices = [_ONLY_THOSE_CELLS] if self._may_mix_forms(name) else []
            self.refuse(None, name, cause, *choices)
        return heading.unit or "%"

    def remarked_unit(self, of: str) -> StatedUnit | None:
        """The unit that the text round the block states for "value" or "uncertainty". Two that differ are refused."""
        stated = self.remarks.units(of)
        if not stated:
            return None
        first = stated[0]
        if len(stated) == 1 and not self.remarks.is_for_some_rows(first.remark):
            return first
        units = ", ".join(each.unit for each in stated)
        cause = f"{quoted(first.remark)} gives a unit ({units}), but not plainly one for every {of}."
        self.refuse(None, "", f'{cause} Put it in the heading, or in a column "unit".', IGNORE_REMARKS)
        return None

    def refuse_remarked_scales(self, *, ratios_too: bool = True) -> None:
        """Refuse a scale that only a title or a footnote gives, since it does not say for which columns."""
        advice = 'Move it into the heading of each column that it applies to, as in "u / %" or "u / 10^-6".'
        for text in self.remarks.with_scale(ratios_too=ratios_too):
            self.refuse(None, "", f"{quoted(text)} gives a scale that no heading has. {advice}", IGNORE_REMARKS)

    def has_own_per_cent(self, row: CellRow, name: str) -> bool:
        """Whether this uncertainty is in per cent of its value, in a column where others may be absolute."""
        if not self._mixes_forms(name):
            return False
        number = self.measure(row, name)
        return number is not None and number.percent

    def _may_mix_forms(self, name: str) -> bool:
        """Uncertainties beside values may: a magnitude's is in per cent, and a phase's in degrees."""
        column = self.columns[name]
        return name != "value" and "value" in self.columns and not column.is_paired and not column.heading.power

    def _mixes_forms(self, name: str) -> bool:
        """The sender must say so, since a sign that was merely left out would be misread."""
        return bool(self.reading.assume.get("percent")) and self._may_mix_forms(name)

    def _at(self, row: CellRow | None, name: str, cause: str, choices: tuple[ReadingChoice, ...]) -> Problem:
        column = self.columns.get(name)
        if column is None:
            first = (row or self.block.lines[0])[0]
            return Problem(cause, self.table.name, self.table.source(first).row, choices=choices)
        cell = column.cell._replace(row=row[0].row) if row else column.cell
        return self.table.problem(cell, cause, column.cell.text, choices)
