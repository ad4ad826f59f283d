"""A coordinator writes with the editor's buttons, and all three formats hold what was written."""

import io
import unicodedata

import pypdf
import pytest
from PIL import Image
from playwright.sync_api import expect

from kcportal.documents.markdown.from_word import can_read_word
from kcportal.evaluation.actions.evaluations import freeze
from kcportal.evaluation.inputs import current_inputs
from kcportal.reports import pages
from tests.documents.reading import pdf_pages, texts, tree, word, word_rows
from tests.documents.test_from_word import saved, section_in_word
from tests.support.browser import assert_accessible, assert_fits_phone, sign_in
from tests.support.reports import generate

COPIED_CELLS = 'Day\tDrift (mK)\tRemark\r\n1\t12.5\t"Lid\nopen | 2*k*"\r\n2\t-3.25\t\r\n'
PASTE = """(box, text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    box.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
}"""


def photograph():
    file = io.BytesIO()
    Image.radial_gradient("L").resize((640, 360)).convert("RGB").save(file, "JPEG")
    return {"name": "IMG 0042.jpg", "mimeType": "image/jpeg", "buffer": file.getvalue()}


def freeze_now(cast):
    inputs = current_inputs(cast.comparison)
    freeze(cast.coordinator, inputs=inputs, outcome=inputs.evaluate())


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def choose_file(page, button, file):
    with page.expect_file_chooser() as chooser:
        press(page, button)
    chooser.value.set_files(file)


@pytest.mark.slow
def test_a_photograph_a_pasted_table_an_equation_and_an_appendix(page, small_ring):
    cast = small_ring
    freeze_now(cast)
    sign_in(page, cast.coordinator.user)
    page.goto(cast.url("report/text/"))
    page.get_by_role("link", name="Add a section").click()
    box, preview = page.get_by_label("Text", exact=True), page.get_by_role("region", name="Preview")

    page.get_by_label("Title").fill("The bath")
    page.get_by_label("Where it goes").select_option("before")
    page.get_by_label("Section", exact=True).select_option("results")
    box.fill("The filters stood in H")
    press(page, "Subscript")
    page.keyboard.press("Control+End")
    page.keyboard.type("O.")
    press(page, "Footnote")
    page.keyboard.type("Distilled twice.")
    choose_file(page, "Picture", photograph())
    expect(preview.get_by_role("img")).to_be_visible()
    page.keyboard.type("The bath from above.")
    box.evaluate(PASTE, COPIED_CELLS)
    page.keyboard.type("Drift of the bath.")
    expect(preview.get_by_role("row", name="1 12.5 Lid open | 2*k*")).to_be_visible()
    press(page, "Save")

    page.get_by_role("link", name="Add a section").click()
    page.get_by_label("Title").fill("Model of the drift")
    page.get_by_label("Where it goes").select_option("appendix")
    box.fill("The reference value is ")
    press(page, "Live number…")
    press(page, "Insert the number")
    page.keyboard.type(", whatever the drift in ")
    press(page, "Refer to…")
    page.locator("[data-choice=target]").select_option("table-a")
    press(page, "Insert the reference")
    press(page, "Equation")
    page.keyboard.type(r"\zeta = \frac{q}{\oops}")
    expect(preview).to_contain_text(r"Line 3: the equation “\zeta = \frac{q}{\oops}” cannot be set")
    press(page, "Save")
    expect(page.get_by_role("alert")).to_contain_text(r"“\oops” is no known command")
    box.fill(box.input_value().replace(r"\oops", r"\sqrt{7531}"))
    expect(preview.locator("mfrac msqrt")).to_be_visible()
    assert_accessible(page)
    assert_fits_phone(page)
    press(page, "Save")
    expect(page.get_by_role("heading", name="Model of the drift")).to_contain_text("Appendix")
    assert_accessible(page)
    assert_fits_phone(page)

    version = generate(cast)
    bath, appendix = (
        next(part for part in version.outline if part["title"] == title) for title in ("The bath", "Model of the drift")
    )
    letter = appendix["number"]
    web = tree("".join(pages.page(version, part["key"]) for part in (bath, appendix)))
    figure, table = texts(web, "//figcaption")
    table_name = table.removesuffix(" Drift of the bath.")
    assert figure == "Figure 2 The bath from above."
    assert web.xpath("//img/@src")[0].startswith("data:image/jpeg")
    assert texts(web, "//td") == ["12.5", "Lid open | 2*k*", "-3.25", ""]
    assert texts(web, "//msqrt") == ["7531"]
    held = [
        figure,
        table,
        "H2O",
        f"Appendix {letter} Model of the drift",
        f"({letter}.1)",
        f"whatever the drift in {table_name}",
    ]
    held.append(f"The reference value is {version.evaluation.outcome.reference[0]:.3f}"[:-1])

    pdf, docx = version.pdf.read(), word(version.docx.read())
    printed = pdf_pages(pdf)
    in_word = "".join(docx.element.xpath("//w:t/text()"))
    for text in (web.text_content(), " ".join(printed), in_word):
        squeezed = "".join(unicodedata.normalize("NFKC", text).split())
        assert [words for words in held if words.replace(" ", "") not in squeezed] == []
    own_page = next(number for number, text in enumerate(printed) if "The bath from above" in text)
    assert [image.image.size for image in pypdf.PdfReader(io.BytesIO(pdf)).pages[own_page].images] == [(640, 360)]
    assert all(words in " ".join(printed) for words in ("Distilled twice.", "Lid open", "7531"))
    assert ["2", "-3.25", ""] in [row for each in docx.tables for row in word_rows(each)]
    assert "7531" in docx.element.xpath("//m:rad//m:t/text()")
    assert [part.image.px_width for part in docx.part.package.image_parts if part.content_type == "image/jpeg"] == [640]


@pytest.mark.skipif(not can_read_word(), reason="needs pandoc")
@pytest.mark.slow
def test_a_word_file_becomes_a_section_and_a_paragraph_is_left_out(page, small_ring):
    cast = small_ring
    freeze_now(cast)
    sign_in(page, cast.coordinator.user)
    page.goto(cast.url("report/text/new/"))
    page.get_by_label("Title").fill("From the pilot")
    choose_file(
        page, "Word file", {"name": "bath.docx", "mimeType": "application/zip", "buffer": saved(section_in_word())}
    )
    expect(page.get_by_text("Merged cells are divided again")).to_be_visible()
    preview = page.get_by_role("region", name="Preview")
    for part in ("img", "table", "math"):
        expect(preview.locator(part)).to_be_visible()
    press(page, "Save")

    page.get_by_text("in Introduction").locator("..").click()
    page.get_by_role("link", name="Edit Introduction, paragraph 1").click()
    expect(preview).to_contain_text("This report gives the results")
    press(page, "Leave this paragraph out")
    expect(page.get_by_text("Left out", exact=True)).to_be_visible()
    assert sorted(cast.comparison.wordings.values_list("title", flat=True)) == ["", "From the pilot"]
