"""What the forms of one visit ask for."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from uuid import UUID

from kcportal.circulation.models import Artefact, Visit
from kcportal.comparisons.models import Comparison
from kcportal.comparisons.protocol import TEMPERATURE, ArtefactType, Condition, Point, Protocol
from kcportal.record.measurand import labelled

from .content import Content

Withdrawn = Collection[tuple[str, str]]  # keys of artefact type and point


@dataclass(frozen=True)
class Sheet:
    """One artefact, and the points at which it is still measured."""

    artefact: Artefact
    kind: ArtefactType
    points: tuple[Point, ...]
    is_later_round: bool = False
    unit_by_point: Mapping[str, str] = field(default_factory=dict, compare=False)  # of all the type's points, by key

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
    def units(self) -> set[str]:
        return set(self.unit_by_point.values())

    def unit_at(self, point: Point) -> str:
        return self.unit_by_point[point.key]

    def heading(self, point: Point) -> str:
        """A point's label over its column, with its unit if the artefact's points have different ones."""
        return labelled(point.label, self.unit_at(point)) if len(self.units) > 1 else point.label

    @property
    def form_name(self) -> str:
        return "A.3" if self.is_later_round else "A.2"

    def including(self, points: Iterable[str]) -> "Sheet":
        """With these points too, though they are withdrawn."""
        keys = set(points) | {point.key for point in self.points}
        return replace(self, points=tuple(point for point in self.kind.points if point.key in keys))

    def place(self, point: Point) -> str:
        return self.kind.at(point)


@dataclass(frozen=True)
class Layout:
    visit: Visit
    protocol: Protocol
    sheets: tuple[Sheet, ...]

    @property
    def asks_cleaning(self) -> bool:
        """A sample that goes one way is used up, and no later laboratory depends on its surface."""
        return not (self.protocol.never_cleaned or self.visit.one_way)

    @property
    def noted(self) -> str:
        """What the notes of form A.1 are on."""
        return "Damage, contamination or cleaning" if self.asks_cleaning else "Damage or contamination"

    @property
    def notes_question(self) -> str:
        return f"{self.noted} of the {self.protocol.words.artefacts}"

    def conditions_asked(self, content: Content) -> list[Condition]:
        """The conditions whose measured values form A.1 takes."""
        conditions = []
        for condition in self.protocol.conditions:
            # A full table of results has a temperature for each point. One that form A.1 already holds stays.
            is_in_table = condition.key == TEMPERATURE and content.form.full
            if not is_in_table or condition.key in content.facility.conditions:
                conditions.append(condition)
        return conditions


def layout_of(comparison: Comparison, visit: Visit) -> Layout:
    return layouts_of(comparison, [visit])[0]


def layouts_of(comparison: Comparison, visits: Collection[Visit]) -> list[Layout]:
    """One layout for each visit. Prefetch the artefacts of many visits, so that the queries do not grow with them."""
    protocol, withdrawn = comparison.protocol, withdrawn_in(comparison)
    theirs = Visit.objects.on_route().filter(laboratory__in={visit.laboratory_id for visit in visits})
    measured = defaultdict(list)
    rows = theirs.order_by().values_list("laboratory", "step", "artefacts__artefact_type").distinct()
    for laboratory, step, artefact_type in rows:
        measured[laboratory].append((step, artefact_type))

    layouts = []
    for visit in visits:
        # A type that the laboratory met at an earlier step is in a later round, whose form A.3 asks for correlations.
        earlier = {artefact_type for step, artefact_type in measured[visit.laboratory_id] if step < visit.step}
        layouts.append(Layout(visit, protocol, sheets_of(protocol, visit.artefacts.all(), withdrawn, earlier)))
    return layouts


def withdrawn_in(comparison: Comparison) -> Withdrawn:
    return set(comparison.withdrawn_measurands.values_list("artefact_type", "point"))


def sheets_of(
    protocol: Protocol, artefacts: Iterable[Artefact], withdrawn: Withdrawn, measured_before: Collection[str] = ()
) -> tuple[Sheet, ...]:
    """A sheet for each artefact, in the protocol's order. One whose points are all withdrawn has a sheet with none."""
    by_type: dict[str, list[Artefact]] = {}
    for artefact in artefacts:
        by_type.setdefault(artefact.artefact_type, []).append(artefact)
    sheets = []
    for kind in protocol.artefact_types:
        points = tuple(point for point in kind.points if (kind.key, point.key) not in withdrawn)
        units = {point.key: protocol.unit_of(kind, point) for point in kind.points}
        for artefact in by_type.get(kind.key, ()):
            is_later_round = kind.key in measured_before
            sheets.append(Sheet(artefact, kind, points, is_later_round=is_later_round, unit_by_point=units))
    return tuple(sheets)
