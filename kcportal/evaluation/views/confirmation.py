"""The first check: a laboratory confirms its results."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import partial
from itertools import groupby

from django.http import HttpRequest, HttpResponse

from kcportal.comparisons.access import Actor
from kcportal.comparisons.guards import member_view
from kcportal.comparisons.protocol import Protocol
from kcportal.documents import Column, Table, html_blocks
from kcportal.record.measurand import labelled
from kcportal.submissions.models import Revision
from kcportal.submissions.results import Result, signed_results
from kcportal.web.pages import bind, form_page

from ..actions.checks import confirm_results
from ..checks import fingerprint
from ..forms import ConfirmationForm
from ..models import Step
from .steps import next_due, step_context

MOST_ZEROS = 12


@member_view
def results(request: HttpRequest, actor: Actor) -> HttpResponse:
    context = step_context(actor, Step.RESULTS)
    if actor.laboratory and context["shown"].is_asked:
        # The fingerprint is taken first: if a revision arrives in between, the confirmation is refused.
        context["fingerprint"] = fingerprint(actor.laboratory)
        context["revisions"] = list(_held(actor))
    return form_page(
        request,
        bind(request, ConfirmationForm),
        partial(confirm_results, actor),
        then=lambda answer: next_due(actor),
        message="Your results are confirmed.",
        template="evaluation/checks/results.html",
        context=context,
    )


def _held(actor: Actor) -> Iterator[tuple[Revision, str]]:
    """Each signed visit of the actor's laboratory, with its results as an HTML table."""
    results = signed_results(actor.comparison, with_variants=True)
    own = (result for result in results if result.laboratory == actor.laboratory)
    for revision, group in groupby(own, key=lambda result: result.revision):
        revision.comparison = actor.comparison
        yield revision, html_blocks([_table(actor.comparison.protocol, list(group))])


def _table(protocol: Protocol, results: Sequence[Result]) -> Table:
    """One visit's results as signed; and beside that, whatever the evaluation takes in another form."""
    has_several_units = len(protocol.units) > 1
    names = {}
    for keys, measurand in protocol.measurands_by_keys().items():
        names[keys] = measurand.label_with_unit if has_several_units else measurand.label
    form = results[0].form
    unit = labelled("", protocol.shown_unit)
    corrected = any(each.corrections for each in results)
    converted = corrected or form.expanded or form.relative
    uncertainty = "Expanded uncertainty" if form.expanded else "Standard uncertainty"
    uncertainty += " (%)" if form.relative else unit
    if form.expanded:
        typed_uncertainties = [f"{each.typed.total} (k = {each.typed.k})" for each in results]
    else:
        typed_uncertainties = [each.typed.total for each in results]

    signed = partial(Column, number=True, group="As signed" if converted else "")
    used = partial(Column, number=True, group="As evaluated")
    fields = [
        (Column("Measurand"), [names[each.artefact_type, each.point] for each in results]),
        (signed(f"Value{unit}"), [each.typed.value for each in results]),
        (signed(uncertainty), typed_uncertainties),
    ]
    if any(each.variant for each in results):
        fields.append((Column("Method"), [each.variant for each in results]))
        fields.append((Column("Counts"), ["Yes" if each.counts else "No" for each in results]))
    if any(each.typed.date for each in results):
        fields.append((signed("Date", number=False), [each.typed.date for each in results]))
    if corrected:
        fields.append((used(f"Value{unit}"), [_corrected(each) for each in results]))
    if converted:
        fields.append((used(f"Standard uncertainty{unit}"), [_plain(each.u, 4) for each in results]))
    notes = ["The values as evaluated hold the corrections that your laboratory signed."] if corrected else []
    columns, cells = zip(*fields, strict=True)
    return Table(f"held-{results[0].revision.pk}", "", columns, list(zip(*cells, strict=True)), notes)


def _corrected(result: Result) -> str:
    return _plain(result.value, 12) if result.corrections else result.typed.value


def _plain(number: float, digits: int) -> str:
    """With a power of ten only where the zeros could not be counted.

    >>> _plain(6.52e-05, 4), _plain(12345.6, 4), _plain(8.1e-42, 4)
    ('0.0000652', '12350', '8.1e-42')
    """
    rounded = Decimal(f"{number:.{digits}g}")
    return f"{rounded:f}" if abs(rounded.adjusted()) <= MOST_ZEROS else f"{rounded:e}"
