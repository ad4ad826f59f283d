"""A Digital Calibration Certificate as a visit's results, and a signed revision as one."""

import pytest
from django.urls import reverse
from msgspec.structs import replace

from kcportal.comparisons.protocol import Point
from kcportal.submissions.models import Revision
from tests.sheets.certificates import CELSIUS, assert_valid, certificate, expanded, listed, quantity, real, si
from tests.submissions.files.uploader import Uploader
from tests.submissions.protocols import measuring, small, weights

pytestmark = pytest.mark.django_db


def test_a_certificate_is_read_into_the_draft():
    cast = measuring(small())
    data = quantity("calibrationValue", listed("0.5 0.6", r"\micro\metre"))
    data += quantity("measuredValue", listed("92.00 92.10", r"\percent", U="0.04"))
    uploader = Uploader(cast.participant, cast.visit(2)).send(certificate(data, item="Glass"), "ours.xml")
    assert "signature is not verified" in uploader.text
    assert uploader.accept().results() == {"p1": ("0.9200", "0.0002"), "p2": ("0.9210", "0.0002")}
    assert uploader.table().points["p1"].date == "2026-02-04"
    assert "is not one of those expected" in uploader.send(certificate(data, "Laboratory Beta")).problems[0]


def test_of_a_hybrid_the_protocol_s_unit_is_taken():
    cast = measuring(weights(unit="°C"))
    both = si(hybrid=real("293.25", r"\kelvin", expanded("0.04")) + real("20.10", CELSIUS))
    uploader = Uploader(cast.participant, cast.visit(2)).send(certificate(quantity("", both), item="1 kg"))
    assert uploader.accept().results() == {"p1": ("20.10", "0.02")}


def named_points():
    protocol = small(full=False)
    points = (Point(key="p1", label="500 nm"), Point(key="p2", label="<Edge> & rim"))
    return replace(protocol, artefact_types=(replace(protocol.artefact_types[0], points=points),))


@pytest.mark.parametrize(
    ("protocol", "table"),
    [
        (named_points(), "point,value,u\n500,0.9200,0.0002\n<Edge> & rim,0.5,0.001"),
        (weights("mg/kg", expanded=True, relative=True), "artefact,value,U_percent,k\n1 kg,5,2,2\n20 g,-4,3,2.1"),
    ],
    ids=["points", "artefacts"],
)
def test_a_signed_revision_is_a_valid_certificate_that_reads_back(protocol, table, client):
    cast = measuring(protocol)
    heading, *rows = table.splitlines()
    many = "\n".join([f"lab,step,{heading}", *(f"ALPHA,2,{row}" for row in rows)])
    assert Uploader(cast.pilot).send(many).accept().accepted
    revision = Revision.objects.get()
    address = reverse("submissions:revision-dcc", args=[cast.comparison.slug, revision.pk])
    client.force_login(cast.rival.user)
    assert client.get(address).status_code == 404
    client.force_login(cast.participant.user)
    data = client.get(address).getvalue()
    assert_valid(data)

    def numbers(content):
        entries = [entry for table in content.artefacts.values() for entry in table.points.values()]
        return sorted((entry.value, float(entry.total), entry.k) for entry in entries)

    later = Uploader(cast.participant, cast.visit(4)).send(data, "signed.xml").accept()
    assert numbers(later.draft) == numbers(revision.content)
