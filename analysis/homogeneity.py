"""How much the samples of one batch differ, by a one-way analysis of variance.

Each of p samples is measured n_i times, N times in all. With the mean squares M between and within the samples,

    n₀ = (N − Σn_i²/N) / (p − 1)        s_between² = max(0, (M_between − M_within) / n₀)
    u_hidden = √(M_within / n₀) · (2 / (N − p))^¼

n₀ is the common n_i if there is one. u_hidden is the difference between samples that the repeatability could hide:
M_within is itself known only to √(2/(N − p)) of its size. A noisy method proves no homogeneity, so the
between-sample term is the larger of the two.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from analysis.errors import require


@dataclass(frozen=True)
class Homogeneity:
    """The table of the analysis of variance, and the standard deviations that follow, in the unit of the values."""

    mean: float  # of all measurements
    n0: float
    dof_between: int
    dof_within: int
    squares_between: float  # the sums of squares
    squares_within: float

    @property
    def mean_square_between(self) -> float:
        return self.squares_between / self.dof_between

    @property
    def mean_square_within(self) -> float:
        return self.squares_within / self.dof_within

    @property
    def f_ratio(self) -> float:
        """NaN if the repeats of every sample are equal."""
        return self.mean_square_between / self.mean_square_within if self.squares_within else math.nan

    @property
    def p_value(self) -> float:
        """The chance of so large a ratio if all samples were the same."""
        return float(special.fdtrc(self.dof_between, self.dof_within, self.f_ratio))

    @property
    def s_within(self) -> float:
        return math.sqrt(self.mean_square_within)

    @property
    def s_between(self) -> float:
        return math.sqrt(max(0.0, self.mean_square_between - self.mean_square_within) / self.n0)

    @property
    def u_hidden(self) -> float:
        return math.sqrt(self.mean_square_within / self.n0 * math.sqrt(2 / self.dof_within))

    @property
    def u_between(self) -> float:
        """The between-sample term."""
        return max(self.s_between, self.u_hidden)


def homogeneity(samples: Sequence[Sequence[float]]) -> Homogeneity:
    """Analyse the repeated measurements of each sample. Their numbers may differ.

    >>> study = homogeneity([[10.0, 12.0], [14.0, 16.0], [18.0, 20.0]])
    >>> study.f_ratio, round(study.u_between**2, 6)
    (16.0, 15.0)

    Raises:
        AnalysisError: with fewer than two samples, no repeat, or a value that is not finite.
    """
    require(len(samples) >= 2, "samples", "A homogeneity study needs at least two samples.")
    counts = np.array([len(sample) for sample in samples])
    require(bool(counts.min() > 0), "samples", "Every sample needs at least one measurement.")
    require(bool(counts.max() > 1), "samples", "At least one sample must be measured twice, to show the repeatability.")
    values = np.concatenate([np.asarray(sample, float) for sample in samples])
    require(bool((np.abs(values) <= 1e100).all()), "samples", "Every measurement must be a finite number.")

    # Differences from one of the values keep the digits that a large common part would take.
    centred = values - values[0]
    of_sample = np.repeat(np.arange(len(samples)), counts)
    means = np.bincount(of_sample, centred) / counts
    deviations_between = means - centred.mean()
    deviations_within = centred - means[of_sample]
    squares_between = (counts * deviations_between**2).sum()
    squares_within = (deviations_within**2).sum()
    p, N = len(samples), len(values)
    n0 = (N - (counts**2).sum() / N) / (p - 1)
    return Homogeneity(
        mean=float(values[0] + centred.mean()),
        n0=float(n0),
        dof_between=p - 1,
        dof_within=N - p,
        squares_between=float(squares_between),
        squares_within=float(squares_within),
    )
