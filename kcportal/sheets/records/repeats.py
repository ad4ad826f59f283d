"""Rows that say the same thing twice."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import Protocol, TypeVar


class Record(Protocol):
    @property
    def sheet(self) -> str: ...
    @property
    def row(self) -> int: ...


R = TypeVar("R", bound=Record)


def repeats(records: Iterable[R], key: Callable[[R], Hashable]) -> Iterator[tuple[R, R]]:
    """Each record whose key came before, after the record that had it first."""
    seen: dict[Hashable, R] = {}
    for record in records:
        if (first := seen.setdefault(key(record), record)) is not record:
            yield first, record


def place(first: Record, later: Record) -> str:
    """Where the first record stands, as seen from the later one."""
    if first.sheet == later.sheet:
        return f"row {first.row}"
    return f'row {first.row} of sheet "{first.sheet}"'
