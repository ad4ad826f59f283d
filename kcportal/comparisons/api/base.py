"""Views below a comparison. Like its pages, they ask the actor what may be read and leave every write to an action."""

from contextlib import ExitStack
from typing import Any
from uuid import UUID

from django.db.models import QuerySet
from rest_framework.generics import GenericAPIView
from rest_framework.mixins import ListModelMixin, RetrieveModelMixin
from rest_framework.permissions import SAFE_METHODS
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter
from rest_framework.serializers import BaseSerializer
from rest_framework.viewsets import ViewSetMixin

from kcportal.accounts.models import Token
from kcportal.web.api.errors import StaleWriteError
from kcportal.web.stale import short_hash

from ..access import Actor
from ..guards import get_actor, get_part, only_writer, require
from ..models import Laboratory, Member

Serializer = type[BaseSerializer[Any]]


def closed_to_token(request: Request) -> set[UUID]:
    """The comparisons that the person was removed from, and came back to, after this request's token was made.

    Such a token may have stayed behind on a computer of the job that they left.
    """
    if not isinstance(request.auth, Token):
        return set()
    returned = Member.objects.filter(user=request.auth.user, tokens_valid_from__gte=request.auth.created_at)
    return set(returned.values_list("comparison", flat=True))


class MemberView(GenericAPIView[Any]):
    actor: Actor
    filters: dict[str, str] = {}

    def dispatch(self, request: Any, *args: Any, **kwargs: Any) -> Any:
        with ExitStack() as self.until_answered:
            return super().dispatch(request, *args, **kwargs)

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        self.actor = get_actor(request, kwargs["slug"])
        too_old = "This token was made before you were removed from this comparison. Make a new one in your account."
        require(self.actor.comparison.pk not in closed_to_token(request), too_old)
        # A router marks the address of a list in this way. A write there only adds to it.
        if getattr(self, "detail", None) is False:
            return
        if request.method in SAFE_METHODS:
            # The tag is taken before the answer is read, so that it never vouches for what the client has not seen.
            saved = self.replaces()
            if saved is not None:
                self.headers["ETag"] = f'"{short_hash(saved)}"'
        elif "If-Match" in request.headers:
            self.until_answered.enter_context(only_writer(self.actor))
            self._refuse_if_stale(request.headers["If-Match"])

    def replaces(self) -> dict[str, Any] | None:
        """What a write to this resource overwrites, as far as the actor may see it. None if writes only add."""
        return None

    def _refuse_if_stale(self, if_match: str) -> None:
        saved = self.replaces()
        # A proxy that compresses an answer marks its tag as weak.
        tags = [tag.strip().removeprefix("W/").strip('"') for tag in if_match.split(",")]
        if saved is not None and "*" not in tags and short_hash(saved) not in tags:
            raise StaleWriteError(saved)

    def get_serializer_context(self) -> dict[str, Any]:
        # There is no actor while the schema is generated.
        return {"request": self.request, "actor": getattr(self, "actor", None)}

    def visible(self) -> Any:
        """What the actor sees of this resource: a queryset, or a list of rows."""
        raise NotImplementedError

    def get_queryset(self) -> Any:
        return self.visible() if hasattr(self, "actor") else None

    def get_object(self) -> Any:
        return get_part(self.actor, self.visible(), self.kwargs["pk"])

    def given(self, serializer: Serializer) -> dict[str, Any]:
        """The body of the request, checked."""
        body = serializer(data=self.request.data, context=self.get_serializer_context())
        body.is_valid(raise_exception=True)
        return dict(body.validated_data)

    def show(self, serializer: Serializer, thing: object, status: int = 200) -> Response:
        data = serializer(thing, context=self.get_serializer_context()).data
        return Response(data, status, headers={"Location": data["url"]} if status in (201, 202) else None)

    def laboratories(self, rule: Any) -> list[Laboratory]:
        """Those for which one of the actor's rules holds."""
        return [laboratory for laboratory in self.actor.comparison.laboratories.all() if rule(laboratory)]


class Listing(ViewSetMixin, ListModelMixin, MemberView):
    lookup_value_converter = "uuid"


class Collection(RetrieveModelMixin, Listing):
    """A list whose items each have an address."""


def only_if(sees: bool, things: QuerySet[Any]) -> QuerySet[Any]:
    return things if sees else things.none()


def routes(**views: tuple[str, type[Any]]) -> list[Any]:
    """`routes(visit=("visits", Visits))` gives `visit-list`, `visit-detail`, and one route for each `@action`."""
    router = SimpleRouter(use_regex_path=False)
    for name, (prefix, view) in views.items():
        router.register(prefix, view, basename=name)
    return router.urls
