"""Running totals and corrected values, from as much of a table as has been understood."""

import math
from collections.abc import Iterator
from contextlib import suppress

import analysis
from kcportal.comparisons.protocol import Reporting

from ..cells import corrected_texts, significant
from ..content import Entry, Table
from ..corrections import applied_at, correct
from ..layout import Sheet
from ..quantities import standard_u

# Something that a line needs has not been typed yet. The page before signing says what.
UNFINISHED = (ValueError, TypeError, ArithmeticError)


def computed_name(artefact: object, point: str, key: str) -> str:
    return f"computed.{artefact}.{point}.{key}"


def computed(sheet: Sheet, table: Table, form: Reporting) -> dict[str, str]:
    return {
        computed_name(sheet.key, point.key, key): text
        for point in sheet.points
        for lines in (_totals, _standard, _corrected)
        for key, text in lines(table, point.key, form)
    }


def _totals(table: Table, point: str, form: Reporting) -> Iterator[tuple[str, str]]:
    entry = table.points.get(point, Entry())
    components = [(float(row.u[point]), float(row.rho or 1)) for row in table.budget if point in row.u]
    type_b = math.hypot(*(u for u, _ in components))
    if components:
        yield "budget", significant(type_b)
        yield "correlated", significant(math.hypot(*(math.sqrt(rho) * u for u, rho in components)))
        yield "uncorrelated", significant(math.hypot(*(math.sqrt(1 - rho) * u for u, rho in components)))
    if not (entry.u_a and (entry.u_b or components)):
        return
    u_a, u_b = float(entry.u_a), float(entry.u_b or type_b)
    if entry.k or not form.expanded:
        yield "total", significant(math.hypot(u_a, u_b) * float(entry.k or 1))
    if float(entry.n or 1) > 1:
        yield "dof", _effective_dof(u_a, float(entry.n) - 1, u_b, float(entry.dof_b or math.inf))


def _effective_dof(u_a: float, dof_a: float, u_b: float, dof_b: float) -> str:
    parts = [analysis.Component("Type A", u_a, "A", dof=dof_a), analysis.Component("Type B", u_b, dof=dof_b)]
    dof = analysis.combine(parts, k=1).dof
    return f"{dof:.0f}" if math.isfinite(dof) else "∞"


def _standard(table: Table, point: str, form: Reporting) -> Iterator[tuple[str, str]]:
    for part, entries in (("points", table.points), ("before_cleaning", table.before_cleaning)):
        with suppress(*UNFINISHED):
            yield f"standard_{part}", significant(standard_u(entries.get(point, Entry()), form))


def _corrected(table: Table, point: str, form: Reporting) -> Iterator[tuple[str, str]]:
    entry = table.counted.get(point)
    if entry and any(applied_at(table, point)):
        with suppress(*UNFINISHED):
            corrected = correct(table, point, float(entry.value), standard_u(entry, form))
            yield from zip(("corrected", "u_corrected"), corrected_texts(entry.value, *corrected), strict=True)
