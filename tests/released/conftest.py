"""The site that the release made, as it is once today's code has upgraded it."""

import json
import secrets
import tarfile
import time
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from pathlib import Path
from types import SimpleNamespace

import pytest
from django.core.management import call_command
from django.db import connection
from django.test import override_settings

collect_ignore = ["make_site.py"]  # It runs on the released code only, and the search for doctests would import it.


@pytest.fixture(scope="session")
def released(tmp_path_factory):
    """The unpacked `folder`, and all that make_site.py wrote into held.json."""
    folder = tmp_path_factory.mktemp("released")
    with tarfile.open(Path(__file__).with_name("4161a12.tar.xz")) as bundle:
        for entry in bundle:
            if entry.isfile():
                (folder / entry.name).parent.mkdir(parents=True, exist_ok=True)
                (folder / entry.name).write_bytes(bundle.extractfile(entry).read())
    return SimpleNamespace(folder=folder, **json.loads((folder / "held.json").read_text(encoding="utf-8")))


@pytest.fixture(scope="module")
def upgraded_database(released, django_db_setup, django_db_blocker):
    """The release's own database takes the place of the tests' for one module. Each test still rolls back."""
    home = released.folder / "home"
    site = override_settings(MEDIA_ROOT=home / "files", SECRET_KEY=(home / "secret-key").read_text(), REDIS_URL="")
    if connection.vendor == "sqlite":
        database = _connected_to(str(home / "kcportal.sqlite3"))
    else:
        database = _postgresql_from((released.folder / "postgresql.sql").read_text(encoding="utf-8"))
    with django_db_blocker.unblock(), site, database:
        call_command("migrate", verbosity=0)
        yield


@contextmanager
def _connected_to(name):
    usual = connection.settings_dict["NAME"]
    connection.close()
    connection.settings_dict["NAME"] = name
    try:
        yield
    finally:
        connection.close()
        connection.settings_dict["NAME"] = usual


@contextmanager
def _postgresql_from(dump):
    name = f"test_released_{secrets.token_hex(4)}"
    _execute(f"CREATE DATABASE {name}")
    try:
        with _connected_to(name):
            _execute(dump)
            connection.close()  # The dump has emptied this connection's search path.
            yield
    finally:
        _execute(f"DROP DATABASE {name}")


def _execute(statements):
    with connection.cursor() as cursor:
        cursor.execute(statements)


@pytest.fixture
def same_day(released, monkeypatch):
    """Puts the clock back to three hours after the site was begun, when its links and sessions were still alive."""
    shift = datetime.fromisoformat(released.made_at) + timedelta(hours=3) - datetime.now(UTC)
    real_time = time.time

    class Then(datetime):
        @classmethod
        def now(cls, tz=None):
            return datetime.now(tz) + shift

    monkeypatch.setattr(time, "time", lambda: real_time() + shift.total_seconds())
    monkeypatch.setattr("django.utils.timezone.datetime", Then)
    monkeypatch.setattr("django.contrib.auth.tokens.datetime", Then)
