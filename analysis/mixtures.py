"""The 95 % half-width of a mixture of normal distributions, from which the Bayesian and bootstrap U follow."""

import math

import numpy as np
from scipy.special import ndtr

from analysis.arrays import Floats

COVERAGE = 0.95
NORMAL_FACTOR = 1.96  # the half-width of one normal distribution, in standard deviations
NEGLIGIBLE = 2e-5  # the most weight that is left out, in all, to save the time of the lightest components


def half_width(weight: Floats, variance: Floats, mean: Floats | float = 0.0, spacing: Floats | float = 0.0) -> float:
    """The U for which −U to U holds 95 % of the mixture. The arguments broadcast, and the weights add up to one.

    Where the means are the nodes of a grid, `spacing` is the distance between them. Components much narrower than that
    would make the probability a staircase in U. So they are widened by a variance v, and what that adds is taken off
    again by extrapolation: twice the component widened by v, less the one widened by 2v.
    """
    matters = weight > NEGLIGIBLE / weight.size
    weight, variance, mean, spacing = (
        np.broadcast_to(each, matters.shape)[matters] for each in (weight, variance, mean, spacing)
    )
    widening = np.maximum((spacing / 2) ** 2 - variance, 0)
    narrow = widening > 0
    variance = np.concatenate([variance + widening, variance[narrow] + 2 * widening[narrow]])
    weight = np.concatenate([np.where(narrow, 2 * weight, weight), -weight[narrow]])
    mean = np.concatenate([mean, mean[narrow]])
    return _solve(weight, mean, variance)


def _solve(weight: Floats, mean: Floats, variance: Floats) -> float:
    """Newton's method in ln U, with a bisection in place of any step that would leave the bracket."""
    inverse_sd = 1 / np.sqrt(variance)
    offset = mean * inverse_sd
    # The answer lies among the half-widths of the components, and is usually near their geometric mean.
    log_size = np.log(variance + mean**2) / 2 + math.log(NORMAL_FACTOR)
    low, high = log_size.min() - 1, log_size.max() + 1
    log_U = float(np.clip((weight * log_size).sum() + 0.1, low, high))
    while True:
        reach = math.exp(log_U) * inverse_sd  # U, in standard deviations of each component
        above, below = offset - reach, -offset - reach
        outside = (weight * (ndtr(above) + ndtr(below))).sum()  # the probability beyond ±U
        density_at_ends = np.exp(-(above**2) / 2) + np.exp(-(below**2) / 2)
        slope = (weight * reach * density_at_ends).sum() / math.sqrt(2 * math.pi)  # −d(outside)/d(ln U)
        excess = outside - (1 - COVERAGE)
        if excess > 0:
            low = log_U
        else:
            high = log_U
        # The logarithm of a tail is nearly straight, so Newton's method needs fewer steps on that.
        step = math.inf
        if min(outside, slope) > 1e-100:
            step = math.log(outside / (1 - COVERAGE)) * outside / slope
        if abs(step) < 1e-3:  # the error that is left is about its square
            return math.exp(log_U + step)
        if high - low < 1e-6:
            return math.exp(log_U)
        log_U = log_U + step if low < log_U + step < high else (low + high) / 2
