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
from .parts import prose, section

CONFIDENTIAL = "Confidential draft"
APPENDED = ("alternative", "bilateral", "uncertainty-details")


def report_document(
    material: Material,
    findings: Findings,
    *,
    name: VersionName,
    on: date,
    software: str,
    outlier_limit: float | None = None,
    changes: Sequence[str] = (),
) -> Document:
    texts = computed_defaults(findings) | material.texts
    evaluated = [results.completed(part, material, findings, outlier_limit) for part in found.sections(findings)]
    sections: list[Section | None] = [
        front.introduction(material, findings),
        organisation.participants(material, findings),
        organisation.organisation(material),
        organisation.artefacts(material, findings),
        *(part for part in evaluated if part.key not in APPENDED),
        *(
            section(key, key.title(), prose(texts.get(key)))
            for key in ("discussion", "conclusions", "acknowledgements")
        ),
        front.references(material, findings),
        *(replace(part, appendix=True) for part in evaluated if part.key in APPENDED),
        appendices.facilities(material, findings.unit),
        appendices.reproduction(findings, software),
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
        abstract=prose(texts["abstract"]),
        sections=[part for part in sections if part],
        mark=CONFIDENTIAL if name.is_draft else "",
    )
