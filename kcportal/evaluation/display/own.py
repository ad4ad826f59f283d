"""A laboratory's own degrees of equivalence, and what they say of its claimed capability."""

from collections.abc import Sequence

from analysis import decimal_places
from kcportal import documents
from kcportal.documents import Column, Marked, PrintedCell
from kcportal.figures import Scale
from kcportal.findings import Findings
from kcportal.findings.layout import FilledColumn, measurand_field, number_field, table, uncertainty_field, value_field
from kcportal.findings.numbers import fixed, typical
from kcportal.findings.words import phrase

from ..capability import Verdict


def support(found: Findings, verdicts: Sequence[Verdict]) -> str:
    """`support_table` as HTML."""
    return documents.html_blocks([support_table(found, verdicts)])


def support_table(found: Findings, verdicts: Sequence[Verdict]) -> documents.Table:
    """A row for each verdict."""
    rows = [each.measurand for each in verdicts]
    claimed = [each.claimed for each in verdicts]
    reported = [each.reported for each in verdicts]
    U = [each.U for each in verdicts]
    scales = found.scales(rows, typical(reported))

    def three_digits(U: float, scale: Scale) -> str:
        """With two, a claim that is a little too small would print like the uncertainty reported."""
        return fixed(U, decimal_places(U) + 1, scale)

    fields: list[FilledColumn] = [
        measurand_field(found, rows),
        number_field("Claimed", map(three_digits, claimed, scales), scales),
        number_field("Reported", map(three_digits, reported, scales), scales),
        value_field("`d`", [each.d for each in verdicts], U, scales),
        uncertainty_field("`U` with the claim", U, scales),
        (Column("Finding"), [_finding(each) for each in verdicts]),
    ]
    caption = phrase("The claim and the laboratory's own reported uncertainty, both with `k` = 2.")
    return table("claims", caption, fields)


def _finding(verdict: Verdict) -> PrintedCell:
    faults = []
    if not verdict.not_smaller:
        faults.append("smaller than the uncertainty reported")
    if not verdict.within:
        faults.append("|d| exceeds U")
    return Marked(f"Not supported: {', and '.join(faults)}") if faults else "Supported"
