"""What a table of results says of its comparison: the measurands, the laboratories and the routes."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from django.core.exceptions import ValidationError

from kcportal.comparisons.protocol import ArtefactType, Point
from kcportal.sheets import (
    AssignedRow,
    AssignedSheet,
    CorrelationRow,
    CorrelationSheet,
    LinkRow,
    LinkSheet,
    ResultRow,
    ResultSheet,
)

Keys = tuple[str, str]  # the protocol's, of an artefact type and a point
VisitKey = tuple[str, int, str]  # set, step and laboratory


def variant_of(row: ResultRow) -> str:
    return str(row.extras.get("variant", ""))


@dataclass(frozen=True)
class LoadedTable:
    results: ResultSheet
    links: LinkSheet | None = None
    assigned: AssignedSheet | None = None
    correlations: CorrelationSheet | None = None

    @cached_property
    def rows(self) -> list[ResultRow]:
        """The results. Where no one variant of a laboratory counts, each becomes a laboratory, as in the analysis."""
        apart = {lab for (lab, _), variant in self.counting.items() if variant is None}
        rows = []
        for row in self.results.rows:
            if row.lab in apart and variant_of(row):
                extras = {name: given for name, given in row.extras.items() if name != "variant"}
                rows.append(replace(row, lab=f"{row.lab} ({variant_of(row)})", extras=extras))
            else:
                rows.append(row)
        return rows

    @cached_property
    def counting(self) -> dict[tuple[str, Keys], str | None]:
        """The variant that counts, by laboratory and measurand."""
        grouped = defaultdict(list)
        for row in self.results.rows:
            grouped[row.lab, self.keys_of(row)].append(row)
        return {whose: _counting_variant(rows) for whose, rows in grouped.items()}

    def counts(self, row: ResultRow) -> bool:
        """Whether one of `rows` is its laboratory's own result, and not one by a further method."""
        return not variant_of(row) or variant_of(row) == self.counting[row.lab, self.keys_of(row)]

    @cached_property
    def labs(self) -> list[str]:
        return list(dict.fromkeys(row.lab for row in self.rows))

    @cached_property
    def sets_by_lab(self) -> dict[str, set[str]]:
        found = defaultdict(set)
        for row in self.rows:
            found[row.lab].add(row.set)
        return dict(found)

    @cached_property
    def set_names(self) -> dict[str, str]:
        """The comparison's name for each set of the table, since it can have none without a name."""
        names = dict.fromkeys(row.set for row in self.rows)
        unnamed = "unnamed" if len(names) > 1 else "1"
        return {name: name or unnamed for name in names}

    @cached_property
    def has_dates(self) -> bool:
        return any(row.extras.get("date") for row in self.rows)

    @cached_property
    def keys(self) -> dict[tuple[str, str], Keys]:
        """The keys that the protocol gets, such as ("a1", "p3"), by the table's names of artefact and point."""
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

    def keys_of(self, row: ResultRow | LinkRow | AssignedRow) -> Keys:
        return self.keys[row.artefact, row.point]

    def find_pilot(self, name: str, *, may_be_host: bool) -> str:
        """Its name as the table spells it. A host has no results, so the table does not name it."""
        for lab in self.labs:
            if lab.casefold() == name.strip().casefold():
                return lab
        if may_be_host and name.strip():
            return name.strip()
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
        if not self.links:
            return []
        return [row for row in self.links.rows if self._has_measurand(row) and row.lab in self.labs]

    def assigned_rows(self) -> list[AssignedRow]:
        """Without those that match no result. A row that names no set holds for every set."""
        if not self.assigned:
            return []
        sets = {"", *self.set_names}
        return [row for row in self.assigned.rows if self._has_measurand(row) and row.set in sets]

    def _has_measurand(self, row: LinkRow | AssignedRow) -> bool:
        return (row.artefact, row.point) in self.keys

    def scopes_of(self, row: CorrelationRow) -> list[Keys]:
        """What a correlation holds for, as the protocol states it: an empty key stands for all."""
        if not row.artefact and not row.point:
            return [("", "")]
        # Once any row names a point, all are spelt out by measurand, so that none can rank differently.
        by_point = self.correlations is not None and any(each.point for each in self.correlations.rows)
        scopes = []
        for (artefact, point), (kind_key, point_key) in self.keys.items():
            if row.artefact in ("", artefact) and row.point in ("", point):
                scopes.append((kind_key, point_key if by_point else ""))
        return scopes

    def rows_by_visit(self, pilot: str) -> dict[VisitKey, list[ResultRow]]:
        """Steps stay as the table has them, unless two laboratories share one. Their order is always kept."""
        routes: dict[str, dict[tuple[int, str], list[ResultRow]]] = defaultdict(lambda: defaultdict(list))
        for row in self.rows:
            routes[row.set][row.step, row.lab].append(row)
        rows_by_visit: dict[VisitKey, list[ResultRow]] = {}
        for name, route in routes.items():
            # At a shared step the analysis takes the pilot's visit as the earlier.
            order = sorted(route, key=lambda visit: (visit[0], visit[1] != pilot))
            steps = [step for step, _ in order]
            if len(set(steps)) < len(steps) or steps[0] < 0:
                steps = list(range(1, len(steps) + 1))
            for step, (step_in_table, lab) in zip(steps, order, strict=True):
                rows_by_visit.setdefault((self.set_names[name], step, lab), []).extend(route[step_in_table, lab])
        return rows_by_visit


def _counting_variant(rows: Sequence[ResultRow]) -> str | None:
    """Among one laboratory's results for a measurand: the variant that is included, or the first if none is.

    None if a form could not hold them: it has one result that counts at each visit, and a name for each of several.
    """
    names = list(dict.fromkeys(map(variant_of, rows)))
    left_out = {variant_of(row) for row in rows if not row.included}
    included = [name for name in names if name not in left_out]
    if len(included) > 1 or (len(names) > 1 and "" in names):
        return None
    counting = included[0] if included else names[0]
    all_visits = {(row.set, row.step) for row in rows}
    its_visits = {(row.set, row.step) for row in rows if variant_of(row) == counting}
    return counting if its_visits == all_visits else None
