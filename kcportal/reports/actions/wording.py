"""The coordinator's prose and options. They reach readers with the next version."""

from typing import Any

import msgspec
from django.core.exceptions import ValidationError

import analysis
from kcportal.comparisons.access import Actor
from kcportal.comparisons.audit import record
from kcportal.comparisons.guards import action, require
from kcportal.comparisons.models import Audience

from ..alternative import alternative_options
from ..material.gathering import options_of
from ..material.structs import OptionalParts
from ..models import Choice, Wording
from ..texts import PASSAGES, Passage, defaults


@action
def write(actor: Actor, *, key: str, text: str) -> None:
    """Save the coordinator's words for a passage. Text that equals the default goes on following the default."""
    require(actor.may_evaluate)
    comparison = actor.comparison
    passage = _passage(key)
    text = text.strip()
    default = defaults(comparison)[key].strip()
    if text == default:
        restore(actor, key=key)
    else:
        Wording.objects.update_or_create(comparison=comparison, key=key, defaults={"text": text, "default": default})
        record(actor, "report.worded", f"Wrote the report's text under “{passage.title}”.", Audience.EVALUATIONS)


@action
def restore(actor: Actor, *, key: str) -> None:
    """Go back to a passage's default text. The history keeps the words that go."""
    require(actor.may_evaluate)
    title = _passage(key).title
    if own := actor.comparison.wordings.filter(key=key).first():
        own.delete()
        text = f"Went back to the default text under “{title}”. It had read: {own.text}"
        record(actor, "report.unworded", text, Audience.EVALUATIONS)


@action
def choose(actor: Actor, /, *, bilateral: bool = False, alternative: str = "", **of_alternative: Any) -> None:
    """Set the optional parts of the report. `alternative` names a method, and any further arguments are its options."""
    require(actor.may_evaluate)
    options = OptionalParts(bilateral=bilateral, alternative=alternative, **of_alternative)
    if alternative:
        alternative_options(analysis.Options(), options)
    if options != options_of(actor.comparison):
        Choice.objects.update_or_create(comparison=actor.comparison, defaults={"data": msgspec.to_builtins(options)})
        record(actor, "report.options", "Changed the optional parts of the report.", Audience.EVALUATIONS)


def _passage(key: str) -> Passage:
    if key not in PASSAGES:
        raise ValidationError({"key": f"The report has no such passage. Choose from {', '.join(PASSAGES)}."})
    return PASSAGES[key]
