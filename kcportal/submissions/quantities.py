"""The standard, absolute uncertainties of an entry that has been understood."""

import math
from collections.abc import Mapping

import analysis
from kcportal.comparisons.protocol import Reporting

from .content import ArtefactTable, Entry


def scale(entry: Entry, form: Reporting) -> float:
    """What turns an uncertainty as it was given into the unit of the value."""
    return abs(float(entry.value)) / 100 if form.relative else 1


def standard_total(entry: Entry, form: Reporting) -> float:
    """Still in per cent, if it was given so."""
    return float(entry.total) / (float(entry.k) if form.expanded else 1)


def standard_u(entry: Entry, form: Reporting) -> float:
    return standard_total(entry, form) * scale(entry, form)


def correlated_u(table: ArtefactTable, point: str, form: Reporting, rho: Mapping[str, str]) -> float:
    """The part that all of a laboratory's visits share. `rho` is by component name; where none is stated it is 1."""
    entry = table.counted[point]
    total = standard_total(entry, form)
    components = [
        analysis.Component(row.name, float(row.u[point]), rho=float(rho.get(row.name, 1)))
        for row in table.budget
        if point in row.u
    ]
    if entry.u_correlated:
        part = float(entry.u_correlated)
    elif components:
        part = analysis.correlated_part(components)
    elif entry.u_b:
        part = float(entry.u_b)
    else:
        # All that is not Type A, which is the whole where that is not stated either.
        random_share = min(1, float(entry.u_a or 0) / total)
        part = total * math.sqrt(1 - random_share**2)
    return min(part, total) * scale(entry, form)
