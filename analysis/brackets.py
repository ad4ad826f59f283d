"""Each participant's visit, between the pilot's visits before and after it."""

from dataclasses import dataclass

import numpy as np

from analysis.arrays import Flags, Floats, Indices, quotient
from analysis.columns import describe
from analysis.errors import AnalysisError
from analysis.results import Results


@dataclass(frozen=True)
class Brackets:
    """Row numbers in the results. Where the pilot measured on one side only, `before` and `after` are that visit."""

    pilot: Indices  # the pilot's visits, by measurand, set and step
    visit: Indices  # participants' visits to a set that the pilot measured too, in the same order
    before: Indices
    after: Indices
    orphan: Indices  # participants' visits to a set that the pilot never measured
    is_own: Flags  # for each of `visit`: it is another variant of the pilot's, from the very visit `before`

    def pilot_value(self, value: Floats) -> Floats:
        """P = (b + a)/2 for each visit: the mean of the pilot's values before and after it."""
        return (value[self.before] + value[self.after]) / 2

    def difference(self, value: Floats, relative: bool) -> Floats:
        """y − P, or y/P − 1. Subtracting first keeps the digits that a large common value would round away."""
        y = value[self.visit]
        difference = ((y - value[self.before]) + (y - value[self.after])) / 2
        return quotient(difference, self.pilot_value(value)) if relative else difference

    def transfer(self, value: Floats) -> Floats:
        """t = |a − b| / (2√3).

        Nobody knows when the artefact changed between the pilot's values b and a. So the change is taken as the full
        width of a rectangular distribution.
        """
        t: Floats = np.abs(value[self.after] - value[self.before]) / np.sqrt(12)
        return t


def bracket(results: Results, pilot: str) -> Brackets:
    """Find the pilot's nearest visits with the same measurand and set. One at the same step counts as before."""
    route = routes(results)
    by_pilot = pilot_rows(results, pilot)
    # Line all rows up by route and then by step, with the pilot first among equal steps.
    order = np.lexsort((~by_pilot, results.step, route))
    is_pilot = by_pilot[order]
    pilots, visits = order[is_pilot], order[~is_pilot]

    # In that line, each visit has a pilot's row on either side. It counts only if it is on the same route.
    pilots_passed = np.cumsum(is_pilot)[~is_pilot]
    previous = pilots[np.maximum(pilots_passed - 1, 0)]
    following = pilots[np.minimum(pilots_passed, len(pilots) - 1)]
    has_before = route[previous] == route[visits]
    has_after = route[following] == route[visits]
    before = np.where(has_before, previous, following)
    after = np.where(has_after, following, previous)
    # The artefact did not travel between two variants of one visit, so the pilot's next visit has no part in that.
    owner = np.array(results._index.owners)[results._index.lab]
    is_own = (owner[visits] == owner[before]) & (results.step[visits] == results.step[before])
    after = np.where(is_own, before, after)
    found = has_before | has_after
    return Brackets(
        pilot=pilots,
        visit=visits[found],
        before=before[found],
        after=after[found],
        orphan=visits[~found],
        is_own=is_own[found],
    )


def routes(results: Results) -> Indices:
    """One number for each measurand and set."""
    index = results._index
    return index.measurand * len(index.sets) + index.set


def pilot_rows(results: Results, pilot: str) -> Flags:
    """Which rows are the pilot's."""
    index = results._index
    flags: Flags = index.lab == column_of(results, pilot, "pilot")[index.measurand]
    return flags


def column_of(results: Results, name: str, role: str) -> Indices:
    """For each measurand, the place among the laboratories of the one result that a pilot or a link is known by.

    Of several variants at a measurand, it is the one that is included.
    """
    index = results._index
    columns = index.columns_of(name)
    if not columns:
        raise AnalysisError(
            f"The {role} {name} has no results. The laboratories are {', '.join(index.labs)}.", field=role
        )
    if len(columns) == 1:
        return np.full(len(index.measurands), columns[0])
    # 0 for a variant with no result, 1 for an excluded one and 2 for an included one.
    rank = np.zeros((len(index.measurands), len(index.labs)), dtype=np.int64)
    rank[index.measurand, index.lab] = 2
    rank[index.measurand[~results.included], index.lab[~results.included]] = 1
    rank = rank[:, columns]
    best = rank.max(axis=1, keepdims=True)
    undecided = ((rank == best) & (best > 0)).sum(axis=1) > 1
    if undecided.any():
        where = describe(index.measurands[int(undecided.argmax())])
        reason = f"The {role} {name} has several variants for {where}. Include only one of them"
        raise AnalysisError(f'{reason}, or name one, as in "{index.labs[columns[-1]]}".', field=role)
    chosen: Indices = np.array(columns)[rank.argmax(axis=1)]
    return chosen
