"""Files on disk, named by the hash of their content. None is ever overwritten, and none is left half written."""

import hashlib
import os
import uuid
from contextlib import suppress
from pathlib import Path

from django.conf import settings
from django.core.exceptions import ValidationError


def path(sha256: str) -> Path:
    return Path(settings.MEDIA_ROOT, sha256[:2], sha256)


def keep(content: bytes) -> str:
    """Write the content unless it is there already, and return its hash."""
    sha256 = hashlib.sha256(content).hexdigest()
    try:
        if not path(sha256).is_file():
            _write(path(sha256), content)
    except OSError as error:
        raise ValidationError(
            f"The server could not write the file ({error.strerror}). Nothing was changed. "
            "Try again later, and tell the site's administrator if it happens again.",
            code="storage",
        ) from error
    return sha256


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
