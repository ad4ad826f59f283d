"""The usual shapes of a comparison. They only generate routes: no other code knows them."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import TypeVar

from django.core.exceptions import ValidationError
from django.db import models

Lab = TypeVar("Lab")  # a laboratory, or only its acronym
MOST_ROUNDS = 10


class Pattern(models.TextChoices):
    RING = "ring", "Ring"
    BILATERAL = "bilateral", "Bilateral"
    STAR = "star", "Star"
    ONE_SET_STAR = "one-set-star", "Star with one set"
    LOOPS = "loops", "Several loops"
    JOINED = "joined-loops", "Joined loops"
    ONE_WAY = "one-way", "One way"


def routes(pattern: str, pilot: Lab, others: Sequence[Lab], *, rounds: int = 1, loops: int = 2) -> list[list[Lab]]:
    """One route for each set: its laboratories in the order of their visits.

    Every round begins and ends at the pilot, whose measurements before and after show whether the artefacts drifted.
    Samples that go one way make no round: each set has one laboratory.
    """
    if pattern == Pattern.ONE_WAY:
        return [[laboratory] for laboratory in others]
    if not 1 <= rounds <= MOST_ROUNDS:
        raise ValidationError({"rounds": f"Choose from 1 to {MOST_ROUNDS} rounds."})
    if pattern == Pattern.ONE_SET_STAR:
        route = [pilot]
        for laboratory in list(others) * rounds:
            route += [laboratory, pilot]
        return [route]
    found = []
    for group in _share_out(others, _number_of_sets(pattern, len(others), loops)):
        route = [pilot]
        for _ in range(rounds):
            route += [*group, pilot]
        found.append(route)
    return found


def joined_loops(pilot: Lab, others: Sequence[Lab], links: Sequence[Lab], *, loops: int = 2) -> list[list[Lab]]:
    """Loops with no common pilot. Each begins and ends at its first laboratory, and all pass through the `links`.

    >>> joined_loops("P", ["A", "B", "C", "L"], ["L"])
    [['P', 'A', 'L', 'P'], ['B', 'C', 'L', 'B']]
    """
    if not links or pilot in links:
        raise ValidationError({"links": "Name at least one laboratory that measures in every loop, and not the pilot."})
    in_one_loop = [pilot] + [laboratory for laboratory in others if laboratory not in links]
    if not 2 <= loops <= len(in_one_loop):
        raise ValidationError({"loops": "Choose two loops or more, each with a laboratory that is in no other."})
    return [[*group, *links, group[0]] for group in _share_out(in_one_loop, loops)]


def _number_of_sets(pattern: str, others: int, loops: int) -> int:
    if pattern not in Pattern.values:
        raise ValidationError({"pattern": f"Choose one of: {', '.join(Pattern.values)}."})
    if pattern == Pattern.BILATERAL and others != 1:
        raise ValidationError({"pattern": f"A bilateral has one laboratory besides the pilot, not {others}."})
    if pattern == Pattern.STAR:
        return others
    if pattern == Pattern.LOOPS:
        if not 1 <= loops <= others:
            raise ValidationError({"loops": f"Choose from 1 to {others} loops: each needs a laboratory."})
        return loops
    return 1


def _share_out(laboratories: Sequence[Lab], count: int) -> list[Sequence[Lab]]:
    """Cut the list into `count` groups, in its order, whose sizes differ by one at most."""
    ends = [math.ceil(len(laboratories) * group / count) for group in range(count + 1)]
    return [laboratories[start:end] for start, end in pairwise(ends)]
