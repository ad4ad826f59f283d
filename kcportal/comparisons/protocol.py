"""The protocol as data, so that a new field of measurement needs no code.

It is stored as JSON, so a field may be added, with a default, but never renamed. Numbers are text, which keeps their
digits. Results refer to artefact types and points by key, so that either can be renamed.
"""

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any, Literal
from uuid import UUID

from msgspec import Struct, defstruct, structs

from analysis import METHODS, Options
from analysis.declaration import Option
from analysis.options import OPTIONS
from kcportal.record.fingerprint import always_hashed, fingerprint
from kcportal.record.measurand import RELATIVE_UNITS, Measurand, at_point, shown_unit
from kcportal.record.words import Words

TEMPERATURE = "temperature"  # the key of the condition that corrections and checks refer to
ANY_CONDITION = "conditions"  # allows a correction for each condition, named by `Condition.correction`
CORRECTION_TITLES = {
    ANY_CONDITION: "To any of the conditions, by each artefact's linear and quadratic coefficients",
    "temperature": "To the protocol's temperature, by a linear coefficient",
    "quartz-temperature": "Quartz rotation to 20 °C",
    "quartz-wavelength": "Quartz rotation to another wavelength",
    "normal-air": "Absolute refractive index to normal air",
}
# These belong to one field. They are offered only if the quantity has one of their words.
SPECIAL_CORRECTIONS = {
    "quartz-temperature": ("rotat", "polari"),
    "quartz-wavelength": ("rotat", "polari"),
    "normal-air": ("refract",),
}


@always_hashed("key label nominal")
class Point(Struct, frozen=True, kw_only=True):
    """Where an artefact is measured: a wavelength, a pair of faces. An artefact's only point may have no label."""

    key: str
    label: str
    nominal: str = ""  # where it differs from the artefact type's
    unit: str = ""  # likewise


@always_hashed("key name points nominal description")
class ArtefactType(Struct, frozen=True, kw_only=True):
    key: str
    name: str
    points: tuple[Point, ...]
    nominal: str = ""
    description: str = ""
    unit: str = ""  # where it differs from the protocol's

    def nominal_at(self, point: Point) -> str:
        """The artefact type's nominal value says nothing of a point that has another unit."""
        return point.nominal if point.unit else point.nominal or self.nominal

    def at(self, point: Point) -> str:
        """A measurand's name in a sentence."""
        return at_point(self.name, point.label)


@always_hashed("key name unit nominal lowest highest")
class Condition(Struct, frozen=True, kw_only=True):
    key: str
    name: str
    unit: str = ""
    nominal: str = ""
    lowest: str = ""
    highest: str = ""

    @property
    def correction(self) -> str:
        """The name of the correction to this condition, in a laboratory's results."""
        return f"condition-{self.key}"

    def coefficient_units(self, value_unit: str) -> tuple[str, str]:
        """Those of a linear and of a quadratic coefficient.

        >>> Condition(key="t", name="Temperature", unit="°C").coefficient_units("mg/kg")
        ('(mg/kg)/K', '(mg/kg)/K²')
        """
        numerator = value_unit or "1"
        # A coefficient multiplies a difference of temperatures, which is in kelvin.
        denominator = "K" if self.unit == "°C" else shown_unit(self.unit)
        if not denominator:
            return numerator, numerator
        if "/" in numerator:
            numerator = f"({numerator})"
        if "/" in denominator:
            denominator = f"({denominator})"
        return f"{numerator}/{denominator}", f"{numerator}/{denominator}²"


@always_hashed("full relative expanded")
class Reporting(Struct, frozen=True, kw_only=True):
    """What tables A.2 and A.3 ask for."""

    full: bool = False  # Type A, Type B and the budget; otherwise a value and its uncertainty
    relative: bool = False  # uncertainties in per cent of the value
    expanded: bool = False  # the total as U with its k; components stay standard


@always_hashed("visit_months visit_weeks results_weeks")
class Allowances(Struct, frozen=True, kw_only=True):
    visit_months: int = 3  # for measurement and transport together, with visit_weeks
    visit_weeks: int = 0
    results_weeks: int = 6  # from the end of the visit


def stored_field(option: Option) -> tuple[str, Any, Any]:
    """The name, type and default under which a struct stores an option of the analysis."""
    kind: Any = Literal[option.answers] if option.choices else option.kind
    if option.unset is None:
        kind = kind | None
    return option.name, kind, option.unset


class _Method(Struct, frozen=True, kw_only=True):
    method: str = Options.method

    def options(self, pilot: str) -> Options:
        """For `analysis.evaluate`. The pilot is named only where differences are taken from it."""
        chosen = structs.asdict(self)
        return Options(**chosen, pilot=pilot if chosen["difference"] else None)


if TYPE_CHECKING:
    # A type checker cannot see fields that are made at run time.
    class Method(_Method, frozen=True):
        def __init__(self, **options: Any) -> None: ...
        def __getattr__(self, name: str) -> Any: ...

else:
    # The method, and a field for each option that `analysis` declares.
    Method = defstruct(
        "Method",
        [stored_field(option) for option in OPTIONS.values()],
        bases=(_Method,),
        module=__name__,
        namespace={"__doc__": "The options of the analysis, but for the pilot, which the list of laboratories gives."},
        kw_only=True,
    )
    always_hashed("method outliers include_s unbiased draws seed en_k difference pilot_transfer")(Method)


