"""The fifth check: the outlier rule proposes, and the coordinator excludes after seeing the effect."""

import hashlib
from collections.abc import Sequence
from functools import partial
from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_POST, require_safe

from kcportal.comparisons.access import Actor
from kcportal.comparisons.guards import expect, get_part, member_view, require
from kcportal.comparisons.models import Laboratory
from kcportal.record.measurand import Measurand
from kcportal.web.pages import act, bind, form_page

from ..actions import decisions
from ..actions.checks import checks_path
from ..checks import reporting_laboratories
from ..forms import ExclusionForm
from ..inputs import Inputs, current_inputs
from ..models import Exclusion, Step
from .steps import step_context, step_page

TEMPLATE = "evaluation/checks/exclude.html"


@require_safe
@member_view
def index(request: HttpRequest, actor: Actor) -> HttpResponse:
    from ..display import anomalies

    expect(actor.sees_all_results)
    comparison, inputs = actor.comparison, current_inputs(actor.comparison)
    names = comparison.protocol.measurand_labels()
    made = comparison.exclusions.select_related("laboratory")
    context: dict[str, Any] = {
        "limit": inputs.method.outliers,
        "exclusions": [(each, names.get((each.artefact_type, each.point), "")) for each in made],
        "laboratories": reporting_laboratories(comparison),
    }
    try:
        found = anomalies.present(comparison, inputs)
        context |= {"found": found, "proposed": anomalies.proposed(comparison, inputs, found)}
        context["left_out"] = anomalies.left_out_by_method(comparison, inputs, found)
    except ValidationError as error:
        context["problem"] = " ".join(error.messages)
    return step_page(request, actor, Step.EXCLUSIONS, context)


@member_view
def exclude(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    """Nothing is excluded until the effect of just this choice, on just these inputs, has been shown."""
    expect(actor.sees_all_results)
    laboratory = get_part(actor, Laboratory, pk)
    inputs = current_inputs(actor.comparison)
    require(actor.may_evaluate)

    counted = {(row.artefact, row.point) for row in inputs.rows if row.lab == laboratory.acronym and row.included}
    offered = [each for each in inputs.snapshot.measurands if each.names in counted]
    sent = request.POST if request.method == "POST" else request.GET
    ticked = sent.getlist("measurands")
    chosen = [each for each in offered if each.choice in ticked]

    # The preview's form sends this back. If it differs by then, a result or the choice changed: show the effect again.
    token = hashlib.sha256(repr((inputs.sha256, chosen)).encode()).hexdigest()
    context = step_context(actor, Step.EXCLUSIONS) | _preview(actor, inputs, laboratory, chosen)
    context |= {"title": f"Exclude results of {laboratory}", "offered": offered, "token": token}
    if chosen and request.POST.get("previewed") != token:
        form = ExclusionForm(measurands=offered, initial={"measurands": ticked, "reason": request.POST.get("reason")})
        return render(request, TEMPLATE, context | {"form": form, "is_outdated": "previewed" in request.POST})

    keys = list(dict.fromkeys(each.keys for each in chosen))
    return form_page(
        request,
        bind(request, ExclusionForm, measurands=offered),
        lambda measurands, reason: decisions.exclude(actor, laboratory=laboratory, measurands=keys, reason=reason),
        then=checks_path(actor.comparison, Step.EXCLUSIONS),
        message="The exclusion is recorded.",
        template=TEMPLATE,
        context=context,
    )


@require_POST
@member_view
def include(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    expect(actor.sees_all_results)
    again = partial(decisions.include_again, actor, exclusion=get_part(actor, Exclusion, pk))
    back = checks_path(actor.comparison, Step.EXCLUSIONS)
    return act(request, again, then=back, message="The result is in the reference value again.")


def _preview(actor: Actor, inputs: Inputs, laboratory: Laboratory, chosen: Sequence[Measurand]) -> dict[str, Any]:
    from ..display import anomalies, effect

    if not chosen:
        return {}
    try:
        before = anomalies.present(actor.comparison, inputs)
        return {"effect": effect.effect(inputs, before, laboratory.acronym, chosen)}
    except ValidationError as error:
        return {"problem": " ".join(error.messages)}
