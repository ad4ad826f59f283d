"""From typed text to what is signed, and what is said about it. None of it needs the database."""

import pytest

from kcportal.circulation.models import Artefact, Visit
from kcportal.submissions.building import entry
from kcportal.submissions.content import ArtefactTable, BudgetRow, Content, Entry, Facility
from kcportal.submissions.grid.computed import computed, computed_name
from kcportal.submissions.grid.pages import pages_of, tables_of
from kcportal.submissions.layout import Layout, sheets_of
from kcportal.submissions.plausibility import warnings
from kcportal.submissions.structure import fitted, misfits
from kcportal.submissions.validation import validate
from tests.submissions.protocols import filters, small, weights

GOOD = entry("0.92", "0.005", u_a="0.003", u_b="0.004", temperature="23")
LAMP = BudgetRow(name="Lamp", u={"p1": "0.004"})
WARM = {"reference_temperature": "23", "coefficient": "0.001"}


def laid_out(protocol, later=""):
    artefacts = [Artefact(artefact_type=kind.key, serial=kind.name) for kind in protocol.artefact_types]
    return Layout(Visit(), protocol, sheets_of(protocol, artefacts, (), later))


def typed(first=GOOD, protocol=None, facility=None, later="", **table):
    layout = laid_out(protocol or small(), later)
    tables = {layout.sheets[0].key: ArtefactTable(points={"p1": first}, **table)}
    return layout, Content(artefacts=tables, facility=facility or Facility())


def said(remarks):
    return " ".join(map(str, remarks))


def lines(*given, **more):
    layout, content = typed(*given, **more)
    sheet, content = layout.sheets[0], validate(layout, content).content
    prefix = computed_name(sheet.key, "p1", "")
    return {
        name.removeprefix(prefix): text
        for name, text in computed(sheet, content.table(sheet.key), content.form).items()
    }


@pytest.mark.parametrize(
    ("text", "digits"),
    [
        ("1000.000 123", "1000.000123"),
        ("1 000,000 120", "1000.000120"),
        ("0,92000", "0.92000"),
        ("2,490E-04", "0.0002490"),
        ("4.20×10^-12", "4.20e-12"),
        ("−3.170 0", "-3.1700"),
        ("429228004229873.01234", "429228004229873.01234"),
    ],
)
def test_a_value_keeps_its_digits(text, digits):
    layout, content = typed(entry(text, "1", dof="∞"))
    once = validate(layout, content).content
    assert once.table(layout.sheets[0].key).points["p1"] == entry(digits, "1", dof="inf")
    assert validate(layout, once).content == once


@pytest.mark.parametrize(
    ("case", "advice"),
    [
        (typed(entry("0.92", "0.001", u_a="< 0.0001")), "Enter zero or a number"),
        (typed(entry("1,234", "0.001")), "ambiguous"),
        (typed(entry("92 %", "0.001")), "is in per cent"),
        (typed(entry("0.92", "0.1 %")), "may be relative or absolute"),
        (typed(entry("0.92", "0")), "greater than zero"),
        (typed(entry("0.92", "1", u_b="-1")), "cannot be negative"),
        (typed(entry("0.92", "1", n="2.5")), "whole number"),
        (typed(entry("0.92", "1", k="2")), "standard uncertainties"),
        (typed(entry("0.92", "1", dof="0")), "greater than zero"),
        (typed(entry("0.92", "")), "Filter A at 500 nm, total uncertainty: Enter the uncertainty"),
        (typed(entry("-", "0.1")), "no value"),
        (typed(Entry()), "at least one value"),
        (typed(protocol=small(expanded=True)), "Enter the coverage factor"),
        (typed(entry("0", "1"), small(relative=True)), "gives no standard uncertainty"),
        (typed(budget=(BudgetRow(name="Lamp", rho="1.5"),)), "from 0 to 1"),
        (typed(budget=(BudgetRow(name="Lamp", rho="nein"),)), "or yes or no"),
        (typed(budget=(BudgetRow(u={"p1": "1"}),)), "Name the component in row 1"),
        (typed(budget=(LAMP, LAMP)), "two rows named"),
        (typed(before_cleaning={"p1": GOOD}), "before or after cleaning"),
        (typed(counts="before"), "is to count, but it is empty"),
        (typed(corrections={"normal-air": {"p1": {"wavelength": "500"}}}), "does not allow"),
        (typed(corrections={"temperature": {"p1": {"coefficient": "1"}}}), "Reference temperature (°C): Enter"),
        (typed(entry("0.92", "1"), corrections={"temperature": {"p1": WARM}}), "needs the temperature"),
        (
            typed(protocol=weights("g", ("normal-air",)), corrections={"normal-air": {"p1": {"wavelength": "0.6"}}}),
            "from 200 to 2000 nm",
        ),
        (typed(facility=Facility(conditions={"humidity": "dry"})), "Relative humidity"),
    ],
)
def test_what_cannot_be_signed_is_named_with_a_way_out(case, advice):
    (problem,) = validate(*case).problems
    assert advice in str(problem)


