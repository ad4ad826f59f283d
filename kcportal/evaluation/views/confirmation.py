"""The first check: a laboratory confirms its results."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import groupby

from django.http import HttpRequest, HttpResponse

from kcportal.comparisons.access import Actor
from kcportal.comparisons.guards import member_view
from kcportal.comparisons.protocol import Protocol
from kcportal.documents import Column, Table, html_blocks
from kcportal.submissions.models import Revision
from kcportal.submissions.results import Result, signed_results
from kcportal.web.pages import bind, form_page

from ..actions.checks import checks_path, confirm_results
from ..checks import fingerprint
from ..forms import ConfirmationForm
from ..models import Step
from .steps import step_context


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
        then=checks_path(actor.comparison),
        message="Your results are confirmed.",
        template="evaluation/checks/results.html",
        context=context,
    )


def _held(actor: Actor) -> Iterator[tuple[Revision, str]]:
    own = (result for result in signed_results(actor.comparison) if result.laboratory == actor.laboratory)
    for revision, group in groupby(own, key=lambda result: result.revision):
        revision.comparison = actor.comparison
        yield revision, html_blocks([_table(actor.comparison.protocol, list(group))])


def _table(protocol: Protocol, results: Sequence[Result]) -> Table:
    names = {(k.key, p.key): ", ".join(filter(None, (k.name, p.label))) for k, p in protocol.measurands()}
    form, unit = results[0].form, f" ({protocol.unit})" if protocol.unit not in ("", "1") else ""
    uncertainty = f"{'Expanded' if form.expanded else 'Standard'} uncertainty{' (%)' if form.relative else unit}"
    signed, used = "As signed", "As evaluated"
    columns = [
        Column("Measurand"),
        Column("Serial number"),
        Column(f"Value{unit}", number=True, group=signed),
        Column(uncertainty, number=True, group=signed),
        Column(f"Value{unit}", number=True, group=used),
        Column(f"Standard uncertainty{unit}", number=True, group=used),
    ]
    rows = [
        (
            names[each.artefact_type, each.point],
            each.artefact.serial,
            each.typed.value,
            f"{each.typed.total} (k = {each.typed.k})" if form.expanded else each.typed.total,
            f"{each.value:.12g}" if each.corrections else each.typed.value,
            f"{each.u:.4g}",
        )
        for each in results
    ]
    corrected = any(each.corrections for each in results)
    notes = ["The values as evaluated hold the corrections that your laboratory signed."] if corrected else []
    return Table(f"held-{results[0].revision.pk}", "", columns, rows, notes)
