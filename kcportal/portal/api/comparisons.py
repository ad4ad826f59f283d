"""A comparison as one of its members knows it, with the links to everything in it."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.generics import ListAPIView
from rest_framework.request import Request
from rest_framework.response import Response

from kcportal.accounts.models import User
from kcportal.comparisons.access import Actor
from kcportal.comparisons.actions.lifecycle import create_comparison, require_creator
from kcportal.comparisons.api.base import MemberView
from kcportal.comparisons.api.links import ActionLinks, Hyperlink
from kcportal.comparisons.models import Role
from kcportal.comparisons.protocol import Protocol
from kcportal.comparisons.protocol_templates import TEMPLATES
from kcportal.comparisons.stages import Stage
from kcportal.web.api.fields import OptionalText, Shape

from .root import actors_for


class ComparisonSerializer(serializers.Serializer[Actor]):
    url = Hyperlink("comparison")
    identifier = serializers.CharField(source="comparison.identifier")
    slug = serializers.CharField(source="comparison.slug")
    title = serializers.CharField(source="comparison.title", allow_blank=True)
    stage = serializers.ChoiceField(Stage.choices, source="comparison.stage")
    sealed = serializers.BooleanField(source="comparison.sealed")
    published_at = serializers.DateTimeField(source="comparison.published_at", allow_null=True)
    my_roles = serializers.ListField(child=serializers.ChoiceField(Role.choices), source="roles")
    my_lab = serializers.CharField(source="laboratory.acronym", allow_null=True)
    my_laboratory = Hyperlink("laboratory-detail", "laboratory.pk", when=lambda actor, _: actor.laboratory)
    my_visits = Hyperlink("visit-list", by={"lab": "laboratory.acronym"}, when=lambda actor, _: actor.laboratory)
    protocol = Hyperlink("protocol")
    laboratories = Hyperlink("laboratory-list")
    members = Hyperlink("member-list")
    invitations = Hyperlink("invitation-list")
    routes = Hyperlink("routes")
    sets = Hyperlink("set-list")
    artefacts = Hyperlink("artefact-list")
    samples = Hyperlink("samples", when=lambda actor, _: actor.sees_assigned_values)
    visits = Hyperlink("visit-list")
    revisions = Hyperlink("revision-list")
    results = Hyperlink("result-list")
    budgets = Hyperlink("budget-list")
    proposals = Hyperlink("proposal-list")
    ballots = Hyperlink("ballot-list")
    checks = Hyperlink("checks", when=lambda actor, _: actor.sees_budgets)
    questions = Hyperlink("question-list")
    relative_data = Hyperlink("series-list")
    notices = Hyperlink("notice-list")
    exclusions = Hyperlink("exclusion-list")
    drops = Hyperlink("drop-list")
    evaluations = Hyperlink("evaluation-list")
    reports = Hyperlink("report-list")
    comments = Hyperlink("comment-list")
    jobs = Hyperlink("job-list")
    history = Hyperlink("event-list")
    actions = ActionLinks(
        add_laboratory=Hyperlink("laboratory-list", when=lambda actor, _: actor.may_coordinate),
        invite=Hyperlink("invitation-list", when=lambda actor, _: actor.may_manage_members or actor.takes_part),
        start_checks=Hyperlink("checks-start", when=lambda actor, _: actor.may_start_checks),
        ask=Hyperlink("question-list", when=lambda actor, _: actor.may_answer_checks),
        evaluate=Hyperlink("evaluation-list", when=lambda actor, _: actor.may_evaluate),
        generate_report=Hyperlink("report-list", when=lambda actor, _: actor.may_evaluate),
    )


class NewComparisonSerializer(Shape):
    identifier = serializers.CharField(max_length=100, help_text="As reports will print it.")
    title = OptionalText(max_length=200)
    template = serializers.ChoiceField(list(TEMPLATES), required=False, help_text="Without one, the protocol is blank.")


class Comparisons(ListAPIView[Any]):
    """The comparisons in which you have a role."""

    serializer_class = ComparisonSerializer

    def get_queryset(self) -> Any:
        return sorted(actors_for(self.request).values(), key=lambda actor: actor.comparison.identifier)

    @extend_schema(
        description="Create a comparison, with you as its coordinator.",
        request=NewComparisonSerializer,
        responses={201: ComparisonSerializer},
    )
    def post(self, request: Request) -> Response:
        assert isinstance(request.user, User)
        require_creator(request.user)
        body = NewComparisonSerializer(data=request.data)
        body.is_valid(raise_exception=True)
        template = body.validated_data.pop("template", None)
        protocol = TEMPLATES[template].protocol if template else Protocol()
        created = self.get_serializer(create_comparison(request.user, protocol=protocol, **body.validated_data)).data
        return Response(created, 201, headers={"Location": created["url"]})


class ComparisonView(MemberView):
    """A comparison, your part in it, and the links to all that it holds."""

    serializer_class = ComparisonSerializer

    def get(self, request: Request, slug: str) -> Response:
        return self.show(ComparisonSerializer, self.actor)
