import pytest

from tests.web import site


@pytest.fixture(autouse=True)
def received(settings):
    """What the sample site's action has accepted."""
    settings.ROOT_URLCONF = site.__name__
    site.received.clear()
    return site.received


@pytest.fixture
def signed_in(client, user):
    client.force_login(user)
    return client
