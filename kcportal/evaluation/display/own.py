"""A laboratory's own degrees of equivalence, and what they say of its claimed capability."""

from collections.abc import Sequence

from analysis import decimal_places
from kcportal import documents
from kcportal.documents import Cell, Column, Marked
from kcportal.findings import Findings
from kcportal.findings.layout import Field, measurand_field, table
from kcportal.findings.numbers import beside, fixed, typical, uncertainty
from kcportal.findings.words import number_column, phrase

from ..capability import Verdict


def support(found: Findings, verdicts: Sequence[Verdict]) -> str:
    """An HTML table with a row for each verdict."""
    scale = found.scale_for(typical([each.reported for each in verdicts]))

    def three_digits(U: float) -> str:
        """With two, a claim that is a little too small would print like the uncertainty reported."""
        return fixed(U, decimal_places(U) + 1, scale)

    fields: list[Field] = [
        measurand_field(found, [each.measurand for each in verdicts]),
        (number_column("Claimed", scale), [three_digits(each.claimed) for each in verdicts]),
        (number_column("Reported", scale), [three_digits(each.reported) for each in verdicts]),
        (number_column("`d`", scale), [beside(each.d, each.U, scale) for each in verdicts]),
        (number_column("`U` with the claim", scale), [uncertainty(each.U, scale) for each in verdicts]),
        (Column("Finding"), [_finding(each) for each in verdicts]),
    ]
    caption = phrase("The claim and the laboratory's own reported uncertainty, both with `k` = 2.")
    return documents.html_blocks([table("claims", caption, fields)])


def _finding(verdict: Verdict) -> Cell:
    faults = []
    if not verdict.not_smaller:
        faults.append("smaller than the uncertainty reported")
    if not verdict.within:
        faults.append("|d| exceeds U")
    return Marked(f"Not supported: {', and '.join(faults)}") if faults else "Supported"
