"""Two methods of one laboratory are kept apart, and it names the one that counts."""

import pytest
from django.core.exceptions import ValidationError
from msgspec.structs import replace

from kcportal import documents, findings
from kcportal.comparisons.protocol import Method
from kcportal.evaluation.display import anomalies
from kcportal.evaluation.inputs import current_inputs
from kcportal.submissions.actions.drafts import save_draft
from kcportal.submissions.actions.signing import as_it_would_be_signed, sign_results
from kcportal.submissions.building import content_of
from kcportal.submissions.content import BudgetRow
from kcportal.submissions.drafts import work_on
from kcportal.submissions.files.held import HeldFile
from kcportal.submissions.files.intake import Intake
from kcportal.submissions.files.preview import preview_visit
from kcportal.submissions.variants import NamedResult, results_at, with_results
from tests.support.api import Api
from tests.support.cast import PROTOCOL, make_cast
from tests.support.forms import open_form
from tests.support.results import begin, sign
from tests.support.samples import BOTTLES, LEAD, send_all, start_one_way


@pytest.fixture
def bottles(db, client):
    """BETA has signed 1.00 mg/kg of lead."""
    cast = send_all(start_one_way(make_cast(BOTTLES)))
    sign(cast, 1, {LEAD: ("1.00", "0.01")}, set_name="2")
    client.force_login(cast.participant.user)
    return cast


def add_second_method(client, cast, budgets=None, **typed):
    """ALPHA has 1.30 in its table, and adds 1.02."""
    visit = cast.visit(1)
    content = content_of(visit, {LEAD: ("1.30", "0.01")}, budgets=budgets)
    save_draft(cast.participant, visit=visit, content=content, version=work_on(cast.participant, visit).version)
    address = cast.url(f"results/visits/{visit.pk}/methods/")
    form = open_form(client, address)
    second = {"measurand-2": form["measurand-1"], "name-2": "IDMS", "value-2": "1020 ng/g", "total-2": "0,01"}
    return client.post(address, form | {"name-1": "AAS"} | second | typed, follow=True).text


def sign_draft(cast):
    return sign_results(cast.participant, visit=cast.visit(1), content=work_on(cast.participant, cast.visit(1)).content)


@pytest.mark.parametrize(
    ("row", "reference", "other", "d_other", "named"),
    [(1, 1.15, "ALPHA (IDMS)", -0.13, "AAS"), (2, 1.01, "ALPHA (AAS)", 0.29, "IDMS")],
)
def test_only_the_named_one_counts_and_both_get_a_degree(client, bottles, row, reference, other, d_other, named):
    shown = add_second_method(client, bottles, **{f"counts-{row}": "on"})
    assert "This result counts" in shown
    assert "This result does not count" in shown
    sign_draft(bottles)
    inputs = current_inputs(bottles.comparison)
    found = findings.Findings(inputs.evaluate(), inputs.snapshot)
    e = found.evaluation
    assert e.labs == ("ALPHA", other, "BETA")
    assert (e.reference[0], e.d[0, 1]) == pytest.approx((reference, d_other))
    assert "named another of its results" in found.reason(0, 1)
    assert f"The result of ALPHA that counts is by {named}." in documents.html_blocks(findings.measurand(found, 0))
    assert "measured by ALPHA and BETA" in findings.abstract(found)
    assert anomalies.anomalous(bottles.comparison, inputs, found)[0].laboratory.acronym in ("ALPHA", "BETA")


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ({}, "Name the one result that counts"),
        ({"counts-1": "on", "counts-2": "on"}, "Name the one result that counts"),
        ({"counts-1": "on", "name-2": " aas"}, "no two the same"),
        ({"counts-1": "on", "name-2": "x" * 61}, "at most 60 characters"),
        ({"counts-1": "on", "measurand-2": ""}, "Choose the measurand of row 2"),
        ({"counts-1": "on", "total-2": ""}, "Enter the uncertainty of this value"),
        ({"counts-1": "on", "value-2": "much"}, "IDMS: Fish tissue (Lead)"),
    ],
)
def test_what_is_unclear_is_said(client, bottles, typed, cause):
    assert cause in add_second_method(client, bottles, **typed)


