"""The three steps of an evaluation: reduce, fix or link the reference value, give degrees of equivalence."""

from collections.abc import Mapping
from dataclasses import replace
from typing import TypeVar

import numpy as np

from analysis import doubts
from analysis.arrays import Flags, Floats, constant, quotient, where
from analysis.assigned import Assigned
from analysis.consensus import find_consensus
from analysis.correlations import Correlations, coefficients, with_correlations
from analysis.differences import reduce_to_differences
from analysis.drift import DriftCurve
from analysis.evaluation import MEASURAND_KEYS, Evaluation, Outcome
from analysis.leave_one_out import leave_one_out
from analysis.linking import link
from analysis.links import Links
from analysis.methods import METHODS
from analysis.options import Options
from analysis.progress import reporting_progress
from analysis.reduction import Cells, Reduced, reduce_directly
from analysis.results import Results
from analysis.sets import Entries, compare_by_set
from analysis.warning import WarningText

T = TypeVar("T")
DEFAULTS = Options()
LAB_FIGURES = ("u_adj", "u_doe", "weight", "link_weight", "d", "U", "d_low", "d_high", "U_claimed")


def evaluate(
    results: Results,
    options: Options = DEFAULTS,
    links: Links | None = None,
    *,
    assigned: Assigned | None = None,
    correlations: Correlations | None = None,
) -> Evaluation:
    """Evaluate every measurand. One that cannot be evaluated says why in `problems` and does not stop the others.

    With weights w and variances v from the method, and the covariance C from shared pilot visits and `correlations`:

        reference = Σ w·x       u_reference² = Σ w²·v + wᵀCw
        d = x − reference       u²(d) = (1 − 2w)·v + u_reference² − 2·Cw       U = 2·u(d)

    With `links`, the reference value is the earlier comparison's. The method `assigned` takes it from `assigned`.
    docs/methods.md gives every formula.

    Raises:
        AnalysisError: if the pilot has no results, a table matches no result or cannot go with the options, the
            correlations are impossible, or a model average would have too many subsets.

    >>> evaluation = evaluate(Results(lab=["A", "B", "C"], value=[10.0, 10.3, 9.9], u=[0.1, 0.2, 0.2]))
    >>> evaluation.reference.round(3), evaluation.consistent
    (array([10.033]), array([ True]))
    >>> evaluation.En.round(2)
    array([[-0.29,  0.73, -0.37]])
    """
    options.check_tables(links=links is not None, assigned=assigned is not None, correlations=correlations is not None)
    index = results._index
    cells = Cells(results)
    reduced, curves = _reduce(results, cells, options)
    # A laboratory's value is made from all its visits, so excluding one of them excludes the laboratory.
    included = reduced.present & ~cells.any(~results.included)
    dof = cells.least(results.dof)
    warnings = [*reduced.warnings, *_doubts(results, included, options)]
    rho = None
    if correlations is not None:
        rho, unmatched = coefficients(correlations, index, reduced.present)
        covariance = with_correlations(reduced.covariance, rho, reduced.u_correlated, reduced.u, index)
        reduced = replace(reduced, covariance=covariance)
        warnings += unmatched
    if links is None:
        outcome = _find_reference(results, reduced, included, dof, options, assigned, rho)
    else:
        outcome = link(reduced, included, results, links, options.pilot)
    problems = outcome.problems | reduced.problems
    figures = _figures(outcome, reduced, list(problems), options.en_k)
    notes = {m: (note,) for m, note in outcome.notes.items()}
    return Evaluation(
        results=results,
        options=options,
        links=links,
        measurands=index.measurands,
        labs=index.labs,
        problems=_by_measurand(problems, None, len(index.measurands)),
        notes=_by_measurand(notes, (), len(index.measurands)),
        warnings=(*warnings, *outcome.warnings),
        consistent=figures["chi2"] <= figures["chi2_critical"],
        reported=cells.count > 0,
        included=outcome.included,
        outlier=outcome.outlier,
        dof=dof,
        covariance=reduced.covariance,
        x=reduced.x,
        u=reduced.u,
        u_own=reduced.u_own,
        u_pilot=reduced.u_pilot,
        u_transfer=reduced.u_transfer,
        assigned=assigned,
        correlations=correlations,
        drift=curves,
        references=outcome.references,
        link_chi2=outcome.figures.get("link_chi2"),
        link_chi2_critical=outcome.figures.get("link_chi2_critical"),
        lab_reference=outcome.figures.get("lab_reference"),
        u_bilateral=outcome.figures.get("u_bilateral"),
        **figures,
    )


