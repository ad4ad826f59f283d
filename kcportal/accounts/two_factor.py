"""Two-factor secrets at rest. They are encrypted with a key that is in neither the database nor a plain backup."""

from collections.abc import Iterable, Sequence
from typing import Any

from cryptography.fernet import Fernet, InvalidToken, MultiFernet
from django.conf import settings

PREFIX = "fernet:"  # What lacks it was stored in the clear, by the first release.
SECRET_FIELDS = ("secret", "seed")  # in an authenticator's data: of the app's codes, and of the recovery codes


class UnknownKeyError(Exception):
    """The secret was encrypted with a key that this site does not have."""


def encrypt(secret: str) -> str:
    return PREFIX + Fernet(settings.TWO_FACTOR_KEYS[0]).encrypt(secret.encode()).decode()


def decrypt(stored: str, other_keys: Sequence[str] = ()) -> str:
    if not stored.startswith(PREFIX):
        return stored
    keys = MultiFernet([Fernet(key) for key in (*settings.TWO_FACTOR_KEYS, *other_keys)])
    try:
        return keys.decrypt(stored.removeprefix(PREFIX)).decode()
    except InvalidToken:
        raise UnknownKeyError from None


def encrypt_anew(authenticators: Iterable[Any], other_keys: Sequence[str] = ()) -> set[int]:
    """Bring these authenticators under this site's key, from the clear or from one of `other_keys`.

    Returns the users whose secrets no key opens. Those are left as they are, since their key may yet be found.
    """
    locked = set()
    for authenticator in authenticators:
        try:
            for name in authenticator.data.keys() & SECRET_FIELDS:
                authenticator.data[name] = encrypt(decrypt(authenticator.data[name], other_keys))
        except UnknownKeyError:
            locked.add(authenticator.user_id)
        else:
            authenticator.save(update_fields=["data"])
    return locked
