"""Tables A.2 and A.3, as their script and a browser without scripts use them."""

import lxml.html
import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from kcportal.circulation.actions.artefacts import set_temperature_coefficients
from kcportal.submissions.building import entry
from kcportal.submissions.content import BudgetRow
from kcportal.submissions.results import signed_results
from tests.submissions.protocols import filters, measuring, small, weights
from tests.submissions.typist import JSON, Typist, at, text_of
from tests.support.results import sign, signed_entries

RESULT = at(value="0,9210", total="0,0010")


@pytest.fixture
def cast(db):
    return measuring(small())


def test_a_draft_keeps_what_was_typed_right_or_wrong_and_is_private(cast):
    alpha = Typist(cast)
    state = alpha.type(at(value="92", u_a="<b>< 0.0001")).json()
    assert [each["field"] for each in state["problems"]] == [alpha.name("a.points.p1.u_a")]
    assert "per cent" in state["warnings"][0]["text"]
    assert 'value="&lt;b&gt;&lt; 0.0001"' in Typist(cast, who="colleague").get("table/").text
    assert "Unsigned draft" in alpha.reads(cast.url("results/"))

    pilot = Typist(cast, who="pilot")
    assert pilot.state()["cells"] == {}
    assert "Unsigned draft" not in pilot.reads(cast.url("results/"))
    assert Typist(cast, who="rival").get("table/").status_code == 404
    assert alpha.get("table/?artefact=another").status_code == 404
    assert alpha.type(at(value="", u_a="")).json()["cells"] == {}


def test_a_stale_page_cannot_overwrite_but_work_on_another_page_does_not_make_it_stale(cast):
    alpha = Typist(cast)
    opened = alpha.state()["opened"]
    alpha.describe(technique="Double beam")
    assert alpha.type(RESULT, opened).status_code == 200
    assert alpha.type(at(value="0.93"), opened).status_code == 409
    plain = text_of(alpha.post("table/", alpha.form(at(value="0.93"), opened)))
    assert "not saved yet" in plain
    assert "0,9210 0.93" in plain
    assert alpha.state()["cells"][alpha.name("a.points.p1.value")] == "0,9210"
    assert alpha.post("table/", alpha.form(RESULT) | {"typist": "another"}, headers=JSON).status_code == 401


def test_a_draft_too_large_to_keep_is_refused_with_the_reason(cast, monkeypatch):
    monkeypatch.setattr("kcportal.submissions.structure.LARGEST_CONTENT", 10)
    refusal = Typist(cast).type(RESULT)
    assert refusal.status_code == 400
    assert "Shorten" in refusal.json()["detail"]


def test_without_scripts_a_page_with_a_gap_comes_back_and_a_whole_one_leads_on(cast):
    alpha = Typist(cast)
    back = alpha.post("table/", alpha.form(at(value="0.92")), follow=True)
    assert "Enter the uncertainty of this value" in text_of(back)
    assert 'aria-invalid="true"' in back.text
    assert f"checked#{alpha.name('a.points.p1.total')}" in alpha.get("check/").text
    assert alpha.post("table/", alpha.form(RESULT)).url == alpha.url + "check/"


def test_both_sides_of_a_cleaning_are_kept_and_the_chosen_one_counts(cast):
    alpha = Typist(cast)
    alpha.type(RESULT | {"a.counts": "before"})
    alpha.type(at(part="before_cleaning", value="0.9190", total="0.0020") | {"a.counts": "nonsense"})
    receipt = alpha.reads(alpha.sign().url)
    assert all(text in receipt for text in ("0.9210", "0.9190", "before cleaning counts"))
    assert [(each.value, each.u) for each in signed_results(cast.comparison)] == [(0.919, 0.002)]


def test_the_second_round_starts_from_the_first_budget_and_asks_for_correlations(cast):
    first, second = Typist(cast), Typist(cast, 4)
    own = {"a.budget.3.name": "Fluorescence", "a.budget.3.u.p1": "0.0004", "a.budget.0.u.p1": "0.0003"}
    first.type(RESULT | own | at(dof_b="50"))
    assert "Correlation" not in first.reads("table/")
    first.sign()

    assert "Table A.3: Filter A, measured again" in second.reads("table/")
    assert list(second.state()["cells"].values()) == ["0.0003", "Fluorescence", "0.0004", "50"]
    second.type(RESULT | {"a.budget.0.rho": "yes", "a.budget.2.rho": "no"})
    assert "Correlated part of Type B 0.000300" in second.reads(second.sign().url)
    assert [each.u_correlated for each in signed_results(cast.comparison)] == [0.0003, 0.0003]


def test_a_draft_begun_early_can_take_over_the_earlier_budget(cast):
    second = Typist(cast, 4)
    second.type(RESULT)
    sign(cast, 2, {("a", "p1"): ("0.92", "0.001")}, budgets={"a": [BudgetRow(name="Lamp", u={"p1": "0.0007"})]})
    assert "from the previous visit" in second.reads()
    second.post("reuse/")
    assert list(second.state()["cells"].values()) == ["0,9210", "0,0010", "Lamp", "0.0007"]


def test_artefacts_on_one_page_share_the_names_of_added_components(db):
    cast = measuring(weights(full=True))
    alpha = Typist(cast)
    results = at(value="1000.000 123", total="5e-5") | at(kind="b", value="500.000 010", total="3e-5")
    alpha.type(results | {"a.budget.0.name": "Buoyancy", "a.budget.0.u.p1": "2e-5", "b.budget.0.u.p1": "1e-5"})
    assert "Mass (g) 1000.000123 500.000010 –" in alpha.reads(alpha.sign().url)
    assert [each.u_correlated for each in signed_results(cast.comparison)] == [2e-5, 1e-5]


