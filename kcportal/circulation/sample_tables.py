"""Reads the pilot's own tables: of assigned values and terms, and of homogeneity measurements."""

import re
from collections.abc import Mapping, Sequence
from decimal import Context, Decimal
from typing import NamedTuple

from django.core.exceptions import ValidationError

from kcportal.comparisons.protocol import Protocol
from kcportal.record.measurand import Measurand
from kcportal.sheets import Cell, CellTable, NumberError, NumberReader, folded, quoted

from .actions.samples import TypedTerms, TypedValue

# What each column may be headed, once capitals, underscores and hyphens are set aside. U and u differ by their case.
HEADINGS = {
    "artefact": "artefact|artifact|material|matrix",
    "point": "point|analyte|measurand|component|element",
    "serial": r"set|serial|serial number|(sample|bottle|cylinder|ampoule)( no\.?| number| id)?",
    "value": "value|x|result|(assigned|reference|gravimetric|measured) value",
    "u": "u|standard uncertainty",
    "U": "expanded uncertainty",
    "k": "k|coverage factor",
    "unit": "unit",
    "u_between": "u between|u bb|u hom|between samples?|homogeneity",
    "u_stability": "u stability|u stab|stability",
    "other": r"lab|laboratory|remarks?|notes?|date|replicate|rep|repeat|run|n|no\.?|mean|average|sd|s|rsd",
}
WITH_UNIT = re.compile(r"(.+?)\s*(?:\((.+)\)|\[(.+)\]|\s/\s(.+))")  # "value (mg/kg)", "u / mg/kg"
SPELLED_OUT = "analyte, sample, value, u (or U and k), unit, u_between and u_stability"
NUMBERS = ("value", "u", "U", "u_between", "u_stability")  # the columns that are in the measurand's unit
STARTS_AS_NUMBER = re.compile(r"[-+−]?[.,]?\d")


class TableHeading(NamedTuple):
    name: str  # a key of HEADINGS, or empty
    words: str
    unit: str


def read_assigned_table(
    table: CellTable, protocol: Protocol, serials: Mapping[str, Sequence[str]]
) -> tuple[list[TypedValue], list[TypedTerms]]:
    """A row for each measurand or sample. `serials` are the comparison's own, by the key of the artefact type."""
    first, *rows = _filled_rows(table)
    headings = _assigned_headings(first)
    number_columns = [place for place, heading in enumerate(headings) if heading.name in (*NUMBERS, "k")]
    reader = _reader(rows, number_columns)
    measurands = list(protocol.measurands_by_keys().values())
    values = []
    terms: dict[Measurand, TypedTerms] = {}
    for row in rows:
        row_number = row[0].row
        cells = {heading.name: cell for heading, cell in zip(headings, row, strict=False)}
        measurand = named_measurand(measurands, _text(cells, "artefact"), _text(cells, "point"), row_number)
        numbers = _numbers_with_units(reader, headings, cells)

        u = numbers.get("u") or numbers.get("U", "")
        if u or "value" in numbers:
            # A serial number is stored as the comparison spells it.
            known = {folded(serial): serial for serial in serials.get(measurand.artefact_type_key, ())}
            typed_serial = _text(cells, "serial")
            serial = known.get(folded(typed_serial), typed_serial)
            values.append(TypedValue(measurand.keys, serial, numbers.get("value", ""), u))

        # The terms belong to the measurand, so the rows of its samples may only repeat them.
        if "u_between" in numbers or "u_stability" in numbers:
            stated = TypedTerms(measurand.keys, numbers.get("u_between"), numbers.get("u_stability"))
            if measurand in terms and terms[measurand] != stated:
                raise ValidationError(f"Row {row_number}: {measurand} has other terms in an earlier row. Give it one.")
            terms[measurand] = stated
    if not (values or terms):
        raise ValidationError(f"The table holds no value and no term. Head its columns {SPELLED_OUT}.")
    return values, list(terms.values())


def _assigned_headings(row: Sequence[Cell]) -> list[TableHeading]:
    """The headings in the first row of a table of assigned values. Any that leave a doubt are refused."""
    headings = [_heading(cell.text) for cell in row]
    names = [heading.name for heading in headings]
    for cell, heading in zip(row, headings, strict=True):
        if cell.text and not heading.name:
            raise ValidationError(f"The heading {quoted(cell.text)} is not known. Use {SPELLED_OUT}.")
        if heading.name not in ("", "other") and names.count(heading.name) > 1:
            raise ValidationError(f"Two columns mean the same as {quoted(cell.text)}. Remove one.")
    if "U" in names and "u" not in names and "k" not in names:
        raise ValidationError("U is an expanded uncertainty, so add a column k. Or head standard ones with a small u.")
    return headings


def _text(cells: Mapping[str, Cell], column: str) -> str:
    return cells[column].text.strip() if column in cells else ""


def _numbers_with_units(
    reader: NumberReader, headings: Sequence[TableHeading], cells: Mapping[str, Cell]
) -> dict[str, str]:
    """One row's numbers by column, such as "1.02 mg/kg". In a row without u, "U" holds U/k."""
    numbers = {}
    for heading in headings:
        if heading.name not in NUMBERS or not _text(cells, heading.name):
            continue
        cell = cells[heading.name]
        number = _number(reader, cell)
        if not number:
            continue
        if heading.name == "U" and not _text(cells, "u"):
            k = _number(reader, cells["k"]) if "k" in cells else ""
            number = _divided(number, k, cell.row)
        unit = heading.unit or _text(cells, "unit")
        numbers[heading.name] = f"{number} {unit}".strip()
    return numbers


