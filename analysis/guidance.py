"""Which method suits a measurand, by three tests of its results, in the manner of the NIST Decision Tree."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc, ndtr

from analysis.arrays import Floats
from analysis.consensus import WIDEST_RANGE
from analysis.consistency import chi_squared
from analysis.errors import AnalysisError
from analysis.evaluation import Evaluation
from analysis.methods import METHODS
from analysis.reduction import Cells

CAUTION = (
    "The guide only advises, and its tests say little about few results. Agree the method before the results are "
    "known, and never choose one for the answer that it gives."
)
# A p-value above its level passes the test.
CONSISTENT, SYMMETRIC, NORMAL = 0.10, 0.01, 0.05


@dataclass(frozen=True)
class Guide:
    """The p-values of one measurand's included results, and the method that they suggest. None is a test not made."""

    p_consistent: float | None = None
    p_normal: float | None = None
    p_symmetric: float | None = None
    suggested: str | None = None  # a name in `METHODS`
    reason: str = ""  # for the suggestion, or for having none


def guide(evaluation: Evaluation) -> tuple[Guide, ...]:
    """Advice for each measurand. It does not depend on the method, nor on whom a method or the outlier rule left out.

    Raises:
        AnalysisError: for a linked evaluation, which has no method to choose.

    >>> from analysis import Results, evaluate
    >>> results = Results(lab=list("ABCDE"), value=[9.8, 9.9, 10.0, 10.1, 10.3], u=0.2)
    >>> guide(evaluate(results))[0].suggested
    'dersimonian-laird'
    """
    if evaluation.links:
        reason = "A linked comparison takes its reference value from the earlier one, so there is no method to suggest."
        raise AnalysisError(reason, field="guide")
    results = evaluation.results
    included = np.isfinite(evaluation.x) & ~Cells(results).any(~results.included)
    by_set = METHODS[evaluation.options.method].by_set
    index = results._index
    has_set = np.zeros((len(index.measurands), len(index.sets)), dtype=bool)
    has_set[index.measurand[results.included], index.set[results.included]] = True
    advice = []
    for m, used in enumerate(included):
        # Several sets are one quantity only if a single assigned value serves them all.
        if by_set and has_set[m].sum() > 1 and np.isnan(evaluation.reference[m]):
            advice.append(Guide(reason="The sets have reference values of their own, so the results cannot be pooled."))
        else:
            advice.append(_advise(evaluation.x[m, used], evaluation.u[m, used]))
    return tuple(advice)


def _advise(x: Floats, u: Floats) -> Guide:
    from scipy.stats import shapiro  # slow to import, and needed only here

    n = len(x)
    if n < 2:
        return Guide(reason="The tests need at least three included results.")
    if np.ptp(x) + u.max() > WIDEST_RANGE * u.min():
        return Guide(reason="The values and uncertainties span too many powers of ten to be tested.")
    deviation = (x - np.median(x)) / u.min()
    u = u / u.min()
    p_consistent = float(chdtrc(n - 1, chi_squared(deviation, u**-2)))
    if n < 3:
        return Guide(p_consistent, reason="The tests of shape need at least three included results.")
    standardised = deviation / u
    if np.ptp(standardised) < 1e-9:
        return Guide(p_consistent, reason="The included values are all equal, so they have no shape to test.")

    p_normal = float(shapiro(standardised / np.ptp(standardised)).pvalue)
    # The test of Miao, Gel and Gastwirth: the mean less the median, against a robust standard deviation J.
    robust_sd = math.sqrt(math.pi / 2) * np.abs(deviation).mean()
    statistic = math.sqrt(n) * deviation.mean() / (robust_sd * math.sqrt(math.pi / 2 - 1))
    p_symmetric = float(2 * ndtr(-abs(statistic)))

    if p_consistent > CONSISTENT and p_normal > NORMAL:
        suggested, found = "dersimonian-laird", "consistent, and look normal."
    elif p_consistent > CONSISTENT:
        suggested, found = "median", "consistent, but do not look normal."
    elif p_symmetric <= SYMMETRIC:
        suggested, found = "median-mad", "neither consistent nor symmetric. Search for the cause."
    elif p_normal > NORMAL:
        suggested, found = "hierarchical-gauss", "not consistent, but look symmetric and normal."
    else:
        suggested, found = "hierarchical-laplace", "not consistent, and look symmetric but not normal."
    return Guide(p_consistent, p_normal, p_symmetric, suggested, f"The results are {found}")
