"""The five checks before Draft A, and a laboratory's answers to them."""

from typing import Any

from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.viewsets import ViewSetMixin

from kcportal.comparisons.access import Actor
from kcportal.comparisons.api.base import MemberView
from kcportal.comparisons.api.links import ActionLinks, Hyperlink
from kcportal.comparisons.guards import require
from kcportal.web.api.fields import OptionalText, Shape

from ..actions.checks import close_step, confirm_results, review_step
from ..actions.stages import start_checks
from ..checks import COORDINATORS_STEPS, fingerprint
from ..models import Step
from ..views.steps import VisibleStep, steps_for


def _may_answer(actor: Actor, _: object) -> bool:
    return actor.may_answer_checks_for(actor.laboratory)


class AnswerSerializer(serializers.Serializer[Any]):
    who = serializers.CharField()
    comment = serializers.CharField(allow_blank=True)
    created_at = serializers.DateTimeField()


class StepSerializer(serializers.Serializer[Any]):
    step = serializers.ChoiceField(Step.choices)
    title = serializers.CharField(source="step.label")
    status = serializers.SerializerMethodField(help_text="In words, as far as you may know it.")
    answers = serializers.SerializerMethodField(help_text="Your laboratory's; all, for the pilot and the coordinator.")

    def get_status(self, shown: VisibleStep) -> str:
        return shown.status[0] if shown.status else ""

    @extend_schema_field(AnswerSerializer(many=True))
    def get_answers(self, shown: VisibleStep) -> Any:
        answers = [answer for _, answer in shown.answers] or [shown.own_answer]
        return AnswerSerializer([answer for answer in answers if answer], many=True).data


class ChecksSerializer(serializers.Serializer[Actor]):
    url = Hyperlink("checks")
    steps = serializers.SerializerMethodField()
    fingerprint = serializers.SerializerMethodField(help_text="Of your laboratory's signed results as they are now.")
    actions = ActionLinks(
        start=Hyperlink("checks-start", when=lambda actor, _: actor.may_start_checks),
        confirm=Hyperlink("checks-confirm", when=_may_answer),
        review=Hyperlink("checks-review", when=_may_answer),
        finish=Hyperlink("checks-finish", when=lambda actor, _: actor.may_run_checks),
    )

    @extend_schema_field(StepSerializer(many=True))
    def get_steps(self, actor: Actor) -> Any:
        return StepSerializer(steps_for(actor), many=True).data

    def get_fingerprint(self, actor: Actor) -> str | None:
        return fingerprint(actor.laboratory) if actor.laboratory and actor.works_for(actor.laboratory) else None


class ConfirmationSerializer(Shape):
    fingerprint = serializers.CharField(help_text="That of the checks, read before you looked over the results.")


class ReviewSerializer(Shape):
    step = serializers.ChoiceField([Step.BUDGETS.value, Step.STABILITY.value])
    comment = OptionalText(help_text="Only your laboratory, the pilot and the coordinator read it.")


class FinishedStepSerializer(Shape):
    step = serializers.ChoiceField([step.value for step in Step if step in COORDINATORS_STEPS])


class Checks(ViewSetMixin, MemberView):
    serializer_class = ChecksSerializer

    def retrieve(self, request: Request, slug: str) -> Response:
        """Where the checks before Draft A stand. They open to participants in Pre-Draft A."""
        return self.show(ChecksSerializer, self.actor)

    @extend_schema(request=None)
    def start(self, request: Request, slug: str) -> Response:
        """End the measurements, and ask the laboratories to answer the checks."""
        start_checks(self.actor)
        return self.retrieve(request, slug)

    @extend_schema(request=ConfirmationSerializer)
    def confirm(self, request: Request, slug: str) -> Response:
        """Confirm your laboratory's results, unless they have changed since you read them."""
        confirm_results(self.actor, **self.given(ConfirmationSerializer))
        return self.retrieve(request, slug)

    @extend_schema(request=ReviewSerializer)
    def review(self, request: Request, slug: str) -> Response:
        """Say that your laboratory has reviewed the budgets, or the relative data."""
        review = self.given(ReviewSerializer)
        review_step(self.actor, step=Step(review["step"]), comment=review.get("comment", ""))
        return self.retrieve(request, slug)

    @extend_schema(request=FinishedStepSerializer)
    def finish(self, request: Request, slug: str) -> Response:
        """As a coordinator, say that you have been through the anomalous results, or decided on the exclusions."""
        require(self.actor.may_run_checks)
        close_step(self.actor, step=Step(self.given(FinishedStepSerializer)["step"]))
        return self.retrieve(request, slug)
