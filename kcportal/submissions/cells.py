"""From numbers as they were typed to numbers as they are understood, cell by cell."""

import re
from collections.abc import Iterable, Iterator
from decimal import MAX_PREC, Context, Decimal

import analysis
from analysis.rounding import to_digits
from kcportal.comparisons.protocol import Point, Protocol, Reporting
from kcportal.record.fields import FIELDS, FieldKind
from kcportal.record.measurand import shown_unit
from kcportal.sheets import NumberError, NumberReader, plain, read_number, read_quantity, shifted
from kcportal.sheets.dates import DateError, DateReader
from kcportal.sheets.numbers import is_number
from kcportal.sheets.quantities import is_relative, read_relative, split_unit
from kcportal.sheets.units import RATIOS, is_unit, ratio_power

from .content import ArtefactTable, BudgetRow, Entry
from .corrections import type_of
from .layout import Sheet
from .remarks import Path, Remark
from .rows import NAMES, filled, row_of

PLAIN = re.compile(r"-?[0-9]+(\.[0-9]+)?([eE][-+]?[0-9]+)?")
CORRELATION = "Enter a correlation from 0 to 1, or yes or no."
YES_NO = {"yes": "1", "y": "1", "no": "0", "n": "0"}


class EntryReader:
    """Reads cells that were typed together. One that is refused comes back empty, and leaves a problem."""

    def __init__(self, texts: Iterable[str], protocol: Protocol, form: Reporting) -> None:
        self._numbers = NumberReader(_number_and_unit(text)[0] for text in texts)
        self._form = form
        self._temperature_unit = row_of("temperature", protocol, form, ()).unit
        self.problems: list[Remark] = []

    def read(self, text: str, row: str, path: Path, place: str, unit: str = "", *, value: str | None = None) -> str:
        """The cell in plain form. `unit` is that of its measurand, or of its condition.

        In an absolute form, an uncertainty such as "0.4 %" is converted with `value`, which is in plain form already.
        If that is None, the cell is on its way into a draft, and stays relative.
        """
        if row == "rho":
            text = YES_NO.get(text.strip().lower(), text)
        try:
            return self._read(text, row, unit, value)
        except (NumberError, DateError) as error:
            self.problems.append(Remark(path, place, str(error)))
            return ""

    def _read(self, text: str, row: str, unit: str, value: str | None) -> str:
        kind = _kind_of(row)
        if kind == "text":
            return " ".join(text.split())
        if kind == "date":
            return DateReader().read(text.strip()) if text.strip(" -") else ""
        if row == "rho" and text.strip().isalpha():
            raise NumberError(f"“{text}” is not understood. {CORRELATION}")
        if kind == "uncertainty" and not self._form.relative and not PLAIN.fullmatch(text):
            per_cent = read_relative(text, unit, reader=self._numbers)
            if per_cent is not None:
                return self._absolute(text, row, per_cent, value)
        converted = self._converted(text, row, unit)
        number = read_number(converted) if converted else self._numbers.read(text, infinite=kind == "dof")
        if number is None:
            return ""
        if number.percent and not self._may_be_per_cent(row, unit):
            raise NumberError(f"“{text}” is in per cent, and this number is not. Enter it as its heading asks.")
        need = self._unmet_need(number.value, row)
        if need:
            raise NumberError(f"“{text}” cannot be right. {need}")
        return text.strip() if PLAIN.fullmatch(text.strip()) else written(number.value)

    def _absolute(self, text: str, row: str, per_cent: Decimal, value: str | None) -> str:
        """So many per cent of the value, with every digit of the product."""
        need = self._unmet_need(per_cent, row)
        if need:
            raise NumberError(f"“{text}” cannot be right. {need}")
        if value is None:
            return f"{written(per_cent)} % rel"
        if not value:
            raise NumberError(f"“{text}” is relative, and there is no value. Enter the value, or clear this cell.")
        if not Decimal(value):
            raise NumberError(f"“{text}” is relative, and the value is zero. Enter it in the unit of the value.")
        product = Context(prec=MAX_PREC).multiply(shifted(per_cent, -2), Decimal(value).copy_abs())
        read_number(product)  # refuses one that is too large or too small to compute with
        return written(product)

    def _converted(self, text: str, row: str, unit: str) -> str:
        """A number that was typed with a unit, in the unit that its cell asks for. Empty if it was typed without."""
        digits, typed_unit = _number_and_unit(text, unit)
        is_uncertainty = _kind_of(row) == "uncertainty"
        if not typed_unit or not (is_uncertainty or row in ("value", "condition", "temperature")):
            return ""
        if is_uncertainty and self._form.relative:
            power = ratio_power(typed_unit)  # -6 for ppm
            number = self._numbers.read(digits)
            # Where the value is itself a ratio, such as mg/kg, a number in its unit is no share of the value.
            is_in_value_unit = ratio_power(unit) is not None and typed_unit not in RATIOS
            if power is None or number is None or is_in_value_unit:
                raise NumberError(
                    f"“{text}” is not relative. Enter it in per cent of the value, or write ppm after it."
                )
            return f"{shifted(number.value, power + 2):f}"  # in per cent
        wanted = self._temperature_unit if row == "temperature" else shown_unit(unit)
        return read_quantity(text, wanted, difference=is_uncertainty, reader=self._numbers)

    def _may_be_per_cent(self, row: str, unit: str) -> bool:
        if _kind_of(row) == "uncertainty":
            return self._form.relative or unit == "%"
        return row == "condition" or (row == "value" and unit == "%")

    def _unmet_need(self, value: Decimal, row: str) -> str:
        """What a number in this row must be and is not, as a sentence. Empty if it is in order."""
        kind = _kind_of(row)
        if row == "total" and value <= 0:
            return "The uncertainty must be greater than zero."
        # The uncertainty of a correction's input is no field of a result, and is known by its name.
        if (kind == "uncertainty" or row.startswith("u_")) and value < 0:
            return "An uncertainty cannot be negative."
        if kind == "count" and (value < 1 or value != value.to_integral_value()):
            return "Enter a whole number, 1 or more."
        if row == "k" and not self._form.expanded and value != 1:
            return "This form takes standard uncertainties, for which k is 1."
        if kind in ("factor", "dof") and value <= 0:
            return "Enter a number greater than zero."
        if row == "rho" and not 0 <= value <= 1:
            return CORRELATION
        return ""


