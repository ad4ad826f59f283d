"""Accounts that belong to no comparison."""

import pytest

from kcportal.accounts.actions import create_user
from kcportal.accounts.administration import create_first_administrator

PASSWORD = "prism filter polygon"


@pytest.fixture
def user(db):
    return create_user(email="user@example.org", name="User of Lab A", password=PASSWORD)


@pytest.fixture
def administrator(db):
    return create_first_administrator(email="administrator@example.org", name="Site administrator", password=PASSWORD)
