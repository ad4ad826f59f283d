"""Which column holds what. Where results stand side by side, each group of columns is a block of its own."""

import re
from collections.abc import Collection
from dataclasses import dataclass, replace
from itertools import zip_longest

from ..numbers import is_number
from ..problems import Problem, ReadingChoice
from ..quantities import is_entry, is_pair
from ..tables import Cell, CellTable
from ..text import quoted, tidy
from ..units import is_unit
from .blocks import RecordBlock
from .columns import TableColumn
from .expected import Expected
from .headings import parse_heading
from .vocabulary import LABELS, TYPES_A_AND_B, UNCERTAINTIES, Vocabulary, is_summary

_MEANINGS = {"lab": "the laboratory (lab)", "value": "the value", "u": "the uncertainty (u or U)"}
_ACROSS = ("lab", "point", "artefact")  # what names across the top may be, the likeliest first
_QUANTITY = re.compile(r"(deviation|error|correction|abweichung|écart|erreur|desviación)\b", re.IGNORECASE)
_ANALYTE = re.compile("analyt|analito|[eé]l[eé]ment|measurand|compound|nuclide|messgröße|mesurande", re.IGNORECASE)
_MOST_CHOICES = 12


@dataclass(frozen=True)
class ColumnFinder:
    """Says which column of a block holds what.

    Attributes:
        known: the names that need no column, since the caller or the sheet's name gives them.
        across: what the user says the names across the top are.
    """

    vocabulary: Vocabulary
    known: Collection[str]
    across: str | None = None
    expected: Expected | None = None

    def find_columns(self, block: RecordBlock) -> list[RecordBlock]:
        """The block with its columns filled in; or if results stand side by side in it, a block for each group."""
        columns = block.headings
        has_group_names = any(column.above for column in columns)
        if not has_group_names and not self._candidates(columns).get(self.vocabulary.key):
            columns = self._with_unnamed_values(block)
        if groups := self._side_by_side(block, columns):
            return groups
        self._take_known_headings(block)
        self._take_first_column_as_measurand(block)
        self._take_only_value(block)
        self._take_first_column_as_lab(block)
        _add_paired_uncertainty(block, self.vocabulary)
        return [block]

    def missing(self, block: RecordBlock) -> list[Problem]:
        """A problem for each column that is needed and is not there."""
        headings = list(dict.fromkeys(block.heading_texts))[:20]
        found = f"The headings are {', '.join(map(quoted, headings))}."
        sheet, row = block.table.name, block.table.source(block.lines[0][0]).row
        chosen = self.vocabulary.chosen
        problems = []
        for name, heading in chosen.items():
            if heading and name not in block.columns and not self.vocabulary.is_from_sheet(name):
                cause = f"No column is headed {quoted(heading)}, which was chosen for {name}."
                problems.append(Problem(f"{cause} {found}", sheet, row))
        given = {*block.columns, *block.labels, *self.known}
        if given.issuperset(TYPES_A_AND_B):
            given.add("u")
        for names in self.vocabulary.required:  # any one of these names will do
            if any(name in given or chosen.get(name) for name in names):
                continue
            name = names[0]
            cause = f"There is no column for {_MEANINGS.get(name, name)}, or its heading is not known."
            unused = [column.cell.text for column in block.unused if column.cell.text][:_MOST_CHOICES]
            if names == UNCERTAINTIES:
                choices = _uncertainty_choices(unused)
            else:
                choices = tuple(_column_choice(name, text) for text in unused)
            for_command = f"{cause} Say which it is (--column {name}=HEADING). {found}"
            on_page = f"{cause} Say which it is on this page. {found}"
            problems.append(Problem(for_command, sheet, row, choices=choices, cause_on_page=on_page))
        return problems

    def _candidates(self, columns: list[TableColumn]) -> dict[str, list[TableColumn]]:
        """For each name, the columns that could be it."""
        columns = [column for column in columns if column.cell.text and column.cell.omitted != "struck out"]
        chosen = self.vocabulary.chosen
        candidates = {name: _headed(columns, heading) for name, heading in chosen.items()}
        taken = set()
        for headed in candidates.values():
            taken |= {column.cell.column for column in headed}
        for column in columns:
            name = self.vocabulary.name(column.heading)
            if name and name not in chosen and column.cell.column not in taken:
                candidates.setdefault(name, []).append(column)
        return candidates

    def _take_known_headings(self, block: RecordBlock) -> None:
        candidates = self._candidates(block.headings)
        self._place_analyte(block, candidates)
        for name, found in candidates.items():
            found = [column for column in found if not column.cell.omitted] or found
            if name == "unit" and len(found) > 1:
                found = self._without_units_of_uncertainties(block, found)
            found = [column for column in found if column.cell.text == name] or found
            if found:
                block.columns[name] = replace(found[0], is_chosen=name in self.vocabulary.chosen)
            for other in found[1:]:
                block.problems.append(_rivals(block.table, name, found[0].cell, other.cell))

    def _place_analyte(self, block: RecordBlock, candidates: dict[str, list[TableColumn]]) -> None:
        """An analyte is the artefact, unless the sample has a column too or the comparison has analytes as points."""
        artefacts = candidates.get("artefact", [])
        analytes = [column for column in artefacts if _ANALYTE.match(column.heading.stem)]
        if len(analytes) != 1 or "artefact" in self.vocabulary.chosen or "point" in candidates:
            return
        texts = [cell.text for cell in block.cells_of(analytes[0])[:1]]
        if len(artefacts) > 1 or (self.expected and any(map(self.expected.is_point, texts))):
            candidates["artefact"] = [column for column in artefacts if column is not analytes[0]]
            candidates["point"] = analytes

    def _without_units_of_uncertainties(self, block: RecordBlock, units: list[TableColumn]) -> list[TableColumn]:
        """In "Value, Unit, u, Unit" the second unit is the uncertainty's."""
        names = {column.cell.column: self.vocabulary.name_of(column.cell.text) for column in block.headings}
        others = []
        for column in units:
            before = names.get(column.cell.column - 1)
            if before and before in UNCERTAINTIES:
                block.uncertainty_units[before] = column
            else:
                others.append(column)
        return others

    def _take_first_column_as_measurand(self, block: RecordBlock) -> None:
        """Under a laboratory's own heading, such as "Standard", the cells show that they are artefacts or points."""
        headed = [each for each in block.unused if each.cell.text]
        if self.vocabulary.key != "value" or not headed:
            return
        column = headed[0]
        if column.cell.column + 1 in _places_of_uncertainties(block):
            return  # right before an uncertainty stands the value
        texts = [cell.text for cell in block.cells_of(column)]
        if self.expected and sum(map(self.expected.is_artefact, texts)) > len(texts) / 2:
            name = "artefact"
        elif self.expected and sum(map(self.expected.is_point, texts)) > len(texts) / 2:
            name = "point"
        elif column.heading.stem.casefold() == "standard" and not all(map(is_number, texts)):
            name = "artefact"
        else:
            return
        if name not in (*block.columns, *self.known, *self.vocabulary.chosen):
            block.columns[name] = column
            block.assume(column, f"It is taken as the {name}.", ReadingChoice("It is not", "column", f"{name}="))

    def _take_only_value(self, block: RecordBlock) -> None:
        """A heading such as "Mass fraction / mg/kg" is the value's, if no other column of numbers could be."""
        if self.vocabulary.key != "value" or "value" in block.columns or "value" in self.vocabulary.chosen:
            return
        numeric = [column for column in block.unused if _has_numbers(block, column)]
        pairs = [column for column in numeric if _has_pairs(block, column)]
        if len(pairs) == 1:
            column = pairs[0]
        elif len(numeric) == 1 and numeric[0].cell.column + 1 in _places_of_uncertainties(block):
            column = numeric[0]
            if not (is_unit(column.heading.unit) or _QUANTITY.match(column.heading.stem)):
                return
        else:
            return
        block.columns["value"] = column
        block.assume(column, "It is taken as the value, since no other column could be.")

    def _take_first_column_as_lab(self, block: RecordBlock) -> None:
        if "lab" in block.columns or "lab" in self.known or "lab" in self.vocabulary.chosen:
            return
        column = _unnamed_first_column(block)
        if column is None or (column.cell.text and not block.table.sources):
            return
        if not all(is_number(cell.text) for cell in block.cells_of(column)):
            block.columns["lab"] = column
            block.assume(column, f"Names such as {quoted(block.cells_of(column)[0].text)} are taken as laboratories.")

    def _with_unnamed_values(self, block: RecordBlock) -> list[TableColumn]:
        """One row of headings with the names in it: "PTB, U, NPL, U", "PTB value, PTB u", or "PTB, NPL" over pairs."""
        if self.vocabulary.key != "value":
            return block.headings
        columns, name = [], None
        for column, following in zip_longest(block.headings, block.headings[1:]):
            if name and (own := self._without_name(column, name)):
                columns.append(own)
                continue
            if not column.cell.text or self.vocabulary.name(column.heading) in LABELS:
                columns.append(column)
                continue
            is_named = self.vocabulary.name(column.heading) is not None and not _has_pairs(block, column)
            start = self._as_value(column)
            is_followed = following is not None and self._is_uncertainty_of(following, start)
            if (is_followed and (not is_named or len(column.cell.text) == 1)) or _has_pairs(block, column):
                (name,) = start.above.values()
                columns.append(start)
            else:
                columns.append(column)
        return columns

    def _as_value(self, column: TableColumn) -> TableColumn:
        """The column as the values of whatever its heading names."""
        heading = column.heading
        # A name such as "100 mm" or "NMIJ/AIST" is taken whole. Only a known unit or a coverage is not part of it.
        has_additions = is_unit(heading.unit) or heading.k is not None or heading.paired is not None
        words = (heading.stem if has_additions and heading.stem else column.cell.text).replace("_", " ").split()
        for end in (0, -1):
            if len(words) > 1 and self.vocabulary.name_of(words[end]) == "value" and not is_summary(words[end]):
                del words[end]
        if not has_additions:
            heading = parse_heading("")
        name = column.cell._replace(text=" ".join(words))
        return TableColumn(column.cell._replace(omitted=""), replace(heading, stem="value"), {name.row: name})

    def _is_uncertainty_of(self, column: TableColumn, value: TableColumn) -> bool:
        own = self._without_name(column, *value.above.values())
        return own is not None and self.vocabulary.name(own.heading) in UNCERTAINTIES

    def _without_name(self, column: TableColumn, name: Cell) -> TableColumn | None:
        """A column such as "u(PTB)", "PTB U" or "k" as one of PTB's group. None if it is not."""
        pattern = rf"\({re.escape(name.text)}\)|(?<![^\W_]){re.escape(name.text)}(?![^\W_])"
        rest = re.sub(pattern, " ", column.cell.text, count=1).strip(" _:-")
        heading = parse_heading(rest) if rest and rest != column.cell.text else column.heading
        own_name = self.vocabulary.name(heading)
        # "N" and "K" may be the next laboratory, and "Mean" the next group.
        if own_name in (None, "value", *LABELS) or column.cell.text in ("N", "K"):
            return None
        return TableColumn(column.cell, heading, {name.row: name})

    def _side_by_side(self, whole: RecordBlock, columns: list[TableColumn]) -> list[RecordBlock]:
        """A block for each group of columns, or none if the table has no groups or does not say what they are."""
        candidates = self._candidates(columns)
        values = candidates.get(self.vocabulary.key, [])
        keys = [_group_key(column) for column in values]
        are_told_apart = len(set(keys)) == len(keys)
        rows_of_names = {tuple(column.above) for column in values}
        if len(values) < 2 or not are_told_apart or len(rows_of_names) > 1:
            return []
        # What comes once, such as a last column k, is shared, although the last name seems to cover it.
        once = set()
        for name, found in candidates.items():
            if len(found) == 1 and name not in (self.vocabulary.key, *UNCERTAINTIES):
                once.add(found[0].cell.column)
        first_value, last_value = values[0].cell.column, values[-1].cell.column
        groups: dict[tuple[str, ...], list[TableColumn]] = {key: [] for key in keys}
        shared = []
        for column in columns:
            place = column.cell.column
            is_outside = place < first_value or place > last_value
            if _group_key(column) in groups and not (place in once and is_outside):
                groups[_group_key(column)].append(column)
            elif not column.above or place in once or place < first_value:
                shared.append(column)
        blocks = [replace(whole, headings=shared + group) for group in groups.values()]
        for block in blocks:
            self._take_known_headings(block)
        meanings = self._meanings(blocks, values)
        if meanings is None:
            return []
        for block, value in zip(blocks, values, strict=True):
            block.labels = {meanings[row]: name._replace(merged=False) for row, name in value.above.items()}
            _add_paired_uncertainty(block, self.vocabulary)
        return blocks

    def _meanings(self, blocks: list[RecordBlock], values: list[TableColumn]) -> dict[int, str] | None:
        """What each row of names above the groups is: what its corner says, or else what has no column."""
        first, table = blocks[0], blocks[0].table
        meanings = {}
        for row in values[0].above:
            for column in first.headings:
                corner = column.above.get(row)
                is_corner = corner is not None and column.cell.column < values[0].cell.column
                name = self.vocabulary.name_of(corner.text) if corner and is_corner else None
                if name and name in LABELS and name not in first.columns:
                    meanings[row] = name
        # The rows that no corner explains take what is left over, from the lowest row up.
        taken = {*first.columns, *self.known, *meanings.values()}
        free = [name for name in _ACROSS if name not in taken]
        open_rows = [row for row in values[0].above if row not in meanings]
        if len(open_rows) > 1 and (len(open_rows) > len(free) or "lab" in free):
            return None

        names = [column.above[open_rows[-1]].text for column in values] if open_rows else []
        stub = _unnamed_first_column(first) if not set(first.columns) & set(LABELS) else None
        if self.across in free and open_rows:
            free.sort(key=lambda name: name != self.across)
        elif self.expected and names and all(map(self.expected.is_artefact, names)):
            other_names = [name for name in free if name != "artefact"]
            free = ["artefact", *other_names] if "artefact" in free else []
        elif names and "lab" in free and stub:
            _order_by_looks(first, stub, names, free)
        if len(open_rows) > len(free):
            return None
        for row in reversed(open_rows):
            name = free.pop(0)
            meanings[row] = name
            example = values[0].above[row]
            cause = (
                f"Each name above the headings, such as {quoted(example.text)}, is taken as the {name} of its columns."
            )
            others = tuple(_across_choice(other) for other in free if name != "lab" or stub)
            first.assumptions.append(Problem(cause, table.name, table.source(example).row, choices=others))
        if stub and free:
            first.assume(stub, f"It is taken as the {free[0]}.")
            for block in blocks:
                block.columns[free[0]] = stub
        return meanings


