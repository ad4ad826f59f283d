"""The technical protocol as a document, written from the protocol in force and the planned routes."""

from collections import defaultdict

from django.utils import timezone

from kcportal.circulation.reading import timetable
from kcportal.comparisons.access import Actor
from kcportal.comparisons.models import ProtocolVersion
from kcportal.documents import Document

from . import blank_forms, chapters, method


def document(actor: Actor) -> Document:
    comparison = actor.comparison
    versions = list(comparison.protocol_versions.exclude(state=ProtocolVersion.State.AMENDMENT))
    version = versions[-1]
    protocol, routes = version.protocol, timetable(comparison)
    laboratories = list(comparison.laboratories.taking_part())
    specimen = method.specimen(protocol, laboratories, routes.values())
    sections = [
        chapters.introduction(protocol),
        chapters.organisation(protocol, laboratories, routes, versions, comparison.deadline),
        chapters.artefacts(protocol, actor),
        chapters.measurement(protocol),
        chapters.reporting(protocol, one_way=comparison.one_way),
        method.analysis_of(protocol, specimen, comparison),
        method.references(protocol, specimen),
        *blank_forms.appendices(protocol, one_way=comparison.one_way, has_later_round=_has_later_round(routes)),
    ]
    return Document(
        title=comparison.title or comparison.identifier,
        subtitle="Technical protocol",
        identifier=comparison.identifier,
        version=f"Version {version.number}",
        date=timezone.localdate(version.agreed_at),
        mark="" if version.agreed_at else "Draft, not yet agreed",
        sections=[section for section in sections if section.blocks or section.subsections],
    )


def _has_later_round(routes: chapters.VisitsBySet) -> bool:
    """Whether any laboratory measures at more than one step. Until routes are planned, one may."""
    steps = defaultdict(set)
    for route in routes.values():
        for visit in route:
            steps[visit.laboratory].add(visit.step)
    return not steps or any(len(own) > 1 for own in steps.values())
