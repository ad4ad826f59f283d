import pytest

from kcportal.evaluation.actions.stages import start_checks


@pytest.fixture
def checking(signed):
    """The ring in Pre-Draft A."""
    start_checks(signed.coordinator)
    return signed


@pytest.fixture
def visit(client):
    """`visit(actor, "checks/")` gets a page of their comparison; with data, it posts."""

    def go(actor, tail, data=None, **options):
        client.force_login(actor.user)
        address = tail if tail.startswith("/") else actor.comparison.get_absolute_url() + tail
        return client.get(address, **options) if data is None else client.post(address, data, **options)

    return go
