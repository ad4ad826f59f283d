"""What a chart shows: series of points with their intervals, over a reference line and its band."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from kcportal.figures.axis import Floats, Labels
from kcportal.figures.canvas import Mark


@dataclass(frozen=True)
class Points:
    """Values with the half-widths of their bars, or with the `ends` (low, high) of uneven ones. NaN is left out."""

    values: ArrayLike
    U: ArrayLike = 0.0
    excluded: ArrayLike = False
    ends: tuple[ArrayLike, ArrayLike] | None = None


@dataclass(frozen=True)
class Series:
    name: str  # in the legend, unless empty
    mark: Mark
    x: Floats  # slot 0 reaches from −0.5 to 0.5
    y: Floats
    low: Floats
    high: Floats
    line: Floats | None = None  # neighbours with the same number are joined

    @classmethod
    def of(cls, name: str, mark: Mark, x: ArrayLike, points: Points, *, excluded: bool | None = None) -> Self:
        """All the points, or only the excluded ones, or only the others."""
        y = np.asarray(points.values, float)
        half = np.asarray(points.U, float)
        low, high = (np.asarray(end, float) for end in points.ends or (y - half, y + half))
        shown = np.isfinite(y)
        if excluded is not None:
            shown &= np.asarray(points.excluded, bool) == excluded
        low, high = (np.where(np.isfinite(end), end, y) for end in (low, high))
        return cls(name, mark, np.broadcast_to(np.asarray(x, float), y.shape)[shown], y[shown], low[shown], high[shown])

    def joined(self) -> Self:
        return replace(self, line=np.zeros_like(self.x))


@dataclass(frozen=True)
class Reference:
    value: float = 0.0
    U: float = 0.0
    name: str = ""  # of the band, in the legend

    @property
    def ends(self) -> tuple[float, ...]:
        return (self.value - self.U, self.value + self.U) if self.U > 0 else (self.value,)


@dataclass(frozen=True)
class Chart:
    names: Sequence[str]
    series: Sequence[Series]
    labels: Labels
    reference: Reference | None = None
    divided: bool = False  # a rule between slots, when each holds several points
    reach: float = np.inf  # a value larger in size is off the scale, however close the next one is
