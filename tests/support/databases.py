"""Marks that tell `.ci/run` on which database to run a test.

An everyday test runs on SQLite and on PostgreSQL. A slow test with no database runs once. A slow test with one runs
on PostgreSQL, which is the stricter, and on SQLite too if it is about locks, upgrades or backups.
"""

import pytest

FIXTURES_OF_MARK = {
    "database": {"db", "transactional_db", "django_db_setup"},
    "both_databases": {"deployment", "released", "postgres_url"},
}


def pytest_configure(config):
    config.addinivalue_line("markers", "database: uses the database; set from the test's fixtures")
    config.addinivalue_line("markers", "both_databases: CI runs it on SQLite too, even if it is slow")


@pytest.hookimpl(tryfirst=True)  # before `-m` chooses
def pytest_collection_modifyitems(items):
    for item in items:
        if item.get_closest_marker("django_db"):
            item.add_marker("database")
        for mark, fixtures in FIXTURES_OF_MARK.items():
            if fixtures.intersection(item.fixturenames):
                item.add_marker(mark)