def _number_and_unit(text: str, expected: str = "") -> tuple[str, str]:
    """The unit is empty unless a known one, or the expected one, follows a number. Per cent counts as the number's."""
    if PLAIN.fullmatch(text) or is_number(text):
        return text, ""
    parts = split_unit(text)
    if parts:
        digits, unit = parts
        if is_unit(unit) or unit == plain(expected):
            return digits, unit
    return text, ""


def _kind_of(row: str) -> FieldKind:
    """A correlation, a condition and a correction's input are plain numbers."""
    return FIELDS[row].kind if row in NAMES else "number"


def written(value: Decimal) -> str:
    """The same digits, with a decimal point.

    >>> [written(Decimal(text)) for text in ("0.000250", "4.20E-12", "1.5E+3", "Infinity")]
    ['0.000250', '4.20e-12', '1.5e+3', 'inf']
    """
    exponent = value.as_tuple().exponent
    if not isinstance(exponent, int):
        return "inf"
    # Without its exponent, 1.5E+3 would gain zeros that look significant, and 4.20E-12 would be hard to read.
    needs_exponent = exponent > 0 or value.adjusted() <= -8
    return f"{value:e}" if needs_exponent else f"{value:f}"


def significant(number: float, digits: int = 3, *, halves_up: bool = True) -> str:
    """Rounded as by hand, where a half goes up.

    Without `halves_up`, it has the float's own nearest digits, which is what stored drafts hold hashes of.

    >>> significant(0.000024999), significant(1234.5), significant(0), significant(1.125)
    ('0.0000250', '1.23e+3', '0', '1.13')
    """
    if halves_up:
        number = to_digits(number, digits)
    return written(Decimal(f"{number:.{digits - 1}e}")) if number else "0"


def corrected_texts(typed: str, value: float, u: float, *, halves_up: bool = True) -> tuple[str, str]:
    """The corrected value to the last place of the typed one, or further if its uncertainty calls for that.

    >>> corrected_texts("1.6676949", 1.66724239, 0.0000049986)
    ('1.6672424', '0.00000500')
    >>> corrected_texts("1.00", 1.125, 0.3125)
    ('1.13', '0.313')
    """
    # Places are powers of ten: -3 is the third decimal.
    last_typed_place = int(Decimal(typed).as_tuple().exponent)
    last_place = min(last_typed_place, -analysis.decimal_places(u))
    first_place = Decimal(value).adjusted()
    digits = first_place - last_place + 1
    digits = min(max(digits, 1), 17)  # a float holds no more
    return significant(value, digits, halves_up=halves_up), significant(u, halves_up=halves_up)


