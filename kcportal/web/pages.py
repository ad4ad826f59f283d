"""The two shapes of a view that writes: a form, and a lone button."""

from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.forms import BaseForm
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import render

from kcportal.web import stale
from kcportal.web.resume import FILES_LOST

Form = TypeVar("Form", bound=BaseForm)
Returned = TypeVar("Returned")


def bind(
    request: HttpRequest, form_class: type[Form], *, replaces: Mapping[str, object] | None = None, **options: Any
) -> Form:
    """The form with what was sent, or a fresh one on a GET.

    It is refused if a value that it began with has changed since its page was opened. `replaces` adds what else the
    form overwrites or deletes, by label. A text among those is shown, so this person must be allowed to read it.
    """
    if request.method == "POST":
        options |= {"data": request.POST, "files": request.FILES}
    form = form_class(**options)
    stale.guard(request, form, replaces or {})
    if FILES_LOST in request.POST:
        form.add_error(None, "Choose your files again. They could not be kept while you signed in.")
    return form


def add_errors(form: BaseForm, error: ValidationError) -> None:
    """Show an action's refusal at the fields that it names, and the rest in the summary."""
    for name, errors in error.update_error_dict({}).items():
        form.add_error(name if name in form.fields else None, ValidationError(errors))


def form_page(
    request: HttpRequest,
    form: BaseForm,
    action: Callable[..., Returned],
    *,
    then: str | Callable[[Returned], str | HttpResponse],
    message: str = "",
    template: str = "form_page.html",
    context: Mapping[str, Any] | Callable[[], Mapping[str, Any]] | None = None,
    **page: Any,
) -> HttpResponse:
    """Show the form until `action(**form.cleaned_data)` accepts it, then redirect.

    `then` is an address, or a function from the action's result to an address or a response. Other keywords go
    to the template, as does `context`; the default template reads title, lead, submit, warning, cancel_url
    and layout. A `context` that takes time to make can be a function, which is called only if the page is drawn.
    """
    if form.is_valid():
        try:
            result = action(**form.cleaned_data)
        except ValidationError as error:
            add_errors(form, error)
        else:
            target = then if isinstance(then, str) else then(result)
            return _go_on(request, target, message)
    if callable(context):
        context = context()
    return render(request, template, {**(context or {}), **page, "form": form})


def act(
    request: HttpRequest, action: Callable[[], object], *, then: str, message: str = "", replaces: object = None
) -> HttpResponse:
    """Do what a lone button asks, and redirect with the message, or with the reason why the action refused.

    A button that overwrites or deletes something passes that as `replaces`, both here and to `post_button`.
    """
    if replaces is not None and stale.is_stale_button(request, replaces):
        messages.error(request, f"{stale.CHANGED} Nothing was done. This is how it stands now.")
        return HttpResponseRedirect(then)
    try:
        action()
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))
        return HttpResponseRedirect(then)
    return _go_on(request, then, message)


def _go_on(request: HttpRequest, target: str | HttpResponse, message: str) -> HttpResponse:
    messages.success(request, message)  # Django drops an empty message.
    return HttpResponseRedirect(target) if isinstance(target, str) else target
