"""Log lines that an administrator may read, although they may work at a rival laboratory.

An exception's text can hold a result, and an address can hold an invitation's token, so neither is written.
"""

import logging
import re
import traceback
from collections.abc import Iterator

from django.db import OperationalError
from django.http import HttpRequest

PATH = re.compile(r"(?<=\s)/\S+")
WEB_SERVERS = ("waitress", "gunicorn", "django.server")


class DiscreetFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        lines = [f"{self.formatTime(record)} {record.levelname} {record.name}: {_message(record)}"]
        if record.exc_info and record.exc_info[1]:
            lines.extend(_trace(record.exc_info[1], seen=set()))
        return "\n".join(lines)


def _message(record: logging.LogRecord) -> str:
    """The record's text. A request is named by its route's pattern, which holds no token."""
    request = getattr(record, "request", None)
    if isinstance(request, HttpRequest):
        route = f"/{request.resolver_match.route}" if request.resolver_match else "(no route)"
        return f"{request.method} {route} {getattr(record, 'status_code', '')}"
    if record.exc_info and record.args and not record.name.startswith("kcportal"):
        return "An error was not handled."  # libraries repeat the exception's text in the message
    message = record.getMessage()
    if record.name.startswith(WEB_SERVERS):
        return PATH.sub("/...", message)
    return message


def _trace(error: BaseException, seen: set[int]) -> Iterator[str]:
    """A traceback, causes first, with each exception's class in place of its text. `seen` ends a circle of causes."""
    seen.add(id(error))
    earlier = error.__cause__ or error.__context__
    if earlier and id(earlier) not in seen:
        yield from _trace(earlier, seen)
    yield from (frame.rstrip() for frame in traceback.format_tb(error.__traceback__))
    yield f"{type(error).__module__}.{type(error).__qualname__}{_harmless_detail(error)}"


def _harmless_detail(error: BaseException) -> str:
    if isinstance(error, OSError) and error.strerror:
        return f": {error.strerror}"
    if isinstance(error, OperationalError):
        return ": " + str(error).partition("\n")[0]
    if isinstance(error, AttributeError | ImportError | NameError):
        return f": {error}"  # These name a piece of code, never a value.
    return ""
