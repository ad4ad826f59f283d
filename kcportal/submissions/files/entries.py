"""A row of an ordinary table as an entry of the form: in the protocol's unit, with uncertainties as it asks."""

from collections.abc import Callable
from dataclasses import replace
from decimal import Context, Decimal

from msgspec import structs

from kcportal.comparisons.protocol import Protocol, Reporting
from kcportal.record.fields import FIELDS
from kcportal.record.measurand import Measurand
from kcportal.sheets import Problem, ResultRow, conversion, quoted, shifted

from ..cells import significant, written
from ..content import Entry
from ..rows import row_of
from .intake import Intake

ROUNDED = Context(prec=6)  # for a quotient that does not end
LONGEST = 17  # digits


def _text(number: Decimal | None) -> str:
    if number is None:
        return ""
    return written(ROUNDED.plus(number) if len(number.as_tuple().digits) > LONGEST else number)


def entry_of(
    row: ResultRow, form: Reporting, *, power: int = 0, text: Callable[[Decimal | None], str] = _text
) -> Entry:
    """Every row that is uploaded or loaded becomes an entry here.

    `power` is the power of ten that takes its numbers to the form's unit, and `text` writes those that may not end.
    """

    def uncertainty(absolute: Decimal | None) -> str:
        if absolute is None:
            return ""
        return text(shifted(absolute / abs(row.value), 2) if form.relative else shifted(absolute, power))

    stated = row.stated
    k = (stated.k or Decimal(1)) if form.expanded else None
    if stated.is_sum:
        total = uncertainty(row.u)
    elif stated.relative == form.relative and (form.expanded or not stated.k):
        # The file states it as the form asks, so it keeps its digits.
        total = written(stated.number if form.relative else shifted(stated.number, power))
    elif form.expanded:
        absolute_expanded = stated._replace(k=None).standard(row.value)
        total = uncertainty(absolute_expanded)
    else:
        total = uncertainty(row.u)
    extras = {}
    for name, given in row.extras.items():
        if name not in Entry.__struct_fields__:
            continue  # no form asks for it
        if isinstance(given, Decimal):
            extras[name] = uncertainty(given) if FIELDS[name].kind == "uncertainty" else text(given)
        else:
            extras[name] = str(given)
    return Entry(
        value=written(shifted(row.value, power)),
        n=str(row.n or ""),
        temperature=text(row.temperature),
        u_a=uncertainty(row.u_a),
        u_b=uncertainty(row.u_b),
        total=total,
        k=text(k),
        dof=text(row.dof),
        u_correlated=uncertainty(row.u_correlated) if row.states_correlated else "",
        **extras,
    )


def checked_entry(
    row: ResultRow, measurand: Measurand, protocol: Protocol, form: Reporting, intake: Intake, at: Problem
) -> Entry | None:
    """The entry of an uploaded row, or None if the form cannot take it. `intake` is told why, and what is converted."""
    power = _power(row, measurand, intake, at)
    if power is None:
        return None
    if form.relative and not row.value:
        intake.refuse(at, "The form asks for uncertainties in per cent of the value, and this value is zero.")
        return None
    _remark_on_form(row, form, intake)
    unit = row_of("temperature", protocol, form, ()).unit
    if row.temperature is not None and unit != "°C":
        intake.remark(at, f"The protocol's temperatures are in {unit}, so this one is left out. Enter it in the table.")
        row = replace(row, temperature=None)
    entry = entry_of(row, form, power=power)
    if row.stated.is_sum:
        # It gets the digits that it would have had if its parts had been typed.
        return structs.replace(entry, total=significant(float(entry.total)))
    return entry


def _power(row: ResultRow, measurand: Measurand, intake: Intake, at: Problem) -> int | None:
    """What takes the file's numbers to the measurand's unit, as a power of ten."""
    unit = measurand.shown_unit
    if not row.unit:
        return 0
    is_per_cent_of_one = row.unit == "%" and not unit
    power = -2 if is_per_cent_of_one else conversion(row.unit, unit)
    if power:
        intake.remark(
            Problem(""), f"The file's numbers are converted from {quoted(row.unit)} to {unit or 'fractions'}."
        )
    if power is not None:
        return power
    options = {"same": f"The same as the protocol's: {unit or 'no unit'}"}
    return 0 if intake.choose("unit", row.unit, options, (), at) else None


def _remark_on_form(row: ResultRow, form: Reporting, intake: Intake) -> None:
    stated = row.stated
    kind = f"expanded with k = {stated.k}" if stated.k else "standard (k = 1)"
    text = f"The file's uncertainties are read as {'relative' if stated.relative else 'absolute'} and {kind}."
    if stated.k and not form.expanded:
        text += " They are divided by k, since the form asks for standard ones."
    if stated.relative != form.relative:
        text += f" They are converted to {'per cent' if form.relative else 'absolute ones'}, as the form asks."
    intake.remark(Problem(""), text)
    if not row.included and not row.extras.get("variant"):
        intake.remark(Problem(""), "Results marked as excluded are entered like the others. Exclusions come later.")
