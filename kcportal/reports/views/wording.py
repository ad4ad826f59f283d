"""The coordinator's texts, and the optional parts."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

import msgspec
from django.forms import BaseForm
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.http import require_POST, require_safe

from analysis.options import in_brief
from kcportal.comparisons.access import Actor
from kcportal.comparisons.guards import expect, locked_if_stamped, member_view, require, unlocked_member_view
from kcportal.web import editor
from kcportal.web.pages import act, bind, form_page

from .. import texts
from ..actions import wording
from ..forms import OptionsForm, PassageForm, SectionForm
from ..material.gathering import options_of
from .sections import form_view

if TYPE_CHECKING:
    from ..manuscript import EditableText, Manuscript

SAVED = "Saved. Generate the report to see it in print."


@require_safe
@member_view
def passages(request: HttpRequest, actor: Actor) -> HttpResponse:
    expect(actor.sees_all_results)
    manuscript = wording.manuscript_of(actor.comparison)
    chosen = options_of(actor.comparison)
    page = {
        "title": "Text and options",
        "chapters": manuscript.chapters(),
        "is_evaluated": manuscript.findings is not None,
        "options": chosen,
        "alternative": in_brief(chosen.alternative, chosen.of_alternative()) if chosen.alternative else "",
    }
    return render(request, "reports/passages.html", page)


@form_view
@unlocked_member_view
def passage(request: HttpRequest, actor: Actor, key: str) -> HttpResponse:
    """The one editor of passages, generated paragraphs and own sections. Its script asks this address too."""
    manuscript, editable = _open(actor, key)
    if editor.is_asking(request):
        preview = partial(_preview, request, manuscript, editable)
        return editor.answer(request, preview=preview, keep_picture=partial(wording.add_picture, actor))
    with locked_if_stamped(request, actor):
        return _edit(request, actor, *_open(actor, key, built=manuscript))


def _open(actor: Actor, key: str, built: "Manuscript | None" = None) -> tuple["Manuscript", "EditableText"]:
    """Call it before the lock, which builds the report, and again under it, which does so only after a change."""
    from ..manuscript import EditableText

    expect(actor.sees_all_results)
    require(actor.may_evaluate)
    manuscript = wording.manuscript_of(actor.comparison, built)
    editable = manuscript.editable.get(key)
    expect(editable is not None or key == texts.NEW_SECTION)
    return manuscript, editable or EditableText(key, "Add a section")


def _edit(request: HttpRequest, actor: Actor, manuscript: "Manuscript", editable: "EditableText") -> HttpResponse:
    key = editable.key
    own = editable.wording
    form: BaseForm
    save: Callable[..., object]
    if editable.is_section:
        initial = {"place": "after", "section": request.GET.get("section", "equivalence")}
        if own:
            initial = {"title": own.title, "place": own.place, "section": own.section, "text": own.text}
        form = bind(request, SectionForm, initial=initial, sections=manuscript.places(without=key))
        save = partial(wording.write_section, actor, key=key, built=manuscript)
    else:
        # Saving vouches for the findings that the page showed.
        replaces = {"The generated text": editable.default} if editable.states_findings and own else None
        form = bind(request, PassageForm, initial={"text": editable.text}, replaces=replaces)
        save = partial(_write, request, actor, key, manuscript)
    return form_page(
        request,
        form,
        save,
        then=_list(actor),
        message=SAVED,
        template="reports/passage.html",
        context=partial(_menus, manuscript) if editable.takes_marks else {},
        title=editable.title,
        lead=editable.passage.hint if editable.passage else "",
        cancel_url=_list(actor),
        editable=editable,
    )


def _write(request: HttpRequest, actor: Actor, key: str, manuscript: "Manuscript", *, text: str) -> None:
    """Only a page that offered the marks says that it has them. Text from any other prints as it was typed."""
    text = "" if "leave_out" in request.POST else text
    wording.write(actor, key=key, text=text, has_marks="has_marks" in request.POST, built=manuscript)


def _preview(
    request: HttpRequest, manuscript: "Manuscript", editable: "EditableText", text: str
) -> tuple[str, list[str]]:
    if not editable.is_section:
        return manuscript.preview(wording.worded(editable, text))
    typed = {name: request.POST.get(name, "") for name in ("title", "place", "section")}
    if typed["place"] != "within":
        typed["title"] = typed["title"].strip() or "Untitled"
    return manuscript.preview(wording.placed(manuscript, editable.key, text=text, **typed))


def _menus(manuscript: "Manuscript") -> dict[str, object]:
    """What the editor's buttons offer."""
    from ..document import live_numbers

    menus: dict[str, object] = {"targets": manuscript.targets(), "reads_word": editor.reads_word()}
    if findings := manuscript.findings:
        menus["live"] = {
            "quantities": {
                "measurand": live_numbers.OF_A_MEASURAND,
                "result": live_numbers.OF_A_RESULT,
                "comparison": live_numbers.OF_THE_COMPARISON,
            },
            "labs": findings.evaluation.labs,
            "measurands": [measurand.label for measurand in findings.measurands],
        }
    return menus


@require_POST
@unlocked_member_view
def restore(request: HttpRequest, actor: Actor, key: str) -> HttpResponse:
    expect(key != texts.NEW_SECTION)
    manuscript, _ = _open(actor, key)
    with locked_if_stamped(request, actor):
        manuscript, editable = _open(actor, key, built=manuscript)
        done = "The section is removed." if editable.is_section else "The default is back."
        return act(
            request,
            partial(wording.restore, actor, key=key, built=manuscript),
            then=_list(actor),
            message=f"{done} Your own words are kept in the history.",
            replaces=editable.wording and editable.wording.text,
        )


@form_view
@member_view
def options(request: HttpRequest, actor: Actor) -> HttpResponse:
    expect(actor.sees_all_results)
    require(actor.may_evaluate)
    chosen = msgspec.structs.asdict(options_of(actor.comparison))
    return form_page(
        request,
        bind(request, OptionsForm, official=actor.comparison.protocol.method, initial=chosen),
        partial(wording.choose, actor),
        then=_list(actor),
        message=SAVED,
        template="comparisons/form_page.html",
        title="Optional parts of the report",
        cancel_url=_list(actor),
    )


def _list(actor: Actor) -> str:
    return reverse("reports:texts", args=[actor.comparison.slug])
