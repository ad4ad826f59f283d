"""A laboratory's own degrees of equivalence, and its claimed capability."""

from functools import partial
from typing import Any
from uuid import UUID

from django.http import HttpRequest, HttpResponse

from kcportal.comparisons.access import Actor
from kcportal.comparisons.guards import expect, get_part, member_view
from kcportal.comparisons.models import Laboratory
from kcportal.documents import html_blocks
from kcportal.web.pages import bind, form_page

from ..actions.claims import claim
from ..capability import evaluation_for, verdicts
from ..forms import ClaimForm
from ..models import Claim, Evaluation


@member_view
def equivalence(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    laboratory = get_part(actor, Laboratory, pk)
    comparison = actor.comparison
    expect(actor.sees_equivalence_of(laboratory))
    blank = Claim(laboratory=laboratory, relative=comparison.protocol.reporting.relative)
    claimed = comparison.claims.filter(laboratory=laboratory).first() or blank
    evaluation = evaluation_for(actor)
    return form_page(
        request,
        bind(request, ClaimForm, comparison=comparison, claim=claimed),
        partial(claim, actor, laboratory=laboratory),
        then=f"{request.path}#capability",
        message="The claim is saved.",
        template="evaluation/equivalence.html",
        context=_shown(evaluation, claimed) if evaluation else {},
        title=f"Degrees of equivalence of {laboratory}",
        is_issued=comparison.issued_evaluations.exists(),
        corrective_action=claimed.corrective_action,
        may_claim=actor.may_claim_for(laboratory),
    )


def _shown(evaluation: Evaluation, claimed: Claim) -> dict[str, Any]:
    from kcportal import findings

    from ..display import frozen, own

    found = frozen.found_in(evaluation)
    judged = verdicts(evaluation, claimed)
    return {
        "evaluation": evaluation,
        "degrees": html_blocks(findings.laboratory(found, evaluation.name_of(claimed.laboratory))),
        "support": own.support(found, judged) if judged else "",
        "claims": len(judged),
        "unsupported": sum(not each.supported for each in judged),
    }
