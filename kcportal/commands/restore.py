from argparse import ArgumentParser, Namespace
from pathlib import Path

HELP = "Fill an empty site from a backup, on SQLite or PostgreSQL."
NEEDS_SITE = True


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", type=Path, help="a zip file that `kcportal backup` wrote")


def run(arguments: Namespace) -> None:
    from kcportal.accounts.models import User
    from kcportal.comparisons.models import Comparison
    from kcportal.portal.archives.site import restore

    with arguments.file.open("rb") as file:
        restore(file)
    print(f"Restored the site. Comparisons: {Comparison.objects.count()}. Accounts: {User.objects.count()}.")
