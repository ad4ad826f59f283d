"""Makes a process's writers to SQLite queue.

SQLite admits one writer at a time. The others do not queue: each sleeps and tries again, with ever longer pauses. So
newcomers overtake whoever has waited longest, and under load that one can fail with "database is locked".
"""

import threading
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from django.db import connection as site_connection
from django.db import transaction
from django.db.backends.base.base import BaseDatabaseWrapper

waiting: deque[int] = deque()  # threads, the earliest first
_queue_moved = threading.Condition()


def queue_writers(connection: BaseDatabaseWrapper, **_: Any) -> None:
    """Receives Django's signal `connection_created`."""
    if connection.vendor == "sqlite" and _execute_in_turn not in connection.execute_wrappers:
        # In front, because Django takes a temporary wrapper off the end.
        connection.execute_wrappers.insert(0, _execute_in_turn)


@contextmanager
def atomic_in_turn() -> Iterator[None]:
    """`transaction.atomic`, keeping the turn to the end, so that the next writer is woken as soon as the lock is free.

    Otherwise that one would wait in SQLite's way, and sleep on for up to 0.1 s while everyone waits behind it.
    """
    with ExitStack() as turn:
        # A transaction that is under way has the lock already, and must not queue behind those who wait for it.
        takes_turn = site_connection.vendor == "sqlite" and transaction.get_autocommit()
        if takes_turn:
            turn.enter_context(_turn())
        with transaction.atomic():
            if takes_turn:
                transaction.on_commit(turn.close)  # before whatever else follows the commit, which may be slow
            yield


def _execute_in_turn(execute: Callable[..., Any], sql: str, params: Any, many: bool, context: dict[str, Any]) -> Any:
    """Only a BEGIN and a lone write ask for SQLite's lock. A transaction has it already, and a reader needs none."""
    if context["connection"].connection.in_transaction or not sql.startswith(("BEGIN", "INSERT", "UPDATE", "DELETE")):
        return execute(sql, params, many, context)
    # The turn ends as soon as the lock is won. The next in the queue then waits for it alone, in SQLite's way.
    with _turn():
        return execute(sql, params, many, context)


@contextmanager
def _turn() -> Iterator[None]:
    me = threading.get_ident()
    with _queue_moved:
        has_turn = me in waiting
    if has_turn:
        yield
        return
    try:
        with _queue_moved:
            waiting.append(me)
            _queue_moved.wait_for(lambda: waiting[0] == me)
        yield
    finally:
        with _queue_moved:
            waiting.remove(me)
            _queue_moved.notify_all()
