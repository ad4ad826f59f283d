"""The consistency test, weights and exclusions, reference values, and what could not be evaluated."""

from collections import defaultdict

import numpy as np

from kcportal.documents import Block, Column, Items, Paragraph, Section, Table
from kcportal.findings import summary
from kcportal.findings.context import Findings
from kcportal.findings.layout import EXCLUDED_NOTE, Field, marked, matrix, measurand_field, table
from kcportal.findings.numbers import beside, fixed, probability, smallest, uncertainty
from kcportal.findings.words import name, number_column, phrase, say


def consistency(findings: Findings) -> Section | None:
    e, scale = findings.evaluation, findings.scale
    if not (rows := np.flatnonzero(np.isfinite(e.chi2)).tolist()):
        return None
    added = e.s[rows] > 0
    fields: list[Field] = [
        measurand_field(findings, rows),
        (number_column("`n`"), [str(count) for count in e.included[rows].sum(axis=1)]),
        (number_column("`u_cutoff`", scale), [uncertainty(each, scale) for each in e.cutoff[rows]]),
        (number_column("`χ^2`"), [fixed(each, 2) for each in e.chi2[rows]]),
        (number_column("Critical value"), [fixed(each, 2) for each in e.chi2_critical[rows]]),
        (number_column("`p`"), [probability(each) for each in e.p_value[rows]]),
        (number_column("`R_B`"), [fixed(each, 2) for each in e.birge[rows]]),
        (Column("Test"), [marked("passed" if good else "failed", "", not good) for good in e.consistent[rows]]),
        (number_column("`s`", scale), [uncertainty(each, scale) for each in np.where(added, e.s[rows], np.nan)]),
        (number_column("`χ^2` with `s`"), [fixed(each, 2) for each in np.where(added, e.chi2_after_s[rows], np.nan)]),
    ]
    note = phrase("`n` results enter the test; `p` is the chance of so large a `χ^2`; `R_B` is the Birge ratio.")
    test = table("consistency-table", "The consistency test, at a significance level of 5 %.", fields, [note])
    return Section("consistency", "Consistency", [Paragraph(" ".join(summary.consistency(findings))), test])


def weights(findings: Findings) -> Section | None:
    e = findings.evaluation
    blocks: list[Block] = []
    if findings.excluded.any():
        blocks += [Paragraph(" ".join(summary.exclusions(findings))), _exclusions(findings)]
    if not np.isfinite(e.weight).any():
        return Section("weights", "Exclusions", blocks) if blocks else None
    cells = [
        [marked(fixed(weight, 3), "*", out) for weight, out in zip(e.weight[m], findings.excluded[m], strict=True)]
        for m in findings.evaluated
    ]
    notes = [EXCLUDED_NOTE] if blocks else []
    grid = matrix("weights-table", phrase("Weights `w` in the reference value."), findings, cells, notes)
    return Section("weights", "Weights and exclusions", [*(blocks or [Paragraph("No result is excluded.")]), grid])


def _exclusions(findings: Findings) -> Table:
    e, (measurands, labs) = findings.evaluation, np.nonzero(findings.excluded)
    fields = [
        measurand_field(findings, measurands.tolist()),
        (Column("Laboratory"), [e.labs[i] for i in labs]),
        (Column("Reason"), [findings.reason(m, i) for m, i in np.argwhere(findings.excluded).tolist()]),
    ]
    return table("exclusions-table", "Results excluded from the reference value.", fields)


def reference_values(findings: Findings) -> Section | None:
    e, rows = findings.evaluation, findings.evaluated
    if not rows:
        return None
    u = e.u_reference[rows]
    scale = findings.scale_for(2 * smallest(u))
    x_scale = scale if e.options.difference else findings.x_scale()
    values = [beside(*pair, x_scale) for pair in zip(e.reference[rows], 2 * u, strict=True)]
    fields = [
        measurand_field(findings, rows),
        (number_column("`x_ref`", x_scale), values),
        (number_column("Standard uncertainty", scale), [uncertainty(each, scale) for each in u]),
        (number_column("Expanded uncertainty, `k` = 2", scale), [uncertainty(2 * each, scale) for each in u]),
    ]
    blocks: list[Block] = [Paragraph(_meaning(findings)), table("reference-table", "Reference values.", fields)]
    return Section("reference-values", "Reference values", blocks)


def _meaning(findings: Findings) -> str:
    e, words = findings.evaluation, [summary.origin(findings)]
    if e.links:
        words.append("It is stated on the scale of the results here, and its uncertainty includes that of the link.")
    if e.options.difference:
        words.append(f"Like the results, it is {'a relative' if findings.relative else 'a'} difference from the pilot.")
    return " ".join(words)


def unevaluated(findings: Findings) -> Section | None:
    e = findings.evaluation
    items = [f"{name(where)}: {why}" for where, why in zip(e.measurands, e.problems, strict=True) if why]
    if not items:
        return None
    introduction = say("These measurands have no reference value and no degrees of equivalence.")
    return Section("not-evaluated", "Measurands that could not be evaluated", [introduction, Items(items)])


def remarks(findings: Findings) -> Section | None:
    """Warnings of the form "visit (measurands): cause" are told once for each cause."""
    visits = defaultdict(list)
    for warning in findings.evaluation.warnings:
        visit, colon, cause = warning.rpartition("): ")
        visits[cause].append(visit + colon)
    items = [
        found[0] + cause
        if len(found) == 1
        else f"For each of these visits, {cause.removesuffix('.')}: {'; '.join(v.removesuffix(': ') for v in found)}."
        for cause, found in visits.items()
    ]
    return Section("remarks", "Remarks on the evaluation", [Items(items)]) if items else None
