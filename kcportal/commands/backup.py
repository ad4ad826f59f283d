from argparse import ArgumentParser, Namespace
from pathlib import Path

from kcportal import home

from ._site import private_file

HELP = "Write the whole site to one zip file. The portal may go on running."
NEEDS_SITE = True


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", type=Path, help="the zip file to write")


def run(arguments: Namespace) -> None:
    from kcportal.portal.archives.site import back_up

    with private_file(arguments.file) as file:
        back_up(file)
    (home.data_folder() / "last-backup").touch()  # for `kcportal doctor`
    print(f"Wrote {arguments.file}. It holds unpublished results and sign-in secrets, so keep it private.")
