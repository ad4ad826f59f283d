"""A curve through the pilot's values over their dates, for an artefact that drifts.

A polynomial of p coefficients is fitted to the pilot's m values y, with weights 1/(r² + τ²). r is a visit's random
uncertainty. τ is the artefact's scatter about the curve: the value at which the fit's χ² = m − p, or else zero. This
is the meta-regression of Paule and Mandel. The pilot's correlated uncertainty moves the whole curve, and plays no part.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq
from scipy.special import ndtri, stdtrit

from analysis.arrays import Floats, Indices, ReadOnlyArrays
from analysis.brackets import pilot_rows, routes
from analysis.columns import date_of, groups
from analysis.consistency import SIGNIFICANCE
from analysis.errors import require
from analysis.reduction import random_part
from analysis.results import Results

COEFFICIENTS = {"linear": 2, "quadratic": 3}  # p
YEAR = 365.25  # days


@dataclass(frozen=True, eq=False)
class DriftCurve(ReadOnlyArrays):
    """The fit for one measurand and set, in the results' unit. Days are counted from 1970, as in `Results.days`."""

    artefact: str
    point: str
    set: str
    rows: Indices  # of the results: the pilot's visits that were fitted
    origin: float  # the mean of their days
    coefficients: Floats  # of 1, t and t², where t is the time since the origin in years
    covariance: Floats  # of the coefficients
    tau: float  # zero also when it is unknown

    @property
    def dof(self) -> int:
        """m − p. With none, the curve passes through every value, and τ is unknown."""
        return len(self.rows) - len(self.coefficients)

    @property
    def slope(self) -> float:
        """The change in a year, at the origin."""
        return float(self.coefficients[1])

    @property
    def u_slope(self) -> float:
        return float(np.sqrt(self.covariance[1, 1]))

    @property
    def significant(self) -> bool:
        """Whether the slope differs from zero at the 5 % level."""
        return self.significant_at(SIGNIFICANCE)

    def significant_at(self, significance: float) -> bool:
        """Whether the slope differs from zero at this level.

        Where τ was needed, u(slope) rests on the scatter of a few values, so Student's t applies.
        """
        if self.dof == 0 and self.u_slope == 0:
            return False  # two values with no random part: nothing tells a slope from noise
        level = 1 - significance / 2
        factor = stdtrit(self.dof, level) if self.tau > 0 else ndtri(level)
        return bool(abs(self.slope) > factor * self.u_slope)

    def at(self, days: ArrayLike) -> tuple[Floats, Floats]:
        """The curve's values on these days, and their standard uncertainties without τ."""
        powers = _powers(np.asarray(days, dtype=np.float64), self.origin, len(self.coefficients))
        variance = np.einsum("dp,pq,dq->d", powers, self.covariance, powers)
        return powers @ self.coefficients, np.sqrt(np.maximum(variance, 0))

    def to_json(self) -> dict[str, Any]:
        return {
            "set": self.set,
            "date": date_of(self.origin),
            "value": float(self.coefficients[0]),
            "slope": self.slope,
            "u_slope": self.u_slope,
            "tau": self.tau if self.dof else None,
            "coefficients": self.coefficients.tolist(),
        }


@dataclass(frozen=True)
class CurveFit:
    """A curve, and how it depends on the pilot's values."""

    curve: DriftCurve
    solution: Floats  # shaped (p, m): the coefficients are this times the values
    u: Floats  # √(r² + τ²) of each value

    def shares(self, days: Floats) -> Floats:
        """g, with a row for each day, such that the curve on that day is Σ g·y. Each row adds up to one."""
        return _powers(days, self.curve.origin, len(self.solution)) @ self.solution


