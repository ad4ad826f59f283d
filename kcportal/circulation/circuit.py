"""All the routes of a comparison as one graph. Routes part and meet where artefacts are split off or rejoin."""

from collections import defaultdict
from collections.abc import Iterable
from uuid import UUID

from kcportal.comparisons.models import Comparison

from .models import Set, Visit


class Circuit:
    """A visit follows the one before it in its set, and the last one of each artefact that it holds."""

    def __init__(self, comparison: Comparison) -> None:
        self.comparison = comparison
        self.visits = list(comparison.visits.on_route().select_related("set", "laboratory").order_by("step"))
        self._travellers = _travellers(comparison, self.visits)
        self._before: dict[Visit, list[Visit]] = {}
        self._after: dict[Visit, list[Visit]] = defaultdict(list)
        last: dict[UUID, Visit] = {}
        for visit in self.visits:
            travellers = self._travellers[visit.pk]
            self._before[visit] = list(dict.fromkeys(last[key] for key in travellers if key in last))
            last.update(dict.fromkeys(travellers, visit))
            for earlier in self._before[visit]:
                self._after[earlier].append(visit)

    def route(self, of: Set) -> list[Visit]:
        return [visit for visit in self.visits if visit.set_id == of.pk]

    def before(self, visit: Visit) -> list[Visit]:
        """Where its artefacts come from."""
        return self._before.get(visit, [])

    def after(self, visit: Visit) -> list[Visit]:
        """Where its artefacts go next."""
        return self._after.get(visit, [])

    def later(self, *visits: Visit) -> list[Visit]:
        """Everything that cannot happen until these visits have."""
        reached = set(visits)
        for visit in self.visits:
            if not reached.isdisjoint(self._before[visit]):
                reached.add(visit)
        return [visit for visit in self.visits if visit in reached and visit not in visits]

    def hold_the_same(self, one: Visit, other: Visit) -> bool:
        return set(self._travellers[one.pk]) == set(self._travellers[other.pk])


def _travellers(comparison: Comparison, visits: Iterable[Visit]) -> dict[UUID, list[UUID]]:
    """What passes through each visit: its set, and its artefacts, a replacement counting as what it replaces."""
    replaces = dict(comparison.artefacts.exclude(replaces=None).values_list("pk", "replaces"))
    travellers = {visit.pk: [visit.set_id] for visit in visits}
    held = Visit.artefacts.through.objects.filter(visit__comparison=comparison).values_list("visit", "artefact")
    for visit, artefact in held:
        original = artefact
        while original in replaces:
            original = replaces[original]
        if visit in travellers:
            travellers[visit].append(original)
    return travellers
