"""Reduction to differences from the pilot: for stars, loops, and artefacts that may have moved.

A participant's value y at a visit is compared with the pilot's value P: the mean of its values before and after, or a
curve through all of them on the participant's date. Over R visits:

    x = mean(y − P), or mean(y/P − 1) when relative         u² = u_own² + u_pilot² + u_transfer²
    u_transfer² = Σt²/R² + the square of the stated term    u_pilot² = Σ(g·r)² over the pilot's visits

g is a pilot visit's coefficient in x, r its random part, and t the artefact's unknown change. The pilot's correlated
part is the same in every laboratory's x, and so cancels between them.
"""

from collections import defaultdict

import numpy as np

from analysis.arrays import Flags, Floats, Indices, quotient
from analysis.baselines import Baseline, from_curves, from_nearest_visits
from analysis.brackets import bracket, column_of
from analysis.columns import MeasurandKey, describe_all
from analysis.drift import DriftCurve
from analysis.reduction import Cells, Reduced, random_part
from analysis.results import Results
from analysis.warning import WarningKind, WarningText

WITHOUT_PILOT = WarningText(
    "the pilot never measured this set, so the visit is left out", WarningKind.SET_WITHOUT_PILOT
)
OPPOSITE_SIGNS = WarningText("its value and the pilot's have opposite signs", WarningKind.OPPOSITE_SIGNS)


def reduce_to_differences(
    results: Results, pilot: str, *, relative: bool, pilot_transfer: bool, drift: str | None
) -> tuple[Reduced, tuple[DriftCurve, ...]]:
    """x is the mean of a laboratory's differences from the pilot, whose own x is zero. `drift` gives curves."""
    brackets = bracket(results, pilot)
    baseline = from_curves(results, brackets, pilot, drift) if drift else from_nearest_visits(results, brackets, pilot)
    # A relative difference has relative uncertainties: each is divided by the size of its own value.
    size = _sizes(results) if relative else np.ones(len(results))
    divisor = baseline.value if relative else np.ones(len(baseline.visit))
    correlated = results.u_correlated / size
    random = random_part(results) / size

    visit = baseline.visit
    cells = Cells(results, visit)
    x = cells.mean(quotient(baseline.difference, divisor))
    u_own, u_random, u_correlated = cells.uncertainties(correlated[visit], random[visit])
    u_transfer = cells.u_of_mean(quotient(baseline.transfer, divisor) ** 2)
    u_pilot, covariance = _pilot_noise(results, brackets.pilot, baseline, cells, baseline.noise / size)

    # The pilot differs from itself by zero. Its uncertainty is that of its scale: the mean u of its visits.
    at_pilot = np.arange(len(x)), column_of(results, pilot, "pilot")  # its place at each measurand
    pilot_cells = Cells(results, brackets.pilot)
    mean_u = pilot_cells.mean((results.u / size)[brackets.pilot])
    mean_correlated = pilot_cells.mean(correlated[brackets.pilot])
    x[at_pilot] = 0
    u_random[at_pilot] = 0
    u_pilot[at_pilot] = 0
    u_own[at_pilot] = mean_u[at_pilot]
    u_correlated[at_pilot] = mean_correlated[at_pilot]
    # In a bilateral comparison such as COOMET.PR-S7, the artefact's change is charged to both sides alike.
    u_transfer[at_pilot] = _root_mean_square(u_transfer) if pilot_transfer else 0

    if results.u_transfer.any():
        # A stated term belongs to the item, so it does not average down over the visits.
        used = np.concatenate([visit, brackets.pilot])
        stated = Cells(results, used).mean((results.u_transfer / size)[used])
        u_transfer = np.hypot(u_transfer, stated)

    problems = baseline.problems | _problems(
        results, brackets.pilot, pilot, zero=np.isnan(size), zero_pilot=visit[divisor == 0]
    )
    for column in (x, u_own, u_random, u_correlated, u_pilot, u_transfer):
        column[list(problems)] = np.nan
        column[np.isnan(x)] = np.nan
    doubts = {WITHOUT_PILOT: brackets.orphan, **baseline.doubts}
    if relative:
        opposite = np.sign(results.value[visit]) != np.sign(baseline.value)
        doubts[OPPOSITE_SIGNS] = visit[opposite]
    reduced = Reduced(
        x=x,
        u=np.sqrt(u_own**2 + u_pilot**2 + u_transfer**2),
        u_own=u_own,
        u_random=u_random,
        u_correlated=u_correlated,
        u_pilot=u_pilot,
        u_transfer=u_transfer,
        covariance=covariance,
        problems=problems,
        warnings=[*_warnings(results, doubts, list(problems)), *baseline.warnings],
    )
    return reduced, baseline.curves


