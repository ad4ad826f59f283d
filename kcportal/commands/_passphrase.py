"""An archive's passphrase. It is asked for or read from a file: other users can see a command line."""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from getpass import getpass
from pathlib import Path
from typing import IO

from kcportal.cli import CommandError


def add_options(parser: ArgumentParser, *, writes: bool) -> None:
    # Otherwise `--passphrase WORDS` would pass for the short form of `--passphrase-file`.
    parser.allow_abbrev = False
    if writes:
        parser.add_argument("--encrypt", action="store_true", help="ask for a passphrase, and encrypt the file with it")
    about = "encrypt with the passphrase" if writes else "take the passphrase of an encrypted archive"
    parser.add_argument("--passphrase-file", metavar="FILE", type=Path, help=f"{about} on this file's first line")


def for_writing(arguments: Namespace) -> str:
    """Empty if the archive is not to be encrypted."""
    from kcportal.portal.archives.encryption import check_passphrase

    if not (arguments.encrypt or arguments.passphrase_file):
        return ""
    passphrase = _given(arguments)
    check_passphrase(passphrase)
    if not arguments.passphrase_file and getpass("Repeat the passphrase: ") != passphrase:
        raise CommandError("The two passphrases differ. Nothing was written.")
    return passphrase


@contextmanager
def opened(arguments: Namespace) -> Iterator[IO[bytes]]:
    """The zip in `arguments.file`, decrypted if need be."""
    from kcportal.portal.archives.encryption import decrypt, is_encrypted

    with arguments.file.open("rb") as file:
        yield decrypt(file, _given(arguments)) if is_encrypted(file) else file


def _given(arguments: Namespace) -> str:
    if arguments.passphrase_file:
        try:
            text: str = arguments.passphrase_file.read_text(encoding="utf-8-sig")
        except UnicodeDecodeError:
            raise CommandError("The file with the passphrase must be saved as UTF-8.") from None
        return text.partition("\n")[0]
    if not sys.stdin.isatty():
        raise CommandError("This needs a passphrase, and there is no terminal to ask at. Give --passphrase-file.")
    return getpass("Passphrase: ")
