"""What the link laboratories bring from an earlier comparison."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from analysis.arrays import Floats, Indices
from analysis.columns import (
    MeasurandKey,
    TextColumn,
    Texts,
    describe,
    first_repeat,
    laboratories,
    measurands,
    numbers,
    require_rows,
    texts,
)
from analysis.errors import AnalysisError


@dataclass(frozen=True, init=False, eq=False)
class Links:
    """The link table as read-only columns, one entry a measurand and link laboratory.

    Numbers are in the results' unit, or plain fractions when differences are relative. A single value stands for a
    whole column.

    Args:
        lab: a laboratory that took part in both comparisons.
        d: its degree of equivalence in the earlier one.
        u_random: the random part of its uncertainty there.
        weight: its weight in the earlier reference value.
        u_reference: the standard uncertainty of that reference value, the same for all links of a measurand.
        s: the earlier comparison's transfer term. Zero by default.
        u_stability: the uncertainty of the change of the laboratory's scale since then. Zero by default.
        artefact, point: together, the measurand.

    Raises:
        AnalysisError: naming the row, the column and the cause.
    """

    lab: tuple[str, ...]
    d: Floats
    u_random: Floats
    weight: Floats
    u_reference: Floats
    s: Floats
    u_stability: Floats
    artefact: tuple[str, ...]
    point: tuple[str, ...]

    def __init__(
        self,
        *,
        lab: Texts,
        d: ArrayLike,
        u_random: ArrayLike,
        weight: ArrayLike,
        u_reference: ArrayLike,
        s: ArrayLike | None = None,
        u_stability: ArrayLike | None = None,
        artefact: Texts | None = None,
        point: Texts | None = None,
    ) -> None:
        labs = laboratories(lab, when_empty="The link table has no rows.")
        n = len(labs.column)
        artefacts, points = texts("artefact", artefact, n), texts("point", point, n)
        vars(self).update(
            lab=labs.column,
            d=numbers("d", d, n),
            u_random=_uncertainties("u_random", u_random, n),
            weight=numbers("weight", weight, n),
            u_reference=_uncertainties("u_reference", u_reference, n),
            s=_uncertainties("s", s, n),
            u_stability=_uncertainties("u_stability", u_stability, n),
            artefact=artefacts.column,
            point=points.column,
        )
        require_rows(np.abs(self.d) <= 1e100, "d", "The degree of equivalence must be a finite number.")
        require_rows((self.weight >= 0) & (self.weight <= 1), "weight", "The weight must be a fraction from 0 to 1.")
        self._check_measurands(labs, *measurands(artefacts, points))

    def __len__(self) -> int:
        return len(self.lab)

    def _check_measurands(self, labs: TextColumn, distinct: tuple[MeasurandKey, ...], measurand: Indices) -> None:
        """A laboratory is listed once for a measurand, and all links of a measurand give one u_reference."""
        rows = first_repeat(measurand * len(labs.distinct) + labs.place)
        if rows:
            where = describe(distinct[measurand[rows[0]]])
            raise AnalysisError(f"{self.lab[rows[0]]} is listed twice as a link for {where}.", rows=rows)
        _, first_rows = np.unique(measurand, return_index=True)
        first = first_rows[measurand]  # for each row, the first row of its measurand
        differs = ~np.isclose(self.u_reference, self.u_reference[first], rtol=1e-9, atol=0)
        if differs.any():
            row = int(differs.argmax())
            reason = "The earlier reference value has one uncertainty, but these links of one measurand give two."
            raise AnalysisError(reason, field="u_reference", rows=(int(first[row]), row))


def _uncertainties(name: str, given: ArrayLike | None, length: int) -> Floats:
    column = numbers(name, 0 if given is None else given, length)
    require_rows((column >= 0) & (column <= 1e100), name, "This uncertainty must be a finite number, zero or greater.")
    return column
