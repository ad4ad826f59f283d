"""What the report says of corrections and links, from material made by hand."""

import pytest

from analysis import Results, evaluate
from analysis.corrections import correct_quartz_temperature, normal_air, quartz_rotation
from kcportal.comparisons.protocol import CORRECTION_TITLES, Condition
from kcportal.documents import GroupRow, Ref, Table, to_html
from kcportal.documents.equations import EQUATIONS, lines
from kcportal.documents.equations.notation import Atom, Bracketed, Fraction, Scripts
from kcportal.record.snapshot import Snapshot
from kcportal.record.words import Words
from kcportal.reports.material.structs import (
    ArtefactDescription,
    CorrectedValue,
    FacilityDescription,
    Material,
    Participant,
    Stay,
)
from kcportal.reports.rendering import Report
from kcportal.submissions.budgets import BudgetLine, BudgetTable
from kcportal.submissions.plausibility import outside_limits
from tests.findings.reading import blocks, equations, tables, words


def document(linked_to="", outlier_limit=None, labs="AB", **material):
    outcome = evaluate(Results(lab=["A", "B"], value=[1, 1.1], u=0.1))
    participants = tuple(Participant(acronym=lab) for lab in labs)
    snapshot = Snapshot(quantity="", unit="", pilot="A", linked_to=linked_to, outlier_limit=outlier_limit)
    return Report(Material(identifier="X", participants=participants, **material), outcome, snapshot).document


def test_without_a_link_table_nothing_is_called_linked():
    page = to_html(document(linked_to="EARLIER"))
    assert "The protocol names EARLIER but has no link table, so these results are not linked to it." in page
    assert page.count("EARLIER") == page.count("linked") == 1


@pytest.mark.parametrize("name", sorted(CORRECTION_TITLES.keys() - {"conditions"}))
def test_a_correction_comes_with_its_own_formula_and_inputs(name):
    applied = {name: {"wavelength": "632.8"}}
    row = CorrectedValue(lab="A", step=1, measurand="P", reported="1.1", corrected="1", u="0.1", applied=applied)
    report = document(corrections=(row,))
    (results,) = (section for section in report.sections if section.key == "results")
    (used,) = (each for each in equations(results) if each.startswith("correction-"))
    assert used == f"correction-{name.removeprefix('normal-')}"
    assert tables(results)[-1][0]["λ (nm)"] == "632.8"
    assert ("Birch" in to_html(report)) == (name == "normal-air")


def value(formula, known):
    """Of a sum of products."""
    total, term = 0, 1
    for node in formula:
        if isinstance(node, Atom) and node.kind == "operator":
            if node.text != "×":
                total, term = total + term * (node is not formula[0]), -1 if node.text == "−" else 1
        else:
            term *= factor(node, known)
    return total + term


def factor(node, known):
    match node:
        case Fraction(above, below):
            return value(above, known) / value(below, known)
        case Bracketed(_, body, _):
            return value(body, known)
        case Scripts(base, _, power):
            return factor(base, known) ** value(power, known)
    return known.get(node.text) or float(node.text)


def right_side(name, **known):
    formula = lines(EQUATIONS[name])[-1]
    return value(formula[formula.index(Atom("operator", "=")) + 1 :], known)


def test_the_printed_formulas_give_what_the_portal_computes():
    air = right_side("normal-air", N=right_side("standard-air", λ=0.6328), λ=0.6328, t=20, p=101325, f=1169.5)
    assert round(air, 7) == 1.0002714
    assert air == pytest.approx(normal_air(632.8), rel=1e-14)
    assert right_side("quartz-dispersion", λ=0.6328) == pytest.approx(quartz_rotation(632.8), rel=1e-14)
    coefficient = correct_quartz_temperature(1, 1, temperature=21, wavelength=632.8).inputs["coefficient"]
    assert right_side("correction-quartz-temperature", λ=0.6328) == pytest.approx(coefficient, rel=1e-14)


def test_the_method_cites_its_sources_and_the_outlier_rule_of_the_protocol():
    (method,) = (section for section in document(outlier_limit=3).sections if section.key == "method")
    assert [run.key for run in method.blocks[0].text if isinstance(run, Ref)] == ["source-gum", "source-cox"]
    assert "for as long as that exceeds 3 and more than two" in words(method.blocks[-1])


def said(**material):
    return to_html(document(**material))


def test_the_report_has_the_protocols_words():
    own = Words(artefact="cylinder", artefacts="cylinders", point="component", points="components")
    air = ArtefactDescription(name="Air", nominal="", description="", points=("Methane",), serials=(), picture="")
    text = said(words=own, never_cleaned=True, kinds=(air,), forms=2)

    assert "The cylinders." in text
    assert "None noted damage or contamination." in text
    assert "Artefact" not in text