def test_tables_on_one_page_keep_their_own_budgets_and_an_untouched_one_is_not_measured(db):
    cast = measuring(filters(3, (500, 600), ("Lamp",)))
    alpha = Typist(cast)
    page = lxml.html.fromstring(alpha.get("table/").text)
    assert [table.get("data-artefact") for table in page.find_class("sheet")] == ["a", "b", "c"]
    labels = page.xpath("//table//input/@aria-label")
    assert len(labels) == len(set(labels))

    own = {"a.budget.1.name": "Dust", "a.budget.1.u.p1": "2e-4", "b.budget.3.name": "Haze", "b.budget.3.u.p1": "1e-4"}
    assert alpha.type(RESULT | at(kind="b", value="0.5", total="0.001") | own).json()["count"] == "2/6"
    assert "Table A.2: Filter C Not measured." in alpha.reads(alpha.sign().url)
    tables = cast.visit(2).revisions.get().content.artefacts
    budgets = {key: [row.name for row in table.budget] for key, table in tables.items()}
    assert budgets == {alpha.artefacts["a"]: ["Dust"], alpha.artefacts["b"]: ["Haze"]}


def test_a_save_reviews_the_tables_that_it_changes_and_a_stale_page_gets_all(db):
    alpha = Typist(measuring(filters(2, (500, 600), ("Lamp",))))
    a, b = str(alpha.artefacts["a"]), str(alpha.artefacts["b"])
    opened = alpha.state()["opened"]
    alpha.type(at(value="one"))

    saved = alpha.type(at(kind="b", value="two") | {"b.budget.4.name": "Haze"}).json()
    assert saved["reviewed"] == [b]
    assert [each["field"] for each in saved["problems"]] == [alpha.name("b.points.p1.value")]
    assert list(saved["cells"].values()) == ["one", "two", "Haze"]
    for whole in (alpha.state(), alpha.type(RESULT, opened).json()):
        assert whole["reviewed"] == [a, b]
        assert (whole["opened"], whole["cells"]) == (saved["opened"], saved["cells"])
        assert len(whole["problems"]) == 2


def test_a_reduced_form_has_a_row_for_each_measurand(db):
    page = Typist(measuring(filters(2, (500, 600), full=False))).reads("table/")
    assert "Standard uncertainty absolute, k = 1 Filter A at 500 nm Filter A at 600 nm Filter B at 500 nm" in page
    assert "Type A" not in page


def test_the_pilot_corrects_afterwards_and_the_laboratory_sees_both_values(cast):
    sign(cast, 2, {("a", "p1"): entry("0.92000", "0.00030", temperature="25")})
    coefficients = {"p1": ("0.001", "0.0002")}
    set_temperature_coefficients(cast.pilot, artefact=cast.visit(2).artefacts.get(), coefficients=coefficients)
    pilot = Typist(cast, who="pilot")
    pilot.post("corrections/", {"names": "temperature"})
    assert pilot.computed("corrected") == "0.91800"

    receipt = Typist(cast).reads(pilot.sign(reason="Corrected to 23 °C.").url)
    for text in ("transmittance 0.92000", "Corrected value 0.91800", "k = 1) 0.000500", "on its behalf by Pilot"):
        assert text in receipt
    (result,) = signed_results(cast.comparison)
    assert (result.value, result.u) == pytest.approx((0.918, 0.0005))
    assert [entry.value for entry in signed_entries(cast.comparison)] == ["0.92000"]


def test_no_page_asks_more_of_the_database_for_a_larger_protocol(db):
    def queries(protocol, identifier):
        cast = measuring(protocol, identifier=identifier)
        values = {(kind.key, point.key): ("0.5", "0.001") for kind, point in protocol.measurands()}
        receipt, alpha = sign(cast, 2, values).get_absolute_url(), Typist(cast)
        counts = []
        for tail in ("", "table/", "facility/", "check/", receipt, cast.url("results/")):
            with CaptureQueriesContext(connection) as asked:
                alpha.reads(tail)
            counts.append(len(asked))
        return counts

    assert queries(small(), "DEMO.T-S1") == queries(filters(), "DEMO.T-S2")


@pytest.mark.parametrize("full", [True, False])
def test_the_protocols_names_stay_text_in_a_wide_and_in_a_tall_grid(db, full):
    odd = '"><b>&'
    page = Typist(measuring(filters(1, (odd, 600), (odd,), full=full))).get("table/")
    (table,) = lxml.html.fromstring(page.text).find_class("sheet")
    assert not table.xpath(".//b")
    assert f"{odd} nm" in table.xpath(".//th/span/text()")
    assert f"Spectral transmittance, {odd} nm" in table.xpath(".//input/@aria-label")
    assert any(names.startswith(f"{odd} nm|") for names in table.xpath(".//th/@data-names"))


def test_a_pasted_block_may_name_a_row_as_a_file_may(db):
    page = Typist(measuring(filters(1, (500, 600), full=True))).get("table/")
    rows = [names.split("|") for names in lxml.html.fromstring(page.text).xpath(".//th/@data-names")]
    (value,) = [names for names in rows if "Spectral transmittance" in names]
    assert {"value", "messwert", "mean"} <= set(value)
    (count,) = [names for names in rows if "Number of measurements" in names]
    assert {"n", "nombre de mesures", "repeats"} <= set(count)
