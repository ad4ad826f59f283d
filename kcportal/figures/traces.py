"""What a chart shows: traces of points with their bars, over a reference line and its band."""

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
    excluded_from: str = "the reference value"  # in the legend


@dataclass(frozen=True)
class Trace:
    """Points that share a mark. Each is at (`x`, `y`), with a bar from `low` to `high`."""

    name: str  # in the legend, unless empty
    mark: Mark
    x: Floats  # slot 0 reaches from −0.5 to 0.5
    y: Floats
    low: Floats
    high: Floats
    line: Floats | None = None  # neighbours with the same number are joined
    notes: Sequence[str] = ()  # a few letters for each point, printed above its bar

    @classmethod
    def of(cls, name: str, mark: Mark, x: ArrayLike, points: Points, *, excluded: bool | None = None) -> Self:
        """A trace of all the points that have a value, or only of those whose exclusion is as `excluded` says."""
        y = np.asarray(points.values, float)
        if points.ends is None:
            U = np.asarray(points.U, float)
            low, high = y - U, y + U
        else:
            low, high = np.asarray(points.ends, float)
        # A point without an uncertainty is still drawn, with no bar.
        low = np.where(np.isfinite(low), low, y)
        high = np.where(np.isfinite(high), high, y)
        shown = np.isfinite(y)
        if excluded is not None:
            shown &= np.asarray(points.excluded, bool) == excluded
        places = np.broadcast_to(np.asarray(x, float), y.shape)
        return cls(name, mark, places[shown], y[shown], low[shown], high[shown])

    def joined(self) -> Self:
        """The same points, with one line through them all."""
        return replace(self, line=np.zeros_like(self.x))


@dataclass(frozen=True)
class Reference:
    """A level line at `value`, in a band of ± `U`."""

    value: float = 0.0
    U: float = 0.0
    name: str = ""  # of the band, in the legend

    @property
    def ends(self) -> tuple[float, ...]:
        return (self.value - self.U, self.value + self.U) if self.U > 0 else (self.value,)


@dataclass(frozen=True)
class Curve:
    """A line through the points (`x`, `y`), in a band of ± `U`."""

    x: Floats
    y: Floats
    U: Floats
    name: str  # in the legend


@dataclass(frozen=True)
class Chart:
    """All that a graph shows. Each of the `names` has a slot on the horizontal axis."""

    names: Sequence[str]
    traces: Sequence[Trace]
    labels: Labels
    reference: Reference | None = None
    divided: bool = False  # a rule between slots, when each holds several points
    reach: float = np.inf  # a value larger in size is off the scale, however close the next one is
    curve: Curve | None = None
