"""The rows of tables A.2 and A.3: what they are called, and which of them a form has."""

from collections.abc import Iterable
from dataclasses import dataclass

from kcportal.comparisons.protocol import TEMPERATURE, Protocol, Reporting

from .content import Entry, Table
from .corrections import CORRECTIONS

NAMES = {
    "value": "Value",
    "n": "Number of measurements",
    "temperature": "Temperature",
    "u_a": "Type A uncertainty",
    "u_b": "Type B uncertainty",
    "total": "Total uncertainty",
    "k": "Coverage factor",
    "dof": "Degrees of freedom",
    "u_correlated": "Correlated uncertainty",
    "dof_b": "Degrees of freedom of Type B",
}
UNCERTAINTIES = ("u_a", "u_b", "total", "u_correlated")


@dataclass(frozen=True)
class FormRow:
    key: str  # a field of `Entry`
    name: str
    unit: str = ""  # with the coverage factor, for an uncertainty

    def __str__(self) -> str:
        return f"{self.name} ({self.unit})" if self.unit else self.name


def rows_of(protocol: Protocol, form: Reporting, tables: Iterable[Table] = ()) -> list[FormRow]:
    """The rows that are asked for, and any other that one of these tables fills or needs."""
    keys = {"value", "total"}
    keys |= {"n", "temperature", "u_a", "u_b", "dof", "dof_b"} if form.full else set()
    keys |= {"k"} if form.expanded else set()
    for table in tables:
        entries = [*table.points.values(), *table.before_cleaning.values()]
        keys |= {key for key in NAMES.keys() - keys if any(getattr(entry, key) for entry in entries)}
        keys |= {"temperature" for name in table.corrections if CORRECTIONS[name].needs_temperature}
    return [row_of(key, protocol, form) for key in NAMES if key in keys]


def row_of(key: str, protocol: Protocol, form: Reporting) -> FormRow:
    if key == "value":
        return FormRow(key, protocol.quantity[:1].upper() + protocol.quantity[1:] or NAMES[key], protocol.shown_unit)
    if key == "temperature":
        condition = protocol.condition(TEMPERATURE)
        return FormRow(key, NAMES[key], (condition and condition.unit) or "°C")
    if key == "total" and form.expanded:
        return FormRow(key, "Expanded uncertainty U", _scale(protocol, form))
    if key in UNCERTAINTIES:
        name = "Standard uncertainty" if key == "total" and not form.full else NAMES[key]
        return FormRow(key, name, standard_unit(protocol, form))
    return FormRow(key, "Coverage factor k" if key == "k" else NAMES[key])


def standard_unit(protocol: Protocol, form: Reporting) -> str:
    return f"{_scale(protocol, form)}, k = 1"


def filled(entry: Entry) -> dict[str, str]:
    return {key: text for key in NAMES if (text := getattr(entry, key))}


def _scale(protocol: Protocol, form: Reporting) -> str:
    return "% of the value" if form.relative else protocol.shown_unit or "absolute"
