"""Reduction to differences from the pilot: for stars, loops, and artefacts that may have moved.

A participant's value y at a visit is compared with P, the mean of the pilot's values before and after. Over R visits:

    x = mean(y − P), or mean(y/P − 1) when relative         u² = u_own² + u_pilot² + u_transfer²
    u_transfer² = Σt²/R², with t from `Brackets.transfer`   u_pilot² = Σ(g·r)² over the pilot's visits

g is a pilot visit's coefficient in x, and r its random part. The pilot's correlated part is the same in every
laboratory's x, and so cancels between them.
"""

from collections import defaultdict

import numpy as np

from analysis.arrays import Flags, Floats, Indices
from analysis.brackets import Brackets, bracket
from analysis.columns import MeasurandKey, describe_all
from analysis.reduction import Cells, Reduced, random_part
from analysis.results import Results

NO_RANDOM_PART = (
    "The pilot {pilot} states no random part of its uncertainty for {where}, "
    "so its noise is missing from the uncertainty of the differences."
)


def reduce_to_differences(results: Results, pilot: str, *, relative: bool, pilot_transfer: bool) -> Reduced:
    """x is the mean of a laboratory's differences from the pilot, whose own x is zero."""
    brackets = bracket(results, pilot)
    # A relative difference has relative uncertainties: each is divided by the size of its own value.
    size = _sizes(results) if relative else np.ones(len(results))
    correlated = results.u_correlated / size
    random = random_part(results) / size

    visit = brackets.visit
    cells = Cells(results, visit)
    x = cells.mean(brackets.difference(results.value, relative))
    u_own, u_random = cells.uncertainties(correlated[visit], random[visit])
    u_transfer = cells.u_of_mean(brackets.transfer(results.value, relative) ** 2)
    u_pilot, covariance = _pilot_noise(results, brackets, cells, random)

    # The pilot differs from itself by zero. Its uncertainty is that of its scale: the mean u of its visits.
    p = results._index.labs.index(pilot)
    u_of_visits = (results.u / size)[brackets.pilot]
    u_own[:, p] = Cells(results, brackets.pilot).mean(u_of_visits)[:, p]
    # In a bilateral comparison such as COOMET.PR-S7, the artefact's change is charged to both sides alike.
    u_transfer[:, p] = _root_mean_square(u_transfer) if pilot_transfer else 0
    x[:, p] = u_random[:, p] = u_pilot[:, p] = 0

    problems = _problems(results, brackets, pilot, np.isnan(size), relative)
    for column in (x, u_own, u_random, u_pilot, u_transfer):
        column[list(problems)] = np.nan
        column[np.isnan(x)] = np.nan
    warnings = _warnings(results, brackets, pilot, list(problems), relative)
    u = np.sqrt(u_own**2 + u_pilot**2 + u_transfer**2)
    return Reduced(
        x=x,
        u=u,
        u_own=u_own,
        u_random=u_random,
        u_pilot=u_pilot,
        u_transfer=u_transfer,
        covariance=covariance,
        problems=problems,
        warnings=warnings,
    )


def _sizes(results: Results) -> Floats:
    """|value|, or NaN where it is too near zero to divide by."""
    size = np.abs(results.value)
    return np.where(size > results.u * 1e-50, size, np.nan)


def _root_mean_square(values: Floats) -> Floats:
    """Over the laboratories that have a value, and zero where none has."""
    count = np.maximum((~np.isnan(values)).sum(axis=1), 1)
    rms: Floats = np.sqrt(np.nansum(values**2, axis=1) / count)
    return rms


