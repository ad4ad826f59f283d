"""The standard, absolute uncertainties of an entry that has been understood."""

import math
from collections.abc import Mapping
from decimal import Context, Decimal, Inexact

import analysis
from kcportal.comparisons.protocol import Reporting

from .content import ArtefactTable, Entry


def scale(entry: Entry, form: Reporting) -> float:
    """What turns an uncertainty as it was given into the unit of the value."""
    return abs(float(entry.value)) / 100 if form.relative else 1


def exact_per_cent(u: str, value: str) -> str:
    """The per cent of the value that an absolute uncertainty is, if exactly so to four digits. Otherwise nothing.

    So it is with one that was typed as relative, of which a signed result keeps only the product.

    >>> exact_per_cent("0.00050080", "0.12520"), exact_per_cent("0.0005", "0.12520")
    ('0.4', '')
    """
    if not (u and value and Decimal(value)):
        return ""
    context = Context(prec=4)
    share = context.divide(Decimal(u), Decimal(value).copy_abs())
    return "" if context.flags[Inexact] else f"{share.scaleb(2):f}"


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
