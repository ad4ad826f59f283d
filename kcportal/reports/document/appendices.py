"""Each laboratory's facility and budgets, how to repeat the evaluation, and what changed."""

from collections.abc import Sequence

from kcportal.documents import Block, Code, Column, Facts, Heading, Items, Paragraph, Row, Section, StrongRow, Table
from kcportal.figures import Scale
from kcportal.findings import Findings
from kcportal.findings.numbers import as_given, typical
from kcportal.findings.words import key, listed, phrase
from kcportal.submissions.budgets import BudgetTable
from kcportal.submissions.rows import NAMES

from ..material.structs import FacilityDescription, Material
from ..reproduction import command, file_names
from .parts import TechniqueSlot, number, picture, prose

COUNTS = (NAMES["dof"], NAMES["dof_b"])  # the rows of a budget that are no uncertainties


def facilities(material: Material, unit: str) -> Section | None:
    if not material.facilities:
        return None
    parts = []
    for each in material.facilities:
        parts.append(Section(key("facility", each.lab), each.lab, _facility(each, unit, material.beyond_limits)))
    has_descriptions = any(each.answers or each.technique or each.diagram for each in material.facilities)
    if not any(each.budgets for each in material.facilities):
        title, what, latest = "Facilities", "facilities", "description is"
    elif not has_descriptions:
        title, what, latest = "Uncertainty budgets", "budgets", "budget for each artefact is"
    else:
        title, what = "Facilities and uncertainty budgets", "facilities and budgets"
        latest = "description and the latest budget for each artefact are"
    lead = Paragraph(
        f"These are the {what} as the laboratories stated them. Where one made several visits, "
        f"the latest {material.words.say(latest)} given."
    )
    return Section("facilities", title, [lead], parts, appendix=True)


def _facility(facility: FacilityDescription, unit: str, beyond_limits: Sequence[tuple[str, str]]) -> list[Block]:
    lab = facility.lab
    blocks: list[Block] = []
    answers = []
    for label, text in facility.answers:
        remark = ", which is outside the protocol's limits" if (lab, label) in beyond_limits else ""
        answers.append((label, text + remark))
    if answers:
        blocks.append(Facts(answers))
    if facility.has_marks:
        blocks += [Heading("Measuring technique"), TechniqueSlot(facility.technique, lab, facility.pictures)]
    elif facility.technique:
        blocks += [Heading("Measuring technique"), *prose(facility.technique)]
    blocks += picture(key("diagram", lab), f"The facility of {lab}.", facility.diagram)
    for place, budget in enumerate(facility.budgets):
        blocks.append(_budget(lab, place, budget, unit))
    return blocks


def _budget(lab: str, place: int, budget: BudgetTable, unit: str) -> Table:
    """A row for each component and total, a column for each point, and one for ρ if any component states it."""
    has_rho = any(line.rho for line in budget.components)
    scale = _scale(budget, unit if budget.unit is None else budget.unit)

    columns = [Column("Component")]
    columns += [Column(point or phrase("`u`"), number=True) for point in budget.points]
    notes = []
    if has_rho:
        columns.append(Column(phrase("`ρ`"), number=True))
        notes.append(phrase("`ρ` is a component's correlation between the laboratory's visits."))

    rows: list[Row] = []
    for line in budget.components:
        cells = [line.name, *_scaled(line.cells, scale)]
        if has_rho:
            cells.append(line.rho)
        rows.append(cells)
    for line in budget.totals:
        cells = [line.name]
        if line.name in COUNTS:
            cells += [number(cell) for cell in line.cells]
        else:
            cells += _scaled(line.cells, scale)
        if has_rho:
            cells.append("")
        rows.append(StrongRow(cells) if line.name == NAMES["total"] else cells)

    visit = "" if budget.step is None else f" at step {budget.step}"
    form = scale.heading("relative standard uncertainties" if budget.relative else "standard uncertainties")
    caption = f"Budget of {lab} for {budget.artefact}{visit}: {form}."
    return Table(key("budget", lab, str(place)), caption, columns, rows, notes)


def _scale(budget: BudgetTable, unit: str) -> Scale:
    """The power of ten that suits the totals."""
    if budget.relative:
        return Scale(0, "%")
    totals = []
    for line in budget.totals:
        if line.name == NAMES["total"]:
            totals += [float(cell) for cell in line.cells if cell]
    size = typical(totals)
    if 0 < size < 0.01:
        # Leading zeros are hard to count. The components are smaller than their total, so aim at a tenth of it.
        return Scale.fitting(size / 10, unit)
    return Scale.fitting(1, unit)


def _scaled(cells: Sequence[str], scale: Scale) -> list[str]:
    return [as_given(float(cell), scale, cell) if cell else "" for cell in cells]


def reproduction(findings: Findings, software: str, identifier: str) -> Section:
    names = list(file_names(findings.evaluation, identifier).values())
    tables = f"tables {listed(names)} come" if len(names) > 1 else f"table {names[0]} comes"
    exclusions = ""
    if not findings.evaluation.results.included.all():
        exclusions = " The exclusions are in the column “included” of the results."
    blocks: list[Block] = [
        Paragraph(
            f"The evaluation was computed with {software}. The input {tables} with this report.{exclusions} This "
            "command gives every reference value and degree of equivalence again:"
        ),
        Paragraph(Code(command(findings.evaluation, identifier))),
    ]
    if findings.alternative:
        alternative = command(findings.alternative, identifier)
        blocks += [Paragraph("For the alternative evaluation:"), Paragraph(Code(alternative))]
    return Section("reproduction", "Repeating the evaluation", blocks, appendix=True)


def changes(sentences: Sequence[str]) -> Section | None:
    if not sentences:
        return None
    return Section("changes", "Changes since the last version", [Items(sentences)], appendix=True)
