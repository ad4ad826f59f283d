"""All that a report says besides its evaluation. Each version stores it, so a field is never renamed."""

from datetime import date
from typing import TYPE_CHECKING, Any

from msgspec import Struct, defstruct

from analysis.options import ALTERNATIVE_OPTIONS
from kcportal.comparisons.protocol import stored_field
from kcportal.record.fingerprint import always_hashed


class _Options(Struct, frozen=True, kw_only=True):
    bilateral: bool = False
    alternative: str = ""  # the name of a method

    def of_alternative(self) -> dict[str, Any]:
        """The options of the alternative's method, by name."""
        return {option.name: getattr(self, option.name) for option in ALTERNATIVE_OPTIONS}


if TYPE_CHECKING:
    # A type checker cannot see fields that are made at run time.
    class Options(_Options, frozen=True):
        def __init__(self, **parts: Any) -> None: ...

else:
    # The optional parts of a report, and a field for each option that an alternative's method can be given.
    Options = defstruct(
        "Options",
        [stored_field(option) for option in ALTERNATIVE_OPTIONS],
        bases=(_Options,),
        module=__name__,
        kw_only=True,
    )
    always_hashed("bilateral alternative unbiased include_s")(Options)


@always_hashed("acronym name country region role")
class Participant(Struct, frozen=True, kw_only=True):
    acronym: str
    name: str = ""
    country: str = ""
    region: str = ""
    role: str = ""


@always_hashed("set step lab planned_start planned_end received departed signed remark")
class Stay(Struct, frozen=True, kw_only=True):
    """A visit, as planned and as it happened."""

    set: str
    step: int
    lab: str
    planned_start: date | None = None
    planned_end: date | None = None
    received: date | None = None
    departed: date | None = None
    signed: date | None = None
    remark: str = ""


@always_hashed("name nominal description points serials picture")
class Kind(Struct, frozen=True, kw_only=True):
    """An artefact type, and the artefacts of that type."""

    name: str
    nominal: str = ""
    description: str = ""
    points: tuple[str, ...] = ()
    serials: tuple[str, ...] = ()
    picture: str = ""  # the hash of a stored file


@always_hashed("on lab event text serials")
class Finding(Struct, frozen=True, kw_only=True):
    """What a form B.1 or B.2 noted, in the portal's words and never the laboratory's own."""

    on: date
    lab: str
    event: str
    text: str
    serials: tuple[str, ...]


@always_hashed("lab step measurand reported corrected u applied")
class Correction(Struct, frozen=True, kw_only=True):
    lab: str
    step: int
    measurand: str
    reported: str
    corrected: str
    u: str
    applied: dict[str, dict[str, str]]  # the inputs of each correction, by its name


@always_hashed("measurand old new")
class Changed(Struct, frozen=True, kw_only=True):
    """A value and its standard uncertainty, before and after. None is no result."""

    measurand: str
    old: tuple[str, str] | None
    new: tuple[str, str] | None


@always_hashed("lab visit on reason by_ballot changes")
class Revised(Struct, frozen=True, kw_only=True):
    lab: str
    visit: str
    on: date
    reason: str
    by_ballot: bool
    changes: tuple[Changed, ...]


@always_hashed("name cells rho")
class BudgetLine(Struct, frozen=True, kw_only=True):
    name: str
    cells: tuple[str, ...]
    rho: str = ""


@always_hashed("artefact step points relative components totals")
class Budget(Struct, frozen=True, kw_only=True):
    artefact: str
    step: int | None = None  # given if the laboratory had several visits
    points: tuple[str, ...]
    relative: bool
    components: tuple[BudgetLine, ...]
    totals: tuple[BudgetLine, ...]


@always_hashed("lab answers technique diagram budgets")
class Facility(Struct, frozen=True, kw_only=True):
    lab: str
    answers: tuple[tuple[str, str], ...] = ()
    technique: str = ""
    diagram: str = ""  # the hash of a stored file
    budgets: tuple[Budget, ...] = ()


@always_hashed(
    "identifier title texts options participants schedule events kinds conditions forms findings drops checks "
    "on_behalf corrections revised facilities"
)
class Material(Struct, frozen=True, kw_only=True):
    identifier: str
    title: str = ""
    texts: dict[str, str] = {}  # by the keys of `texts.PASSAGES`; one that is absent is computed
    options: Options = Options()
    participants: tuple[Participant, ...]
    schedule: tuple[Stay, ...] = ()
    events: tuple[str, ...] = ()  # sentences on what did not go as planned
    kinds: tuple[Kind, ...] = ()
    conditions: tuple[tuple[str, str], ...] = ()
    forms: int = 0  # how many forms B.1 and B.2 were signed
    findings: tuple[Finding, ...] = ()
    drops: tuple[tuple[str, str], ...] = ()  # what, and why
    checks: tuple[tuple[str, str], ...] = ()  # before Draft A, once each is done or skipped
    on_behalf: tuple[str, ...] = ()  # laboratories
    corrections: tuple[Correction, ...] = ()
    revised: tuple[Revised, ...] = ()
    facilities: tuple[Facility, ...] = ()
