"""Writers to a SQLite file of the test's own, each thread on its own connection, whatever the site's database is."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
from django.db import IntegrityError, connection, transaction
from django.db.utils import ConnectionHandler

from kcportal import sqlite
from kcportal.settings.environment import SQLITE_OPTIONS
from tests.support.processes import wait_for


@pytest.fixture
def connections(db, tmp_path):
    database = {"ENGINE": "django.db.backends.sqlite3", "NAME": tmp_path / "queue.sqlite3", "OPTIONS": SQLITE_OPTIONS}
    connections = ConnectionHandler({"default": database})
    connections["default"].cursor().execute("CREATE TABLE served (writer TEXT UNIQUE)")
    yield connections
    connections.close_all()


def run(connections, *statements):
    with closing(connections["default"]) as own, own.cursor() as cursor:
        for statement in statements:
            cursor.execute(statement)
        return [writer for (writer,) in cursor.fetchall()]


def insert(writer):
    return f"INSERT INTO served VALUES ('{writer}')"


def test_writers_are_served_in_the_order_in_which_they_came(connections):
    holder = connections["default"].cursor()
    with ThreadPoolExecutor(7) as threads:
        holder.execute("BEGIN IMMEDIATE")
        try:
            for writer in "abcdef":
                place = len(sqlite.waiting) + 1
                statements = [insert(writer)] if writer in "ace" else ["BEGIN IMMEDIATE", insert(writer), "COMMIT"]
                threads.submit(run, connections, *statements)
                wait_for(lambda place=place: len(sqlite.waiting) == place)
            holder.execute(insert("holder"))
            assert threads.submit(run, connections, "SELECT writer FROM served").result() == [], "a reader passes"
        finally:
            holder.execute("COMMIT")
        holder.execute(insert("newcomer"))
    assert run(connections, "SELECT writer FROM served ORDER BY rowid") == ["holder", *"abcdef", "newcomer"]


def test_a_write_that_fails_gives_up_its_turn(connections):
    with pytest.raises(IntegrityError):
        run(connections, insert("a"), insert("a"))
    assert not sqlite.waiting


def test_a_transaction_keeps_its_turn_until_it_is_committed_or_rolled_back(transactional_db):
    turns = 1 if connection.vendor == "sqlite" else 0
    after_commit = []
    with sqlite.atomic_in_turn():
        transaction.on_commit(lambda: after_commit.append(len(sqlite.waiting)))
        with sqlite.atomic_in_turn():
            assert len(sqlite.waiting) == turns
        assert len(sqlite.waiting) == turns
    assert after_commit == [0]

    with pytest.raises(IntegrityError), sqlite.atomic_in_turn():
        raise IntegrityError
    assert not sqlite.waiting
    with transaction.atomic(), sqlite.atomic_in_turn():
        assert not sqlite.waiting, "it has the lock, and would wait for those who wait for it"
