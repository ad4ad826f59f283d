"""A site that lasts as long as one benchmark."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from django.conf import settings
from django.db import connections
from django.test import Client

from kcportal.site import open_site

if TYPE_CHECKING:
    from kcportal.accounts.models import User

SERVERS = ("DATABASE_URL", "REDIS_URL", "EMAIL_URL")


@contextmanager
def scratch_site(**variables: str) -> Iterator[Path]:
    """Start Django on an empty data folder, with these settings and none of a real site's. Child processes follow."""
    for name in [name for name in os.environ if name.startswith("KCPORTAL_") or name in SERVERS]:
        del os.environ[name]
    with tempfile.TemporaryDirectory(prefix="kcportal-benchmark-") as folder:
        os.environ.update(variables, KCPORTAL_HOME=folder, DJANGO_SETTINGS_MODULE="kcportal.settings")
        open_site()
        try:
            yield Path(folder)
        finally:
            connections.close_all()


def session_cookie(user: "User | None") -> str:
    """Signs them in, with no password to hash."""
    assert user is not None
    client = Client()
    client.force_login(user)
    return f"{settings.SESSION_COOKIE_NAME}={client.session.session_key}"