def pilot_drift(results: Results, pilot: str, shape: str = "linear") -> tuple[DriftCurve, ...]:
    """A curve for each measurand and set that the pilot measured on enough dates. Visits with no date are left out.

    >>> dates = ["2021-01-01", "2022-01-01", "2023-01-01"]
    >>> results = Results(lab=["P"] * 3, step=[1, 2, 3], date=dates, value=[5, 7, 9], u=0.1, u_correlated=0)
    >>> (curve,) = pilot_drift(results, "P")
    >>> round(curve.slope, 2), round(curve.u_slope, 2), curve.significant
    (2.0, 0.07, True)
    """
    require(shape in COEFFICIENTS, "drift", f"The drift must be {' or '.join(COEFFICIENTS)}.")
    dated = np.flatnonzero(pilot_rows(results, pilot) & np.isfinite(results.days))
    random = random_part(results)
    curves = []
    for rows in groups(dated, routes(results)).values():
        if len(np.unique(results.days[rows])) >= COEFFICIENTS[shape]:
            curves.append(fit_curve(results, rows, random[rows], COEFFICIENTS[shape]).curve)
    return tuple(curves)


def significant_among(curves: tuple[DriftCurve, ...]) -> list[DriftCurve]:
    """Those whose slope is significant at 5 % for all together, by Bonferroni's rule. Of forty, two would be by chance.

    >>> dates = ["2021-01-01", "2022-01-01"]
    >>> results = Results(lab=["P"] * 2, step=[1, 2], date=dates, value=[0, 3], u=1, u_correlated=0)
    >>> curves = pilot_drift(results, "P")
    >>> len(significant_among(curves)), len(significant_among(curves * 10))
    (1, 0)
    """
    return [curve for curve in curves if curve.significant_at(SIGNIFICANCE / len(curves))]


def fit_curve(results: Results, rows: Indices, random: Floats, p: int) -> CurveFit:
    """Fit p coefficients to these rows of the results, which have p different dates or more.

    `random` is the random part r of each row's uncertainty. The module's head gives the model.
    """
    days, values = results.days[rows], results.value[rows]
    origin = float(days.mean())
    powers = _powers(days, origin, p)
    changes = values - values[0]  # subtracting first keeps the digits that a large common value would round away
    dof = len(rows) - p

    # With τ at the scatter about the unweighted fit, χ² is m − p at most. So that scatter bounds τ.
    residuals = _residuals(powers, changes)
    scatter = float(np.sqrt(residuals @ residuals / dof)) if dof else 0.0
    scale = max(scatter, float(random.max())) or 1.0

    def weights_root(tau: float) -> Floats:
        """The square root of each weight, 1/√(r² + τ²), times the scale."""
        # The floor gives a value with no uncertainty a very large weight, and several such values equal weights.
        return 1 / np.maximum(np.hypot(random, tau) / scale, 1e-8)

    def excess_of_chi2(tau: float) -> float:
        """χ² − (m − p) of the fit with this τ. It falls as τ grows, and τ is its root."""
        root = weights_root(tau)
        residuals = _residuals(powers * root[:, None], changes * root / scale)
        return float(residuals @ residuals) - dof

    tau = 0.0
    if dof and excess_of_chi2(0) > 0:
        tau = float(brentq(excess_of_chi2, 0, 2 * scale, xtol=1e-14 * scale, rtol=1e-13))

    root, u = weights_root(tau), np.hypot(random, tau)
    solution = np.linalg.pinv(powers * root[:, None]) * root
    coefficients = solution @ changes
    coefficients[0] += values[0]
    first = rows[0]
    # The covariance is S·diag(u²)·Sᵀ, where S is the solution.
    curve = DriftCurve(
        artefact=results.artefact[first],
        point=results.point[first],
        set=results.set[first],
        rows=rows,
        origin=origin,
        coefficients=coefficients,
        covariance=(solution * u) @ (solution * u).T,
        tau=tau,
    )
    return CurveFit(curve, solution, u)


def _residuals(design: Floats, y: Floats) -> Floats:
    """What an unweighted least-squares fit leaves of y."""
    residuals: Floats = y - design @ np.linalg.lstsq(design, y, rcond=None)[0]
    return residuals


def _powers(days: Floats, origin: float, p: int) -> Floats:
    """1, t, t², … in a row for each day."""
    powers: Floats = np.vander((days - origin) / YEAR, p, increasing=True)
    return powers
