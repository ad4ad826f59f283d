"""Degrees of equivalence to an earlier comparison's reference value, through the laboratories that were in both.

A link laboratory l had the degree of equivalence d_l and the weight w_l there, and has the value x_l here. Its
systematic error is the same in both and cancels. What does not cancel has the variance A:

    A = s² + u_random² + u_stability² + the random, pilot and transfer terms of its visits here
    W = (1/A) / Σ(1/A)
    d = x + Σ W·(d_l − x_l)
    u²(d) = u² + u_reference² + 1/Σ(1/A) − 2·Σ W·w_l·(u_random² + s²) + WᵀCW − 2·CW

`Links` explains the earlier comparison's terms, and C is the covariance from shared pilot visits. For two links, d and
W are equations 1 to 7 of the EURAMET.PR-K6.2015 protocol. u(d) is not its equation 8: docs/methods.md says why.
"""

from collections import defaultdict

import numpy as np

from analysis.arrays import Flags, Floats, dot, normalised, times
from analysis.brackets import column_of
from analysis.columns import describe, describe_all
from analysis.consistency import critical_value
from analysis.errors import AnalysisError
from analysis.evaluation import Outcome
from analysis.links import Links
from analysis.reduction import Reduced
from analysis.results import Results
from analysis.warning import WarningKind, WarningText

NO_LINK = "No link laboratory has both an included result and a row in the link table here."
IMPOSSIBLE = "The link table gives a negative variance: its weights and u_random are too large for its u_reference."
DISAGREE = (
    "The link laboratories do not agree for {}: their χ² is above its critical value. "
    "A scale may have changed since the earlier comparison by more than its u_stability allows."
)


def link(reduced: Reduced, included: Flags, results: Results, links: Links, pilot: str | None) -> Outcome:
    """The earlier reference value on the scale of x, and the degrees of equivalence to it."""
    earlier, warnings = _match(links, results, included)
    serving = ~np.isnan(earlier["d"])  # as a link
    earlier = {name: np.nan_to_num(values) for name, values in earlier.items()}

    variance_then = earlier["s"] ** 2 + earlier["u_random"] ** 2
    variance_now = reduced.u_random**2 + reduced.u_pilot**2 + reduced.u_transfer**2
    if pilot is not None:
        # The pilot's difference from itself is exact.
        variance_now[np.arange(len(included)), column_of(results, pilot, "pilot")] = 0
    noise = np.where(serving, variance_then + earlier["u_stability"] ** 2 + variance_now, 0)  # A
    weight = _weights(noise, serving)  # W

    # A link's random error then is also in the earlier reference value, with the weight that it had there.
    in_both = 2 * earlier["weight"] * variance_then
    shared = times(reduced.covariance, weight)  # CW
    # Σ W²·A is 1/Σ(1/A), and stays defined when an A is zero.
    variance = dot(weight, earlier["u_reference"] ** 2 + weight * noise - in_both + shared)  # of the reference value
    # A link keeps its earlier degree of equivalence, and gets no new one.
    variance_of_d = np.where(serving, np.nan, reduced.u**2 + variance[:, None] - 2 * shared)

    # Measuring from one link's own value keeps the digits of d when x is large.
    centre = np.take_along_axis(reduced.x, weight.argmax(axis=1)[:, None], axis=1)
    x = reduced.x - centre
    estimate = x - earlier["d"]  # of the earlier reference value, by each link: x_l − d_l
    reference = dot(weight, np.where(serving, estimate, 0))
    d = x - reference[:, None]
    figures = {
        "reference": centre[:, 0] + reference,
        "u_reference": np.sqrt(np.maximum(variance, 0)),
        "link_weight": np.where(serving, weight, np.nan),
        "d": np.where(serving, np.nan, d),
        "U": 2 * np.sqrt(np.maximum(variance_of_d, 0)),
    }
    figures |= _agreement(estimate - reference[:, None], noise, serving)
    disagreeing = np.flatnonzero(figures["link_chi2"] > figures["link_chi2_critical"])
    if len(disagreeing):
        where = describe_all([results._index.measurands[m] for m in disagreeing])
        warnings.append(WarningText(DISAGREE.format(where), WarningKind.LINKS_DISAGREE))
    problems = {}
    for measurand in np.flatnonzero((variance_of_d <= 0).any(axis=1)).tolist():
        problems[measurand] = IMPOSSIBLE
    for measurand in np.flatnonzero(~serving.any(axis=1)).tolist():
        problems[measurand] = NO_LINK
    return Outcome(figures, included, outlier=np.zeros_like(included), problems=problems, warnings=warnings)


def _agreement(residual: Floats, noise: Floats, serving: Flags) -> dict[str, Floats]:
    """Whether two or more links give the same reference value: χ² = Σ (o − Σ W·o)²/A, where o = d_l − x_l."""
    squares = np.where(serving, residual, 0) ** 2
    # Links with A = 0 claim to be exact, so any difference between them is infinitely many uncertainties.
    terms = np.divide(squares, noise, out=np.where(squares > 0, np.inf, 0), where=noise > 0)
    n = serving.sum(axis=1)
    return {
        "link_chi2": np.where(n > 1, terms.sum(axis=1), np.nan),
        "link_chi2_critical": np.where(n > 1, critical_value(n), np.nan),
    }


def _weights(noise: Floats, serving: Flags) -> Floats:
    """W ∝ 1/A. Links with A = 0 share all the weight. A measurand with no link gets weights that are never used."""
    least = np.where(serving, noise, np.inf).min(axis=1, keepdims=True)
    ratio = np.divide(least, noise, out=np.ones_like(noise), where=noise > 0)
    has_no_link = np.isinf(least)
    return normalised(ratio * (serving | has_no_link))


def _match(links: Links, results: Results, included: Flags) -> tuple[dict[str, Floats], list[WarningText]]:
    """The link table's columns shaped (M, L), NaN where a laboratory is no link, and what had to be left out."""
    # The place of each row of the link table among the results' measurands (m) and laboratories (i), or −1.
    index = results._index
    measurand_places = {measurand: place for place, measurand in enumerate(index.measurands)}
    lab_places = {lab: column_of(results, lab, "link") for lab in set(links.lab) if index.columns_of(lab)}
    measurands = list(zip(links.artefact, links.point, strict=True))
    m = np.array([measurand_places.get(measurand, -1) for measurand in measurands])
    i = np.full(len(links), -1)
    for row, lab in enumerate(links.lab):
        if lab in lab_places:
            i[row] = lab_places[lab][m[row]]
    known = (m >= 0) & (i >= 0)
    if not known.any():
        raise AnalysisError(
            f"No row of the link table matches the results. Its first is {links.lab[0]} for {describe(measurands[0])}; "
            "the laboratory, artefact and point must be spelt as in the results."
        )
    # An excluded result would carry its error over to every laboratory, so it cannot serve as a link.
    usable = known & included[m, i]
    columns = {}
    for name in ("d", "u_random", "weight", "u_reference", "s", "u_stability"):
        columns[name] = np.full(included.shape, np.nan)
        columns[name][m[usable], i[usable]] = getattr(links, name)[usable]
    left_out = defaultdict(list)
    for row in np.flatnonzero(~usable).tolist():
        left_out[links.lab[row]].append(measurands[row])
    warnings = []
    for lab, where in left_out.items():
        names = describe_all(where)
        text = f"{lab} is in the link table but has no included result for {names}, so it is no link there."
        warnings.append(WarningText(text, WarningKind.UNUSED_LINK))
    return columns, warnings
