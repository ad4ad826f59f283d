"""Rows of a table as a laboratory would have entered them."""

from collections.abc import Sequence
from decimal import Decimal

from kcportal.comparisons.protocol import Reporting
from kcportal.sheets import ResultRow
from kcportal.submissions.cells import written
from kcportal.submissions.content import Entry

FLOAT_DIGITS = 17


def form_of(rows: Sequence[ResultRow]) -> Reporting:
    """The form in which all these uncertainties were stated, so that they keep their digits; or else the plain one."""
    forms = {Reporting(relative=row.stated.relative, expanded=row.stated.k is not None) for row in rows}
    # The reader gives the parts in the value's unit, which a relative form has no place for.
    has_parts = any(part is not None for row in rows for part in (row.u_correlated, row.u_a, row.u_b))
    form = forms.pop() if len(forms) == 1 else Reporting()
    return Reporting() if form.relative and has_parts else form


def entry_of(row: ResultRow, form: Reporting) -> Entry:
    # With no correlated part the analysis takes all of u, whereas a form would take its Type B.
    correlated = row.u if row.u_correlated is None and row.u_b is not None else row.u_correlated
    return Entry(
        value=written(row.value),
        total=_text(row.u if form == Reporting() else row.stated.number),
        k=_text(row.stated.k) if form.expanded else "",
        u_a=_text(row.u_a),
        u_b=_text(row.u_b),
        u_correlated=_text(correlated),
        dof=_text(row.dof),
        n=str(row.n or ""),
        temperature=_text(row.temperature),
    )


def _text(number: Decimal | None) -> str:
    """A quotient or a root is cut to the digits that the analysis computes with."""
    if number is None:
        return ""
    return written(number if len(number.as_tuple().digits) <= FLOAT_DIGITS else Decimal(repr(float(number))))
