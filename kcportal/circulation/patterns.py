"""The usual shapes of a comparison. They only generate routes: no other code knows them."""

from collections.abc import Sequence
from typing import TypeVar

from django.core.exceptions import ValidationError
from django.db import models

Stop = TypeVar("Stop")
MOST_ROUNDS = 10


class Pattern(models.TextChoices):
    RING = "ring", "Ring"
    BILATERAL = "bilateral", "Bilateral"
    STAR = "star", "Star"
    LOOPS = "loops", "Several loops"


def routes(pattern: str, pilot: Stop, others: Sequence[Stop], *, rounds: int = 1, loops: int = 2) -> list[list[Stop]]:
    """One route for each set. Every round begins and ends at the pilot."""
    if not 1 <= rounds <= MOST_ROUNDS:
        raise ValidationError({"rounds": f"Choose from 1 to {MOST_ROUNDS} rounds."})
    return [[pilot, *[*group, pilot] * rounds] for group in _groups(pattern, others, loops)]


def _groups(pattern: str, others: Sequence[Stop], loops: int) -> list[Sequence[Stop]]:
    if pattern not in Pattern.values:
        raise ValidationError({"pattern": f"Choose one of: {', '.join(Pattern.values)}."})
    if pattern == Pattern.BILATERAL and len(others) != 1:
        raise ValidationError({"pattern": f"A bilateral has one laboratory besides the pilot, not {len(others)}."})
    if pattern == Pattern.LOOPS and not 1 <= loops <= len(others):
        raise ValidationError({"loops": f"Choose from 1 to {len(others)} loops: each needs a laboratory."})
    count = {Pattern.STAR: len(others), Pattern.LOOPS: loops}.get(Pattern(pattern), 1)
    ends = [-(-len(others) * group // count) for group in range(count + 1)]
    return [others[ends[group] : ends[group + 1]] for group in range(count)]
