"""Keeps a file between the requests of its preview. Nothing in the database refers to it until it is accepted."""

from typing import NamedTuple

from django.core import signing
from django.core.files.uploadedfile import UploadedFile

from kcportal.accounts.models import User
from kcportal.comparisons import store


class Held(NamedTuple):
    name: str
    content: bytes


def hold(user: User | None, file: UploadedFile) -> str:
    """A token with which this person, and nobody else, gets the file back."""
    return signing.dumps([file.name, store.keep(file.read())], salt=_salt(user))


def held(user: User | None, token: str) -> Held | None:
    try:
        name, sha256 = signing.loads(token, salt=_salt(user))
        return Held(name, store.path(sha256).read_bytes())
    except (signing.BadSignature, FileNotFoundError):
        return None


def _salt(user: User | None) -> str:
    return f"held-file-{user and user.pk}"
