"""From all visits to one value a laboratory and measurand.

A visit's uncertainty has a part c that is common to all of the laboratory's R visits, and a random part r, with
u² = c² + r². Measuring again averages down only r.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from analysis.arrays import Flags, Floats, Indices, constant, quotient, where
from analysis.results import Results
from analysis.warning import WarningText


@dataclass(frozen=True)
class Reduced:
    """Arrays shaped (M, L), NaN where a laboratory has no value."""

    x: Floats
    u: Floats
    u_own: Floats
    u_random: Floats  # the part of u_own that is not common to the visits
    u_correlated: Floats  # the mean of the part that is
    u_pilot: Floats
    u_transfer: Floats
    covariance: Floats | None
    problems: dict[int, str]  # by measurand
    warnings: list[WarningText]

    @cached_property
    def present(self) -> Flags:
        return ~np.isnan(self.x)


class Cells:
    """Some rows of the results, gathered by measurand and laboratory into arrays shaped (M, L)."""

    def __init__(self, results: Results, rows: Indices | slice = slice(None)) -> None:
        index = results._index
        self.shape = len(index.measurands), len(index.labs)
        # Each row's place in the flat array, in Fortran order.
        self.cell = index.lab[rows] * len(index.measurands) + index.measurand[rows]
        counts = np.bincount(self.cell, minlength=self.shape[0] * self.shape[1])
        self.count = counts.astype(np.float64).reshape(self.shape, order="F")  # R
        self.once_each = len(self.cell) == counts.size and counts.max() == 1  # the usual table: complete, of one round

    def sum(self, values: Floats) -> Floats:
        sums = np.bincount(self.cell, values, self.shape[0] * self.shape[1])
        return sums.astype(np.float64, copy=False).reshape(self.shape, order="F")

    def mean(self, values: Floats) -> Floats:
        """The mean of each cell, and NaN in an empty one."""
        return self.sum(values) if self.once_each else quotient(self.sum(values), self.count)

    def least(self, values: Floats) -> Floats:
        """The smallest value in each cell, and NaN in an empty one."""
        if (values == values[0]).all():  # the usual case, and much the quicker
            return where(self.count > 0, constant(values[0], self.shape), np.nan)
        least = np.full(self.count.size, np.inf)
        np.minimum.at(least, self.cell, values)
        return where(self.count > 0, least.reshape(self.shape, order="F"), np.nan)

    def any(self, flags: Flags) -> Flags:
        found = np.zeros(self.count.size, dtype=bool)
        found[self.cell[flags]] = True
        return found.reshape(self.shape, order="F")

    def u_of_mean(self, variances: Floats) -> Floats:
        """√Σv / R, for R independent visits."""
        return quotient(np.sqrt(self.sum(variances)), self.count)

    def uncertainties(self, correlated: Floats, random: Floats) -> tuple[Floats, Floats, Floats]:
        """u_own = √(mean(c)² + Σr²/R²), its random part and its correlated part."""
        u_random = self.u_of_mean(random**2)
        u_correlated = self.mean(correlated)
        return np.sqrt(u_correlated**2 + u_random**2), u_random, u_correlated


def random_part(results: Results) -> Floats:
    """r = √(u² − c²) for each row, factored so that it keeps its digits when c is nearly u."""
    u, correlated = results.u, results.u_correlated
    return np.sqrt(np.maximum(u - correlated, 0) * (u + correlated))


def reduce_directly(results: Results, cells: Cells) -> Reduced:
    """Everyone measured the same artefact: x is the mean of a laboratory's values."""
    zero = where(cells.count > 0, constant(0, cells.shape), np.nan)
    if results.u_correlated is results.u:  # no random part was given, so there is nothing to average down
        u_own = cells.mean(results.u)
        u_random, u_correlated = zero, u_own
    else:
        u_own, u_random, u_correlated = cells.uncertainties(results.u_correlated, random_part(results))
    u_transfer, u = zero, u_own
    if results.u_transfer.any():
        # A stated term belongs to the item, so it does not average down over the visits.
        u_transfer = cells.mean(results.u_transfer)
        u = np.hypot(u_own, u_transfer)
    return Reduced(
        x=cells.mean(results.value),
        u=u,
        u_own=u_own,
        u_random=u_random,
        u_correlated=u_correlated,
        u_pilot=zero,
        u_transfer=u_transfer,
        covariance=None,
        problems={},
        warnings=[],
    )
