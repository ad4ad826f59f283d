"""The weighted mean of the largest subset that passes the χ² test, found exactly without enumeration.

For a given mean m, the best subset of each size is the laboratories with the smallest |x − m|/u. Their order changes
only where two of those curves cross, so one trial mean between each two crossings meets every best subset.
The method is that of Cox, Metrologia 44 (2007) 187.
"""

from dataclasses import replace
from itertools import compress

import numpy as np

from analysis.arrays import Flags, Floats
from analysis.consistency import chi_squared, critical_value
from analysis.methods import weighted_mean
from analysis.methods.base import Fit, Method, Sample

NO_PAIR = "No two laboratories are consistent with each other, so there is no consistent subset."
CHUNK = 512  # trial means at a time, to bound memory


def fit(sample: Sample) -> Fit:
    """Where all the included fail the χ² test together, keep only the best subset. Then take the weighted mean."""
    included = sample.included.copy()
    problems, notes = {}, {}
    failing = chi_squared(sample.x, included / sample.u**2) > critical_value(sample.n)
    for row in np.flatnonzero(failing).tolist():
        members = sample.included[row]
        subsets, chi2 = _ranked_subsets(sample.x[row, members], sample.u[row, members])
        if not len(subsets):
            problems[row] = NO_PAIR
            continue
        included[row, members] = subsets[0]
        if len(subsets) > 1:
            notes[row] = _tie(list(compress(sample.labs, members)), subsets, chi2)
    mean = weighted_mean.fit(replace(sample, included=included))
    return replace(mean, problems=problems, notes=notes)


def _ranked_subsets(x: Floats, u: Floats) -> tuple[Flags, Floats]:
    """Passing subsets of the largest size, with their χ². The first two are the best and, if any, the next best."""
    means = _trial_means(x, u)
    chunks = [means[start : start + CHUNK] for start in range(0, len(means), CHUNK)]
    found = np.concatenate([_largest_nearest(x, u, chunk) for chunk in chunks])
    size = found.sum(axis=1)
    if size.max() < 2:
        return found[:0], x[:0]  # no subset, and no χ²
    best, _ = _passing(x, u, found[size == size.max()])
    # The next best subset is either the nearest to its own mean, and so found, or one exchange from the best.
    return _passing(x, u, np.concatenate([best, _exchanges(best[0])]))


def _trial_means(x: Floats, u: Floats) -> Floats:
    """One mean between each two neighbouring crossings of the curves |x − m|/u."""
    i, j = np.triu_indices(len(x), 1)  # every pair of laboratories
    # Two curves cross once between their values and, unless their u are equal, once more beyond them.
    unequal = u[i] != u[j]
    between = x[i] + (x[j] - x[i]) * u[i] / (u[i] + u[j])
    i, j = i[unequal], j[unequal]
    beyond = x[i] + (x[j] - x[i]) * u[i] / (u[i] - u[j])
    # A weighted mean lies within the range of the values, so crossings outside it do not matter.
    crossings = np.unique(np.clip(np.concatenate([between, beyond, x]), x.min(), x.max()))
    means: Floats = (crossings[1:] + crossings[:-1]) / 2
    return means


def _largest_nearest(x: Floats, u: Floats, means: Floats) -> Flags:
    """The largest passing subsets among those nearest to one of the means; single laboratories if none passes."""
    # A row for each trial mean, with the laboratories from the nearest to the furthest. Running sums along a row then
    # give the weighted mean of its nearest one, nearest two, and so on.
    order = np.argsort(np.abs(x - means[:, None]) / u, axis=1)
    near = x[order] - x[order[:, :1]]
    precision = u[order] ** -2
    weight = np.cumsum(precision, axis=1)
    mean = np.cumsum(precision * near, axis=1) / weight
    # Each newcomer adds a positive term to χ², so nothing cancels however far off it is.
    weight_before, mean_before = weight[:, :-1], mean[:, :-1]
    added = precision[:, 1:] * weight_before / weight[:, 1:] * (near[:, 1:] - mean_before) ** 2
    sizes = np.arange(2, len(x) + 1)
    passes = np.cumsum(added, axis=1) <= critical_value(sizes)
    size = np.where(passes, sizes, 1).max(axis=1)
    largest = int(size.max())
    rank = np.argsort(order[size == largest], axis=1)  # of each laboratory, by nearness
    return rank < largest


def _exchanges(subset: Flags) -> Flags:
    """Every subset made by exchanging one member for one outsider."""
    single = np.eye(len(subset), dtype=bool)
    leaving, joining = single[subset], single[~subset]
    exchanged: Flags = subset ^ leaving[:, None] ^ joining
    return exchanged.reshape(-1, len(subset))


def _passing(x: Floats, u: Floats, subsets: Flags) -> tuple[Flags, Floats]:
    """The distinct subsets that pass, by χ². Where χ² ties too, laboratories earlier in the alphabet stay in."""
    subsets = np.unique(subsets, axis=0)[::-1]
    chi2 = chi_squared(np.broadcast_to(x, subsets.shape), subsets / u**2)
    order = np.argsort(chi2.round(9), kind="stable")
    # A subset that just passed by the running sums must not fail here by rounding.
    limit = critical_value(subsets.sum(axis=1)) * (1 + 1e-9)
    order = order[chi2[order] <= limit]
    return subsets[order], chi2[order]


def _tie(labs: list[str], subsets: Flags, chi2: Floats) -> str:
    """A note for the reader, because another subset of the same size would give another reference value."""
    used = ", ".join(compress(labs, ~subsets[0]))
    next_best = ", ".join(compress(labs, ~subsets[1]))
    return (
        f"There is a tie: more than one subset of {subsets[0].sum()} laboratories is consistent. The one with the "
        f"smallest χ² ({chi2[0]:.2f}) is used and leaves out {used}; the next ({chi2[1]:.2f}) leaves out {next_best}."
    )


METHOD = Method(
    name="lcs",
    title="Largest consistent subset",
    explanation="Takes the weighted mean of the largest group of laboratories that passes the χ² test.",
    options=(),
    _fit=fit,
    has_weights=True,
    is_usual=True,
)
