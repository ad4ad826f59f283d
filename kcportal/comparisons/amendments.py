"""Exactly what differs between two texts of the protocol."""

from typing import NamedTuple
from uuid import UUID

from .link_table import NUMBERS, Acronyms, acronyms_in, rows_of
from .models import Laboratory, ProtocolVersion
from .protocol import Protocol
from .statements import Statement, points_of, statements

# What a statement is about. It is made of keys and not of names, so that a renamed artefact counts as one change.
Subject = tuple[str | UUID, ...]


class ProtocolChange(NamedTuple):
    """One line of the table of changes. `old` is empty for an addition, and `new` for a removal."""

    label: str
    old: str
    new: str


def changes_in(version: ProtocolVersion) -> list[ProtocolChange]:
    """What an amendment, proposed or agreed, changes in the version before it and in the list of laboratories."""
    comparison = version.comparison
    before = comparison.protocol_versions.filter(number=version.number - 1).first()
    if before is None:
        return []
    if version.agreed_at is None:
        joining = comparison.laboratories.filter(status=Laboratory.Status.PROPOSED)
    else:
        joining = comparison.laboratories.filter(created_at__range=(before.agreed_at, version.agreed_at))
    added = [ProtocolChange("New laboratory", "", _described(laboratory)) for laboratory in joining]
    return added + differences(before.protocol, version.protocol, acronyms_in(comparison))


def differences(old: Protocol, new: Protocol, acronyms: Acronyms) -> list[ProtocolChange]:
    """Put both protocols into words, and list the statements that differ."""
    before = _statements_by_subject(old, acronyms)
    after = _statements_by_subject(new, acronyms)
    changes = []
    for subject, statement in (before | after).items():
        old_text = before[subject].text if subject in before else ""
        new_text = after[subject].text if subject in after else ""
        if old_text != new_text:
            changes.append(ProtocolChange(statement.label, old_text, new_text))
    return changes + _renamed_points(old, new)


def _renamed_points(old: Protocol, new: Protocol) -> list[ProtocolChange]:
    """Two lists of points do not show that a point was only renamed, and so keeps its results. Voters must know."""
    old_labels = {(kind.key, point.key): point.label for kind, point in old.measurands()}
    changes = []
    for kind, point in new.measurands():
        old_label = old_labels.get((kind.key, point.key), point.label)
        change = ProtocolChange("Point renamed; any results stay with it", old_label, point.label)
        if old_label != point.label and change not in changes:
            changes.append(change)
    return changes


def _described(laboratory: Laboratory) -> str:
    details = (laboratory.name, laboratory.country, laboratory.get_kind_display().lower())
    given = ", ".join(detail for detail in details if detail)
    return f"{laboratory} ({given})"


def _statements_by_subject(protocol: Protocol, acronyms: Acronyms) -> dict[Subject, Statement]:
    """All that the protocol says, with its tables of artefacts and links."""
    found: dict[Subject, Statement] = {}
    names = "\n".join(kind.name for kind in protocol.artefact_types)
    found[("artefacts",)] = Statement(protocol.words.say("Artefacts"), names)
    for kind in protocol.artefact_types:
        parts = {
            "nominal value": kind.nominal,
            "unit": kind.unit,
            "description": kind.description,
            "points": points_of(kind),
        }
        for part, text in parts.items():
            found["artefact", kind.key, part] = Statement(f"{kind.name}: {protocol.words.say(part)}", text)

    for step, stated in statements(protocol, acronyms).items():
        for statement in stated:
            found[step, statement.label] = statement

    for link, row in zip(protocol.links, rows_of(protocol, acronyms), strict=True):
        numbers = "\n".join(f"{name} = {getattr(link, name)}" for name in NUMBERS)
        label = f"Link through {row.lab}: {row.artefact} {row.point}".strip()
        found["link", link.artefact_type, link.point, link.laboratory] = Statement(label, numbers)
    return found
