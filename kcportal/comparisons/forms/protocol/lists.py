"""Lists as they are typed or pasted."""

import re
import secrets
from collections.abc import Iterable, Sequence
from decimal import Decimal
from difflib import SequenceMatcher
from typing import Any

from django.core.exceptions import ValidationError

from kcportal.record.measurand import shown_unit
from kcportal.sheets import NumberError, read_number
from kcportal.sheets.numbers import is_number
from kcportal.sheets.text import plain, quoted, tidy
from kcportal.sheets.units import is_unit
from kcportal.web.fields import TextField

LONGEST_NAME = 80
OTHER_RATIO = re.compile(r"(?!(?i:n/a)$)[^\W\d]+/[^\W\d].*")  # a unit outside the SI, such as IU/mL or copies/µL


class LinesField(TextField):
    """One entry a line, as a tuple."""

    def __init__(self, **options: Any) -> None:
        super().__init__(required=False, **options)

    def prepare_value(self, value: Any) -> Any:
        return "\n".join(value) if isinstance(value, tuple) else value

    def clean(self, value: Any) -> tuple[str, ...]:
        lines = tuple(filter(None, map(tidy, super().clean(value).splitlines())))
        refuse_repeats(lines)
        return lines


def read_cells(text: str, width: int) -> list[list[str]]:
    """`width` cells for each line, parted by tabs as a spreadsheet pastes them, or else by semicolons."""
    rows = []
    for line in text.splitlines():
        if not line.strip():
            continue
        separator = "\t" if "\t" in line else ";"
        cells = [tidy(cell) for cell in line.split(separator, width - 1)]
        while len(cells) < width:
            cells.append("")
        rows.append(cells)
    return rows


def write_cells(rows: Iterable[Sequence[str]]) -> str:
    """The text that `read_cells` reads back as these rows."""
    lines = []
    for row in rows:
        if ";" in row[0]:  # a semicolon in the name would be taken for the end of the cell
            lines.append("\t".join(row))
        else:
            lines.append("; ".join(row).rstrip("; "))
    return "\n".join(lines)


def refuse_repeats(names: Iterable[str]) -> None:
    seen: set[str] = set()
    for name in names:
        if name.casefold() in seen:
            raise ValidationError(f"{quoted(name)} is there twice. Remove one, or give it another name.")
        seen.add(name.casefold())


def checked_name(name: str) -> str:
    if len(name) > LONGEST_NAME:
        raise ValidationError(f"{quoted(name)} is too long for a table. Keep to {LONGEST_NAME} characters.")
    return name


def number_in(text: str, unit: str) -> str:
    """A number with the digits that were typed, and without its unit if that was typed too."""
    # A unit that starts with a digit, such as 1, cannot be told from the end of the number.
    typed = text if unit[:1].isdigit() else text.removesuffix(unit).rstrip()
    return "" if value_of(typed) is None else typed


def nominal_in(text: str, unit: str) -> tuple[str, str]:
    """A nominal value as it was typed, and the unit typed with it if that is not `unit`. Either may stand alone.

    >>> nominal_in("1 GΩ", "MΩ"), nominal_in("10 MΩ", "MΩ"), nominal_in("ng/g", "mg/kg")
    (('1', 'GΩ'), ('10', ''), ('', 'ng/g'))
    """
    for cut in reversed(range(min(len(text), LONGEST_NAME))):
        number = text[:cut].strip()
        own = text[cut:].strip()
        if (number and not is_number(number)) or own[0].isdigit():
            continue
        # Beside a pure number, such as a transmittance, a per cent sign is more likely a slip than a unit.
        is_slip = own == "%" and number and not shown_unit(unit)
        if (is_unit(own) or OTHER_RATIO.fullmatch(own)) and not is_slip:
            return number_in(number, ""), "" if plain(own) == plain(unit) else checked_name(own)
    return number_in(text, unit), ""


def value_of(typed: str) -> Decimal | None:
    try:
        number = read_number(typed)
    except NumberError as error:
        raise ValidationError(str(error)) from None
    if number and number.percent:
        raise ValidationError(f"{quoted(typed)} is in per cent. Give the number in the unit itself.")
    return number.value if number else None


def new_key() -> str:
    """A random key, so that nothing that referred to a removed artefact or point can attach itself to a new one."""
    return secrets.token_hex(4)


def keys_for(labels: Sequence[str], old: dict[str, str]) -> list[str]:
    """The key of each label, given the old ones by label. A line that was rewritten in its place keeps its key."""
    keys = {label: old[label] for label in labels if label in old}
    before = list(old)
    for change, start, end, new_start, new_end in SequenceMatcher(None, before, labels, autojunk=False).get_opcodes():
        gone = [label for label in before[start:end] if label not in labels]
        come = [label for label in labels[new_start:new_end] if label not in old]
        if change == "replace" and len(gone) == len(come):
            keys |= {new: old[label] for label, new in zip(gone, come, strict=True)}
    return [keys.get(label) or new_key() for label in labels]
