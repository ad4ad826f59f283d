"""Rows of a table as a laboratory would have entered them."""

from collections.abc import Sequence
from decimal import Decimal

from msgspec.structs import replace

from kcportal.comparisons.protocol import Reporting
from kcportal.record.fields import FIELDS
from kcportal.sheets import ResultRow
from kcportal.submissions.cells import written
from kcportal.submissions.content import Entry
from kcportal.submissions.files.entries import entry_of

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


def loaded_entry(row: ResultRow, form: Reporting) -> Entry:
    """As an upload would enter the row, but so that it is evaluated just as `kcportal analyse` evaluates it."""
    correlated = row.u_correlated
    if correlated is None and row.u_b is not None:
        # With no correlated part the analysis takes all of u, whereas a form would take its Type B.
        correlated = row.u
    entry = entry_of(row, form, text=as_text)
    return replace(entry, total=as_text(Decimal(entry.total)), u_correlated=as_text(correlated))


def as_text(number: Decimal | None) -> str:
    """A quotient or a root is cut to the digits that the analysis computes with."""
    if number is None:
        return ""
    return written(number if len(number.as_tuple().digits) <= FLOAT_DIGITS else Decimal(repr(float(number))))
