"""The pages that take a file and preview it. The address of a preview holds the file's token and all answers."""

from functools import partial
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.template.defaultfilters import pluralize
from django.urls import reverse
from django.utils.http import urlencode

from kcportal.comparisons.access import Actor
from kcportal.comparisons.guards import expect, member_view, require
from kcportal.web.pages import bind, form_page

from ..actions.signing import LOCKED
from ..views.check import answers_html
from ..views.frame import address, open_work
from .actions import accept_upload, sign_upload
from .forms import AcceptForm, ChoicesForm, ColumnsForm, FileForm, QuestionsForm, SignManyForm
from .held import HeldFile, held, hold
from .intake import Intake, for_page, summarised
from .preview import VisitPreview, fingerprint_of, preview_many, preview_visit, without_diagram


@member_view
def upload(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    visit = open_work(actor, pk).layout.visit
    page = {"visit": visit, "back": address("visit", visit), "on_behalf": not actor.works_for(visit.laboratory)}
    file = _file(request, actor)
    if file is None:
        return _choose(request, actor, "submissions/files/upload.html", page | {"title": "Upload results"})
    answers = request.GET.dict()
    intake = Intake(answers)
    previews = preview_visit(actor, visit, file, intake)
    for preview in previews:
        page |= {"preview": preview, "answers": answers_html(preview.work.layout, preview.as_draft)}
    return form_page(
        request,
        bind(request, AcceptForm),
        partial(accept_upload, actor, visit=visit, file=file, answers=answers),
        then=address("check", visit),
        message="The file is read into the draft. Nothing is signed yet.",
        template="submissions/files/preview_visit.html",
        context=page | _shown(request, file, intake, previews),
    )


@member_view
def upload_many(request: HttpRequest, actor: Actor) -> HttpResponse:
    expect(actor.oversees)
    require(actor.may_upload_many, LOCKED)
    index = reverse("submissions:index", args=[actor.comparison.slug])
    file = _file(request, actor)
    if file is None:
        page = {"back": index, "title": "Upload a table of many visits"}
        return _choose(request, actor, "submissions/files/upload_many.html", page)
    answers = request.GET.dict()
    intake = Intake(answers)
    previews = preview_many(actor, file, intake)
    form = bind(request, SignManyForm)
    shown = []
    others = set()
    for preview in previews:
        shown.append((preview, answers_html(preview.work.layout, without_diagram(preview.validated.content))))
        if not actor.works_for(preview.visit.laboratory):
            others.add(str(preview.visit.laboratory))
    context = {
        "back": index,
        "previews": shown,
        "can_sign": previews and not any(each.validated.problems for each in previews),
        "revises": any(each.revises for each in previews),
        "others": sorted(others),
    }
    form.fields["reason"].required = bool(context["revises"])
    return form_page(
        request,
        form,
        partial(sign_upload, actor, file=file, answers=answers),
        then=index,
        message=f"The results of {len(previews)} visit{pluralize(previews)} are signed.",
        template="submissions/files/preview_many.html",
        context=context | _shown(request, file, intake, previews),
    )


def _file(request: HttpRequest, actor: Actor) -> HeldFile | None:
    file = held(actor.user, request.GET.get("file", ""))
    if file is None and "file" in request.GET:
        messages.warning(request, "That preview is no longer there. Choose the file again.")
    return file


def _choose(request: HttpRequest, actor: Actor, template: str, page: dict[str, Any]) -> HttpResponse:
    # The grid says in whose table a block was pasted.
    carried = {"artefact": request.GET["artefact"]} if request.GET.get("artefact") else {}
    return form_page(
        request,
        bind(request, FileForm),
        partial(hold, actor.user),
        then=lambda token: f"{request.path}?{urlencode({'file': token} | carried)}",
        template=template,
        context=page,
    )


def _shown(request: HttpRequest, file: HeldFile, intake: Intake, previews: list[VisitPreview]) -> dict[str, Any]:
    columns = ColumnsForm(request.GET, headings=intake.headings, sheets=intake.sheets, taken=intake.taken)
    offered: set[str] = set()
    for problem in intake.problems:
        offered.update(choice.option for choice in problem.choices)
    return {
        "title": "Check how the file was read",
        "file_name": file.name,
        "fingerprint": fingerprint_of(previews),
        "problems": for_page(intake.problems),
        "remarks": summarised(for_page(intake.remarks)),
        "limits": intake.limits,
        "choices": ChoicesForm(request.GET, refusals=intake.problems, warnings=intake.remarks),
        "columns": columns if intake.headings or any(columns.options().values()) else None,
        "columns_matter": intake.is_unread and (not offered or "column" in offered),
        "questions": QuestionsForm(request.GET, questions=intake.questions.values()),
        "another": FileForm(),
    }
