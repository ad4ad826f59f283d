import math

from kcportal.circulation.models import Artefact
from kcportal.comparisons.protocol import Protocol
from kcportal.submissions.results import Result

from .context import Excluded, Measurand, Row
from .models import Drop


class Names:
    """From the protocol's keys to the names and the order that a report prints."""

    def __init__(self, protocol: Protocol) -> None:
        self.protocol = protocol
        self.is_direct = protocol.method.difference is None
        self.kinds = {kind.key: kind.name for kind in protocol.artefact_types}
        self.labels = {(kind.key, point.key): point.label for kind, point in protocol.measurands()}
        self.places = {key: place for place, key in enumerate(self.labels)}

    def artefact(self, artefact: Artefact) -> str:
        """Differences from the pilot never cross artefacts. Values compared directly would, so they are kept apart."""
        name = self.kinds[artefact.artefact_type]
        return f"{name} (replacement {artefact.serial})" if self.is_direct and artefact.replaces_id else name

    def drop(self, drop: Drop) -> str:
        parts = (drop.artefact and f"Artefact {drop.artefact.label_in(self.protocol)}", drop.visit)
        return "; ".join(str(part) for part in parts if part)

    def measurand(self, artefact: Artefact, point: str) -> Measurand:
        name, label = self.artefact(artefact), self.labels[artefact.artefact_type, point]
        return Measurand(artefact=name, point=label, artefact_type_key=artefact.artefact_type, point_key=point)

    def order(self, result: Result) -> tuple[int, str, int, int, int, str]:
        name = self.measurand(result.artefact, result.point).artefact
        place, visit = self.places[result.artefact_type, result.point], result.visit
        return place, name, result.laboratory.position, visit.set.position, visit.step, result.artefact.serial

    def row(self, result: Result, *, included: bool) -> Row:
        measurand = self.measurand(result.artefact, result.point)
        return Row(
            artefact=measurand.artefact,
            point=measurand.point,
            lab=result.laboratory.acronym,
            set=result.artefact.serial,
            step=result.visit.step,
            value=result.value,
            u=result.u,
            u_correlated=result.u_correlated,
            dof=result.dof if math.isfinite(result.dof) else None,
            included=included,
        )

    def excluded(self, result: Result, reason: str) -> Excluded:
        measurand = self.measurand(result.artefact, result.point)
        return Excluded(artefact=measurand.artefact, point=measurand.point, lab=str(result.laboratory), reason=reason)
