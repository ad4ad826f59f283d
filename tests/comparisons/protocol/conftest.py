from dataclasses import dataclass

import pytest
from django.test import Client

from kcportal.comparisons.actions.protocol import working_version


@dataclass
class Editor:
    """The coordinator at the protocol's editor."""

    cast: object
    client: Client

    @property
    def protocol(self):
        return working_version(self.cast.comparison).protocol

    def open(self, step):
        """What the page would send if nothing on it were changed."""
        form = self.client.get(self.cast.url(f"protocol/edit/{step}/")).context["form"]
        ticked = {field.name for field in form if field.widget_type == "checkbox" and field.value()}
        typed = {field.name: field.value() for field in form if field.widget_type not in ("checkbox", "clearablefile")}
        return {name: "" if value is None else value for name, value in typed.items()} | dict.fromkeys(ticked, "on")

    def send(self, step, data):
        return self.client.post(self.cast.url(f"protocol/edit/{step}/"), data)

    def save(self, step, **typed):
        response = self.send(step, self.open(step) | typed)
        assert response.status_code == 302, response.context["form"].errors
        return response

    def refusal(self, step, **typed):
        before = self.protocol
        response = self.send(step, self.open(step) | typed)
        assert response.status_code == 200
        assert self.protocol == before
        return {name: " ".join(errors) for name, errors in response.context["form"].errors.items()}


@pytest.fixture
def editor(planning, client):
    client.force_login(planning.coordinator.user)
    return Editor(planning, client)
