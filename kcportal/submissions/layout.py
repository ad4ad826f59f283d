"""What the forms of one visit ask for."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from uuid import UUID

from kcportal.circulation.models import Artefact, Visit
from kcportal.comparisons.models import Comparison
from kcportal.comparisons.protocol import ArtefactType, Point, Protocol

Withdrawn = Collection[tuple[str, str]]  # keys of artefact type and point


@dataclass(frozen=True)
class Sheet:
    """One artefact, and the points at which it is still measured."""

    artefact: Artefact
    kind: ArtefactType
    points: tuple[Point, ...]
    is_later_round: bool = False

    def __str__(self) -> str:
        return f"{self.kind.name} ({self.serial})" if self.serial else self.kind.name

    @property
    def serial(self) -> str:
        """Empty while the artefact is only called after its set and type: "1 500 g" would be read as a mass."""
        serial = self.artefact.serial
        return "" if self.kind.name in (serial, serial.partition(" ")[2]) else serial

    @property
    def key(self) -> UUID:
        return self.artefact.pk

    @property
    def form_name(self) -> str:
        return "A.3" if self.is_later_round else "A.2"

    def including(self, points: Iterable[str]) -> "Sheet":
        """With these points too, though they are withdrawn."""
        keys = {*points, *(point.key for point in self.points)}
        return replace(self, points=tuple(point for point in self.kind.points if point.key in keys))

    def place(self, point: Point) -> str:
        return self.kind.at(point)


@dataclass(frozen=True)
class Layout:
    visit: Visit
    protocol: Protocol
    sheets: tuple[Sheet, ...]


def layout_of(comparison: Comparison, visit: Visit) -> Layout:
    earlier = Visit.objects.on_route().filter(laboratory=visit.laboratory_id, step__lt=visit.step)
    measured_before = set(earlier.values_list("artefacts__artefact_type", flat=True))
    sheets = sheets_of(comparison.protocol, visit.artefacts.all(), withdrawn_in(comparison), measured_before)
    return Layout(visit, comparison.protocol, sheets)


def withdrawn_in(comparison: Comparison) -> Withdrawn:
    return set(comparison.withdrawn_measurands.values_list("artefact_type", "point"))


def sheets_of(
    protocol: Protocol, artefacts: Iterable[Artefact], withdrawn: Withdrawn, measured_before: Collection[str] = ()
) -> tuple[Sheet, ...]:
    """In the protocol's order. An artefact whose points are all withdrawn has a sheet with none."""
    present: dict[str, list[Artefact]] = {}
    for artefact in artefacts:
        present.setdefault(artefact.artefact_type, []).append(artefact)
    return tuple(
        Sheet(
            artefact,
            kind,
            tuple(point for point in kind.points if (kind.key, point.key) not in withdrawn),
            kind.key in measured_before,
        )
        for kind in protocol.artefact_types
        for artefact in present.get(kind.key, ())
    )
