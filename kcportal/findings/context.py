"""An evaluation, with what a reader needs to know that the statistics do not."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from analysis import METHODS, Evaluation, Results
from analysis.arrays import Flags, Floats
from kcportal.figures import Scale
from kcportal.findings.numbers import typical, value_scale

Key = tuple[str, str, str]


@dataclass(frozen=True)
class Calibration:
    """A value of an artefact from before the comparison, labelled by its date, with its standard uncertainty."""

    label: str
    value: float
    u: float = 0.0


@dataclass(frozen=True)
class History:
    """What shows an artefact's stability, besides the results that were evaluated."""

    pilot: str | None = None
    earlier: Mapping[Key, Sequence[Calibration]] = field(default_factory=dict)  # by (artefact, point, set)
    dropped: Results | None = None  # left out of the evaluation


@dataclass(frozen=True)
class Findings:
    evaluation: Evaluation
    quantity: str = ""
    unit: str = ""
    reasons: Mapping[Key, str] = field(default_factory=dict)  # for exclusions, by (artefact, point, lab)
    alternative: Evaluation | None = None
    bilateral: bool = False
    typed_values: Sequence[str | None] = ()  # for each row of the results
    typed_u: Sequence[str | None] = ()
    history: History = field(default_factory=History)
    linked_to: str = ""  # the earlier comparison's identifier

    def __post_init__(self) -> None:
        if self.alternative and is_relative(self.alternative) != self.relative:
            raise ValueError("An alternative evaluation shares the graphs, so both must be relative or neither.")
        if {len(self.typed_values), len(self.typed_u)} - {0, len(self.evaluation.results)}:
            raise ValueError("Typed digits need one entry for each row of the results.")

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
        e = self.evaluation
        return e.reported & ~e.included & np.isfinite(e.reference)[:, None]

    def reason(self, m: int, i: int) -> str:
        """Why a result is excluded."""
        e = self.evaluation
        cell = (*e.measurands[m], e.labs[i])
        if given := self.reasons.get(cell):
            return given
        if e.outlier[m, i]:
            return f"An outlier: |d|/U exceeded {e.options.outliers:g}."
        if cell in self._declared_excluded:
            return "Marked as excluded in the results; no reason is recorded."
        return "Not in the largest consistent subset."

    @cached_property
    def _declared_excluded(self) -> set[Key]:
        r = self.evaluation.results
        return {(r.artefact[row], r.point[row], r.lab[row]) for row in np.flatnonzero(~r.included)}

    @property
    def uneven(self) -> bool:
        """Whether degrees of equivalence have intervals of their own in place of ±U."""
        return has_intervals(self.evaluation)

    @cached_property
    def discrepant(self) -> Flags:
        """Where a degree of equivalence's 95 % interval does not hold zero, whatever the k of En."""
        e = self.evaluation
        return (e.d_low > 0) | (e.d_high < 0) if self.uneven else np.abs(e.d) > e.U

    @cached_property
    def scale(self) -> Scale:
        """For differences and uncertainties in a table of all measurands."""
        return Scale.fitting(2 * typical(self.evaluation.u), self.unit, relative=self.relative)

    def scale_of(self, m: int) -> Scale:
        return self.scale_for(2 * typical(self.evaluation.u[m]))

    def scale_for(self, size: float) -> Scale:
        """The common scale, unless it is far from this size."""
        if 0.01 <= self.scale.apply(size) < 1000:
            return self.scale
        return Scale.fitting(size, self.unit, relative=self.relative)

    def x_scale(self, m: int | None = None) -> Scale:
        """For reduced values and reference values, at one measurand or all."""
        e, rows = self.evaluation, slice(None) if m is None else m
        if e.options.difference:
            return self.scale if m is None else self.scale_of(m)
        return value_scale(e.x[rows], e.u[rows], self.unit)

    @cached_property
    def other(self) -> dict[str, Floats]:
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
    padded: Floats = np.pad(getattr(source, name), (0, 1), constant_values=np.nan)
    orders = [_places(source.measurands, like.measurands), _places(source.labs, like.labs)]
    return padded[np.ix_(*orders[: padded.ndim])]


def _places(among: Sequence[object], wanted: Sequence[object]) -> list[int]:
    places = {name: place for place, name in enumerate(among)}
    return [places.get(name, -1) for name in wanted]
