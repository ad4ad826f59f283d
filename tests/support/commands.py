"""`kcportal` commands, run in the test's own process and database."""

import os
from unittest.mock import patch

import pytest

from kcportal.cli import main


@pytest.fixture
def command(db, capsys, monkeypatch):
    """`command("load", ...)` gives what was printed, as `.out` and `.err`."""
    monkeypatch.setattr("kcportal.site.open_site", lambda: None)
    monkeypatch.setenv("DJANGO_SETTINGS_MODULE", "tests.settings")

    def run(*words, status=0):
        returned, printed = main([str(word) for word in words]), capsys.readouterr()
        assert returned == status, printed.err
        return printed

    return run


@pytest.fixture(autouse=True)
def _own_environment():
    """A command sets variables for its children, and the next test's children must not inherit them."""
    with patch.dict(os.environ):
        yield
