"""Start Django on a data folder that is ready for use."""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from datetime import UTC, datetime
from pathlib import Path

import django
from django.apps import apps
from django.conf import settings
from django.core.management import call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor

from kcportal import home

MIGRATION_LOCK = 0x4B43  # "KC": the number of PostgreSQL's advisory lock


def open_site() -> None:
    """Set Django up, and make or upgrade the database. Any number of processes may do so at once."""
    if not apps.ready:
        django.setup()
    with home.locked(settings.HOME), _database_locked():
        _migrate()


def _migrate() -> None:
    executor = MigrationExecutor(connection)
    pending = executor.migration_plan(executor.loader.graph.leaf_nodes())
    if pending:
        is_upgrade = bool(executor.loader.applied_migrations)
        # A site on SQLite may have nobody who makes backups, so it gets a copy to go back to.
        if is_upgrade and connection.vendor == "sqlite":
            _copy_sqlite_file()
        call_command("migrate", interactive=False, verbosity=0, skip_checks=True)
    call_command("createcachetable", verbosity=0)


def _copy_sqlite_file() -> None:
    folder = settings.HOME / "before-upgrade"
    folder.mkdir(exist_ok=True)
    # SQLite's own backup includes the write-ahead log, which a copy of the file would miss.
    with closing(sqlite3.connect(folder / f"{datetime.now(UTC):%Y-%m-%dT%H%M%S}.sqlite3")) as copy:
        connection.connection.backup(copy)


@contextmanager
def _database_locked() -> Iterator[None]:
    """Keep out processes on other machines, which the folder's lock may not reach."""
    if connection.vendor != "postgresql":
        yield
        return
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_lock(%s)", [MIGRATION_LOCK])
        try:
            yield
        finally:
            cursor.execute("SELECT pg_advisory_unlock(%s)", [MIGRATION_LOCK])


def choose_demo(folder: Path) -> None:
    """Point this process and its children at the demo's folder, and away from a real site's servers and address."""
    folder.parent.mkdir(mode=0o700, parents=True, exist_ok=True)  # it may later be a real site's data folder
    for name in ("DATABASE_URL", "REDIS_URL", "EMAIL_URL", "KCPORTAL_URL", "KCPORTAL_SECRET_KEY"):
        os.environ.pop(name, None)
    os.environ.pop("KCPORTAL_OIDC_ISSUER", None)
    os.environ.update(KCPORTAL_HOME=str(folder), DJANGO_SETTINGS_MODULE="kcportal.settings.demo")
