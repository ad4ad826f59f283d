"""The routes as a graph. They part and meet where artefacts are split off or rejoin."""

from collections import defaultdict
from uuid import UUID

from kcportal.comparisons.models import Comparison

from .models import Set, Visit

VisitArtefact = Visit.artefacts.through  # a row for each artefact at each visit


class Circuit:
    """A visit follows the one before it in its set, and the last one of each artefact that it holds.

    With `around`, only that set and those that share artefacts with it are read.
    """

    def __init__(self, comparison: Comparison, around: Set | None = None) -> None:
        self._replaces = dict(comparison.artefacts.exclude(replaces=None).values_list("pk", "replaces"))
        visits = comparison.visits.on_route()
        if around is not None:
            visits = visits.filter(set__in=self._relatives(comparison, around))
        self.visits = list(visits.select_related("set", "laboratory").order_by("step", "set__position"))
        self._held: dict[UUID, dict[UUID, UUID]] = defaultdict(dict)
        held = VisitArtefact.objects.filter(visit__in=visits).order_by("pk")
        for visit, artefact in held.values_list("visit", "artefact"):
            self._held[visit][self.original(artefact)] = artefact
        self._before: dict[Visit, list[Visit]] = {}
        self._after: dict[Visit, list[Visit]] = defaultdict(list)
        self._link()

    def original(self, artefact: UUID) -> UUID:
        """The key of the artefact that this one stands in for, through any number of replacements; or its own."""
        while replaced := self._replaces.get(artefact):
            artefact = replaced
        return artefact

    def held(self, visit: Visit) -> dict[UUID, UUID]:
        """The keys of the visit's artefacts, by the key of each one's original."""
        return self._held[visit.pk]

    def route(self, of: Set) -> list[Visit]:
        return [visit for visit in self.visits if visit.set_id == of.pk]

    def before(self, visit: Visit) -> list[Visit]:
        """Where its artefacts come from."""
        return self._before.get(visit, [])

    def after(self, visit: Visit) -> list[Visit]:
        """Where its artefacts go next."""
        return self._after.get(visit, [])

    def later(self, visit: Visit) -> list[Visit]:
        """Everything that cannot happen until this visit has."""
        reached = {visit}
        for other in self.visits:  # by step, so one pass is enough
            if any(earlier in reached for earlier in self._before[other]):
                reached.add(other)
        return [other for other in self.visits if other in reached and other != visit]

    def _link(self) -> None:
        """Go through the visits by step, and remember where each set and each artefact was last."""
        last: dict[UUID, Visit] = {}
        for visit in self.visits:
            travellers = [visit.set_id, *self.held(visit)]
            senders = [last[key] for key in travellers if key in last]
            self._before[visit] = list(dict.fromkeys(senders))
            for key in travellers:
                last[key] = visit
            for earlier in self._before[visit]:
                self._after[earlier].append(visit)

    def _relatives(self, comparison: Comparison, of: Set) -> set[UUID]:
        """The keys of this set and of all that share an artefact with it, directly or through others."""
        carriers: dict[UUID, set[UUID]] = defaultdict(set)  # by artefact, the sets in which it travels
        held = VisitArtefact.objects.filter(visit__comparison=comparison)
        for artefact, carrier in held.values_list("artefact", "visit__set").distinct():
            carriers[self.original(artefact)].add(carrier)
        found = {of.pk}
        while True:
            reached = set(found)
            for sharing in carriers.values():
                if sharing & found:
                    reached |= sharing
            if reached == found:
                return found
            found = reached
