from argparse import ArgumentParser, Namespace
from pathlib import Path

from . import _passphrase

HELP = "Add a comparison from the zip file that `export` wrote."
NEEDS_SITE = True


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", type=Path, help="a comparison's zip file")
    _passphrase.add_options(parser, writes=False)


def run(arguments: Namespace) -> None:
    from kcportal.portal.archives.importing import import_comparison

    with _passphrase.opened(arguments) as file:
        comparison = import_comparison(file)
    print(f"Imported {comparison}, at the stage {comparison.get_stage_display()}.")
    print("A member who is new to this site sets a password by the link that `kcportal adduser` prints.")
