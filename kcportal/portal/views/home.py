"""The pages outside any comparison: the task list, a new comparison, and the demo's sign-in."""

from functools import partial

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.views.decorators.http import require_POST, require_safe

from kcportal.accounts.models import User
from kcportal.accounts.sessions import sign_in, signed_in
from kcportal.comparisons.access import Actor
from kcportal.comparisons.actions.lifecycle import copy_comparison, create_comparison, require_creator
from kcportal.comparisons.forms.protocol.new import BLANK, NewComparisonForm
from kcportal.comparisons.guards import actors_of, expect
from kcportal.comparisons.protocol import Protocol
from kcportal.comparisons.protocol_templates import TEMPLATES
from kcportal.comparisons.stages import ENDED, Stage
from kcportal.jobs.mail import site_fault
from kcportal.web.pages import bind, form_page

from ..awaited import awaited
from ..tasklist import task_list

TONES: dict[str, str] = {Stage.FINAL: "success", Stage.ABANDONED: "neutral"}


@require_safe
def home(request: HttpRequest) -> HttpResponse:
    user = signed_in(request)
    actors = actors_of(user)
    listed = sorted(actors.values(), key=lambda actor: (actor.comparison.stage in ENDED, actor.comparison.identifier))
    rows = task_list(actors)
    with_tasks = {row.task.comparison.pk for row in rows}
    waits = {key: sentence for key, sentence in awaited(actors).items() if key not in with_tasks}
    context = {
        "rows": rows,
        "comparisons": [_line(actor, waits.get(actor.comparison.pk, "")) for actor in listed],
        "held_mail": site_fault() if user.is_administrator else None,
    }
    return render(request, "portal/home.html", context)


def _line(actor: Actor, waits_for: str) -> dict[str, str]:
    comparison = actor.comparison
    return {
        "identifier": comparison.identifier,
        "title": comparison.title,
        "url": comparison.get_absolute_url(),
        "stage": Stage(comparison.stage).label,
        "tone": TONES.get(comparison.stage, "info"),
        "waits_for": waits_for,
        "roles": actor.roles_in_words,
    }


def new(request: HttpRequest) -> HttpResponse:
    user = signed_in(request)
    require_creator(user)
    return form_page(
        request,
        bind(request, NewComparisonForm, earlier=actors_of(user).values()),
        partial(_create, user),
        then=_first_page,
        message="The comparison is created, and you are its coordinator.",
        template="portal/new.html",
        title="New comparison",
        lead="Nobody else sees it until you invite them.",
        submit="Create the comparison",
        cancel_url=settings.SITE_PATH,
    )


def _create(user: User, *, start: str, source: Actor | None = None, laboratories: bool = False, **name: str) -> Actor:
    if source:
        return copy_comparison(source, laboratories=laboratories, **name)
    return create_comparison(user, protocol=Protocol() if start == BLANK else TEMPLATES[start].protocol, **name)


def _first_page(actor: Actor) -> str:
    """A protocol with something in it is read first; a blank one is written."""
    page = "protocol" if actor.comparison.protocol.quantity else "protocol-edit"
    return reverse(f"comparisons:{page}", args=[actor.comparison.slug])


@login_not_required
@require_POST
def sign_in_as(request: HttpRequest) -> HttpResponse:
    """Sign in to any account with no password. Every site but the demo answers 404."""
    expect(settings.DEMO)
    return sign_in(request, get_object_or_404(User, email=request.POST.get("email", ""), is_active=True))
