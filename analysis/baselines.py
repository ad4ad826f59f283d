"""The pilot's value P that each participant's visit is compared with: from its nearest visits, or from a curve."""

from dataclasses import dataclass, field

import numpy as np

from analysis.arrays import Floats, Indices
from analysis.brackets import Brackets, routes
from analysis.columns import describe_all, groups
from analysis.drift import COEFFICIENTS, DriftCurve, fit_curve
from analysis.errors import require
from analysis.reduction import random_part
from analysis.results import Results
from analysis.warning import WarningKind, WarningText

NO_RANDOM_PART = WarningText(
    "The pilot {pilot} states no random part of its uncertainty for {where}, "
    "so its noise is missing from the uncertainty of the differences.",
    WarningKind.NO_RANDOM_PART,
)
NO_SCATTER = WarningText(
    "The pilot {pilot} has no more visits than the curve has coefficients for {where}, so the scatter τ "
    "about the curve is unknown, and is missing from the uncertainties.",
    WarningKind.NO_SCATTER,
)
# These are said of one visit.
ON_ONE_SIDE = WarningText(
    "the pilot measured on one side of it only, so it has no transfer uncertainty", WarningKind.PILOT_ON_ONE_SIDE
)
SAME_STEP = WarningText("the pilot has a visit with the same step, which counts as the earlier", WarningKind.SAME_STEP)
EXTRAPOLATED = WarningText("its date lies outside the pilot's, so the drift is extrapolated", WarningKind.EXTRAPOLATED)


@dataclass(frozen=True)
class Baseline:
    """Either way P is linear in the pilot's values: P = Σ g·y. Numbers are in the results' unit."""

    # One entry a participant's visit.
    visit: Indices  # its row of the results
    value: Floats  # P
    difference: Floats  # y − P
    transfer: Floats  # t

    # One entry a term g·y.
    term_of: Indices  # the row of the participant's visit
    term_from: Indices  # the row of the pilot's
    term_share: Floats  # g

    noise: Floats  # for each row of the results: if it is the pilot's, the uncertainty with which it enters P
    doubts: dict[WarningText, Indices]  # the visits that earn each warning
    warnings: list[WarningText]
    problems: dict[int, str] = field(default_factory=dict)  # by measurand
    curves: tuple[DriftCurve, ...] = ()


def from_nearest_visits(results: Results, brackets: Brackets, pilot: str) -> Baseline:
    """P takes half from the pilot's visit on either side."""
    visit, before, after = brackets.visit, brackets.before, brackets.after
    random = random_part(results)
    used = np.union1d(before, after)
    is_one_sided = (before == after) & ~brackets.is_own
    shares_step = (results.step[before] == results.step[visit]) & ~brackets.is_own
    without_random_part = used[random[used] == 0]
    return Baseline(
        visit=visit,
        value=brackets.pilot_value(results.value),
        difference=brackets.difference(results.value, relative=False),
        transfer=brackets.transfer(results.value),
        term_of=np.concatenate([visit, visit]),
        term_from=np.concatenate([before, after]),
        term_share=np.full(2 * len(visit), 0.5),
        noise=random,
        doubts={ON_ONE_SIDE: visit[is_one_sided], SAME_STEP: visit[shares_step]},
        warnings=_warning(NO_RANDOM_PART, pilot, results, without_random_part),
    )


def from_curves(results: Results, brackets: Brackets, pilot: str, shape: str) -> Baseline:
    """P is on a curve through all the pilot's visits with that set. Its scatter τ is the t of every visit."""
    days, route = results.days, routes(results)
    require(bool(np.isfinite(days).any()), "drift", "A drift needs dates, and the results have no column date.")
    pilots, visits = groups(brackets.pilot, route), groups(brackets.visit, route)
    problems = _lacking_dates(results, pilots, visits, shape)

    noise = random_part(results)
    # An entry for each row of the results. Those of participants' visits are filled, one route at a time.
    value = np.full(len(results), np.nan)  # P
    difference = np.full(len(results), np.nan)  # y − P
    transfer = np.full(len(results), np.nan)  # t
    outside = np.zeros(len(results), dtype=bool)  # the visit is before the pilot's first date or after its last
    exact = np.zeros(len(results), dtype=bool)  # the row is the pilot's, and the curve has to pass through it
    # Each starts with an empty array, so that it can be joined even if no curve is fitted.
    term_of = [np.zeros(0, dtype=np.int64)]
    term_from = [np.zeros(0, dtype=np.int64)]
    term_share = [np.zeros(0)]
    curves = []
    for key, visit in visits.items():
        own = pilots[key]  # the pilot's rows on this route
        if results._index.measurand[own[0]] in problems:
            continue
        fit = fit_curve(results, own, noise[own], COEFFICIENTS[shape])
        shares = fit.shares(days[visit])
        # Subtracting one of the values first keeps the digits that a large common value would round away.
        start = results.value[own[0]]
        change = shares @ (results.value[own] - start)
        value[visit] = start + change
        difference[visit] = (results.value[visit] - start) - change
        transfer[visit] = fit.curve.tau
        noise[own] = fit.u
        outside[visit] = (days[visit] < days[own].min()) | (days[visit] > days[own].max())
        exact[own] = fit.curve.dof == 0
        term_of.append(np.repeat(visit, len(own)))
        term_from.append(np.tile(own, len(visit)))
        term_share.append(shares.ravel())
        curves.append(fit.curve)

    fitted = np.flatnonzero(np.isfinite(value))
    # Where τ is known, it holds the noise that the pilot does not state.
    warnings = _warning(NO_SCATTER, pilot, results, np.flatnonzero(exact))
    warnings += _warning(NO_RANDOM_PART, pilot, results, np.flatnonzero(exact & (noise == 0)))
    return Baseline(
        visit=fitted,
        value=value[fitted],
        difference=difference[fitted],
        transfer=transfer[fitted],
        term_of=np.concatenate(term_of),
        term_from=np.concatenate(term_from),
        term_share=np.concatenate(term_share),
        noise=noise,
        doubts={EXTRAPOLATED: np.flatnonzero(outside)},
        warnings=warnings,
        problems=problems,
        curves=tuple(curves),
    )


def _lacking_dates(
    results: Results, pilots: dict[int, Indices], visits: dict[int, Indices], shape: str
) -> dict[int, str]:
    """Why no curve can serve a measurand, by its index. A set that no participant measured needs no curve."""
    problems = {}
    for key, visit in visits.items():
        own = pilots[key]
        m = int(results._index.measurand[own[0]])
        rows = np.concatenate([own, visit])
        undated = rows[np.isnan(results.days[rows])]
        dates = len(np.unique(results.days[own]))
        with_set = f" with set {results.set[own[0]]}" if results.set[own[0]] else ""
        if len(undated):
            who = f"{results.labels[undated[0]]} at step {results.step[undated[0]]}{with_set}"
            problems[m] = f"A drift is fitted over dates, and there is no date for {who}."
        elif dates < COEFFICIENTS[shape]:
            problems[m] = (
                f"A {shape} drift needs the pilot's values on {COEFFICIENTS[shape]} different dates, "
                f"and it has {dates}{with_set}."
            )
    return problems


def _warning(words: WarningText, pilot: str, results: Results, rows: Indices) -> list[WarningText]:
    """One warning for the measurands of all these rows, or none if there are no rows."""
    index = results._index
    measurands = [index.measurands[m] for m in np.unique(index.measurand[rows]).tolist()]
    return [WarningText(words.format(pilot=pilot, where=describe_all(measurands)), words.kind)] if measurands else []
