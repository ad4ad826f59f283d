"""The audit trail. An action records its event in its own transaction."""

from django.db.models import QuerySet

from .access import Actor
from .models import Audience, Event, Laboratory


def record(actor: Actor, kind: str, text: str, audience: Audience, laboratory: Laboratory | None = None) -> Event:
    """Write down what was done. The text may hold only what the audience may see."""
    return Event.objects.create(
        comparison=actor.comparison,
        user=actor.user,
        who=str(actor),
        kind=kind,
        text=text,
        audience=audience,
        laboratory=laboratory,
    )


def history(actor: Actor) -> QuerySet[Event]:
    return Event.objects.filter(actor.visible())