@pytest.mark.parametrize(
    ("case", "warning"),
    [
        (typed(entry("92", "1")), "Is it in per cent?"),
        (typed(entry("-0.92", "1")), "Check its sign"),
        (typed(entry("0.092", "1")), "Check the decimal mark"),
        (typed(entry("9.2", "1")), "Check the decimal mark"),
        (typed(entry("0.92", "1", temperature="25.1")), "above the protocol's upper limit, 25 °C"),
        (typed(entry("0.92", "1", temperature="20")), "below the protocol's lower limit, 21 °C"),
        # COOMET.PR-S2, appendix A.4: the declared total is the plain sum.
        (typed(entry("0.92", "0.002112", u_a="9.583e-5", u_b="0.002")), "0.002002 in quadrature"),
        (typed(entry("0.92", "0.0090", u_b="0.0090"), budget=(LAMP,)), "Type B uncertainty: The components give"),
        (typed(entry("0.92", "0.0050", k=2, u_a="0.003", u_b="0.004"), small(expanded=True)), "give 0.0100"),
        (typed(), "No value for 600 nm"),
        (typed(), "The Type B budget is empty"),
        (typed(entry("0.92", "1", u_b="1")), "A Type A uncertainty is empty. If it is negligible, enter zero"),
        (typed(entry("0.92", "1", u_a="1")), "A Type B uncertainty is empty. If it is negligible, enter zero"),
        (typed(entry("0.92", "0.005", u_a="0.003"), budget=(LAMP,)), "is empty. To take it from your budget"),
        (typed(budget=(LAMP,), later="a"), "No correlation between your visits for Lamp"),
        (typed(facility=Facility(conditions={"humidity": "70 %"})), "70 is above"),
    ],
)
def test_a_likely_slip_warns_but_can_be_signed(case, warning):
    validated = validate(*case)
    assert not validated.problems
    assert warning in said(warnings(case[0], validated.content))


def test_a_doubtful_number_comes_first_and_an_omission_is_said_once():
    layout, content = typed(entry("92", "1"), protocol=filters(3, [500]))
    first, *others = warnings(layout, validate(layout, content).content)
    assert "far from the nominal value" in first.text
    assert [remark.place for remark in others if "No value" in remark.text] == ["Filter B, Filter C"]


def test_sound_results_earn_no_warning():
    answers = dict.fromkeys(small().questions, "Ours")
    facility = Facility(answers=answers, diagram=Artefact().pk, conditions={"humidity": "45"})
    layout, content = typed(protocol=filters(1, [500]), budget=(LAMP,), facility=facility)
    assert warnings(layout, validate(layout, content).content) == []


def test_running_totals():
    budget = (BudgetRow(name="Lamp", u={"p1": "3"}, rho="yes"), BudgetRow(name="Scale", u={"p1": "4"}, rho="0.4375"))
    assert lines(
        entry("50", "26", k=2, u_a="12", n=5, dof_b=10), small(expanded=True, relative=True), budget=budget
    ) == {
        "budget": "5.00",
        "correlated": "4.00",  # √(9 + 0.4375·16)
        "uncorrelated": "3.00",
        "total": "26.0",  # 2·√(12² + 5²)
        "dof": "5",  # 13⁴ / (12⁴/4 + 5⁴/10) = 5.4
        "standard_points": "6.50",  # 13 % of 50
    }


