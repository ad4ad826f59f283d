from argparse import ArgumentParser, Namespace
from pathlib import Path

from . import _passphrase
from ._site import operator_of, private_file

HELP = "Write one whole comparison to a zip of plain files."
NEEDS_SITE = True


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("identifier", metavar="ID", help="the comparison's identifier")
    parser.add_argument("file", metavar="FILE", type=Path, help="the zip file to write")
    _passphrase.add_options(parser, writes=True)


def run(arguments: Namespace) -> None:
    from kcportal.portal.archives.exporting import export_comparison

    operator = operator_of(arguments.identifier)
    passphrase = _passphrase.for_writing(arguments)
    with private_file(arguments.file) as file:
        export_comparison(operator, file, passphrase)
    print(f"Wrote {operator.comparison} to {arguments.file}.")
