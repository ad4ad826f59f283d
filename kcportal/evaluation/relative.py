"""What the relative data are drawn from: the signed results with every laboratory's offset already taken out."""

from collections import Counter
from decimal import Context, Decimal

from msgspec.structs import replace

from kcportal.comparisons.models import Comparison
from kcportal.record.snapshot import Result
from kcportal.submissions.results import signed_results

EXACT = Context(prec=700)  # holds the difference of any two floats
SHOWN = Context(prec=6)  # more than a graph resolves, and fewer than a correction's rounding errors reach
# A change is a small whole number of the value's last digit, and so can be guessed. Divided by the relative change it
# gives the value, to as many digits as that has.
ROUGH = Context(prec=2)


def offset_free_rows(comparison: Comparison, *, may_show_values: bool = False) -> list[Result]:
    """Each value as a change since the laboratory's first of that artefact, for measurands that anyone repeated.

    Relative data are the same from these rows as from the values. But a float's rounding error depends on its size, so
    the offset goes first, in decimal arithmetic: then not one bit downstream depends on it. Dropped results stay in,
    because drops open only with Draft A.
    """
    relative = comparison.protocol.method.difference == "relative"
    digits = ROUGH if relative and not may_show_values else SHOWN
    rows = signed_results(comparison)
    first: dict[tuple[str, str, str, str], Decimal] = {}
    for row in sorted(rows, key=lambda row: row.step):
        first.setdefault(_series(row), Decimal(repr(row.value)))
    repeated = {series[:2] for series, count in Counter(map(_series, rows)).items() if count > 1}

    changes = []
    for row in rows:
        start = first[_series(row)]
        if (row.artefact, row.point) not in repeated or (relative and start == 0):
            continue
        # An uncertainty in per cent, or an extra field, could give the value away too.
        change = _since(start, row.value, relative, digits)
        changes.append(replace(row, value=change, u=1.0, u_correlated=0.0, dof=None, extras={}))
    return changes


def _series(row: Result) -> tuple[str, str, str, str]:
    return row.artefact, row.point, row.set, row.lab


def _since(first: Decimal, value: float, relative: bool, digits: Context) -> float:
    """The change from `first` to `value`, rounded to `digits`: as a difference or, if `relative`, as a ratio."""
    change = EXACT.subtract(Decimal(repr(value)), first)
    return 1 + float(digits.divide(change, first)) if relative else float(digits.plus(change))
