"""Running totals and corrected values, from as much of a table as has been understood."""

import math
from collections.abc import Iterator

from kcportal.comparisons.protocol import Reporting

from ..content import Entry, Table
from ..corrections import applied_at, correct
from ..layout import Sheet
from ..quantities import standard_u
from ..wording import corrected_texts, significant


def computed_name(artefact: object, point: str, key: str) -> str:
    return f"computed.{artefact}.{point}.{key}"


def computed(sheet: Sheet, table: Table, form: Reporting) -> dict[str, str]:
    return {
        computed_name(sheet.key, point.key, key): text
        for point in sheet.points
        for key, text in (*_totals(table, point.key, form), *_as_evaluated(table, point.key, form))
    }


def _totals(table: Table, point: str, form: Reporting) -> Iterator[tuple[str, str]]:
    entry = table.points.get(point, Entry())
    components = [float(row.u[point]) for row in table.budget if point in row.u]
    type_b = math.hypot(*components)
    if components:
        yield "budget", significant(type_b)
    if entry.u_a and (entry.u_b or components) and (entry.k or not form.expanded):
        total = math.hypot(float(entry.u_a), float(entry.u_b or type_b))
        yield "total", significant(total * float(entry.k or 1))


def _as_evaluated(table: Table, point: str, form: Reporting) -> Iterator[tuple[str, str]]:
    entry = table.counted.get(point, Entry())
    try:
        value, u = float(entry.value), standard_u(entry, form)
        yield "standard", significant(u)
        if any(applied_at(table, point)):
            texts = corrected_texts(entry.value, *correct(table, point, value, u))
            yield from zip(("corrected", "u_corrected"), texts, strict=True)
    except (ValueError, TypeError, ArithmeticError):
        return  # Something that it needs has not been typed yet. The page before signing says what.
