"""Conditions of measurement that lie outside the protocol's limits, for those who run the checks."""

from collections.abc import Iterable

from kcportal.comparisons.protocol import TEMPERATURE, Protocol
from kcportal.submissions.plausibility import outside_limits
from kcportal.submissions.results import SignedTable


def conditions_outside_limits(protocol: Protocol, tables: Iterable[SignedTable]) -> list[str]:
    """A sentence for each, as it was signed in form A.1 or with a result."""
    limited = [condition for condition in protocol.conditions if condition.lowest or condition.highest]
    sentences = []
    for signed in tables:
        for condition in limited:
            stated = [signed.revision.content.facility.conditions.get(condition.key, "")]
            if condition.key == TEMPERATURE:
                stated += [signed.entry(point).temperature for point in signed.points]
            for text in stated:
                if breach := outside_limits(condition, text):
                    sentences.append(f"{signed.laboratory}, {signed.visit.which}. {condition.name}: {breach}")
    return list(dict.fromkeys(sentences))
