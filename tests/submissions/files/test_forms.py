"""The portal's own workbook and Word form: downloaded, filled in and uploaded."""

import io
import subprocess
from itertools import product

import pytest
from openpyxl import load_workbook

from kcportal.comparisons.models import WithdrawnMeasurand
from kcportal.submissions.actions.drafts import discard_draft, save_draft
from kcportal.submissions.content import ArtefactTable, BudgetRow, Content, Entry, Facility
from kcportal.submissions.drafts import work_on
from tests.submissions.files.uploader import Uploader, edited, filled_word_form, filled_workbook
from tests.submissions.protocols import filters, measuring, small, weights
from tests.support.results import sign
from tests.support.skips import program

pytestmark = pytest.mark.django_db
FORMS = [("workbook", filled_workbook), ("word-form", filled_word_form)]
RESULTS = {
    "Spectral": ["0,920100", "0,921000"],
    "Number": ["5", "5"],
    "Type A": ["1,20E-04", "0,00010"],
    **{total: ["0,000250", "0,00030"] for total in ("Total", "Standard", "Expanded")},
    "Coverage": ["2,00", "2"],
    "Degrees of freedom": ["∞", "12"],
}
BUDGET = {"Nonlinearity": ["0,000020", "0", "yes"], "+=Glow": ["0,00004", "-", "0,50"], "Degrees": ["50"]}
ANSWERS = {"Source": ["=Lamp, 50 W"], "Relative humidity": ["45,0"], "Description": ["Substitution"]}


def lines(corner):
    return RESULTS if "results" in corner else BUDGET if "budget" in corner else ANSWERS


def assert_as_filled(uploader, *, later=False):
    table, form, facility = uploader.table(), uploader.draft.form, uploader.draft.facility
    assert uploader.results() == {"p1": ("0.920100", "0.000250"), "p2": ("0.921000", "0.00030")}
    assert table.points["p1"].k == ("2.00" if form.expanded else "")
    assert (facility.answers, facility.technique) == ({"Source": "=Lamp, 50 W"}, "Substitution")
    assert facility.conditions == {"humidity": "45.0"}
    if form.full:
        first = table.points["p1"]
        assert (first.n, first.u_a, first.dof, first.dof_b) == ("5", "0.000120", "inf", "50")
        assert table.budget == (
            BudgetRow(name="Nonlinearity", u={"p1": "0.000020", "p2": "0"}, rho="1" * later),
            BudgetRow(name="=Glow", u={"p1": "0.00004"}, rho="0.50" * later),
        )


def start_again(uploader):
    discard_draft(uploader.actor, visit=uploader.visit, version=work_on(uploader.actor, uploader.visit).version)


def participant(protocol=None, step=2):
    cast = measuring(protocol or small())
    return Uploader(cast.participant, cast.visit(step))


@pytest.mark.parametrize(("full", "relative", "expanded"), list(product([False, True], repeat=3)))
@pytest.mark.slow
def test_a_filled_form_gives_back_its_digits(full, relative, expanded):
    uploader = participant(small(full=full, relative=relative, expanded=expanded))
    for name, fill in FORMS:
        start_again(uploader)
        assert_as_filled(uploader.send(fill(uploader.download(name), lines)).accept())


@pytest.mark.slow
def test_so_it_does_after_libreoffice_has_saved_it(tmp_path):
    soffice, uploader = program("soffice"), participant(step=4)
    for name, fill in FORMS:
        suffix = "xlsx" if name == "workbook" else "docx"
        (tmp_path / f"filled.{suffix}").write_bytes(fill(uploader.download(name), lines))
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    for suffix in ("xlsx", "docx"):  # one call writes one format
        command = [soffice, profile, "--headless", "--convert-to", suffix, "--outdir", "saved", f"filled.{suffix}"]
        subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, timeout=200)
        start_again(uploader)
        assert_as_filled(uploader.send((tmp_path / "saved" / f"filled.{suffix}").read_bytes()).accept(), later=True)


def test_a_form_holds_the_draft_as_text_and_changes_nothing_when_it_comes_back():
    uploader = participant(filters(1, range(400, 700, 10)), step=4)  # so wide that Word has it in parts
    [artefact] = uploader.visit.artefacts.all()
    points = {f"p{n}": Entry(value=f"0.92{n:04}0", total="0.00020", dof_b="9") for n in range(1, 31)}
    budget = (BudgetRow(name="Temperature", u={"p30": "0.10"}, rho="0.5"), BudgetRow(name="@Own", u={"p1": "1e-5"}))
    facility = Facility(unchanged=True, technique="=1+1\n\nSecond paragraph", answers={"Reworded": "+49"})
    content = Content(artefacts={artefact.pk: ArtefactTable(points=points, budget=budget)}, facility=facility)
    save_draft(uploader.actor, visit=uploader.visit, content=content, version=0)
    book = load_workbook(io.BytesIO(uploader.download("workbook")))
    assert {cell.data_type for sheet in book for row in sheet.iter_rows() for cell in row if cell.value} == {"s"}
    for name, _ in FORMS:
        assert "The file adds nothing" in uploader.send(uploader.download(name)).text
    saved = uploader.draft
    fresh = uploader.download("word-form")
    start_again(uploader)
    assert uploader.send(fresh).accept().draft.artefacts == saved.artefacts


