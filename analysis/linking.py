"""Degrees of equivalence to an earlier comparison's reference value, through the laboratories that were in both."""

from collections import defaultdict

import numpy as np

from analysis.arrays import Flags, Floats, dot, normalised, times
from analysis.columns import describe, describe_all
from analysis.errors import AnalysisError
from analysis.links import Links
from analysis.outcome import Outcome
from analysis.reduction import Reduced
from analysis.results import Layout

NO_LINK = "No link laboratory has both an included result and a row in the link table here."
IMPOSSIBLE = "The link table gives a negative variance: its weights and u_random are too large for its u_reference."


def link(reduced: Reduced, included: Flags, at: Layout, links: Links, pilot: str | None) -> Outcome:
    """d = x + Σ W·(d_l − x_l), where a link's weight W falls with the variance A of what does not cancel for it."""
    earlier, warnings = _match(links, at, included)
    serving = ~np.isnan(earlier["d"])
    earlier = {name: np.nan_to_num(values) for name, values in earlier.items()}
    then = earlier["s"] ** 2 + earlier["u_random"] ** 2
    here = reduced.u_random**2 + reduced.u_pilot**2 + reduced.u_transfer**2
    here[:, [lab == pilot for lab in at.labs]] = 0
    noise = np.where(serving, then + earlier["u_stability"] ** 2 + here, 0)  # A
    weight = _weights(noise, serving)
    shared = times(reduced.covariance, weight)
    # Σ W²·A is 1/Σ(1/A), and stays defined when an A is zero.
    variance = dot(weight, earlier["u_reference"] ** 2 + weight * noise - 2 * earlier["weight"] * then + shared)
    variance_of_d = np.where(serving, np.nan, reduced.u**2 + variance[:, None] - 2 * shared)

    # Measuring from one link's own value keeps the digits of d when x is large.
    centre = np.take_along_axis(reduced.x, weight.argmax(axis=1)[:, None], axis=1)
    offset = dot(weight, np.where(serving, reduced.x - centre - earlier["d"], 0))
    figures = {
        "reference": centre[:, 0] + offset,
        "u_reference": np.sqrt(np.maximum(variance, 0)),
        "link_weight": np.where(serving, weight, np.nan),
        "d": np.where(serving, np.nan, reduced.x - centre - offset[:, None]),
        "U": 2 * np.sqrt(np.maximum(variance_of_d, 0)),
    }
    problems = dict.fromkeys(np.flatnonzero((variance_of_d <= 0).any(axis=1)).tolist(), IMPOSSIBLE)
    problems |= dict.fromkeys(np.flatnonzero(~serving.any(axis=1)).tolist(), NO_LINK)
    return Outcome(figures, included, np.zeros_like(included), problems, warnings=warnings)


def _weights(noise: Floats, serving: Flags) -> Floats:
    """W ∝ 1/A. Links with A = 0 share all the weight. A measurand with no link gets weights that are never used."""
    least = np.where(serving, noise, np.inf).min(axis=1, keepdims=True)
    ratio = np.divide(least, noise, out=np.ones_like(noise), where=noise > 0)
    return normalised(ratio * (serving | np.isinf(least)))


def _match(links: Links, at: Layout, included: Flags) -> tuple[dict[str, Floats], list[str]]:
    """The link table's columns shaped (M, L), NaN where a laboratory is no link, and what had to be left out."""
    cells = {measurand: m for m, measurand in enumerate(at.measurands)}, {lab: i for i, lab in enumerate(at.labs)}
    measurands = list(zip(links.artefact, links.point, strict=True))
    m = np.array([cells[0].get(measurand, -1) for measurand in measurands])
    i = np.array([cells[1].get(lab, -1) for lab in links.lab])
    known = (m >= 0) & (i >= 0)
    if not known.any():
        raise AnalysisError(
            f"No row of the link table matches the results. Its first is {links.lab[0]} for {describe(measurands[0])}; "
            "the laboratory, artefact and point must be spelt as in the results."
        )
    usable = known & included[m, i]
    columns = {}
    for name in ("d", "u_random", "weight", "u_reference", "s", "u_stability"):
        columns[name] = np.full(included.shape, np.nan)
        columns[name][m[usable], i[usable]] = getattr(links, name)[usable]
    left_out = defaultdict(list)
    for row in np.flatnonzero(~usable).tolist():
        left_out[links.lab[row]].append(measurands[row])
    return columns, [
        f"{lab} is in the link table but has no included result for {describe_all(where)}, so it is no link there."
        for lab, where in left_out.items()
    ]
