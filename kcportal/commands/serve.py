"""`kcportal serve`"""

import argparse

from kcportal import serving
from kcportal.commands.setup import first_start_notice

HELP = "Run the portal."
NEEDS_SITE = False  # the port comes first


def add_arguments(parser: argparse.ArgumentParser) -> None:
    serving.add_port_argument(parser)


def run(arguments: argparse.Namespace) -> None:
    from kcportal.site import open_site

    with serving.listen(arguments.port) as listener:
        open_site()
        _introduce()
        serving.serve(listener)


def _introduce() -> None:
    from django.conf import settings

    print(f"Data folder: {settings.HOME}")
    if not settings.MAIL_SERVER_SET:
        print(f"EMAIL_URL is not set, so mail is written to {settings.EMAIL_FILE_PATH}")
    if settings.REDIS_URL:
        print("REDIS_URL is set, so jobs wait for `celery --app kcportal worker`.")
    if notice := first_start_notice():
        print(notice)
