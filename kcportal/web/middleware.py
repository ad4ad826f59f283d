"""Two rules that hold for every request, to a page or to the API."""

from collections.abc import Callable

from django.conf import settings
from django.core.exceptions import BadRequest
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.utils.cache import add_never_cache_headers

GetResponse = Callable[[HttpRequest], HttpResponse]


def never_cache(get_response: GetResponse) -> GetResponse:
    """A laboratory's computer is shared, so neither it nor a proxy may keep a page. Static files do not pass here."""

    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        add_never_cache_headers(response)
        return response

    return middleware


def refuse_nul(get_response: GetResponse) -> GetResponse:
    """PostgreSQL raises on a NUL in a query. Form fields refuse their own; this covers the address."""

    def middleware(request: HttpRequest) -> HttpResponse:
        if "\0" in request.path or "%00" in request.META.get("QUERY_STRING", ""):
            why = "The address holds a NUL character."
            if request.path.startswith(f"{settings.SITE_PATH}api/"):
                return JsonResponse({"detail": why, "errors": {}}, status=400)
            raise BadRequest(why)
        return get_response(request)

    return middleware