def _reduce(results: Results, cells: Cells, options: Options) -> tuple[Reduced, tuple[DriftCurve, ...]]:
    """One value for each laboratory and measurand. Options name a pilot exactly when they ask for differences."""
    if options.pilot is not None:
        relative = options.difference == "relative"
        return reduce_to_differences(
            results, options.pilot, relative=relative, pilot_transfer=options.pilot_transfer, drift=options.drift
        )
    reduced = reduce_directly(results, cells)
    method = METHODS[options.method]
    if method.by_set and not method.needs_assigned:
        reduced = Entries(results).reduced(reduced)
    return reduced, ()


def _doubts(results: Results, included: Flags, options: Options) -> list[WarningText]:
    """Warnings of what the results hold and these options ignore."""
    method = METHODS[options.method]
    warnings = []
    if options.difference is None and not method.by_set:
        warnings += doubts.several_sets(results)
    if options.drift is None:
        warnings += doubts.ignored_slope(results, options.pilot)
    return warnings + doubts.several_variants(results, included)


def _find_reference(
    results: Results,
    reduced: Reduced,
    included: Flags,
    dof: Floats,
    options: Options,
    assigned: Assigned | None,
    rho: Floats | None,
) -> Outcome:
    """The reference value by the options' method, and the degrees of equivalence to it."""
    method = METHODS[options.method]

    def find(included: Flags, options: Options) -> Outcome:
        if method.by_set:
            return compare_by_set(Entries(results), reduced, included, method, assigned, rho)
        return find_consensus(reduced, included, dof, results._index, options)

    if not options.leave_one_out:
        return find(included, options)
    with reporting_progress(lambda done: None):  # this is a small part of the work
        outcome = find(included, options)
    again = replace(options, outliers=None)
    return leave_one_out(outcome, included, results._index.labs, lambda others: find(others, again))


def _figures(outcome: Outcome, reduced: Reduced, unevaluated: list[int], en_k: float) -> dict[str, Floats]:
    """Every figure, with NaN where it does not apply."""
    applies = reduced.present.copy(order="K")
    applies[unevaluated] = False
    evaluated = np.logical_or.reduce(applies, axis=1)
    figures = _masked(outcome.figures, MEASURAND_KEYS, evaluated)
    figures |= _masked(outcome.figures, LAB_FIGURES, applies)
    # Two laboratories can be compared even where no method gave them a v, as under a link. Then v = u².
    u_doe = figures["u_doe"]
    if np.isnan(u_doe).any():
        figures["u_doe"] = np.where(np.isnan(u_doe), reduced.u, u_doe)
    figures["En"] = quotient(figures["d"], figures["U"]) * (2 / en_k)  # d / (k·u(d)), since U = 2·u(d)
    return figures


def _masked(found: dict[str, Floats], names: tuple[str, ...], mask: Flags) -> dict[str, Floats]:
    """The named figures, NaN outside the mask, and NaN throughout for one that was not found."""
    blank = constant(np.nan, mask.shape)
    return {name: where(mask, found[name], np.nan) if name in found else blank for name in names}


def _by_measurand(entries: Mapping[int, T], blank: T, length: int) -> tuple[T, ...]:
    """An entry for every measurand, from those few that have one."""
    listed = [blank] * length
    for measurand, entry in entries.items():
        listed[measurand] = entry
    return tuple(listed)


def evaluate_otherwise(official: Evaluation, options: Options) -> Evaluation:
    """The same results under other options, with no link, and with the other tables that still apply.

    Correlations are a fact about the results, so a method that cannot take them is refused, and does not ignore them.
    """
    assigned = official.assigned if METHODS[options.method].needs_assigned else None
    return evaluate(official.results, options, assigned=assigned, correlations=official.correlations)
