"""The catalogue of equations, and how each format sets them."""

from kcportal.documents.equations.catalogue import EQUATIONS
from kcportal.documents.equations.notation import MathNodes, parse

__all__ = ["EQUATIONS", "lines"]


def lines(notation: str | MathNodes) -> list[MathNodes]:
    """An equation as one formula for each of its lines. One that was typed in LaTeX has been read already."""
    if not isinstance(notation, str):
        return [notation]
    return [parse(line) for line in notation.splitlines()]
