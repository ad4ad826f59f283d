from typing import Any
from uuid import UUID

from django.db.models import Exists, OuterRef
from django.http import FileResponse
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from kcportal.comparisons.api.base import Collection, MemberView
from kcportal.evaluation.api.jobs import JobStatusSerializer
from kcportal.web.api.schema import FILE

from .. import reading
from ..actions import approval, comments, issuing, versions
from ..models import Issue, Version
from ..views.versions import hand_over
from .comments import CommentSerializer
from .shapes import FinalSerializer, IssueSerializer, NewCommentSerializer, ReportSerializer


def _in_full(chosen: list[Version]) -> Any:
    later = Issue.objects.filter(comparison=OuterRef("comparison"), version__created_at__gt=OuterRef("created_at"))
    found = reading.versions().filter(pk__in=[version.pk for version in chosen])
    return found.annotate(is_superseded=Exists(later)).prefetch_related("approvals")


class Reports(Collection):
    """Versions of the report: those issued to you, and any that waits to be issued. The newest is first."""

    serializer_class = ReportSerializer

    def visible(self) -> Any:
        return _in_full(reading.versions_for(self.actor))

    def get_object(self) -> Any:
        return _in_full([reading.get_version(self.actor, self.kwargs["pk"])]).get()

    @extend_schema(request=None, responses={202: JobStatusSerializer})
    def create(self, request: Request, slug: str) -> Response:
        """Evaluate, and generate the next version. Until it is issued, only the pilot and the coordinator see it."""
        return self.show(JobStatusSerializer, versions.generate(self.actor), 202)

    @extend_schema(request=IssueSerializer)
    @action(["post"], detail=True)
    def issue(self, request: Request, **route: Any) -> Response:
        """Issue it to its readers. Draft A-1 opens all results to all laboratories, which cannot be undone."""
        issuing.issue(self.actor, version=self.get_object(), **self.given(IssueSerializer))
        return self.show(ReportSerializer, self.get_object())

    @extend_schema(request=NewCommentSerializer, responses={201: CommentSerializer})
    @action(["post"], detail=True)
    def comment(self, request: Request, **route: Any) -> Response:
        """Comment on a section. Everyone who sees this version reads it."""
        made = comments.comment(self.actor, version=self.get_object(), **self.given(NewCommentSerializer))
        return self.show(CommentSerializer, made, 201)

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def approve(self, request: Request, **route: Any) -> Response:
        """As a reviewer, approve the latest Draft B."""
        approval.approve(self.actor, version=self.get_object())
        return self.show(ReportSerializer, self.get_object())

    @extend_schema(request=FinalSerializer, responses={202: JobStatusSerializer})
    @action(["post"], detail=True, url_path="make-final")
    def make_final(self, request: Request, **route: Any) -> Response:
        """Make the final report from the approved Draft B, and issue it."""
        run = approval.make_final(self.actor, version=self.get_object(), **self.given(FinalSerializer))
        return self.show(JobStatusSerializer, run, 202)


class ReportFile(MemberView):
    """One of a version's files."""

    @extend_schema(responses=FILE, parameters=[OpenApiParameter("kind", str, "path", enum=Version.DOWNLOADS)])
    def get(self, request: Request, slug: str, pk: UUID, kind: str) -> FileResponse:
        return hand_over(reading.get_version(self.actor, pk), kind)
