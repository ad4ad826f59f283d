from argparse import ArgumentParser, Namespace
from pathlib import Path

from . import _passphrase

HELP = "Fill an empty site from a backup, on SQLite or PostgreSQL."
NEEDS_SITE = True


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", type=Path, help="a zip file that `kcportal backup` wrote")
    _passphrase.add_options(parser, writes=False)
    parser.add_argument(
        "--without-two-factor", action="store_true", help="turn two-factor sign-in off where its key is lost"
    )


def run(arguments: Namespace) -> None:
    from django.conf import settings

    from kcportal.accounts.models import User
    from kcportal.comparisons.models import Comparison
    from kcportal.portal.archives.site import restore

    with _passphrase.opened(arguments) as file:
        locked = restore(file, without_two_factor=arguments.without_two_factor)
    print(f"Restored the site. Comparisons: {Comparison.objects.count()}. Accounts: {User.objects.count()}.")
    who = ", ".join(User.objects.filter(pk__in=locked).values_list("email", flat=True))
    if locked and arguments.without_two_factor:
        print(f"Two-factor sign-in is now off for: {who}.")
    elif locked:
        print(
            f"These people cannot sign in yet, because their second factor is under the old site's key: {who}.\n"
            f"Add the line in the old data folder's two-factor-key to {settings.HOME / 'two-factor-key'}, and start "
            "the portal again.\nIf that key is lost, an administrator resets their two-factor sign-in, or you restore "
            "anew with --without-two-factor."
        )
