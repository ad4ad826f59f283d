"""Where a client starts."""

from typing import Any

from django.http import Http404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.generics import GenericAPIView, ListAPIView
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.reverse import reverse
from rest_framework.views import APIView

from kcportal.accounts.models import User
from kcportal.comparisons.api.base import closed_to_token
from kcportal.comparisons.api.links import ActionLinks, Hyperlink
from kcportal.comparisons.guards import actors_of
from kcportal.comparisons.todo import Task

from ..tasklist import task_list


class RootSerializer(serializers.Serializer[Any]):
    me = serializers.URLField()
    tasks = serializers.URLField()
    comparisons = serializers.URLField()
    schema = serializers.URLField(help_text="OpenAPI.")
    reference = serializers.URLField(help_text="The schema as a page.")
    actions = ActionLinks(create_comparison=Hyperlink("comparisons"), accept_invitation=Hyperlink("accept-invitation"))


class Root(GenericAPIView[Any]):
    """The links from which everything else can be reached."""

    serializer_class = RootSerializer

    def get(self, request: Request) -> Response:
        assert isinstance(request.user, User)
        links = _links(request, "me", "tasks", "comparisons", "schema", "reference")
        actions = {"accept_invitation": reverse("api:accept-invitation", request=request)}
        if request.user.can_create_comparisons:
            actions["create_comparison"] = links["comparisons"]
        return Response({**links, "actions": actions})


class MeSerializer(serializers.Serializer[Any]):
    name = serializers.CharField(allow_blank=True)
    email = serializers.CharField()
    tasks = serializers.URLField()
    comparisons = serializers.URLField()


class Me(GenericAPIView[Any]):
    """The owner of the token."""

    serializer_class = MeSerializer

    def get(self, request: Request) -> Response:
        assert isinstance(request.user, User)
        return Response(
            {"name": request.user.name, "email": request.user.email, **_links(request, "tasks", "comparisons")}
        )


class TaskSerializer(serializers.Serializer[Task]):
    comparison = serializers.SerializerMethodField()
    title = serializers.CharField()
    detail = serializers.CharField(allow_blank=True)
    due_on = serializers.DateField(allow_null=True)
    is_late = serializers.BooleanField()
    page = serializers.SerializerMethodField(help_text="Where a person does it, in a browser.")

    def get_comparison(self, task: Task) -> str:
        return reverse("api:comparison", [task.comparison.slug], request=self.context["request"])

    def get_page(self, task: Task) -> str:
        return str(self.context["request"].build_absolute_uri(task.url))


class Tasks(ListAPIView[Any]):
    """What you must do in all your comparisons, the most urgent first."""

    serializer_class = TaskSerializer

    def get_queryset(self) -> Any:
        tasks = []
        for group in task_list(actors_for(self.request)):
            tasks += [group.task, *group.alike]
        return tasks


@extend_schema(exclude=True)
class NotFoundView(APIView):
    """Answers in JSON, and does not redirect to add a slash: a client would follow with GET, and lose what it sent."""

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        raise Http404


def _links(request: Request, *routes: str) -> dict[str, str]:
    return {name: reverse(f"api:{name}", request=request) for name in routes}


def actors_for(request: Request) -> Any:
    # There is no user while the schema is generated.
    if not isinstance(request.user, User):
        return {}
    closed = closed_to_token(request)
    return {key: actor for key, actor in actors_of(request.user).items() if key not in closed}
