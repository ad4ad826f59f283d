"""The third check: relative data, the pilot's values, and dropping what was unstable."""

from collections.abc import Sequence
from functools import partial
from typing import Any
from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_POST, require_safe

from kcportal.circulation.models import Artefact
from kcportal.circulation.reading import word_for_serials
from kcportal.comparisons.access import Actor
from kcportal.comparisons.guards import expect, get_part, member_view, require
from kcportal.record.snapshot import Result
from kcportal.web.pages import act, bind, form_page

from ..actions import decisions
from ..actions.checks import checks_path
from ..forms import DropForm
from ..inputs import current_inputs
from ..models import Drop, Step
from ..relative import offset_free_rows
from .steps import page_of, review_page, step_context

GRAPHS_A_PAGE = 6


@member_view
def index(request: HttpRequest, actor: Actor) -> HttpResponse:
    from ..display import stability

    expect(actor.sees_budgets)
    comparison = actor.comparison
    page, rows = _page_of_measurands(request, offset_free_rows(comparison, may_show_values=actor.sees_all_results))
    context: dict[str, Any] = {"page": page, "graphs": stability.relative_graphs(comparison, rows) if rows else ""}
    if actor.sees_all_results:
        context["changes"] = stability.changes(comparison, current_inputs(comparison))
        drops = comparison.drops.select_related("artefact", "visit__set", "visit__laboratory")
        context["drops"] = [(each.label_in(comparison.protocol), each) for each in drops]
    return review_page(request, actor, Step.STABILITY, context)


@require_safe
@member_view
def artefact(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    from ..display import stability

    expect(actor.sees_all_results)
    found = get_part(actor, Artefact, pk)
    inputs = current_inputs(actor.comparison)
    page, rows = _page_of_measurands(request, stability.pilots_rows(actor.comparison, inputs, found))
    kind = actor.comparison.protocol.artefact_type(found.artefact_type)
    context = {
        "title": f"Stability of {kind.name}, serial number {found}",
        "artefact": found,
        "page": page,
        "graphs": stability.pilot_graphs(inputs, rows, word_for_serials(actor.comparison)) if rows else "",
        "dropped": found.drops.filter(visit=None).first(),
    }
    return render(request, "evaluation/checks/artefact.html", step_context(actor, Step.STABILITY) | context)


@member_view
def drop(request: HttpRequest, actor: Actor) -> HttpResponse:
    expect(actor.sees_all_results)
    require(actor.may_drop)
    back = f"{checks_path(actor.comparison, Step.STABILITY)}#dropped"
    say = actor.comparison.protocol.words.say
    return form_page(
        request,
        bind(request, DropForm, comparison=actor.comparison, initial={"artefact": request.GET.get("artefact")}),
        partial(decisions.drop, actor),
        then=back,
        message="The results are dropped from the evaluation.",
        template="comparisons/form_page.html",
        title=say("Drop an artefact or a visit"),
        lead=say(
            "Choose an artefact, a visit, or one artefact at one visit. Those results are not evaluated at all. "
            "You can undo this until Draft A is issued."
        ),
        submit="Drop the results",
        cancel_url=back,
    )


@require_POST
@member_view
def undo_drop(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    expect(actor.sees_all_results)
    undo = partial(decisions.undo_drop, actor, dropped=get_part(actor, Drop, pk))
    back = checks_path(actor.comparison, Step.STABILITY)
    return act(request, undo, then=back, message="The results are back in the evaluation.")


def _page_of_measurands(request: HttpRequest, rows: Sequence[Result]) -> tuple[Any, list[Result]]:
    """A page of measurands, and their rows."""
    page = page_of(request, list(dict.fromkeys((row.artefact, row.point) for row in rows)), GRAPHS_A_PAGE)
    return page, [row for row in rows if (row.artefact, row.point) in page.object_list]
