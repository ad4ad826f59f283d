"""How the reference values came about: the consistency test, weights and exclusions, or the link to an earlier
comparison. Also what could not be evaluated."""

from collections import defaultdict

import numpy as np

from analysis import Evaluation, Links
from analysis.arrays import Flags
from analysis.brackets import pilot_rows
from analysis.warning import OF_ONE_VISIT, WarningKind, WarningText
from kcportal.documents import Block, Column, Items, Marked, Paragraph, Section, Table, Text
from kcportal.findings import summary
from kcportal.findings.context import Findings
from kcportal.findings.layout import (
    CLOSE_NOTE,
    FilledColumn,
    excluded_note,
    fixed_field,
    marked,
    matrix,
    measurand_field,
    number_field,
    table,
    uncertainty_field,
    value_field,
)
from kcportal.findings.numbers import (
    as_given,
    beside,
    fixed,
    given_uncertainty,
    probability,
    smallest,
    uncertainty_scales,
    value_scales,
)
from kcportal.findings.words import name, number_column, phrase, say


def consistency(findings: Findings) -> Section | None:
    """The chi-squared test of each measurand that has one."""
    e = findings.evaluation
    rows = np.flatnonzero(np.isfinite(e.chi2)).tolist()
    if not rows:
        return None
    scales = findings.scales(rows)
    # The between-laboratory term is shown only where one was added. Without any, its columns are left out.
    added = e.s[rows] > 0
    s = np.where(added, e.s[rows], np.nan)
    chi2_with_s = np.where(added, e.chi2_after_s[rows], np.nan)
    tested = e.included
    counted = "`n` results enter the test"
    if e.assigned is not None:
        tested = tested & np.isfinite(e.d)  # a sample may lack its assigned value
    elif e.references:
        counted = "`n` laboratories enter the test, each with a value for each of its sets"
    fields: list[FilledColumn] = [
        measurand_field(findings, rows),
        (number_column("`n`"), [str(count) for count in tested[rows].sum(axis=1)]),
        uncertainty_field("`u_cutoff`", e.cutoff[rows], scales),
        fixed_field("`χ^2`", e.chi2[rows], 2),
        fixed_field("Critical value", e.chi2_critical[rows], 2),
        (number_column("`p`"), [probability(each) for each in e.p_value[rows]]),
        fixed_field("`R_B`", e.birge[rows], 2),
        _verdicts(e.consistent[rows]),
        uncertainty_field("`s`", s, scales),
        fixed_field("`χ^2` with `s`", chi2_with_s, 2),
    ]
    notes = [phrase(f"{counted}; `p` is the chance of so large a `χ^2`; `R_B` is the Birge ratio.")]
    if any(fixed(e.chi2[m], 2) == fixed(e.chi2_critical[m], 2) for m in rows):
        notes.append(phrase(CLOSE_NOTE))
    test = table("consistency-table", "The consistency test, at a significance level of 5 %.", fields, notes)
    verdict = Paragraph(" ".join(summary.consistency(findings)))
    return Section("consistency", "Consistency", [verdict, test, *_test_of_all(findings)])


def _test_of_all(findings: Findings) -> list[Table]:
    """The table of the test with the excluded results too. Empty if there are none."""
    test = findings.test_of_all
    if not test.measurands:
        return []
    fields: list[FilledColumn] = [
        measurand_field(findings, test.measurands),
        (number_column("`n`"), [str(count) for count in test.n]),
        fixed_field("`χ^2`", test.chi2, 2),
        fixed_field("Critical value", test.critical, 2),
        _verdicts(test.passed),
    ]
    notes = [phrase("`χ^2` is taken about the weighted mean of these `n` results.")]
    if any(findings.evaluation.variants):
        notes.append(phrase("Where one of a laboratory's several results is included, its others stay out."))
    if any(fixed(chi2, 2) == fixed(limit, 2) for chi2, limit in zip(test.chi2, test.critical, strict=True)):
        notes.append(phrase(CLOSE_NOTE))
    return [table("consistency-of-all-table", "The same test with the excluded results too.", fields, notes)]


def _verdicts(passed: Flags) -> FilledColumn:
    """The column of a test's outcomes, with the failures in bold."""
    return Column("Test"), ["passed" if good else Marked("failed", "") for good in passed]


