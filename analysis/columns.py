"""Checked, read-only columns, from which the input tables are made."""

from collections.abc import Hashable, Iterable, Sequence
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike

from analysis.arrays import Flags, Floats, Indices, read_only
from analysis.errors import AnalysisError

Key = TypeVar("Key", bound=Hashable)
Measurand = tuple[str, str]
Texts = str | Iterable[str]


def texts(name: str, given: Texts, length: int | None = None) -> tuple[str, ...]:
    """A column of text. A single string stands for every row."""
    if isinstance(given, str):
        return (given,) * (1 if length is None else length)
    column = tuple(given.tolist() if isinstance(given, np.ndarray) else given)
    if length is not None and len(column) != length:
        raise AnalysisError(f"{name} has {len(column)} entries, but lab has {length}.", field=name)
    return column if set(map(type, column)) <= {str} else tuple(map(str, column))


def numbers(name: str, given: ArrayLike, length: int) -> Floats:
    """A column of numbers. A single number stands for every row."""
    try:
        column = np.array(given, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise AnalysisError(f"{name} must hold numbers only: {error}.", field=name) from None
    if column.shape not in ((), (length,)):
        raise AnalysisError(f"{name} must be one column of {length} entries, like lab.", field=name)
    return read_only(column if column.ndim else np.full(length, column))


def require_rows(good: Flags, name: str, reason: str) -> None:
    """Refuse the first row that is not good."""
    if not good.all():
        raise AnalysisError(reason, field=name, rows=(int(good.argmin()),))


def require_names(lab: Sequence[str], distinct: Iterable[str]) -> None:
    for name in distinct:
        if not name.strip():
            raise AnalysisError("The laboratory has no name.", field="lab", rows=(lab.index(name),))


def numbered(column: Sequence[Key]) -> tuple[tuple[Key, ...], Indices]:
    """The distinct entries in order of first appearance, and each row's place among them."""
    if column[0] == column[-1] and column.count(column[0]) == len(column):
        return (column[0],), np.zeros(len(column), dtype=np.int64)
    places = {key: place for place, key in enumerate(dict.fromkeys(column))}
    return tuple(places), np.fromiter(map(places.__getitem__, column), np.int64, len(column))


def first_repeat(keys: Indices) -> tuple[int, int] | None:
    """The first row whose key was seen before, after the row that had it first."""
    ordered = np.sort(keys)
    if (ordered[1:] != ordered[:-1]).all():
        return None
    _, first, key = np.unique(keys, return_index=True, return_inverse=True)
    repeat = int((first[key] != np.arange(len(keys))).argmax())
    return int(first[key[repeat]]), repeat


def describe(measurand: Measurand) -> str:
    """A measurand as a message names it."""
    return ", ".join(filter(None, measurand)) or "the measurand"


def describe_all(measurands: Sequence[Measurand]) -> str:
    return "; ".join(map(describe, measurands)) if len(measurands) <= 3 else f"{len(measurands)} measurands"
