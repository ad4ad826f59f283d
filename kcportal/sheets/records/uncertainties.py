"""From an uncertainty as it is stated to a standard one in the value's unit."""

import math
from decimal import Decimal
from typing import NamedTuple

from kcportal.record.fields import EXTRA_FIELDS

from ..layout.vocabulary import TYPES_A_AND_B, UNCERTAINTIES
from ..numbers import is_blank, is_not_measured, shifted
from ..problems import ReadingChoice
from ..tables import CellRow
from ..units import RATIOS
from .cells import CellReader
from .scales import RowUnits

PARTS = ("u_correlated", "u_a", "u_b")
# These are stated like the total, with a scale of their own, but are always standard.
_BESIDE_TOTAL = (*PARTS, *(field.name for field in EXTRA_FIELDS if field.kind == "uncertainty"))

_LARGEST_K = 50  # Student's t stays below it; 95 is a probability typed in the wrong column
_ROUNDING = Decimal("0.25")  # how far two forms of one uncertainty, each rounded, may lie apart
_NO_K = (
    "No coverage factor is given, so it may be a standard or an expanded uncertainty. "
    'Head the column "u" if it is standard; if not, head it "U (k=2)", say,'
)
_STANDARD = ReadingChoice("The uncertainties are standard", "assume", "k=1")
_EXPANDED = ReadingChoice("The uncertainties are expanded, with k = 2", "assume", "k=2")


class Uncertainty(NamedTuple):
    """An uncertainty as it was stated: in per cent if it is relative, and with k only if it is expanded."""

    number: Decimal
    relative: bool = False
    k: Decimal | None = None
    is_sum: bool = False  # none was stated, and this is Type A and Type B in quadrature

    def standard(self, value: Decimal) -> Decimal:
        size = shifted(self.number * abs(value), -2) if self.relative else self.number
        return size / self.k if self.k else size


