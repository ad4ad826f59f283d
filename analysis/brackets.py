"""Each participant's visit, between the pilot's visits before and after it."""

from dataclasses import dataclass

import numpy as np

from analysis.arrays import Flags, Floats, Indices, quotient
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

    def pilot_value(self, value: Floats) -> Floats:
        """P = (b + a)/2 for each visit: the mean of the pilot's values before and after it."""
        return (value[self.before] + value[self.after]) / 2

    def difference(self, value: Floats, relative: bool) -> Floats:
        """y − P, or y/P − 1. Subtracting first keeps the digits that a large common value would round away."""
        y = value[self.visit]
        difference = ((y - value[self.before]) + (y - value[self.after])) / 2
        return quotient(difference, self.pilot_value(value)) if relative else difference

    def transfer(self, value: Floats, relative: bool) -> Floats:
        """t = |a − b| / (2√3), over |P| when relative.

        Nobody knows when the artefact changed between the pilot's values b and a. So the change is taken as the full
        width of a rectangular distribution.
        """
        t: Floats = np.abs(value[self.after] - value[self.before]) / np.sqrt(12)
        return quotient(t, np.abs(self.pilot_value(value))) if relative else t


def bracket(results: Results, pilot: str) -> Brackets:
    """Find the pilot's nearest visits with the same measurand and set. One at the same step counts as before."""
    route = routes(results)
    by_pilot = _by_pilot(results, pilot)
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
    found = has_before | has_after
    return Brackets(pilot=pilots, visit=visits[found], before=before[found], after=after[found], orphan=visits[~found])


def routes(results: Results) -> Indices:
    """One number for each measurand and set."""
    index = results._index
    return index.measurand * len(index.sets) + index.set


def _by_pilot(results: Results, pilot: str) -> Flags:
    labs = results._index.labs
    if pilot not in labs:
        raise AnalysisError(f"The pilot {pilot} has no results. The laboratories are {', '.join(labs)}.", field="pilot")
    flags: Flags = results._index.lab == labs.index(pilot)
    return flags
