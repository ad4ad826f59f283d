"""What a table of results says of its comparison: the measurands, the laboratories and the routes."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from django.core.exceptions import ValidationError

from kcportal.comparisons.protocol import ArtefactType, Point
from kcportal.sheets import LinkRow, LinkSheet, ResultRow, ResultSheet

Keys = tuple[str, str]  # the protocol's, of an artefact type and a point


class Stop(NamedTuple):
    """One visit, with its results."""

    set: str
    step: int
    lab: str
    rows: list[ResultRow]


@dataclass(frozen=True)
class LoadedTable:
    results: ResultSheet
    links: LinkSheet | None = None

    @cached_property
    def labs(self) -> list[str]:
        return list(dict.fromkeys(row.lab for row in self.results.rows))

    @cached_property
    def keys(self) -> dict[tuple[str, str], Keys]:
        """By the table's names of artefact and point."""
        measurands = dict.fromkeys((row.artefact, row.point) for row in self.results.rows)
        kinds = {name: f"a{n}" for n, name in enumerate(dict.fromkeys(name for name, _ in measurands), 1)}
        return {(name, point): (kinds[name], f"p{n}") for n, (name, point) in enumerate(measurands, 1)}

    @cached_property
    def has_routes(self) -> bool:
        return len({(row.set, row.step) for row in self.results.rows}) > 1

    @property
    def names_measurands(self) -> bool:
        return any(map(any, self.keys))

    def keys_of(self, row: ResultRow | LinkRow) -> Keys:
        return self.keys[row.artefact, row.point]

    def find_pilot(self, name: str) -> str:
        for lab in self.labs:
            if lab.casefold() == name.strip().casefold():
                return lab
        cause = f"The pilot {name} has no results in the table. Its laboratories are {', '.join(self.labs)}."
        raise ValidationError({"pilot": cause})

    def find_unit(self, unit: str) -> str:
        """A unit only labels the values, so it must not contradict the table's."""
        if unit and (others := {row.unit for row in self.results.rows} - {"", unit}):
            raise ValidationError(
                {"unit": f"The table gives its values in {', '.join(sorted(others))}, not in {unit}."}
            )
        return unit or self.results.unit

    def artefact_types(self) -> tuple[ArtefactType, ...]:
        """A protocol has one unit. Where the table has several, each point's label carries its own."""
        units = {(row.artefact, row.point): row.unit for row in self.results.rows if row.unit and not self.results.unit}
        points = defaultdict(list)
        for (name, label), (kind, point) in self.keys.items():
            unit = f" ({units[name, label]})" if (name, label) in units else ""
            points[kind, name].append(Point(key=point, label=(label + unit).strip()))
        return tuple(
            ArtefactType(key=key, name=name or "Artefact", points=tuple(of)) for (key, name), of in points.items()
        )

    def link_rows(self) -> list[LinkRow]:
        """Without those that match no result, which the analysis passes over too."""
        rows = self.links.rows if self.links else ()
        return [row for row in rows if (row.artefact, row.point) in self.keys and row.lab in self.labs]

    def stops(self, pilot: str) -> Iterator[Stop]:
        """Steps stay as the table has them, unless two laboratories share one. Their order is always kept."""
        routes: dict[str, dict[tuple[int, str], list[ResultRow]]] = defaultdict(lambda: defaultdict(list))
        for row in self.results.rows:
            routes[row.set][row.step, row.lab].append(row)
        unnamed = "unnamed" if len(routes) > 1 else "1"
        for name, route in routes.items():
            # At a shared step the analysis takes the pilot's visit as the earlier.
            order = sorted(route, key=lambda stop: (stop[0], stop[1] != pilot))
            steps = [step for step, _ in order]
            if len(set(steps)) < len(steps) or steps[0] < 0:
                steps = list(range(1, len(steps) + 1))
            yield from (Stop(name or unnamed, step, at[1], route[at]) for step, at in zip(steps, order, strict=True))
