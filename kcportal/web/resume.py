"""Keeps a form that arrives after its sender's sign-in has ended, and offers it again once they are back."""

from collections.abc import Callable
from datetime import timedelta
from typing import Any

from django.contrib import messages
from django.contrib.auth.middleware import LoginRequiredMiddleware
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.utils.http import escape_leading_slashes

FILES_LOST = "files-were-lost"
HELD_FORMS = "held_forms"
HELD_FOR = timedelta(hours=12)
# Anyone can send a form, so what a session holds for them is limited.
MOST_FORMS = 3
MOST_CHARACTERS = 500_000


class SignInRequiredMiddleware(LoginRequiredMiddleware):
    def process_request(self, request: HttpRequest) -> None:
        # A form that is sent again need not be held any longer.
        if request.method == "POST" and request.session.get(HELD_FORMS):
            _forget(request, _path(request))

    def handle_no_permission(self, request: HttpRequest, view_func: Callable[..., Any]) -> Any:
        if wants_json(request):
            return JsonResponse({"detail": "Your sign-in has ended. Sign in again."}, status=401)
        if request.method != "POST":
            return super().handle_no_permission(request, view_func)
        return _hold(request)


def csrf_failure(request: HttpRequest, reason: str = "") -> HttpResponse:
    """Signing in anew in another tab makes the token of an open form stale. Only our own pages' forms are kept."""
    if wants_json(request):
        return JsonResponse({"detail": "You have signed in again since this page was opened."}, status=403)
    view = request.resolver_match and request.resolver_match.func
    if _is_from_our_page(request) and getattr(view, "login_required", True):
        return _hold(request)
    return render(request, "403_csrf.html", status=403)


def resume(request: HttpRequest) -> HttpResponse:
    """Offer the latest form that is held, to be sent again or discarded."""
    held = request.session.get(HELD_FORMS)
    if not held:
        return redirect("/")
    if request.method == "POST":
        _forget(request, request.POST.get("discard", ""))
        return redirect("resume")
    return render(request, "resume.html", {"held": held[-1]})


def _hold(request: HttpRequest) -> HttpResponse:
    """Keep the request's form in the session, in place of an earlier one for the same address."""
    fields = _typed_fields(request)
    if sum(len(name) + len(value) for name, value in fields) > MOST_CHARACTERS:
        return render(request, "403_csrf.html", status=403)
    if not request.user.is_authenticated:
        request.session.set_expiry(HELD_FOR)
        messages.info(request, "Your sign-in has ended. Sign in again to go on: what you typed is kept.")
    form = {"path": _path(request), "fields": fields, "had_files": bool(request.FILES)}
    _forget(request, _path(request))
    request.session[HELD_FORMS] = [*request.session[HELD_FORMS], form][-MOST_FORMS:]
    return redirect("resume")


def _forget(request: HttpRequest, path: str) -> None:
    request.session[HELD_FORMS] = [form for form in request.session.get(HELD_FORMS, []) if form["path"] != path]


def _typed_fields(request: HttpRequest) -> list[tuple[str, str]]:
    """All that can be sent again. A password is never stored, and a file is too large for a session."""
    fields = []
    for name, values in request.POST.lists():
        if name == "csrfmiddlewaretoken" or "password" in name:
            continue
        for value in values:
            fields.append((name, value))
    if request.FILES:
        fields.append((FILES_LOST, "yes"))
    return fields


def _path(request: HttpRequest) -> str:
    # A browser would read an address that starts with two slashes as another site's.
    return escape_leading_slashes(request.get_full_path())


def wants_json(request: HttpRequest) -> bool:
    return request.get_preferred_type(["text/html", "application/json"]) == "application/json"


def _is_from_our_page(request: HttpRequest) -> bool:
    return request.headers.get("Origin") == f"{request.scheme}://{request.get_host()}"
