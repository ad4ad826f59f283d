"""Assigned values and studies of the samples: typed, uploaded and sent, and what the evaluation makes of them."""

import io
import math
import zipfile

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile
from msgspec.structs import replace

from kcportal.circulation import samples
from kcportal.circulation.actions.artefacts import edit_serials
from kcportal.circulation.actions.routes import plan_routes
from kcportal.circulation.actions.samples import (
    TypedTerms,
    TypedValue,
    set_assigned_values,
    set_homogeneity,
    set_transfer_terms,
)
from kcportal.circulation.forms.routes import PlanForm
from kcportal.comparisons.protocol import Method
from kcportal.comparisons.protocol_templates import TEMPLATES
from kcportal.evaluation.inputs import current_inputs
from kcportal.evaluation.omissions import omissions
from kcportal.portal.archives.exporting import export_comparison
from kcportal.reports.fingerprints import differences, fingerprints_of
from kcportal.reports.material.gathering import current_material_and_inputs
from tests.support.api import Api
from tests.support.cast import make_cast
from tests.support.circulation import START
from tests.support.forms import open_form
from tests.support.results import sign
from tests.support.samples import BOTTLES, DEADLINE, LEAD, MERCURY, send_all, start_one_way

ASSIGNED = replace(BOTTLES, method=Method(method="assigned"), identical_sets=False)
# By hand: the means are 11, 15 and 19, so M_between = 32, M_within = 2 and s_between² = 15.
STUDY = [["H1", "10", "12"], ["H2", "14", "16"], ["H3", "18", "20"]]


@pytest.fixture
def host(db, client):
    cast = send_all(start_one_way(make_cast(ASSIGNED)))
    client.force_login(cast.pilot.user)
    return cast


@pytest.fixture
def measured(host):
    sign(host, 1, {LEAD: ("1.30", "0.03")})
    sign(host, 1, {LEAD: ("1.00", "0.06")}, set_name="2")
    return host


def current_fingerprints(comparison):
    return fingerprints_of(*current_material_and_inputs(comparison))


def stored(cast):
    return sorted(cast.comparison.assigned_values.values_list("point", "serial", "value", "u"))


def upload(client, cast, text, page="upload/"):
    address = cast.url(f"artefacts/samples/{page}")
    return client.post(address, open_form(client, address) | {"file": SimpleUploadedFile("t.csv", text.encode())})


def test_each_laboratory_is_compared_with_its_own_sample(measured):
    values = [TypedValue(LEAD, "B-01", "1.25", "0.02"), TypedValue(LEAD, "", "1.01", "0.03")]
    set_assigned_values(measured.pilot, values=values)
    set_transfer_terms(measured.pilot, terms=[TypedTerms(LEAD, "0.012", "0.016")])
    e = current_inputs(measured.comparison).evaluate()
    assert e.d[0] == pytest.approx([0.05, -0.01])
    assert e.u_transfer[0] == pytest.approx([0.02, 0.02])
    assert e.U[0] == pytest.approx([2 * math.hypot(0.03, 0.02, 0.02), 2 * 0.07])


def test_a_value_stays_with_its_bottle_when_two_were_exchanged(measured):
    values = [TypedValue(LEAD, "B-01", "1.00", "0"), TypedValue(LEAD, "B-02", "1.30", "0")]
    set_assigned_values(measured.pilot, values=values)
    first, second = measured.comparison.artefacts.order_by("serial")
    edit_serials(measured.pilot, serials={first: "B-02", second: "B-01"})
    assert current_inputs(measured.comparison).evaluate().d[0] == pytest.approx([0, 0])


def test_the_host_is_asked_until_every_sample_has_a_value(client, measured):
    with pytest.raises(ValidationError, match="needs assigned values"):
        current_inputs(measured.comparison).evaluate()
    set_assigned_values(measured.pilot, values=[TypedValue(LEAD, "B-01", "1.25", "0.02")])
    assert samples.without_assigned_value(measured.comparison) == ["Fish tissue, Lead (B-02)", "Fish tissue, Mercury"]
    assert "Enter the assigned values" in client.get("/").text
    named = omissions(measured.comparison, current_inputs(measured.comparison))
    assert "BETA gets no degree of equivalence for Fish tissue, Lead. Its sample has no assigned value." in named
    set_assigned_values(measured.pilot, values=[TypedValue(each, "", "1", "0.1") for each in (LEAD, MERCURY)])
    assert "Enter the assigned values" not in client.get("/").text


