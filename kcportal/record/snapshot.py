"""What an evaluation stores besides the statistics, so that it can be shown for good as it was made.

It is stored as JSON, so a field may be added, with a default, but never renamed.
"""

from collections.abc import Iterable, Sequence
from uuid import UUID

from msgspec import Struct, structs

from .fingerprint import always_hashed
from .measurand import Measurand
from .samples import Assignment, Study


@always_hashed("artefact point lab set step value u u_correlated dof included")
class Result(Struct, frozen=True, kw_only=True):
    """A signed result as the statistics take it: corrected, with standard uncertainties in the unit of the value."""

    artefact: str
    point: str
    lab: str
    set: str  # the physical artefact's serial number
    step: int
    value: float
    u: float
    u_correlated: float
    dof: float | None  # None is infinite, which JSON cannot hold
    included: bool = True
    extras: dict[str, str | float] = {}  # see `fields.Extras`


@always_hashed("artefact point lab reason")
class Excluded(Struct, frozen=True, kw_only=True):
    """Why a laboratory is kept out of one measurand's reference value."""

    artefact: str
    point: str
    lab: str
    reason: str


@always_hashed("what reason")
class Dropped(Struct, frozen=True, kw_only=True):
    """Why an artefact or a visit is not evaluated at all."""

    what: str
    reason: str


@always_hashed("artefact point set date value u")
class EarlierValue(Struct, frozen=True, kw_only=True):
    """A calibration from before the comparison, with its standard uncertainty or else 0."""

    artefact: str
    point: str
    set: str
    date: str
    value: float
    u: float


class CountingVariant(Struct, frozen=True, kw_only=True):
    """The name of a laboratory's result that counts. It is evaluated under the laboratory's own name."""

    artefact: str
    point: str
    lab: str
    variant: str


class StatedUncertainty(Struct, frozen=True, kw_only=True):
    """A result's expanded or relative uncertainty as it was typed. A report's version stores it, and no evaluation."""

    artefact: str
    point: str
    lab: str  # with the name of its method, if the result is not the one that counts
    set: str
    step: int
    total: str
    k: str = ""  # empty for a standard uncertainty
    relative: bool = False  # in per cent of the value


class Guest(Struct, frozen=True, kw_only=True):
    """A laboratory that is no member."""

    lab: str
    membership: str  # "associate" or "guest"

    @property
    def in_words(self) -> str:
        return "an Associate" if self.membership == "associate" else "a guest"


class CorrelatedPair(Struct, frozen=True, kw_only=True):
    """The protocol's correlation between two laboratories' systematic errors. An empty name means every one."""

    lab: str
    other: str
    correlation: float
    artefact: str = ""
    point: str = ""


@always_hashed(
    "quantity unit pilot linked_to outlier_limit measurands typed_values typed_u exclusions drops dropped_rows "
    "earlier acronyms"
)
class Snapshot(Struct, frozen=True, kw_only=True):
    """The comparison at the moment of an evaluation. The results themselves are in `analysis.Evaluation.results`."""

    quantity: str = ""
    unit: str = ""
    pilot: str = ""
    linked_to: str = ""  # the earlier comparison's identifier
    outlier_limit: float | None = None  # of the protocol's rule, which only proposes exclusions
    measurands: tuple[Measurand, ...] = ()  # with a unit only where it is not `unit`: see `measurands_named`
    # These three have one entry for each row of the results, or none at all.
    typed_values: tuple[str, ...] = ()  # a float forgets its trailing zeros
    typed_u: tuple[str, ...] = ()
    extras: tuple[dict[str, str | float], ...] = ()
    exclusions: tuple[Excluded, ...] = ()
    drops: tuple[Dropped, ...] = ()
    dropped_rows: tuple[Result, ...] = ()
    earlier: tuple[EarlierValue, ...] = ()
    acronyms: dict[UUID, str] = {}  # of the laboratories with results, which may be renamed later
    relative_unit: str = ""  # in which relative differences are shown; if empty, whichever fits their size
    correlations: tuple[CorrelatedPair, ...] = ()
    undated_laboratories: tuple[str, ...] = ()  # that signed no date, so that a drift takes the middle of their visits

    def units_of(self, names: Iterable[tuple[str, str]]) -> list[str]:
        """The unit of each pair of artefact and point."""
        own = {measurand.names: measurand.unit for measurand in self.measurands}
        return [own.get(where) or self.unit for where in names]

    @classmethod
    def of_table(cls, names: Sequence[tuple[str, str]], units: Sequence[str]) -> "Snapshot":
        """For a table that is analysed outside the portal, and says nothing but the unit of each measurand."""
        if len(set(units)) == 1:
            return cls(unit=units[0])
        pairs = zip(names, units, strict=True)
        return cls(measurands=tuple(Measurand(artefact=a, point=point, unit=unit) for (a, point), unit in pairs))

    guests: tuple[Guest, ...] = ()  # of those with results
    counting_variants: tuple[CountingVariant, ...] = ()
    assigned_values: tuple[Assignment, ...] = ()
    sample_studies: tuple[Study, ...] = ()  # their terms are in each result's u_transfer already

    def measurands_named(self, names: Iterable[tuple[str, str]]) -> list[Measurand]:
        """The measurand of each pair of artefact and point, with its unit.

        >>> Snapshot(unit="mg/kg").measurands_named([("Lead", "")])[0].unit
        'mg/kg'
        """
        stored = {measurand.names: measurand for measurand in self.measurands}
        found = []
        for artefact, point in names:
            # A table that is analysed outside the portal has no protocol, and so no stored measurands.
            measurand = stored.get((artefact, point)) or Measurand(artefact=artefact, point=point)
            found.append(structs.replace(measurand, unit=measurand.unit or self.unit))
        return found
