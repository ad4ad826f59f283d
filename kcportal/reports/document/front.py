"""The title page, the introduction and the references."""

import re

from kcportal.documents import Paragraph, References, Section, Source
from kcportal.findings import Findings, sources
from kcportal.findings.words import counted

from ..material.structs import Material
from . import corrections
from .parts import lines, passage

OWN_NUMBER = re.compile(r"^\[\d+\]\s+")  # a "[1] " that was typed before a reference: the report numbers them itself


def title(material: Material, findings: Findings) -> str:
    if material.title:
        return material.title
    return f"Comparison of {findings.quantity}" if findings.quantity else "Report of the comparison"


def authors(material: Material) -> tuple[list[str], list[str]]:
    """The authors, and a line for each laboratory that has more than an acronym."""
    names = lines(material.texts.get("authors", ""))
    if not names:
        names = [lab.acronym for lab in material.participants]
    affiliations = []
    for lab in material.participants:
        if lab.name not in ("", lab.acronym):
            place = f"{lab.name}, {lab.country}" if lab.country else lab.name
            affiliations.append(f"{lab.acronym}: {place}")
    return names, affiliations


def introduction(material: Material, findings: Findings) -> Section:
    count = counted(len(material.participants), "laboratory", "laboratories")
    pilot = f", with {findings.snapshot.pilot} as the pilot" if findings.snapshot.pilot else ""
    scope = Paragraph(
        f"This report gives the results of the comparison {material.identifier} between {count}{pilot}: what each "
        f"laboratory reported, the reference values, and the degrees of equivalence.{_link(findings)}"
    )
    return Section("introduction", "Introduction", [*passage(material.texts, "introduction"), scope])


def _link(findings: Findings) -> str:
    if findings.evaluation.links:
        return f" The comparison is linked to {findings.linked_to or 'an earlier one'}."
    if findings.linked_to:
        return f" The protocol names {findings.linked_to} but has no link table, so these results are not linked to it."
    return ""


def references(material: Material, findings: Findings) -> Section:
    """The coordinator's come first, so that a number typed in the prose stays right whatever the method."""
    typed = [OWN_NUMBER.sub("", text) for text in lines(material.texts.get("references", ""))]
    cited = sources(findings) + corrections.sources(material.corrections)
    needed = {source.text: source for source in cited}
    own = []
    for place, text in enumerate(typed):
        # A source that the method cites too is listed once, here, under the key by which the method cites it.
        own.append(needed.pop(text, Source(f"own-source-{place}", text)))
    return Section("references", "References", [References([*own, *needed.values()])])
