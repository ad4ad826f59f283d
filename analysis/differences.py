"""Reduction to differences from the pilot: for stars, loops, and artefacts that may have moved."""

from collections import defaultdict

import numpy as np

from analysis.arrays import Flags, Floats, Indices
from analysis.brackets import Brackets, bracket
from analysis.columns import Measurand, describe_all
from analysis.reduction import Cells, Reduced, random_part
from analysis.results import Results

NO_RANDOM_PART = (
    "The pilot {pilot} states no random part of its uncertainty for {where}, "
    "so its noise is missing from the uncertainty of the differences."
)


def reduce_to_differences(results: Results, pilot: str, *, relative: bool, pilot_transfer: bool) -> Reduced:
    """x is the mean of a laboratory's differences from the pilot, whose own x is zero."""
    brackets = bracket(results, pilot)
    size = _sizes(results) if relative else np.ones(len(results))
    correlated, random = results.u_correlated / size, random_part(results) / size
    cells, visit = Cells(results, brackets.visit), brackets.visit
    x = cells.mean(brackets.difference(results.value, relative))
    u_own, u_random = cells.uncertainties(correlated[visit], random[visit])
    u_transfer = cells.u_of_mean(brackets.transfer(results.value, relative) ** 2)
    u_pilot, covariance = _pilot_noise(results, brackets, cells, random)

    p = results._layout.labs.index(pilot)
    u_own[:, p] = Cells(results, brackets.pilot).mean((results.u / size)[brackets.pilot])[:, p]
    u_transfer[:, p] = _root_mean_square(u_transfer) if pilot_transfer else 0
    x[:, p] = u_random[:, p] = u_pilot[:, p] = 0

    problems = _problems(results, brackets, pilot, np.isnan(size), relative)
    for column in (x, u_own, u_random, u_pilot, u_transfer):
        column[list(problems)] = np.nan
        column[np.isnan(x)] = np.nan
    warnings = _warnings(results, brackets, pilot, list(problems), relative)
    u = np.sqrt(u_own**2 + u_pilot**2 + u_transfer**2)
    return Reduced(x, u, u_own, u_random, u_pilot, u_transfer, covariance, problems, warnings)


def _sizes(results: Results) -> Floats:
    """|value|, or NaN where it is too near zero to divide by."""
    size = np.abs(results.value)
    return np.where(size > results.u * 1e-50, size, np.nan)


def _root_mean_square(values: Floats) -> Floats:
    rms: Floats = np.sqrt(np.nansum(values**2, axis=1) / np.maximum((~np.isnan(values)).sum(axis=1), 1))
    return rms


def _pilot_noise(results: Results, brackets: Brackets, cells: Cells, random: Floats) -> tuple[Floats, Floats | None]:
    """u_pilot² = Σ(g·r)² and C = Σ g_i·g_j·r², where g is a pilot visit's coefficient in a laboratory's x."""
    at, (measurands, labs) = results._layout, cells.shape
    place = np.zeros(len(results), dtype=np.int64)
    place[brackets.pilot] = np.arange(len(brackets.pilot))
    g = np.zeros((len(brackets.pilot), labs))
    for side in (brackets.before, brackets.after):
        np.add.at(g, (place[side], at.lab[brackets.visit]), 0.5 / cells.count.ravel(order="F")[cells.cell])
    noise, measurand = g * np.nan_to_num(random[brackets.pilot, None]), at.measurand[brackets.pilot]
    variance = np.zeros_like(cells.count)
    np.add.at(variance, measurand, noise**2)
    shared = np.count_nonzero(noise, axis=1) > 1
    if not shared.any():
        return np.sqrt(variance), None
    covariance = np.zeros((measurands, labs, labs))
    np.add.at(covariance, measurand[shared], noise[shared, :, None] * noise[shared, None, :])
    return np.sqrt(variance), covariance * (1 - np.eye(labs))


def _problems(results: Results, brackets: Brackets, pilot: str, zero: Flags, relative: bool) -> dict[int, str]:
    at = results._layout
    unmeasured = np.setdiff1d(np.arange(len(at.measurands)), at.measurand[brackets.pilot]).tolist()
    problems = dict.fromkeys(unmeasured, f"The pilot {pilot} has no result here, so no difference can be taken.")
    undefined = {row: f"{results.lab[row]}'s value" for row in np.flatnonzero(zero).tolist()}
    if relative:
        cancelled = brackets.before[brackets.pilot_value(results.value) == 0].tolist()
        undefined = dict.fromkeys(cancelled, "the mean of the pilot's values") | undefined
    for row, what in undefined.items():
        problems.setdefault(int(at.measurand[row]), f"Relative differences are undefined: {what} is zero.")
    return problems


def _warnings(results: Results, brackets: Brackets, pilot: str, unevaluated: list[int], relative: bool) -> list[str]:
    visit, before, step = brackets.visit, brackets.before, results.step
    opposite = relative & (np.sign(results.value[visit]) != np.sign(brackets.pilot_value(results.value)))
    cases = {
        "the pilot never measured this set, so the visit is left out": brackets.orphan,
        "the pilot measured on one side of it only, so it has no transfer uncertainty": visit[before == brackets.after],
        "the pilot has a visit with the same step, which counts as the earlier": visit[step[before] == step[visit]],
        "its value and the pilot's have opposite signs": visit[opposite],
    }
    warnings = [
        f"{who} ({describe_all(where)}): {what}."
        for what, rows in cases.items()
        for who, where in _by_visit(results, rows, unevaluated).items()
    ]
    used = np.union1d(before, brackets.after)
    if quiet := np.unique(results._layout.measurand[used[random_part(results)[used] == 0]]).tolist():
        where = describe_all([results._layout.measurands[m] for m in quiet])
        warnings.append(NO_RANDOM_PART.format(pilot=pilot, where=where))
    return warnings


def _by_visit(results: Results, rows: Indices, unevaluated: list[int]) -> dict[str, list[Measurand]]:
    """The measurands of these rows under each visit's name, so that a visit earns one warning and not forty."""
    visits = defaultdict(list)
    for row in rows[~np.isin(results._layout.measurand[rows], unevaluated)].tolist():
        travelling = f" of set {results.set[row]}" if results.set[row] else ""
        name = f"{results.lab[row]} at step {results.step[row]}{travelling}"
        visits[name].append((results.artefact[row], results.point[row]))
    return visits
