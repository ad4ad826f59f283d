"""Exactly what differs between two texts of the protocol."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple
from uuid import UUID

from .link_table import NUMBERS, Acronyms, acronyms_in, rows_of
from .models import Laboratory, ProtocolVersion
from .protocol import Protocol
from .statements import Statement, points_of, statements

Entry = tuple[tuple[str | UUID, ...], Statement]  # what it is about, by keys, so that a new name is one change


class Change(NamedTuple):
    label: str
    old: str
    new: str


def changes_in(version: ProtocolVersion) -> list[Change]:
    """What an amendment, proposed or agreed, changes in the version before it and in the list of laboratories."""
    comparison = version.comparison
    before = comparison.protocol_versions.filter(number=version.number - 1).first()
    if before is None:
        return []
    if version.agreed_at is None:
        joining = comparison.laboratories.filter(status=Laboratory.Status.PROPOSED)
    else:
        joining = comparison.laboratories.filter(created_at__range=(before.agreed_at, version.agreed_at))
    added = [Change("New laboratory", "", _described(laboratory)) for laboratory in joining]
    return [*added, *differences(before.protocol, version.protocol, acronyms_in(comparison))]


def differences(old: Protocol, new: Protocol, acronyms: Acronyms) -> list[Change]:
    before, after = dict(_entries(old, acronyms)), dict(_entries(new, acronyms))
    changes = (Change(entry.label, _text(before, key), _text(after, key)) for key, entry in (before | after).items())
    return [change for change in (*changes, *_renamed_points(old, new)) if change.old != change.new]


def _renamed_points(old: Protocol, new: Protocol) -> list[Change]:
    """A list of points does not show that one is the same as before, so that its results carry over."""
    labels = {(kind.key, point.key): point.label for kind, point in old.measurands()}
    pairs = ((labels.get((kind.key, point.key), point.label), point.label) for kind, point in new.measurands())
    return [Change("Point renamed; any results stay with it", *pair) for pair in dict.fromkeys(pairs)]


def _text(entries: Mapping[tuple[str | UUID, ...], Statement], key: tuple[str | UUID, ...]) -> str:
    return entries[key].text if key in entries else ""


def _described(laboratory: Laboratory) -> str:
    details = (laboratory.name, laboratory.country, laboratory.get_kind_display().lower())
    return f"{laboratory} ({', '.join(filter(None, details))})"


def _entries(protocol: Protocol, acronyms: Acronyms) -> Iterator[Entry]:
    yield ("artefacts",), Statement("Artefacts", "\n".join(kind.name for kind in protocol.artefact_types))
    for kind in protocol.artefact_types:
        parts = {"nominal value": kind.nominal, "description": kind.description, "points": points_of(kind)}
        for part, text in parts.items():
            yield ("artefact", kind.key, part), Statement(f"{kind.name}: {part}", text)
    for step, stated in statements(protocol).items():
        yield from (((step, statement.label), statement) for statement in stated)
    for link, row in zip(protocol.links, rows_of(protocol, acronyms), strict=True):
        numbers = "\n".join(f"{name} = {getattr(link, name)}" for name in NUMBERS)
        label = f"Link through {row.lab}: {row.artefact} {row.point}".strip()
        yield ("link", link.artefact_type, link.point, link.laboratory), Statement(label, numbers)