def test_artefacts_with_one_unlabelled_point_share_a_sheet_and_an_empty_table_changes_nothing():
    uploader = participant(weights())
    blank = uploader.download("workbook")
    assert load_workbook(io.BytesIO(blank)).sheetnames == ["Facility", "Results"]
    for name, value in [("1 kg", "1000.000 120"), ("20 g", 20.00001)]:
        typed = {f"A.2 results: {name}": {"Mass (g)": [value], "Standard": ["0.000 015"]}}
        uploader.send(filled_workbook(blank, lambda corner, typed=typed: typed.get(corner, {}))).accept()
    assert [uploader.results(kind) for kind in "abc"] == [
        {"p1": ("1000.000120", "0.000015")},
        {},
        {"p1": ("20.00001", "0.000015")},
    ]


def test_all_problems_are_listed_by_row_and_column():
    uploader = participant(step=4)

    def spoil(book):
        sheet = book["Filter A"]
        cells = {"B5": "0.92", "C5": "#DIV/0!", "B8": "< 0.0001", "C8": "1,234", "B17": "0.1"}
        cells |= {"B14": "0.1", "A18": "Nonlinearity", "B18": "0.2", "D14": "2"}
        for address, text in cells.items():
            sheet[address] = text
        sheet["A13"] = "A.3 budget (% of the value, k = 1): Filter A"
        book["Facility"]["B5"] = "BETA"

    found = uploader.send(edited(uploader.download("workbook"), spoil)).problems
    expected = [
        'Sheet "Facility", row 5, column B: The form was made for laboratory "BETA"',
        "row 5, column C (600 nm): The cell holds the error #DIV/0!",
        'row 8, column B (500 nm): "< 0.0001" is a limit',
        'row 8, column C (600 nm): "1,234" is ambiguous',
        'row 13, column A: This budget is in "% of the value, k = 1", not "absolute, k = 1"',
        "row 14, column D (Correlation ρ): “2” cannot be right",
        "row 17, column A: Name this component",
        'row 18, column B (500 nm): "Nonlinearity" is given twice',
    ]
    assert len(found) == len(expected)
    assert all(part in problem for part, problem in zip(expected, found, strict=True)), found
    assert "Use this file" not in uploader.text


def test_changed_labels_are_asked_about_and_strays_are_named():
    uploader = participant()

    def change(book):
        sheet = book["Filter A"]
        cells = {"A4": "A.2 results: Glass", "A5": "Tau", "B5": 0.92, "C4": "Green", "C5": 0.93, "E5": "checked"}
        for address, text in cells.items():
            sheet[address] = text
        book["Facility"].append(["Weather", "Fine"])
        book["Facility"]["B7"] = "1"

    uploader.send(edited(uploader.download("workbook"), change)).answer({'The artefact "Glass"': "a"})
    uploader.answer({'The point "Green"': "p2", 'The row "Tau"': "value"})
    for remark in [
        "column E: This column has no heading",
        '"Weather" is not asked',
        'made for step "1", and this is "2"',
    ]:
        assert remark in uploader.text
    assert "To complete before signing" in uploader.text
    assert uploader.accept().results() == {"p1": ("0.92", ""), "p2": ("0.93", "")}


def test_the_second_round_starts_from_the_first():
    cast = measuring(small())
    budgets = {"a": [BudgetRow(name="Nonlinearity", u={"p1": "0.00010"})]}
    sign(cast, 2, {("a", "p1"): ("0.92", "0.001")}, budgets=budgets, facility=Facility(technique="As ever"))
    uploader = Uploader(cast.participant, cast.visit(4))
    blank = uploader.download("workbook")
    assert "neither yes nor no" in uploader.send(filled_workbook(blank, lambda _: {"Unchanged": ["maybe"]})).text
    uploader.send(filled_workbook(blank, lambda _: {"Unchanged": ["Yes"], **RESULTS})).accept()
    assert uploader.draft.facility == Facility(unchanged=True, technique="As ever")
    assert uploader.table().budget == tuple(budgets["a"])


def test_what_has_left_the_visit_since_the_download_is_left_out():
    uploader = participant(filters(2, (500, 600)))
    filled = filled_workbook(uploader.download("workbook"), lines)
    WithdrawnMeasurand.objects.create(comparison=uploader.actor.comparison, artefact_type="a", point="p2")
    uploader.visit.artefacts.remove(uploader.visit.artefacts.get(artefact_type="b"))
    assert "Filter B did not come to this visit" in uploader.send(filled).text
    for content in (filled, "point,value,u\n500,0.920100,0.000250\n600,0.9,0.1"):
        assert "Filter A at 600 nm is withdrawn" in uploader.send(content).text
        assert uploader.accept().results() == {"p1": ("0.920100", "0.000250")}
