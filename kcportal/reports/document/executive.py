"""What the Executive Report says."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from kcportal.documents import Column, Document, Heading, Marked, Paragraph, PrintedCell, Prose, Section, Table
from kcportal.documents.model import Block
from kcportal.evaluation.capability import Verdict, verdicts
from kcportal.evaluation.display.own import support_table
from kcportal.evaluation.models import Claim
from kcportal.findings import Findings
from kcportal.findings.words import phrase

from ..models import Version

RULE = (
    "A claimed calibration and measurement capability (CMC) is an expanded uncertainty with `k` = 2. It counts as "
    "supported at a measurand when it is no smaller than the uncertainty that the laboratory reported, and the degree "
    "of equivalence `d` is within its uncertainty `U`. That `U` is computed with the claim in place of the "
    "laboratory's own uncertainty, and with no term for the scatter between laboratories. "
    "This is an aid to the review of claims, not its verdict."
)


def executive_document(version: Version, claims: Sequence[Claim], *, name: str, on: date) -> Document:
    """A summary of all laboratories, and a section for each that has a tested claim or a corrective action."""
    evaluation = version.evaluation
    findings = Findings(evaluation.outcome, evaluation.snapshot)
    claim_of = {evaluation.name_of(claim.laboratory): claim for claim in claims}
    rows, sections = [], []
    for lab in dict.fromkeys(evaluation.outcome.owners):
        claim = claim_of.get(lab, Claim())
        judged = verdicts(evaluation, claim) if lab in claim_of else []
        rows.append(_summary_row(findings, lab, claim, judged))
        if judged or claim.corrective_action:
            sections.append(_laboratory(findings, f"laboratory-{len(rows)}", lab, claim, judged))

    outside = "Interval of `d` without zero" if findings.has_intervals else "|`d`| > `U` as reported"
    counts = [Column(phrase(text), number=True) for text in (outside, "Claims tested", "Not supported")]
    columns = [Column("Laboratory"), *counts, Column("Finding"), Column("Corrective action")]
    summary = Table("summary", "The number of measurands of each kind, for each laboratory.", columns, rows)
    source = str(version) if version.name.is_draft else "the final report"
    opening = (
        f"This report sets each laboratory's claimed capability against its result in {source} of "
        f"{version.material.identifier}. The claims and corrective actions are the laboratories' own statements. "
        "It is for the members of the comparison, and is not published."
    )
    return Document(
        title="Executive Report",
        identifier=version.material.identifier,
        version=name,
        date=on,
        blocks=[Paragraph(opening), Paragraph(phrase(RULE)), summary],
        sections=sections,
        mark="Confidential",
        title_page=False,
    )


def _summary_row(findings: Findings, lab: str, claim: Claim, judged: Sequence[Verdict]) -> list[PrintedCell]:
    e = findings.evaluation
    # Of several variants, the one that counts is evaluated under the laboratory's own name.
    discrepant = int(findings.discrepant[:, e.labs.index(lab)].sum()) if lab in e.labs else 0
    unsupported = sum(not verdict.supported for verdict in judged)
    finding: PrintedCell
    if unsupported:
        finding = Marked("Not supported" if unsupported == len(judged) else "Supported in part")
    elif judged:
        finding = "Supported"
    elif claim.overall or claim.each:
        finding = "No degree of equivalence to test the claim"
    else:
        finding = "No claim"
    action = ""
    if claim.corrective_action:
        action = "Stated"
    elif unsupported or discrepant:
        action = "None stated"
    return [lab, str(discrepant), str(len(judged)), str(unsupported) if judged else "", finding, action]


def _laboratory(findings: Findings, key: str, lab: str, claim: Claim, judged: Sequence[Verdict]) -> Section:
    blocks: list[Block] = []
    if judged:
        blocks.append(replace(support_table(findings, judged), key=f"claims-{key}"))
    if claim.corrective_action:
        blocks += [Heading("Corrective action, as the laboratory states it"), Prose(claim.corrective_action)]
    elif not all(verdict.supported for verdict in judged):
        blocks.append(Paragraph("The laboratory has stated no corrective action."))
    return Section(key, lab, blocks)