@pytest.mark.parametrize(
    ("u_a", "n", "dof_b", "dof"), [("3", 5, "", "30"), ("3", 5, "2", "4"), ("0", 5, "∞", "∞"), ("3", 1, "", None)]
)
def test_welch_satterthwaite(u_a, n, dof_b, dof):
    """625 / (81/4) = 30.9, and 625 / (81/4 + 256/2) = 4.2. One measurement has no degrees of freedom to go by."""
    assert lines(entry("0.92", "5", u_a=u_a, u_b="4", n=n, dof_b=dof_b)).get("dof") == dof


def test_each_side_of_a_cleaning_has_its_own_standard_uncertainty():
    found = lines(entry("10", "1"), small(relative=True), before_cleaning={"p1": entry("20", "1")}, counts="before")
    assert found == {"standard_points": "0.100", "standard_before_cleaning": "0.200"}


@pytest.mark.parametrize(
    ("case", "reason"),
    [
        (typed(before_cleaning={"p9": GOOD}), "no point with the key 'p9'"),
        (typed(budget=(LAMP,) * 101), "at most 100 rows"),
        (typed(corrections={"luck": {}}), "no correction named 'luck'"),
        (typed(corrections={"temperature": {"p1": {"luck": "1"}}}), "The inputs of this correction are"),
        (typed(facility=Facility(conditions={"wind": "1"})), "no condition with the key 'wind'"),
        (typed(facility=Facility(notes="\0")), "cannot be stored"),
        (typed(facility=Facility(notes="\ud800")), "cannot be stored"),
        ((laid_out(small()), typed()[1]), "did not come to this visit"),
    ],
)
def test_what_not_even_a_draft_may_hold(case, reason):
    assert reason in said(misfits(*case))


def test_a_draft_sheds_what_an_amendment_removed():
    layout, content = typed(before_cleaning={"p9": GOOD}, facility=Facility(conditions={"wind": "1"}))
    assert fitted(layout, content) == Content(artefacts={layout.sheets[0].key: ArtefactTable(points={"p1": GOOD})})


@pytest.mark.parametrize(
    ("protocol", "tables", "pages"),
    [
        (weights(), 1, 1),
        (weights(full=True), 1, 1),
        (filters(full=False), 1, 1),
        (filters(), 5, 1),
        (filters(6), 6, 6),
        (filters(6, full=False), 6, 6),
    ],
)
def test_up_to_forty_measurands_share_a_page(protocol, tables, pages):
    layout, content = laid_out(protocol), Content(reporting=protocol.reporting)
    assert (len(tables_of(layout, content)), len(pages_of(layout, content))) == (tables, pages)


@pytest.mark.parametrize(
    ("form", "given", "budget", "signed"),
    [
        ({}, {"u_a": "0.003", "u_b": "0,004"}, (), ("0.004", "0.00500")),
        ({}, {"u_a": "0.003"}, (LAMP,), ("0.00400", "0.00500")),
        ({}, {"u_a": "0.005", "u_b": "0.012"}, (LAMP,), ("0.012", "0.0130")),
        ({"expanded": True}, {"u_a": "0.003", "u_b": "0.004", "k": "2"}, (), ("0.004", "0.0100")),
        ({}, {"u_a": "0.003", "total": "0.006"}, (LAMP,), ("", "0.006")),
    ],
)
def test_an_empty_total_is_computed_from_its_parts(form, given, budget, signed):
    layout, content = typed(Entry(value="0.92", **given), small(**form), budget=budget)
    validated = validate(layout, content)
    result = validated.content.table(layout.sheets[0].key).points["p1"]
    assert (validated.problems, (result.u_b, result.total)) == ([], signed)
    assert validate(layout, validated.content) == validated


@pytest.mark.parametrize("given", [{"u_a": "0.003"}, {"u_b": "0.004"}, {"u_a": "0", "u_b": "0"}])
def test_no_total_is_computed_if_a_part_is_empty_or_both_are_zero(given):
    assert "Enter the uncertainty of this value." in said(validate(*typed(Entry(value="0.92", **given))).problems)
