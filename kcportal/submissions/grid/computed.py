"""Running totals and corrected values, from as much of a table as has been understood."""

import math
from contextlib import suppress

import analysis
from kcportal.comparisons.protocol import Reporting

from ..cells import corrected_texts, significant
from ..content import ArtefactTable, Entry
from ..corrections import applied_at, correct
from ..layout import Sheet
from ..quantities import standard_u

# Something that a line needs has not been typed yet. The page before signing says what.
UNFINISHED = (ValueError, TypeError, ArithmeticError)


def computed_name(artefact: object, point: str, key: str) -> str:
    return f"computed.{artefact}.{point}.{key}"


def computed(sheet: Sheet, table: ArtefactTable, form: Reporting) -> dict[str, str]:
    """The text of each computed cell, by its name. `table` has been through `read_cells`, and may be incomplete."""
    texts = {}
    for point in sheet.points:
        lines = _totals(table, point.key, form)
        lines |= _standard(table, point.key, form)
        lines |= _corrected(table, point.key, form)
        for key, text in lines.items():
            texts[computed_name(sheet.key, point.key, key)] = text
    return texts


def _totals(table: ArtefactTable, point: str, form: Reporting) -> dict[str, str]:
    """Sums in quadrature, which take the components to be independent of each other."""
    entry = table.points.get(point, Entry())
    totals = {}
    # ρ is the share of a component's variance that the rounds have in common. Until one is stated, it is 1.
    components = [(float(row.u[point]), float(row.rho or 1)) for row in table.budget if point in row.u]
    type_b = math.hypot(*(u for u, _ in components))
    if components:
        correlated = [math.sqrt(rho) * u for u, rho in components]
        uncorrelated = [math.sqrt(1 - rho) * u for u, rho in components]
        totals["budget"] = significant(type_b)
        totals["correlated"] = significant(math.hypot(*correlated))
        totals["uncorrelated"] = significant(math.hypot(*uncorrelated))
    if not entry.u_a or not (entry.u_b or components):
        return totals

    # The Type B that the laboratory declares goes before the sum of its budget.
    u_a = float(entry.u_a)
    u_b = float(entry.u_b or type_b)
    if entry.k or not form.expanded:
        totals["total"] = significant(math.hypot(u_a, u_b) * float(entry.k or 1))
    # A mean of n readings has n - 1 degrees of freedom. A Type B that states none is taken as exactly known.
    readings = float(entry.n or 1)
    if readings > 1:
        totals["dof"] = _effective_dof(u_a, readings - 1, u_b, float(entry.dof_b or math.inf))
    return totals


def _effective_dof(u_a: float, dof_a: float, u_b: float, dof_b: float) -> str:
    """By the Welch–Satterthwaite formula, to the nearest whole number."""
    parts = [analysis.Component("Type A", u_a, "A", dof=dof_a), analysis.Component("Type B", u_b, dof=dof_b)]
    dof = analysis.combine(parts, k=1).dof
    return str(math.floor(dof + 0.5)) if math.isfinite(dof) else "∞"


def _standard(table: ArtefactTable, point: str, form: Reporting) -> dict[str, str]:
    texts = {}
    for part, entries in (("points", table.points), ("before_cleaning", table.before_cleaning)):
        with suppress(*UNFINISHED):
            texts[f"standard_{part}"] = significant(standard_u(entries.get(point, Entry()), form))
    return texts


def _corrected(table: ArtefactTable, point: str, form: Reporting) -> dict[str, str]:
    entry = table.counted.get(point)
    if entry is None or not any(applied_at(table, point)):
        return {}
    try:
        value, u = correct(table, point, float(entry.value), standard_u(entry, form))
        value_text, u_text = corrected_texts(entry.value, value, u)
    except UNFINISHED:
        return {}
    return {"corrected": value_text, "u_corrected": u_text}
