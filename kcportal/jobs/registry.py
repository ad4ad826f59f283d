"""What an app declares in its `tasks` module: the handlers of jobs, and periodic functions."""

from collections.abc import Callable
from datetime import timedelta
from importlib import import_module
from typing import Any, TypeVar

Handler = Callable[..., dict[str, Any] | None]
H = TypeVar("H", bound=Handler)
P = TypeVar("P", bound=Callable[[], object])

HANDLERS: dict[str, Handler] = {}
PERIODIC: dict[str, tuple[Callable[[], object], timedelta]] = {}


class JobError(Exception):
    """A failure that trying again cannot mend. Whoever may see the job reads the message, so it says what to do."""


def name_of(function: Callable[..., object]) -> str:
    """Queued jobs hold this name across an upgrade, so a released handler is never moved or renamed."""
    return f"{function.__module__}.{function.__name__}"


def job_handler(work: H) -> H:
    """Register `work(job, **arguments)`. What it returns becomes the job's result.

    After a crash it runs again, so it saves its outcome and calls `job.finish` in one transaction.
    """
    HANDLERS[name_of(work)] = work
    return work


def periodic(*, every: timedelta) -> Callable[[P], P]:
    """Register a short function to be called this often. It must be safe to call twice."""

    def register(function: P) -> P:
        PERIODIC[name_of(function)] = (function, every)
        return function

    return register


def handler_of(kind: str) -> Handler:
    """The function that does a job of this kind. Importing its module registers it."""
    if kind not in HANDLERS:
        import_module(kind.rpartition(".")[0])
    if kind not in HANDLERS:
        raise JobError("This version of KC Portal cannot run this job. Ask for the work again.")
    return HANDLERS[kind]
