"""The same results by methods other than the official one, and the guide's advice on which suits them."""

from collections import defaultdict

from django.core.exceptions import ValidationError

import analysis
from analysis.guidance import CAUTION
from kcportal.comparisons.access import Actor
from kcportal.comparisons.later_apps import MethodAdvice
from kcportal.record.measurand import measurand_label

from .inputs import current_inputs

MOST_NAMED = 6  # measurands in a sentence


def methods_beside(difference: str | None, *, has_assigned: bool) -> list[analysis.Method]:
    """Those that can be given the official evaluation's reduction and tables."""
    fitting = []
    for method in analysis.METHODS.values():
        if not (method.by_set and difference) and (has_assigned or not method.needs_assigned):
            fitting.append(method)
    return fitting


def advice_on_method(actor: Actor) -> MethodAdvice | None:
    """For the results as they are now. It tells of their scatter, so it is only for those who see them all."""
    if not (actor.sees_all_results and actor.comparison.first_signed_at):
        return None
    if actor.comparison.protocol.links:
        return None
    try:
        return advice_for(current_inputs(actor.comparison).trial())
    except ValidationError:
        return None  # the Evaluation page says why nothing can be evaluated


def advice_for(outcome: analysis.Evaluation) -> MethodAdvice | None:
    """None where the values are not those of one quantity for a method to combine."""
    if outcome.links or analysis.METHODS[outcome.options.method].by_set:
        return None
    names = defaultdict(list)
    for measurand, guide in zip(outcome.measurands, analysis.guide(outcome), strict=True):
        names[guide.suggested, guide.reason].append(measurand_label(*measurand))
    lines = []
    for (suggested, reason), own in names.items():
        which = "; ".join(own) if len(own) <= MOST_NAMED else f"{len(own)} measurands"
        lines.append((which, reason, analysis.METHODS[suggested].title if suggested else ""))
    return MethodAdvice(lines, CAUTION)
