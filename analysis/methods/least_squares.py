"""Generalised least squares, for loops that share some laboratories and have no common pilot.

The entries y have the covariance V: c² + r² + u_transfer² on the diagonal, c·c′ between one laboratory's sets, and
ρ·c·c′ between laboratories. With X marking each entry's set, over the included entries,

    a = (XᵀV⁻¹X)⁻¹ XᵀV⁻¹ y        e = y − Xa        χ² = eᵀV⁻¹e, with entries − sets degrees of freedom

A laboratory's d is the mean of its e. That is g·y for some vector g, so u²(d) = gᵀVg, whether it is included or not.
Between two laboratories, u²(d_i − d_j) = (g_i − g_j)ᵀV(g_i − g_j).
"""

import numpy as np

from analysis.arrays import Flags, Floats, quotient
from analysis.methods.base import Method
from analysis.methods.by_set import SetFit, SetReference, SetSample, Unevaluable, least_squares, u_of_differences
from analysis.warning import WarningKind, WarningText


def fit(sample: SetSample) -> SetFit:
    """The reference value of each set, and each laboratory's d, at one measurand."""
    used = sample.included[sample.lab]  # the entries of the included laboratories
    fixed = np.unique(sample.set[used])  # the sets that get a reference value
    dof = int(used.sum()) - len(fixed)
    if not dof:
        raise Unevaluable("No set has two included laboratories, so nothing can be compared.")
    noise = _noise(sample)
    _check_not_singular(sample, noise, used)

    design = (sample.set[:, None] == fixed).astype(np.float64)  # X
    # Measuring each set from its most precise value keeps the digits of e when y is large.
    u_if_used = np.where(used, np.hypot(sample.correlated, sample.independent), np.inf)
    most_precise = np.where(design > 0, u_if_used[:, None], np.inf).argmin(axis=0)
    centre = sample.y[most_precise]
    y = sample.y - design @ centre
    covariance = noise[used] @ noise[used].T  # V
    solution = np.zeros((len(fixed), len(y)))  # a = solution·y, with a column of zeros for each excluded entry
    solution[:, used], chi2 = least_squares(design[used], covariance, y[used])
    reference = centre + solution @ y
    u_reference = np.linalg.norm(solution @ noise, axis=1)

    # A row for each laboratory, which marks those of its entries whose set has a reference value.
    counted = (sample.of_lab & design.any(axis=1)).astype(np.float64)
    mean = quotient(counted, counted.sum(axis=1, keepdims=True))  # NaN for a laboratory with no such set
    g = mean - mean @ design @ solution  # d = mean·(y − Xa) = g·y
    u_d = np.linalg.norm(g @ noise, axis=1)
    # A laboratory that is alone with its sets is compared only with itself.
    labs_of_set = design.T @ used
    others_met = counted @ design @ (labs_of_set - 1)
    alone = sample.included & (others_met == 0)
    d = np.where(alone, np.nan, g @ y)

    names = [sample.sets[place] for place in fixed]
    references = list(map(SetReference, names, reference.tolist(), u_reference.tolist()))
    is_common = len(sample.sets) == 1
    visited = counted[sample.included] @ design > 0
    return SetFit(
        references=references,
        is_common=is_common,
        lab_reference=sample.x - d,
        d=d,
        u_d=np.where(alone, np.nan, u_d),
        u_bilateral=u_of_differences(g @ noise),
        chi2=chi2,
        dof=dof,
        weight=sample.of_lab @ solution[0] if is_common else None,
        warnings=_warnings(sample, names, visited=visited),
    )


def _noise(sample: SetSample) -> Floats:
    """A matrix N with V = N·Nᵀ: a row for each entry, and a column for each independent source of error.

    Variances are then sums of squares, which cannot come out negative by rounding.
    """
    eigenvalues, vectors = np.linalg.eigh(sample.rho)
    scales = vectors * np.sqrt(np.maximum(eigenvalues, 0))
    return np.hstack([sample.correlated[:, None] * scales[sample.lab], np.diag(sample.independent)])


def _check_not_singular(sample: SetSample, noise: Floats, used: Flags) -> None:
    """Two entries with nothing but a common error would fix the difference of their sets exactly."""
    u = np.linalg.norm(noise, axis=1)
    exact = used & (sample.independent <= 1e-6 * u)
    culprits = np.flatnonzero((sample.of_lab & exact).sum(axis=1) > 1)
    if len(culprits):
        names = ", ".join(sample.labs[place] for place in culprits)
        raise Unevaluable(
            "The covariance matrix is singular. A laboratory that measured two sets must state a random part of its "
            f"uncertainty (u_correlated less than u, or u_a), and there is none for {names}."
        )
    scaled = noise[used] / u[used, None]
    if np.linalg.eigvalsh(scaled @ scaled.T)[0] < 1e-13:
        raise Unevaluable("The covariance matrix is singular. Fully correlated results must state a random part.")


def _warnings(sample: SetSample, fixed: list[str], visited: Flags) -> list[WarningText]:
    """`visited` has a row for each included laboratory, and a column for each of the `fixed` sets."""
    warnings = []
    for name in sample.sets:
        if name not in fixed:
            text = f"set {name} has no included result, so it has no reference value and is left out"
            warnings.append(WarningText(text, WarningKind.SET_WITHOUT_REFERENCE))
    # Spread out from the set with most laboratories, along those that measured more than one.
    joined = np.arange(len(fixed)) == visited.sum(axis=0).argmax()
    for _ in fixed:
        labs_reached = visited[:, joined].any(axis=1)
        joined = visited[labs_reached].any(axis=0)
    if not joined.all():
        apart = ", ".join(name for name, reached in zip(fixed, joined, strict=True) if not reached)
        text = (
            f"no included laboratory joins set {apart} to the others, so its results are compared only among themselves"
        )
        warnings.append(WarningText(text, WarningKind.SET_APART))
    return warnings


METHOD = Method(
    name="least-squares",
    title="Generalised least squares",
    explanation="Joins loops through the laboratories that measured in several, with a reference value for each set.",
    options=(),
    _fit=fit,
    has_weights=True,
    by_set=True,
)
