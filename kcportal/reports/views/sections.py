"""Reading a version section by section, with comments and answers."""

from functools import partial
from typing import Any
from uuid import UUID

from django.http import Http404, HttpRequest, HttpResponse
from django.views.decorators.http import require_http_methods

from kcportal.comparisons import notify
from kcportal.comparisons.access import Actor
from kcportal.comparisons.guards import expect, get_part, member_view, require
from kcportal.comparisons.reach import email_to_members
from kcportal.web.pages import bind, form_page

from .. import pages, reading
from ..actions import comments
from ..forms import AnswerForm, CommentForm
from ..models import Comment, Version
from ..status import VersionStatus

form_view = require_http_methods(["GET", "HEAD", "POST"])


def section_context(version: Version, key: str) -> dict[str, Any]:
    keys = [part["key"] for part in version.outline]
    if key not in keys:
        raise Http404
    place = keys.index(key)
    return {
        "version": version,
        "part": version.outline[place],
        "before": version.outline[place - 1] if place > 0 else None,
        "after": version.outline[place + 1] if place + 1 < len(keys) else None,
        "html": pages.page(version, key),
    }


@form_view
@member_view
def section(request: HttpRequest, actor: Actor, pk: UUID, key: str) -> HttpResponse:
    version = reading.get_version(actor, pk)
    page = section_context(version, key)
    return form_page(
        request,
        bind(request, CommentForm),
        partial(comments.comment, actor, version=version, section=key),
        then=Comment.get_absolute_url,
        message=f"Your comment is posted. {email_to_members(actor.comparison, 'the coordinator', notify.coordinators)}",
        template="reports/section.html",
        context=page,
        title=f"{page['part']['title']} · {version}",
        version_status=VersionStatus(actor, version),
        contents=reading.contents(version),
        comments=version.comments.filter(section=key),
    )


@form_view
@member_view
def answer(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    comment = get_part(actor, Comment, pk)
    expect(reading.sees(actor, comment.version))
    require(actor.may_evaluate)
    return form_page(
        request,
        bind(request, AnswerForm),
        partial(comments.answer, actor, comment=comment),
        then=comment.get_absolute_url(),
        message="Your answer is posted.",
        template="reports/answer.html",
        title=f"Answer a comment on {comment.version}",
        submit="Send the answer",
        cancel_url=comment.get_absolute_url(),
        comment=comment,
    )
