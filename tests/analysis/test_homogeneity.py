"""The analysis of variance against scipy's, and its variance component against a simulation."""

import math

import numpy as np
import pytest
from scipy import stats

from analysis import AnalysisError
from analysis.homogeneity import homogeneity


def bottles(rng, counts, between=0.3, within=0.2):
    return [rng.normal(rng.normal(50, between), within, count) for count in counts]


@pytest.mark.parametrize("counts", [[3] * 10, [2, 5, 1, 4, 3], [2, 1]])
def test_f_and_p_equal_scipys(counts):
    samples = bottles(np.random.default_rng(1), counts)
    study, peer = homogeneity(samples), stats.f_oneway(*samples)
    assert (study.f_ratio, study.p_value) == pytest.approx((peer.statistic, peer.pvalue), rel=1e-9)
    everything = np.concatenate(samples)
    assert study.mean == pytest.approx(everything.mean())
    assert study.squares_between + study.squares_within == pytest.approx(everything.var() * len(everything))


def test_unequal_repeats_give_the_true_variances_on_average():
    """The mean number of repeats, 4, in place of n₀ would be 16 % too low."""
    rng = np.random.default_rng(2)
    studies = [homogeneity(bottles(rng, [1, 2, 2, 3, 12], between=1.0)) for _ in range(4000)]
    assert np.mean([study.s_between**2 for study in studies]) == pytest.approx(1.0, rel=0.04)
    assert np.mean([study.s_within**2 for study in studies]) == pytest.approx(0.04, rel=0.04)


def test_a_noisy_method_proves_no_homogeneity():
    """By hand: the means are equal, M_within = 2 with 2 degrees of freedom, and n₀ = 2."""
    study = homogeneity([[1.0, 3.0], [3.0, 1.0]])
    assert (study.s_between, study.u_between) == (0, 1)


def test_equal_repeats_have_no_ratio():
    study = homogeneity([[1.0, 1.0], [3.0, 3.0]])
    assert math.isnan(study.p_value)
    assert study.u_between == pytest.approx(math.sqrt(2))


def test_an_offset_and_a_unit_change_nothing():
    samples = [[1, 2, 4], [5, 7], [2, 3, 3]]
    moved = homogeneity([[(value + 2**40) * 2.0**-120 for value in sample] for sample in samples])
    assert moved.u_between * 2.0**120 == pytest.approx(homogeneity(samples).u_between, rel=1e-12)


@pytest.mark.parametrize(
    ("samples", "cause"),
    [
        ([[1, 2]], "two samples"),
        ([[1, 2], []], "at least one"),
        ([[1], [2]], "twice"),
        ([[1, 2], [math.nan]], "finite"),
    ],
)
def test_what_cannot_be_analysed_says_why(samples, cause):
    with pytest.raises(AnalysisError, match=cause):
        homogeneity(samples)
