"""Warnings that the results hold something which the chosen evaluation ignores."""

import numpy as np

from analysis.arrays import Flags
from analysis.brackets import routes
from analysis.columns import describe_all
from analysis.drift import pilot_drift
from analysis.results import Results
from analysis.warning import WarningKind, WarningText


def several_sets(results: Results) -> list[WarningText]:
    """A warning if several sets are compared directly: their own differences then count against the laboratories."""
    index = results._index
    if len(index.sets) == 1 or len(np.unique(routes(results))) == len(index.measurands):
        return []
    text = (
        "Results from several sets are compared directly, as if the sets were one artefact. "
        "Unless they are, take differences from the pilot."
    )
    return [WarningText(text, WarningKind.SEVERAL_SETS)]


def ignored_slope(results: Results, pilot: str | None) -> list[WarningText]:
    """A warning if the pilot's values drift, for an evaluation that fits no drift.

    If no pilot is named, it is taken to be the laboratory with the most dated results, as in a ring.
    """
    index = results._index
    dated = np.isfinite(results.days)
    if not dated.any():
        return []
    who = pilot or index.labs[int(np.bincount(index.lab[dated]).argmax())]
    if pilot is None and len(index.columns_of(who)) > 1:
        return []  # the name stands for variants too, and nothing says which of them to follow
    significant = [curve for curve in pilot_drift(results, who) if curve.significant]
    sloping = dict.fromkeys((curve.artefact, curve.point) for curve in significant)
    if not sloping:
        return []
    text = (
        f"The values of {who} have a significant slope over their dates for {describe_all(list(sloping))}, and this "
        "evaluation fits no drift. Take differences from the pilot with a linear or quadratic drift."
    )
    return [WarningText(text, WarningKind.IGNORED_SLOPE)]


def several_variants(results: Results, included: Flags) -> list[WarningText]:
    """A warning for each laboratory with two results in one reference value, which are hardly independent."""
    index = results._index
    warnings = []
    with_variants = [owner for owner, variant in zip(index.owners, index.variants, strict=True) if variant]
    for lab in dict.fromkeys(with_variants):
        twice = np.flatnonzero(included[:, index.columns_of(lab)].sum(axis=1) > 1)
        if len(twice):
            where = describe_all([index.measurands[m] for m in twice])
            text = (
                f"{lab} has more than one included variant for {where}. Each counts as an independent laboratory; "
                "usually only one is included."
            )
            warnings.append(WarningText(text, WarningKind.SEVERAL_VARIANTS))
    return warnings