def test_values_are_called_corrected_only_if_some_are_and_an_order_is_given_only_for_several():
    def corrected(*names):
        applied = {name: {"temperature": "21"} for name in names}
        row = CorrectedValue(lab="A", step=1, measurand="P", reported="1.1", corrected="1", u="0.1", applied=applied)
        return said(corrections=(row,))

    assert "corrections below" not in said()
    assert "have been applied. A result that is not listed there is as it was signed." in corrected("temperature")
    assert "in the order of their letters" not in corrected("temperature")
    assert "in the order of their letters" in corrected("temperature", "normal-air")


def test_the_report_says_whose_results_were_entered_for_them_and_whose_are_missing():
    assert "on behalf of B, who" in said(on_behalf=("B",))
    assert "on behalf of all laboratories, who" in said(on_behalf=("A", "B"))
    assert "on behalf" not in said(on_behalf=("A", "B"), is_loaded=True)
    assert "No results of" not in said()
    assert "No results of C are evaluated in this report." in said(labs="ABC")


def test_without_links_only_the_table_of_results_is_promised():
    assert "The input table X-results.csv comes with this report" in said()


@pytest.mark.parametrize(("relative", "form"), [(False, "standard"), (True, "relative standard")])
def test_a_budgets_caption_says_whether_it_is_relative(relative, form):
    line = BudgetLine(name="Noise", cells=("0.1",))
    budget = BudgetTable(artefact="P", points=("",), relative=relative, components=(line,), totals=())
    assert f"Budget of A for P: {form} uncertainties" in said(
        facilities=(FacilityDescription(lab="A", budgets=(budget,)),)
    )


@pytest.mark.parametrize(("sets", "headings"), [("1", []), ("12", ["Set 1", "Set 2"])])
def test_the_schedule_names_the_sets_if_there_are_several(sets, headings):
    report = document(schedule=tuple(Stay(set=name, step=1, lab="A") for name in sets))
    (schedule,) = (table for table in blocks(list(report.sections), Table) if table.key == "schedule-table")
    assert [row for row in schedule.rows if isinstance(row, GroupRow)] == [GroupRow(name) for name in headings]


def test_one_artefact_is_no_set_and_its_label_no_serial_number():
    def page(*serials):
        kinds = (ArtefactDescription(name="NE 2571", description="Graphite", serials=serials),)
        schedule = (Stay(set="1", step=1, lab="A"), Stay(set="1", step=2, lab="B"))
        return to_html(document(kinds=kinds, schedule=schedule, words=Words(artefact="chamber", artefacts="chambers")))

    assert "The schedule has 1 chamber, with 2 visits" in page("1 NE 2571")
    assert "Serial number" not in page("1 NE 2571")
    assert "SN-7" in page("SN-7")


@pytest.mark.parametrize(("serial", "word"), [("1 BB", "set"), ("SN-7", "serial number")])
def test_tables_call_a_serial_number_only_what_the_pilot_gave(serial, word):
    kinds, schedule = (ArtefactDescription(name="BB", serials=(serial,)),), (Stay(set="1", step=1, lab="A"),)
    material = Material(identifier="X", participants=(), kinds=kinds, schedule=schedule)
    outcome = evaluate(Results(lab=["A", "B"], value=[1, 1.1], u=0.1))
    assert Report(material, outcome, Snapshot()).findings.set_word == word


def test_the_checks_end_with_what_is_excluded():
    page = to_html(document(checks=(("Outliers and exclusions", "Reviewed."),)))
    assert "Excluded in this report" in page
    assert "No result." in page


def test_facilities_without_budgets_and_a_condition_outside_its_limits():
    facilities = tuple(FacilityDescription(lab=lab, answers=(("Temperature", "25.6 °C"),)) for lab in "AB")
    report = document(facilities=facilities, beyond_limits=(("B", "Temperature"),))
    (appendix,) = (section for section in report.sections if section.key == "facilities")
    assert appendix.title == "Facilities"
    assert "budget" not in words(appendix)
    stated = [part.blocks[0].pairs[0][1] for part in appendix.subsections]
    assert stated == ["25.6 °C", "25.6 °C, which is outside the protocol's limits"]


@pytest.mark.parametrize(
    ("measured", "is_outside"), [("25.6", True), ("20", True), ("25", False), ("21.0", False), ("", False)]
)
def test_which_conditions_are_outside_their_limits(measured, is_outside):
    limited = Condition(key="t", name="Temperature", lowest="21", highest="25")
    assert bool(outside_limits(limited, measured)) == is_outside
    assert not outside_limits(Condition(key="t", name="Temperature", highest="ambient"), measured)
