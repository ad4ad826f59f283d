from django.core.paginator import Paginator
from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from .. import audit
from ..access import Actor
from ..guards import member_view

PAGE_SIZE = 50
MOST_WORDS = 10


@require_safe
@member_view
def history(request: HttpRequest, actor: Actor) -> HttpResponse:
    """It is filtered before it is searched or cut into pages, and shows no key, so hidden events leave no gap."""
    search = request.GET.get("search", "").strip()
    events = audit.history(actor)
    for word in search.split()[:MOST_WORDS]:
        events = events.filter(Q(text__icontains=word[:100]) | Q(who__icontains=word[:100]))
    page = Paginator(events.values("at", "who", "text"), PAGE_SIZE).get_page(request.GET.get("page"))
    return render(request, "comparisons/history.html", {"title": "History", "page": page, "search": search})