def test_measurements_give_the_term_unless_one_is_stated(client, measured):
    set_assigned_values(measured.pilot, values=[TypedValue(LEAD, "", "1", "0.1")])
    before = current_fingerprints(measured.comparison)
    set_homogeneity(measured.pilot, measurand=LEAD, measurements=STUDY)
    set_transfer_terms(measured.pilot, terms=[TypedTerms(LEAD, u_stability="1")])
    assert current_inputs(measured.comparison).results.u_transfer == pytest.approx([4, 4])
    assert differences(before, current_fingerprints(measured.comparison)) == ["The sample studies"]
    assert "Between samples" in client.get(measured.url("artefacts/samples/")).text
    set_transfer_terms(measured.pilot, terms=[TypedTerms(LEAD, u_between="0")])
    assert current_inputs(measured.comparison).results.u_transfer == pytest.approx([1, 1])


def test_typed_values_are_converted_kept_on_an_error_and_removed_when_cleared(client, host):
    address = host.url("artefacts/samples/assigned/")
    typed = {"0-bottle-pb-": "1250 ng/g", "1-bottle-pb-": "0,02", "0-bottle-hg-": "51.0"}
    refused = client.post(address, open_form(client, address) | typed).text
    assert "Mercury: give both the value and its standard uncertainty" in refused
    assert "1250 ng/g" in refused
    client.post(address, open_form(client, address) | typed | {"1-bottle-hg-": "1.5"})
    assert stored(host) == [("hg", "", "51.0", "1.5"), ("pb", "", "1.250", "0.02")]
    client.post(address, open_form(client, address) | {"0-bottle-hg-": "", "1-bottle-hg-": ""})
    assert stored(host) == [("pb", "", "1.250", "0.02")]

    address = host.url("artefacts/samples/terms/")
    client.post(address, open_form(client, address) | {"1-bottle-hg": "0.0004 mg/kg"})
    assert host.comparison.sample_studies.get().u_stability == "0.4"


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("artefact,set,value,u\nLead,b-01,1.250,0.02", ("pb", "B-01", "1.250", "0.02")),
        ("Analyte;Bottle no.;Assigned value;U;k\nlead;spare;1,25;0,04;2", ("pb", "spare", "1.25", "0.02")),
        ("analyte,value (mg/kg),u / µg/kg\nMercury,0.0510,1.5", ("hg", "", "51.0", "1.5")),
        ("artefact,point,value,u,unit\nFish tissue,Lead,1250,20,ng/g", ("pb", "", "1.250", "0.020")),
    ],
)
def test_an_uploaded_table_is_read(client, host, table, expected):
    assert upload(client, host, table).status_code == 302
    assert stored(host) == [expected]


def test_an_uploaded_table_may_hold_the_terms_alone(client, host):
    upload(client, host, "analyte,u_bb,u_stab\nLead,0.012,0.016")
    assert [study.u_transfer() for study in samples.studies(host.comparison).values()] == pytest.approx([0.02])


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("analyte,value,U\nLead,1,0.1", "add a column k"),
        ("analyte,value,U,k\nLead,1,0.1,0", "coverage factor k above zero"),
        ("analyte,value,u\nTin,1,0.1", "no measurand"),
        ("value,u\n1,0.1", "more than one measurand"),
        ("analyte,colour,u\nLead,1,0.1", "is not known"),
        ("analyte,value,result,u\nLead,1,1,0.1", "Two columns"),
        ("analyte,value,u\nLead,one,0.1", "Row 2, column B"),
        ("analyte,value,u\nLead,1,2 %", "not in per cent"),
        ("analyte,value,u\nLead,1,-0.1", "cannot be negative"),
        ("analyte,value,u,unit\nLead,1,0.1,mL", "cannot be converted"),
        ("analyte,value,u\nLead,1,0.1\nLead,2,0.1", "given twice"),
        ("analyte,value,u,u_stab\nLead,1,0.1,-1", "cannot be negative"),
        ("analyte,u_bb\nLead,1\nLead,2", "other terms"),
        ("analyte,remark\nLead,none", "no value and no term"),
        ("%PDF-1.4", "not a table"),
    ],
)
def test_a_table_that_is_not_clear_changes_nothing(client, host, table, cause):
    assert cause in upload(client, host, table).text
    assert stored(host) == []


