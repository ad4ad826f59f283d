import pytest

from kcportal.evaluation.actions.stages import start_checks
from kcportal.submissions.content import BudgetRow
from tests.support.results import RING, sign


@pytest.fixture
def budgeted(cast):
    """The ring with all four visits signed, and a budget to review."""
    for step in RING:
        sign(cast, step, budgets={"a": [BudgetRow(name="Lamp", u={"p1": RING[step][1]})]})
    return cast


@pytest.fixture
def checking(budgeted):
    """The ring in Pre-Draft A."""
    start_checks(budgeted.coordinator)
    return budgeted


@pytest.fixture
def visit(client):
    """`visit(actor, "checks/")` gets a page of their comparison; with data, it posts."""

    def go(actor, tail, data=None, **options):
        client.force_login(actor.user)
        address = tail if tail.startswith("/") else actor.comparison.get_absolute_url() + tail
        return client.get(address, **options) if data is None else client.post(address, data, **options)

    return go
