"""Keeps a file between the requests of its preview, apart from the files that the database refers to."""

import hashlib
import time
from dataclasses import dataclass
from datetime import timedelta
from functools import cached_property
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core import signing
from django.core.files.uploadedfile import UploadedFile

from kcportal.accounts.models import User
from kcportal.comparisons import store
from kcportal.sheets import CellTable, ResultSheet, is_certificate, read_results, read_tables

KEPT_FOR = timedelta(days=7)


@dataclass(frozen=True)
class HeldFile:
    name: str
    content: bytes

    @cached_property
    def tables(self) -> list[CellTable]:
        """Its sheets, of which a certificate has none. Raises SheetError."""
        return [] if is_certificate(self.content) else read_tables(self.content, self.name)

    def results(self, **options: Any) -> ResultSheet:
        """As `sheets.read_results` gives them. The file is opened once, however many readings are tried."""
        return read_results(self.content, self.name, tables=self.tables, **options)


def hold(user: User | None, file: UploadedFile) -> str:
    """Keep the file, and return a token with which this person, and nobody else, gets it back."""
    content = file.read()
    sha256 = hashlib.sha256(content).hexdigest()
    store.write(_folder() / sha256, content)
    return signing.dumps([file.name, sha256], salt=_salt(user))


def held(user: User | None, token: str) -> HeldFile | None:
    """The file that `hold` gave this token for, or None if the token is another's or too old."""
    # A token ends by its own age: that its file is still there could tell that someone else has uploaded it too.
    try:
        name, sha256 = signing.loads(token, salt=_salt(user), max_age=KEPT_FOR)
        return HeldFile(name, (_folder() / sha256).read_bytes())
    except (signing.BadSignature, FileNotFoundError):
        return None


def forget_old() -> None:
    oldest = time.time() - KEPT_FOR.total_seconds()
    for file in _folder().glob("*"):
        if file.stat().st_mtime < oldest:
            file.unlink(missing_ok=True)


def _folder() -> Path:
    return Path(settings.MEDIA_ROOT, "previews")


def _salt(user: User | None) -> str:
    return f"held-file-{user and user.pk}"
