"""The history, and files."""

from uuid import UUID

from django.core.paginator import Paginator
from django.db.models import Q
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from kcportal.documents.photographs import THUMBNAIL
from kcportal.web.downloads import show_image

from .. import audit
from ..access import Actor
from ..guards import expect, get_part, member_view
from ..models import Attachment

PAGE_SIZE = 50
MOST_WORDS = 10


@require_safe
@member_view
def history(request: HttpRequest, actor: Actor) -> HttpResponse:
    """A page of the events that the actor sees.

    Hidden events are taken out before the search and the paging, and no key is shown, so they leave no gap.
    """
    search = request.GET.get("search", "").strip()
    events = audit.history(actor)
    for word in search.split()[:MOST_WORDS]:
        events = events.filter(Q(text__icontains=word[:100]) | Q(who__icontains=word[:100]))
    page = Paginator(events.values("at", "who", "text"), PAGE_SIZE).get_page(request.GET.get("page"))
    return render(request, "comparisons/history.html", {"title": "History", "page": page, "search": search})


@require_safe
@member_view
def download(request: HttpRequest, actor: Actor, pk: UUID) -> FileResponse:
    attachment = get_part(actor, Attachment, pk)
    expect(actor.sees(attachment.audience, attachment.laboratory))
    return show_image(attachment.read(), attachment.name, THUMBNAIL if "thumbnail" in request.GET else None)
