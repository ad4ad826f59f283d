"""The degrees of equivalence of many measurands in few pages: figures of small panels, and tables of d and U."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence

import numpy as np

from kcportal.documents import Block, Column, Figure, PrintedCell, Section, Table, Text
from kcportal.figures import Scale, most_panels
from kcportal.findings import graphs
from kcportal.findings.context import Findings
from kcportal.findings.degree_tables import result_notes
from kcportal.findings.grids import ColumnBySet, SetKey, grid
from kcportal.findings.layout import (
    FEW,
    FilledColumn,
    figure,
    mark_notes,
    marked,
    table,
    uncertainty_field,
    value_field,
)
from kcportal.findings.numbers import beside, fixed, smallest, uncertainty
from kcportal.findings.words import key, name, number_column, phrase

SIDE_BY_SIDE = 6  # laboratories whose d and U fit across a page
ROOM_FOR_EN = 4  # so few laboratories, or measurands, across a page leave room for a third number each


def figures_and_tables(findings: Findings) -> list[Block]:
    """Few laboratories share one table. With many, each figure has its own table, with a row for each of them."""
    if len(graphs.compared(findings)) <= SIDE_BY_SIDE:
        figures_of_groups = [_panels(findings, group) for group in groups(findings)]
        return [all_degrees(findings), *figures_of_groups]
    blocks: list[Block] = []
    for group in groups(findings):
        blocks += [_panels(findings, group), _by_laboratory(findings, group, "degrees-table")]
    return blocks


def alternative_tables(findings: Findings) -> list[Table]:
    """The same tables for the alternative evaluation."""
    if findings.alternative is None:
        return []
    other = Findings(findings.alternative, findings.snapshot, words=findings.words, set_word=findings.set_word)
    if not graphs.compared(other):
        return []
    if len(graphs.compared(other)) <= SIDE_BY_SIDE:
        return [all_degrees(other, "alternative-degrees-table")]
    return [_by_laboratory(other, group, "alternative-degrees-table") for group in groups(other)]


def groups(findings: Findings) -> list[list[int]]:
    """The measurands of each figure: an artefact's points, or else all the artefacts that have a single one."""
    e = findings.evaluation
    by_artefact: dict[str, list[int]] = {}
    for m in findings.evaluated:
        by_artefact.setdefault(e.measurands[m][0], []).append(m)
    together, singles = [], []
    for points in by_artefact.values():
        if len(points) > 1:
            together.append(points)
        else:
            singles += points
    if singles:
        together.append(singles)

    # What does not fit one figure is shared out evenly, so that no figure is left with a single panel.
    most = most_panels(len(graphs.compared(findings)))
    found = []
    for measurands in together:
        figure_count = math.ceil(len(measurands) / most)
        for part in np.array_split(measurands, figure_count):
            found.append(part.tolist())
    return found


def _subject(findings: Findings, group: Sequence[int]) -> tuple[str, list[str]]:
    """The end of a caption, which names the artefact if the group has one, and each measurand's title within it."""
    names = [findings.evaluation.measurands[m] for m in group]
    artefact = names[0][0]
    if artefact and all(own == artefact and point for own, point in names):
        is_bare = len(artefact) <= 2  # "for A" would not read as a name
        kind = f"{findings.words.artefact} " if is_bare else ""
        return f" for {kind}{artefact}", [point for _, point in names]
    return "", [name(where) for where in names]


def _panels(findings: Findings, group: Sequence[int]) -> Figure:
    subject, titles = _subject(findings, group)
    caption = f"Degrees of equivalence{subject}. {graphs.about_bars(findings)} Each panel has its own scale."
    first = findings.evaluation.measurands[group[0]]
    return figure(key("equivalence-panels", *first), caption, graphs.equivalence_panels(findings, group, titles))


def _cells(findings: Findings, m: int, i: int, scale: Scale, *, has_En: bool) -> dict[str, PrintedCell]:
    """One degree of equivalence as it is printed, by the symbols of its columns."""
    e = findings.evaluation
    marks = ""
    if findings.excluded[m, i]:
        marks += "*"
    if findings.discrepant[m, i]:
        marks += "†"
    U = e.U[m, i]
    cells = {"`d`": marked(beside(e.d[m, i], U, scale), marks, when=marks), "`U`": uncertainty(U, scale)}
    if findings.lopsided:  # d and U alone would misstate such an interval
        cells |= {"`d_low`": beside(e.d_low[m, i], U, scale), "`d_high`": beside(e.d_high[m, i], U, scale)}
    elif has_En:
        cells["`E_n`"] = fixed(e.En[m, i], 2)
    return cells


