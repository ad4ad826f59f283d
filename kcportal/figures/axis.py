"""The vertical axis: how far it reaches, its ticks, and what its label says."""

import math
from dataclasses import dataclass
from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

from kcportal.figures.scale import Scale, digits

Floats = NDArray[np.float64]

FAR = 5  # a result that reaches this many times further than the rest would flatten them
FEW = 4  # so few results stay legible when they are twice as flat
MOST_TICKS = 8
MOST_DIGITS = 8  # on a tick; beyond that a common offset moves into the label


def limits(y: Floats, low: Floats, high: Floats, keep: tuple[float, ...]) -> tuple[float, float]:
    """The range that holds `keep` and every interval, but for up to a fifth of them that lie far outside the rest."""
    if len(y) >= 3:
        centre = np.median(y)
        reach = np.maximum(high - centre, centre - low)
        ranked = np.sort(reach)[::-1][: max(1, len(y) // 5) + 1]
        floor = max((abs(value - centre) for value in keep), default=0)
        far = 2 * FAR if len(y) <= FEW else FAR
        gaps = np.flatnonzero((ranked[:-1] > far * np.maximum(ranked[1:], floor)) & (ranked[1:] > 0))
        if gaps.size:
            near = reach <= ranked[gaps[-1] + 1]
            low, high = low[near], high[near]
    ends = [*low, *high, *keep] or [0.0]
    bottom, top = min(ends), max(ends)
    margin = max(0.08 * (top - bottom), 1e-14 * abs(top)) if top > bottom else 1e-3 * abs(top) or 1
    return bottom - margin, top + margin


def _step(span: float) -> Decimal:
    power = math.floor(math.log10(span / MOST_TICKS))
    steps = (Decimal(factor).scaleb(power).normalize() for factor in (1, 2, 5, 10, 20))
    return next(step for step in steps if span / float(step) <= MOST_TICKS)


@dataclass(frozen=True)
class Labels:
    """What the vertical axis measures. Relative values are fractions, and are shown in per cent or a power of ten."""

    quantity: str
    unit: str = ""
    relative: bool = False
    title: str = ""  # for a graph that stands alone, without a caption
    scale: Scale | None = None  # to match a table; without one, or far from it, the one that fits


@dataclass(frozen=True)
class Axis:
    bottom: float
    top: float
    ticks: dict[float, str]
    quantity: str
    less: str  # the offset, as the label states it
    scale: Scale
    offset: Decimal
    step: Decimal

    def reading(self, value: float) -> str:
        """A value beyond the axis, in the axis's terms."""
        shown = self.scale.apply(value) - self.offset.scaleb(-self.scale.exponent)
        place = self.step.adjusted() - self.scale.exponent - 1
        if shown.adjusted() - place > MOST_DIGITS + 1:
            return f"{float(shown):.3g}".replace("-", "−")
        return digits(shown.quantize(Decimal(1).scaleb(min(place, 0))))


def axis(bottom: float, top: float, labels: Labels) -> Axis:
    step = _step(top - bottom)
    first, last = (Decimal(repr(float(end))) / step for end in (bottom, top))
    values = [index * step for index in range(math.ceil(first), math.floor(last) + 1)]
    offset, less = Decimal(0), ""
    if max(map(abs, values)).adjusted() - step.adjusted() >= MOST_DIGITS:
        offset = min(values, key=lambda value: len(value.normalize().as_tuple().digits)).normalize()
        less = f" {'−' if offset > 0 else '+'} {_quantity(abs(offset), '' if labels.relative else labels.unit)}"
    size = float(max(abs(value - offset) for value in values))
    scale = labels.scale
    if scale is None or abs(scale.apply(size).adjusted()) > MOST_DIGITS:
        scale = Scale.fitting(size, labels.unit, relative=labels.relative)
    place = Decimal(1).scaleb(min(step.adjusted() - scale.exponent, 0))
    ticks = {float(value): digits((value - offset).scaleb(-scale.exponent).quantize(place)) for value in values}
    return Axis(bottom, top, ticks, labels.quantity, less, scale, offset, step)


def _quantity(number: Decimal, unit: str) -> str:
    scale = Scale(0, unit) if -3 < number.adjusted() < 10 else Scale.power(number.adjusted(), unit)
    return scale.attach(digits(number.scaleb(-scale.exponent)))
