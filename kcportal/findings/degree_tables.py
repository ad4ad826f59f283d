"""The tables of degrees of equivalence."""

from collections.abc import Sequence

import numpy as np

from kcportal.documents import Column, Table, Text
from kcportal.figures import Scale
from kcportal.findings.context import Findings
from kcportal.findings.layout import (
    FilledColumn,
    mark_notes,
    marked,
    measurand_field,
    table,
    uncertainty_field,
    value_field,
)
from kcportal.findings.numbers import beside, fixed, smallest, typical, uncertainty
from kcportal.findings.summary import some_measurands
from kcportal.findings.words import about, key, listed, number_column, phrase

IndexPairs = tuple[Sequence[int], Sequence[int]]  # paired indices of measurands and laboratories


def laboratory_table(findings: Findings, i: int) -> Table:
    """Laboratory `i`'s degrees of equivalence, with a row for each measurand. It names no other laboratory."""
    e, lab = findings.evaluation, findings.evaluation.labs[i]
    rows = np.flatnonzero(np.isfinite(e.d[:, i])).tolist()
    cells = rows, [i] * len(rows)
    heading, names = measurand_field(findings, rows)
    stub = [marked(str(text), "*", out) for text, out in zip(names, findings.excluded[cells], strict=True)]
    fields = [(heading, stub), *_degree_fields(findings, cells, findings.scales(rows, typical(e.U[cells])))]
    return table(key("laboratory-table", lab), f"Degrees of equivalence of {lab}.", fields, mark_notes(findings, cells))


def measurand_table(findings: Findings, m: int) -> Table:
    """The results and degrees of equivalence at measurand `m`, with a row for each laboratory."""
    e = findings.evaluation
    labs = np.flatnonzero(e.reported[m]).tolist()
    cells = [m] * len(labs), labs
    scales = [findings.scale_of(m)] * len(labs)
    fields = [
        (Column("Laboratory"), [marked(e.labs[i], "*", findings.excluded[m, i]) for i in labs]),
        value_field("`x`", e.x[cells], 2 * e.u[cells], [findings.x_scale(m)] * len(labs)),
        *_uncertainty_fields(findings, cells, scales),
        *_own_reference_fields(findings, m, labs),
        *_degree_fields(findings, cells, scales),
    ]
    notes = [reference_note(findings, m), *mark_notes(findings, cells), *result_notes(findings, [m])]
    caption = f"Results and degrees of equivalence{about(e.measurands[m])}."
    return table(key("equivalence-table", *e.measurands[m]), caption, fields, notes)


def result_notes(findings: Findings, measurands: Sequence[int]) -> list[Text]:
    """What a reader must know of the results at these measurands. A note that is not true of all says where it is."""
    where_true: dict[str, list[int]] = {}
    for m in measurands:
        for note in _notes_at(findings, m, "this measurand" if len(measurands) == 1 else "a result"):
            where_true.setdefault(note, []).append(m)
    notes: list[Text] = []
    for note, places in where_true.items():
        notes.append(note if len(places) == len(measurands) else f"For {some_measurands(findings, places)}: {note}")
    if findings.evaluation.options.leave_one_out:
        notes.append(phrase("Each `d` is taken to the reference value found without that laboratory."))
    return notes


def _notes_at(findings: Findings, m: int, missing: str) -> list[str]:
    e = findings.evaluation
    labs = np.flatnonzero(e.reported[m]).tolist()
    notes = list(e.notes[m])
    for named in findings.snapshot.counting_variants:
        if (named.artefact, named.point) == e.measurands[m]:
            notes.append(f"The result of {named.lab} that counts is by {named.variant}.")
    for guest in findings.snapshot.guests:
        if any(e.labs[i] == guest.lab for i in labs):
            notes.append(f"{guest.lab} takes part as {guest.in_words}.")
    if silent := findings.not_reporting(m):
        notes.append(f"{listed(silent)} did not report {missing}.")
    if links := [e.labs[i] for i in labs if np.isfinite(e.link_weight[m, i])]:
        notes.append(f"Linked through {listed(links)}; a link laboratory gets no new degree of equivalence.")
    return notes


def _own_reference_fields(findings: Findings, m: int, labs: list[int]) -> list[FilledColumn]:
    """Where sets have their own reference values, the one that each laboratory's x is compared with."""
    e = findings.evaluation
    if e.lab_reference is None or not findings.by_set(m):
        return []
    return [value_field("`x_ref`", e.lab_reference[m, labs], 2 * e.u[m, labs], [findings.x_scale(m)] * len(labs))]


def reference_note(findings: Findings, m: int) -> Text:
    if findings.by_set(m):
        return phrase(
            "Each set has its own reference value. For a laboratory with several sets, `x` and `x_ref` are means."
        )
    e, scale = findings.evaluation, findings.x_scale(m)
    U = 2 * e.u_reference[m]
    value = scale.attach(beside(e.reference[m], U or 2 * smallest(e.u[m]), scale))
    spread = scale.attach(uncertainty(U, scale))
    what = "As a difference from the pilot, the" if e.options.difference else "The"
    return phrase("{} reference value is {}, with an expanded uncertainty of {}.", what, value, spread)


def _uncertainty_fields(findings: Findings, cells: IndexPairs, scales: Sequence[Scale]) -> list[FilledColumn]:
    """The column of u: after its parts if it has several, and before u as a cut-off adjusted it."""
    e = findings.evaluation
    columns = {}
    if e.options.difference:
        columns = {"`u_own`": e.u_own, "`u_pilot`": e.u_pilot, "`u_transfer`": e.u_transfer}
    elif e.results.u_transfer.any():
        columns = {"`u_own`": e.u_own, "`u_transfer`": e.u_transfer}
    columns["`u`"] = e.u
    measurands, _ = cells
    if np.isfinite(e.cutoff[measurands[0]]):
        columns["`u_adj`"] = e.u_adj
    return [uncertainty_field(heading, u[cells], scales) for heading, u in columns.items()]


def _degree_fields(findings: Findings, cells: IndexPairs, scales: Sequence[Scale]) -> list[FilledColumn]:
    """The columns of d, U and En. Those of an interval's ends are empty, and left out, unless the method has them."""
    e = findings.evaluation
    En = [marked(fixed(each, 2), "†", far) for each, far in zip(e.En[cells], findings.discrepant[cells], strict=True)]
    fields = [
        value_field("`d`", e.d[cells], e.U[cells], scales),
        uncertainty_field("`U`", e.U[cells], scales),
        value_field("`d_low`", e.d_low[cells], e.U[cells], scales),
        value_field("`d_high`", e.d_high[cells], e.U[cells], scales),
        (number_column("`E_n`"), En),
    ]
    if findings.other:
        d, U = findings.other["d"][cells], findings.other["U"][cells]
        fields += [value_field("`d`", d, U, scales, "Alternative"), uncertainty_field("`U`", U, scales, "Alternative")]
    return fields
