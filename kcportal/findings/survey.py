"""All En at a glance, and the bilateral degrees of equivalence."""

import numpy as np

from kcportal.documents import Block, Column, Paragraph, Section, Table
from kcportal.findings import graphs, summary
from kcportal.findings.context import Findings
from kcportal.findings.description import bilateral_formula
from kcportal.findings.grids import Filled, grid
from kcportal.findings.layout import Field, figure, mark_notes, marked, table
from kcportal.findings.numbers import beside, fixed, smallest, uncertainty
from kcportal.findings.words import about, key, name, number_column, phrase

SIDE_BY_SIDE = 6  # laboratories whose d and U fit across a page


def overview(findings: Findings) -> Section | None:
    """The graph of every En and, for several measurands, tables that sum it up."""
    labs = graphs.compared(findings)
    if not labs:
        return None
    several = len(findings.evaluated) > 1
    order = " Each laboratory's measurands run from left to right." if several else ""
    caption = phrase("Every `E_n`. Within the band, |`d`| is no greater than `U`.{}", order)
    blocks: list[Block] = [
        Paragraph(" ".join(summary.agreement(findings))),
        figure("overview-graph", caption, graphs.overview(findings)),
    ]
    if several:
        blocks.append(_tally(findings, labs))
        # That table has room for d and U alone, which would misstate an uneven interval.
        if len(labs) <= SIDE_BY_SIDE and not findings.uneven:
            blocks.append(_all_degrees(findings, labs))
    return Section("overview", "Overview of the degrees of equivalence", blocks)


def _tally(findings: Findings, labs: list[int]) -> Table:
    """A row for each laboratory: how many of its results are discrepant, and its En furthest from zero."""
    e = findings.evaluation
    En = e.En[:, labs]
    worst = np.nan_to_num(np.abs(En), nan=-1).argmax(axis=0)  # a missing En never wins
    beyond = "Interval without zero" if findings.uneven else "|`d`| > `U`"
    fields: list[Field] = [
        (Column("Laboratory"), [e.labs[i] for i in labs]),
        (number_column("Results"), [str(count) for count in np.isfinite(e.d[:, labs]).sum(axis=0)]),
        (number_column(beyond), [marked(str(count), "", count) for count in findings.discrepant[:, labs].sum(axis=0)]),
        (number_column("Furthest `E_n`"), [fixed(En[m, column], 2) for column, m in enumerate(worst)]),
        (Column("at"), [name(e.measurands[m]) for m in worst]),
    ]
    return table("overview-table", phrase("`E_n` by laboratory, with `k` = {}.", f"{e.options.en_k:g}"), fields)


def _all_degrees(findings: Findings, labs: list[int]) -> Table:
    """One table of d and U, with a row for each measurand and two columns for each laboratory."""
    e = findings.evaluation
    scales = findings.scales(range(len(e.measurands)), smallest(e.U))
    rows = {(*e.measurands[m], ""): m for m in findings.evaluated}
    columns: list[Filled] = []
    bracket = scales[0].bracket
    if not findings.shares_scale:
        columns.append((Column("Unit"), {line: scales[m].label or "1" for line, m in rows.items()}))
        bracket = ""
    for i in labs:
        d_cells, U_cells = {}, {}
        for line, m in rows.items():
            marks = ""
            if findings.excluded[m, i]:
                marks += "*"
            if findings.discrepant[m, i]:
                marks += "†"
            d_cells[line] = marked(beside(e.d[m, i], e.U[m, i], scales[m]), marks, when=marks)
            U_cells[line] = uncertainty(e.U[m, i], scales[m])
        columns.append((number_column("`d`", group=e.labs[i]), d_cells))
        columns.append((number_column("`U`", group=e.labs[i]), U_cells))
    notes = mark_notes(findings, findings.excluded, findings.discrepant)
    caption = phrase("All degrees of equivalence `d`, with their expanded uncertainties `U`{}.", bracket)
    return grid("all-degrees-table", caption, list(rows), columns, notes)


def bilateral(findings: Findings) -> Section | None:
    if not (findings.bilateral and findings.evaluated):
        return None
    tables = [bilateral_table(findings, m) for m in findings.evaluated]
    return Section("bilateral", "Bilateral degrees of equivalence", [*bilateral_formula(findings.evaluation), *tables])


def bilateral_table(findings: Findings, m: int) -> Table:
    """The difference between every two laboratories at measurand `m`, as row minus column."""
    e, scale = findings.evaluation, findings.scale_of(m)
    pairs, labs = e.bilateral(m), np.flatnonzero(e.reported[m])
    fields: list[Field] = [(Column("Laboratory"), [e.labs[i] for i in labs])]
    for j in labs:
        column = list(zip(pairs.d[labs, j], pairs.U[labs, j], strict=True))
        fields += [
            (number_column("`d`", group=e.labs[j]), [marked(beside(d, U, scale), "", abs(d) > U) for d, U in column]),
            (number_column("`U`", group=e.labs[j]), [uncertainty(U, scale) for _, U in column]),
        ]
    caption = f"Bilateral degrees of equivalence{about(e.measurands[m])}: row minus column{scale.bracket}."
    notes = [phrase("In bold, |`d`| is greater than `U`.")] if (np.abs(pairs.d) > pairs.U).any() else []
    return table(key("bilateral-table", *e.measurands[m]), caption, fields, notes)
