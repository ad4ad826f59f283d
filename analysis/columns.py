"""Checked, read-only columns, from which the input tables are made."""

import struct
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from datetime import datetime, timedelta
from itertools import count
from operator import itemgetter
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from analysis.arrays import Flags, Floats, Indices, read_only, repeated
from analysis.errors import AnalysisError

Key = TypeVar("Key", bound=Hashable)
MeasurandKey = tuple[str, str]  # artefact and point
Texts = str | Iterable[str]

EPOCH = datetime(1970, 1, 1)


class TextColumn(NamedTuple):
    """A column of text, its distinct entries in order of first appearance, and each row's place among them."""

    column: tuple[str, ...]
    distinct: tuple[str, ...]
    place: Indices


def texts(name: str, given: Texts | None, length: int | None = None) -> TextColumn:
    """A column of text. A single string stands for every row, and None for an empty one."""
    if given is None or isinstance(given, str):
        text = given or ""
        rows = length or 1
        return TextColumn((text,) * rows, (text,), repeated(np.int64(0), (rows,)))
    column = tuple(given.tolist() if isinstance(given, np.ndarray) else given)
    if length is not None and len(column) != length:
        raise AnalysisError(f"{name} has {len(column)} entries, but lab has {length}.", field=name)
    names = TextColumn(column, *numbered(column))
    if set(map(type, names.distinct)) <= {str}:
        return names
    return texts(name, map(str, column))  # such as points that were given as numbers


def numbers(name: str, given: ArrayLike, length: int) -> Floats:
    """A column of numbers. A single number stands for every row."""
    try:
        column = np.array(given, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise AnalysisError(f"{name} must hold numbers only: {error}.", field=name) from None
    if column.shape not in ((), (length,)):
        raise AnalysisError(f"{name} must be one column of {length} entries, like lab.", field=name)
    return read_only(column if column.ndim else np.full(length, column))


def days_of(dates: TextColumn) -> Floats:
    """Dates in ISO form as days since 1970, and NaN for an empty one. A time zone is ignored."""
    days = np.full(len(dates.distinct), np.nan)
    for place, text in enumerate(dates.distinct):
        if not text:
            continue
        try:
            days[place] = (datetime.fromisoformat(text).replace(tzinfo=None) - EPOCH) / timedelta(days=1)
        except ValueError:
            reason = f"{text!r} is not a date such as 2024-03-31."
            raise AnalysisError(reason, field="date", rows=(dates.column.index(text),)) from None
    return read_only(days[dates.place])


def date_of(day: float) -> str:
    """The reverse of `days_of`, to the nearest day."""
    return (EPOCH + timedelta(days=round(day))).date().isoformat()


def groups(rows: Indices, keys: Indices) -> dict[int, Indices]:
    """The rows under their keys, in the order of the keys. `keys` has an entry for every row of the table."""
    ordered = rows[np.argsort(keys[rows], kind="stable")]
    distinct, starts = np.unique(keys[ordered], return_index=True)
    _, *parts = np.split(ordered, starts)  # nothing comes before the first start
    return dict(zip(distinct.tolist(), parts, strict=True))


def require_rows(good: Flags, name: str, reason: str) -> None:
    """Refuse the first row that is not good."""
    if not good.all():
        raise AnalysisError(reason, field=name, rows=(int(good.argmin()),))


def laboratories(given: Texts, when_empty: str) -> TextColumn:
    """The column of laboratories. It sets the table's length, so it must have rows, and each must have a name."""
    labs = texts("lab", given)
    if not labs.column:
        raise AnalysisError(when_empty)
    named = np.array([bool(name.strip()) for name in labs.distinct])
    if not named.all():
        require_rows(named[labs.place], "lab", "The laboratory has no name.")
    return labs


def measurands(artefact: TextColumn, point: TextColumn) -> tuple[tuple[MeasurandKey, ...], Indices]:
    """The distinct pairs in order of first appearance, and each row's place among them."""
    pair = artefact.place * len(point.distinct) + point.place
    # A table usually keeps a measurand's rows together, so numbering the runs is far less work than the rows.
    changes = np.flatnonzero(pair[1:] != pair[:-1]) + 1
    edges = np.concatenate([[0], changes, [len(pair)]])
    runs = [(artefact.column[row], point.column[row]) for row in edges[:-1].tolist()]
    distinct, place = numbered(runs)
    return distinct, np.repeat(place, np.diff(edges))


def numbered(column: Sequence[Key]) -> tuple[tuple[Key, ...], Indices]:
    """The distinct entries in order of first appearance, and each row's place among them."""
    if len(column) < 2:
        return tuple(column), np.zeros(len(column), dtype=np.int64)
    places: dict[Key, int] = defaultdict(count().__next__)  # an entry not seen before gets the next number
    # These look-ups are most of the cost of making `Results`. itemgetter makes them all in one call, and struct turns
    # them into 64-bit integers faster than np.fromiter does.
    looked_up = itemgetter(*column)(places)
    packed = struct.pack(f"{len(column)}q", *looked_up)
    return tuple(places), np.frombuffer(packed, np.int64)


def first_repeat(keys: Indices) -> tuple[int, int] | None:
    """The first row whose key was seen before, after the row that had it first."""
    is_rising = (keys[1:] > keys[:-1]).all()  # as it usually is, which spares the sorting
    ordered = keys if is_rising else np.sort(keys)
    if (ordered[1:] != ordered[:-1]).all():
        return None
    _, first, key = np.unique(keys, return_index=True, return_inverse=True)
    first_with_same_key = first[key]
    repeat = int((first_with_same_key != np.arange(len(keys))).argmax())
    return int(first_with_same_key[repeat]), repeat


def describe(measurand: MeasurandKey) -> str:
    """A measurand as a message names it."""
    return ", ".join(filter(None, measurand)) or "the measurand"


def describe_all(several: Sequence[MeasurandKey]) -> str:
    """A few measurands by name, or many by their number."""
    return "; ".join(map(describe, several)) if len(several) <= 3 else f"{len(several)} measurands"
