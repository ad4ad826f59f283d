"""`kcportal setup`"""

import argparse

HELP = "Make or upgrade the database, and print the link that makes the first administrator."
NEEDS_SITE = True


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """There are none."""


def run(arguments: argparse.Namespace) -> None:
    print(first_start_notice() or "The site is up to date, and has an administrator.")


def first_start_notice() -> str | None:
    from django.conf import settings

    from kcportal.accounts.links import first_start_path

    path = first_start_path()
    if not path:
        return None
    return f"Make the administrator's account with this link, which works once:\n{settings.SITE_URL}{path}"
