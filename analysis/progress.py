"""How far a long calculation has come, for a terminal or a background job to show."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass


@dataclass
class _Listener:
    """Whom to tell, and which part of the whole work the innermost running step is."""

    tell: Callable[[float], None]
    start: float = 0.0
    length: float = 1.0
    told: float = 0.0


_listener: ContextVar[_Listener | None] = ContextVar("listener", default=None)


@contextmanager
def reporting_progress(tell: Callable[[float], None]) -> Iterator[None]:
    """Within this block, a slow method calls `tell` with the fraction of one evaluation that is done. It only rises.

    >>> with reporting_progress(print):
    ...     for measurand in steps(2):
    ...         pass
    0.5
    1.0
    """
    token = _listener.set(_Listener(tell))
    try:
        yield
    finally:
        _listener.reset(token)


def steps(count: int) -> Iterator[int]:
    """`range(count)`, which reports each finished step. A loop within a step shares out that step's part."""
    listener = _listener.get()
    if listener is None:
        yield from range(count)
        return
    start, length = listener.start, listener.length
    for step in range(count):
        listener.start, listener.length = start + length * step / count, length / count
        yield step
        done = start + length * (step + 1) / count
        if done > listener.told:
            listener.told = done
            listener.tell(done)
    listener.start, listener.length = start, length
