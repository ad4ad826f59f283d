"""Conditions of measurement that lie outside the protocol's limits, for those who run the checks."""

from kcportal.comparisons.models import Comparison
from kcportal.comparisons.protocol import TEMPERATURE
from kcportal.submissions.plausibility import outside_limits
from kcportal.submissions.results import signed_tables


def conditions_outside_limits(comparison: Comparison) -> list[str]:
    """A sentence for each, as it was signed in form A.1 or with a result."""
    conditions = comparison.protocol.conditions
    limited = [condition for condition in conditions if condition.lowest or condition.highest]
    if not limited:
        return []
    sentences = []
    for table in signed_tables(comparison):
        for condition in limited:
            stated = [table.revision.content.facility.conditions.get(condition.key, "")]
            if condition.key == TEMPERATURE:
                stated += [table.entry(point).temperature for point in table.points]
            for text in stated:
                if breach := outside_limits(condition, text):
                    sentences.append(f"{table.laboratory}, {table.visit.which}. {condition.name}: {breach}")
    return list(dict.fromkeys(sentences))
