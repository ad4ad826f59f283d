"""What an exclusion would do, before it is made."""

from collections.abc import Sequence

import numpy as np

from kcportal import documents
from kcportal.documents import Block, Column, Paragraph, Table
from kcportal.findings import Findings
from kcportal.findings.layout import FilledColumn, marked, measurand_field, table, uncertainty_field, value_field
from kcportal.findings.numbers import fixed
from kcportal.findings.words import name, number_column, phrase
from kcportal.record.measurand import Measurand

from ..inputs import Inputs

FEW = 3  # measurands for which every laboratory's En is listed


def effect(inputs: Inputs, before: Findings, lab: str, measurands: Sequence[Measurand]) -> str:
    """HTML tables of the reference values and of En, before and after `lab` is excluded at these measurands."""
    excluded = {(each.artefact, each.point, lab) for each in measurands}
    outcome = inputs.excluding(excluded).evaluate()
    states = {"Before": before, "After": Findings(outcome, inputs.snapshot)}
    rows = [outcome.measurands.index(each.names) for each in measurands]
    problems: list[Block] = []
    for m in rows:
        if outcome.problems[m]:
            text = f"{name(outcome.measurands[m])} could then not be evaluated. {outcome.problems[m]}"
            problems.append(Paragraph(text))
    return documents.html_blocks([*problems, _references(states, rows), _degrees(states, rows, lab)])


def _references(states: dict[str, Findings], rows: list[int]) -> Table:
    """The reference value and the χ² test of each measurand in `rows`, before and after."""
    before = states["Before"]
    scales = before.x_scales(rows)
    fields = [measurand_field(before, rows)]
    for title, found in states.items():
        e = found.evaluation
        U = 2 * e.u_reference[rows]
        chi2 = [marked(fixed(e.chi2[m], 2), "", not e.consistent[m]) for m in rows]
        critical = [fixed(e.chi2_critical[m], 2) for m in rows]
        fields += [
            value_field("`x_ref`", e.reference[rows], U, scales, title),
            uncertainty_field("`U`", U, scales, title),
            (number_column("`χ^2`", group=title), chi2),
            (number_column("Critical value", group=title), critical),
        ]
    caption = phrase("The reference value, its expanded uncertainty, and `χ^2`, in bold where the test fails.")
    return table("effect-references", caption, fields)


def _degrees(states: dict[str, Findings], rows: list[int], lab: str) -> Table:
    """En before and after. With many measurands, only `lab` is listed, and any other whose agreement changes."""
    before, after = states.values()
    e = before.evaluation
    agreement_changes = before.discrepant != after.discrepant
    lists_all = len(rows) <= FEW
    cells = []  # the places of measurand and laboratory
    for m in rows:
        for i in np.flatnonzero(e.reported[m]).tolist():
            if lists_all or e.labs[i] == lab or agreement_changes[m, i]:
                cells.append((m, i))
    fields: list[FilledColumn] = [
        measurand_field(before, [m for m, _ in cells]),
        (Column("Laboratory"), [e.labs[i] for _, i in cells]),
    ]
    for title, found in states.items():
        En = [marked(fixed(found.evaluation.En[cell], 2), "", found.discrepant[cell]) for cell in cells]
        fields.append((number_column(f"`E_n` {title.lower()}"), En))
    whose = "every laboratory" if lists_all else f"{lab}, and of any other laboratory whose agreement changes"
    caption = phrase("`E_n` (`k` = {}) of {}. In bold, |`d`| is greater than `U`.", f"{e.options.en_k:g}", whose)
    return table("effect-degrees", caption, fields, stub=2)
