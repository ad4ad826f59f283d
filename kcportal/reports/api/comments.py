from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from kcportal.comparisons.api.base import Collection
from kcportal.comparisons.api.links import ActionLinks, Hyperlink
from kcportal.web.api.fields import MessageSerializer

from ..actions import comments
from ..models import Comment
from ..reading import versions_for


class CommentSerializer(serializers.ModelSerializer[Comment]):
    url = Hyperlink("comment-detail", "pk")
    report = Hyperlink("report-detail", "version_id")
    actions = ActionLinks(answer=Hyperlink("comment-answer", "pk", when=lambda actor, _: actor.may_evaluate))

    class Meta:
        model = Comment
        fields = (
            "url",
            "id",
            "report",
            "section",
            "who",
            "created_at",
            "text",
            "answer",
            "answered_by",
            "answered_at",
            "actions",
        )


class Comments(Collection):
    """Comments on the versions of the report that you see, with their answers."""

    serializer_class = CommentSerializer
    filters = {"report": "version_id", "section": "section"}

    def visible(self) -> Any:
        return self.actor.comparison.comments.filter(version__in=versions_for(self.actor))

    @extend_schema(request=MessageSerializer)
    @action(["post"], detail=True)
    def answer(self, request: Request, **route: Any) -> Response:
        """Answer a comment. A further answer is added below the first."""
        answered = comments.answer(self.actor, comment=self.get_object(), **self.given(MessageSerializer))
        return self.show(CommentSerializer, answered)
