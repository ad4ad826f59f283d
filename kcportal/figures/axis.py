"""The axes: how far the vertical one reaches, its ticks and its label; and the slots of a horizontal one of time."""

import math
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal
from itertools import pairwise

import numpy as np
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from kcportal.figures.scale import Scale, digits

Floats = NDArray[np.float64]

FAR = 5  # a result that reaches this many times further than the rest would flatten them
FEW = 4  # so few results stay legible when they are twice as flat
MOST_SLOTS = 12  # on an axis of time
MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
MOST_TICKS = 8
MOST_DIGITS = 8  # on a tick; beyond that a common offset moves into the label


def limits(y: Floats, low: Floats, high: Floats, keep: tuple[float, ...]) -> tuple[float, float]:
    """The bottom and top of an axis for points `y` with bars from `low` to `high`. It always holds `keep`."""
    near = _near(y, low, high, keep)
    ends = [*low[near], *high[near], *keep] or [0.0]
    bottom, top = min(ends), max(ends)
    if top > bottom:
        margin = max(0.08 * (top - bottom), 1e-14 * abs(top))  # never less than floats can tell apart
    elif top:
        margin = 1e-3 * abs(top)
    else:
        margin = 1
    return bottom - margin, top + margin


def _near(y: Floats, low: Floats, high: Floats, keep: tuple[float, ...]) -> NDArray[np.bool_]:
    """Which points the axis must hold: all, but for up to a fifth of them that reach far beyond the rest.

    One blunder, such as a wrong unit, would otherwise flatten every other result into a line.
    """
    near = np.ones(len(y), bool)
    if len(y) < 3:  # of two results, neither is the odd one
        return near
    centre = np.median(y)
    reach = np.maximum(high - centre, centre - low)
    reach_of_keep = max((abs(value - centre) for value in keep), default=0)
    far = 2 * FAR if len(y) <= FEW else FAR
    most_left_out = max(1, len(y) // 5)
    furthest_first = np.sort(reach)[::-1]
    for further, nearer in pairwise(furthest_first[: most_left_out + 1]):
        if nearer > 0 and further > far * max(nearer, reach_of_keep):
            near = reach <= nearer
    return near


def _ticks(bottom: float, top: float, most: int) -> tuple[list[Decimal], Decimal]:
    """Round values within the range, and the distance between them: 1, 2 or 5 times a power of ten.

    matplotlib chooses them. It takes a range such as 1e-34 to 2e-34 for empty, so it gets one of tens near zero.
    """
    low, high = Decimal(repr(float(bottom))), Decimal(repr(float(top)))
    unit = Decimal(1).scaleb((high - low).adjusted() - 1)
    origin = math.floor(low / unit / 100) * 100  # a round number of units, so the ticks stay round when it is added
    start, end = float(low / unit - origin), float(high / unit - origin)
    places = MaxNLocator(most, steps=[1, 2, 5, 10]).tick_values(start, end)
    step = (round(places[1] - places[0]) * unit).normalize()
    values = [(origin + round(place)) * unit for place in places if start <= place <= end]
    return values, step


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
    """A vertical axis. A tick's text is its value, less the offset, on the scale."""

    bottom: float
    top: float
    ticks: dict[float, str]
    quantity: str
    less: str  # the offset, as the label states it
    scale: Scale
    offset: Decimal
    step: Decimal  # between two ticks

    def reading(self, value: float) -> str:
        """A value beyond the axis as the ticks would state it, with one more decimal."""
        shown = self.scale.apply(value) - self.offset.scaleb(-self.scale.exponent)
        place = self.step.adjusted() - self.scale.exponent - 1
        if shown.adjusted() - place > MOST_DIGITS + 1:
            return f"{float(shown):.3g}".replace("-", "−")
        return digits(shown.quantize(Decimal(1).scaleb(min(place, 0)), ROUND_HALF_UP))


def axis(bottom: float, top: float, labels: Labels, most_ticks: int = MOST_TICKS) -> Axis:
    """The axis over this range, with round ticks. It counts in decimals, so that no tick reads 0.30000000000000004."""
    values, step = _ticks(bottom, top, most_ticks)

    # Values such as 1000.000121 and 1000.000122 are ticked by their difference from the tick with the fewest digits.
    offset, less = Decimal(0), ""
    largest = max(abs(value) for value in values)
    if largest.adjusted() - step.adjusted() >= MOST_DIGITS:
        offset = min(values, key=lambda value: len(value.normalize().as_tuple().digits)).normalize()
        sign = "−" if offset > 0 else "+"
        unit = "" if labels.relative else labels.unit
        less = f" {sign} {_quantity(abs(offset), unit)}"

    size = float(max(abs(value - offset) for value in values))
    scale = labels.scale
    if scale is None or abs(scale.apply(size).adjusted()) > MOST_DIGITS:
        scale = Scale.fitting(size, labels.unit, relative=labels.relative)
    last_digit = Decimal(1).scaleb(min(step.adjusted() - scale.exponent, 0))
    ticks = {}
    for value in values:
        shown = (value - offset).scaleb(-scale.exponent)
        ticks[float(value)] = digits(shown.quantize(last_digit))
    return Axis(bottom, top, ticks, labels.quantity, less, scale, offset, step)


def _quantity(number: Decimal, unit: str) -> str:
    scale = Scale(0, unit) if -3 < number.adjusted() < 10 else Scale.power(number.adjusted(), unit)
    return scale.attach(digits(number.scaleb(-scale.exponent)))


def periods(first: float, last: float) -> tuple[list[str], Floats]:
    """The names of the periods that cover these days since 1970, and the days of their edges.

    >>> periods(19400, 19800)[0]
    ['Q1 2023', 'Q2 2023', 'Q3 2023', 'Q4 2023', 'Q1 2024']
    """
    if last - first < MOST_SLOTS - 1:
        days = np.arange(math.floor(first), math.floor(last) + 2).astype("datetime64[D]")
        names = [f"{day.day} {MONTHS[day.month - 1]} {day.year}" for day in days[:-1].tolist()]
        return names, days.astype(float)

    # Months are counted from January 1970. A period is the shortest of these lengths that needs few enough slots.
    start, end = np.datetime64(math.floor(first), "D"), np.datetime64(math.floor(last), "D")
    first_month = int(start.astype("datetime64[M]").astype(int))
    last_month = int(end.astype("datetime64[M]").astype(int))
    for length in (1, 3, 12, 24, 60, 120, 600):
        if last_month // length - first_month // length < MOST_SLOTS:
            break
    edges = np.arange(first_month // length, last_month // length + 2) * length
    names = []
    for edge in edges[:-1].tolist():
        year, month = 1970 + edge // 12, edge % 12
        if length == 1:
            names.append(f"{MONTHS[month]} {year}")
        elif length == 3:
            names.append(f"Q{month // 3 + 1} {year}")
        elif length == 12:
            names.append(str(year))
        else:
            names.append(f"{year}–{year + length // 12 - 1}")
    return names, edges.astype("datetime64[M]").astype("datetime64[D]").astype(float)