def weights(findings: Findings) -> Section | None:
    """What is excluded and why, and each result's weight. A median or a link gives no weights."""
    e = findings.evaluation
    blocks: list[Block] = []
    if findings.excluded.any():
        blocks += [Paragraph(" ".join(summary.exclusions(findings))), _exclusions(findings)]
    if not np.isfinite(e.weight).any():
        return Section("weights", "Exclusions", blocks) if blocks else None

    notes = []
    if findings.excluded.any():
        notes.append(excluded_note(findings))
    else:
        blocks.append(Paragraph("No result is excluded."))
    cells = []
    for m in findings.evaluated:
        cells.append([marked(fixed(e.weight[m, i], 3), "*", findings.excluded[m, i]) for i in range(len(e.labs))])
    if any(findings.not_reporting(m) for m in findings.evaluated):
        notes.append("A cell is empty where the laboratory did not report the measurand.")
    blocks.append(matrix("weights-table", phrase("Weights `w` in the reference value."), findings, cells, notes))
    return Section("weights", "Weights and exclusions", blocks)


def _exclusions(findings: Findings) -> Table:
    e = findings.evaluation
    measurands, labs = np.nonzero(findings.excluded)
    fields = [
        measurand_field(findings, measurands.tolist()),
        (Column("Laboratory"), [e.labs[i] for i in labs]),
        (Column("Reason"), [findings.reason(m, i) for m, i in np.argwhere(findings.excluded).tolist()]),
    ]
    return table("exclusions-table", f"Results excluded from {findings.excluded_from}.", fields)


def reference_values(findings: Findings) -> Section | None:
    e = findings.evaluation
    if not findings.evaluated:
        return None
    # A row for each measurand, or for each of its sets if they have their own.
    rows, sets, values, uncertainties = [], [], [], []
    for m in findings.evaluated:
        references = e.references[m] if findings.by_set(m) else [("", e.reference[m], e.u_reference[m])]
        for travelling, value, u_value in references:
            rows.append(m)
            sets.append(travelling)
            values.append(value)
            uncertainties.append(u_value)
    u = np.array(uncertainties)
    # A value and its uncertainty share a scale. A difference from the pilot is of the size of its uncertainty.
    scales = findings.scales(rows, 2 * smallest(u)) if e.options.difference else findings.x_scales(rows)
    # But not if the uncertainties would then begin with more zeros than the eye can count.
    u_scales = scales
    if any(0 < scale.apply(own) < 1e-4 for own, scale in zip(u, scales, strict=True)):
        u_scales = findings.scales(rows, 2 * smallest(u))
    cells = []
    for value, u_value, scale in zip(values, u, scales, strict=True):
        if u_value:
            cells.append(beside(value, 2 * u_value, scale))
        else:  # an assigned value may be exact, and then has the digits that it was given
            cells.append(as_given(value, scale))
    fields: list[FilledColumn] = [
        measurand_field(findings, rows),
        (Column(findings.set_word.capitalize()), sets),
        number_field("`x_ref`", cells, scales),
        uncertainty_field("Standard uncertainty", u, u_scales),
        uncertainty_field("Expanded uncertainty, `k` = 2", 2 * u, u_scales),
    ]
    blocks: list[Block] = [Paragraph(_meaning(findings)), table("reference-table", "Reference values.", fields)]
    return Section("reference-values", "Reference values", blocks + _in_the_unit(findings))


def _in_the_unit(findings: Findings) -> list[Block]:
    """The table that takes differences from the pilot back to values of the measurand.

    It is empty unless a measurand has one value: several sets have one each, and a drifting artefact one for each date.
    """
    e, r = findings.evaluation, findings.evaluation.results
    if e.options.pilot is None or not e.options.difference or e.options.drift:
        return []
    sets, pilots_values = defaultdict(set), defaultdict(list)
    for row, is_pilots in enumerate(pilot_rows(r, e.options.pilot)):
        where = r.artefact[row], r.point[row]
        sets[where].add(r.set[row])
        if is_pilots:
            pilots_values[where].append(r.value[row])
    rows = [m for m in findings.evaluated if len(sets[e.measurands[m]]) == 1 and e.measurands[m] in pilots_values]
    if not rows:
        return []
    P = np.array([np.mean(pilots_values[e.measurands[m]]) for m in rows])
    if findings.relative:
        values, U = P * (1 + e.reference[rows]), 2 * np.abs(P) * e.u_reference[rows]
    else:
        values, U = P + e.reference[rows], 2 * e.u_reference[rows]
    scales = value_scales(values, U / 2, [findings.measurands[m].unit for m in rows])
    fields = [
        measurand_field(findings, rows),
        value_field("`P`", P, U, scales),
        value_field("`P` (1 + `x_ref`)" if findings.relative else "`P` + `x_ref`", values, U, scales),
        uncertainty_field("Expanded uncertainty, `k` = 2", U, scales),
    ]
    note = phrase(
        "`P` is the mean of the pilot's values. The uncertainty is that of `x_ref` alone, with `P` taken as exact. "
        "No degree of equivalence depends on this table."
    )
    return [table("reference-in-unit-table", "Reference values as values of the measurand.", fields, [note])]


