"""Keeps a form that arrives after its sender's sign-in has ended, and offers it again once they are back."""

from collections.abc import Callable
from datetime import timedelta
from typing import Any

from django.contrib import messages
from django.contrib.auth.middleware import LoginRequiredMiddleware
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect, JsonResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.http import escape_leading_slashes
from django.views.decorators.http import require_safe

FILES_LOST = "files-were-lost"
HELD_FORM = "held_form"
HELD_FOR = timedelta(hours=12)


class SignInRequiredMiddleware(LoginRequiredMiddleware):
    def handle_no_permission(self, request: HttpRequest, view_func: Callable[..., Any]) -> Any:
        if _wants_json(request):
            return JsonResponse({"detail": "Your sign-in has ended. Sign in again."}, status=401)
        if request.method != "POST":
            return super().handle_no_permission(request, view_func)
        return _hold(request)


def csrf_failure(request: HttpRequest, reason: str = "") -> HttpResponse:
    """Signing in anew in another tab makes the token of an open form stale. Only our own pages' forms are kept."""
    if _wants_json(request):
        return JsonResponse({"detail": "You have signed in again since this page was opened."}, status=403)
    view = request.resolver_match and request.resolver_match.func
    if _is_from_our_page(request) and getattr(view, "login_required", True):
        return _hold(request)
    return render(request, "403_csrf.html", status=403)


@require_safe
def resume(request: HttpRequest) -> HttpResponse:
    held = request.session.pop(HELD_FORM, None)
    return render(request, "resume.html", {"held": held}) if held else redirect("/")


def _hold(request: HttpRequest) -> HttpResponse:
    fields = [
        (name, value)
        for name, values in request.POST.lists()
        for value in values
        if name != "csrfmiddlewaretoken" and "password" not in name
    ]
    if request.FILES:
        fields.append((FILES_LOST, "yes"))
    path = escape_leading_slashes(request.get_full_path())
    request.session[HELD_FORM] = {"path": path, "fields": fields, "had_files": bool(request.FILES)}
    if not request.user.is_authenticated:
        request.session.set_expiry(HELD_FOR)
        messages.info(request, "Your sign-in has ended. Sign in again to go on: what you typed is kept.")
    return HttpResponseRedirect(reverse("resume"))


def _wants_json(request: HttpRequest) -> bool:
    return request.get_preferred_type(["text/html", "application/json"]) == "application/json"


def _is_from_our_page(request: HttpRequest) -> bool:
    return request.headers.get("Origin") == f"{request.scheme}://{request.get_host()}"