@pytest.mark.parametrize(
    "table",
    [
        "H1,10,12\nH2,14,16\nH3,18,20",
        "Bottle,1,2,Mean\nH1,10,12,11\nH2,14,16,15\nH3,18,20,19",
        "Bottle,Replicate,Lead,Mercury\nH1,1,10,5\nH1,2,12,5\nH2,1,14,5\nH2,2,16,5\nH3,1,18,5\nH3,2,20,5",
        "analyte,bottle,value\nMercury,H1,5\nLead,H1,10\nLead,H2,14\nLead,H3,18\nLead,H1,12\nLead,H2,16\nLead,H3,20",
    ],
)
def test_homogeneity_measurements_are_read_in_the_usual_layouts(client, host, table):
    upload(client, host, table, "homogeneity/?measurand=bottle/pb")
    assert host.comparison.sample_studies.get().measurements == STUDY


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("H1; 10\nH2; 14", "measured twice"),
        ("Bottle; Tin; Zinc\nH1; 1; 2\nH2; 1; 3", "not clear which"),
        ("analyte; bottle; value\nMercury; H1; 5", "no row for"),
        ("H1; 10; 12\n; 14; 16", "names no sample"),
    ],
)
def test_measurements_that_cannot_be_analysed_are_refused(client, host, text, cause):
    address = host.url("artefacts/samples/homogeneity/")
    assert cause in client.post(address, open_form(client, address) | {"measurements": text}).text


def test_cleared_measurements_leave_no_study(client, host):
    set_homogeneity(host.pilot, measurand=LEAD, measurements=STUDY)
    address = host.url("artefacts/samples/homogeneity/")
    client.post(address, open_form(client, address) | {"measurements": ""})
    assert not host.comparison.sample_studies.exists()


def test_a_program_sends_and_reads_them_and_a_participant_does_neither(host):
    sent = {
        "assigned_values": [{"point": "Lead", "serial": "B-01", "value": "1.250", "u": "0.02"}],
        "studies": [{"point": "Lead", "u_stability": "1", "measurements": STUDY}],
    }
    answer = Api(host.pilot).post("samples/", sent, 200)
    assert answer["assigned_values"] == [{"artefact": "Fish tissue", **sent["assigned_values"][0]}]
    assert answer["studies"][0]["u_transfer"] == pytest.approx(4)
    Api(host.participant).get("samples/", 404)
    with pytest.raises(PermissionDenied):
        set_assigned_values(host.participant, values=[])


def test_the_archive_holds_them(host):
    set_assigned_values(host.pilot, values=[TypedValue(LEAD, "", "1.2537", "0.02")])
    set_homogeneity(host.pilot, measurand=LEAD, measurements=STUDY)
    file = io.BytesIO()
    export_comparison(host.coordinator, file)
    with zipfile.ZipFile(file) as archive:
        assert b"1.2537" in archive.read("tables/circulation.assignedvalue.json")
        assert b"H3" in archive.read("tables/circulation.samplestudy.json")


def test_a_ring_does_not_mention_them(db, client):
    cast = make_cast(replace(BOTTLES, identical_sets=False)).start()
    client.force_login(cast.pilot.user)
    assert "Assigned" not in client.get(cast.url("artefacts/")).text


@pytest.mark.parametrize(
    ("name", "pattern"), [("gas-mixtures", "one-way"), ("elements-in-a-matrix", "one-way"), ("resistance", "loops")]
)
def test_a_template_presets_the_pattern(db, name, pattern):
    assert PlanForm(comparison=make_cast(TEMPLATES[name].protocol).comparison)["pattern"].value() == pattern


@pytest.mark.parametrize(("name", "is_told"), [("gauge-blocks", True), ("gas-mixtures", False)])
def test_the_coordinator_is_told_of_a_text_that_does_not_fit_one_way(db, client, name, is_told):
    cast = make_cast(TEMPLATES[name].protocol)
    plan_routes(cast.coordinator, pattern="one-way", start_on=START, deadline=DEADLINE)
    client.force_login(cast.coordinator.user)
    assert ("still tells the laboratories to send" in client.get(cast.url("schedule/")).text) == is_told
