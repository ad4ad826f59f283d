"""From an uncertainty as it is stated to a standard one in the value's unit."""

import math
from decimal import Decimal
from typing import NamedTuple

from kcportal.record.fields import EXTRA_FIELDS

from ..numbers import is_blank, shifted
from ..tables import Row
from .fields import Fields
from .names import UNCERTAINTIES
from .remarks import check_remarks, remarked_k
from .scales import Scale, uncertainty_scale

PARTS = ("u_correlated", "u_a", "u_b")
# These are stated like the total, with a scale of their own, but are always standard.
_BESIDE_TOTAL = (*PARTS, *(field.name for field in EXTRA_FIELDS if field.kind == "uncertainty"))

_LARGEST_K = 50  # Student's t stays below it; 95 is a probability typed in the wrong column
_ROUNDING = Decimal("0.25")  # how far two forms of one uncertainty, each rounded, may lie apart
_NO_K = (
    "No coverage factor is given, so it may be a standard or an expanded uncertainty. "
    'Head the column "u" if it is standard; if not, head it "U (k=2)", say, or add a column k.'
)


class Uncertainty(NamedTuple):
    """An uncertainty as it was stated: in per cent if it is relative, and with k only if it is expanded."""

    number: Decimal
    relative: bool = False
    k: Decimal | None = None

    def standard(self, value: Decimal) -> Decimal:
        size = shifted(self.number * abs(value), -2) if self.relative else self.number
        return size / self.k if self.k else size


class Uncertainties:
    """The uncertainty columns of one block."""

    def __init__(self, fields: Fields, value_unit: str) -> None:
        self.fields = fields
        self.names = [name for name in UNCERTAINTIES if name in fields.columns]
        self._scales = {
            name: uncertainty_scale(fields, name, value_unit)
            for name in (*self.names, *_BESIDE_TOTAL)
            if name in fields.columns
        }
        self._remarked_k = remarked_k(fields)
        self._check_forms()

    def total(self, row: Row, value: Decimal | None, *, may_be_zero: bool = False) -> Uncertainty | None:
        """The first form that the row fills. Any other must agree with it."""
        first, *others = [name for name in self.names if not self.fields.blank(row, name)] or self.names[:1]
        number = self.fields.number(row, first, "zero or greater" if may_be_zero else "greater than zero", needed=True)
        k = self._k(row, first)
        if number is None or value is None:
            return None
        stated = self._stated(first, number.value, k)
        u = stated.standard(value)
        if not (0 < float(u) < math.inf or (may_be_zero and u == 0)):
            self.fields.refuse(
                row, first, f"With this value it gives a standard uncertainty of {float(u):g}. Give an absolute one."
            )
        for name in others:
            self._compare(row, name, value, u)
        return stated

    def part(self, row: Row, name: str, value: Decimal | None, u: Decimal | None) -> Decimal | None:
        number = self.fields.number(row, name, "zero or greater")
        if number is None or value is None or u is None:
            return None
        part = self._stated(name, number.value, self.fields.columns[name].heading.k).standard(value)
        if name in ("u_correlated", "u_a") and part > u * Decimal("1.000000000001"):
            self.fields.refuse(
                row, name, f"It is {float(part):.4g}, more than the whole standard uncertainty {float(u):.4g}."
            )
        return part

    def _stated(self, name: str, number: Decimal, k: Decimal | None) -> Uncertainty:
        scale = self._scales[name]
        return Uncertainty(shifted(number, scale.power + 2 * scale.relative), scale.relative, k)

    def _k(self, row: Row, name: str) -> Decimal | None:
        if name.startswith("u"):
            return None
        if is_blank(self.fields.block.cell(row, "k")):
            return self._common_k(row, name)
        k, headed = self._checked_k(row, "k", self.fields.count(row, "k")), self.fields.columns[name].heading.k
        if k and headed and k != headed:
            self.fields.refuse(row, "k", f"It is {k}, but the uncertainty's heading says k = {headed}. Keep one.")
        return k

    def _common_k(self, row: Row, name: str) -> Decimal | None:
        """For a row with no k of its own: the heading's, the one beside the table, or the caller's."""
        fields, headed = self.fields, self.fields.columns[name].heading.k
        if headed is not None:
            return self._checked_k(None, name, headed)
        if self._remarked_k is not None:
            fields.warn(None, name, f"k = {self._remarked_k} is taken from the text beside the table.")
            return self._checked_k(None, name, self._remarked_k)
        if not fields.blank(row, "k"):
            return self._checked_k(None, name, fields.count(row, "k"))
        if "k" in fields.columns:
            fields.refuse(row, "k", "The coverage factor is missing.")
        else:
            fields.refuse(None, name, _NO_K)
        return None

    def _checked_k(self, row: Row | None, name: str, k: Decimal | None) -> Decimal | None:
        if k is not None and not 1 <= k < _LARGEST_K:
            self.fields.refuse(row, name, f"{k} is not a coverage factor. Give one such as 2.")
        return k

    def _compare(self, row: Row, name: str, value: Decimal, u: Decimal) -> None:
        number = self.fields.number(row, name, "greater than zero")
        k = (self.fields.columns[name].heading.k or self.fields.aside(row, "k")) if name.startswith("U") else Decimal(1)
        if number and k and abs(self._stated(name, number.value, k).standard(value) - u) > _ROUNDING * u:
            self.fields.warn(row, name, f"It disagrees with the standard uncertainty {float(u):.4g}, which is used.")

    def _check_forms(self) -> None:
        fields, total = self.fields, self._scales[self.names[0]]
        if all(self._scales[name] == Scale() and not fields.columns[name].heading.unit for name in self.names):
            check_remarks(fields)
        for name, scale in self._scales.items():
            heading = fields.columns[name].heading
            if name in ("u", "u_percent") and (heading.k not in (None, 1) or (heading.probability and not heading.k)):
                fields.refuse(
                    None, name, 'A standard uncertainty has k = 1. If this one is expanded, head it "U (k=2)", say.'
                )
            if name in _BESIDE_TOTAL and total != Scale() and scale == Scale() and not heading.unit:
                fields.warn(
                    None, name, "Its heading has no scale, so it is taken in the value's unit, unlike the total."
                )
        if all(name.startswith("u") for name in self.names) and (
            "k" in fields.columns or self._remarked_k not in (None, 1)
        ):
            fields.warn(
                None, self.names[0], 'It is taken as standard, and k is not used. If it is expanded, head it "U".'
            )
