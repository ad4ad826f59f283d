"""Planning and editing routes."""

from datetime import timedelta
from typing import Any

from django import forms
from django.utils import timezone

from kcportal.comparisons.models import Comparison, pilot_among
from kcportal.comparisons.protocol_templates import TEMPLATES
from kcportal.web.fields import TextField, described

from ..dates import stay
from ..models import Visit
from ..patterns import Pattern
from ..samples import needs_assigned_values
from .fields import ArtefactsField, RouteField, shift_later_field

PATTERNS = {
    Pattern.RING: "One set goes from the pilot through every laboratory, and back.",
    Pattern.BILATERAL: "One set goes from the pilot to one other laboratory, and back.",
    Pattern.STAR: "Each laboratory gets its own set, which the pilot measures before and after.",
    Pattern.ONE_SET_STAR: "One set goes to each laboratory in turn, and back to the pilot after each.",
    Pattern.LOOPS: "Several rings at once. The laboratories are shared out in the order below.",
    Pattern.JOINED: "Several rings with no common pilot. Some laboratories measure in all, and so join them.",
    Pattern.ONE_WAY: "Each laboratory gets its own samples, such as a bottle or a cylinder. Nothing comes back.",
}
ONE_A_LINE = "One acronym a line, in the order of the visits."


def _first_day() -> forms.DateField:
    return forms.DateField(label="Start of the first visit", initial=timezone.localdate)


def _set_name() -> forms.CharField:
    return forms.CharField(label="Name of the set", max_length=60, widget=forms.TextInput({"class": "short"}))


class PlanForm(forms.Form):
    pattern = forms.ChoiceField(
        label="How do the sets travel?",
        choices=[(pattern.value, described(pattern.label, hint)) for pattern, hint in PATTERNS.items()],
        widget=forms.RadioSelect,
    )
    loops = forms.IntegerField(
        label="Number of loops", initial=2, widget=forms.NumberInput({"data-shown-when": "pattern=loops|joined-loops"})
    )
    rounds = forms.IntegerField(
        label="Number of rounds",
        help_text="How many times each laboratory measures.",
        initial=1,
        widget=forms.NumberInput({"data-shown-when": "pattern=ring|bilateral|star|one-set-star|loops"}),
    )
    start_on = _first_day()
    deadline = forms.DateField(label="All results are due by", required=False)
    pilot_measures = forms.BooleanField(
        label="The pilot measures a set too",
        help_text="Otherwise it is the host: it organises the comparison, and has no result of its own.",
        required=False,
    )

    def __init__(self, *, comparison: Comparison, **options: Any) -> None:
        super().__init__(**options)
        others = [laboratory for laboratory in comparison.laboratories.taking_part() if not laboratory.is_pilot]
        for name in ("deadline", "pilot_measures"):
            self.fields[name].widget.attrs["data-shown-when"] = f"pattern={Pattern.ONE_WAY}"
        self.fields["start_on"].help_text = "For samples that go one way, the day on which they are to be sent."
        self.initial = _likely_plan(comparison, len(others)) | dict(self.initial)
        hint = f"{ONE_A_LINE} Leave out the pilot, which is added where the pattern needs it."
        self.fields["laboratories"] = RouteField(comparison, others, label="Laboratories", help_text=hint)
        self.fields["links"] = RouteField(
            comparison,
            required=False,
            shown_when=f"pattern={Pattern.JOINED}",
            label="Laboratories that join the loops",
            help_text="They measure in every loop. The others are shared out in the order above, after the pilot, and "
            "each loop begins and ends at its first.",
        )


