"""What the commands that work on a site share: finding a comparison, and writing its secrets to a file."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, TYPE_CHECKING

from kcportal.cli import CommandError

if TYPE_CHECKING:
    from kcportal.comparisons.access import Actor


def operator_of(identifier: str) -> "Actor":
    """The operator, as an actor in the comparison that a command names."""
    from kcportal.comparisons.access import Actor
    from kcportal.comparisons.models import Comparison

    comparison = Comparison.objects.filter(identifier__iexact=identifier.strip()).first()
    if comparison is None:
        known = ", ".join(Comparison.objects.values_list("identifier", flat=True)) or "none"
        raise CommandError(f"There is no comparison named {identifier}. This site has: {known}.")
    return Actor.operator(comparison)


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
