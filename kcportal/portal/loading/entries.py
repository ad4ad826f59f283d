"""Rows of a table as a laboratory would have entered them."""

from collections.abc import Sequence
from decimal import Decimal

from kcportal.comparisons.protocol import Reporting
from kcportal.record.fields import FIELDS
from kcportal.sheets import ResultRow
from kcportal.submissions.cells import written
from kcportal.submissions.content import Entry

FLOAT_DIGITS = 17


def form_of(rows: Sequence[ResultRow]) -> Reporting:
    """The form in which all these uncertainties were stated, so that they keep their digits; or else the plain one."""
    forms = {Reporting(relative=row.stated.relative, expanded=row.stated.k is not None) for row in rows}
    if len(forms) != 1:
        return Reporting()
    form = forms.pop()
    # The reader gives the other uncertainties in the value's unit, which a relative form has no place for.
    if form.relative and any(_has_other_uncertainties(row) for row in rows):
        return Reporting()
    return form


def _has_other_uncertainties(row: ResultRow) -> bool:
    has_parts = any(part is not None for part in (row.u_correlated, row.u_a, row.u_b))
    return has_parts or any(FIELDS[name].kind == "uncertainty" for name in row.extras)


def entry_of(row: ResultRow, form: Reporting) -> Entry:
    """`form` is that of `form_of`, so the total is either as it was stated or standard."""
    correlated = row.u_correlated
    if correlated is None and row.u_b is not None:
        # With no correlated part the analysis takes all of u, whereas a form would take its Type B.
        correlated = row.u
    extras = {}
    for name, given in row.extras.items():
        if name in Entry.__struct_fields__:
            extras[name] = as_text(given) if isinstance(given, Decimal) else str(given)
    return Entry(
        value=written(row.value),
        total=as_text(row.u if form == Reporting() else row.stated.number),
        k=as_text(row.stated.k) if form.expanded else "",
        u_a=as_text(row.u_a),
        u_b=as_text(row.u_b),
        u_correlated=as_text(correlated),
        dof=as_text(row.dof),
        n=str(row.n or ""),
        temperature=as_text(row.temperature),
        **extras,
    )


def as_text(number: Decimal | None) -> str:
    """A quotient or a root is cut to the digits that the analysis computes with."""
    if number is None:
        return ""
    return written(number if len(number.as_tuple().digits) <= FLOAT_DIGITS else Decimal(repr(float(number))))