def _pilot_noise(results: Results, brackets: Brackets, cells: Cells, random: Floats) -> tuple[Floats, Floats | None]:
    """u_pilot² = Σ(g·r)² and C = Σ g_i·g_j·r², where g is a pilot visit's coefficient in a laboratory's x."""
    index = results._index
    n_measurands, n_labs = cells.shape
    # g has a row for each of the pilot's visits, and a column for each laboratory.
    row_of_g = np.zeros(len(results), dtype=np.int64)
    row_of_g[brackets.pilot] = np.arange(len(brackets.pilot))
    g = np.zeros((len(brackets.pilot), n_labs))
    # Each of a laboratory's R visits is 1/R of its x, and takes half of P from either side.
    share = 0.5 / cells.count.ravel(order="F")[cells.cell]
    for side in (brackets.before, brackets.after):
        np.add.at(g, (row_of_g[side], index.lab[brackets.visit]), share)

    noise = g * np.nan_to_num(random[brackets.pilot, None])  # g·r
    measurand = index.measurand[brackets.pilot]
    variance = np.zeros_like(cells.count)
    np.add.at(variance, measurand, noise**2)

    # In a loop, several laboratories are compared with one visit of the pilot, and share its error. In a star none are.
    shared = np.count_nonzero(noise, axis=1) > 1
    if not shared.any():
        return np.sqrt(variance), None
    covariance = np.zeros((n_measurands, n_labs, n_labs))
    np.add.at(covariance, measurand[shared], noise[shared, :, None] * noise[shared, None, :])
    off_diagonal = 1 - np.eye(n_labs)  # the diagonal is u_pilot², which is in u already
    return np.sqrt(variance), covariance * off_diagonal


def _problems(results: Results, brackets: Brackets, pilot: str, zero: Flags, relative: bool) -> dict[int, str]:
    """Why a measurand has no differences, by its index. `zero` marks the rows whose value cannot be divided by."""
    index = results._index
    unmeasured = np.setdiff1d(np.arange(len(index.measurands)), index.measurand[brackets.pilot]).tolist()
    problems = dict.fromkeys(unmeasured, f"The pilot {pilot} has no result here, so no difference can be taken.")

    zero_divisors = {}  # by row
    if relative:
        for row in brackets.before[brackets.pilot_value(results.value) == 0].tolist():
            zero_divisors[row] = "the mean of the pilot's values"
    for row in np.flatnonzero(zero).tolist():
        zero_divisors[row] = f"{results.lab[row]}'s value"
    for row, what in zero_divisors.items():
        problems.setdefault(int(index.measurand[row]), f"Relative differences are undefined: {what} is zero.")
    return problems


def _warnings(results: Results, brackets: Brackets, pilot: str, unevaluated: list[int], relative: bool) -> list[str]:
    """What is doubtful about single visits, and then whether the pilot's noise is missing."""
    index = results._index
    visit, before, step = brackets.visit, brackets.before, results.step
    doubts = {
        "the pilot never measured this set, so the visit is left out": brackets.orphan,
        "the pilot measured on one side of it only, so it has no transfer uncertainty": visit[before == brackets.after],
        "the pilot has a visit with the same step, which counts as the earlier": visit[step[before] == step[visit]],
    }
    if relative:
        opposite = np.sign(results.value[visit]) != np.sign(brackets.pilot_value(results.value))
        doubts["its value and the pilot's have opposite signs"] = visit[opposite]
    warnings = []
    for doubt, rows in doubts.items():
        for name, measurands in _by_visit(results, rows, unevaluated).items():
            warnings.append(f"{name} ({describe_all(measurands)}): {doubt}.")

    used = np.union1d(before, brackets.after)
    without_random_part = used[random_part(results)[used] == 0]
    if len(without_random_part):
        measurands = [index.measurands[m] for m in np.unique(index.measurand[without_random_part]).tolist()]
        warnings.append(NO_RANDOM_PART.format(pilot=pilot, where=describe_all(measurands)))
    return warnings


def _by_visit(results: Results, rows: Indices, unevaluated: list[int]) -> dict[str, list[MeasurandKey]]:
    """The measurands of these rows under each visit's name, so that a visit earns one warning and not forty."""
    visits = defaultdict(list)
    evaluated = ~np.isin(results._index.measurand[rows], unevaluated)
    for row in rows[evaluated].tolist():
        travelling = f" of set {results.set[row]}" if results.set[row] else ""
        name = f"{results.lab[row]} at step {results.step[row]}{travelling}"
        visits[name].append((results.artefact[row], results.point[row]))
    return visits
