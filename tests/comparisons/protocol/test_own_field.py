"""A protocol shows its own words, questions and corrections, and no others."""

import re

import pytest
from django.urls import reverse
from msgspec.structs import asdict, replace

from kcportal.comparisons.actions.protocol import edit_protocol
from kcportal.comparisons.protocol_templates import TEMPLATES
from kcportal.portal.technical_protocol import document
from kcportal.record.words import Words
from tests.submissions.files.uploader import Uploader
from tests.submissions.protocols import measuring
from tests.submissions.typist import Typist, text_of
from tests.support.cast import make_cast
from tests.support.circulation import carry

ELEMENTS = TEMPLATES["elements-in-a-matrix"].protocol
FORMS = ("receipt", "departure")
FOREIGN = re.compile(r".{0,40}(?:artefact|(?<!decimal )\bpoints\b|clean|quartz).{0,40}", re.IGNORECASE)


def measurands(protocol):
    return [
        (kind.name, point.label, kind.nominal_at(point), protocol.unit_of(kind, point))
        for kind, point in protocol.measurands()
    ]


def test_words_are_typed_once_and_head_the_steps(editor):
    editor.save("quantity", artefact_word="standard", point_word="frequency")
    assert editor.protocol.words == Words(
        artefact="standard", artefacts="standards", point="frequency", points="frequencies"
    )
    assert "<h1>Frequencies</h1>" in editor.client.get(editor.cast.url("protocol/edit/points/")).text

    editor.save("quantity", point_word="locus, loci")
    editor.save("quantity")
    assert editor.protocol.words.points == "loci"
    assert "in letters" in editor.refusal("quantity", point_word="<b>")["point_word"]
    assert "two different" in editor.refusal("quantity", point_word="Standard")["point_word"]
    editor.save("quantity", artefact_word="", point_word="")
    assert editor.protocol.words == Words()


def test_the_corrections_of_one_field_are_offered_only_there(editor):
    def offered(quantity):
        editor.save("quantity", quantity=quantity)
        page = editor.client.get(editor.cast.url("protocol/edit/conditions/")).text
        return "Quartz" in page, "normal air" in page

    assert offered("mass") == (False, False)
    assert offered("optical rotation") == (True, False)
    assert offered("refractive index") == (False, True)


@pytest.mark.parametrize(
    ("pasted", "expected"),
    [
        (
            "Sample\tAnalyte\tNominal\tUnit\nRice\tLead\t0.4\tmg/kg\n\tMercury\t12\tng/g",
            [("Rice", "Lead", "0.4", "mg/kg"), ("Rice", "Mercury", "12", "ng/g")],
        ),
        ("Analyte; Unit\nLead; mg/kg\nMercury; ng/g", [("Lead", "", "", "mg/kg"), ("Mercury", "", "", "ng/g")]),
        ("Name; Frequency (kHz); Nominal / Ω\nR1; 1; 100", [("R1", "1 kHz", "100", "Ω")]),
        ("Filter; 0.5; Neutral", [("Filter", "", "0.5", "g")]),
    ],
)
def test_a_table_of_measurands_is_pasted(pasted, expected, editor):
    edit_protocol(editor.cast.coordinator, what="it", artefact_types=(), unit="g")
    editor.save("artefacts", pasted=pasted)
    assert measurands(editor.protocol) == expected


@pytest.mark.parametrize(
    ("pasted", "cause"),
    [
        ("Sample; Unit; Price\nRice; g; 3", "Price"),
        ("Sample; Unit\nRice; g; 3", "Line 2: "),
        ("Sample; Unit\nRice; g\nrice; g", "twice"),
        ("Sample; Nominal; Unit\nRice; 1 kg; g", "Use one for both"),
    ],
)
def test_nothing_of_a_pasted_table_is_passed_over(pasted, cause, editor):
    assert cause in editor.refusal("artefacts", pasted=pasted)["pasted"]


@pytest.mark.parametrize("name", list(TEMPLATES)[5:])
def test_the_editor_takes_a_template_as_it_is(name, editor):
    template = TEMPLATES[name].protocol
    edit_protocol(editor.cast.coordinator, what="all", **asdict(template))
    for step in ("quantity", "artefacts", "points", "conditions"):
        editor.save(step)
    assert editor.protocol == template


def test_no_form_speaks_of_another_field(db, client):
    cast = make_cast(ELEMENTS).start([("PILOT", "ALPHA", "BETA")])
    carry(cast, 2)
    client.force_login(cast.participant.user)
    visit, alpha = cast.visit(2), Typist(cast)
    pages = [client.get(reverse(f"circulation:{name}", args=[cast.comparison.slug, visit.pk])) for name in FORMS]
    pages += [alpha.get(tail) for tail in ("", "table/", "facility/", "upload/")]

    assert [page.status_code for page in pages] == [200] * len(pages)
    assert [found for page in pages for found in FOREIGN.findall(text_of(page))] == []
    assert "Do the samples show damage" in pages[0].text


def test_the_technical_protocol_has_its_words(db):
    sections = {section.key: section for section in document(make_cast(ELEMENTS).coordinator).sections}

    assert sections["artefacts"].title == "Samples"
    assert "Analytes" in repr(sections["measurand"])
    assert "clean" not in repr([sections["results-forms"], sections["condition-forms"]]).lower()


@pytest.mark.parametrize("table", ["Sample,Analyte,value,u\nPowder,Lead,2.5,0.1", "Analyte,value,u\nLead,2.5,0.1"])
def test_an_upload_is_headed_with_the_protocols_words(table, db):
    cast = measuring(replace(ELEMENTS, reporting=replace(ELEMENTS.reporting, expanded=False)))
    assert Uploader(cast.participant, cast.visit(2)).send(table).accept().results("powder") == {"pb": ("2.5", "0.1")}


def test_the_pages_of_those_who_run_it_have_its_words(db, client):
    cast = make_cast(ELEMENTS).start([("PILOT", "ALPHA", "BETA")])
    client.force_login(cast.coordinator.user)
    slug, artefact = cast.comparison.slug, cast.comparison.artefacts.get()
    addresses = [
        reverse(name, args=[slug]) for name in ("comparisons:add-laboratory", "evaluation:checks", "reports:texts")
    ]
    addresses += [reverse(f"circulation:{name}", args=[slug, artefact.pk]) for name in ("picture", "calibrations")]
    pages = [client.get(address) for address in addresses]

    assert [page.status_code for page in pages] == [200] * len(pages)
    assert [found for page in pages for found in FOREIGN.findall(text_of(page))] == []
