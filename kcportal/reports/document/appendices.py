"""Each laboratory's facility and budgets, how to repeat the evaluation, and what changed."""

from collections.abc import Sequence

from kcportal.documents import Block, Code, Column, Facts, Heading, Items, Paragraph, Row, Section, StrongRow, Table
from kcportal.figures import Scale
from kcportal.findings import Findings
from kcportal.findings.numbers import as_given, typical
from kcportal.findings.words import key, phrase
from kcportal.submissions.rows import NAMES

from ..material.structs import Budget, Facility, Material
from ..reproduction import command
from .parts import number, picture, prose

COUNTS = (NAMES["dof"], NAMES["dof_b"])  # the rows of a budget that are no uncertainties


def facilities(material: Material, unit: str) -> Section | None:
    if not material.facilities:
        return None
    parts = [Section(key("facility", each.lab), each.lab, _facility(each, unit)) for each in material.facilities]
    lead = Paragraph(
        "These are the facilities and budgets as the laboratories stated them. Where one made several visits, "
        "the latest description and the latest budget for each artefact are given."
    )
    return Section("facilities", "Facilities and uncertainty budgets", [lead], parts, appendix=True)


def _facility(facility: Facility, unit: str) -> list[Block]:
    lab = facility.lab
    return [
        *([Facts(facility.answers)] if facility.answers else []),
        *([Heading("Measuring technique"), *prose(facility.technique)] if facility.technique else []),
        *picture(key("diagram", lab), f"The facility of {lab}.", facility.diagram),
        *(_budget(lab, place, budget, unit) for place, budget in enumerate(facility.budgets)),
    ]


def _budget(lab: str, place: int, budget: Budget, unit: str) -> Table:
    has_rho, scale = any(line.rho for line in budget.components), _scale(budget, unit)
    columns = [Column("Component"), *(Column(point or phrase("`u`"), number=True) for point in budget.points)]
    rows: list[Row] = [[line.name, *_scaled(line.cells, scale), *[line.rho] * has_rho] for line in budget.components]
    for line in budget.totals:
        numbers = map(number, line.cells) if line.name in COUNTS else _scaled(line.cells, scale)
        cells = [line.name, *numbers, *[""] * has_rho]
        rows.append(StrongRow(cells) if line.name == NAMES["total"] else cells)
    visit = "" if budget.step is None else f" at step {budget.step}"
    form = scale.heading("relative " * budget.relative + "standard uncertainties")
    notes = [phrase("`ρ` is a component's correlation between the laboratory's visits.")] * has_rho
    caption = f"Budget of {lab} for {budget.artefact}{visit}: {form}."
    return Table(
        key("budget", lab, str(place)), caption, columns + [Column(phrase("`ρ`"), True)] * has_rho, rows, notes
    )


def _scale(budget: Budget, unit: str) -> Scale:
    """The power of ten that suits the totals."""
    if budget.relative:
        return Scale(0, "%")
    totals = [float(cell) for line in budget.totals if line.name == NAMES["total"] for cell in line.cells if cell]
    return Scale.fitting(typical(totals) / 10, unit) if 0 < typical(totals) < 0.01 else Scale.fitting(1, unit)


def _scaled(cells: Sequence[str], scale: Scale) -> list[str]:
    return [cell and as_given(float(cell), scale, cell) for cell in cells]


def reproduction(findings: Findings, software: str) -> Section:
    tables = "tables results.csv and links.csv come" if findings.evaluation.links else "table results.csv comes"
    blocks: list[Block] = [
        Paragraph(
            f"The evaluation was computed with {software}. The input {tables} with this report, and this command "
            "gives every reference value and degree of equivalence again:"
        ),
        Paragraph(Code(command(findings.evaluation))),
    ]
    if findings.alternative:
        blocks += [Paragraph("For the alternative evaluation:"), Paragraph(Code(command(findings.alternative)))]
    return Section("reproduction", "Repeating the evaluation", blocks, appendix=True)


def changes(sentences: Sequence[str]) -> Section | None:
    return (
        Section("changes", "Changes since the last version", [Items(sentences)], appendix=True) if sentences else None
    )
