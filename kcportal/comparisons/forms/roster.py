"""A pasted list of laboratories. Headings name the columns; without them the columns come in a fixed order."""

import re
from collections.abc import Iterator

from django.core.exceptions import ValidationError

from kcportal.sheets import SheetError, read_pasted

from ..actions.invitations import LaboratoryToAdd
from ..models import Laboratory
from .people import addresses_in, read_addresses

MOST_ROWS = 200
IN_ORDER = ("acronym", "name", "country", "region", "address")
HEADINGS = {
    "acronym": "acronym|abbreviation|short name|code|lab|nmi",
    "name": "name|full name|laboratory name|laboratory|institute|institution|participant",
    "country": "country|economy|state",
    "region": "region|rmo",
    "kind": "role|kind|part|type",
    "membership": "membership|status",
    "address": "address|postal address|shipping address",
    "contacts": "contacts?|contact persons?|contact name|phone|telephone",
    "emails": "e-?mails?|e-?mail address(es)?|mail",
    "ignored": r"no\.?|number|#",
}


def read_roster(text: str, *, needs_pilot: bool = False) -> list[LaboratoryToAdd]:
    """If the list `needs_pilot` and names none, its first row is the pilot, unless that row gives another role."""
    rows = _rows(text)
    columns = _columns(rows[min(rows)]) if rows else None
    if columns:
        del rows[min(rows)]
    if not 0 < len(rows) <= MOST_ROWS:
        raise ValidationError(f"Paste from 1 to {MOST_ROWS} laboratories, one a row.")
    named_rows = {}
    for number, cells in rows.items():
        named_rows[number] = _named(columns, cells) if columns else list(_by_order(cells))
        if any(column == "kind" and cell.lower() == Laboratory.Kind.PILOT for column, cell in named_rows[number]):
            needs_pilot = False
    entries, errors = [], []
    for number, named in named_rows.items():
        is_pilot = needs_pilot and number == min(rows)
        try:
            entries.append(_entry(number, named, Laboratory.Kind.PILOT if is_pilot else Laboratory.Kind.PARTICIPANT))
        except ValidationError as error:
            errors += [f"Row {number}: {message}" for message in error.messages]
    if errors:
        raise ValidationError(errors)
    return entries


def _rows(text: str) -> dict[int, list[str]]:
    """The cells of each line that is not blank, by the line's number."""
    if "\t" not in text:  # typed, since the Tab key leaves a text box
        text = text.replace(";" if ";" in text else ",", "\t")
    try:
        table = read_pasted(text)
    except SheetError as error:
        raise ValidationError(list(map(str, error.problems))) from None
    rows = {}
    for number, row in enumerate(table.rows, 1):
        cells = [cell.text for cell in row]
        if any(cells):
            rows[number] = cells
    return rows


def _columns(cells: list[str]) -> list[str] | None:
    """What each column holds, if this first row is one of headings: it has no address, and most of it is known."""
    columns = [_column_headed(cell) for cell in cells]
    recognised = [column for column in columns if column]
    filled = [cell for cell in cells if cell]
    if addresses_in(" ".join(cells)) or len(recognised) <= len(filled) / 2:
        return None
    for cell, column in zip(cells, columns, strict=True):
        if cell and not column:
            known = "Acronym, Name, Country, Region, Role, Membership, Address, Contacts or E-mail"
            raise ValidationError(f"The heading “{cell}” is not known. Rename it to {known}, or remove its column.")
    if "acronym" not in columns and "name" in columns:
        columns[columns.index("name")] = "acronym"
    return columns


def _column_headed(heading: str) -> str:
    for name, pattern in HEADINGS.items():
        if re.fullmatch(pattern, heading, re.IGNORECASE):
            return name
    return ""


def _named(columns: list[str], cells: list[str]) -> list[tuple[str, str]]:
    """Each cell with what its column holds. A cell beyond the last heading has no column."""
    named = []
    for place, cell in enumerate(cells):
        column = columns[place] if place < len(columns) else ""
        named.append((column, cell))
    return named


def _by_order(cells: list[str]) -> Iterator[tuple[str, str]]:
    """An e-mail address and a role are known by their look, wherever they stand after the acronym."""
    order = iter(IN_ORDER)
    for place, cell in enumerate(cells):
        if "@" in cell:
            yield "emails", cell
        elif place and cell.lower() in Laboratory.Kind.values:
            yield "kind", cell
        elif place and cell.lower() in Laboratory.Membership.values:
            yield "membership", cell
        else:
            yield next(order, ""), cell


def _entry(row: int, cells: list[tuple[str, str]], default_kind: str) -> LaboratoryToAdd:
    details: dict[str, str] = {}
    for name, cell in cells:
        if cell and name != "ignored":
            details[name] = f"{details[name]}\n{cell}" if name in details else cell
    if "" in details:
        raise ValidationError(f"“{details[''][:60]}” is in no known column. Add a row of headings, or remove it.")
    if "acronym" not in details:
        raise ValidationError("The acronym is missing.")
    if details.get("kind", "").lower() in Laboratory.Membership.values:  # lists often give both in one column
        details.setdefault("membership", details.pop("kind"))
    if "membership" in details:
        written = details["membership"]
        details["membership"] = details["membership"].lower()
        if details["membership"] not in Laboratory.Membership.values:
            raise ValidationError(f"“{written[:60]}” is no membership. Write member, Associate or guest.")
    details["kind"] = details.get("kind", default_kind).lower()
    if details["kind"] not in Laboratory.Kind.values:
        raise ValidationError(f"“{details['kind'][:60]}” is not a role. Write pilot, link or participant.")
    emails = read_addresses(details.pop("emails", ""))
    for name, text in details.items():
        longest = getattr(Laboratory._meta.get_field(name), "max_length", None)
        if longest and len(text) > longest:
            raise ValidationError(f"The {name} has more than {longest} characters.")
    return LaboratoryToAdd(details, emails, row)
