"""Laboratories whose errors are correlated, because one takes its scale from another.

The coefficient ρ joins the correlated parts c of their uncertainties, and not the random parts: C_ij gains ρ·c_i·c_j.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from analysis.arrays import Flags, Floats
from analysis.columns import Texts, describe, laboratories, numbers, require_rows, texts
from analysis.errors import AnalysisError
from analysis.results import RowIndex
from analysis.warning import WarningKind, WarningText

ROUNDING = 1e-10  # an eigenvalue of a correlation matrix that is smaller than this is zero


@dataclass(frozen=True, init=False, eq=False)
class Correlations:
    """The table of correlations as read-only columns, one entry a pair. A single value stands for a whole column.

    Args:
        lab, other: the two laboratories, in either order. A name stands for all of that laboratory's variants.
        correlation: ρ, from −1 to 1.
        artefact, point: where it holds. An empty one means every one, and the row that names more comes first.

    Raises:
        AnalysisError: naming the row, the column and the cause.
    """

    lab: tuple[str, ...]
    other: tuple[str, ...]
    correlation: Floats
    artefact: tuple[str, ...]
    point: tuple[str, ...]

    def __init__(
        self,
        *,
        lab: Texts,
        other: Texts,
        correlation: ArrayLike,
        artefact: Texts | None = None,
        point: Texts | None = None,
    ) -> None:
        labs = laboratories(lab, when_empty="The table of correlations has no rows.").column
        n = len(labs)
        vars(self).update(
            lab=labs,
            other=texts("other", other, n).column,
            correlation=numbers("correlation", correlation, n),
            artefact=texts("artefact", artefact, n).column,
            point=texts("point", point, n).column,
        )
        require_rows(np.abs(self.correlation) <= 1, "correlation", "The correlation must be a number from −1 to 1.")
        different = np.array(self.lab) != np.array(self.other)
        require_rows(different, "other", "A correlation is between two different laboratories.")
        first_rows: dict[object, int] = {}
        for row in range(n):
            pair = frozenset((self.lab[row], self.other[row]))
            first = first_rows.setdefault((pair, self.artefact[row], self.point[row]), row)
            if self.correlation[first] != self.correlation[row]:
                reason = f"{self.lab[row]} and {self.other[row]} are given two different correlations."
                raise AnalysisError(reason, field="correlation", rows=(first, row))

    def __len__(self) -> int:
        return len(self.lab)


def general_first(table: Correlations) -> list[int]:
    """The table's rows: first those that name no artefact and no point, and last those that name both."""

    def how_particular(row: int) -> tuple[bool, bool]:
        return bool(table.artefact[row]), bool(table.point[row])

    return sorted(range(len(table)), key=how_particular)


def coefficients(table: Correlations, index: RowIndex, present: Flags) -> tuple[Floats, list[WarningText]]:
    """ρ shaped (M, L, L) with a zero diagonal, and warnings of the rows that match no result.

    Raises:
        AnalysisError: if no row matches, or if no errors could have these correlations.
    """
    artefacts, points = np.array(index.measurands).T
    rho = np.zeros((*present.shape, len(index.labs)))
    unmatched = []
    # The general rows are entered first, so that the particular ones overwrite them.
    for row in general_first(table):
        applies = np.ones(len(artefacts), dtype=bool)
        if table.artefact[row]:
            applies &= artefacts == table.artefact[row]
        if table.point[row]:
            applies &= points == table.point[row]
        first, second = index.columns_of(table.lab[row]), index.columns_of(table.other[row])
        if not (applies.any() and first and second):
            unmatched.append(_pair(table, row))
            continue
        measurands: list[int] = np.flatnonzero(applies).tolist()
        rho[np.ix_(measurands, first, second)] = table.correlation[row]
        rho[np.ix_(measurands, second, first)] = table.correlation[row]
    if len(unmatched) == len(table):
        raise AnalysisError(
            f"No row of the correlations matches the results. One is for {unmatched[0]}; "
            "the laboratories, artefact and point must be spelt as in the results.",
            field="correlations",
        )
    identity = np.eye(len(index.labs))
    both_present = present[:, :, None] & present[:, None, :]
    rho = np.where(both_present & (identity == 0), rho, 0)
    # A negative eigenvalue would give some combination of the results a negative variance.
    least_eigenvalue = np.linalg.eigvalsh(rho + identity)[:, 0]
    why = "they contradict each other. Two laboratories that take their scale from a third are correlated too."
    _refuse(least_eigenvalue < -ROUNDING, index, why)
    unused = [f"The correlation of {pair} matches no results, and is not used." for pair in unmatched]
    return rho, [WarningText(text, WarningKind.UNUSED_CORRELATION) for text in unused]


def with_correlations(covariance: Floats | None, rho: Floats, correlated: Floats, u: Floats, index: RowIndex) -> Floats:
    """C + ρ·c_i·c_j. `correlated` and `u` are shaped (M, L), with NaN where a laboratory has no value."""
    c, u = np.nan_to_num(correlated), np.nan_to_num(u, nan=1)
    whole: Floats = rho * c[:, :, None] * c[:, None, :]
    if covariance is not None:
        whole += covariance
    # An eigenvalue of zero would make some difference between results exact.
    correlation = whole / u[:, :, None] / u[:, None, :] + np.eye(len(index.labs))
    least_eigenvalue = np.linalg.eigvalsh(correlation)[:, 0]
    why = "results that are fully correlated must state a random part (u_correlated less than u)."
    _refuse(least_eigenvalue < ROUNDING, index, why)
    return whole


def _refuse(failing: Flags, index: RowIndex, why: str) -> None:
    if failing.any():
        where = describe(index.measurands[int(failing.argmax())])
        reason = f"The correlations give a matrix that is not positive definite for {where}: {why}"
        raise AnalysisError(reason, field="correlations")


def _pair(table: Correlations, row: int) -> str:
    pair = f"{table.lab[row]} and {table.other[row]}"
    measurand = table.artefact[row], table.point[row]
    return f"{pair} at {describe(measurand)}" if any(measurand) else pair