def read_homogeneity_table(table: CellTable, measurand: Measurand) -> list[list[str]]:
    """Rows of a sample's name and its values.

    Without headings, that is what each row holds. With headings, the table may have other measurands too, in columns
    of their own or in rows that name them, and columns such as a replicate's number are left out.
    """
    rows = _filled_rows(table)
    headings = [_heading(cell.text) for cell in rows[0]]
    has_numbers = any(STARTS_AS_NUMBER.match(cell.text.strip()) for cell in rows[0][1:])
    # Headings may be numbers too, as in "Bottle; 1; 2; 3".
    if not has_numbers or headings[0].name == "serial":
        rows = rows[1:]
    else:
        width = max(len(row) for row in rows)
        headings = [TableHeading("", "", "")] * width
    names = [heading.name for heading in headings]
    sample = names.index("serial") if "serial" in names else 0
    own_names = {folded(name) for name in (*measurand.names, measurand.label) if name}
    columns = [place for place, heading in enumerate(headings) if folded(heading.words) in own_names]
    if not columns:
        columns = [place for place, name in enumerate(names) if name == "value"]
    if not columns:
        columns = [place for place, name in enumerate(names) if not name and place != sample]
        # Repeats are numbered, as "1" and "2" or "Run 1" and "Run 2". Other headings would be other measurands.
        without_numbering = {re.sub(r"\d+|\b[A-Z]$", "", headings[place].words) for place in columns}
        if len(without_numbering) > 1:
            wanted = measurand.point or measurand.artefact
            raise ValidationError(f"No column is headed {quoted(wanted)} or “value”, so it is not clear which to read.")

    kept = []
    for row in rows:
        naming = [cell.text for name, cell in zip(names, row, strict=False) if name in ("artefact", "point")]
        if all(folded(text) in own_names for text in naming):
            kept.append(row)
    if not kept:
        raise ValidationError(f"The table has no row for {measurand}.")

    reader = _reader(kept, columns)
    measurements = []
    for row in kept:
        if sample >= len(row) or not row[sample].text.strip():
            raise ValidationError(f"Row {row[0].row} names no sample.")
        units = [cell.text for name, cell in zip(names, row, strict=False) if name == "unit"]
        row_unit = units[0] if units else ""
        line = [row[sample].text.strip()]
        for place in columns:
            number = _number(reader, row[place]) if place < len(row) else ""
            if number:
                line.append(f"{number} {headings[place].unit or row_unit}".strip())
        measurements.append(line)
    return measurements


def _filled_rows(table: CellTable) -> list[Sequence[Cell]]:
    rows: list[Sequence[Cell]] = [row for row in table.rows if any(cell.text.strip() for cell in row)]
    if not rows:
        raise ValidationError("The table is empty.")
    return rows


def _heading(text: str) -> TableHeading:
    words, unit = text.strip(), ""
    if match := WITH_UNIT.fullmatch(words):
        words = match[1]
        unit = match[2] or match[3] or match[4]
    if words == "U":
        return TableHeading("U", words, unit)
    plain = " ".join(re.split(r"[\s_-]+", words.casefold()))
    for name, known in HEADINGS.items():
        if re.fullmatch(known, plain):
            return TableHeading(name, words, unit)
    return TableHeading("", words, unit)


def _reader(rows: Sequence[Sequence[Cell]], columns: Sequence[int]) -> NumberReader:
    """The numbers of these columns together settle whether a comma is the decimal mark."""
    cells = []
    for row in rows:
        cells += [row[place] for place in columns if place < len(row)]
    return NumberReader(cells)


def _number(reader: NumberReader, cell: Cell) -> str:
    """With a decimal point, and with its per cent sign if it has one."""
    try:
        number = reader.read(cell)
    except NumberError as error:
        raise ValidationError(f"Row {cell.row}, column {cell.letter}: {error}") from None
    if number is None:
        return ""
    return f"{number.value:f} %" if number.percent else f"{number.value:f}"


def _divided(expanded: str, k: str, row: int) -> str:
    """The standard uncertainty U/k, to eight digits. `row` is the number that an error names."""
    if "%" in expanded + k or not k or Decimal(k) <= 0:
        raise ValidationError(f"Row {row}: give U in the unit of the value, and a coverage factor k above zero.")
    return f"{Context(prec=8).divide(Decimal(expanded), Decimal(k)):f}"


def named_measurand(measurands: Sequence[Measurand], artefact: str, point: str, row: int) -> Measurand:
    """Either column may name the artefact or the point: an analyte can be set up as the one or the other."""
    given = {folded(name) for name in (artefact, point) if name}
    found = []
    for measurand in measurands:
        own_names = {folded(name) for name in (*measurand.names, measurand.label)}
        if given <= own_names:
            found.append(measurand)
    if len(found) == 1:
        return found[0]
    known = "; ".join(measurand.label for measurand in measurands[:12])
    named = quoted(f"{artefact} {point}".strip())
    cause = "more than one measurand fits it" if found else f"the protocol has no measurand {named}"
    raise ValidationError(f"Row {row}: {cause}. Name one as the protocol does, such as: {known}.")
