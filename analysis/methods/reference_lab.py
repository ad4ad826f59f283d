"""One laboratory's result as the reference value, as when a primary standard is compared with secondary ones."""

from dataclasses import replace

import numpy as np

from analysis.declaration import Option
from analysis.errors import require
from analysis.methods.base import Fit, Method, Sample, weighted

REFERENCE_LAB = Option(
    name="reference_lab",
    kind=str,
    label="Reference laboratory",
    help="Its result is the reference value.",
    noun="The name of a reference laboratory",
    statement=("Reference laboratory", "{}"),
    brief="{}",
    metavar="LAB",
    required=True,
)


def fit(sample: Sample, reference_lab: str) -> Fit:
    """w = 1 for that laboratory, and v = u². It does not differ from itself, so it gets no degree of equivalence."""
    named = np.array([reference_lab in names for names in zip(sample.labs, sample.owners, strict=True)])
    unknown = f"The reference laboratory {reference_lab} has no results. The laboratories are {', '.join(sample.labs)}."
    require(bool(named.any()), "reference_lab", unknown)

    chosen = sample.included & named
    count = chosen.sum(axis=1)
    problems = {}
    for row in np.flatnonzero(count != 1).tolist():
        found = "several included variants" if count[row] else "no included result"
        problems[row] = f"The reference laboratory {reference_lab} has {found} here."
    # A measurand with a problem gets weights that are never used.
    mean = weighted(sample, np.where(count[:, None] == 1, chosen, 1.0), sample.u**2)
    d, u_d = np.where(chosen, np.nan, mean.d), np.where(chosen, np.nan, mean.u_d)
    return replace(mean, d=d, u_d=u_d, problems=problems)


METHOD = Method(
    name="reference-lab",
    title="Reference laboratory",
    explanation="Takes one named laboratory's result as the reference value.",
    options=("reference_lab",),
    _fit=fit,
    has_weights=True,
    least_included=1,
)
