"""The rows of tables A.2 and A.3: what they are called, and which of them a form has."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass

from kcportal.comparisons.protocol import TEMPERATURE, Protocol, Reporting
from kcportal.record.fields import FIELDS, FORM_FIELDS
from kcportal.record.measurand import labelled, shared_unit

from .content import ArtefactTable, Entry
from .corrections import type_of

NAMES = {field.name: field.title for field in FORM_FIELDS}


@dataclass(frozen=True)
class FormRow:
    key: str  # a field of `Entry`
    name: str
    unit: str = ""  # with the coverage factor, for an uncertainty

    def __str__(self) -> str:
        return labelled(self.name, self.unit)


def rows_of(
    protocol: Protocol, form: Reporting, units: Collection[str], tables: Iterable[ArtefactTable] = ()
) -> list[FormRow]:
    """The rows that are asked for, and any other that one of these tables fills or needs.

    `units` are those of the measurands that the rows run across.
    """
    asked = ["always"]
    if form.full:
        asked.append("full")
    if form.expanded:
        asked.append("expanded")
    keys = {field.name for field in FORM_FIELDS if field.asked in asked}
    if protocol.needs_random_part:
        keys.add("u_a")
    if protocol.is_dated:
        keys.add("date")
    for table in tables:
        for entry in (*table.points.values(), *table.before_cleaning.values()):
            keys.update(key for key in NAMES if getattr(entry, key))
        if any(type_of(name).needs_temperature for name in table.corrections):
            keys.add("temperature")
    order = [key for key in NAMES if key in keys]
    if protocol.needs_random_part and not form.full:
        # The total then stays beside the value, where two pasted columns put it.
        order.remove("u_a")
        before_it = "k" if form.expanded else "total"
        order.insert(order.index(before_it) + 1, "u_a")
    return [row_of(key, protocol, form, units) for key in order]


def row_of(key: str, protocol: Protocol, form: Reporting, units: Collection[str]) -> FormRow:
    if key == "value":
        quantity = protocol.quantity[:1].upper() + protocol.quantity[1:]
        return FormRow(key, quantity or NAMES[key], shared_unit(units))
    if key == "date":
        return FormRow(key, NAMES[key], "year-month-day")
    if key == "temperature":
        condition = protocol.condition(TEMPERATURE)
        return FormRow(key, NAMES[key], (condition and condition.unit) or "°C")
    if key == "total" and form.expanded:
        return FormRow(key, "Expanded uncertainty U", _scale(form, units))
    if key == "u_a" and protocol.needs_random_part and not form.full:
        return FormRow(key, "Its random part, Type A", standard_unit(form, units))
    if FIELDS[key].kind == "uncertainty":
        name = "Standard uncertainty" if key == "total" and not form.full else NAMES[key]
        return FormRow(key, name, standard_unit(form, units))
    return FormRow(key, "Coverage factor k" if key == "k" else NAMES[key])


def standard_unit(form: Reporting, units: Collection[str]) -> str:
    return f"{_scale(form, units)}, k = 1"


def filled(entry: Entry) -> dict[str, str]:
    """The fields of an entry that are not empty, by name."""
    return {key: getattr(entry, key) for key in NAMES if getattr(entry, key)}


def _scale(form: Reporting, units: Collection[str]) -> str:
    if form.relative:
        return "% of the value"
    # Not "of the value": a value may be typed with another prefix, and a bare uncertainty does not follow it.
    return "unit of the measurand" if len(set(units)) > 1 else shared_unit(units) or "absolute"