def _order_by_looks(block: RecordBlock, stub: TableColumn, names: list[str], free: list[str]) -> None:
    """Put first in `free` what the names across the top are, where no heading says so. Points are known by numbers."""
    down = [cell.text for cell in block.cells_of(stub)]
    points_down, points_across = _look_like_points(down), _look_like_points(names)
    if points_down and not points_across:
        return
    if points_down != points_across or block.table.sources:
        free.sort(key=lambda name: name != "point")
        return
    cause = (
        f"The laboratories may be {quoted(names[0])} and its neighbours, or {quoted(down[0])} and those below it. "
        'Head the first column "lab" or "point".'
    )
    choices = (_across_choice("lab"), _across_choice("point"))
    block.problems.append(block.table.problem(stub.cell, cause, stub.cell.text, choices))


def _column_choice(name: str, heading: str) -> ReadingChoice:
    return ReadingChoice(f"{quoted(heading)} is {name}", "column", f"{name}={heading}")


def _uncertainty_choices(headings: list[str]) -> tuple[ReadingChoice, ...]:
    """Each heading as a standard and as an expanded uncertainty, unless its coverage factor tells which it is."""
    choices = []
    for heading in headings:
        k = parse_heading(heading).k
        if k is None or k == 1:
            choices.append(ReadingChoice(f"{quoted(heading)} is the standard uncertainty", "column", f"u={heading}"))
        if k != 1:
            choices.append(ReadingChoice(f"{quoted(heading)} is the expanded uncertainty", "column", f"U={heading}"))
    return tuple(choices)


