"""Correlations between laboratories: as they are typed, as they are stated, and what they must go with."""

from collections.abc import Iterator
from typing import NamedTuple

from django.core.exceptions import ValidationError

from analysis import METHODS, AnalysisError, Correlations, Results, evaluate

from .link_table import GONE, Acronyms
from .protocol import Protocol


class NamedCorrelation(NamedTuple):
    """A correlation as people read it, with names in place of keys."""

    lab: str
    other: str
    coefficient: str
    scope: str  # the artefact or measurand, if it holds for one only


def named_correlations(protocol: Protocol, acronyms: Acronyms) -> Iterator[NamedCorrelation]:
    scopes = protocol.correlation_scopes()
    for each in protocol.correlations:
        yield NamedCorrelation(
            lab=acronyms.get(each.laboratory, GONE),
            other=acronyms.get(each.other, GONE),
            coefficient=each.correlation,
            scope=scopes.get((each.artefact_type, each.point), GONE),
        )


def check_correlations(protocol: Protocol, acronyms: Acronyms) -> None:
    """Refuse now what the evaluation would refuse only when all have measured."""
    if not protocol.correlations:
        return
    rows = list(named_correlations(protocol, acronyms))
    if any(GONE in row for row in rows):
        raise ValidationError("A correlation under Analysis is for something that would go. Remove that one first.")
    # A trial with every laboratory at every measurand, and no real number.
    measurands = protocol.measurand_labels() or {("", ""): ""}
    scopes = protocol.correlation_scopes()
    artefacts, points, labs = [], [], []
    for kind, point in measurands:
        for acronym in acronyms.values():
            artefacts.append(scopes[kind, ""])
            points.append(point)
            labs.append(acronym)
    trial = Results(artefact=artefacts, point=points, lab=labs, value=0, u=1, u_correlated=0.5)
    try:
        protocol.method.options("the pilot").check_tables(
            links=bool(protocol.linked_to or protocol.links),
            assigned=METHODS[protocol.method.method].needs_assigned,
            correlations=True,
        )
        table = Correlations(
            lab=[row.lab for row in rows],
            other=[row.other for row in rows],
            correlation=[float(row.coefficient) for row in rows],
            artefact=[scopes[each.artefact_type, ""] for each in protocol.correlations],
            point=[each.point for each in protocol.correlations],
        )
        evaluate(trial, correlations=table)
    except AnalysisError as error:
        raise ValidationError({"correlations": error.reason}) from None
