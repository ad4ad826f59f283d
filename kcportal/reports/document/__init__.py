"""The report as a document. Nothing here reads the database, so a version can be set again under a new name."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from kcportal import findings as found
from kcportal.documents import Document, Section
from kcportal.findings import Findings

from ..material.structs import Material
from ..models import VersionName
from ..texts import computed_defaults
from . import appendices, front, organisation, results
from .parts import passage, section

CONFIDENTIAL = "Confidential draft"
FEW_RESULTS = 200  # reported values, whose correlated parts take a page or two
APPENDED = ("reported-tables", "alternative", "bilateral")  # sections of the evaluation that go to the back


def generated_document(
    material: Material,
    findings: Findings,
    *,
    name: VersionName,
    on: date,
    software: str,
    outlier_limit: float | None = None,
    changes: Sequence[str] = (),
) -> Document:
    """The report in its order, for `own_content.compose` to put people's texts into.

    `findings` gives the sections on the evaluation, and `material` all the others. `changes` are sentences on what
    differs from the last issued version, which only a draft prints.
    """
    texts = computed_defaults(findings) | material.texts
    evaluated = []
    for part in found.sections(findings):
        evaluated += results.completed(part, material, findings, outlier_limit)
    body = [part for part in evaluated if part.key not in APPENDED]
    appended = [part for part in evaluated if part.key in APPENDED]
    switched_on = [switch for switch in found.DETAILS if getattr(material.options, switch)]
    reported = findings.evaluation.results
    has_random_parts = (reported.u_correlated < reported.u).any()
    if has_random_parts and len(reported) <= FEW_RESULTS and not material.options.uncertainty_details:
        switched_on.append("uncertainty_details")  # nobody can repeat the evaluation without them
    appended += found.details(findings, switched_on)
    as_appendices = [replace(part, appendix=True) for part in appended]
    sections: list[Section | None] = [
        found.opening(findings),
        front.introduction(material, findings),
        organisation.participants(material, findings),
        organisation.organisation(material, findings),
        organisation.artefacts(material, findings),
        *body,
        section("discussion", "Discussion", passage(texts, "discussion")),
        section("conclusions", "Conclusions", passage(texts, "conclusions")),
        section("acknowledgements", "Acknowledgements", passage(texts, "acknowledgements")),
        front.references(material, findings),
        *as_appendices,
        appendices.facilities(material, findings.snapshot.unit),
        appendices.reproduction(findings, software, material.identifier),
        appendices.changes(changes) if name.is_draft else None,
    ]
    authors, affiliations = front.authors(material)
    return Document(
        title=front.title(material, findings),
        identifier=material.identifier,
        version=str(name) if name.is_draft else "Final report",
        date=on,
        authors=authors,
        affiliations=affiliations,
        abstract=passage(texts, "abstract"),
        sections=[part for part in sections if part],
        mark=CONFIDENTIAL if name.is_draft else "",
    )
