import pytest


@pytest.fixture
def ring(small_ring, no_typesetting):
    return small_ring
