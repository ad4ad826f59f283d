from argparse import ArgumentParser, Namespace
from pathlib import Path

from kcportal import home

from . import _passphrase
from ._site import private_file

HELP = "Write the whole site to one zip file. The portal may go on running."
NEEDS_SITE = True


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", type=Path, help="the zip file to write")
    _passphrase.add_options(parser, writes=True)


def run(arguments: Namespace) -> None:
    from kcportal.portal.archives.site import back_up

    passphrase = _passphrase.for_writing(arguments)
    with private_file(arguments.file) as file:
        back_up(file, passphrase)
    (home.data_folder() / "last-backup").touch()  # for `kcportal doctor`
    if passphrase:
        print(f"Wrote {arguments.file}. Nobody can open it without the passphrase, so keep that safe.")
    else:
        print(f"Wrote {arguments.file}. It holds unpublished results and password hashes, so keep it private.")
        key = home.data_folder() / "two-factor-key"
        print(f"Two-factor sign-in also needs {key}. Keep a copy apart from the backup.")
