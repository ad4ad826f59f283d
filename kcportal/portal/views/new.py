from functools import partial

from django.http import HttpRequest, HttpResponse
from django.urls import reverse

from kcportal.accounts.models import User
from kcportal.accounts.sessions import signed_in
from kcportal.comparisons.access import Actor
from kcportal.comparisons.actions.lifecycle import copy_comparison, create_comparison, require_creator
from kcportal.comparisons.forms.protocol.new import BLANK, NewComparisonForm
from kcportal.comparisons.guards import actors_of
from kcportal.comparisons.protocol import Protocol
from kcportal.comparisons.protocol_templates import TEMPLATES
from kcportal.web.pages import bind, form_page


def new(request: HttpRequest) -> HttpResponse:
    user = signed_in(request)
    require_creator(user)
    return form_page(
        request,
        bind(request, NewComparisonForm, earlier=actors_of(user).values()),
        partial(_create, user),
        then=_first_page,
        message="The comparison is created, and you are its coordinator.",
        title="New comparison",
        lead="Nobody else sees it until you invite them.",
        submit="Create the comparison",
        cancel_url="/",
    )


def _create(user: User, *, start: str, source: Actor | None = None, laboratories: bool = False, **name: str) -> Actor:
    if source:
        return copy_comparison(source, laboratories=laboratories, **name)
    return create_comparison(user, protocol=Protocol() if start == BLANK else TEMPLATES[start].protocol, **name)


def _first_page(actor: Actor) -> str:
    """A protocol with something in it is read first; a blank one is written."""
    page = "protocol" if actor.comparison.protocol.quantity else "protocol-edit"
    return reverse(f"comparisons:{page}", args=[actor.comparison.slug])
