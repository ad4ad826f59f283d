"""The editor's own questions, such as for a preview, which the walk does not ask."""

from django.urls import reverse

from kcportal.reports.actions import wording
from tests.support.circulation import png


def test_an_own_section_and_its_picture_stay_with_those_who_see_all_results(small_ring, client):
    cast = small_ring
    name = wording.add_picture(cast.coordinator, name="quetzal.png", content=png((30, 20)))
    own = wording.write_section(cast.coordinator, title="Xenops", text=f"![Xenops]({name})", place="appendix")
    file = reverse("comparisons:file", args=[cast.comparison.slug, cast.comparison.attachments.get(name=name).pk])
    addresses = [file, cast.url("report/text/"), cast.url(f"report/text/{own.key}/")]
    history = reverse("comparisons:history", args=[cast.comparison.slug])
    for actor, status in ((cast.coordinator, 200), (cast.participant, 404), (cast.reviewer, 404)):
        client.force_login(actor.user)
        assert [client.get(address).status_code for address in addresses] == [status] * 3
        assert client.post(addresses[2], {"editor": "preview", "text": own.text}).status_code == status
        told = client.get(history).text
        assert ("Xenops" in told, "quetzal" in told) == (status == 200, status == 200)
