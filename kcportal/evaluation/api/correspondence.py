"""Notices to check for errors, and questions about the budgets."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from kcportal.comparisons.api.base import Collection, only_if
from kcportal.comparisons.api.links import ActionLinks, Hyperlink
from kcportal.comparisons.api.people import Acronym
from kcportal.comparisons.models import Laboratory
from kcportal.web.api.fields import MessageSerializer

from ..actions import notices, questions
from ..models import Notice, Question, Reply


class NoticeSerializer(serializers.ModelSerializer[Notice]):
    url = Hyperlink("notice-detail", "pk")
    lab = serializers.CharField(source="laboratory.acronym")
    text = serializers.CharField(source="TEXT")
    actions = ActionLinks(
        answer=Hyperlink(
            "notice-answer",
            "pk",
            when=lambda actor, notice: not notice.answered_at and actor.may_answer_checks_for(notice.laboratory),
        )
    )

    class Meta:
        model = Notice
        fields = ("url", "id", "lab", "created_at", "text", "answer", "answered_by", "answered_at", "actions")


class Notices(Collection):
    """Requests to check for numerical errors. A participant gets only its own."""

    serializer_class = NoticeSerializer

    def visible(self) -> Any:
        seen = self.laboratories(self.actor.sees_records_of)
        return self.actor.comparison.notices.filter(laboratory__in=seen).select_related("laboratory")

    @extend_schema(request=MessageSerializer)
    @action(["post"], detail=True)
    def answer(self, request: Request, **route: Any) -> Response:
        """Say what you checked, and whether you found an error."""
        notice = self.get_object()
        notices.answer_notice(self.actor, notice=notice, answer=self.given(MessageSerializer)["text"])
        return self.show(NoticeSerializer, notice)


class ReplySerializer(serializers.ModelSerializer[Reply]):
    class Meta:
        model = Reply
        fields = ("who", "created_at", "text")


class QuestionSerializer(serializers.ModelSerializer[Question]):
    url = Hyperlink("question-detail", "pk")
    lab = serializers.CharField(source="laboratory.acronym")
    budgets = Hyperlink("budget-list", by={"lab": "laboratory.acronym"})
    replies = ReplySerializer(many=True)
    actions = ActionLinks(reply=Hyperlink("question-reply", "pk", when=lambda actor, _: actor.may_answer_checks))

    class Meta:
        model = Question
        fields = ("url", "id", "lab", "budgets", "who", "created_at", "text", "answered_at", "replies", "actions")


class NewQuestionSerializer(MessageSerializer):
    lab = Acronym(source="laboratory", help_text="The acronym of the laboratory whose budgets it is about.")


class Questions(Collection):
    """Questions about the budgets, with their replies. Every laboratory reads them, so quote no measured value."""

    serializer_class = QuestionSerializer
    filters = {"lab": "laboratory__acronym"}

    def visible(self) -> Any:
        asked = self.actor.comparison.questions.filter(laboratory__status__in=Laboratory.TAKING_PART)
        return only_if(self.actor.sees_budgets, asked.select_related("laboratory").prefetch_related("replies"))

    @extend_schema(request=NewQuestionSerializer)
    def create(self, request: Request, slug: str) -> Response:
        """Ask about a laboratory's budgets."""
        return self.show(QuestionSerializer, questions.ask(self.actor, **self.given(NewQuestionSerializer)), 201)

    @extend_schema(request=MessageSerializer)
    @action(["post"], detail=True)
    def reply(self, request: Request, **route: Any) -> Response:
        """Reply to a question."""
        questions.reply(self.actor, question=self.get_object(), **self.given(MessageSerializer))
        return self.show(QuestionSerializer, self.get_object())