def _likely_plan(comparison: Comparison, others: int) -> dict[str, Any]:
    """The answers that the plan begins with, for this many laboratories besides the pilot."""
    protocol = comparison.protocol
    if comparison.one_way:
        return {"pattern": Pattern.ONE_WAY, "deadline": comparison.deadline}
    if comparison.visits.exists():
        return {}  # Whoever plans anew wants something else, and must say what.
    # Bottles and cylinders are never cleaned, and each laboratory's own is compared directly with the others.
    if protocol.never_cleaned and (protocol.identical_sets or needs_assigned_values(comparison)):
        allowances = protocol.allowances
        deadline = timezone.localdate() + stay(allowances) + timedelta(weeks=allowances.results_weeks)
        return {"pattern": Pattern.ONE_WAY, "deadline": deadline}
    # As long as the protocol describes the circulation in a template's words, the routes should agree with them.
    for template in TEMPLATES.values():
        if template.pattern and template.protocol.prose.organisation == protocol.prose.organisation:
            return {"pattern": template.pattern, "rounds": template.rounds, "loops": min(2, others)}
    return {"pattern": Pattern.BILATERAL if others == 1 else Pattern.RING}


class SetNameForm(forms.Form):
    name = _set_name()


class SetForm(SetNameForm):
    only_adds = True

    start_on = _first_day()

    def __init__(self, *, comparison: Comparison, **options: Any) -> None:
        super().__init__(**options)
        hint = "The one laboratory that gets it." if comparison.one_way else f"{ONE_A_LINE} Include the pilot."
        self.fields["route"] = RouteField(comparison, label="Route", help_text=hint)


class InsertForm(forms.Form):
    only_adds = True

    def __init__(self, *, comparison: Comparison, **options: Any) -> None:
        super().__init__(**options)
        laboratories = comparison.laboratories.taking_part()
        pilot = pilot_among(laboratories)
        self.fields["laboratory"] = forms.ModelChoiceField(laboratories, initial=pilot, empty_label=None)
        self.fields["shift_later"] = shift_later_field("Move all later dates to make room for it")


class SplitForm(forms.Form):
    only_adds = True

    def __init__(self, *, after: Visit, **options: Any) -> None:
        super().__init__(**options)
        label = after.comparison.protocol.words.say("Which artefacts travel apart?")
        self.fields["artefacts"] = ArtefactsField(after, label=label)
        self.fields["name"] = _set_name()
        hint = f"Where they go from {after.laboratory}. {ONE_A_LINE}"
        rest = after.set.visits.on_route().filter(step__gt=after.step).select_related("laboratory")
        route = [visit.laboratory for visit in rest]
        self.fields["route"] = RouteField(after.comparison, route, label="Their route", help_text=hint)


class VisitField(forms.TypedChoiceField):
    def __init__(self, visits: list[Visit], **options: Any) -> None:
        by_key = {str(visit.pk): visit for visit in visits}
        choices = [(key, str(visit)) for key, visit in by_key.items()]
        super().__init__(choices=choices, coerce=by_key.get, **options)


class RejoinForm(forms.Form):
    def __init__(self, *, visits: list[Visit], **options: Any) -> None:
        super().__init__(**options)
        self.fields["visit"] = VisitField(visits, label="Where do they meet?")


class DatesForm(forms.Form):
    start_due_on = forms.DateField(label="Visit starts")
    departure_due_on = forms.DateField(label="Visit ends", help_text="The set is sent on by this day.")
    results_due_on = forms.DateField(label="Results are due")
    shift_later = shift_later_field("If the end moves, move all later dates of this route by as much")


class ShiftForm(forms.Form):
    start_on = forms.DateField(label="New start of this visit")


class DelayForm(forms.Form):
    only_adds = True

    reason = TextField(label="What causes the delay?", help_text="Only your laboratory and the pilot read this.")
    expected_on = forms.DateField()

    def __init__(self, *, visit: Visit, **options: Any) -> None:
        super().__init__(**options)
        self.fields["expected_on"].label = f"By when can you {awaited(visit)}?"


class AgreeDelayForm(forms.Form):
    agreed_on = forms.DateField()
    shift_later = shift_later_field()

    def __init__(self, *, visit: Visit, **options: Any) -> None:
        super().__init__(**options)
        self.fields["agreed_on"].label = f"New date to {awaited(visit)}"
        if visit.one_way or visit.status == Visit.Status.DEPARTED:
            del self.fields["shift_later"]


def awaited(visit: Visit) -> str:
    """What a delay at this visit puts off, as the end of a sentence."""
    if visit.one_way or visit.status == Visit.Status.DEPARTED:
        return "sign the results"
    return "send the set on" if visit.goes_on else "finish measuring"
