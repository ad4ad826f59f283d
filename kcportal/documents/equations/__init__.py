"""The catalogue of equations, and how each format sets them."""

from kcportal.documents.equations.catalogue import EQUATIONS
from kcportal.documents.equations.notation import Formula, parse

__all__ = ["EQUATIONS", "lines"]


def lines(notation: str) -> list[Formula]:
    """An equation as one formula for each of its lines."""
    return [parse(line) for line in notation.splitlines()]