def _across_choice(name: str) -> ReadingChoice:
    return ReadingChoice(f"Each name across the top is the {name}", "assume", f"across={name}")


def _look_like_points(texts: list[str]) -> bool:
    """Small whole numbers may be the codes of laboratories."""
    are_codes = all(re.fullmatch(r"[0-9]{1,2}", text) for text in texts)
    return not are_codes and all(re.match(r"[-−+]?[0-9]", text) for text in texts)


def _group_key(column: TableColumn) -> tuple[str, ...]:
    return tuple(cell.text for cell in column.above.values())


def _unnamed_first_column(block: RecordBlock) -> TableColumn | None:
    """The column of labels at the left, if its heading is empty or not known."""
    leftmost = min((column.cell.column for column in block.columns.values()), default=0)
    found = [column for column in block.unused if column.cell.column < leftmost and block.cells_of(column)]
    return found[0] if len(found) == 1 else None


def _places_of_uncertainties(block: RecordBlock) -> set[int]:
    return {block.columns[name].cell.column for name in UNCERTAINTIES if name in block.columns}


def _has_numbers(block: RecordBlock, column: TableColumn) -> bool:
    return any(is_entry(cell.text) for cell in block.cells_of(column))


def _has_pairs(block: RecordBlock, column: TableColumn) -> bool:
    return any(is_pair(cell.text) for cell in block.cells_of(column) if not cell.number)


