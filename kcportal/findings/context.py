"""An evaluation, with what a reader needs to know that the statistics do not."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from analysis import METHODS, AnalysisError, Evaluation, Stability, pilot_stability
from analysis.arrays import Flags, Floats, Indices
from analysis.brackets import pilot_rows
from analysis.consistency import chi_squared, critical_value
from kcportal.figures import Scale
from kcportal.findings.numbers import relative_scale, smallest, typical, value_scale
from kcportal.record.measurand import Measurand
from kcportal.record.snapshot import Snapshot, StatedUncertainty
from kcportal.record.words import Words

ResultKey = tuple[str, str, str]  # artefact, point and laboratory

BY_SET_CELL = "one for each set"  # stands in a table for the reference value of a measurand that has several


@dataclass(frozen=True)
class ChiSquaredTest:
    """The χ² of `n` results with its critical value, for each of these measurands."""

    measurands: list[int]
    n: Indices
    chi2: Floats
    critical: Floats

    @property
    def passed(self) -> Flags:
        return self.chi2 <= self.critical


@dataclass(frozen=True)
class Findings:
    """An evaluation and its snapshot. Every table, graph and sentence about an evaluation is made from this."""

    evaluation: Evaluation
    snapshot: Snapshot = field(default_factory=Snapshot)
    alternative: Evaluation | None = None
    bilateral: bool = False
    words: Words = field(default_factory=Words)  # the protocol's, for artefacts and points
    # What the results' field `set` holds: "set" for a table, and "serial number" where the portal moved the artefacts.
    set_word: str = "set"
    stated: Sequence[StatedUncertainty] = ()  # what a u was converted from, if that is known
    has_type_b: bool = True  # False if it is known that no Type B uncertainties are given

    def __post_init__(self) -> None:
        if self.alternative and is_relative(self.alternative) != self.relative:
            raise ValueError("An alternative evaluation shares the graphs, so both must be relative or neither.")
        for typed in (self.snapshot.typed_values, self.snapshot.typed_u):
            if typed and len(typed) != len(self.evaluation.results):
                raise ValueError("Typed digits need one entry for each row of the results.")

    @property
    def quantity(self) -> str:
        return self.snapshot.quantity

    @property
    def unit(self) -> str:
        """That of all measurands, or empty if they differ. What shows a single one asks `measurands` for its unit."""
        return "" if self.has_several_units else self.measurands[0].unit

    @cached_property
    def has_several_units(self) -> bool:
        return len({measurand.unit for measurand in self.measurands}) > 1

    @property
    def shares_scale(self) -> bool:
        """Whether the differences at all measurands can stand under one heading, or on one axis."""
        return self.relative or not self.has_several_units

    @cached_property
    def row_units(self) -> list[str]:
        """The unit of each row of the results."""
        r = self.evaluation.results
        return self.snapshot.units_of(zip(r.artefact, r.point, strict=True))

    @property
    def linked_to(self) -> str:
        return self.snapshot.linked_to

    @cached_property
    def measurands(self) -> list[Measurand]:
        """In the evaluation's order, each with its label and its unit."""
        return self.snapshot.measurands_named(self.evaluation.measurands)

    @property
    def relative(self) -> bool:
        return is_relative(self.evaluation)

    @property
    def earlier_comparison(self) -> str:
        return self.linked_to or "the earlier comparison"

    @cached_property
    def evaluated(self) -> list[int]:
        """The indices of the measurands that could be evaluated."""
        return [m for m, problem in enumerate(self.evaluation.problems) if not problem]

    @cached_property
    def excluded(self) -> Flags:
        """Which results stay out of a reference value that exists, by measurand and laboratory."""
        e = self.evaluation
        evaluated = np.array([problem is None for problem in e.problems])
        flags: Flags = e.reported & ~e.included & evaluated[:, None]
        return flags

    @cached_property
    def test_of_all(self) -> ChiSquaredTest:
        """The consistency test with the excluded results too, at each measurand that has any.

        A laboratory's other variants stay out, since they are not independent of the one that counts. A method that
        compares set by set has a χ² of its own, and gets no such test.
        """
        e = self.evaluation
        added = self.excluded.copy()
        for i, owner in enumerate(e.owners):
            if e.variants[i]:
                its_variants = [other == owner for other in e.owners]
                added[:, i] &= ~e.included[:, its_variants].any(axis=1)
        applies = added.any(axis=1) & np.isfinite(e.chi2) & (not METHODS[e.options.method].by_set)
        rows = np.flatnonzero(applies)
        if not rows.size:
            return ChiSquaredTest([], np.zeros(0, int), np.zeros(0), np.zeros(0))
        tested = (e.included | added)[rows]
        u = np.where(np.isfinite(e.u_adj), e.u_adj, e.u)[rows]  # a cut-off acts on the test as on the weights
        n = tested.sum(axis=1)
        chi2 = chi_squared(np.where(tested, e.x[rows], 0), np.where(tested, u**-2, 0))
        return ChiSquaredTest(rows.tolist(), n, chi2, critical_value(n))

    @property
    def excluded_from(self) -> str:
        """No result has a part in an assigned value, so there an exclusion bears on the test alone."""
        return "the reference value" if self.evaluation.assigned is None else "the test of consistency"

    def by_set(self, m: int) -> bool:
        """Whether this measurand's sets have reference values of their own, and so it has none."""
        e = self.evaluation
        return e.problems[m] is None and bool(np.isnan(e.reference[m]))

    def not_reporting(self, m: int) -> list[str]:
        """The laboratories that gave no value for measurand `m`, though they did for another. That is no exclusion."""
        e = self.evaluation
        return [lab for lab in dict.fromkeys(e.results.lab) if (*e.measurands[m], lab) not in self._reported]

    @cached_property
    def _reported(self) -> set[ResultKey]:
        r = self.evaluation.results
        dropped = {(row.artefact, row.point, row.lab) for row in self.snapshot.dropped_rows}
        return dropped.union(zip(r.artefact, r.point, r.lab, strict=True))

    def reason(self, m: int, i: int) -> str:
        """Why laboratory `i` is excluded at measurand `m`. The reason that a person gave comes before any rule's."""
        e = self.evaluation
        cell = (*e.measurands[m], e.labs[i])
        if given := self._reasons.get(cell):
            return given
        if e.outlier[m, i]:
            return f"An outlier: |d|/U exceeded {e.options.outliers:g}."
        if cell in self.declared_excluded:
            return "Marked as excluded in the results; no reason is recorded."
        return "Not in the largest consistent subset."

    @cached_property
    def _reasons(self) -> dict[ResultKey, str]:
        return {(each.artefact, each.point, each.lab): each.reason for each in self.snapshot.exclusions}

    @cached_property
    def declared_excluded(self) -> set[ResultKey]:
        """The results that were excluded before the method saw them."""
        r = self.evaluation.results
        return {(r.artefact[row], r.point[row], r.labels[row]) for row in np.flatnonzero(~r.included)}

    @property
    def has_intervals(self) -> bool:
        """Whether degrees of equivalence have intervals of their own in place of ±U."""
        return has_intervals(self.evaluation)

    @cached_property
    def lopsided(self) -> bool:
        """Whether any interval is other than d ± U."""
        e = self.evaluation
        off_centre = np.abs((e.d_high + e.d_low) / 2 - e.d)
        return bool((off_centre > 1e-6 * e.U).any())  # less than that is the arithmetic's rounding

    @cached_property
    def pilot(self) -> str:
        """Its name, or "" if it has several variants and nothing says which of them to follow."""
        results = self.evaluation.results
        pilot = self.snapshot.pilot or self.evaluation.options.pilot or ""
        try:
            pilot_rows(results, pilot)
        except AnalysisError:
            return "" if pilot in results.lab else pilot
        return pilot

    @cached_property
    def changes(self) -> list[Stability]:
        """The changes between the pilot's visits, of each set that it measured more than once."""
        results = self.evaluation.results
        if self.pilot not in (*results.lab, *results.labels):
            return []
        of_each_set = pilot_stability(results, self.pilot, self.relative)
        return [each for each in of_each_set if each.changes.size]

    @cached_property
    def discrepant(self) -> Flags:
        """Kept, because tables ask for it cell by cell."""
        return self.evaluation.discrepant

    @cached_property
    def scale(self) -> Scale:
        """For differences and uncertainties at all measurands, if they share a scale."""
        return self._fitting(2 * typical(self.evaluation.u))

    def _fitting(self, size: float) -> Scale:
        return relative_scale(size, self.snapshot.relative_unit) if self.relative else Scale.fitting(size, self.unit)

    def scale_of(self, m: int) -> Scale:
        """For differences and uncertainties at one measurand."""
        size = 2 * typical(self.evaluation.u[m])
        if self.shares_scale:
            return self.scale_for(size)
        return Scale.fitting(size, self.measurands[m].unit)

    def scale_for(self, size: float) -> Scale:
        """The common scale, unless it is far from this size."""
        if 0.01 <= self.scale.apply(size) < 1000:
            return self.scale
        return self._fitting(size)

    def scales(self, rows: Sequence[int], size: float | None = None) -> list[Scale]:
        """For differences and uncertainties of about this size, in a table with a row for each of these measurands."""
        if not self.shares_scale:
            return [self.scale_of(m) for m in rows]
        shared = self.scale if size is None else self.scale_for(size)
        return [shared for _ in rows]

    def scales_side_by_side(self, measurands: Sequence[int]) -> list[Scale]:
        """For the degrees of equivalence of measurands in one figure, or in one row of a table."""
        return self.scales(measurands, smallest(self.evaluation.U[list(measurands)]))

    def x_scales(self, rows: Sequence[int]) -> list[Scale]:
        """For reduced values and reference values, in a table with a row for each of these measurands."""
        if not self.shares_scale:
            return [self.x_scale(m) for m in rows]
        shared = self.x_scale()
        return [shared for _ in rows]

    def x_scale(self, m: int | None = None) -> Scale:
        """For reduced values and reference values, at one measurand or at all that share a scale."""
        e = self.evaluation
        if e.options.difference:  # a difference from the pilot is of the size of its uncertainty
            return self.scale if m is None else self.scale_of(m)
        if m is None:
            return value_scale(e.x, e.u, self.unit)
        return value_scale(e.x[m], e.u[m], self.measurands[m].unit)

    @cached_property
    def alternative_degrees(self) -> dict[str, Floats]:
        """The alternative evaluation's degrees of equivalence, arranged like this one's."""
        if self.alternative is None:
            return {}
        return {name: aligned(self.alternative, name, self.evaluation) for name in ("d", "U", "d_low", "d_high")}


def is_relative(evaluation: Evaluation) -> bool:
    return evaluation.options.difference == "relative"


def has_intervals(evaluation: Evaluation) -> bool:
    return bool(np.isfinite(evaluation.d_low).any())


def method_title(evaluation: Evaluation) -> str:
    return "Link to the earlier comparison" if evaluation.links else METHODS[evaluation.options.method].title


def aligned(source: Evaluation, name: str, like: Evaluation) -> Floats:
    """One of `source`'s arrays in the order of `like`'s measurands and laboratories, with NaN for those it lacks."""
    # A last row and column of NaN are added, and place −1 stands for a name that `source` lacks.
    padded: Floats = np.pad(getattr(source, name), (0, 1), constant_values=np.nan)
    measurands = _places(source.measurands, like.measurands)
    if padded.ndim == 1:
        return padded[measurands]
    labs = _places(source.labs, like.labs)
    return padded[np.ix_(measurands, labs)]


def _places(among: Sequence[object], wanted: Sequence[object]) -> list[int]:
    places = {name: place for place, name in enumerate(among)}
    return [places.get(name, -1) for name in wanted]
