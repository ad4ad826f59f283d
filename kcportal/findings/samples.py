"""What the pilot knew of the samples: assigned values, and the studies of homogeneity and stability."""

import math
from collections.abc import Mapping, Sequence
from decimal import Decimal

from analysis.homogeneity import Homogeneity
from kcportal.documents import Block, Column, Paragraph, Section, Table
from kcportal.figures import Scale, digits
from kcportal.findings.context import Findings
from kcportal.findings.layout import FilledColumn, table
from kcportal.findings.numbers import PLAIN, as_given, beside, fixed, probability, uncertainty
from kcportal.findings.words import counted, key, number_column, phrase, say
from kcportal.record.measurand import Measurand
from kcportal.record.samples import Assignment, Study


def sample_studies(findings: Findings) -> Section | None:
    """The section on the samples: the assigned values with the digits that were given, and the studies."""
    snapshot = findings.snapshot
    blocks: list[Block] = []
    if snapshot.assigned_values:
        by_measurand: dict[Measurand, list[Assignment]] = {}
        for each in snapshot.assigned_values:
            (measurand,) = snapshot.measurands_named([(each.artefact, each.point)])
            by_measurand.setdefault(measurand, []).append(each)
        use = (
            "They do not enter the evaluation."
            if findings.evaluation.assigned is None
            else "The results are compared with them."
        )
        blocks.append(Paragraph(f"These values were assigned from outside the comparison. {use}"))
        blocks += assigned_tables(by_measurand)
    studied = snapshot.measurands_named((study.artefact, study.point) for study in snapshot.sample_studies)
    blocks += study_blocks(dict(zip(studied, snapshot.sample_studies, strict=True)))
    if not studied:
        title = "Assigned values"
    elif snapshot.assigned_values:
        title = "Assigned values, homogeneity and stability"
    else:
        title = "Homogeneity and stability of the samples"
    return Section("samples", title, blocks) if blocks else None


def assigned_tables(assignments: Mapping[Measurand, Sequence[Assignment]]) -> list[Block]:
    rows = []
    for measurand, own in assignments.items():
        for each in own:
            # A value without a serial number holds for every sample that has none of its own.
            unnamed = "All others" if len(own) > 1 else "All"
            sample = each.serial or unnamed
            rows.append([measurand.label, sample, _typed(each.value), _typed(each.u), measurand.shown_unit])
    if not rows:
        return []
    columns = [Column("Measurand"), Column("Sample"), number_column("Value"), number_column("`u`"), Column("Unit")]
    fields: list[FilledColumn] = []
    for place, column in enumerate(columns):
        fields.append((column, [row[place] for row in rows]))
    return [table("assigned-table", "Assigned values, with their standard uncertainties.", fields, stub=2)]


def study_blocks(studies: Mapping[Measurand, Study]) -> list[Block]:
    """The terms of all measurands, then the measurements and the analysis of variance of each that has them."""
    if not studies:
        return []
    between, origins = [], []
    for study in studies.values():
        if study.u_between:
            between.append(_typed(study.u_between))
            origins.append("Stated")
        elif study.measurements:
            between.append(uncertainty(study.between_samples(), PLAIN))
            origins.append("Analysis of variance")
        else:
            between.append("")
            origins.append("")
    stability = [_typed(study.u_stability) for study in studies.values()]
    transfer = [uncertainty(study.u_transfer(), PLAIN) for study in studies.values()]
    fields: list[FilledColumn] = [
        (Column("Measurand"), [measurand.label for measurand in studies]),
        (number_column("`u_between`"), between),
        (Column("Its source"), origins),
        (number_column("`u_stability`"), stability),
        (number_column("`u_transfer`"), transfer),
        (Column("Unit"), [measurand.shown_unit for measurand in studies]),
    ]
    if any(between):
        origin = "terms for the differences between samples and for their stability give `u_transfer` in quadrature"
        caption = "Standard uncertainties that are due to the samples."
    else:
        origin = "term for instability is `u_transfer`"
        caption = "Standard uncertainties that are due to instability."
    use = "That is added in quadrature to the standard uncertainty of each laboratory's result."
    blocks: list[Block] = [say(f"The pilot's {origin}. {use}"), table("terms-table", caption, fields)]
    if any(study.measurements for study in studies.values()):
        blocks.append(
            say(
                "A one-way analysis of variance gives the mean squares `M_between` and `M_within`, the second with `ν` "
                "degrees of freedom. With `n` measurements of a sample (the effective number, where they differ), the "
                "variance between samples is `s_between^2` = (`M_between` − `M_within`)/`n`, or zero if that is "
                "negative. The repeatability could hide a variance `u_hidden^2` = (`M_within`/`n`)·√(2/`ν`). Unless a "
                "term is stated, `u_between` is the larger of `s_between` and `u_hidden`."
            )
        )
    for measurand, study in studies.items():
        if anova := study.anova():
            blocks += [_measurements(measurand, study), _anova(measurand, anova)]
    return blocks


def _measurements(measurand: Measurand, study: Study) -> Table:
    samples, readings = [], []
    for sample, *values in study.measurements:
        samples.append(sample)
        readings.append("; ".join(_typed(value) for value in values))
    fields: list[FilledColumn] = [(Column("Sample"), samples), (Column("Measurements"), readings)]
    caption = f"Homogeneity measurements of {measurand}{Scale(0, measurand.shown_unit).bracket}."
    return table(key("homogeneity", *measurand.names), caption, fields)


def _anova(measurand: Measurand, anova: Homogeneity) -> Table:
    unit = Scale(0, measurand.shown_unit)
    squares = (anova.squares_between, anova.squares_within)
    mean_squares = (anova.mean_square_between, anova.mean_square_within)
    fields: list[FilledColumn] = [
        (Column("Source"), ["Between samples", "Within samples"]),
        (number_column("Sum of squares"), [_four_digits(each) for each in squares]),
        (number_column("Degrees of freedom"), [str(anova.dof_between), str(anova.dof_within)]),
        (number_column("Mean square"), [_four_digits(each) for each in mean_squares]),
        (number_column("`F`"), [fixed(anova.f_ratio, 2), ""]),
        (number_column("`p`"), [probability(anova.p_value), ""]),
    ]
    mean = beside(anova.mean, anova.u_between, PLAIN) if anova.u_between else as_given(anova.mean, PLAIN)
    spreads = [unit.attach(uncertainty(each, PLAIN)) for each in (anova.s_within, anova.s_between, anova.u_hidden)]
    note = phrase(
        "{}, with the mean {} and `n` = {}: `s_within` = {}, `s_between` = {} and `u_hidden` = {}.",
        counted(anova.dof_between + 1, "sample"),
        unit.attach(mean),
        f"{anova.n0:.3g}",
        *spreads,
    )
    squared = f", with squares in ({measurand.unit})²" if measurand.shown_unit else ""
    return table(key("anova", *measurand.names), f"Analysis of variance for {measurand}{squared}.", fields, [note])


def _typed(number: str) -> str:
    return digits(Decimal(number)) if number else ""


def _four_digits(number: float) -> str:
    return fixed(number, 3 - math.floor(math.log10(number))) if number else "0"
