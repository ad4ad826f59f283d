import io
import re
from datetime import date

import pytest
from msgspec.structs import replace
from PIL import Image
from pypdf import PdfReader

from analysis import METHODS
from kcportal.circulation.actions.artefacts import edit_serials, set_picture
from kcportal.circulation.actions.forms import Photograph
from kcportal.circulation.actions.routes import add_set
from kcportal.comparisons.actions.lifecycle import create_comparison
from kcportal.comparisons.actions.protocol import edit_protocol
from kcportal.comparisons.protocol import ArtefactType, Link, Method, Point, Protocol, Reporting
from kcportal.comparisons.protocol_templates import TEMPLATES
from kcportal.documents import Equation, Table, to_html
from kcportal.portal.technical_protocol import chapters, document, method
from kcportal.record.words import Words
from tests.analysis.tables import NEEDED
from tests.support.cast import PROTOCOL, make_cast


def blocks(sections, kind):
    for section in sections:
        yield from (block for block in section.blocks if isinstance(block, kind))
        yield from blocks(section.subsections, kind)


def equations(actor):
    return {equation.name for equation in blocks(document(actor).sections, Equation)}


def tables(actor):
    return {table.key: table for table in blocks(document(actor).sections, Table)}


@pytest.mark.parametrize("drift", [None, "linear"])
def test_it_speaks_in_its_own_words_and_only_of_what_it_collects(db, drift):
    protocol = replace(
        PROTOCOL,
        words=Words(artefact="meter", artefacts="meters"),
        method=Method(difference="relative", drift=drift),
        reporting=Reporting(full=False),
        components=("Left from a template",),
        corrections=("conditions",),
    )
    text = re.sub("<[^>]*>", "", to_html(document(make_cast(protocol).coordinator)))
    assert "for the same meter" in text
    assert "artefact" not in text.lower()
    assert "Type B" not in text


@pytest.mark.slow
def test_the_linked_star_of_five_filters(client, db):
    cast = make_cast(TEMPLATES["spectral-transmittance"].protocol)
    numbers = {"d": "-0.000272", "u_random": "0.000054", "weight": "0.123", "u_reference": "0.000065"}
    link = Link(artefact_type="a", point="380", laboratory=cast.lab("PILOT").pk, **numbers)
    edit_protocol(cast.coordinator, what="the link", linked_to="DEMO.K6 #1 $x$", links=(link,))
    cast.start(routes=[("PILOT", lab, "PILOT", lab, "PILOT") for lab in ("ALPHA", "BETA")])
    artefact = cast.comparison.artefacts.first()
    edit_serials(cast.pilot, serials={artefact: "SN-4711"})
    Image.new("RGB", (60, 40), "grey").save(picture := io.BytesIO(), "PNG")
    set_picture(cast.pilot, artefact=artefact, picture=Photograph("filter.png", picture.getvalue()))
    edit_protocol(cast.coordinator, what="the quantity", quantity="unagreed quantity")
    client.force_login(cast.reviewer.user)

    pages = PdfReader(io.BytesIO(client.get(cast.url("protocol/technical-protocol.pdf")).getvalue())).pages
    text = " ".join(" ".join(page.extract_text() for page in pages).split())
    for words in (
        *("Laboratory Alpha", "PILOT (all sets)", "ALPHA (set 1), BETA (set 2)", "5 January 2026", "SN-4711"),
        *("NG 11 glass", "at most 60 %", "DEMO.K6 #1 $x$", "0.000272", "Source drift and fluctuation"),
        *("A.1 Facility", "A.2 Results", "A.3 Results of a later round", "B.1 Receipt", "B.2 Condition"),
    ):
        assert words in text
    assert "unagreed" not in text
    assert "not yet agreed" not in text
    assert sum(len(page.images) for page in pages) == 1
    used = equations(cast.reviewer)
    assert {"difference-relative", "link-uncertainty"} <= used
    assert not {"reference-value", "covariance"} & used

    client.force_login(cast.outsider)
    assert client.get(cast.url("protocol/technical-protocol.pdf")).status_code == 404


def test_a_loop_brings_in_the_covariance(planning):
    edit_protocol(planning.coordinator, what="the analysis", method=Method(difference="absolute"))
    route = [planning.lab(acronym) for acronym in ("PILOT", "ALPHA", "BETA", "PILOT")]
    add_set(planning.coordinator, name="1", route=route, start_on=date(2026, 1, 5))
    assert {"difference-absolute", "covariance"} <= equations(planning.rival)
    assert [row[1] for row in tables(planning.rival)["steps"].rows] == ["PILOT", "ALPHA", "BETA", "PILOT"]


def test_artefacts_with_one_value_share_a_blank_table(db):
    masses = tuple(ArtefactType(key=name, name=name, points=(Point(key="p", label=""),)) for name in ("M1", "M2"))
    actor = create_comparison(
        None, identifier="DEMO.M", protocol=Protocol(quantity="mass", unit="g", artefact_types=masses)
    )
    table = tables(actor)["a2-results-0"]
    assert [column.heading for column in table.columns] == ["Result", "M1", "M2"]
    assert [row[0] for row in table.rows] == ["Mass (g)", "Standard uncertainty (g, k = 1)"]


@pytest.mark.parametrize("protocol", [Protocol(), *(each.protocol for each in TEMPLATES.values())])
def test_a_draft_needs_no_laboratories_or_routes(db, protocol):
    actor = create_comparison(None, identifier="DEMO.X", protocol=protocol)
    assert document(actor).mark == "Draft, not yet agreed"
    assert "en" in equations(actor)


def test_each_method_has_its_own_description():
    chosen = [Method(method=name, **NEEDED.get(name, {})) for name in METHODS]
    specimens = [method.specimen(replace(Protocol(), method=each), [], []) for each in chosen]
    assert len({repr(method.findings.method(each)) for each in specimens}) == len(METHODS)


def test_the_portals_own_settings_are_not_printed_and_a_nominal_value_has_its_unit():
    kind = ArtefactType(key="a", name="BB", points=(Point(key="p", label="40 Hz", nominal="0.125"),))
    words = Words(artefact="sensor", artefacts="sensors")
    protocol = Protocol(quantity="charge", unit="pC", artefact_types=(kind,), words=words, never_cleaned=True)
    (facts,) = chapters.measurement(protocol).blocks
    assert dict(facts.pairs) == {"Quantity": "charge", "Unit": "pC", "Points": "40 Hz (nominal 0.125 pC)"}


@pytest.mark.parametrize(("labs", "has_form"), [("PILOT ALPHA BETA", False), ("PILOT ALPHA PILOT", True)])
def test_form_a3_is_printed_only_if_someone_measures_again(planning, labs, has_form):
    route = [planning.lab(acronym) for acronym in labs.split()]
    add_set(planning.coordinator, name="1", route=route, start_on=date(2026, 1, 5))
    (forms,) = (section for section in document(planning.rival).sections if section.key == "results-forms")
    assert ("form-a3" in [form.key for form in forms.subsections]) == has_form
