import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from kcportal.cli import CommandError


@contextmanager
def private_file(target: Path) -> Iterator[IO[bytes]]:
    """A file that only its owner can read, and that takes the target's place only once it is whole."""
    if not target.parent.is_dir():
        raise CommandError(f"There is no folder {target.parent} to write {target.name} in.")
    descriptor, partial = tempfile.mkstemp(dir=target.parent, suffix=".partial")
    try:
        with os.fdopen(descriptor, "wb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        Path(partial).replace(target)
    finally:
        Path(partial).unlink(missing_ok=True)
