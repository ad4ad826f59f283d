"""Values that are known from outside the comparison, as from weighing."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from analysis.arrays import Floats
from analysis.columns import MeasurandKey, Texts, describe, first_repeat, numbered, numbers, require_rows, texts
from analysis.errors import AnalysisError


@dataclass(frozen=True, init=False, eq=False)
class Assigned:
    """The assigned values as read-only columns, in the results' unit. A single entry stands for a whole column.

    Args:
        value: the assigned value.
        u: its standard uncertainty. Different rows are taken as independent.
        artefact, point: together, the measurand.
        set: the sample that it is for. A row with none serves every sample that has no row of its own.

    Raises:
        AnalysisError: naming the row, the column and the cause.
    """

    value: Floats
    u: Floats
    artefact: tuple[str, ...]
    point: tuple[str, ...]
    set: tuple[str, ...]

    def __init__(
        self,
        *,
        value: ArrayLike,
        u: ArrayLike,
        artefact: Texts | None = None,
        point: Texts | None = None,
        set: Texts | None = None,
    ) -> None:
        n = int(np.size(value))
        if not n:
            raise AnalysisError("The table of assigned values has no rows.", field="assigned")
        vars(self).update(
            value=numbers("value", value, n),
            u=numbers("u", u, n),
            artefact=texts("artefact", artefact, n).column,
            point=texts("point", point, n).column,
            set=texts("set", set, n).column,
        )
        require_rows(np.abs(self.value) <= 1e100, "value", "The assigned value must be a finite number.")
        require_rows(
            (self.u >= 0) & (self.u <= 1e100), "u", "The uncertainty must be a finite number, zero or greater."
        )
        _, place = numbered(self.keys)
        rows = first_repeat(place)
        if rows:
            artefact, point, sample = self.keys[rows[0]]
            where = describe((artefact, point)) + (f", set {sample}" if sample else "")
            raise AnalysisError(f"There are two assigned values for {where}.", rows=rows)

    def __len__(self) -> int:
        return len(self.value)

    @property
    def keys(self) -> list[tuple[str, str, str]]:
        """Each row's artefact, point and set."""
        return list(zip(self.artefact, self.point, self.set, strict=True))


def rows_by_measurand(assigned: Assigned) -> dict[MeasurandKey, dict[str, int]]:
    """The rows of the table, by measurand and then by set. A measurand that it lacks gives an empty dict."""
    rows: dict[MeasurandKey, dict[str, int]] = defaultdict(dict)
    for row, (artefact, point, sample) in enumerate(assigned.keys):
        rows[artefact, point][sample] = row
    return rows
