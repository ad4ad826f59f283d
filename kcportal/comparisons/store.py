"""Files on disk, named by the hash of their content. None is ever overwritten, and none is left half written."""

import hashlib
import os
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import OperationalError

ADVICE = "Nothing was changed. Try again later, and tell the site's administrator if it happens again."
NO_ROOM = {"SQLITE_FULL", "SQLITE_IOERR_WRITE", "53100"}  # the last is PostgreSQL's disk_full


def path(sha256: str) -> Path:
    return Path(settings.MEDIA_ROOT, sha256[:2], sha256)


def keep(content: bytes) -> str:
    """Write the content unless it is there already, and return its hash."""
    sha256 = hashlib.sha256(content).hexdigest()
    write(path(sha256), content, again=False)
    return sha256


def write(target: Path, content: bytes, *, again: bool = True) -> None:
    try:
        if again or not target.is_file():
            _write(target, content)
    except OSError as error:
        cause = f"The server could not write the file ({error.strerror})."
        raise ValidationError(f"{cause} {ADVICE}", code="storage") from error


@contextmanager
def refusing_when_full() -> Iterator[None]:
    """Turn the database's lack of room into a refusal, so that a form comes back with what was typed."""
    try:
        yield
    except OperationalError as error:
        if not _lacks_room(error):
            raise
        cause = "The server could not save this: its disk may be full."
        raise ValidationError(f"{cause} {ADVICE}", code="storage") from error


def _lacks_room(error: BaseException | None) -> bool:
    """Whether this error, or one that led to it, says that the disk is full.

    SQLite may end the transaction by itself, and Django's failure to roll it back then hides the first error.
    """
    while error is not None:
        code = getattr(error, "sqlite_errorname", None) or getattr(error, "sqlstate", None)
        if code in NO_ROOM:
            return True
        error = error.__context__
    return False


def _write(target: Path, content: bytes) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    partial = target.with_name(f"{uuid.uuid4().hex}.partial")
    try:
        with partial.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(target)
    finally:
        with suppress(FileNotFoundError):
            partial.unlink()