@always_hashed("artefact_type point laboratory d u_random weight u_reference s u_stability")
class Link(Struct, frozen=True, kw_only=True):
    """A link laboratory's standing in the earlier comparison, for one measurand."""

    artefact_type: str
    point: str
    laboratory: UUID
    d: str
    u_random: str
    weight: str
    u_reference: str
    s: str = "0"
    u_stability: str = "0"


class Correlation(Struct, frozen=True, kw_only=True):
    """Between the systematic errors of two laboratories, as when one takes its scale from the other."""

    laboratory: UUID
    other: UUID
    correlation: str
    artefact_type: str = ""  # empty for all
    point: str = ""  # of that artefact type; empty for all


@always_hashed("introduction organisation artefacts measurand handling instructions uncertainty references")
class ProtocolTexts(Struct, frozen=True, kw_only=True):
    introduction: str = ""
    organisation: str = ""
    artefacts: str = ""
    measurand: str = ""
    handling: str = ""
    instructions: str = ""
    uncertainty: str = ""
    references: str = ""


@always_hashed(
    "quantity unit artefact_types conditions questions components reporting corrections allowances method "
    "identical_sets linked_to links sealed prose"
)
class Protocol(Struct, frozen=True, kw_only=True):
    quantity: str = ""
    unit: str = ""  # of every measurand that has none of its own
    artefact_types: tuple[ArtefactType, ...] = ()
    conditions: tuple[Condition, ...] = ()
    questions: tuple[str, ...] = ()  # of form A.1
    components: tuple[str, ...] = ()  # of the Type B budget
    reporting: Reporting = Reporting()
    corrections: tuple[str, ...] = ()  # the names of those that may be applied
    allowances: Allowances = Allowances()
    method: Method = Method()
    identical_sets: bool = False  # so that results from several sets may be compared directly
    linked_to: str = ""  # the earlier comparison's identifier
    links: tuple[Link, ...] = ()
    sealed: bool = False
    prose: ProtocolTexts = ProtocolTexts()
    # Of relative differences. If it is empty, they are shown in whichever fits their size.
    relative_unit: Literal["", *RELATIVE_UNITS] = ""  # type: ignore[valid-type]
    asks_date: bool = False  # of each measurement, though no drift is fitted
    correlations: tuple[Correlation, ...] = ()
    words: Words = Words()
    never_cleaned: bool = False  # as a gas cylinder is not, so no form asks about it

    @property
    def shown_unit(self) -> str:
        """For what spans the measurands: empty unless they share one. What shows a single one asks `measurand`."""
        units = self.units
        return shown_unit(units[0]) if len(units) == 1 else ""

    @property
    def units(self) -> list[str]:
        """Those of the measurands, each once."""
        units = [self.unit_of(kind, point) for kind, point in self.measurands()]
        return list(dict.fromkeys(units)) or [self.unit]

    def unit_of(self, kind: ArtefactType, point: Point | None = None) -> str:
        """The unit of a measurand. Without a point, that of the artefact type's nominal value."""
        return (point and point.unit) or kind.unit or self.unit

    def artefact_type(self, key: str) -> ArtefactType:
        return next(kind for kind in self.artefact_types if kind.key == key)

    def condition(self, key: str) -> Condition | None:
        return next((condition for condition in self.conditions if condition.key == key), None)

    @property
    def needs_random_part(self) -> bool:
        """Whether the evaluation subtracts one laboratory's values from each other, so that only that part is left."""
        chosen = METHODS[self.method.method]
        return bool(self.method.difference) or (chosen.by_set and not chosen.needs_assigned)

    @property
    def is_dated(self) -> bool:
        """Whether each result needs the date of its measurement."""
        return self.asks_date or bool(self.method.drift)

    @property
    def corrected_conditions(self) -> tuple[Condition, ...]:
        """Those for which an artefact may have coefficients."""
        return self.conditions if ANY_CONDITION in self.corrections else ()

    def offers_correction(self, name: str) -> bool:
        if name in self.corrections or name not in SPECIAL_CORRECTIONS:
            return True
        return any(word in self.quantity.casefold() for word in SPECIAL_CORRECTIONS[name])

    def measurands(self) -> Iterator[tuple[ArtefactType, Point]]:
        for kind in self.artefact_types:
            for point in kind.points:
                yield kind, point

    def measurand(self, kind: ArtefactType, point: Point) -> Measurand:
        """This is where a measurand gets its names and its unit."""
        return Measurand(
            artefact=kind.name,
            point=point.label,
            artefact_type_key=kind.key,
            point_key=point.key,
            unit=self.unit_of(kind, point),
        )

    def measurands_by_keys(self) -> dict[tuple[str, str], Measurand]:
        """In the protocol's order, by the keys of artefact type and point."""
        return {(kind.key, point.key): self.measurand(kind, point) for kind, point in self.measurands()}

    def measurand_labels(self) -> dict[tuple[str, str], str]:
        return {keys: measurand.label for keys, measurand in self.measurands_by_keys().items()}

    def correlation_scopes(self) -> dict[tuple[str, str], str]:
        """The name of all that a correlation can hold for, by the keys of artefact type and point."""
        kinds = {(kind.key, ""): kind.name for kind in self.artefact_types}
        return self.measurand_labels() | kinds | {("", ""): ""}

    def fingerprint(self, fields: Iterable[str]) -> str:
        """Changes whenever one of these fields does."""
        return fingerprint([getattr(self, name) for name in sorted(fields)])
