"""Uncertainty budgets as other laboratories see them: names, uncertainties in one form, ρ and degrees of freedom."""

from collections.abc import Mapping
from decimal import Decimal

from msgspec import Struct

from analysis.rounding import to_digits
from kcportal.comparisons.protocol import Protocol
from kcportal.record.fingerprint import always_hashed
from kcportal.record.measurand import shared_unit, shown_unit

from .quantities import exact_per_cent, scale, standard_total
from .results import SignedTable
from .rows import NAMES


# Each version of the report stores these two, so a field is never renamed.
@always_hashed("name cells rho")
class BudgetLine(Struct, frozen=True, kw_only=True):
    name: str
    cells: tuple[str, ...]  # one for each point; empty where nothing was given
    rho: str = ""


@always_hashed("artefact step points relative components totals")
class BudgetTable(Struct, frozen=True, kw_only=True):
    """A laboratory's standard uncertainties for one artefact type at one visit, in per cent if `relative`."""

    artefact: str
    step: int | None = None  # a report gives it if the laboratory had several visits
    points: tuple[str, ...]  # their headings, with their units where those differ
    relative: bool
    components: tuple[BudgetLine, ...]
    totals: tuple[BudgetLine, ...]  # Type A, Type B, the total and degrees of freedom, as far as they were given
    unit: str | None = None  # where it is not the comparison's; empty if each point states its own


def budget_of(
    signed: SignedTable, protocol: Protocol, *, halves_up: bool = True, hides_values: bool = False
) -> BudgetTable:
    """The budget of a signed table, always in the protocol's form.

    An uncertainty in both forms would give the value away, so one that has to be converted keeps only two digits.
    With `hides_values`, so does one that is a round per cent of the value, since its digits are the value's.
    Without `halves_up` it is rounded as its float is, which is what stored drafts hold hashes of.
    """
    form, relative = signed.form, protocol.reporting.relative
    entries = {point.key: signed.entry(point) for point in signed.points}

    def short(number: float, digits: int) -> str:
        if halves_up:
            number = to_digits(number, digits)
        return f"{number:.{digits}g}"

    def betrays_value(key: str, text: str) -> bool:
        if form.relative or not hides_values or not text:
            return False
        per_cent = exact_per_cent(text, entries[key].value)
        return bool(per_cent) and _digits_in(text) > max(2, _digits_in(per_cent))

    def shown(key: str, text: str) -> str:
        """A typed uncertainty at the point `key`, in the protocol's form."""
        if not text:
            return text
        if form.relative == relative:
            return short(float(text), 2) if betrays_value(key, text) else text
        size = abs(float(entries[key].value))
        if relative:
            return short(100 * float(text) / size, 2) if size else ""
        return short(float(text) * scale(entries[key], form), 2)

    def line(name: str, texts: Mapping[str, str], rho: str = "") -> BudgetLine:
        return BudgetLine(name=name, cells=tuple(shown(key, texts.get(key, "")) for key in entries), rho=rho)

    total = {}
    for key, entry in entries.items():
        digits = 2 if betrays_value(key, entry.total) else 3
        total[key] = short(standard_total(entry, form), digits) if form.expanded else entry.total
    totals = [
        line(NAMES["u_a"], {key: entry.u_a for key, entry in entries.items()}),
        line(NAMES["u_b"], {key: entry.u_b for key, entry in entries.items()}),
        line(NAMES["total"], total),
        BudgetLine(name=NAMES["dof_b"], cells=tuple(entry.dof_b for entry in entries.values())),
        BudgetLine(name=NAMES["dof"], cells=tuple(entry.dof for entry in entries.values())),
    ]
    unit = shared_unit(signed.sheet.units)
    headings = tuple(point.label if relative else signed.sheet.heading(point) for point in signed.points)
    components = tuple(line(each.name, each.u, signed.rho.get(each.name, "")) for each in signed.table.budget)
    return BudgetTable(
        artefact=signed.sheet.kind.name,
        points=headings,
        relative=relative,
        components=components,
        totals=tuple(each for each in totals if any(each.cells)),
        unit=None if unit == shown_unit(protocol.unit) else unit,
    )


def _digits_in(number: str) -> int:
    """Its significant digits, without the zeros at its end."""
    return len(Decimal(number).normalize().as_tuple().digits)
