"""Form A.1. It answers the page's script in JSON, and a plain form with a page."""

from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse, JsonResponse
from msgspec.structs import replace

from kcportal.comparisons.access import Actor
from kcportal.comparisons.guards import member_view
from kcportal.web import editor
from kcportal.web.pages import bind, form_page
from kcportal.web.resume import wants_json

from .. import technique
from ..actions.drafts import StaleDraftError, attach_diagram
from ..content import Content, Facility
from ..differences import differences
from ..drafts import WorkingCopy
from ..forms import FacilityForm
from .frame import OTHER_TYPIST, frame, is_typist, may_go_unmeasured, open_work, save_work


@member_view
def facility(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    work = open_work(actor, pk)
    visit = work.layout.visit
    if editor.is_asking(request):
        return _answer_editor(request, actor, work) if is_typist(request) else JsonResponse(OTHER_TYPIST, status=401)
    form = bind(request, FacilityForm, actor=actor, work=work)
    if request.method == "POST" and wants_json(request):
        return _autosave(actor, work, form) if is_typist(request) else JsonResponse(OTHER_TYPIST, status=401)
    context = frame(actor, work, "facility")
    context["may_go_unmeasured"] = may_go_unmeasured(actor, visit)
    context["reads_word"] = editor.reads_word()
    # A form that comes back for a slip keeps its starting point. It gets the new one only with both versions.
    context["opened"] = request.POST.get("opened") or _fingerprint(work.content.facility)

    def save(opened: str, diagram: Any, **typed: Any) -> None:
        answers = form.checked_answers()
        if _is_stale(work, opened, answers):
            context["both"] = differences(work.layout, work.content, replace(work.content, facility=answers))
            context["opened"] = _fingerprint(work.content.facility)
            raise StaleDraftError
        if diagram:
            picture = attach_diagram(actor, visit=visit, name=diagram.name, content=diagram.read())
            answers = replace(answers, diagram=picture.pk)
        save_work(actor, work, replace(work.content, facility=answers))

    return form_page(
        request, form, save, then=context["next"].url, template="submissions/facility.html", context=context
    )


def _answer_editor(request: HttpRequest, actor: Actor, work: WorkingCopy) -> HttpResponse:
    visit = work.layout.visit

    def preview(text: str) -> tuple[str, list[str]]:
        return technique.preview(technique.with_marked(Facility(), text, actor, visit.laboratory))

    def keep_picture(*, name: str, content: bytes) -> str:
        return attach_diagram(actor, visit=visit, name=editor.picture_name(name, content), content=content).name

    return editor.answer(request, preview=preview, keep_picture=keep_picture)


def _autosave(actor: Actor, work: WorkingCopy, form: FacilityForm) -> HttpResponse:
    """Save what the script sent, even a number that is half typed. The page before signing objects to that."""
    if not form.is_valid():
        return JsonResponse({}, status=400)
    answers = form.answers()
    if _is_stale(work, form.cleaned_data["opened"], answers):
        return JsonResponse({}, status=409)
    try:
        save_work(actor, work, replace(work.content, facility=answers))
    except ValidationError:
        return JsonResponse({}, status=400)
    return JsonResponse({"opened": _fingerprint(answers)})


def _is_stale(work: WorkingCopy, opened: str, answers: Facility) -> bool:
    """Someone else changed form A.1 after this page was opened, and to something other than these answers."""
    return opened != _fingerprint(work.content.facility) and answers != work.content.facility


def _fingerprint(answers: Facility) -> str:
    return Content(facility=answers).sha256()
