"""A frozen evaluation. No page draws more than two graphs, however many measurands there are."""

from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from kcportal.comparisons.access import Actor
from kcportal.comparisons.flaws import flaws
from kcportal.comparisons.guards import expect, get_part, member_view
from kcportal.documents import html_blocks
from kcportal.record.measurand import measurand_label
from kcportal.web.downloads import download
from kcportal.web.pages import add_errors

from ..forms import MethodsForm
from ..inputs import current_inputs
from ..models import Evaluation
from ..other_methods import advice_for, methods_beside

PARTS = {"references": "Reference values", "results": "Reported results", "method": "Method"}


@require_safe
@member_view
def overview(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    from ..display import frozen

    evaluation = _get(actor, pk)
    return _page(request, actor, evaluation, "overview", str(evaluation), frozen.overview(evaluation))


@require_safe
@member_view
def part(request: HttpRequest, actor: Actor, pk: UUID, name: str) -> HttpResponse:
    from ..display import frozen

    evaluation = _get(actor, pk)
    sections = frozen.sections(frozen.found_in(evaluation), name)
    return _page(request, actor, evaluation, "part", PARTS[name], {"sections": sections, "heading": evaluation})


@require_safe
@member_view
def measurand(request: HttpRequest, actor: Actor, pk: UUID, number: int) -> HttpResponse:
    from kcportal import findings

    from ..display import frozen

    evaluation = _get(actor, pk)
    measurands = evaluation.outcome.measurands
    expect(1 <= number <= len(measurands))
    context = {
        "sections": [html_blocks(findings.measurand(frozen.found_in(evaluation), number - 1))],
        "number": number,
        "count": len(measurands),
    }
    return _page(request, actor, evaluation, "part", measurand_label(*measurands[number - 1]), context)


@require_safe
@member_view
def laboratory(request: HttpRequest, actor: Actor, pk: UUID, number: int) -> HttpResponse:
    from kcportal import findings

    from ..display import frozen

    evaluation = _get(actor, pk)
    expect(1 <= number <= len(evaluation.outcome.labs))
    lab = evaluation.outcome.labs[number - 1]
    named = [each for each in actor.comparison.laboratories.all() if evaluation.name_of(each) == lab]
    context = {
        "sections": [html_blocks(findings.laboratory(frozen.found_in(evaluation), lab))],
        "laboratory": named[0] if named else None,
    }
    return _page(request, actor, evaluation, "part", lab, context)


@require_safe
@member_view
def methods(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    from ..display import frozen

    evaluation, tables = _get(actor, pk), ""
    official = evaluation.outcome
    fitting = methods_beside(official.options.difference, has_assigned=official.assigned is not None)
    form = MethodsForm(request.GET or None, fitting=fitting)
    if form.is_valid():
        try:
            tables = frozen.side_by_side(evaluation, **form.cleaned_data)
        except ValidationError as error:
            add_errors(form, error)
    context = {"form": form, "tables": tables, "advice": advice_for(official)}
    return _page(request, actor, evaluation, "methods", "Methods side by side", context)


@require_safe
@member_view
def workbook(request: HttpRequest, actor: Actor, pk: UUID) -> FileResponse:
    from kcportal import findings

    from ..display import frozen

    evaluation = _get(actor, pk)
    name = f"{actor.comparison} evaluation {evaluation.number}.xlsx"
    return download(findings.workbook(frozen.found_in(evaluation)), name)


def _get(actor: Actor, pk: UUID) -> Evaluation:
    expect(actor.sees_all_results)
    return get_part(actor, Evaluation, pk)


def _page(
    request: HttpRequest, actor: Actor, evaluation: Evaluation, template: str, title: str, context: dict[str, Any]
) -> HttpResponse:
    is_stale = evaluation.inputs_sha256 != current_inputs(actor.comparison).sha256
    shared = {"title": title, "evaluation": evaluation, "is_stale": is_stale, "flaws": flaws(actor.comparison)}
    return render(request, f"evaluation/frozen/{template}.html", shared | context)
