"""Evaluations of the same results, side by side."""

from collections.abc import Mapping

import numpy as np

from analysis import Evaluation
from kcportal.documents import Block, Column, PrintedCell, Section, Table
from kcportal.findings.compact import alternative_tables
from kcportal.findings.context import BY_SET_CELL, Findings, aligned, method_title
from kcportal.findings.degrees import is_compact
from kcportal.findings.description import alternative_method
from kcportal.findings.layout import FilledColumn, marked, measurand_field, table, uncertainty_field, value_field
from kcportal.findings.numbers import fixed
from kcportal.findings.words import counted, name, number_column, phrase, say
from kcportal.record.snapshot import Snapshot


def alternative(findings: Findings) -> Section | None:
    if (other := findings.alternative) is None:
        return None
    introduction = say(
        "The same results were also evaluated in another way, for information. Its degrees of equivalence stand "
        "beside the official ones in the graphs of each measurand, and do not replace them."
    )
    both = {method_title(findings.evaluation): findings.evaluation, f"Alternative: {method_title(other)}": other}
    blocks = [introduction, *alternative_method(findings, other), *side_by_side(both, findings.snapshot)]
    if is_compact(findings):  # the few measurands' own tables hold both evaluations
        blocks += alternative_tables(findings)
    return Section("alternative", "Alternative evaluation", blocks)


def side_by_side(evaluations: Mapping[str, Evaluation], snapshot: Snapshot | None = None) -> list[Block]:
    """Reference values, and whose |En| crosses 1, under each title. The first evaluation sets the rows."""
    first_evaluation, *_ = evaluations.values()
    first = Findings(first_evaluation, snapshot or Snapshot())
    return [_reference_values(first, evaluations), *_problems(evaluations), *_crossings(first, evaluations)]


def _reference_values(first: Findings, evaluations: Mapping[str, Evaluation]) -> Table:
    rows = range(len(first.evaluation.measurands))
    fields = [measurand_field(first, rows)]
    for title, evaluation in evaluations.items():
        # Each evaluation has its own scale, unless each measurand has.
        findings = Findings(evaluation, first.snapshot) if first.shares_scale else first
        x_scales = findings.x_scales(rows)
        x = aligned(evaluation, "reference", first.evaluation)
        U = 2 * aligned(evaluation, "u_reference", first.evaluation)
        column, values = value_field("`x_ref`", x, U, x_scales, title)
        failures = dict(zip(evaluation.measurands, evaluation.problems, strict=True))
        cells: list[PrintedCell] = []
        for where, value in zip(first.evaluation.measurands, values, strict=True):
            if value:
                cells.append(value)
            elif where in failures and not failures[where]:
                cells.append(BY_SET_CELL)
            else:
                cells.append("not evaluated")
        fields.append((column, cells))
        fields.append(uncertainty_field("`U`", U, x_scales, title))
    return table("side-by-side-references", "Reference values and their expanded uncertainties, by evaluation.", fields)


def _problems(evaluations: Mapping[str, Evaluation]) -> list[Block]:
    """Why an evaluation has no answer for a measurand."""
    rows = []
    for title, evaluation in evaluations.items():
        for where, why in zip(evaluation.measurands, evaluation.problems, strict=True):
            if why:
                rows.append([name(where), title, why])
    if not rows:
        return []
    columns = [Column("Measurand"), Column("Evaluation"), Column("Reason")]
    return [Table("side-by-side-problems", "What could not be evaluated, and why.", columns, rows, stub=2)]


def _crossings(first: Findings, evaluations: Mapping[str, Evaluation]) -> list[Block]:
    """The results whose verdict depends on the choice of evaluation."""
    En = np.array([aligned(evaluation, "En", first.evaluation) for evaluation in evaluations.values()])
    # Two tests, because a missing En is neither above 1 nor within it.
    above_in_one = (np.abs(En) > 1).any(axis=0)
    within_in_one = (np.abs(En) <= 1).any(axis=0)
    measurands, labs = np.nonzero(above_in_one & within_in_one)
    if not labs.size:
        return [say("No |`E_n`| crosses 1 from one evaluation to another.")]
    fields: list[FilledColumn] = [
        measurand_field(first, measurands.tolist()),
        (Column("Laboratory"), [first.evaluation.labs[i] for i in labs]),
    ]
    for (title, evaluation), values in zip(evaluations.items(), En[:, measurands, labs], strict=True):
        column = number_column(f"`E_n` (`k` = {evaluation.options.en_k:g})", group=title)
        fields.append((column, [marked(fixed(each, 2), "", abs(each) > 1) for each in values]))
    caption = phrase("Results whose |`E_n`| crosses 1. Those above 1 are in bold.")
    return [
        say("For {}, |`E_n`| is above 1 in one evaluation and not in another.", counted(labs.size, "result")),
        table("side-by-side-crossings", caption, fields, stub=2),
    ]
