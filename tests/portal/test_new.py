import pytest
from msgspec.structs import replace

from kcportal.comparisons.actions.laboratories import withdraw_laboratory
from kcportal.comparisons.actions.protocol import edit_protocol
from kcportal.comparisons.models import Comparison
from kcportal.comparisons.protocol import Link, Protocol
from kcportal.comparisons.protocol_templates import TEMPLATES
from tests.support.cast import person


@pytest.fixture
def creator(client, db):
    client.force_login(person("creator", can_create_comparisons=True))
    return client


def test_only_some_people_create_comparisons(client, db):
    client.force_login(person("visitor"))
    assert client.get("/new/").status_code == 403
    assert client.post("/new/", {"identifier": "X", "start": "blank"}).status_code == 403


def test_a_blank_protocol_leads_into_the_editor(creator):
    response = creator.post("/new/", {"identifier": "BIPM.RI(II)-K1.Ge-68", "start": "blank"}, follow=True)
    assert response.redirect_chain[-1][0] == "/c/bipm-ri-ii-k1-ge-68/protocol/edit/quantity/"
    assert Comparison.objects.get().protocol == Protocol()
    assert "exists already" in creator.post("/new/", {"identifier": "bipm.ri(ii)-k1.ge-68", "start": "blank"}).text


def test_each_template_starts_a_comparison(creator):
    sizes = {}
    for name, template in TEMPLATES.items():
        page = creator.post("/new/", {"identifier": name, "start": name}, follow=True)
        assert page.context["protocol"] == template.protocol
        sizes[name] = len({(kind.key, point.key) for kind, point in template.protocol.measurands()})
    assert list(sizes.values()) == [40, 18, 3, 3, 18, 2, 3, 4, 3, 2, 2]


def test_a_copy_takes_the_protocol_in_force_and_the_laboratories_that_take_part(client, planning):
    numbers = {"d": "1", "u_random": "1", "weight": "1", "u_reference": "1"}
    link = Link(artefact_type="a", point="p1", laboratory=planning.lab("ALPHA").pk, **numbers)
    edit_protocol(planning.coordinator, what="the link", linked_to="DEMO.K1", links=(link,))
    cast = planning.start()
    edit_protocol(cast.coordinator, what="the quantity", quantity="not yet agreed")
    withdraw_laboratory(cast.coordinator, laboratory=cast.lab("BETA"), reason="No time.")
    client.force_login(cast.coordinator.user)
    assert "Choose the comparison" in client.post("/new/", {"identifier": "NEXT", "start": "copy"}).text
    client.post("/new/", {"identifier": "BARE", "start": "copy", "source": "demo-t-k1"})
    client.post("/new/", {"identifier": "NEXT", "start": "copy", "source": "demo-t-k1", "laboratories": "on"})
    bare, copy = (Comparison.objects.get(identifier=name) for name in ("BARE", "NEXT"))
    assert bare.protocol == copy.protocol == replace(cast.comparison.protocol, linked_to="", links=())
    assert not bare.laboratories.exists()
    assert list(copy.laboratories.values_list("acronym", "kind")) == [("PILOT", "pilot"), ("ALPHA", "participant")]
    assert (copy.members.count(), copy.visits.count(), copy.agreed_at) == (1, 0, None)


def test_a_strangers_comparison_cannot_be_copied(creator, planning):
    creator.post("/new/", {"identifier": "OWN", "start": "blank"})
    assert "DEMO.T-K1" not in creator.get("/new/").text
    response = creator.post("/new/", {"identifier": "NEXT", "start": "copy", "source": "demo-t-k1"})
    assert "source" in response.context["form"].errors
