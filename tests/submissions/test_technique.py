"""Marks in a laboratory's description of its technique, from form A.1 to the report."""

import msgspec
import pytest
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from kcportal.comparisons.models import Audience
from kcportal.reports import pages
from kcportal.submissions.actions.drafts import attach_diagram
from kcportal.submissions.content import Content, Facility
from kcportal.submissions.drafts import draft_of
from tests.documents.reading import texts, tree
from tests.support.circulation import png
from tests.support.forms import open_form
from tests.support.reports import generate
from tests.support.results import ring_values, sign

pytestmark = pytest.mark.usefixtures("no_typesetting")
MARKED = "A *double* beam ([@beam], [@book]).\n\n![The beam.]({}) {{#beam}}\n\n$$T = a/b$$\n\n[@book]: A book."


def sign_again(cast, step, facility):
    return sign(cast, step, {("a", "p1"): ring_values(step)["a", "p1"]}, facility=facility, reason="Described.")


def form_a1(cast, client):
    client.force_login(cast.participant.user)
    return reverse("submissions:facility", args=[cast.comparison.slug, cast.visit(2).pk])


def drafted(cast):
    return msgspec.convert(draft_of(cast.participant, cast.visit(2)).data, Content).facility


def test_a_marked_description_reaches_the_receipt_and_the_report(small_ring, client):
    cast = small_ring
    address = form_a1(cast, client)
    tab = open_form(client, address)
    upload = {"editor": "picture", "typist": tab["typist"], "file": SimpleUploadedFile("beam.png", png((300, 200)))}
    name = client.post(address, upload).json()["picture"]
    text = MARKED.format(name)
    preview = client.post(address, {"editor": "preview", "typist": tab["typist"], "text": text}).json()
    assert ("A double beam (Figure 1, [1])." in tree(preview["html"]).text_content(), preview["problems"]) == (True, [])

    assert "Line 1: the equation" in client.post(address, tab | {"technique": "$x^$"}).text
    assert client.post(address, tab | {"technique": text}).status_code == 302
    picture = cast.comparison.attachments.get(name=name)
    assert (picture.audience, drafted(cast)) == (
        Audience.DRAFTS,
        Facility(technique=text, has_marks=True, pictures=[picture.pk]),
    )

    revision = sign_again(cast, 2, drafted(cast))
    assert cast.comparison.attachments.get(name=name).audience == Audience.RESULTS
    assert "<i>double</i>" in client.get(revision.get_absolute_url()).text
    # Another laboratory may use the same names.
    sign_again(cast, 3, Facility(technique="$$c$$ {#beam}\n\nBy [@beam].", has_marks=True))
    version = generate(cast)
    appendix = tree(pages.page(version, "facilities"))
    assert texts(appendix, "//figcaption") == ["Figure A.1 The beam."]
    assert "A double beam (Figure A.1, [" in appendix.text_content()
    assert "By equation (A.2)." in appendix.text_content()
    assert "A book." in pages.page(version, "references")


def test_plain_text_prints_as_it_was_signed_and_the_editor_leaves_it_so(small_ring, client):
    plain = Facility(technique="# 2 uses *both* beams, at $5$ each")
    sign_again(small_ring, 2, plain)
    assert plain.technique in pages.page(generate(small_ring), "facilities")
    address = form_a1(small_ring, client)
    tab = open_form(client, address)
    assert tab["technique"] == r"\# 2 uses \*both\* beams, at \$5\$ each"
    client.post(address, tab | {"notes": "Clean."})
    assert drafted(small_ring) == Facility(technique=plain.technique, notes="Clean.")


def test_what_the_report_could_not_print_or_may_not_show_is_not_signed(small_ring):
    rivals = attach_diagram(small_ring.rival, visit=small_ring.visit(3), name="rival.png", content=png((30, 20)))
    for text, pictures, cause in (
        ("{{reference value}}", (), "live numbers cannot be used here"),
        ("[@table:weights-table]", (), "refers to nothing"),
        ("![A](rival.png)", (), "no picture of this name"),
        ("![A](rival.png)", (rivals.pk,), "not one of the laboratory's pictures"),
    ):
        with pytest.raises(ValidationError) as refusal:
            sign_again(small_ring, 2, Facility(technique=text, has_marks=True, pictures=list(pictures)))
        assert cause in " ".join(refusal.value.messages)
