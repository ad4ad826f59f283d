from typing import Any

from django.urls import reverse

from ...access import Actor
from ...actions.protocol import needs
from ...protocol import Protocol


def address(actor: Actor, name: str = "protocol", *arguments: object) -> str:
    return reverse(f"comparisons:{name}", args=[actor.comparison.slug, *arguments])


def needs_of(actor: Actor, protocol: Protocol) -> list[dict[str, Any]]:
    """What is missing, each with the address of the page that mends it."""
    laboratories = address(actor, "laboratories")
    return [
        {"text": text, "step": step, "url": address(actor, "protocol-step", step) if step else laboratories}
        for text, step in needs(actor.comparison, protocol).items()
    ]
