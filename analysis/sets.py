"""Degrees of equivalence where each set or sample has its own reference value: assigned, or from least squares."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
from scipy.special import chdtrc, chdtri

from analysis.arrays import Flags, Floats, Indices
from analysis.assigned import Assigned, rows_by_measurand
from analysis.columns import MeasurandKey, describe, describe_all, groups
from analysis.consensus import too_few
from analysis.consistency import SIGNIFICANCE
from analysis.errors import AnalysisError
from analysis.evaluation import Outcome
from analysis.methods import Method
from analysis.methods.by_set import SetFit, SetReference, SetSample, Unevaluable
from analysis.reduction import Cells, Reduced, random_part
from analysis.results import Results
from analysis.warning import WarningKind, WarningText


class Entries:
    """Each laboratory's visits with one measurand and set, reduced directly to one value: an "entry".

    Each array has a number for each entry. As in `analysis.reduction`, only the random part averages down.
    """

    def __init__(self, results: Results) -> None:
        index = results._index
        # One number for each combination of measurand, set and laboratory.
        key = (index.measurand * len(index.sets) + index.set) * len(index.labs) + index.lab
        _, self.rows, entry = np.unique(key, return_index=True, return_inverse=True)  # a row of each entry
        self.results = results
        self.visits = np.bincount(entry).astype(np.float64)
        self.y = np.bincount(entry, results.value) / self.visits
        self.correlated = np.bincount(entry, results.u_correlated) / self.visits
        self.random = np.sqrt(np.bincount(entry, random_part(results) ** 2)) / self.visits
        self.transfer = np.bincount(entry, results.u_transfer) / self.visits

    def reduced(self, directly: Reduced) -> Reduced:
        """For least squares, a laboratory's x is the mean over its sets, however often it measured each."""
        cells = Cells(self.results, self.rows)
        u_own, u_random, u_correlated = cells.uncertainties(self.correlated, self.random)
        u_transfer = cells.u_of_mean(self.transfer**2)
        return replace(
            directly,
            x=cells.mean(self.y),
            u=np.hypot(u_own, u_transfer),
            u_own=u_own,
            u_random=u_random,
            u_correlated=u_correlated,
            u_transfer=u_transfer,
        )

    def sample(self, own: Indices, reduced: Reduced, included: Flags, rho: Floats | None) -> tuple[SetSample, Indices]:
        """The measurand that has the entries `own`, and the columns of its laboratories."""
        index, rows = self.results._index, self.rows[own]
        m = index.measurand[rows[0]]
        labs, lab = np.unique(index.lab[rows], return_inverse=True)
        sets, of_set = np.unique(index.set[rows], return_inverse=True)
        correlations = np.eye(len(labs))
        if rho is not None:
            correlations += rho[m][np.ix_(labs, labs)]
        sample = SetSample(
            labs=[index.labs[i] for i in labs],
            sets=[index.sets[s] for s in sets],
            x=reduced.x[m, labs],
            u=reduced.u[m, labs],
            included=included[m, labs],
            rho=correlations,
            lab=lab,
            set=of_set,
            visits=self.visits[own],
            y=self.y[own],
            correlated=self.correlated[own],
            independent=np.hypot(self.random[own], self.transfer[own]),
        )
        return sample, labs


def compare_by_set(
    entries: Entries, reduced: Reduced, included: Flags, method: Method, assigned: Assigned | None, rho: Floats | None
) -> Outcome:
    """Fit each measurand that can be evaluated, and gather the answers into arrays."""
    index = entries.results._index
    n_measurands, n_labs = included.shape
    problems = too_few(reduced.present, included, method.least_included)
    fits, warnings = _fits(method, assigned, index.measurands)

    figures: dict[str, Floats] = {}
    for name in ("reference", "u_reference", "chi2"):
        figures[name] = np.full(n_measurands, np.nan)
    for name in ("d", "U", "weight", "lab_reference"):
        figures[name] = np.full((n_measurands, n_labs), np.nan)
    figures["u_bilateral"] = np.full((n_measurands, n_labs, n_labs), np.nan)
    dof = np.full(n_measurands, np.nan)
    references: list[tuple[SetReference, ...]] = [()] * n_measurands
    doubts = defaultdict(list)
    entries_by_measurand = groups(np.arange(len(entries.rows)), index.measurand[entries.rows])
    for m, own in entries_by_measurand.items():
        if m in problems:
            continue
        sample, labs = entries.sample(own, reduced, included, rho)
        try:
            fit = fits[m](sample)
        except Unevaluable as reason:
            problems[m] = str(reason)
            continue
        references[m] = tuple(fit.references)
        if fit.is_common:
            common = fit.references[0]
            figures["reference"][m] = common.reference
            figures["u_reference"][m] = common.u_reference
        if fit.dof > 0:
            figures["chi2"][m] = fit.chi2
            dof[m] = fit.dof
        if fit.weight is not None:
            figures["weight"][m, labs] = fit.weight
        figures["d"][m, labs] = fit.d
        figures["U"][m, labs] = 2 * fit.u_d
        figures["lab_reference"][m, labs] = fit.lab_reference
        figures["u_bilateral"][m][np.ix_(labs, labs)] = fit.u_bilateral
        for doubt in fit.warnings:
            doubts[doubt].append(index.measurands[m])

    figures["chi2_critical"] = np.asarray(chdtri(dof, SIGNIFICANCE), np.float64)
    figures["birge"] = np.sqrt(figures["chi2"] / dof)
    figures["p_value"] = chdtrc(dof, figures["chi2"])
    warnings += [WarningText(f"For {describe_all(where)}, {doubt}.", doubt.kind) for doubt, where in doubts.items()]
    return Outcome(
        figures, included, np.zeros_like(included), problems=problems, warnings=warnings, references=tuple(references)
    )


def _fits(
    method: Method, assigned: Assigned | None, measurands: tuple[MeasurandKey, ...]
) -> tuple[list[Callable[[SetSample], SetFit]], list[WarningText]]:
    """The method's `fit` for each measurand, with its rows of the assigned values; and a warning of unused rows."""
    if assigned is None:
        return [method._fit] * len(measurands), []
    rows = rows_by_measurand(assigned)
    known = set(measurands)
    unused = [measurand for measurand in rows if measurand not in known]
    if len(unused) == len(rows):
        raise AnalysisError(
            f"No assigned value matches the results. The first is for {describe(unused[0])}, and the first result for "
            f"{describe(measurands[0])}; the artefact and point must be spelt alike in both.",
            field="assigned",
        )
    warnings = []
    if unused:
        text = f"There are assigned values but no results for {describe_all(unused)}."
        warnings.append(WarningText(text, WarningKind.UNUSED_ASSIGNED))
    return [partial(method._fit, assigned=assigned, rows=rows[measurand]) for measurand in measurands], warnings
