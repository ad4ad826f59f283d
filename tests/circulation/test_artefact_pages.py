import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from tests.support.circulation import png


@pytest.fixture
def a(cast):
    return cast.comparison.artefacts.get(artefact_type="a")


def test_serial_numbers_picture_and_coefficients(cast, a, visitor):
    serials = {str(each.pk): f"SN-{each.artefact_type}" for each in cast.comparison.artefacts.all()}
    assert "SN-b" in visitor.post("serials", **serials)
    assert "is not a picture" in visitor.post("picture", a, picture=SimpleUploadedFile("a.png", b"text"))
    assert 'alt="Picture of SN-a"' in visitor.post("picture", a, picture=SimpleUploadedFile("a.png", png()))
    assert "Picture of" not in visitor.post("remove-picture", a)
    visitor.post("coefficients", a, **{"value-p2": "-0.00012", "u-p2": "0.00003"})
    assert "-0.00012" in visitor.be(cast.rival).read("artefact", a)


def test_earlier_calibrations_are_pasted_and_kept_from_participants(cast, a, visitor):
    for typed, message in [
        ("500 nm; 2019-05-21; 0.92", "Row 1 has 3 entries"),
        ("700 nm; 2019-05-21; 0.92; 0.01", "there is no point 700 nm"),
        ("500 nm; 03/04/2019; 0.92; 0.01", "write the date 03/04/2019 like"),
        ("500 nm; 2019-05-21; 0.92; 0", "must be above zero"),
    ]:
        assert message in visitor.post("calibrations", a, calibrations=typed)
    page = visitor.post("calibrations", a, calibrations="Point\tDate\tValue\tu\n500nm\t21.05.2019\t0,91870\t0,00040")
    assert "0.91870" in page
    assert "500 nm; 2019-05-21; 0.91870; 0.00040" in visitor.read("calibrations", a)
    assert "0.9187" not in visitor.be(cast.participant).read("artefact", a)
    assert visitor.get("calibrations", a).status_code == 404


def test_replacing(cast, a, visitor):
    assert "Replaces 1 A" in visitor.post("replace", a, serial="A-2", reason="Cracked.", visit=cast.visit(2).pk)
    assert "Replaced" in visitor.read("artefacts")


def test_withdrawing_and_restoring_a_measurand(cast, visitor):
    assert "B at 600 nm" in visitor.be(cast.coordinator).post("withdraw", measurands=["b/p2"], reason="It drifts.")
    assert "B at 600 nm" not in visitor.read("withdraw")
    assert "It drifts." not in visitor.post("restore", cast.comparison.withdrawn_measurands.get())
