"""Django empties the tables after a transactional test, which the append-only triggers would refuse.

The flush ends by announcing a migration, and that puts the triggers back.
"""

import pytest
from django.test import TransactionTestCase

from kcportal.comparisons import triggers


@pytest.fixture(scope="session", autouse=True)
def _flush_past_the_triggers():
    flush = TransactionTestCase._fixture_teardown

    def drop_and_flush(case):
        triggers.drop()
        flush(case)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(TransactionTestCase, "_fixture_teardown", drop_and_flush)
        yield