def _meaning(findings: Findings) -> str:
    e = findings.evaluation
    words = [summary.origin(findings)]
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
    """The evaluation's warnings. Those of single visits are told once for each cause."""
    alike: dict[str, list[WarningText]] = defaultdict(list)
    for warning in findings.evaluation.warnings:
        alike[warning.kind if warning.kind in OF_ONE_VISIT else warning].append(warning)
    items: list[Text] = []
    for first, *others in alike.values():
        if others and first.kind in OF_ONE_VISIT:
            visits = "; ".join(warning.rpartition(": ")[0] for warning in (first, *others))
            cause = first.rpartition(": ")[2].removesuffix(".")
            items.append(f"For each of these visits, {cause}: {visits}.")
        elif first.kind == WarningKind.LINKS_DISAGREE:
            # It names the link table's column as the console does. A report sets it as in its equations.
            before, _, after = first.rpartition("u_stability")
            items.append(phrase("{}`u_stability`{}", before, after))
        else:
            items.append(str(first))
    return Section("remarks", "Remarks on the evaluation", [Items(items)]) if items else None


def linking(findings: Findings) -> Section | None:
    """What each link laboratory brings from the earlier comparison, and its weight here."""
    e = findings.evaluation
    links = e.links
    if links is None:
        return None
    measurands = list(zip(links.artefact, links.point, strict=True))
    if findings.shares_scale:
        scales = [findings.scale_for(smallest(links.u_reference))] * len(measurands)
    else:
        scales = uncertainty_scales(links.u_reference, findings.snapshot.units_of(measurands))
    fields: list[FilledColumn] = [
        (Column("Measurand"), [name(where) for where in measurands]),
        (Column("Laboratory"), links.lab),
        number_field("`d_l`", map(as_given, links.d, scales), scales),
    ]
    given = {
        "`u_random`": links.u_random,
        "`u_stability`": links.u_stability,
        "`s`": links.s,
        "`u_ref`": links.u_reference,
    }
    for heading, u in given.items():
        fields.append(number_field(heading, map(given_uncertainty, u, scales), scales))
    weights_here = [fixed(W, 3) or "not used" for W in _link_weights(e, links)]
    fields += [fixed_field("`w_l`", links.weight, 3), (number_column("`W_l`"), weights_here)]
    caption = phrase(
        "What the link laboratories bring from {}, and their weights `W_l` here.", findings.earlier_comparison
    )
    blocks: list[Block] = [Paragraph(summary.origin(findings)), table("link-table", caption, fields, stub=2)]
    return Section("linking", "Linking", blocks + _link_test(findings))


def _link_weights(e: Evaluation, links: Links) -> list[float]:
    """The weight W that each row of the link table has in this comparison, or NaN if it is not used."""
    places = {where: m for m, where in enumerate(e.measurands)}
    W = []
    for artefact, point, lab in zip(links.artefact, links.point, links.lab, strict=True):
        m = places.get((artefact, point))
        variants = [i for i in range(len(e.labs)) if lab in (e.labs[i], e.owners[i])]
        if m is not None and variants:
            W.append(np.fmax.reduce(e.link_weight[m, variants]))  # one variant at most is the link
        else:  # the link table may name a laboratory or a measurand that has no result here
            W.append(np.nan)
    return W


def _link_test(findings: Findings) -> list[Block]:
    """Whether the links agree, at each measurand that has two or more."""
    e = findings.evaluation
    if e.link_chi2 is None or e.link_chi2_critical is None or np.isnan(e.link_chi2).all():
        return []
    rows = np.flatnonzero(~np.isnan(e.link_chi2)).tolist()
    chi2, critical = e.link_chi2[rows], e.link_chi2_critical[rows]
    link_counts = np.isfinite(e.link_weight[rows]).sum(axis=1)
    fields: list[FilledColumn] = [
        measurand_field(findings, rows),
        (number_column("Links"), [str(count) for count in link_counts]),
        (number_column("`χ^2`"), [fixed(each, 2) or "∞" for each in chi2]),
        fixed_field("Critical value", critical, 2),
        _verdicts(chi2 <= critical),
    ]
    verdict = Paragraph(" ".join(summary.link_agreement(findings)))
    return [verdict, table("link-test-table", "The test of the link laboratories against each other.", fields)]
