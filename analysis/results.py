"""What the laboratories reported."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from analysis.arrays import Flags, Floats, Indices, constant, read_only, repeated
from analysis.columns import (
    MeasurandKey,
    TextColumn,
    Texts,
    days_of,
    describe,
    first_repeat,
    laboratories,
    measurands,
    numbered,
    numbers,
    require_rows,
    texts,
)
from analysis.errors import AnalysisError


class RowIndex(NamedTuple):
    """Where each row belongs: the distinct names in order of first appearance, and each row's place among them."""

    measurands: tuple[MeasurandKey, ...]
    labs: tuple[str, ...]  # each variant counts as a laboratory, under a name such as "PTB (IDMS)"
    sets: tuple[str, ...]
    measurand: Indices
    lab: Indices
    set: Indices
    owners: tuple[str, ...]  # for each of `labs`, the laboratory's own name
    variants: tuple[str, ...]  # and its variant, or ""

    def columns_of(self, name: str) -> list[int]:
        """The places among `labs` that a name stands for: one variant, or all of a laboratory's."""
        return [i for i, lab in enumerate(self.labs) if name in (lab, self.owners[i])]


@dataclass(frozen=True, init=False, eq=False)
class Results:
    """Reported results as read-only columns, one entry a result. A single value stands for a whole column.

    Args:
        lab: who measured.
        value: what they measured.
        u: its standard uncertainty, in the value's unit.
        artefact, point: together, the measurand.
        set, step: the travelling set, and the visit's place on its route.
        u_correlated: the part of u common to all the laboratory's visits. NaN means all of u.
        dof: degrees of freedom. NaN means infinite. Only the hierarchical models and the bootstrap use them.
        included: false keeps the laboratory out of that measurand's reference value.
        unit: the measurand's. It is carried along and never converted, so a measurand has only one.
        date: the middle of the measurement, as in 2024-03-31, or "". A drift is fitted over these.
        u_transfer: a stated standard uncertainty for the item's inhomogeneity or instability. NaN means zero.
        variant: names one of a laboratory's several results, each of which is evaluated as a laboratory of its own.

    Raises:
        AnalysisError: naming the row, the column and the cause.

    >>> Results(lab=["A", "B"], value=[1.0, 1.2], u=[0.1, 0.0])
    Traceback (most recent call last):
    analysis.errors.AnalysisError: Row 2, column u: The uncertainty must be a finite number greater than zero.
    """

    lab: tuple[str, ...]
    value: Floats
    u: Floats
    artefact: tuple[str, ...]
    point: tuple[str, ...]
    set: tuple[str, ...]
    step: Indices
    u_correlated: Floats
    dof: Floats
    included: Flags
    unit: tuple[str, ...]
    date: tuple[str, ...]
    u_transfer: Floats
    variant: tuple[str, ...]
    _index: RowIndex = field(init=False, repr=False)
    days: Floats = field(init=False, repr=False)  # each date as days since 1970, or NaN
    units: tuple[str, ...] = field(init=False, repr=False)  # one entry a measurand

    def __init__(
        self,
        *,
        lab: Texts,
        value: ArrayLike,
        u: ArrayLike,
        artefact: Texts | None = None,
        point: Texts | None = None,
        set: Texts | None = None,
        step: ArrayLike | None = None,
        u_correlated: ArrayLike | None = None,
        dof: ArrayLike | None = None,
        included: ArrayLike | None = None,
        unit: Texts | None = None,
        date: Texts | None = None,
        u_transfer: ArrayLike | None = None,
        variant: Texts | None = None,
    ) -> None:
        labs = laboratories(lab, when_empty="There are no results.")
        n = len(labs.column)
        blank = texts("", None, n)  # one column serves for all that are not given

        def optional_texts(name: str, given: Texts | None) -> TextColumn:
            return blank if given is None else texts(name, given, n)

        def optional_numbers(name: str, given: ArrayLike | None, default: float) -> Floats:
            return constant(default, (n,)) if given is None else _filled(numbers(name, given, n), default)

        artefacts = optional_texts("artefact", artefact)
        points = optional_texts("point", point)
        sets = optional_texts("set", set)
        units = optional_texts("unit", unit)
        dates = optional_texts("date", date)
        variants = optional_texts("variant", variant)
        distinct, measurand = measurands(artefacts, points)
        u = numbers("u", u, n)
        names, owners, own_variants, place = _with_variants(labs, variants)
        index = RowIndex(distinct, names, sets.distinct, measurand, place, sets.place, owners, own_variants)
        value = numbers("value", value, n)
        step = _steps(step, n)
        # Where none is given it is the very array u, by which the reduction knows that there is no random part.
        u_correlated = u if u_correlated is None else _filled(numbers("u_correlated", u_correlated, n), u)

        # The class is frozen, so its fields are set through its dictionary.
        vars(self).update(
            _index=index,
            lab=labs.column,
            value=value,
            u=u,
            artefact=artefacts.column,
            point=points.column,
            set=sets.column,
            step=step,
            u_correlated=u_correlated,
            dof=optional_numbers("dof", dof, np.inf),
            included=_included(included, n),
            unit=units.column,
            date=dates.column,
            u_transfer=optional_numbers("u_transfer", u_transfer, 0),
            variant=variants.column,
            days=constant(np.nan, (n,)) if date is None else days_of(dates),
            units=_unit_of_each(distinct, measurand, units),
        )
        self._check_numbers()
        self._check_repeats()

    def __len__(self) -> int:
        return len(self.lab)

    @cached_property
    def labels(self) -> tuple[str, ...]:
        """Each row's laboratory as an evaluation names it: with its variant, if it has one."""
        return tuple(self._index.labs[i] for i in self._index.lab.tolist())

    def _check_numbers(self) -> None:
        require_rows(np.isfinite(self.value), "value", "The value must be a finite number.")
        require_rows(
            np.isfinite(self.u) & (self.u > 0), "u", "The uncertainty must be a finite number greater than zero."
        )
        # Within these bounds no square overflows or vanishes.
        require_rows(np.abs(self.value) <= 1e100, "value", "The value is beyond ±1e100. Check its exponent.")
        in_range = (self.u >= 1e-100) & (self.u <= 1e100)
        require_rows(in_range, "u", "The uncertainty is outside 1e-100 to 1e100. Check its exponent.")
        require_rows(self.u_correlated >= 0, "u_correlated", "The correlated part cannot be negative.")
        # U/k or a percentage can fall a rounding error short of a correlated part that is meant to equal it.
        within = self.u_correlated <= self.u * (1 + 1e-12)
        require_rows(within, "u_correlated", "The correlated part cannot be greater than the whole uncertainty u.")
        require_rows(self.dof > 0, "dof", "The degrees of freedom must be greater than zero.")
        in_range = (self.u_transfer >= 0) & (self.u_transfer <= 1e100)
        require_rows(in_range, "u_transfer", "The transfer uncertainty must be a finite number, zero or greater.")

    def _check_repeats(self) -> None:
        """Refuse two rows for one visit. They are more likely a slip than two results, and are never averaged."""
        index = self._index
        # One number for each combination of step, set, measurand and laboratory.
        key = index.measurand * len(index.labs) + index.lab
        if first_repeat(key) is None:  # nobody has two rows for a measurand at all
            return
        visit = (self.step - self.step.min()) * len(index.sets) + index.set
        key += visit * len(index.measurands) * len(index.labs)
        rows = first_repeat(key)
        if rows:
            where = describe(index.measurands[index.measurand[rows[0]]])
            reason = f"{self.labels[rows[0]]} has two results for {where} with the same set and step."
            raise AnalysisError(f"{reason} Remove one, or give each visit its own step.", rows=rows)


