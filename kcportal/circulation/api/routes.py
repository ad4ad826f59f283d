"""Planning the routes, changing one, and starting the circulation."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.viewsets import ViewSetMixin

from kcportal.comparisons.api.base import MemberView
from kcportal.comparisons.api.links import ActionLinks, Hyperlink
from kcportal.comparisons.api.people import Acronym
from kcportal.comparisons.guards import require
from kcportal.comparisons.models import Comparison
from kcportal.comparisons.stages import Stage
from kcportal.web.api.fields import Flag, OptionalText, Shape

from .. import reading
from ..actions import editing, one_way, routes
from ..patterns import Pattern
from .visits import VisitSerializer

MOST_NAMED = 1000  # laboratories in one list


def acronyms(about: str, **options: Any) -> serializers.ListField:
    return serializers.ListField(child=Acronym(), max_length=MOST_NAMED, help_text=about, **options)


class StopSerializer(serializers.Serializer[Any]):
    visit = Hyperlink("visit-detail", "id")
    lab = serializers.CharField()
    planned_start_on = serializers.DateField()
    planned_end_on = serializers.DateField()


class RouteSerializer(serializers.Serializer[Any]):
    set = Hyperlink("set-detail", "id")
    set_name = serializers.CharField()
    stops = StopSerializer(many=True)


class ScheduleSerializer(serializers.Serializer[Any]):
    url = Hyperlink("routes")
    deadline = serializers.DateField(allow_null=True, help_text="For all results, if the samples go one way.")
    routes = RouteSerializer(many=True)
    actions = ActionLinks(
        plan=Hyperlink(
            "routes", when=lambda actor, _: actor.may_plan_routes and actor.comparison.stage == Stage.PLANNING
        ),
        add_set=Hyperlink("set-list", when=lambda actor, _: actor.may_plan_routes),
        start=Hyperlink("routes-start", when=lambda actor, _: routes.can_start(actor)),
    )


class PlanSerializer(Shape):
    pattern = serializers.ChoiceField(Pattern.choices)
    start_on = serializers.DateField(help_text="Of the first visit, or the day on which samples are to be sent.")
    laboratories = acronyms("In the order of the visits, without the pilot. By default, all.", required=False)
    rounds = serializers.IntegerField(required=False, help_text="How often each laboratory measures. By default, 1.")
    loops = serializers.IntegerField(required=False, help_text="For `loops` and `joined-loops`. By default, 2.")
    links = acronyms("For `joined-loops`: those that measure in every loop.", required=False)
    deadline = serializers.DateField(required=False, help_text="For `one-way`: when all results are due.")
    pilot_measures = Flag(required=False, help_text="For `one-way`. Otherwise the pilot has no result of its own.")


def schedule_of(comparison: Comparison) -> dict[str, Any]:
    """Each set's visits, in their order."""
    planned = []
    for travelling, visits in reading.timetable(comparison).items():
        stops = []
        for visit in visits:
            dates = {"planned_start_on": visit.planned_start_on, "planned_end_on": visit.planned_end_on}
            stops.append({"id": visit.pk, "lab": visit.laboratory.acronym, **dates})
        planned.append({"id": travelling.pk, "set_name": travelling.name, "stops": stops})
    return {"deadline": comparison.deadline, "routes": planned}


class ScheduleView(ViewSetMixin, MemberView):
    serializer_class = ScheduleSerializer

    def show_schedule(self) -> Response:
        return self.show(ScheduleSerializer, schedule_of(self.actor.comparison))


class Routes(ScheduleView):
    def replaces(self) -> dict[str, Any]:
        return schedule_of(self.actor.comparison)

    def retrieve(self, request: Request, slug: str) -> Response:
        """The route of every set."""
        return self.show_schedule()

    @extend_schema(request=PlanSerializer)
    def plan(self, request: Request, slug: str) -> Response:
        """Replace all routes by those of a pattern, with dates from the protocol's allowances."""
        require(self.actor.may_plan_routes)
        routes.plan_routes(self.actor, **self.given(PlanSerializer))
        return self.show_schedule()

    @extend_schema(request=None)
    def start(self, request: Request, slug: str) -> Response:
        """Start the measurements. The protocol must be agreed, and every laboratory needs a visit."""
        routes.start_measuring(self.actor)
        return self.show_schedule()


class InsertionSerializer(Shape):
    lab = Acronym(source="laboratory")
    shift_later = Flag(required=False, help_text="Move all later dates to make room for it. By default, true.")


class DispatchSerializer(Shape):
    sent_on = serializers.DateField()
    carrier = OptionalText(max_length=100)
    tracking = OptionalText(max_length=100)


class VisitChanges(ScheduleView):
    lookup_value_converter = "uuid"

    def visible(self) -> Any:
        return self.actor.comparison.visits.all()

    @extend_schema(request=InsertionSerializer)
    @action(["post"], detail=True, url_path="insert-after")
    def insert_after(self, request: Request, **route: Any) -> Response:
        """Add a visit after this one."""
        visit = self.get_object()
        require(self.actor.may_plan_routes)
        editing.insert_visit(self.actor, after=visit, **self.given(InsertionSerializer))
        return self.show_schedule()

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def remove(self, request: Request, **route: Any) -> Response:
        """Take this visit off its route."""
        editing.remove_visit(self.actor, visit=self.get_object())
        return self.show_schedule()

    @extend_schema(request=DispatchSerializer, responses=VisitSerializer)
    @action(["post"], detail=True, url_path="send-samples")
    def send_samples(self, request: Request, **route: Any) -> Response:
        """Record that samples which go one way are sent. They need serial numbers. A repeat changes nothing."""
        visit = self.get_object()
        require(self.actor.may_run_circulation)
        if not visit.one_way:
            raise serializers.ValidationError("This set travels on. The laboratory before sends it with form B.2.")
        sent = self.given(DispatchSerializer)
        sent["tracking"] = {visit: sent.get("tracking", "")}
        one_way.send_samples(self.actor, visits=[visit], **sent)
        return self.show(VisitSerializer, self.get_object())
