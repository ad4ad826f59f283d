"""The names of a report's versions: Draft A-1, A-2, ..., Draft B-1, ..., Final."""

from dataclasses import dataclass

from django.db import models


class Series(models.TextChoices):
    A = "draft-a", "Draft A"
    B = "draft-b", "Draft B"
    FINAL = "final", "Final"


@dataclass(frozen=True)
class Edition:
    """
    >>> str(Edition(Series.A, 2)), str(Edition(Series.FINAL))
    ('Draft A-2', 'Final')
    """

    series: Series = Series.A
    number: int = 1

    def __str__(self) -> str:
        return f"{self.series.label}-{self.number}" if self.is_draft else str(self.series.label)

    @property
    def is_draft(self) -> bool:
        return self.series != Series.FINAL