def _with_variants(
    labs: TextColumn, variants: TextColumn
) -> tuple[tuple[str, ...], tuple[str, ...], tuple[str, ...], Indices]:
    """The distinct pairs of laboratory and variant: their names, laboratories and variants, and each row's place."""
    if variants.distinct == ("",):
        return labs.distinct, labs.distinct, ("",) * len(labs.distinct), labs.place
    pairs, place = numbered(list(zip(labs.column, variants.column, strict=True)))
    names = tuple(f"{lab} ({variant})" if variant else lab for lab, variant in pairs)
    for name in names:
        if names.count(name) > 1:
            raise AnalysisError(f"{name} is the name of a laboratory, and of another's variant.", field="variant")
    owners, own_variants = zip(*pairs, strict=True)
    return names, owners, own_variants, place


def _unit_of_each(distinct: tuple[MeasurandKey, ...], measurand: Indices, units: TextColumn) -> tuple[str, ...]:
    """Each measurand's unit. A row that gives none has that of the others."""
    if len(units.distinct) == 1:
        return units.distinct * len(distinct)
    found = [""] * len(distinct)
    for row, (m, unit) in enumerate(zip(measurand.tolist(), units.column, strict=True)):
        found[m] = found[m] or unit
        if unit not in ("", found[m]):
            reason = f"The unit is {unit}, but an earlier result for {describe(distinct[m])} is in {found[m]}."
            raise AnalysisError(reason, field="unit", rows=(row,))
    return tuple(found)


def _filled(column: Floats, default: Floats | float) -> Floats:
    """The column, with the default wherever it has NaN."""
    return read_only(np.where(np.isnan(column), default, column))


def _steps(given: ArrayLike | None, length: int) -> Indices:
    """The column of steps. Without one, every result is at step 1."""
    if given is None:
        return repeated(np.int64(1), (length,))
    column = numbers("step", given, length)
    is_whole = (np.abs(column) < 1e9) & (column == np.round(column))
    require_rows(is_whole, "step", "The step must be a whole number of nine digits at most.")
    return read_only(column.astype(np.int64))


def _included(given: ArrayLike | None, length: int) -> Flags:
    """The column `included`. Without one, every result is."""
    if given is None:
        return read_only(np.ones(length, bool))
    column = numbers("included", given, length)
    require_rows((column == 0) | (column == 1), "included", "This must be true or false.")
    return read_only(column == 1)
