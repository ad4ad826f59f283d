"""Keeps a form that arrives after its sender's sign-in has ended, and offers it again once they are back.

A laboratory's computer is shared, so the next person to sign in may be someone else. Every form therefore names, with
the site's signature, the person for whom it was drawn. It is held for that person, and not in the browser's session.
"""

from collections.abc import Callable
from datetime import timedelta
from typing import Any

from django.contrib import messages
from django.contrib.auth.middleware import LoginRequiredMiddleware
from django.core.cache import cache
from django.core.signing import BadSignature, Signer
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.utils.http import escape_leading_slashes

from kcportal.web.stale import STAMP

OWNER = "page-owner"  # the name of the hidden input
FILES_LOST = "files-were-lost"
HELD_FOR = timedelta(hours=12)
# A form is held without a sign-in, so its size is limited.
MOST_FORMS = 3
MOST_CHARACTERS = 500_000
# Hidden inputs: they are sent again with the rest, but nobody typed them.
NOT_TYPED = {OWNER, STAMP, FILES_LOST, "opened", "typist", "version", "sha256", "fingerprint", "previewed"}


class SignInRequiredMiddleware(LoginRequiredMiddleware):
    def process_view(self, request: HttpRequest, view_func: Callable[..., Any], *route: Any, **named: Any) -> Any:
        if request.method == "POST" and _needs_sign_in(view_func) and request.user.is_authenticated:
            if _owner(request) not in (None, str(request.user.pk)):
                return self.handle_no_permission(request, view_func)
            # A form that is sent again need not be held any longer.
            _forget(request.user.pk, _path(request))
        return super().process_view(request, view_func, *route, **named)

    def handle_no_permission(self, request: HttpRequest, view_func: Callable[..., Any]) -> Any:
        if wants_json(request):
            return JsonResponse({"detail": "Your sign-in has ended. Sign in again."}, status=401)
        if request.method == "POST" and (_owner(request) or typed_text(request)):
            return _hold(request)
        return super().handle_no_permission(request, view_func)


def csrf_failure(request: HttpRequest, reason: str = "") -> HttpResponse:
    """Signing in anew in another tab makes the token of an open form stale. Only our own pages' forms are kept."""
    if wants_json(request):
        return JsonResponse({"detail": "You have signed in again since this page was opened."}, status=403)
    if _is_from_our_page(request) and _needs_sign_in(request.resolver_match and request.resolver_match.func):
        return _hold(request)
    return render(request, "403_csrf.html", status=403)


def resume(request: HttpRequest) -> HttpResponse:
    """Offer the latest form that is held for this person, to be sent again or discarded."""
    held = held_forms(request.user.pk)
    if not held:
        return redirect("portal:home")
    if request.method == "POST":
        _forget(request.user.pk, request.POST.get("discard", ""))
        return redirect("resume")
    return render(request, "resume.html", {"held": held[-1], "typed": _labelled(held[-1]["fields"])})


def held_forms(person: object) -> list[dict[str, Any]]:
    """The forms that wait for the user with this key, the latest last."""
    return list(cache.get(f"held-forms:{person}", []))


def signed_owner(request: HttpRequest) -> str:
    """What a form carries to say for whom it was drawn."""
    return Signer(salt=OWNER).sign(str(request.user.pk))


def typed_text(request: HttpRequest) -> list[tuple[str, str]]:
    """What the request's form held, as labels and texts, for a page that has to refuse it."""
    return _labelled(_fields_to_keep(request))


def wants_json(request: HttpRequest) -> bool:
    return request.get_preferred_type(["text/html", "application/json"]) == "application/json"


def _hold(request: HttpRequest) -> HttpResponse:
    """Keep the request's form for its owner, in place of an earlier one for the same address."""
    owner, fields = _owner(request), _fields_to_keep(request)
    if owner is None or sum(len(name) + len(value) for name, value in fields) > MOST_CHARACTERS:
        # It cannot be held, so it goes straight back to the browser that sent it.
        status = 403 if request.user.is_authenticated else 401
        return render(request, "not_held.html", {"typed": _labelled(fields)}, status=status)
    form = {"path": _path(request), "fields": fields, "had_files": bool(request.FILES)}
    earlier = [each for each in held_forms(owner) if each["path"] != form["path"]]
    _store(owner, [*earlier, form][-MOST_FORMS:])
    if not request.user.is_authenticated:
        messages.info(request, "Your sign-in has ended. Sign in again to go on: what you typed is kept.")
    elif str(request.user.pk) != owner:
        why = "That page was opened by someone else, so nothing was saved. The form is kept until they sign in again."
        messages.warning(request, why)
    return redirect("resume")


def _forget(person: object, path: str) -> None:
    held = held_forms(person)
    others = [form for form in held if form["path"] != path]
    if others != held:
        _store(person, others)


def _store(person: object, forms: list[dict[str, Any]]) -> None:
    cache.set(f"held-forms:{person}", forms, HELD_FOR.total_seconds())


def _owner(request: HttpRequest) -> str | None:
    """The key of the user for whom the request's form was drawn, if it says so."""
    try:
        return Signer(salt=OWNER).unsign(request.POST.get(OWNER, ""))
    except BadSignature:
        return None


def _fields_to_keep(request: HttpRequest) -> list[tuple[str, str]]:
    """All that can be sent again. A password is never stored, and a file is too large."""
    fields = []
    for name, values in request.POST.lists():
        if name == "csrfmiddlewaretoken" or "password" in name or "passphrase" in name:
            continue
        for value in values:
            fields.append((name, value))
    if request.FILES:
        fields.append((FILES_LOST, "yes"))
    return fields


def _labelled(fields: list[tuple[str, str]]) -> list[tuple[str, str]]:
    """The fields that hold an answer. The form is not at hand, so a field's name serves as its label."""
    answers = []
    for name, value in fields:
        if name not in NOT_TYPED and not name.startswith("kept_") and value.strip():
            answers.append((name.replace("_", " ").capitalize(), value))
    return answers


def _needs_sign_in(view: object) -> bool:
    return bool(getattr(view, "login_required", True))


def _path(request: HttpRequest) -> str:
    # A browser would read an address that starts with two slashes as another site's.
    return escape_leading_slashes(request.get_full_path())


def _is_from_our_page(request: HttpRequest) -> bool:
    return request.headers.get("Origin") == f"{request.scheme}://{request.get_host()}"