def read_cells(
    sheet: Sheet, table: ArtefactTable, protocol: Protocol, form: Reporting
) -> tuple[ArtefactTable, list[Remark]]:
    """The table with every number understood, and what could not be. Withdrawn points are left out."""
    reader = EntryReader(_texts(table), protocol, form)
    points = _entries(reader, sheet, table, "points")
    before_cleaning = _entries(reader, sheet, table, "before_cleaning")
    counted = before_cleaning if table.counts == "before" else points
    budget = tuple(_component(reader, sheet, index, row, counted) for index, row in enumerate(table.budget))
    corrections: dict[str, dict[str, dict[str, str]]] = {}
    for name, inputs in table.corrections.items():
        corrections[name] = {}
        for point in sheet.points:
            typed = inputs.get(point.key, {})
            corrections[name][point.key] = _inputs(reader, sheet, name, point, typed)
    table = ArtefactTable(
        points=points, before_cleaning=before_cleaning, counts=table.counts, budget=budget, corrections=corrections
    )
    return table, reader.problems


def conversions(sheet: Sheet, typed: ArtefactTable, understood: ArtefactTable) -> Iterator[str]:
    """What became of the relative uncertainties in an absolute table that has no problems."""
    budget = {row.name: row.u for row in understood.budget if row.u}
    for point in sheet.points:
        cells = []  # place, text as typed, value, number as understood
        for part in ("points", "before_cleaning"):
            entry = getattr(understood, part).get(point.key, Entry())
            for row, text in filled(getattr(typed, part).get(point.key, Entry())).items():
                if _kind_of(row) == "uncertainty":
                    cells.append((entry_cell(sheet, part, point, row)[1], text, entry.value, getattr(entry, row)))
        value = understood.counted.get(point.key, Entry()).value
        for component in typed.budget:
            name = " ".join(component.name.split())
            number = budget.get(name, {}).get(point.key, "")
            cells.append((f"{sheet.place(point)}, {name}", component.u.get(point.key, ""), value, number))
        unit = sheet.unit_at(point)
        for place, text, value, number in cells:
            if number and number != text and is_relative(text, unit):
                yield f"{place}: {text.strip()} of {value} is {number} {shown_unit(unit)}".strip()


def entry_cell(sheet: Sheet, part: str, point: Point, row: str) -> tuple[Path, str]:
    """The path of a cell among the results, and its place in words."""
    when = " before cleaning" if part == "before_cleaning" else ""
    name = NAMES[row]
    if not name.startswith("Type"):  # "Type A" keeps its capital
        name = name[0].lower() + name[1:]
    return ("artefacts", sheet.key, part, point.key, row), f"{sheet.place(point)}{when}, {name}"


def input_cell(sheet: Sheet, name: str, point: Point, keyword: str) -> tuple[Path, str]:
    place = f"{sheet.place(point)}, correction, {type_of(name).inputs[keyword]}"
    return ("artefacts", sheet.key, "corrections", name, point.key, keyword), place


def _texts(table: ArtefactTable) -> Iterator[str]:
    """The numbers of a table, from which the reader tells whether it has decimal points or commas."""
    for entry in (*table.points.values(), *table.before_cleaning.values()):
        for row, text in filled(entry).items():
            if _kind_of(row) not in ("text", "date"):
                yield text
    for component in table.budget:
        yield from component.u.values()


def _entries(reader: EntryReader, sheet: Sheet, table: ArtefactTable, part: str) -> dict[str, Entry]:
    """The table's results with their numbers understood, by point. `part` is "points" or "before_cleaning"."""
    typed = getattr(table, part)
    points = {}
    for point in sheet.points:
        if point.key not in typed:
            continue
        cells: dict[str, str] = {}
        for row, text in filled(typed[point.key]).items():  # the value comes first
            path, place = entry_cell(sheet, part, point, row)
            cells[row] = reader.read(text, row, path, place, sheet.unit_at(point), value=cells.get("value", ""))
        points[point.key] = Entry(**cells)
    return points


def _component(
    reader: EntryReader, sheet: Sheet, index: int, component: BudgetRow, counted: dict[str, Entry]
) -> BudgetRow:
    """A row of the budget. It belongs to the results that count."""
    path = ("artefacts", sheet.key, "budget", index)
    name = " ".join(component.name.split())
    u = {}
    for point in sheet.points:
        text = component.u.get(point.key)
        if text:
            place = f"{sheet.place(point)}, {name or 'budget'}"
            value = counted.get(point.key, Entry()).value
            u[point.key] = reader.read(text, "u_b", (*path, "u", point.key), place, sheet.unit_at(point), value=value)
    rho = reader.read(component.rho, "rho", (*path, "rho"), f"{sheet.kind.name}, correlation of {name}")
    return BudgetRow(name=name, u={key: text for key, text in u.items() if text}, rho=rho)


def _inputs(reader: EntryReader, sheet: Sheet, name: str, point: Point, typed: dict[str, str]) -> dict[str, str]:
    """The inputs of the correction `name` at one point, understood, and without the empty ones."""
    inputs = {}
    for keyword, text in typed.items():
        path, place = input_cell(sheet, name, point, keyword)
        number = reader.read(text, keyword, path, place)
        if number:
            inputs[keyword] = number
    return inputs
