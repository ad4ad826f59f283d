"""An archive under a passphrase. The format is age (age-encryption.org/v1), so the `age` program opens it too."""

from io import BytesIO
from typing import IO

from django.core.exceptions import ValidationError
from pyrage import DecryptError
from pyrage import passphrase as age

HEADER = b"age-encryption.org/"
SHORTEST = 12  # characters. Whoever has the file can guess without limit, so it needs more than a password.


def check_passphrase(passphrase: str) -> None:
    if len(passphrase) < SHORTEST:
        raise ValidationError(f"A passphrase needs at least {SHORTEST} characters. Five unrelated words are good.")


def is_encrypted(file: IO[bytes]) -> bool:
    beginning = file.read(len(HEADER))
    file.seek(0)
    return beginning == HEADER


def encrypt(archive: bytes, passphrase: str) -> bytes:
    check_passphrase(passphrase)
    return bytes(age.encrypt(archive, passphrase))


def decrypt(file: IO[bytes], passphrase: str) -> IO[bytes]:
    """The zip file, in memory, so that it never lies open on a disk."""
    try:
        return BytesIO(age.decrypt(file.read(), passphrase))
    except DecryptError:
        raise ValidationError("The passphrase is wrong, or the file is damaged. Nothing was changed.") from None
