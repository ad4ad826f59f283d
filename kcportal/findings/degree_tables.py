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
from kcportal.findings.words import NO_BREAK, about, key, listed, number_column, phrase

IndexPairs = tuple[Sequence[int], Sequence[int]]  # paired indices of measurands and laboratories


def laboratory_table(findings: Findings, i: int) -> Table:
    """Laboratory `i`'s degrees of equivalence, with a row for each measurand. It names no other laboratory."""
    e, lab = findings.evaluation, findings.evaluation.labs[i]
    rows = np.flatnonzero(np.isfinite(e.d[:, i])).tolist()
    cells = rows, [i] * len(rows)
    heading, names = measurand_field(findings, rows)
    stub = [marked(str(text), "*", out) for text, out in zip(names, findings.excluded[cells], strict=True)]
    scales = findings.scales(rows, typical(e.U[cells]))
    fields = [(heading, stub), *_degree_fields(findings, cells, scales)]
    caption = f"Degrees of equivalence of {lab}."
    return table(key("laboratory-table", lab), caption, fields, mark_notes(findings, cells))


def measurand_table(findings: Findings, m: int) -> Table:
    """The results and degrees of equivalence at measurand `m`, with a row for each laboratory."""
    e = findings.evaluation
    labs = np.flatnonzero(e.reported[m]).tolist()
    cells = [m] * len(labs), labs
    scales = [findings.scale_of(m)] * len(labs)
    x_scales = [findings.x_scale(m)] * len(labs)
    names = [marked(e.labs[i], "*", findings.excluded[m, i]) for i in labs]
    fields = [
        (Column("Laboratory"), names),
        value_field("`x`", e.x[cells], e.u[cells], x_scales),
    ]
    fields += _uncertainty_fields(findings, cells, scales)
    if e.lab_reference is not None and findings.by_set(m):
        # Sets have their own reference values, so each row shows the one that its x is compared with.
        fields.append(value_field("`x_ref`", e.lab_reference[cells], e.u[cells], x_scales))
    fields += _degree_fields(findings, cells, scales)
    notes = [reference_note(findings, m), *mark_notes(findings, cells), *result_notes(findings, [m])]
    caption = f"Results and degrees of equivalence{about(e.measurands[m])}."
    return table(key("equivalence-table", *e.measurands[m]), caption, fields, notes)


def result_notes(findings: Findings, measurands: Sequence[int]) -> list[Text]:
    """What a reader must know of the results at these measurands. A note that is not true of all says where it is."""
    missing = "this measurand" if len(measurands) == 1 else "a result"
    where_true: dict[str, list[int]] = {}
    for m in measurands:
        for note in _notes_at(findings, m, missing):
            where_true.setdefault(note, []).append(m)
    notes: list[Text] = []
    for note, places in where_true.items():
        if len(places) == len(measurands):
            notes.append(note)
        else:
            notes.append(f"For {some_measurands(findings, places)}: {note}")
    if findings.evaluation.options.leave_one_out:
        notes.append(phrase("Each `d` is taken to the reference value found without that laboratory."))
    return notes


def _notes_at(findings: Findings, m: int, missing: str) -> list[str]:
    """The notes on measurand `m`. `missing` completes "… did not report"."""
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
    links = [e.labs[i] for i in labs if np.isfinite(e.link_weight[m, i])]
    if links:
        notes.append(f"Linked through {listed(links)}; a link laboratory gets no new degree of equivalence.")
    return notes


def reference_note(findings: Findings, m: int) -> Text:
    """The sentence that gives the reference value of measurand `m`, with its expanded uncertainty."""
    if findings.by_set(m):
        return phrase(
            "Each set has its own reference value. For a laboratory with several sets, `x` and `x_ref` are means."
        )
    e, scale = findings.evaluation, findings.x_scale(m)
    U = 2 * e.u_reference[m]
    # An exact value has no U to be rounded by, so it gets the digits of the most precise result.
    rounded_by = U or 2 * smallest(e.u[m])
    value = scale.attach(beside(e.reference[m], rounded_by, scale)).replace(" ", NO_BREAK)
    spread = scale.attach(uncertainty(U, scale)).replace(" ", NO_BREAK)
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
    U = e.U[cells]
    En = []
    for number, is_discrepant in zip(e.En[cells], findings.discrepant[cells], strict=True):
        En.append(marked(fixed(number, 2), "†", is_discrepant))
    fields = [
        value_field("`d`", e.d[cells], U, scales),
        uncertainty_field("`U`", U, scales),
        value_field("`d_low`", e.d_low[cells], U, scales),
        value_field("`d_high`", e.d_high[cells], U, scales),
        (number_column("`E_n`"), En),
    ]
    if other := findings.alternative_degrees:
        other_U = other["U"][cells]
        fields.append(value_field("`d`", other["d"][cells], other_U, scales, "Alternative"))
        fields.append(uncertainty_field("`U`", other_U, scales, "Alternative"))
    return fields
