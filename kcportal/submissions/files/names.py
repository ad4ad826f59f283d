"""Whether a name in a file is one of the comparison's. What fits several, or none, is for the sender to settle."""

import re
from collections.abc import Iterable
from decimal import Decimal
from functools import lru_cache

from kcportal.circulation.models import Artefact
from kcportal.comparisons.protocol import ArtefactType, Point, Protocol
from kcportal.sheets import Expected, NumberError, Problem, conversion, folded, plain, read_number, shifted

from .intake import Intake

LONE_POINT = "Result"  # the heading of an artefact's only point, if it has no label
GENERIC = re.compile(r"\b(art[ei]fa[ck]t|filter|sample|standard|type|identifier|id|no|prüfling|probe)\b[.:]?")
MEASURE = re.compile(r"(?P<number>[-+]?[0-9][0-9.,]*) ?(?P<unit>[^0-9]*)")


class MeasurandMatcher:
    """Finds the artefact type and the point that a file's words mean. An artefact may go by its type or its serial."""

    def __init__(self, protocol: Protocol, artefacts: Iterable[Artefact]) -> None:
        self.protocol = protocol
        self._names = [(kind.name, kind.key) for kind in protocol.artefact_types]
        for artefact in artefacts:
            kind = protocol.artefact_type(artefact.artefact_type)
            self._names.append((artefact.serial, kind.key))
            self._names.append((f"{kind.name} ({artefact.serial})", kind.key))
        self._points = tuple(dict.fromkeys(point for _, point in protocol.measurands()))

    @property
    def expected(self) -> Expected:
        """What the reader of files should look for in this comparison."""
        units = [self.protocol.measurand(kind, point).shown_unit for kind, point in self.protocol.measurands()]
        return Expected(
            self.protocol.quantity,
            is_artefact=lambda text: bool(self._kinds(text)),
            is_point=lambda text: bool(points_named(text, self._points)),
            units=tuple(dict.fromkeys(units)),
            words={"artefact": self.protocol.words.artefact, "point": self.protocol.words.point},
        )

    def kind(self, text: str, intake: Intake, at: Problem) -> ArtefactType | None:
        options = {kind.key: kind.name for kind in self.protocol.artefact_types}
        key = intake.choose(self.protocol.words.artefact, text, options, self._kinds(text), at)
        return self.protocol.artefact_type(key) if key else None

    def point(self, text: str, kind: ArtefactType, intake: Intake, at: Problem) -> Point | None:
        options = {point.key: point.label or f"The only point of {kind.name}" for point in kind.points}
        is_lone = len(kind.points) == 1 and text in ("", LONE_POINT)
        matches = options if is_lone else points_named(text, kind.points)
        key = intake.choose(self.protocol.words.point, text, options, matches, at)
        return next((point for point in kind.points if point.key == key), None)

    def _kinds(self, text: str) -> set[str]:
        """The keys of the types with this name. Only if there are none are words such as "filter" and "no." ignored."""
        for simplified in (folded, _proper_name):
            wanted = simplified(text)
            keys = {key for name, key in self._names if simplified(name) == wanted}
            if wanted and keys:
                return keys
        return set()


@lru_cache(maxsize=4096)
def points_named(text: str, points: tuple[Point, ...]) -> frozenset[str]:
    """The keys of the points that the text may mean. "500", "500,0 nm" and "0.5 µm" all mean 500 nm."""
    exact = [point for point in points if text and plain(point.label) == plain(text)]
    measure = _measure(text)
    if measure:
        alike = [point for point in points if _is_same(measure, _measure(point.label))]
    else:
        alike = [point for point in points if text and folded(point.label) == folded(text)]
    return frozenset(point.key for point in exact or alike)


@lru_cache(maxsize=4096)
def _proper_name(text: str) -> str:
    """A name without the words that any artefact may have in it.

    >>> _proper_name("Filter Identifier: A")
    'a'
    """
    return folded(GENERIC.sub("", plain(text).casefold()))


def _measure(text: str) -> tuple[Decimal, str] | None:
    """The number and the unit of a label such as "500 nm", or None if it is not of that form."""
    match = MEASURE.fullmatch(plain(text))
    if match is None:
        return None
    try:
        number = read_number(match["number"])
    except NumberError:
        return None
    return (number.value, match["unit"]) if number else None


def _is_same(given: tuple[Decimal, str], point: tuple[Decimal, str] | None) -> bool:
    """Whether two measures are equal. A number without a unit is taken to be in the other's."""
    if point is None:
        return False
    given_number, given_unit = given
    point_number, point_unit = point
    power = conversion(given_unit, point_unit) if given_unit and point_unit else 0
    return power is not None and shifted(given_number, power) == point_number
