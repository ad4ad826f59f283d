"""Array types, and arithmetic over the laboratories of every measurand at once.

Arrays shaped (M, L) are kept in Fortran order. numpy's inner loops then run along the many measurands and not the few
laboratories, which is about three times as fast. M is the number of measurands, and L of laboratories. An array of
numbers times an array of flags leaves out the unflagged laboratories: they count as zero in a sum.
"""

from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Indices = NDArray[np.int64]
Scalar = TypeVar("Scalar", bound=np.generic)


def read_only(array: NDArray[Scalar]) -> NDArray[Scalar]:
    """The same array, now locked against changes."""
    array.flags.writeable = False
    return array


def total(values: Floats) -> Floats:
    """Sum over the last axis."""
    sums: Floats = np.add.reduce(values, axis=-1)
    return sums


def dot(first: Floats, second: Floats) -> Floats:
    """Σ first·second over the last axis."""
    sums: Floats = np.einsum("...l,...l->...", first, second)
    return sums


def normalised(weights: Floats) -> Floats:
    """Scaled so that each measurand's weights add up to one."""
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
    sums = whole - values
    # Subtracting a value that is nearly the whole leaves only rounding error, so there the rest is added up afresh.
    dominant = values > 0.75 * whole
    if not dominant.any():
        return sums
    return np.where(dominant, total(values * ~dominant)[..., None], sums)


def where(condition: Flags, values: Floats, otherwise: float) -> Floats:
    """`np.where`, without the copy when the condition holds throughout, as it does for a complete table."""
    return values if condition.all() else np.where(condition, values, otherwise)


def constant(value: float, shape: tuple[int, ...]) -> Floats:
    """A read-only array that takes no memory."""
    return repeated(np.float64(value), shape)


def repeated(value: Scalar, shape: tuple[int, ...]) -> NDArray[Scalar]:
    """The same for any type of entry. It is `np.broadcast_to`, without the checks that take most of its time."""
    return np.ndarray(shape, value.dtype, buffer=value.tobytes(), strides=(0,) * len(shape))


def quotient(numerator: Floats, denominator: Floats) -> Floats:
    """NaN where the denominator is zero."""
    return numerator / where(denominator != 0, denominator, np.nan)


class ReadOnlyArrays:
    """For a frozen dataclass whose arrays must be frozen too."""

    def __post_init__(self) -> None:
        for value in vars(self).values():
            if isinstance(value, np.ndarray):
                read_only(value)
