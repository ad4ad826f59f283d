"""The doors into a comparison: one for reading, one for writing. The rules that they apply are in `access`."""

from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from functools import wraps
from typing import Any, Concatenate, ParamSpec, TypeVar
from uuid import UUID

from django.core.exceptions import PermissionDenied, ValidationError
from django.db.models import Model, Q, QuerySet
from django.http import Http404, HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404

from kcportal.accounts.models import User
from kcportal.jobs.mail import one_event
from kcportal.sqlite import atomic_in_turn
from kcportal.web.stale import STAMP

from .access import Actor
from .models import Comparison, Laboratory, Member, Part
from .store import refusing_when_full

P = ParamSpec("P")
R = TypeVar("R")
M = TypeVar("M", bound=Model)


def actors_of(user: User) -> dict[UUID, Actor]:
    """A person in each of their comparisons, by the comparison's key."""
    members = user.memberships.active().select_related("comparison", "laboratory")
    return {member.comparison_id: Actor.of(member) for member in members}


def actors_in(comparison: Comparison) -> list[Actor]:
    return [Actor.of(member) for member in _members().filter(comparison=comparison)]


def overseers_in(comparison: Comparison, *, with_people_of: Collection[Laboratory] = ()) -> list[Actor]:
    """Those who run the comparison, and these laboratories' people. It spares a signature the reading of all others."""
    wanted = Q(is_pilot=True) | Q(is_coordinator=True) | Q(laboratory__in=with_people_of)
    return [Actor.of(member) for member in _members().filter(wanted, comparison=comparison)]


def get_actor(request: HttpRequest, slug: str) -> Actor:
    """To anyone but its members, a comparison does not exist."""
    return Actor.of(get_object_or_404(_members(), user_id=request.user.pk, comparison__slug=slug))


def get_part(actor: Actor, among: type[M] | QuerySet[M], pk: UUID | str) -> M:
    """One of this comparison's things. What belongs to another does not exist."""
    return get_object_or_404(among, comparison=actor.comparison, pk=pk)


def expect(sees: bool) -> None:
    """Guard a read. What someone may not see does not exist for them."""
    if not sees:
        raise Http404


def require(may: bool, why_not: str = "Your role does not allow this at the comparison's present stage.") -> None:
    """Guard a write."""
    if not may:
        raise PermissionDenied(why_not)


def require_reason(reason: str, advice: str) -> None:
    if not reason.strip():
        raise ValidationError({"reason": advice})


def member_view(view: Callable[..., HttpResponseBase]) -> Callable[..., HttpResponseBase]:
    """Turn a route's `slug` into the view's second argument, the actor. Templates get it as `actor`."""

    @unlocked_member_view
    @wraps(view)
    def guarded(request: HttpRequest, actor: Actor, **route: Any) -> HttpResponseBase:
        with locked_if_stamped(request, actor):
            return view(request, actor, **route)

    return guarded


def unlocked_member_view(view: Callable[..., HttpResponseBase]) -> Callable[..., HttpResponseBase]:
    """`member_view` for a view that has slow work to do first. It then enters `locked_if_stamped` itself."""

    @wraps(view)
    def with_actor(request: HttpRequest, slug: str, **route: Any) -> HttpResponseBase:
        actor = vars(request)["actor"] = get_actor(request, slug)
        return view(request, actor, **route)

    return with_actor


@contextmanager
def locked_if_stamped(request: HttpRequest, actor: Actor) -> Iterator[None]:
    """Nobody may write between the check that a page is not stale and its action."""
    if STAMP not in request.POST:
        yield
        return
    try:
        with only_writer(actor):
            yield
    except ValidationError as error:  # The disk is full. The refusal's page shows what was typed.
        raise PermissionDenied(" ".join(error.messages)) from error


def context(request: HttpRequest) -> dict[str, Any]:
    actor = getattr(request, "actor", None)
    return {"actor": actor, "comparison": actor.comparison} if actor else {}


def action(write: Callable[Concatenate[Actor, P], R]) -> Callable[Concatenate[Actor, P], R]:
    """Make a write one transaction, and the only one that runs in its comparison.

    The actor, and each part of the comparison that is passed by keyword, is read again once the lock is held. So an
    action judges the present state, whatever a second click or another person did a moment before. Whatever
    it has to tell one person goes in one mail.
    """

    @wraps(write)
    def locked(actor: Actor, /, *args: P.args, **kwargs: P.kwargs) -> R:
        with only_writer(actor):
            for part in kwargs.values():
                if isinstance(part, Part):
                    expect(part.comparison_id == actor.comparison.pk)
                    _refresh(part)
            return write(actor, *args, **kwargs)

    return locked


@contextmanager
def only_writer(actor: Actor) -> Iterator[None]:
    """A transaction during which nobody else writes to the actor's comparison."""
    with refusing_when_full(), atomic_in_turn(), one_event():
        _lock(actor)
        yield


def _members() -> QuerySet[Member]:
    return Member.objects.active().select_related("comparison", "laboratory", "user")


def _lock(actor: Actor) -> None:
    # SQLite has no row locks; its transactions begin IMMEDIATE, which admits one writer at a time.
    actor.comparison.refresh_from_db(from_queryset=Comparison.objects.select_for_update(no_key=True))
    if actor.user is not None:
        members = Member.objects.active().select_related("laboratory")
        member = get_object_or_404(members, comparison=actor.comparison, user=actor.user)
        actor.laboratory, actor.roles = member.laboratory, member.roles


def _refresh(part: Part) -> None:
    try:
        part.read_again()
    except part.DoesNotExist:
        raise Http404 from None