def _notes(findings: Findings, measurands: Sequence[int]) -> list[Text]:
    labs = graphs.compared(findings)
    notes = mark_notes(findings, np.ix_(measurands, labs))
    if np.isnan(findings.evaluation.d[np.ix_(measurands, labs)]).any():
        notes.append("A cell is empty where the laboratory has no degree of equivalence.")
    return notes + result_notes(findings, measurands)


def _caption(subject: str, bracket: str) -> Text:
    return phrase("Degrees of equivalence `d`{}{}, with their expanded uncertainties `U`{}.", bracket, subject, bracket)


def all_degrees(findings: Findings, own_key: str = "all-degrees-table") -> Table:
    """One table with a row for each measurand, and columns for each laboratory."""
    e = findings.evaluation
    labs = graphs.compared(findings)
    scales = findings.scales(range(len(e.measurands)), smallest(e.U))
    # A degree of equivalence is over all sets, so no line names one.
    lines = {(*e.measurands[m], ""): m for m in findings.evaluated}

    columns: list[ColumnBySet] = []
    if findings.shares_scale:
        caption = _caption("", scales[0].bracket)
    else:
        caption = _caption("", "")
        units = {line: scales[m].label or "1" for line, m in lines.items()}
        columns.append((Column("Unit"), units))

    has_En = len(labs) <= ROOM_FOR_EN
    for i in labs:
        by_symbol: dict[str, dict[SetKey, PrintedCell]] = defaultdict(dict)
        for line, m in lines.items():
            for symbol, cell in _cells(findings, m, i, scales[m], has_En=has_En).items():
                by_symbol[symbol][line] = cell
        for symbol, cells in by_symbol.items():
            columns.append((number_column(symbol, group=e.labs[i]), cells))
    notes = _notes(findings, findings.evaluated)
    return grid(findings, own_key, caption, list(lines), columns, notes)


def reduced_results(findings: Findings) -> Section | None:
    """The x and u that are evaluated, of each laboratory for which they are not just what it reported.

    With few measurands, the table of each measurand has them.
    """
    e = findings.evaluation
    if len(findings.evaluated) < FEW:
        return None
    rows_of = Counter(e.results.labels)
    is_changed = bool(e.options.difference) or e.results.u_transfer.any()
    labs = [i for i, lab in enumerate(e.labs) if is_changed or rows_of[lab] > e.reported[:, i].sum()]
    if not labs:
        return None
    measurands = range(len(e.measurands))
    x_scales, u_scales = findings.x_scales(measurands), findings.scales(measurands)
    lines = {(*e.measurands[m], ""): m for m in findings.evaluated}
    rows = findings.evaluated
    columns: list[ColumnBySet] = []
    for i in labs:
        x, u = e.x[rows, i], e.u[rows, i]
        x_column, x_cells = value_field("`x`", x, u, [x_scales[m] for m in rows], e.labs[i])
        u_column, u_cells = uncertainty_field("`u`", u, [u_scales[m] for m in rows], e.labs[i])
        columns.append((x_column, dict(zip(lines, x_cells, strict=True))))
        columns.append((u_column, dict(zip(lines, u_cells, strict=True))))
    notes = []
    if len(labs) < len(e.labs):
        notes.append(phrase("Every other laboratory gave one value, and its `x` and `u` are as reported."))
    what = "`x`, as a difference from the pilot," if e.options.difference else "`x`,"
    caption = phrase(f"A laboratory's result {what} with its standard uncertainty `u`.")
    results = grid(findings, "reduced-table", caption, list(lines), columns, notes)
    return Section("reduced", "Results that enter the evaluation", [results])


def _by_laboratory(findings: Findings, group: Sequence[int], kind: str) -> Table:
    """A row for each laboratory, and columns for each of these measurands."""
    e, labs = findings.evaluation, graphs.compared(findings)
    subject, titles = _subject(findings, group)
    scales = findings.scales_side_by_side(group)
    has_one_scale = len(set(scales)) == 1
    fields: list[FilledColumn] = [(Column("Laboratory"), [e.labs[i] for i in labs])]
    for m, title, scale in zip(group, titles, scales, strict=True):
        cells = [_cells(findings, m, i, scale, has_En=len(group) <= ROOM_FOR_EN) for i in labs]
        heading = title if has_one_scale else scale.heading(title)
        for symbol in cells[0]:
            of_each_lab = [own[symbol] for own in cells]
            fields.append((number_column(symbol, group=heading), of_each_lab))
    caption = _caption(subject, scales[0].bracket if has_one_scale else "")
    return table(key(kind, *e.measurands[group[0]]), caption, fields, _notes(findings, group))
