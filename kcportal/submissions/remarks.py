"""Errors and warnings about a submission, each tied to its place."""

from collections.abc import Iterable
from dataclasses import dataclass

from django.core.exceptions import ValidationError

Path = tuple[object, ...]  # the keys that lead to a cell in the content's JSON


@dataclass(frozen=True)
class Remark:
    path: Path
    place: str  # in words
    text: str

    def __str__(self) -> str:
        return f"{self.place}: {self.text}" if self.place else self.text

    @property
    def field(self) -> str:
        return field_name(self.path)


def field_name(path: Path) -> str:
    """The name of a cell in the grid and in the API's errors.

    >>> field_name(("facility", "conditions", "humidity"))
    'facility.conditions.humidity'
    """
    return ".".join(map(str, path))


def refuse(problems: Iterable[Remark]) -> None:
    """Raise a ValidationError that has each problem under the name of its cell. With no problems, do nothing."""
    by_field: dict[str, list[str]] = {}
    for problem in problems:
        by_field.setdefault(problem.field, []).append(str(problem))
    if by_field:
        raise ValidationError(by_field)
