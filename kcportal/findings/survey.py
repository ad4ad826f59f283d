"""All En at a glance, and the bilateral degrees of equivalence."""

import numpy as np

from kcportal.documents import Block, Column, Figure, Paragraph, Section, Table
from kcportal.findings import compact, graphs, summary
from kcportal.findings.context import Findings
from kcportal.findings.description import bilateral_formula
from kcportal.findings.layout import CLOSE_NOTE, FilledColumn, figure, marked, table
from kcportal.findings.numbers import beside, fixed, print_alike, uncertainty
from kcportal.findings.words import about, key, name, number_column, phrase


def overview(findings: Findings) -> Section | None:
    """For the evaluation's page: the graph of every En and, for several measurands, tables that sum it up."""
    labs = graphs.compared(findings)
    if not labs:
        return None
    blocks: list[Block] = [Paragraph(" ".join(summary.agreement(findings))), overview_figure(findings)]
    if len(findings.evaluated) > 1:
        blocks.append(tally(findings))
        if len(labs) <= compact.SIDE_BY_SIDE:
            blocks.append(compact.all_degrees(findings))
    return Section("overview", "Overview of the degrees of equivalence", blocks)


def overview_figure(findings: Findings) -> Figure:
    order = " Each laboratory's measurands run from left to right." if len(findings.evaluated) > 1 else ""
    caption = phrase("Every `E_n`. Within the band, |`d`| is no greater than `U`.{}", order)
    return figure("overview-graph", caption, graphs.overview(findings))


def tally(findings: Findings) -> Table:
    """A row for each laboratory: how many of its results are discrepant, and its En furthest from zero."""
    labs = graphs.compared(findings)
    e = findings.evaluation
    En = e.En[:, labs]
    worst = np.nan_to_num(np.abs(En), nan=-1).argmax(axis=0)  # a missing En never wins
    beyond = "Interval without zero" if findings.has_intervals else "|`d`| > `U`"
    result_counts = np.isfinite(e.d[:, labs]).sum(axis=0)
    discrepant_counts = findings.discrepant[:, labs].sum(axis=0)
    furthest = [fixed(En[m, column], 2) for column, m in enumerate(worst)]
    furthest_at = [name(e.measurands[m]) for m in worst]
    fields: list[FilledColumn] = [
        (Column("Laboratory"), [e.labs[i] for i in labs]),
        (number_column("Results"), [str(count) for count in result_counts]),
        (number_column(beyond), [marked(str(count), "", count) for count in discrepant_counts]),
        (number_column("Furthest `E_n`"), furthest),
        (Column("at"), furthest_at),
    ]
    return table("overview-table", phrase("`E_n` by laboratory, with `k` = {}.", f"{e.options.en_k:g}"), fields)


def bilateral(findings: Findings) -> Section | None:
    if not (findings.bilateral and findings.evaluated):
        return None
    tables = [bilateral_table(findings, m) for m in findings.evaluated]
    return Section("bilateral", "Bilateral degrees of equivalence", [*bilateral_formula(findings.evaluation), *tables])


def bilateral_table(findings: Findings, m: int) -> Table:
    """The difference between every two laboratories at measurand `m`, as row minus column."""
    e, scale = findings.evaluation, findings.scale_of(m)
    pairs, labs = e.bilateral(m), np.flatnonzero(e.reported[m])
    fields: list[FilledColumn] = [(Column("Laboratory"), [e.labs[i] for i in labs])]
    for j in labs:
        differences, uncertainties = [], []
        for i in labs:
            d, U = pairs.d[i, j], pairs.U[i, j]
            differences.append(marked(beside(d, U, scale), "", when=abs(d) > U))
            uncertainties.append(uncertainty(U, scale))
        fields.append((number_column("`d`", group=e.labs[j]), differences))
        fields.append((number_column("`U`", group=e.labs[j]), uncertainties))
    caption = f"Bilateral degrees of equivalence{about(e.measurands[m])}: row minus column{scale.bracket}."
    notes = []
    if (np.abs(pairs.d) > pairs.U).any():
        notes.append(phrase("In bold, |`d`| is greater than `U`."))
    if print_alike(pairs.d, pairs.U, pairs.U):
        notes.append(phrase(CLOSE_NOTE))
    return table(key("bilateral-table", *e.measurands[m]), caption, fields, notes)