def _sizes(results: Results) -> Floats:
    """|value|, or NaN where it is too near zero to divide by."""
    size = np.abs(results.value)
    return np.where(size > results.u * 1e-50, size, np.nan)


def _root_mean_square(values: Floats) -> Floats:
    """Over the laboratories that have a value, and zero where none has."""
    count = np.maximum((~np.isnan(values)).sum(axis=1), 1)
    rms: Floats = np.sqrt(np.nansum(values**2, axis=1) / count)
    return rms


def _pilot_noise(
    results: Results, pilots: Indices, baseline: Baseline, cells: Cells, random: Floats
) -> tuple[Floats, Floats | None]:
    """u_pilot² = Σ(g·r)² and C = Σ g_i·g_j·r², where g is a pilot visit's coefficient in a laboratory's x."""
    index = results._index
    n_measurands, n_labs = cells.shape
    # g has a row for each of the pilot's visits, and a column for each laboratory.
    row_of_g = np.zeros(len(results), dtype=np.int64)
    row_of_g[pilots] = np.arange(len(pilots))
    g = np.zeros((len(pilots), n_labs))
    # Each of a laboratory's R visits is 1/R of its x.
    lab = index.lab[baseline.term_of]
    visits = cells.count[index.measurand[baseline.term_of], lab]
    np.add.at(g, (row_of_g[baseline.term_from], lab), baseline.term_share / visits)

    noise = g * np.nan_to_num(random[pilots, None])  # g·r
    measurand = index.measurand[pilots]
    variance = np.zeros_like(cells.count)
    np.add.at(variance, measurand, noise**2)

    # In a loop, several laboratories are compared with one visit of the pilot, and share its error. In a star none are.
    shared = np.count_nonzero(noise, axis=1) > 1
    if not shared.any():
        return np.sqrt(variance), None
    covariance = np.zeros((n_measurands, n_labs, n_labs))
    products = noise[shared, :, None] * noise[shared, None, :]  # g_i·g_j·r², for each visit of the pilot
    np.add.at(covariance, measurand[shared], products)
    off_diagonal = 1 - np.eye(n_labs)  # the diagonal is u_pilot², which is in u already
    return np.sqrt(variance), covariance * off_diagonal


def _problems(results: Results, pilots: Indices, pilot: str, zero: Flags, zero_pilot: Indices) -> dict[int, str]:
    """Why a measurand has no differences, by its index.

    `zero` marks the rows whose own value cannot be divided by, and `zero_pilot` lists the visits whose P cannot.
    """
    index = results._index
    unmeasured = np.setdiff1d(np.arange(len(index.measurands)), index.measurand[pilots]).tolist()
    problems = dict.fromkeys(unmeasured, f"The pilot {pilot} has no result here, so no difference can be taken.")

    zero_divisors = dict.fromkeys(zero_pilot.tolist(), "the mean of the pilot's values")  # by row
    for row in np.flatnonzero(zero).tolist():
        zero_divisors[row] = f"{results.labels[row]}'s value"
    for row, what in zero_divisors.items():
        problems.setdefault(int(index.measurand[row]), f"Relative differences are undefined: {what} is zero.")
    return problems


def _warnings(results: Results, doubts: dict[WarningText, Indices], unevaluated: list[int]) -> list[WarningText]:
    """What is doubtful about single visits."""
    warnings = []
    for doubt, rows in doubts.items():
        for name, measurands in _by_visit(results, rows, unevaluated).items():
            warnings.append(WarningText(f"{name} ({describe_all(measurands)}): {doubt}.", doubt.kind))
    return warnings


def _by_visit(results: Results, rows: Indices, unevaluated: list[int]) -> dict[str, list[MeasurandKey]]:
    """The measurands of these rows under each visit's name, so that a visit earns one warning and not forty."""
    visits = defaultdict(list)
    evaluated = ~np.isin(results._index.measurand[rows], unevaluated)
    for row in rows[evaluated].tolist():
        travelling = f" of set {results.set[row]}" if results.set[row] else ""
        name = f"{results.labels[row]} at step {results.step[row]}{travelling}"
        visits[name].append((results.artefact[row], results.point[row]))
    return visits
