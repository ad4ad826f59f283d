"""What a method is given and gives back when each set has a reference value of its own.

Such a method sees one measurand at a time. An entry is one laboratory's visits with one set, reduced directly to one
value y. Arrays have a place for each of the measurand's entries, or for each of its laboratories.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from analysis.arrays import Flags, Floats, Indices
from analysis.warning import WarningText


class SetReference(NamedTuple):
    """One set's reference value, with its standard uncertainty."""

    set: str
    reference: float
    u_reference: float


class Unevaluable(Exception):
    """This measurand cannot be evaluated, for the reason given. The others can."""


@dataclass(frozen=True)
class SetSample:
    """One measurand's results, in their own unit."""

    labs: list[str]
    sets: list[str]

    # One place a laboratory.
    x: Floats
    u: Floats
    included: Flags
    rho: Floats  # the correlations between laboratories, with ones on the diagonal

    # One place an entry.
    lab: Indices
    set: Indices
    visits: Floats  # how many it was made from
    y: Floats
    correlated: Floats  # c
    independent: Floats  # √(r² + u_transfer²)

    @property
    def of_lab(self) -> Flags:
        """A row for each laboratory, which marks its entries."""
        marks: Flags = np.arange(len(self.labs))[:, None] == self.lab
        return marks

    @property
    def share_of_visits(self) -> Floats:
        """A row for each laboratory, with the share of its visits that each entry has."""
        visits = np.where(self.of_lab, self.visits, 0)
        share: Floats = visits / visits.sum(axis=1, keepdims=True)
        return share


@dataclass(frozen=True)
class SetFit:
    """The answer for one measurand. Arrays have a place for each laboratory, and NaN where it gets nothing."""

    references: list[SetReference]
    is_common: bool  # one reference value serves all sets
    lab_reference: Floats  # what the laboratory's x is compared with
    d: Floats
    u_d: Floats
    u_bilateral: Floats  # u(d_i − d_j)
    chi2: float
    dof: int  # of χ²
    weight: Floats | None = None
    warnings: list[WarningText] = field(default_factory=list)  # each completes "At this measurand, …"


def least_squares(design: Floats, covariance: Floats, y: Floats) -> tuple[Floats, float]:
    """B = (XᵀV⁻¹X)⁻¹XᵀV⁻¹, which gives the estimates B·y, and χ² = eᵀV⁻¹e of the residuals e.

    V is first scaled to a diagonal of ones, so that neither the unit nor very unequal uncertainties cost digits.
    """
    u = np.sqrt(np.diag(covariance))
    whitening = np.linalg.inv(np.linalg.cholesky(covariance / u[:, None] / u)) / u
    whitened = whitening @ design
    size = np.linalg.norm(whitened, axis=0)
    solution = np.linalg.pinv(whitened / size) @ whitening / size[:, None]
    residuals = whitening @ (y - design @ (solution @ y))
    return solution, float(residuals @ residuals)


def u_of_differences(noise: Floats) -> Floats:
    """u(d_i − d_j), where each d is its row of `noise` times independent errors of unit variance."""
    u: Floats = np.array([np.linalg.norm(noise - row, axis=1) for row in noise])
    return u
