"""What an evaluation's reader needs besides the statistics. It is stored, so a field is never renamed."""

from collections.abc import Sequence
from uuid import UUID

from msgspec import Struct

import analysis


class Row(Struct, frozen=True, kw_only=True):
    """A signed result under the names that the analysis knows it by."""

    artefact: str
    point: str
    lab: str
    set: str  # the physical artefact's serial number
    step: int
    value: float
    u: float
    u_correlated: float
    dof: float | None  # None is infinite
    included: bool = True


class Measurand(Struct, frozen=True, kw_only=True):
    """A measurand's names in the analysis, and its keys in the protocol."""

    artefact: str
    point: str
    artefact_type_key: str
    point_key: str

    def __str__(self) -> str:
        return ", ".join(filter(None, (self.artefact, self.point)))

    @property
    def choice(self) -> str:
        """Its value in a form."""
        return f"{self.artefact_type_key}/{self.point_key}"


class Excluded(Struct, frozen=True, kw_only=True):
    artefact: str
    point: str
    lab: str
    reason: str


class Dropped(Struct, frozen=True, kw_only=True):
    what: str
    reason: str


class Earlier(Struct, frozen=True, kw_only=True):
    """A calibration from before the comparison."""

    artefact: str
    point: str
    set: str
    date: str
    value: float
    u: float


class Context(Struct, frozen=True, kw_only=True):
    quantity: str
    unit: str
    pilot: str
    linked_to: str = ""
    outlier_limit: float | None = None  # of the protocol's rule, which only proposes exclusions
    measurands: tuple[Measurand, ...] = ()
    typed_values: tuple[str, ...] = ()  # one for each row of the results
    typed_u: tuple[str, ...] = ()
    exclusions: tuple[Excluded, ...] = ()
    drops: tuple[Dropped, ...] = ()
    dropped_rows: tuple[Row, ...] = ()
    earlier: tuple[Earlier, ...] = ()
    acronyms: dict[UUID, str] = {}  # of the laboratories with results, which may be renamed later


def as_results(rows: Sequence[Row]) -> analysis.Results:
    columns = {name: [getattr(row, name) for row in rows] for name in Row.__struct_fields__}
    columns["dof"] = [float("inf") if dof is None else dof for dof in columns["dof"]]
    return analysis.Results(**columns)
