import io

import pytest
from django.core.exceptions import ValidationError
from PIL import Image

from kcportal.comparisons.actions import files
from kcportal.comparisons.models import Audience
from tests.support.people import be


def picture(kind="PNG"):
    buffer = io.BytesIO()
    Image.new("RGB", (20, 20)).save(buffer, kind)
    return buffer.getvalue()


def test_a_picture_is_served_only_to_its_audience(planning, client):
    photo = files.attach_picture(
        planning.comparison,
        name="C:\\Photos\\box\n.jpg",
        content=picture(),
        audience=Audience.FORMS,
        laboratory=planning.lab("BETA"),
    )
    assert (photo.name, photo.media_type) == ("box.jpg", "image/png")
    address = planning.url(f"files/{photo.pk}/")
    assert be(client, planning.participant).get(address).status_code == 404
    assert be(client, planning.rival).get(address).getvalue() == picture()


def test_what_a_report_could_not_print_is_refused(planning, monkeypatch):
    def refused(content, cause):
        with pytest.raises(ValidationError, match=cause):
            files.attach_picture(planning.comparison, name="a.png", content=content, audience=Audience.MEMBERS)

    refused(b"<svg/>", "Save it as JPEG or PNG")
    refused(picture("GIF"), "Save it as JPEG or PNG")
    refused(picture()[:50], "Save it as JPEG or PNG")
    refused(bytes(files.LARGEST_PICTURE + 1), "larger than 25 MB")
    monkeypatch.setattr(Image, "MAX_IMAGE_PIXELS", 300)
    refused(picture(), "too many pixels")
    assert not planning.comparison.attachments.exists()
