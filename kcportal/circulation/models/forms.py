from dataclasses import dataclass, replace
from typing import ClassVar, NamedTuple

from django.db import models

from kcportal.accounts.models import User
from kcportal.comparisons.models import Attachment, Part
from kcportal.comparisons.protocol import Protocol

from .artefact import Artefact
from .visit import Visit


@dataclass(frozen=True)
class ConditionQuestion:
    """A yes or no on a form. A yes is explained in the field `NAME_details`."""

    name: str
    text: str
    finding: str  # what a yes means, in a few words

    @property
    def details(self) -> str:
        return f"{self.name}_details"


class ConditionAnswer(NamedTuple):
    question: ConditionQuestion
    yes: bool
    details: str


RECEIPT_QUESTIONS = (
    ConditionQuestion("incomplete", "Is anything missing?", "Package incomplete"),
    ConditionQuestion("opened", "Was the package opened in transit, for example by customs?", "Opened in transit"),
    ConditionQuestion("packaging_damaged", "Is the packaging damaged?", "Packaging damaged"),
    ConditionQuestion(
        "damaged", "Do the artefacts show damage or contamination?", "Damaged or contaminated on arrival"
    ),
)
DEPARTURE_QUESTIONS = (
    ConditionQuestion(
        "damaged", "Were the artefacts contaminated or damaged at your laboratory?", "Damaged or contaminated"
    ),
    ConditionQuestion("cleaned", "Were the artefacts cleaned at your laboratory?", "Cleaned"),
    ConditionQuestion("incomplete", "Is anything missing, so that the package is not complete?", "Package incomplete"),
)


def _explained(form: str, questions: tuple[ConditionQuestion, ...]) -> list[models.BaseConstraint]:
    """Constraints that refuse a yes without its details, from which alone the pilot could decide nothing."""
    return [
        models.CheckConstraint(
            condition=models.Q(**{question.name: False}) | ~models.Q(**{question.details: ""}),
            name=f"{form}_{question.name}_has_details",
        )
        for question in questions
    ]


class ConditionForm(Part):
    """What forms B.1 and B.2 share. The answers never change once they are signed."""

    code: ClassVar[str]
    title: ClassVar[str]
    questions: ClassVar[tuple[ConditionQuestion, ...]]

    dated_on = models.DateField()  # the day on which the set arrived or left
    artefacts = models.ManyToManyField(Artefact, blank=True, related_name="+")  # a later replacement leaves them be
    damaged = models.BooleanField(default=False)
    damaged_details = models.TextField(blank=True)
    affected = models.ManyToManyField(Artefact, blank=True, related_name="+")  # none named: any of the visit's
    missing = models.ManyToManyField(Artefact, blank=True, related_name="+")  # none named: the details say what
    photographs = models.ManyToManyField(Attachment, blank=True, related_name="+")
    signature = models.CharField(max_length=200)
    user = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    on_behalf = models.BooleanField(default=False)  # recorded by someone from outside the laboratory
    needs_decision = models.BooleanField(default=False)  # it reports harm, and the pilot has not yet answered
    decision = models.TextField(blank=True)

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return f"Form {self.code}"

    @classmethod
    def questions_in(cls, protocol: Protocol) -> list[ConditionQuestion]:
        """Those that this protocol asks, in its words."""
        asked = [each for each in cls.questions if not (each.name == "cleaned" and protocol.never_cleaned)]
        return [replace(each, text=protocol.words.say(each.text)) for each in asked]

    @property
    def heading(self) -> str:
        return f"{self}: {self.comparison.protocol.words.say(self.title)}"

    @property
    def shown_answers(self) -> list[ConditionAnswer]:
        """To the protocol's questions. A yes is shown even if an amendment has since dropped its question."""
        asked = {each.name: each for each in self.questions_in(self.comparison.protocol)}
        shown = []
        for question, yes, details in self.answers:
            if yes or question.name in asked:
                shown.append(ConditionAnswer(asked.get(question.name, question), yes, details))
        return shown

    @property
    def answers(self) -> list[ConditionAnswer]:
        """A question that the signer was never asked has none."""
        return [
            ConditionAnswer(question, getattr(self, question.name), getattr(self, question.details))
            for question in self.questions
            if getattr(self, question.name) is not None
        ]

    @property
    def findings(self) -> list[ConditionAnswer]:
        """The questions that were answered yes."""
        return [answer for answer in self.answers if answer.yes]

    @property
    def reports_damage(self) -> bool:
        return self.damaged

    @property
    def reports_missing(self) -> bool:
        return any(answer.question.name == "incomplete" for answer in self.findings)

    @property
    def reports_harm(self) -> bool:
        """What the pilot must decide about. Opening in transit and cleaning are only recorded."""
        return self.reports_damage or self.reports_missing

    @property
    def harm(self) -> str:
        """What a form that reports harm reports, in a few words."""
        if not self.reports_missing:
            return "damage"
        return "damage and missing items" if self.reports_damage else "missing items"

    @property
    def harm_tag(self) -> str:
        return "Damage" if self.reports_damage else "Incomplete"

    def harm_to(self, set_name: str) -> str:
        """Such as "damage to set 3"."""
        return f"{self.harm} {'in' if self.reports_missing else 'to'} set {set_name}"


class Receipt(ConditionForm):
    code = "B.1"
    title = "Receipt of the artefacts"
    questions = RECEIPT_QUESTIONS

    visit = models.OneToOneField(Visit, models.PROTECT, related_name="receipt")
    opened = models.BooleanField(default=False)
    opened_details = models.TextField(blank=True)
    packaging_damaged = models.BooleanField(default=False)
    packaging_damaged_details = models.TextField(blank=True)
    incomplete = models.BooleanField(null=True, blank=True)  # None if not answered, which a program need not do
    incomplete_details = models.TextField(blank=True)

    class Meta:
        default_related_name = "receipts"
        constraints = _explained("receipt", RECEIPT_QUESTIONS)

    @property
    def reports_damage(self) -> bool:
        """Damaged packaging counts, since a shock can change an artefact and leave no mark."""
        return self.damaged or self.packaging_damaged


class Departure(ConditionForm):
    """Form B.2 and its shipment, whose details can be added once the carrier has given them."""

    code = "B.2"
    title = "Condition of the artefacts on departure"
    questions = DEPARTURE_QUESTIONS

    visit = models.OneToOneField(Visit, models.PROTECT, related_name="departure")
    cleaned = models.BooleanField(default=False)
    cleaned_details = models.TextField(blank=True)
    incomplete = models.BooleanField(default=False)
    incomplete_details = models.TextField(blank=True)
    carrier = models.CharField(max_length=100, blank=True)
    tracking = models.CharField(max_length=100, blank=True)
    carnet = models.CharField(max_length=100, blank=True)

    class Meta:
        default_related_name = "departures"
        constraints = _explained("departure", DEPARTURE_QUESTIONS)


class Delay(Part):
    """A laboratory's word that it needs longer, and the date that the pilot then gave it."""

    visit = models.ForeignKey(Visit, models.PROTECT)
    reason = models.TextField()
    expected_on = models.DateField()
    agreed_on = models.DateField(null=True, blank=True)
    user = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")

    class Meta:
        default_related_name = "delays"
        ordering = ["created_at"]
        constraints = [
            models.UniqueConstraint(fields=["visit"], condition=models.Q(agreed_on=None), name="one_open_delay")
        ]

    def __str__(self) -> str:
        return f"Delay of {self.visit}"
