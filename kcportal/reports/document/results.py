"""What the record adds to the evaluation's own sections: who entered results, corrections, changes and drops."""

from dataclasses import replace

from kcportal.documents import Block, Column, Heading, Items, Paragraph, Prose, Ref, Section, Table
from kcportal.findings import Findings, sources
from kcportal.findings.inputs import INTRODUCTION
from kcportal.findings.layout import FilledColumn, number_field, table
from kcportal.findings.numbers import as_given, beside, given_uncertainty, value_scales
from kcportal.findings.words import listed, name, phrase, say
from kcportal.record.fields import as_results
from kcportal.record.measurand import labelled

from ..material.structs import Material, RevisedResults
from . import corrections
from .parts import day, number, section

WITH_A_BALLOT = "after Draft A was issued, with the agreement of all laboratories"
WITHOUT_A_BALLOT = "at a time when people of this laboratory could see the results of others"
MOST_TABLES = 4  # of reported results; more go to an appendix


def completed(part: Section, material: Material, findings: Findings, outlier_limit: float | None) -> list[Section]:
    """A section of the evaluation with what only the comparison's record can add, and any appendix that this needs."""
    if part.key == "results":
        return _results(part, material, findings)
    if part.key == "method":
        return [_method(part, findings, outlier_limit)]
    return [part]


def _method(part: Section, findings: Findings, outlier_limit: float | None) -> Section:
    citations: list[str | Ref] = []
    for source in sources(findings):
        if citations:
            citations.append(", ")
        citations.append(Ref(source.key))
    blocks = [Paragraph(("The terms and the formulas below draw on ", *citations, ".")), *part.blocks]
    if outlier_limit is not None:
        rule = say(
            "The outlier rule proposes, one at a time, to exclude the result with the largest |`d`|/`U`, found with no "
            "between-laboratory term, for as long as that exceeds {} and more than two results remain. {}",
            f"{outlier_limit:g}",
            "The exclusions are listed with their reasons." if findings.excluded.any() else "No result is excluded.",
        )
        blocks += [Heading("Outliers"), rule]
    return replace(part, blocks=blocks)


def _results(part: Section, material: Material, findings: Findings) -> list[Section]:
    unit = findings.unit
    tables = [block for block in part.blocks if isinstance(block, Table)]
    corrected = ""
    if material.corrections:
        corrected = " The corrections below have been applied. A result that is not listed there is as it was signed."
    blocks: list[Block] = [say(INTRODUCTION + "{}", corrected + _on_behalf(material) + _undated(findings))]
    appendices = []
    if len(tables) > MOST_TABLES:
        appendices.append(Section("reported-tables", "Tables of the reported results", tables))
        blocks.append(say("The tables are in {}.", Ref("section:reported-tables")))
    else:
        blocks += tables
    changes: list[Block] = []
    for place, revised in enumerate(material.revised):
        changes += _revised(place, revised, unit)
    subsections = (
        section("corrections", "Corrections", corrections.described(material.corrections, unit, material.words)),
        section("revised", "Results that were changed or withdrawn", changes),
        section("dropped", "Results that are not evaluated", _dropped(material, findings)),
    )
    return [replace(part, blocks=blocks, subsections=[each for each in subsections if each]), *appendices]


def _on_behalf(material: Material) -> str:
    labs = material.on_behalf
    if not labs:
        return ""
    if material.is_loaded:
        return " The comparison was run elsewhere, and its results were loaded from a table."
    whose = "all laboratories" if len(labs) == len(material.participants) else listed(labs)
    return f" Results were entered on behalf of {whose}, who did not sign them in the portal themselves."


def _undated(findings: Findings) -> str:
    labs = findings.snapshot.undated_laboratories
    return f" Where {listed(labs)} gave no date, the middle of the visit is taken." if labs else ""


def _dropped(material: Material, findings: Findings) -> list[Block]:
    """Why artefacts or visits were dropped, and the table of the values that this leaves out."""
    reasons: list[Block] = []
    if material.drops:
        reasons.append(Items([f"{what}. Reason: {why}" for what, why in material.drops]))
    if not findings.snapshot.dropped_rows:
        return reasons
    dropped = as_results(findings.snapshot.dropped_rows)
    measurands = list(zip(dropped.artefact, dropped.point, strict=True))
    scales = value_scales(dropped.value, dropped.u, findings.snapshot.units_of(measurands))
    corrected_visits = {(each.lab, each.step) for each in material.corrections}
    values = []
    for row, scale in zip(findings.snapshot.dropped_rows, scales, strict=True):
        if (row.lab, row.step) in corrected_visits:  # a computed value has no last digit of its own
            values.append(beside(row.value, row.u, scale))
        else:
            values.append(as_given(row.value, scale))
    fields: list[FilledColumn] = [
        (Column("Measurand"), [name(where) for where in measurands]),
        (Column("Laboratory"), dropped.lab),
        (Column(findings.set_word.capitalize()), dropped.set),
        (Column("Step"), [str(step) for step in dropped.step]),
        number_field("Value", values, scales),
        number_field("`u`", map(given_uncertainty, dropped.u, scales), scales),
    ]
    return [*reasons, table("dropped-table", "Results that were dropped from the evaluation.", fields)]


def _revised(place: int, revised: RevisedResults, unit: str) -> list[Block]:
    """One late change of a laboratory's results: when and why, and each value before and after."""
    changes = revised.changes
    fields: list[FilledColumn] = [(Column("Measurand"), [each.measurand for each in changes])]
    fields += _value_and_u("Before", [each.old for each in changes], unit, absent="not reported")
    fields += _value_and_u("After", [each.new for each in changes], unit, absent="withdrawn")
    when = WITH_A_BALLOT if revised.by_ballot else WITHOUT_A_BALLOT
    if revised.some_passed_over:
        when += " that were not passed over in that ballot"
    return [
        Heading(f"{revised.lab}, {revised.visit}"),
        Paragraph(f"These results changed on {day(revised.on)}, {when}. The reason given was:"),
        Prose(revised.reason),
        table(f"revised-{place}", f"The results of {revised.lab} before and after the change.", fields),
    ]


def _value_and_u(group: str, results: list[tuple[str, str] | None], unit: str, *, absent: str) -> list[FilledColumn]:
    """The two columns under `group`. `absent` stands for the value where there is no result."""
    values, uncertainties = [], []
    for result in results:
        if result:
            value, u = result
            values.append(number(value))
            uncertainties.append(number(u))
        else:
            values.append(absent)
            uncertainties.append("")
    return [
        (Column(labelled("Value", unit), number=True, group=group), values),
        (Column(phrase("`u`{}", labelled("", unit)), number=True, group=group), uncertainties),
    ]
