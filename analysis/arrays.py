"""Array types, and arithmetic over the laboratories of every measurand at once."""

from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Indices = NDArray[np.int64]
Scalar = TypeVar("Scalar", bound=np.generic)


def read_only(array: NDArray[Scalar]) -> NDArray[Scalar]:
    array.flags.writeable = False
    return array


def total(values: Floats) -> Floats:
    """Sum over the last axis. On short rows einsum is several times faster than `sum`."""
    sums: Floats = np.einsum("...l->...", values)
    return sums


def dot(first: Floats, second: Floats) -> Floats:
    """Σ first·second over the last axis."""
    sums: Floats = np.einsum("...l,...l->...", first, second)
    return sums


def normalised(weights: Floats) -> Floats:
    return weights / total(weights)[..., None]


def times(covariance: Floats | None, weights: Floats) -> Floats:
    """C·w for each measurand. None stands for a covariance of zero."""
    if covariance is None:
        return np.zeros_like(weights)
    product: Floats = np.einsum("mij,mj->mi", covariance, weights)
    return product


def others(values: Floats) -> Floats:
    """For each laboratory, the sum of the others' non-negative values, accurate even when its own dwarfs them."""
    whole = total(values)[..., None]
    dominant = values > 0.75 * whole
    return np.where(dominant, total(np.where(dominant, 0, values))[..., None], whole - values)


def quotient(numerator: Floats, denominator: Floats | Indices) -> Floats:
    """NaN where the denominator is zero."""
    return numerator / np.where(denominator == 0, np.nan, denominator)


class ReadOnlyArrays:
    """For a frozen dataclass whose arrays must be frozen too."""

    def __post_init__(self) -> None:
        for value in vars(self).values():
            if isinstance(value, np.ndarray):
                read_only(value)
