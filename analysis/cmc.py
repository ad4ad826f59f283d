"""Whether a comparison supports a laboratory's claimed capability (CMC)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from analysis.arrays import Flags, Floats, ReadOnlyArrays, quotient
from analysis.errors import AnalysisError
from analysis.evaluation import Evaluation
from analysis.methods.base import variance_of_d


@dataclass(frozen=True, eq=False)
class CmcSupport(ReadOnlyArrays):
    """Arrays shaped (M, L). Where there is no claim or no degree of equivalence, U is NaN and nothing is supported."""

    claimed: Floats
    not_smaller: Flags  # the claim is no smaller than the uncertainty reported
    U: Floats  # with the claim in place of u_own, and without s
    within: Flags  # |d| is at most that U
    supported: Flags


def cmc_support(evaluation: Evaluation, claims: ArrayLike) -> CmcSupport:
    """Test claimed standard uncertainties, shaped (M, L) or (L,), in the unit of `evaluation.u`; NaN is no claim.

    The method's s stays out of U altogether, because s grows with the disagreement and would pass everyone. This is
    an aid to the review of claims, not its verdict.

    >>> from analysis import Results, evaluate
    >>> evaluation = evaluate(Results(lab=["A", "B", "C"], value=[0.0, 0.0, 3.0], u=1))
    >>> cmc_support(evaluation, [0.5, 1.0, 1.5]).supported
    array([[False,  True,  True]])
    """
    try:
        claimed = np.array(np.broadcast_to(np.asarray(claims, dtype=np.float64), evaluation.x.shape))
    except ValueError:
        raise AnalysisError(f"The claims must be numbers shaped {evaluation.x.shape}, like the results.") from None
    if ((claimed <= 0) | np.isinf(claimed)).any():
        raise AnalysisError("A claimed uncertainty must be a finite number greater than zero.")
    expanded = 2 * np.sqrt(np.maximum(_variance_of_d(evaluation, claimed), 0))
    not_smaller = claimed >= evaluation.u_own * (1 - 1e-12)  # a claim typed like u must not fail by rounding
    within = np.abs(evaluation.d) <= expanded
    return CmcSupport(claimed, not_smaller, expanded, within, not_smaller & within)


def _variance_of_d(evaluation: Evaluation, claimed: Floats) -> Floats:
    """u²(d) if a laboratory had stated its claim, while the weights and the other laboratories stay as they are."""
    own = claimed**2 + evaluation.u_pilot**2 + evaluation.u_transfer**2
    weight = np.nan_to_num(evaluation.weight)
    variance = np.nan_to_num(evaluation.u**2)
    weighted = variance_of_d(weight, own, variance, evaluation.covariance)
    if evaluation.options.leave_one_out:
        # Leaving a laboratory out of a mean makes its d, and so its u(d), greater by the factor 1/(1 − w).
        weighted = quotient(weighted, (1 - weight) ** 2)
    # A link and the median have no weights and no s: there the claim simply takes the place of u_own.
    # A hierarchical model has no weights either, and its U without s is U_claimed.
    without_s = np.where(np.isnan(evaluation.U_claimed), evaluation.U, evaluation.U_claimed)
    unweighted = (without_s / 2) ** 2 + claimed**2 - evaluation.u_own**2
    return np.where(np.isnan(evaluation.weight) | np.isnan(evaluation.d), unweighted, weighted)
