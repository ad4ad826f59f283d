"""The catalogue of equations, and how each format sets them."""

from kcportal.documents.equations.catalogue import EQUATIONS
from kcportal.documents.equations.notation import Formula, parse

__all__ = ["EQUATIONS", "lines"]


def lines(name: str) -> list[Formula]:
    return [parse(line) for line in EQUATIONS[name].splitlines()]
