"""All that a report says besides its evaluation. Each version stores it, so a field is never renamed."""

from datetime import date
from typing import TYPE_CHECKING, Any

from msgspec import Struct, defstruct

from analysis.options import ALTERNATIVE_OPTIONS
from kcportal.comparisons.protocol import stored_field
from kcportal.record.fingerprint import always_hashed
from kcportal.record.snapshot import StatedUncertainty
from kcportal.record.words import Words
from kcportal.submissions.budgets import BudgetTable


class _OptionalParts(Struct, frozen=True, kw_only=True):
    bilateral: bool = False
    alternative: str = ""  # the name of a method
    # The appendices of `findings.DETAILS`.
    by_measurand: bool = False
    by_laboratory: bool = False
    stability_graphs: bool = False
    uncertainty_details: bool = False

    def of_alternative(self) -> dict[str, Any]:
        """The options of the alternative's method, by name."""
        return {option.name: getattr(self, option.name) for option in ALTERNATIVE_OPTIONS}


if TYPE_CHECKING:
    # A type checker cannot see fields that are made at run time.
    class OptionalParts(_OptionalParts, frozen=True):
        def __init__(self, **parts: Any) -> None: ...

else:
    # The optional parts of a report, and a field for each option that an alternative's method can be given.
    OptionalParts = defstruct(
        "OptionalParts",
        [stored_field(option) for option in ALTERNATIVE_OPTIONS],
        bases=(_OptionalParts,),
        module=__name__,
        kw_only=True,
    )
    always_hashed("bilateral alternative unbiased include_s")(OptionalParts)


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
    sent: date | None = None  # to the laboratory, if the samples go one way
    serials: tuple[str, ...] = ()  # likewise


@always_hashed("name nominal description points serials picture")
class ArtefactDescription(Struct, frozen=True, kw_only=True):
    """An artefact type, and the artefacts of that type."""

    name: str
    nominal: str = ""
    description: str = ""
    points: tuple[str, ...] = ()
    serials: tuple[str, ...] = ()
    picture: str = ""  # the hash of a stored file
    unit: str = ""  # where it is not the comparison's

    @property
    def given_serials(self) -> tuple[str, ...]:
        """Without the labels such as "1 Filter", by which the portal knows an artefact until it gets a number."""
        return tuple(serial for serial in self.serials if not serial.endswith(self.name))


@always_hashed("on lab event text serials")
class InspectionNote(Struct, frozen=True, kw_only=True):
    """What a form B.1 or B.2 noted, in the portal's words and never the laboratory's own."""

    on: date
    lab: str
    event: str
    text: str
    serials: tuple[str, ...]


@always_hashed("lab step measurand reported corrected u applied")
class CorrectedValue(Struct, frozen=True, kw_only=True):
    """A value before and after its corrections, and the standard uncertainty after them."""

    lab: str
    step: int
    measurand: str
    reported: str
    corrected: str
    u: str
    applied: dict[str, dict[str, str]]  # the inputs of each correction, by its name
    conditions: dict[str, str] = {}  # for each correction to a condition, by its name: that condition with its unit


@always_hashed("measurand old new")
class ChangedResult(Struct, frozen=True, kw_only=True):
    """A value and its standard uncertainty, before and after. None is no result."""

    measurand: str
    old: tuple[str, str] | None
    new: tuple[str, str] | None


@always_hashed("lab visit on reason by_ballot changes")
class RevisedResults(Struct, frozen=True, kw_only=True):
    """A change that a laboratory made to its results when it could know those of others."""

    lab: str
    visit: str
    on: date
    reason: str
    by_ballot: bool
    changes: tuple[ChangedResult, ...]
    some_passed_over: bool = False  # in that ballot


@always_hashed("lab answers technique diagram budgets")
class FacilityDescription(Struct, frozen=True, kw_only=True):
    lab: str
    answers: tuple[tuple[str, str], ...] = ()
    technique: str = ""
    diagram: str = ""  # the hash of a stored file
    budgets: tuple[BudgetTable, ...] = ()
    has_marks: bool = False  # in the technique
    pictures: dict[str, str] = {}  # of the technique: the hash of each stored file, by its name


class OwnSection(Struct, frozen=True, kw_only=True):
    """A section in the coordinator's marked text. `place` is one of `texts.PLACES`, and `neighbour` a section's key."""

    key: str
    title: str
    text: str
    place: str
    neighbour: str = ""


class Rewording(Struct, frozen=True, kw_only=True):
    """Marked text in place of a paragraph, which was then `generated` so, at this `place` in this `section`."""

    key: str
    text: str  # empty if the paragraph is left out
    generated: str
    section: str
    place: str


@always_hashed(
    "identifier title texts options participants schedule events kinds conditions forms findings drops checks "
    "on_behalf corrections revised facilities"
)
class Material(Struct, frozen=True, kw_only=True):
    identifier: str
    title: str = ""
    texts: dict[str, str] = {}  # by the keys of `texts.PASSAGES`; one that is absent is computed
    options: OptionalParts = OptionalParts()
    participants: tuple[Participant, ...]
    schedule: tuple[Stay, ...] = ()
    events: tuple[str, ...] = ()  # sentences on what did not go as planned
    kinds: tuple[ArtefactDescription, ...] = ()
    conditions: tuple[tuple[str, str], ...] = ()
    forms: int = 0  # how many forms B.1 and B.2 were signed
    findings: tuple[InspectionNote, ...] = ()
    drops: tuple[tuple[str, str], ...] = ()  # what, and why
    checks: tuple[tuple[str, str], ...] = ()  # before Draft A, once each is done or skipped
    on_behalf: tuple[str, ...] = ()  # laboratories
    corrections: tuple[CorrectedValue, ...] = ()
    revised: tuple[RevisedResults, ...] = ()
    facilities: tuple[FacilityDescription, ...] = ()
    deadline: date | None = None  # for all results, if the samples went one way
    host: str = ""  # the pilot, if it only organised
    marked_texts: tuple[str, ...] = ()  # the keys of those `texts` that have marks
    own_sections: tuple[OwnSection, ...] = ()
    reworded_paragraphs: tuple[Rewording, ...] = ()
    pictures: dict[str, str] = {}  # of the coordinator's texts: the hash of each stored file, by its name
    passed_over: tuple[str, ...] = ()  # a sentence for each laboratory that a ballot was agreed without
    authors_are_typed: bool = False  # by the coordinator; otherwise they are those who signed
    is_loaded: bool = False  # from a table, having been run elsewhere
    words: Words = Words()
    never_cleaned: bool = False
    beyond_limits: tuple[tuple[str, str], ...] = ()  # a laboratory and a condition, of those that `facilities` state
    stated_uncertainties: tuple[StatedUncertainty, ...] = ()
    has_type_b: bool = True  # whether anyone gave a Type B uncertainty, or its components
    approvals: tuple[str, ...] = ()  # only in the final report: a sentence for each approval of Draft B
    # What is hashed in place of each of these three, if rounding a half upward changed one of its numbers.
    hashed_corrections: tuple[CorrectedValue, ...] = ()
    hashed_revised: tuple[RevisedResults, ...] = ()
    hashed_facilities: tuple[FacilityDescription, ...] = ()
