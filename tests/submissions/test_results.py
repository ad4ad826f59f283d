"""What enters the evaluation. Expected numbers are worked by hand, or are the published ones."""

import pytest
from msgspec.structs import replace

from kcportal.circulation.actions.measurands import withdraw_measurands
from kcportal.comparisons.protocol import Reporting
from kcportal.submissions.actions.signing import sign_results
from kcportal.submissions.budgets import budget_of
from kcportal.submissions.building import content_of, entry
from kcportal.submissions.changes import stated
from kcportal.submissions.content import BudgetRow
from kcportal.submissions.corrections import CORRECTIONS
from kcportal.submissions.results import signed_results, signed_tables
from tests.submissions.protocols import measuring, small, weights
from tests.support.results import sign

A = ("a", "p1")


def budgets(comparison):
    return [budget_of(signed, comparison.protocol) for signed in signed_tables(comparison)]


def test_every_signed_value_is_read_in_a_few_queries(signed, django_assert_num_queries):
    comparison = signed.comparison
    with django_assert_num_queries(4):
        rows = [(r.lab, r.step, r.value, r.u) for r in signed_results(comparison)]
    assert len(rows) == 16
    assert ("ALPHA", 2, 0.50137, 0.00032) in rows
    assert len(budgets(comparison)) == 8
    withdraw_measurands(signed.coordinator, measurands=[("a", "p2")], reason="Unstable.")
    assert len(signed_results(signed.comparison)) == 12


def test_every_form_of_uncertainty_becomes_standard_and_absolute(cast):
    cases = [
        (Reporting(), entry("0.5", "0.002"), 0.002, 0.002),
        (Reporting(), entry("0.5", "0.005", u_a="0.003"), 0.005, 0.004),
        (Reporting(), entry("0.5", "0.005", u_a="0.006"), 0.005, 0),
        (Reporting(), entry("0.5", "0.005", u_a="0.001", u_b="0.002"), 0.005, 0.002),
        (Reporting(), entry("0.5", "0.005", u_b="0.009"), 0.005, 0.005),
        (Reporting(), entry("0.5", "0.005", u_b="0.002", u_correlated="0.001"), 0.005, 0.001),
        (Reporting(expanded=True), entry("0.5", "0.0049", k="2,45"), 0.002, 0.002),
        (Reporting(relative=True), entry("-250", "0,2 %"), 0.5, 0.5),
        (Reporting(relative=True, expanded=True), entry("40", "1.0", k=2, u_a="0.3"), 0.2, 0.16),
    ]
    for form, given, u, shared in cases:
        sign(cast, 2, {A: given}, reporting=form, reason="Another case.")
        (result,) = signed_results(cast.comparison)
        assert (result.u, result.u_correlated) == pytest.approx((u, shared), rel=1e-14), (form, given)


def budget(*rho):
    sizes = {"Lamp": "0.003", "Scale": "0.004"}
    return {"a": [BudgetRow(name=name, u={"p1": u}, rho=r) for (name, u), r in zip(sizes.items(), rho, strict=True)]}


def test_the_latest_correlations_apply_to_each_of_the_laboratorys_rounds(db):
    cast = measuring(small())
    for step in (2, 5):
        sign(cast, step, {A: ("0.92", "0.006")}, budgets=budget("", ""))
    assert [each.u_correlated for each in signed_results(cast.comparison)] == pytest.approx([0.005, 0.005])

    sign(cast, 4, {A: ("0.92", "0.0015")}, budgets=budget("no", "0,25"))
    shared = {each.step: each.u_correlated for each in signed_results(cast.comparison)}
    assert shared == pytest.approx({2: 0.002, 4: 0.0015, 5: 0.005})  # √0.25·0.004, capped by the total, another's
    first = budgets(cast.comparison)[0]
    assert [(row.name, row.cells, row.rho) for row in first.components] == [
        ("Lamp", ("0.003",), "0"),
        ("Scale", ("0.004",), "0.25"),
    ]


@pytest.mark.parametrize(
    ("asked", "given", "total", "shown"),
    [
        ({}, Reporting(relative=True, expanded=True), entry("0.92137", "0.4", k=2), "0.0018"),
        ({"relative": True}, Reporting(), entry("0.92137", "0.002"), "0.22"),
    ],
)
def test_a_budget_in_another_form_keeps_too_few_digits_to_give_the_value_away(db, asked, given, total, shown):
    cast = measuring(small(**asked))
    sign(cast, 2, {A: total}, reporting=given)
    (only,) = budgets(cast.comparison)
    assert [row.cells for row in only.totals] == [(shown,)]


def test_corrections_give_the_published_values_and_keep_the_reported_ones(db):
    cast = measuring(weights(unit="", corrections=tuple(CORRECTIONS)))
    warm = {"reference_temperature": "23", "coefficient": "0.001", "u_coefficient": "0.0002"}
    to_green = {"wavelength": "632.8", "reference_wavelength": "546.1"}
    cases = [
        ({"temperature": warm}, entry("0.5", "0.0003", temperature=25), 0.498, 1e-15, 0.0005),
        ({"normal-air": {"wavelength": "632.8"}}, entry("1.6676949", "5e-6"), 1.6672424, 5e-8, 5e-6 / 1.0002714),
        ({"quartz-wavelength": to_green}, entry("18.70182", "0.001870182"), 25.54794, 1e-5, 0.002554794),
        ({"quartz-temperature": {"wavelength": "632.8"}}, entry("10.0142987", 1, temperature=30), 10, 1e-7, 0.998572),
    ]
    visit = cast.visit(2)
    for corrections, given, value, last_digit, u in cases:
        ((key, table),) = content_of(visit, {A: given}).artefacts.items()
        table = replace(table, corrections={name: {"p1": inputs} for name, inputs in corrections.items()})
        content = replace(content_of(visit, {}), artefacts={key: table})
        sign_results(cast.participant, visit=visit, content=content, reason="Another case.")
        (result,) = signed_results(cast.comparison)
        assert result.value == pytest.approx(value, abs=last_digit)
        assert result.u == pytest.approx(u, rel=1e-6)
        (signed,) = signed_tables(cast.comparison)
        assert (signed.table.points["p1"].value, signed.table.corrections) == (given.value, table.corrections)
        assert result.dof is None
        printed = stated(signed.revision.content, signed.sheet, signed.sheet.points[0])
        assert float(printed.value) == pytest.approx(value, abs=last_digit)
