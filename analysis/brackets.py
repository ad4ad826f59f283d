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
        return (value[self.before] + value[self.after]) / 2

    def difference(self, value: Floats, relative: bool) -> Floats:
        """y − P, or y/P − 1. Subtracting first keeps the digits that a large common value would round away."""
        y = value[self.visit]
        difference = ((y - value[self.before]) + (y - value[self.after])) / 2
        return quotient(difference, self.pilot_value(value)) if relative else difference

    def transfer(self, value: Floats, relative: bool) -> Floats:
        """The pilot's change across the visit, as the full width of a rectangular distribution."""
        t: Floats = np.abs(value[self.after] - value[self.before]) / np.sqrt(12)
        return quotient(t, np.abs(self.pilot_value(value))) if relative else t


def bracket(results: Results, pilot: str) -> Brackets:
    """Find the pilot's nearest visits with the same measurand and set. One at the same step counts as before."""
    route = routes(results)
    order = np.lexsort((~_by_pilot(results, pilot), results.step, route))
    is_pilot = _by_pilot(results, pilot)[order]
    pilots, visits = order[is_pilot], order[~is_pilot]
    passed = np.cumsum(is_pilot)[~is_pilot]
    before, after = pilots[np.maximum(passed - 1, 0)], pilots[np.minimum(passed, len(pilots) - 1)]
    has_before, has_after = route[before] == route[visits], route[after] == route[visits]
    before, after = np.where(has_before, before, after), np.where(has_after, after, before)
    found = has_before | has_after
    return Brackets(pilots, visits[found], before[found], after[found], visits[~found])


def routes(results: Results) -> Indices:
    """One number for each measurand and set."""
    at = results._layout
    return at.measurand * len(at.sets) + at.set


def _by_pilot(results: Results, pilot: str) -> Flags:
    labs = results._layout.labs
    if pilot not in labs:
        raise AnalysisError(f"The pilot {pilot} has no results. The laboratories are {', '.join(labs)}.", field="pilot")
    flags: Flags = results._layout.lab == labs.index(pilot)
    return flags
