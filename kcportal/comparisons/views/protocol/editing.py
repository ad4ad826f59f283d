"""The protocol's editor: one view for all its steps."""

from typing import Any

from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_safe
from msgspec.structs import replace

from kcportal.web.pages import add_errors, bind

from ...access import Actor
from ...actions.protocol import StaleError, edit_protocol, working_version
from ...amendments import ProtocolChange, differences
from ...flaws import per_cent_of_zero
from ...forms.protocol import MAIN_STEPS, OPTIONAL_STEPS, STEPS
from ...forms.protocol.base import StepForm
from ...guards import expect, member_view, require
from ...later_apps import later_apps
from ...link_table import acronyms_in
from ...models import ProtocolVersion
from .reading import address, needs_of


@require_safe
@member_view
def start(request: HttpRequest, actor: Actor) -> HttpResponse:
    """Go to the first step that lacks something."""
    require(actor.may_coordinate)
    for need in needs_of(actor, working_version(actor.comparison).protocol):
        if need["step"]:
            return redirect(need["url"])
    first_step = next(iter(STEPS))
    return redirect(address(actor, "protocol-step", first_step))


@member_view
def edit(request: HttpRequest, actor: Actor, step: str) -> HttpResponse:
    expect(step in STEPS)
    require(actor.may_coordinate)
    version = working_version(actor.comparison)
    form = bind(request, STEPS[step], comparison=actor.comparison, protocol=version.protocol)
    context = _frame(actor, version, step) | {"form": form, "title": version.protocol.words.say(form.title)}
    preview = form.preview() if form.is_valid() else None
    context["preview"] = preview
    if form.is_valid() and not preview:
        try:
            saved = edit_protocol(actor, what=form.what, opened=form.cleaned_data["opened"], **form.changes())
        except StaleError as error:
            add_errors(form, error)
            context["overwritten"] = _show_colleagues_edit(actor, form)
        except ValidationError as error:
            add_errors(form, error)
        else:
            if "stay" in request.POST:
                return redirect(address(actor, "protocol-step", step))
            if "finish" in request.POST or context["following"] is None:
                return redirect(_reading(actor, saved))
            return redirect(address(actor, "protocol-step", context["following"]))
    if step == "reporting":
        context["per_cent_of_zero"] = per_cent_of_zero(version.protocol)
    if step == "method":
        context["advice"] = later_apps().advice_on_method(actor)
    return render(request, f"comparisons/protocol/{form.page}.html", context)


def _frame(actor: Actor, version: ProtocolVersion, step: str) -> dict[str, Any]:
    needs = needs_of(actor, version.protocol)
    lacking = {need["step"] for need in needs}
    say = version.protocol.words.say
    order = list(MAIN_STEPS)
    number = order.index(step) + 1 if step in order else None
    return {
        "version": version,
        "needs": needs,
        "steps": [(name, say(form.title), name in lacking) for name, form in MAIN_STEPS.items()],
        "optional_steps": [(name, say(form.title), name in lacking) for name, form in OPTIONAL_STEPS.items()],
        "step": step,
        "number": number,
        "following": order[number] if number and number < len(order) else None,
        "back": _reading(actor, version),
    }


def _reading(actor: Actor, version: ProtocolVersion) -> str:
    return version.get_absolute_url() if version.state == ProtocolVersion.State.AMENDMENT else address(actor)


def _show_colleagues_edit(actor: Actor, form: StepForm) -> list[ProtocolChange]:
    """What this form would change in the text as it is now. Once that is seen, sending it again may replace it."""
    theirs = working_version(actor.comparison).protocol
    form.resend(opened=theirs.fingerprint(form.edits))
    return differences(theirs, replace(theirs, **form.changes()), acronyms_in(actor.comparison))
