"""The first check: a laboratory confirms its results."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import partial
from itertools import groupby

from django.http import HttpRequest, HttpResponse

from kcportal.comparisons.access import Actor
from kcportal.comparisons.guards import member_view
from kcportal.comparisons.protocol import Point, Protocol
from kcportal.documents import Column, Table, html_blocks
from kcportal.record.measurand import labelled
from kcportal.submissions.corrections import applied_at
from kcportal.submissions.models import Revision
from kcportal.submissions.results import SignedTable, signed_points, signed_tables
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
    own = [signed for signed in signed_tables(actor.comparison) if signed.laboratory == actor.laboratory]
    for revision, tables in groupby(own, key=lambda signed: signed.revision):
        revision.comparison = actor.comparison
        if points := signed_points(tables):
            yield revision, html_blocks([_table(actor.comparison.protocol, revision, points)])


def _table(protocol: Protocol, revision: Revision, points: Sequence[tuple[SignedTable, Point]]) -> Table:
    """One visit's results as signed; and beside that, whatever the evaluation takes in another form."""
    form = revision.content.form
    unit = labelled("", protocol.shown_unit)
    uncertainty = "Expanded uncertainty" if form.expanded else "Standard uncertainty"
    uncertainty += " (%)" if form.relative else unit
    has_several_units = len(protocol.units) > 1

    names = []
    entries = []
    variants = []
    counts = []
    values = []
    u = []
    corrected = False
    for signed, point in points:
        measurand = protocol.measurand(signed.sheet.kind, point)
        entry = signed.entry(point)
        result = signed.result(point)
        is_corrected = any(applied_at(signed.table, point.key))
        corrected = corrected or is_corrected
        names.append(measurand.label_with_unit if has_several_units else measurand.label)
        entries.append(entry)
        variants.append(signed.variant(point))
        counts.append("Yes" if signed.counts else "No")
        values.append(_plain(result.value, 12) if is_corrected else entry.value)
        u.append(_plain(result.u, 4))
    converted = corrected or form.expanded or form.relative
    totals = [f"{entry.total} (k = {entry.k})" if form.expanded else entry.total for entry in entries]

    as_signed = partial(Column, number=True, group="As signed" if converted else "")
    as_evaluated = partial(Column, number=True, group="As evaluated")
    fields = [
        (Column("Measurand"), names),
        (as_signed(f"Value{unit}"), [entry.value for entry in entries]),
        (as_signed(uncertainty), totals),
    ]
    if any(variants):
        fields += [(Column("Method"), variants), (Column("Counts"), counts)]
    if any(entry.date for entry in entries):
        fields.append((as_signed("Date", number=False), [entry.date for entry in entries]))
    if corrected:
        fields.append((as_evaluated(f"Value{unit}"), values))
    if converted:
        fields.append((as_evaluated(f"Standard uncertainty{unit}"), u))
    notes = ["The values as evaluated hold the corrections that your laboratory signed."] if corrected else []
    columns = [column for column, _ in fields]
    rows = []
    for place in range(len(points)):
        rows.append([cells[place] for _, cells in fields])
    return Table(f"held-{revision.pk}", "", columns, rows, notes)


def _plain(number: float, digits: int) -> str:
    """With a power of ten only where the zeros could not be counted.

    >>> _plain(6.52e-05, 4), _plain(12345.6, 4), _plain(8.1e-42, 4)
    ('0.0000652', '12350', '8.1e-42')
    """
    rounded = Decimal(f"{number:.{digits}g}")
    return f"{rounded:f}" if abs(rounded.adjusted()) <= MOST_ZEROS else f"{rounded:e}"