class UncertaintyReader:
    """The uncertainty columns of one block. `unit` is always that of the row's value."""

    def __init__(self, reader: CellReader, units: RowUnits) -> None:
        self.reader = reader
        self.units = units
        self.names = [name for name in UNCERTAINTIES if name in reader.columns]
        self._remarked_k = reader.remarks.coverage_factor()
        self._has_total = bool(self.names)
        if self._has_total:
            self._check_headings()
        else:
            self.names = list(TYPES_A_AND_B)
            self._check_headings_of_parts()

    def total(self, row: CellRow, value: Decimal | None, unit: str, *, may_be_zero: bool = False) -> Uncertainty | None:
        """The first form that the row fills. Any other must agree with it."""
        if not self._has_total:
            return self._in_quadrature(row, value, unit)
        reader = self.reader
        filled = self.names
        if len(self.names) > 1:
            filled = [name for name in self.names if not reader.blank(row, name)]
        first, *others = filled or self.names[:1]
        number = reader.measure(row, first, "zero or greater" if may_be_zero else "greater than zero", needed=True)
        k = self._k(row, first)
        if number is None:
            return None
        stated = self._stated(row, first, number.value, unit, k)
        if value is None:
            return None
        u = stated.standard(value)
        if not (0 < float(u) < math.inf or (may_be_zero and u == 0)):
            cause = f"With this value it gives a standard uncertainty of {float(u):g}. Give an absolute one."
            reader.refuse(row, first, cause)
        for name in others:
            self._compare(row, name, value, unit, u)
        parts = reader.parts(row, "value")
        if parts and parts.uncertainty and not reader.columns[first].is_paired:
            reader.warn(None, "value", "The uncertainties in its cells are not used, since they have a column too.")
        return stated

    def part(self, row: CellRow, name: str, value: Decimal | None, unit: str, u: Decimal | None) -> Decimal | None:
        """A standard uncertainty that stands beside the total `u`."""
        if name not in self.reader.columns:
            return None
        number = self.reader.measure(row, name, "zero or greater")
        if number is None or value is None or u is None:
            return None
        part = self._stated(row, name, number.value, unit, self.reader.columns[name].heading.k).standard(value)
        if name in ("u_correlated", "u_a") and part > u * Decimal("1.000000000001"):
            cause = f"It is {float(part):.4g}, more than the whole standard uncertainty {float(u):.4g}."
            self.reader.refuse(row, name, cause)
        return part

    def _in_quadrature(self, row: CellRow, value: Decimal | None, unit: str) -> Uncertainty | None:
        """The total of a block that has no column for it. Both parts are needed, so that none is forgotten."""
        parts = []
        for name in TYPES_A_AND_B:
            number = self.reader.measure(row, name, "zero or greater", needed=True)
            if number is not None:
                parts.append(self._stated(row, name, number.value, unit, self.reader.columns[name].heading.k))
        if value is None or len(parts) < 2:
            return None
        type_a, type_b = parts
        u = (type_a.standard(value) ** 2 + type_b.standard(value) ** 2).sqrt()
        if not 0 < float(u) < math.inf:
            self.reader.refuse(row, "u_b", f"With Type A it gives a standard uncertainty of {float(u):g}. Check both.")
            return None
        if type_a.relative and type_b.relative:
            return Uncertainty(shifted(u / abs(value), 2), relative=True, is_sum=True)
        return Uncertainty(u, is_sum=True)

    def _stated(self, row: CellRow, name: str, number: Decimal, unit: str, k: Decimal | None) -> Uncertainty:
        scale = self.units.of_uncertainty(row, name, unit)
        power = scale.power + 2 if scale.relative else scale.power  # a relative one is kept in per cent
        return Uncertainty(shifted(number, power), scale.relative, k)

    def _k(self, row: CellRow, name: str) -> Decimal | None:
        """The coverage factor of a row's cell, or None if it is standard."""
        reader = self.reader
        parts = reader.parts(row, name)
        if parts and parts.k is not None:
            return self._checked_k(row, name, parts.k)
        if name.startswith("u"):
            return None
        own = reader.own_cell(row, "k")
        if is_blank(own) or is_not_measured(own.text):
            return self._common_k(row, name)
        k = self._checked_k(row, "k", reader.count(row, "k"))
        headed = reader.columns[name].heading.k
        if k and headed and k != headed:
            reader.refuse(row, "k", f"It is {k}, but the uncertainty's heading says k = {headed}. Keep one.")
        return k

    def _common_k(self, row: CellRow, name: str) -> Decimal | None:
        """For a row with no k of its own: the heading's, the one beside the table, or the caller's."""
        reader, column = self.reader, self.reader.columns[name]
        for headed in (column.heading.k, reader.columns["value"].heading.k):
            if headed is not None:
                return self._checked_k(None, name, headed)
        if self._remarked_k is not None:
            reader.warn(None, name, f"k = {self._remarked_k} is taken from the text beside the table.")
            return self._checked_k(None, name, self._remarked_k)
        if not reader.blank(row, "k"):
            return self._checked_k(None, name, reader.count(row, "k"))
        if "k" in reader.columns:
            reader.refuse(row, "k", "The coverage factor is missing.", _STANDARD, _EXPANDED)
        elif reason := self._why_standard(row, name):
            reader.warn(None, name, f"It is taken as a standard uncertainty, since {reason}.", _EXPANDED)
        else:
            on_page = f"{_NO_K} or give k on this page."
            reader.refuse(None, name, f"{_NO_K} or add a column k.", _STANDARD, _EXPANDED, on_page=on_page)
        return None

    def _why_standard(self, row: CellRow, name: str) -> str:
        """The reason, if there is one, to take an uncertainty as standard although its heading does not say so."""
        reader, heading = self.reader, self.reader.columns[name].heading
        if heading.probability or "exp" in heading.stem.casefold() or reader.remarks.says_expanded():
            return ""
        parts = reader.parts(row, name)
        if parts and parts.is_concise and "U" not in heading.stem:
            return "digits in brackets are one by convention (GUM 7.2.2)"
        is_symbol = "".join(heading.words) in ("u", "uc")
        if reader.remarks.says_standard() and not is_symbol:
            return "the text beside the table says so"
        value = reader.columns["value"].heading.stem
        in_capitals = len(value) > 2 and all(each.heading.stem.isupper() for each in reader.columns.values())
        if is_symbol and in_capitals:
            return "all headings are in capitals and no coverage factor is given"
        return ""

    def _checked_k(self, row: CellRow | None, name: str, k: Decimal | None) -> Decimal | None:
        if k is not None and not 1 <= k < _LARGEST_K:
            self.reader.refuse(row, name, f"{k} is not a coverage factor. Give one such as 2.")
        return k

    def _compare(self, row: CellRow, name: str, value: Decimal, unit: str, u: Decimal) -> None:
        """Warn if a second form of the uncertainty, in the column `name`, does not give the standard one `u`."""
        reader = self.reader
        number = reader.measure(row, name, "greater than zero")
        if name.startswith("u"):  # a small u is standard, and a capital U expanded
            k: Decimal | None = Decimal(1)
        else:
            k = reader.columns[name].heading.k or reader.aside(row, "k")
        if not number or not k:
            return
        other_u = self._stated(row, name, number.value, unit, k).standard(value)
        if abs(other_u - u) > _ROUNDING * u:
            reader.warn(row, name, f"It disagrees with the standard uncertainty {float(u):.4g}, which is used.")

    def _check_headings_of_parts(self) -> None:
        """Where Type A and Type B make the total, a doubt about their scale or coverage is a doubt about the result."""
        reader = self.reader
        reader.warn(None, "", "There is no total uncertainty, so it is taken as Type A and Type B in quadrature.")
        unscaled = [name for name in self.names if not reader.columns[name].heading.power and not reader.unit(name)]
        if len(unscaled) == 2:
            reader.refuse_remarked_scales()
        elif unscaled:
            reader.refuse(None, unscaled[0], "Give the unit in the headings of both Type A and Type B, or in neither.")
        speaks_of_k = "k" in reader.columns or self._remarked_k not in (None, 1) or reader.remarks.says_expanded()
        for name in self.names:
            heading = reader.columns[name].heading
            if heading.k is not None:
                self._checked_k(None, name, heading.k)
            elif speaks_of_k or heading.probability:
                reader.warn(
                    None, name, 'It is taken as standard. If it is expanded, end its heading with "(k=2)", say.'
                )

    def _check_headings(self) -> None:
        reader = self.reader
        headings = {name: column.heading for name, column in reader.columns.items()}
        total = headings[self.names[0]]
        if not any(headings[name].power or reader.unit(name) for name in self.names):
            unit, _ = self.units.column_unit(self.names[0])
            has_ratio = unit in RATIOS or reader.remarked_unit("value") is not None
            reader.refuse_remarked_scales(ratios_too=not has_ratio)
        for name in ("u", "u_percent"):
            heading = headings.get(name)
            if heading and (heading.k not in (None, 1) or (heading.probability and not heading.k)):
                advice = 'If this one is expanded, head it "U (k=2)", say.'
                reader.refuse(None, name, f"A standard uncertainty has k = 1. {advice}")
        has_own_scale = total.power or reader.unit(self.names[0]) not in ("", headings["value"].unit)
        for name in _BESIDE_TOTAL:
            if name in headings and has_own_scale and not headings[name].power and not reader.unit(name):
                reader.warn(
                    None, name, "Its heading has no scale, so it is taken in the value's unit, unlike the total."
                )
        are_all_standard = all(name.startswith("u") for name in self.names)
        if are_all_standard and ("k" in headings or self._remarked_k not in (None, 1)):
            cause = 'It is taken as standard, and k is not used. If it is expanded, head it "U".'
            name = self.names[0]
            choice = ReadingChoice("It is expanded", "column", f"U{name[1:]}={reader.columns[name].cell.text}")
            reader.warn(None, name, cause, choice)
