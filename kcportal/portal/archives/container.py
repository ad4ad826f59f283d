"""The zip file: a manifest with the format's version and the hash of every entry."""

import hashlib
import json
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from io import BytesIO
from typing import IO, Any, Literal

from django.core.exceptions import ValidationError
from django.utils import timezone

import kcportal

from . import encryption

FORMAT = 1
MANIFEST = "manifest.json"
OPENED_BY = {"comparison": "kcportal import", "site": "kcportal restore"}

ArchiveKind = Literal["comparison", "site"]
ZipEntry = tuple[str, bytes]  # its name and its content


class DamagedArchiveError(ValidationError):
    def __init__(self, cause: str) -> None:
        super().__init__(f"The archive is damaged: {cause}. Nothing was changed.")


@dataclass(frozen=True)
class Archive:
    """An archive whose every entry has been checked against the manifest."""

    zip: zipfile.ZipFile
    names: frozenset[str]

    def read(self, name: str) -> bytes:
        if name not in self.names:
            raise DamagedArchiveError(f"{name} is missing")
        return self.zip.read(name)


def write(file: IO[bytes], kind: ArchiveKind, entries: Iterable[ZipEntry], passphrase: str = "") -> None:
    """With a passphrase, the zip is made in memory, and only its encrypted form is written."""
    if passphrase:
        plain = BytesIO()
        write(plain, kind, entries)
        file.write(encryption.encrypt(plain.getvalue(), passphrase))
        return
    hashes = {}
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in entries:
            archive.writestr(name, content)
            hashes[name] = hashlib.sha256(content).hexdigest()
        manifest = {
            "format": FORMAT,
            "kind": kind,
            "software": f"KC Portal {kcportal.__version__}",
            "written_at": timezone.now().isoformat(),
            "sha256": hashes,
        }
        archive.writestr(MANIFEST, json.dumps(manifest, indent=1))


@contextmanager
def read(file: IO[bytes], kind: ArchiveKind) -> Iterator[Archive]:
    """Open an archive of this kind, once every entry has been found to match its hash."""
    try:
        opened = zipfile.ZipFile(file)
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        raise DamagedArchiveError("it is not a zip file, or it is cut short") from None
    with opened:
        hashes = _manifest(opened, kind)
        for name, expected in hashes.items():
            with _entry(opened, name) as entry:
                if hashlib.file_digest(entry, "sha256").hexdigest() != expected:
                    raise DamagedArchiveError(f"{name} has changed since it was written")
        yield Archive(opened, frozenset(hashes))


def _manifest(opened: zipfile.ZipFile, kind: ArchiveKind) -> dict[str, str]:
    """The hash of each entry, by its name. Refuses a later format, and the other kind of archive."""
    with _entry(opened, MANIFEST) as entry:
        manifest = json.load(entry)
    match manifest:
        case {"format": int(version)} if version > FORMAT:
            raise ValidationError(f"The archive has format {version}, which needs a newer KC Portal than this one.")
        case {"format": int(), "kind": str(found), "sha256": dict(hashes)} if found == kind:
            return hashes
        case {"kind": str(found)} if found != kind and found in OPENED_BY:
            raise ValidationError(f"This is the archive of a {found}. Open it with `{OPENED_BY[found]}`.")
    raise DamagedArchiveError(f"{MANIFEST} is not a manifest of KC Portal")


@contextmanager
def _entry(opened: zipfile.ZipFile, name: str) -> Iterator[Any]:
    try:
        with opened.open(name) as entry:
            yield entry
    except KeyError:
        raise DamagedArchiveError(f"{name} is missing") from None
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError):
        raise DamagedArchiveError(f"{name} cannot be read") from None
