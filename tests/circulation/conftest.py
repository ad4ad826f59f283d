import pytest
from django.urls import reverse


class Visitor:
    """The test client, with the circulation's pages by name."""

    def __init__(self, client, cast):
        self.client, self.slug = client, cast.comparison.slug

    def be(self, actor):
        self.client.force_login(actor.user)
        return self

    def url(self, name, part=None):
        return reverse(f"circulation:{name}", args=[self.slug, *([part.pk] if part else [])])

    def get(self, name, part=None):
        return self.client.get(self.url(name, part), follow=True)

    def read(self, name, part=None):
        response = self.get(name, part)
        assert response.status_code == 200
        return response.text

    def post(self, name, part=None, /, **data):
        """The text of the page that follows."""
        response = self.client.post(self.url(name, part), data, follow=True)
        assert response.status_code == 200
        return response.text


@pytest.fixture
def visitor(client, planning):
    return Visitor(client, planning).be(planning.pilot)
