"""The coordinator's prose, and the optional parts."""

from functools import partial

import msgspec
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.http import require_POST, require_safe

from analysis.options import in_brief
from kcportal.comparisons.access import Actor
from kcportal.comparisons.guards import expect, member_view, require
from kcportal.web.pages import act, bind, form_page

from .. import texts
from ..actions import wording
from ..forms import OptionsForm, PassageForm
from ..material.gathering import options_of
from .sections import form_view

SAVED = "Saved. Generate the report to see it in print."


@require_safe
@member_view
def passages(request: HttpRequest, actor: Actor) -> HttpResponse:
    expect(actor.sees_all_results)
    comparison = actor.comparison
    own, defaults = dict(comparison.wordings.values_list("key", "text")), texts.defaults(comparison)
    chosen = options_of(comparison)
    page = {
        "title": "Text and options",
        "passages": [(each, own.get(key, defaults[key]), key in own) for key, each in texts.PASSAGES.items()],
        "outdated": texts.outdated(comparison),
        "options": chosen,
        "alternative": in_brief(chosen.alternative, chosen.of_alternative()) if chosen.alternative else "",
    }
    return render(request, "reports/passages.html", page)


@form_view
@member_view
def passage(request: HttpRequest, actor: Actor, key: str) -> HttpResponse:
    expect(actor.sees_all_results and key in texts.PASSAGES)
    require(actor.may_evaluate)
    own, default = actor.comparison.wordings.filter(key=key).first(), texts.defaults(actor.comparison)[key]
    return form_page(
        request,
        bind(request, PassageForm, initial={"text": own.text if own else default}),
        partial(wording.write, actor, key=key),
        then=_list(actor),
        message=SAVED,
        template="reports/passage.html",
        title=texts.PASSAGES[key].title,
        lead=texts.PASSAGES[key].hint,
        cancel_url=_list(actor),
        passage=texts.PASSAGES[key],
        own=own,
        default=default,
    )


@require_POST
@member_view
def restore(request: HttpRequest, actor: Actor, key: str) -> HttpResponse:
    expect(actor.sees_all_results and key in texts.PASSAGES)
    message = "The default is back. Your own words are kept in the history."
    own = actor.comparison.wordings.filter(key=key).first()
    restore_default = partial(wording.restore, actor, key=key)
    return act(request, restore_default, then=_list(actor), message=message, replaces=own and own.text)


@form_view
@member_view
def options(request: HttpRequest, actor: Actor) -> HttpResponse:
    expect(actor.sees_all_results)
    require(actor.may_evaluate)
    return form_page(
        request,
        bind(request, OptionsForm, initial=msgspec.structs.asdict(options_of(actor.comparison))),
        partial(wording.choose, actor),
        then=_list(actor),
        message=SAVED,
        template="comparisons/form_page.html",
        title="Optional parts of the report",
        cancel_url=_list(actor),
    )


def _list(actor: Actor) -> str:
    return reverse("reports:texts", args=[actor.comparison.slug])
