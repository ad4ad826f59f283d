"""Photographs lose their metadata, come as thumbnails, and outlive a form that is refused."""

import base64
import io
import re
import zipfile

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image, PngImagePlugin
from pypdf import PdfReader

from kcportal.circulation.models import Departure, Receipt
from kcportal.comparisons.actions.files import attach
from kcportal.comparisons.models import Audience
from kcportal.documents import Figure, to_docx, to_html
from kcportal.documents.photographs import PictureError, stripped
from tests.documents.samples import paper
from tests.support.api import Api
from tests.support.circulation import day, png, receive, send
from tests.support.forms import form_in, open_form
from tests.support.photographs import CAMERA, assert_stripped_and_upright, from_phone, scene

KINDS = ["JPEG", "PNG", "HEIC"]
NOTHING_FOUND = dict.fromkeys(["opened", "packaging_damaged", "damaged", "cleaned", "incomplete"], "no")


@pytest.fixture
def receipt_url(cast, client):
    send(cast, 1, day(1))
    client.force_login(cast.participant.user)
    return f"{cast.visit(2).get_absolute_url()}receipt/"


def upload(name, kind="JPEG"):
    return SimpleUploadedFile(name, from_phone(kind))


@pytest.mark.parametrize("kind", KINDS)
def test_a_photograph_is_kept_and_printed_stripped_and_upright(client, receipt_url, kind):
    client.post(
        receipt_url, open_form(client, receipt_url) | NOTHING_FOUND | {"photographs": upload(f"a.{kind}", kind)}
    )

    [kept] = Receipt.objects.get().photographs.all()
    assert assert_stripped_and_upright(kept.read()) == (64, 96)
    assert kept.name == ("a.jpg" if kind == "HEIC" else f"a.{kind}")
    assert stripped(kept.read()).content == kept.read()


def test_one_that_an_earlier_release_kept_is_served_stripped(cast, client, receipt_url):
    receive(cast, 2, day(2))
    original, laboratory = from_phone(width=3000, height=2000), cast.lab("ALPHA")
    old = attach(cast.comparison, name="old.jpg", content=original, audience=Audience.FORMS, laboratory=laboratory)
    Receipt.objects.get().photographs.add(old)

    link, thumbnail = re.search(r'<a href="([^"]+)"><img src="([^"]+)"', client.get(receipt_url).text).groups()

    assert assert_stripped_and_upright(client.get(thumbnail).getvalue()) == (320, 480)
    assert assert_stripped_and_upright(client.get(link).getvalue()) == (2000, 3000)
    by_api = Api(cast.participant).client.get(f"/api/v1/comparisons/{cast.comparison.slug}/files/{old.pk}/")
    assert_stripped_and_upright(by_api.getvalue())
    printed = PdfReader(io.BytesIO(client.get(receipt_url.removesuffix("/") + ".pdf").getvalue()))
    [image] = [image for page in printed.pages for image in page.images]
    assert_stripped_and_upright(image.data)


@pytest.mark.parametrize("kind", KINDS)
def test_a_report_holds_it_stripped(kind):
    document = paper(Figure("photograph", "A filter.", from_phone(kind), "A filter"))

    assert_stripped_and_upright(base64.b64decode(re.search(r'base64,([^"]+)', to_html(document))[1]))
    with zipfile.ZipFile(io.BytesIO(to_docx(document))) as word:
        [name] = [name for name in word.namelist() if "media/" in name]
        assert_stripped_and_upright(word.read(name))


def test_notes_in_other_places_go_too():
    notes, with_text, bare = PngImagePlugin.PngInfo(), io.BytesIO(), io.BytesIO()
    notes.add_text("Location", CAMERA)
    scene().save(with_text, "PNG", pnginfo=notes)
    scene().save(bare, "JPEG")
    for content in (with_text.getvalue(), png() + CAMERA.encode(), bare.getvalue() + from_phone()):
        assert CAMERA.encode() not in stripped(content).content


def test_transparency_stays():
    Image.new("P", (8, 8)).save(file := io.BytesIO(), "PNG", transparency=0)
    copy = Image.open(io.BytesIO(stripped(file.getvalue() + b"more").content))
    assert copy.convert("RGBA").getpixel((0, 0))[3] == 0


@pytest.mark.parametrize("length", [20, 300, 600, 720])
def test_a_heic_that_is_cut_short_is_refused(length):
    with pytest.raises(PictureError, match="not a picture that can be read"):
        stripped(from_phone("HEIC")[:length])


@pytest.mark.parametrize("model", [Receipt, Departure])
def test_a_refused_form_keeps_its_photographs(cast, client, receipt_url, model):
    url = receipt_url
    if model is Departure:
        receive(cast, 2, day(2))
        url = url.replace("receipt", "departure")
    chosen = [
        upload("one.jpg"),
        SimpleUploadedFile("notes.jpg", b"text"),
        upload("two.heic", "HEIC"),
        upload("3.png", "PNG"),
    ]

    # First the form refuses a file and the unanswered questions, and then the action a yes without its details.
    first = client.post(url, open_form(client, url) | {"photographs": chosen})
    assert "notes.jpg is not a picture" in first.text
    second = client.post(url, form_in(first) | NOTHING_FOUND | {"damaged": "yes", "photographs": upload("four.jpg")})
    assert "give the details" in second.text
    assert "Choose the file again" not in second.text
    last = form_in(second) | {"damaged_details": "A scratch."}
    del last["kept_photographs"][2]
    client.post(url, last)

    kept = model.objects.get(visit=cast.visit(2)).photographs.all()
    assert sorted(each.name for each in kept) == ["four.jpg", "one.jpg", "two.jpg"]


def test_a_stored_file_cannot_be_claimed_by_its_hash(cast, client, receipt_url):
    rivals = attach(cast.comparison, name="a.png", content=png(), audience=Audience.FORMS, laboratory=cast.lab("BETA"))

    page = client.post(
        receipt_url, open_form(client, receipt_url) | NOTHING_FOUND | {"kept_photographs": rivals.sha256}
    )

    assert "could not be kept" in page.text
    assert not Receipt.objects.exists()
