from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from kcportal.accounts.sessions import signed_in
from kcportal.comparisons.access import Actor
from kcportal.comparisons.guards import actors_of
from kcportal.comparisons.stages import ENDED, Stage

from ..tasklist import task_list

TONES: dict[str, str] = {Stage.FINAL: "success", Stage.ABANDONED: "neutral"}


@require_safe
def home(request: HttpRequest) -> HttpResponse:
    actors = actors_of(signed_in(request))
    listed = sorted(actors.values(), key=lambda actor: (actor.comparison.stage in ENDED, actor.comparison.identifier))
    return render(request, "portal/home.html", {"rows": task_list(actors), "comparisons": list(map(_line, listed))})


def _line(actor: Actor) -> dict[str, str]:
    comparison = actor.comparison
    return {
        "identifier": comparison.identifier,
        "title": comparison.title,
        "url": comparison.get_absolute_url(),
        "stage": Stage(comparison.stage).label,
        "tone": TONES.get(comparison.stage, "info"),
        "standing": actor.roles_in_words,
    }
