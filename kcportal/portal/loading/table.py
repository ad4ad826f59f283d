"""What a table of results says of its comparison: the measurands, the laboratories and the routes."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

from django.core.exceptions import ValidationError

from kcportal.comparisons.protocol import ArtefactType, Point
from kcportal.sheets import LinkRow, LinkSheet, ResultRow, ResultSheet

Keys = tuple[str, str]  # the protocol's, of an artefact type and a point
VisitKey = tuple[str, int, str]  # set, step and laboratory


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
        kinds: dict[str, str] = {}
        keys: dict[tuple[str, str], Keys] = {}
        for row in self.results.rows:
            kind = kinds.setdefault(row.artefact, f"a{len(kinds) + 1}")
            keys.setdefault((row.artefact, row.point), (kind, f"p{len(keys) + 1}"))
        return keys

    @cached_property
    def has_routes(self) -> bool:
        return len({(row.set, row.step) for row in self.results.rows}) > 1

    @property
    def names_measurands(self) -> bool:
        return any(artefact or point for artefact, point in self.keys)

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
        others = sorted({row.unit for row in self.results.rows} - {"", unit})
        if unit and others:
            raise ValidationError({"unit": f"The table gives its values in {', '.join(others)}, not in {unit}."})
        return unit or self.results.unit

    def artefact_types(self) -> tuple[ArtefactType, ...]:
        """Where the table has several units, each point has its own."""
        units = {}
        if not self.results.unit:
            units = {(row.artefact, row.point): row.unit for row in self.results.rows if row.unit}
        points = defaultdict(list)
        for (name, label), (kind_key, point_key) in self.keys.items():
            points[kind_key, name].append(Point(key=point_key, label=label, unit=units.get((name, label), "")))
        kinds = []
        for (key, name), its_points in points.items():
            kinds.append(ArtefactType(key=key, name=name or "Artefact", points=tuple(its_points)))
        return tuple(kinds)

    def link_rows(self) -> list[LinkRow]:
        """Without those that match no result, which the analysis passes over too."""
        rows = self.links.rows if self.links else ()
        return [row for row in rows if (row.artefact, row.point) in self.keys and row.lab in self.labs]

    def rows_by_visit(self, pilot: str) -> dict[VisitKey, list[ResultRow]]:
        """Steps stay as the table has them, unless two laboratories share one. Their order is always kept."""
        routes: dict[str, dict[tuple[int, str], list[ResultRow]]] = defaultdict(lambda: defaultdict(list))
        for row in self.results.rows:
            routes[row.set][row.step, row.lab].append(row)
        unnamed = "unnamed" if len(routes) > 1 else "1"
        visits: dict[VisitKey, list[ResultRow]] = {}
        for name, route in routes.items():
            # At a shared step the analysis takes the pilot's visit as the earlier.
            order = sorted(route, key=lambda visit: (visit[0], visit[1] != pilot))
            steps = [step for step, _ in order]
            if len(set(steps)) < len(steps) or steps[0] < 0:
                steps = list(range(1, len(steps) + 1))
            for step, (step_in_table, lab) in zip(steps, order, strict=True):
                visits.setdefault((name or unnamed, step, lab), []).extend(route[step_in_table, lab])
        return visits
