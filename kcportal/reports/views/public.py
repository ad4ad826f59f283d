"""A published final report, for anyone. Until it is published, its comparison does not exist here."""

from django.contrib.auth.decorators import login_not_required
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_safe

from .. import pages, reading
from ..models import ReportSeries, Version
from .sections import section_context
from .versions import hand_over


@login_not_required
@require_safe
def report(request: HttpRequest, slug: str) -> HttpResponse:
    version = _published(slug)
    page = {"title": str(version.comparison), "version": version, "html": pages.page(version, pages.FRONT)}
    return render(request, "reports/public.html", page)


@login_not_required
@require_safe
def section(request: HttpRequest, slug: str, key: str) -> HttpResponse:
    version = _published(slug)
    page = section_context(version, key)
    title = f"{page['part']['title']} · {version.comparison}"
    return render(request, "reports/public_section.html", page | {"title": title, "contents": version.outline})


@login_not_required
@require_safe
def file(request: HttpRequest, slug: str, kind: str) -> FileResponse:
    return hand_over(_published(slug), kind)


def _published(slug: str) -> Version:
    public = reading.versions().filter(comparison__published_at__isnull=False, series=ReportSeries.FINAL)
    return get_object_or_404(public, comparison__slug=slug)