def _add_paired_uncertainty(block: RecordBlock, vocabulary: Vocabulary) -> None:
    """Where the values' cells hold their uncertainties too, that half of them is a column like any other."""
    value = block.columns.get("value")
    if value is None or any(name in block.columns for name in UNCERTAINTIES) or not _has_pairs(block, value):
        return
    heading = value.heading.paired or replace(value.heading, stem="", absolute=True)
    name = vocabulary.name(heading)
    block.columns[name if name and name in UNCERTAINTIES else "U"] = TableColumn(value.cell, heading, is_paired=True)


def _headed(columns: list[TableColumn], heading: str) -> list[TableColumn]:
    """The heading as it is written; failing that in any case; failing that with its unit left off."""
    heading = tidy(heading)
    if not heading:
        return []
    if exact := [column for column in columns if column.cell.text == heading]:
        return exact
    if in_any_case := [column for column in columns if column.cell.text.casefold() == heading.casefold()]:
        return in_any_case
    if by_stem := [column for column in columns if column.heading.stem == heading]:
        return by_stem
    before_a_unit = (f"{heading} (", f"{heading} /")
    return [column for column in columns if column.cell.text.startswith(before_a_unit)]


def _rivals(table: CellTable, name: str, first: Cell, second: Cell) -> Problem:
    """The problem of two columns that could both be `name`. In a table that was turned, they are rows of the file."""
    place = table.source(first)
    both = f"column and column {place.letter}" if place.row == table.source(second).row else f"row and row {place.row}"
    choices = []
    if first.text != second.text:
        choices = [_column_choice(name, first.text), _column_choice(name, second.text)]
    cause = f"Both this {both} ({first.text}) could be {name}. Rename one of them."
    return table.problem(second, cause, second.text, tuple(choices))