def test_a_budget_does_not_pass_to_the_other_method(client, bottles):
    budgets = {"bottle": [BudgetRow(name="Blank", u={"pb": "0.01"})]}
    assert "belong to the result that is there now" in add_second_method(client, bottles, budgets, **{"counts-2": "on"})
    assert "This result counts" in add_second_method(client, bottles, budgets, **{"counts-1": "on"})


def test_a_cleared_row_is_removed_and_the_receipt_says_what_changed(client, bottles):
    add_second_method(client, bottles, **{"counts-1": "on"})
    signed = sign_draft(bottles)
    work = work_on(bottles.participant, bottles.visit(1))
    assert as_it_would_be_signed(work.layout, signed.content).content.sha256() == signed.sha256
    address = bottles.url(f"results/visits/{bottles.visit(1).pk}/methods/")
    shown = client.post(address, open_form(client, address) | {"value-2": "", "total-2": ""}, follow=True).text
    assert "Method IDMS" in shown
    assert len(work_on(bottles.participant, bottles.visit(1)).content.variants) == 1


def test_a_file_with_two_methods_cannot_be_signed_until_one_is_named(bottles):
    def read(rows):
        file = HeldFile("results.csv", f"point,variant,value,u,included\n{rows}".encode())
        [change] = preview_visit(bottles.participant, bottles.visit(1), file, Intake({}))
        return change.content

    with pytest.raises(ValidationError, match="Name the one result that counts"):
        sign_results(
            bottles.participant, visit=bottles.visit(1), content=read("Lead,AAS,1.30,0.01,yes\nLead,IDMS,1.02,0.01,yes")
        )
    sign_results(
        bottles.participant, visit=bottles.visit(1), content=read("Lead,AAS,1.30,0.01,no\nLead,IDMS,1.02,0.01,yes")
    )
    assert current_inputs(bottles.comparison).evaluate().reference[0] == pytest.approx(1.01)


def test_a_program_names_them_too(bottles):
    api, visit = Api(bottles.participant), bottles.visit(1)
    lead = {"artefact": "Fish tissue", "point": "Lead", "uncertainty": "0.01"}
    results = [lead | {"value": "1.30", "variant": "AAS"}, lead | {"value": "1.02", "variant": "IDMS"}]
    reporting = {"relative": False, "expanded": False}
    refused = api.post(f"visits/{visit.pk}/sign/", {"results": results, "reporting": reporting}, 400)
    assert "Name the one result that counts" in str(refused)
    results[1]["counts"] = True
    api.post(f"visits/{visit.pk}/sign/", {"results": results, "reporting": reporting})
    for rows in (api.items("results/"), api.get(f"visits/{visit.pk}/draft/")["results"]):
        assert [(row["variant"], row["value"], row["counts"]) for row in rows] == [
            ("IDMS", "1.02", True),
            ("AAS", "1.30", False),
        ]


def test_differences_are_from_the_result_of_the_pilot_that_counts(db):
    cast = make_cast(replace(PROTOCOL, method=Method(difference="absolute"))).start()
    for step, value in ((2, "1.3"), (3, "0.9")):
        sign(cast, step, {("a", "p1"): (value, "0.01")})
    for step, value, other in ((1, "1.0", "1.5"), (4, "1.2", "1.7")):
        visit = begin(cast.visit(step))
        content = content_of(visit, {("a", "p1"): (value, "0.01")})
        sheet = work_on(cast.pilot, visit).layout.sheets[0]
        point = sheet.kind.points[0]
        entry = results_at(content, sheet, point)[0].entry
        both = [NamedResult("new", entry, counts=True), NamedResult("old", replace(entry, value=other))]
        sign_results(cast.pilot, visit=visit, content=with_results(content, sheet, point, both))

    inputs = current_inputs(cast.comparison)
    e = inputs.evaluate()
    # The pilot's mean is 1.1 by the method that counts, and 1.6 by the other.
    assert dict(zip(e.labs, e.x[0], strict=True)) == pytest.approx(
        {"PILOT": 0, "PILOT (old)": 0.5, "ALPHA": 0.2, "BETA": -0.2}
    )
    assert not any("same step" in warning or "one side" in warning for warning in e.warnings)
    assert "PILOT (old)" in documents.html_blocks(findings.measurand(findings.Findings(e, inputs.snapshot), 0))
