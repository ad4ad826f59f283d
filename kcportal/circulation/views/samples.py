"""What the pilot knows of the samples: the page that shows it, and the forms that enter it."""

from functools import partial

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from kcportal import documents
from kcportal.comparisons.access import Actor
from kcportal.comparisons.guards import expect, member_view, require
from kcportal.record.measurand import Measurand
from kcportal.web.pages import bind

from .. import samples
from ..actions import samples as actions
from ..forms.samples import AssignedTableForm, AssignedValuesForm, HomogeneityForm, TermsForm
from .artefact_forms import PASTE
from .common import address, ask


@require_safe
@member_view
def overview(request: HttpRequest, actor: Actor) -> HttpResponse:
    from kcportal.findings.samples import assigned_tables, study_blocks  # it loads numpy

    expect(actor.sees_assigned_values)
    comparison = actor.comparison
    context = {
        "title": "Assigned values and homogeneity",
        "measurands": list(comparison.protocol.measurands_by_keys().values()),
        "assigned": documents.html_blocks(assigned_tables(samples.assignments(comparison))),
        "studies": documents.html_blocks(study_blocks(samples.studies(comparison))),
        "needs_assigned": samples.needs_assigned_values(comparison),
        "lacking": samples.without_assigned_value(comparison),
    }
    return render(request, "circulation/samples.html", context)


@member_view
def assigned(request: HttpRequest, actor: Actor) -> HttpResponse:
    """With a measurand in the query, for each of its samples; without, for all samples of each measurand."""
    _guard(actor)
    measurand = _chosen(request, actor) if "measurand" in request.GET else None
    lead = "One value serves all samples of a measurand that have none of their own."
    return ask(
        request,
        bind(request, AssignedValuesForm, comparison=actor.comparison, measurand=measurand),
        partial(actions.set_assigned_values, actor),
        back=address(actor, "samples"),
        message="The assigned values are saved.",
        template="circulation/table_form.html",
        title=f"Assigned values of {measurand.label_with_unit}" if measurand else "Assigned values",
        lead=PASTE if measurand else f"{lead} {PASTE}",
    )


@member_view
def terms(request: HttpRequest, actor: Actor) -> HttpResponse:
    _guard(actor)
    if samples.has_samples(actor.comparison):
        advice = "Leave the between-sample term empty to have it from your homogeneity measurements."
    else:
        advice = "For a known change in transport, give the stability term, and leave the other empty."
    return ask(
        request,
        bind(request, TermsForm, comparison=actor.comparison),
        partial(actions.set_transfer_terms, actor),
        back=address(actor, "samples"),
        message="The terms are saved.",
        template="circulation/table_form.html",
        title="Transfer uncertainty: between-sample and stability terms",
        lead=f"Standard uncertainties, which are added in quadrature to that of every result. {advice}",
    )


@member_view
def upload(request: HttpRequest, actor: Actor) -> HttpResponse:
    _guard(actor)
    return ask(
        request,
        bind(request, AssignedTableForm, comparison=actor.comparison),
        partial(actions.set_from_table, actor),
        back=address(actor, "samples"),
        message="The table is read. Check below that it was understood.",
        title="Upload assigned values or terms",
        lead="A row for each measurand, or for each sample. It replaces the numbers that it gives, and no others.",
        submit="Upload",
    )


@member_view
def homogeneity(request: HttpRequest, actor: Actor) -> HttpResponse:
    _guard(actor)
    measurand = _chosen(request, actor)
    return ask(
        request,
        bind(request, HomogeneityForm, comparison=actor.comparison, measurand=measurand),
        partial(actions.set_homogeneity, actor, measurand=measurand.keys),
        back=address(actor, "samples"),
        message="The measurements are saved.",
        title=f"Homogeneity of {measurand.label_with_unit}",
        lead="An analysis of variance of these measurements gives the between-sample term. The report prints it.",
    )


def _guard(actor: Actor) -> None:
    expect(actor.sees_assigned_values)
    require(actor.may_enter_assigned_values)


def _chosen(request: HttpRequest, actor: Actor) -> Measurand:
    """The measurand that the query names; without a query, the first."""
    for measurand in actor.comparison.protocol.measurands_by_keys().values():
        if request.GET.get("measurand", measurand.choice) == measurand.choice:
            return measurand
    raise Http404
