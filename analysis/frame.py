"""The way from the reduced values to the `Sample` that a method sees, and back."""

import numpy as np
from numpy.typing import NDArray

from analysis.arrays import Flags, Floats, Scalar, where
from analysis.methods.base import Sample
from analysis.reduction import Reduced


class Frame:
    """Takes the measurands that can be evaluated, puts the laboratories in order of name, centres and scales.

    The centre is the most precise included laboratory's value, unless that is so large (a slip in its exponent, say)
    that subtracting it would round the others' digits away. The scale is a power of two near its u, and so exact.
    """

    def __init__(self, reduced: Reduced, included: Flags, labs: tuple[str, ...], unevaluated: list[int]) -> None:
        self.measurands = len(included)
        self.rows = np.delete(np.arange(self.measurands), unevaluated) if unevaluated else np.arange(self.measurands)
        self.order = np.array(sorted(range(len(labs)), key=labs.__getitem__))
        self.back = self.order.argsort()
        x, u = self._select(reduced.x), self._select(reduced.u)
        present, included = self._select(reduced.present), self._select(included)
        best = np.arange(len(x)), where(included, u, np.inf).argmin(axis=1)
        smallest = where(included, np.abs(x) + u, np.inf).min(axis=1)
        self.centre: Floats = x[best] * (np.abs(x[best]) <= 4 * smallest)
        self.scale: Floats = np.ldexp(1.0, np.frexp(u[best])[1])
        inverse, covariance = 1 / self.scale[:, None], reduced.covariance
        if covariance is not None:
            covariance = covariance[np.ix_(self.rows, self.order, self.order)] * inverse[:, None] ** 2
        self.sample = Sample(
            labs=tuple(sorted(labs)),
            x=where(present, (x - self.centre[:, None]) * inverse, 0),
            u=where(present, u * inverse, 1),
            u_own=where(present, self._select(reduced.u_own) * inverse, 1),
            present=present,
            included=included,
            covariance=covariance,
        )

    def restore(self, array: NDArray[Scalar], blank: float) -> NDArray[Scalar]:
        """Put the sample's entries back in their places, with `blank` for the other measurands."""
        if array.ndim == 2:
            array = array.T.take(self.back, axis=0).T
        if len(self.rows) == self.measurands:
            return array
        whole = np.full((self.measurands, *array.shape[1:]), blank, dtype=array.dtype, order="F")
        whole[self.rows] = array
        return whole

    def by_measurand(self, remarks: dict[int, str]) -> dict[int, str]:
        return {int(self.rows[row]): remark for row, remark in remarks.items()}

    def _select(self, array: NDArray[Scalar]) -> NDArray[Scalar]:
        by_name = array.T.take(self.order, axis=0)
        return (by_name if len(self.rows) == self.measurands else by_name.take(self.rows, axis=1)).T
