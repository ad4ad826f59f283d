"""All En at a glance, and the bilateral degrees of equivalence."""

import numpy as np

from kcportal.documents import Block, Cell, Column, Paragraph, Section, Table
from kcportal.findings import graphs, summary
from kcportal.findings.context import Findings
from kcportal.findings.description import bilateral_formula
from kcportal.findings.grids import Filled, grid
from kcportal.findings.layout import EXCLUDED_NOTE, Field, discrepant_note, figure, marked, table
from kcportal.findings.numbers import beside, fixed, smallest, uncertainty
from kcportal.findings.words import about, key, name, number_column, phrase

SIDE_BY_SIDE = 6  # laboratories whose d and U fit across a page


def overview(findings: Findings) -> Section | None:
    if not (labs := graphs.compared(findings)):
        return None
    order = " Each laboratory's measurands run from left to right." * (len(findings.evaluated) > 1)
    caption = phrase("Every `E_n`. Within the band, |`d`| is no greater than `U`.{}", order)
    blocks: list[Block] = [
        Paragraph(" ".join(summary.agreement(findings))),
        figure("overview-graph", caption, graphs.overview(findings)),
        *([_tally(findings, labs)] if order else []),
        *([_all_degrees(findings, labs)] if order and len(labs) <= SIDE_BY_SIDE and not findings.uneven else []),
    ]
    return Section("overview", "Overview of the degrees of equivalence", blocks)


def _tally(findings: Findings, labs: list[int]) -> Table:
    e = findings.evaluation
    En = e.En[:, labs]
    worst = np.nan_to_num(np.abs(En), nan=-1).argmax(axis=0)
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
    e, scale = findings.evaluation, findings.scale_for(smallest(findings.evaluation.U))
    rows = {(*e.measurands[m], ""): m for m in findings.evaluated}

    def degree(m: int, i: int) -> Cell:
        marks = "*" * int(findings.excluded[m, i]) + "†" * int(findings.discrepant[m, i])
        return marked(beside(e.d[m, i], e.U[m, i], scale), marks, marks)

    columns: list[Filled] = []
    for i in labs:
        d, U = (number_column(symbol, group=e.labs[i]) for symbol in ("`d`", "`U`"))
        columns += [
            (d, {line: degree(m, i) for line, m in rows.items()}),
            (U, {line: uncertainty(e.U[m, i], scale) for line, m in rows.items()}),
        ]
    notes = [(EXCLUDED_NOTE, findings.excluded), (discrepant_note(findings), findings.discrepant)]
    caption = phrase("All degrees of equivalence `d`, with their expanded uncertainties `U`{}.", scale.bracket)
    return grid("all-degrees-table", caption, list(rows), columns, [note for note, flags in notes if flags.any()])


def bilateral(findings: Findings) -> Section | None:
    if not (findings.bilateral and findings.evaluated):
        return None
    tables = [bilateral_table(findings, m) for m in findings.evaluated]
    return Section("bilateral", "Bilateral degrees of equivalence", [*bilateral_formula(findings.evaluation), *tables])


def bilateral_table(findings: Findings, m: int) -> Table:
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
