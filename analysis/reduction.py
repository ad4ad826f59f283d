"""From all visits to one value a laboratory and measurand."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from analysis.arrays import Flags, Floats, Indices, quotient
from analysis.brackets import routes
from analysis.results import Results


@dataclass(frozen=True)
class Reduced:
    """Arrays shaped (M, L), NaN where a laboratory has no value."""

    x: Floats
    u_own: Floats
    u_random: Floats  # the part of u_own that is not common to the visits
    u_pilot: Floats
    u_transfer: Floats
    covariance: Floats | None
    problems: dict[int, str]  # by measurand
    warnings: list[str]

    @cached_property
    def u(self) -> Floats:
        return np.sqrt(self.u_own**2 + self.u_pilot**2 + self.u_transfer**2)

    @cached_property
    def present(self) -> Flags:
        return ~np.isnan(self.x)


class Cells:
    """Some rows of the results, gathered by measurand and laboratory into arrays shaped (M, L)."""

    def __init__(self, results: Results, rows: Indices | slice = slice(None)) -> None:
        at = results._layout
        self.shape = len(at.measurands), len(at.labs)
        self.cell = at.measurand[rows] * len(at.labs) + at.lab[rows]
        self.count = self.sum(np.ones(len(self.cell)))

    def sum(self, values: Floats | Flags) -> Floats:
        sums = np.bincount(self.cell, values, self.shape[0] * self.shape[1])
        return sums.astype(np.float64, copy=False).reshape(self.shape)

    def mean(self, values: Floats) -> Floats:
        return quotient(self.sum(values), self.count)

    def least(self, values: Floats) -> Floats:
        least = np.full(self.shape, np.inf)
        np.minimum.at(least.ravel(), self.cell, values)
        return np.where(self.count > 0, least, np.nan)

    def u_of_mean(self, independent: Floats) -> Floats:
        return quotient(np.sqrt(self.sum(independent**2)), self.count)

    def u_own(self, correlated: Floats, random: Floats) -> Floats:
        """u_own² = mean(c)² + Σr²/R²."""
        return np.sqrt(self.mean(correlated) ** 2 + self.u_of_mean(random) ** 2)


def random_part(results: Results) -> Floats:
    u, correlated = results.u, results.u_correlated
    return np.sqrt(np.maximum(u - correlated, 0) * (u + correlated))


def reduce_directly(results: Results) -> Reduced:
    """Everyone measured the same artefact: x is the mean of a laboratory's values."""
    cells, random = Cells(results), random_part(results)
    x = cells.mean(results.value)
    zero = np.where(np.isnan(x), np.nan, 0)
    u_own = cells.u_own(results.u_correlated, random)
    return Reduced(x, u_own, cells.u_of_mean(random), zero, zero, None, {}, _set_warnings(results))


def _set_warnings(results: Results) -> list[str]:
    at = results._layout
    if len(at.sets) == 1 or len(np.unique(routes(results))) == len(at.measurands):
        return []
    return [
        "Results from several sets are compared directly, as if the sets were one artefact. "
        "Unless they are, take differences from the pilot."
    ]
