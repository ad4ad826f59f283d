"""What the circulation's pages share."""

from collections.abc import Callable
from typing import Any
from uuid import UUID

from django.forms import BaseForm
from django.http import HttpRequest, HttpResponse
from django.urls import reverse

from kcportal.comparisons.access import Actor
from kcportal.comparisons.guards import get_part
from kcportal.comparisons.models import Part
from kcportal.web.pages import form_page

from ..models import Visit


def address(actor: Actor, name: str, part: Part | None = None) -> str:
    """The path of the circulation's page with this name, for the whole comparison or for one visit, set or delay."""
    if part is None:
        return reverse(f"circulation:{name}", args=[actor.comparison.slug])
    return reverse(f"circulation:{name}", args=[actor.comparison.slug, part.pk])


def get_visit(actor: Actor, pk: UUID) -> Visit:
    return get_part(actor, actor.comparison.visits.select_related("set", "laboratory"), pk)


def ask(request: HttpRequest, form: BaseForm, action: Callable[..., Any], *, back: str, **page: Any) -> HttpResponse:
    """A form inside the comparison's header, which leads back to one page whether it is sent or cancelled."""
    defaults: dict[str, Any] = {"then": back, "cancel_url": back, "template": "circulation/form.html"}
    return form_page(request, form, action, **(defaults | page))
