"""Correlations between laboratories: as they are typed, as they are stated, and what they must go with."""

from collections.abc import Iterator

from django.core.exceptions import ValidationError

from analysis import METHODS, AnalysisError, Correlations, Results, evaluate

from .link_table import GONE, Acronyms
from .protocol import Protocol


def named_correlations(protocol: Protocol, acronyms: Acronyms) -> Iterator[tuple[str, str, str, str]]:
    """The two laboratories, the coefficient, and the artefact or measurand if it holds for one only."""
    scopes = protocol.correlation_scopes()
    for each in protocol.correlations:
        scope = scopes.get((each.artefact_type, each.point), GONE)
        yield acronyms.get(each.laboratory, GONE), acronyms.get(each.other, GONE), each.correlation, scope


def check_correlations(protocol: Protocol, acronyms: Acronyms) -> None:
    """Refuse now what the evaluation would refuse only when all have measured."""
    if not protocol.correlations:
        return
    rows = list(named_correlations(protocol, acronyms))
    if any(GONE in row for row in rows):
        raise ValidationError("A correlation under Analysis is for something that would go. Remove that one first.")
    lab, other, coefficients, _ = map(list, zip(*rows, strict=True))
    # A trial with every laboratory at every measurand, and no real number.
    measurands = protocol.measurand_labels() or {("", ""): ""}
    scopes = protocol.correlation_scopes()
    cells = []
    for kind, point in measurands:
        for acronym in acronyms.values():
            cells.append((scopes[kind, ""], point, acronym))
    artefacts, points, labs = map(list, zip(*cells, strict=True))
    trial = Results(artefact=artefacts, point=points, lab=labs, value=0, u=1, u_correlated=0.5)
    try:
        protocol.method.options("the pilot").check_tables(
            links=bool(protocol.linked_to or protocol.links),
            assigned=METHODS[protocol.method.method].needs_assigned,
            correlations=True,
        )
        table = Correlations(
            lab=lab,
            other=other,
            correlation=list(map(float, coefficients)),
            artefact=[scopes[each.artefact_type, ""] for each in protocol.correlations],
            point=[each.point for each in protocol.correlations],
        )
        evaluate(trial, correlations=table)
    except AnalysisError as error:
        raise ValidationError({"correlations": error.reason}) from None
