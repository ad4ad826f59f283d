"""Hundreds of tests begin with the same steps, such as making the cast and signing its results.

A step marked `@remembered` really runs the first time. When a later test has come to it by the same steps, and gives
it the same arguments, only its writes to the database are sent again, which takes a tenth of the time. So its rows
have the keys and the times of that first run. After any other write or any patch, and in a test that commits, every
step really runs.
"""

import pickle
from datetime import date
from functools import wraps

import pytest
from django.core.management.color import no_style
from django.db import connection

from kcportal.accounts.models import User
from kcportal.comparisons.models import Event

# The rows that the database numbers. All others that a step makes have a UUID.
NUMBERED = (User, Event)


class History:
    """What the present test has written, and the remembered steps that explain it."""

    def __init__(self):
        self.writes = []
        self.steps = ()
        self.writes_explained = 0

    def note(self, execute, sql, parameters, many, context):
        if not sql.startswith("SELECT"):
            self.writes.append((sql, parameters, many))
        return execute(sql, parameters, many, context)

    def is_known(self):
        """Whether the database holds what the steps wrote, and nothing else."""
        if self.steps:
            return self.writes_explained == len(self.writes)
        # Outside a transaction, a server's thread or process might write unseen.
        if not connection.in_atomic_block or any(model.objects.exists() for model in NUMBERED):
            return False
        _number_from_one()
        return True


_history = None  # None while steps must really run
_first_runs = {}  # by the day and the steps so far: the last step's writes, and its pickled result


def remembered(step):
    """For a step that changes nothing but the database, and not its arguments either."""

    @wraps(step)
    def run_or_repeat(*arguments, **options):
        history = _history
        if history is None or not history.is_known():
            return step(*arguments, **options)
        steps = (*history.steps, (step, pickle.dumps((arguments, options)), date.today()))
        if steps in _first_runs:
            writes, result = _first_runs[steps]
            _send(writes)
        else:
            before = len(history.writes)
            result = pickle.dumps(step(*arguments, **options))
            _first_runs[steps] = history.writes[before:], result
        history.steps, history.writes_explained = steps, len(history.writes)
        return pickle.loads(result)

    return run_or_repeat


def _send(writes):
    with connection.cursor() as cursor:
        for sql, parameters, many in writes:
            send = cursor.executemany if many else cursor.execute
            send(sql, parameters)


def _number_from_one():
    """A repeated write names its user by the number of the first run, and a rollback gives no numbers back."""
    sequences = [{"table": model._meta.db_table, "column": "id"} for model in NUMBERED]
    with connection.cursor() as cursor:
        for sql in connection.ops.sequence_reset_by_name_sql(no_style(), sequences):
            cursor.execute(sql)


@pytest.fixture(autouse=True)
def _new_history():
    global _history
    _history = History()
    with connection.execute_wrapper(_history.note):
        yield
    _history = None


@pytest.hookimpl(tryfirst=True)
def pytest_fixture_setup(fixturedef):
    """A patch or a changed setting may change what a step writes."""
    global _history
    if fixturedef.argname in ("monkeypatch", "settings"):
        _history = None
