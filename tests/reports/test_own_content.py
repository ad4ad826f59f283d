"""The coordinator's own sections, live numbers and reworded paragraphs, from the action to the report's pages."""

import io
import re
import zipfile

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile

from kcportal.documents import Paragraph
from kcportal.documents.markdown import Surroundings, read
from kcportal.documents.numbering import Numbering, outline
from kcportal.documents.spans import spans
from kcportal.evaluation.actions.decisions import exclude
from kcportal.portal.archives.exporting import export_comparison
from kcportal.reports import pages
from kcportal.reports.actions import wording
from kcportal.reports.document import live_numbers
from kcportal.reports.document.paragraphs import GeneratedParagraph, matched
from kcportal.reports.drafting import current_draft
from kcportal.reports.fingerprints import changed_since
from kcportal.reports.material.structs import Rewording
from tests.documents.reading import texts, tree
from tests.support.circulation import png
from tests.support.forms import open_form
from tests.support.reports import final, generate


def add(ring, title, text="Words.", place="after", section="results", **more):
    return wording.write_section(ring.coordinator, title=title, text=text, place=place, section=section, **more).key


def titles(ring):
    return [(level, each.title) for level, each in outline(current_draft(ring.comparison).document.sections)]


def words(version, key):
    return " ".join(tree(pages.page(version, key)).text_content().split())


def editable(ring, beginning):
    found = wording.manuscript_of(ring.comparison).editable.values()
    return next(each for each in found if each.default.startswith(beginning))


def warnings(ring):
    return [warning for each in wording.texts_to_check(ring.comparison) for warning in each.warnings]


def exclude_beta(ring):
    exclude(ring.coordinator, laboratory=ring.lab("BETA"), measurands=[("a", "p1")], reason="Drift.")


@pytest.mark.slow
def test_a_section_stands_wherever_it_is_put(ring):
    generate(ring)
    bath = add(ring, "The bath", "# Stirring\n\nSlowly.\n\n## Speed", "before", "method")
    add(ring, "Right after it", section=bath)
    add(ring, "Inside", place="within", section="weights")
    add(ring, "Derivation", place="appendix")
    add(ring, "Beside a subsection", place="after", section="schedule")
    add(ring, "", "An added sentence.", "within", "weights")
    found = titles(ring)
    start = found.index((1, "The bath"))
    assert found[start + 1 : start + 5] == [
        (2, "Stirring"),
        (3, "Speed"),
        (1, "Right after it"),
        (1, "Method of evaluation"),
    ]
    assert found[found.index((1, "Weights and exclusions")) + 1] == (2, "Inside")
    assert found[found.index((2, "Schedule")) + 1] == (2, "Beside a subsection")
    version = generate(ring)
    assert (version.outline[-1]["title"], version.outline[-1]["number"].isalpha()) == ("Derivation", True)
    assert "An added sentence." in words(version, "weights")

    wording.restore(ring.coordinator, key=bath)
    found = titles(ring)
    assert found[found.index((1, "Right after it")) + 1] == (1, "Method of evaluation")
    assert (changed_since(version), warnings(ring)) == (["The own sections"], [])


def test_a_section_can_be_written_before_any_evaluation(ring):
    add(ring, "Early", place="before", section="results")
    with pytest.raises(ValidationError, match="there is no evaluation yet"):
        add(ring, "Too early", "{{reference value}}")
    assert (1, "Early") in titles(ring)


def test_a_section_whose_neighbour_goes_is_kept_and_told(ring):
    wording.choose(ring.coordinator, bilateral=True)
    generate(ring)
    add(ring, "On the pairs", section="bilateral")
    wording.choose(ring.coordinator)
    found = titles(ring)
    assert found[found.index((1, "On the pairs")) + 1] == (1, "Conclusions")
    assert "no longer in the report" in warnings(ring)[0]


@pytest.mark.slow
def test_own_figures_join_the_numbering_and_reach_the_final_report_and_the_archive(ring):
    generate(ring)
    picture = wording.add_picture(ring.coordinator, name="C:\\My bench (1).PNG", content=png((300, 200)))
    assert wording.add_picture(ring.coordinator, name="My bench (1).png", content=png((300, 200))) == picture
    key = add(ring, "The bench", f"![The bench.]({picture}) {{#bench}}\n\n[@manual]: A manual.", "before", "results")
    text = "See [@bench], [@manual] and [@section:consistency]."
    wording.write(ring.coordinator, key="discussion", text=text, has_marks=True)
    version = final(ring)
    assert "Figure 2 The bench." in words(version, key)
    captions = [
        each for part in version.outline for each in texts(tree(pages.page(version, part["key"])), "//figcaption/span")
    ]
    figures = [each for each in captions if each.startswith("Figure")]
    assert figures == [f"Figure {number}" for number in range(1, len(figures) + 1)]
    number = next(part["number"] for part in version.outline if part["key"] == "consistency")
    source = texts(tree(pages.page(version, "references")), "//li")[-1]
    assert source.endswith("A manual.")
    assert f"See Figure 2, {source.split()[0]} and section {number}." in words(version, "discussion")

    archive = io.BytesIO()
    export_comparison(ring.coordinator, archive)
    with zipfile.ZipFile(archive) as opened:
        assert "The bench." in opened.read("tables/reports.wording.json").decode()
        assert f"files/{version.material.pictures[picture]}" in opened.namelist()


def test_a_live_number_follows_the_evaluation(ring):
    generate(ring)
    key = add(ring, "Outcome", "{{laboratories}}; {{reference value}}; {{weight of BETA}}; {{En of ALPHA}};")
    printed = []
    for _ in range(2):
        version = generate(ring)
        count, reference, weight, En = words(version, key).partition("Outcome")[2].split(";")[:4]
        outcome = version.evaluation.outcome
        assert int(count) == 3
        assert f"The reference value is{reference}," in words(version, "equivalence")
        assert float(weight) == pytest.approx(outcome.weight[0, outcome.labs.index("BETA")], abs=5e-4)
        assert float(En.replace("−", "-")) == pytest.approx(outcome.En[0, outcome.labs.index("ALPHA")], abs=5e-3)
        printed.append(weight)
        if len(printed) == 1:
            exclude_beta(ring)
    assert printed[0] != printed[1] == " 0.000"


def test_every_live_number_in_the_menu_can_be_quoted(ring):
    generate(ring)
    findings = wording.manuscript_of(ring.comparison).findings
    at = f" at {findings.measurands[0].label}"
    names = [*live_numbers.OF_THE_COMPARISON, *(name + at for name in live_numbers.OF_A_MEASURAND)]
    names += [f"{name} of BETA{at}" for name in live_numbers.OF_A_RESULT]
    for name in names:
        assert any(character.isdigit() for character in live_numbers.live_number(findings, name)), name


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Fine.\n\nSo $\\frak{a}\\oops$.", "Line 3: the equation"),
        ("See [@nothing].", "Line 1: [@nothing] refers to nothing"),
        ("![A](/etc/hostname)", "no picture of this name"),
        ("{{d of NOBODY}}", "name a laboratory that has results"),
        ("{{reference value at 900 nm}}", "name a measurand"),
        ("{{mean}}", "the quantities are"),
        ("$$a$$ {#taken}", "also given in another text"),
    ],
)
@pytest.mark.slow
def test_what_could_not_be_printed_is_refused_with_its_line(ring, text, cause):
    generate(ring)
    add(ring, "First", "$$b$$ {#taken}")
    with pytest.raises(ValidationError) as refusal:
        add(ring, "Second", text, "before", "introduction")
    assert cause in refusal.value.message_dict["text"][0]
    assert ring.comparison.wordings.count() == 1


def test_a_section_moves_to_any_place_that_exists(ring):
    first = add(ring, "First")
    second = add(ring, "Second", section=first)
    add(ring, "First", key=first, section=second)
    assert [title for _, title in titles(ring) if title in ("First", "Second")] == ["Second", "First"]
    for wrong, field in (
        ({"section": "nowhere"}, "section"),
        ({"place": "under"}, "place"),
        ({"key": first, "section": first}, "section"),
        ({"key": "discussion"}, "key"),
        ({"title": " "}, "title"),
    ):
        with pytest.raises(ValidationError) as refusal:
            add(ring, **{"title": "Moved"} | wrong)
        assert list(refusal.value.message_dict) == [field]
    with pytest.raises(PermissionDenied):
        wording.add_picture(ring.pilot, name="a.png", content=png((3, 2)))


def test_a_reference_whose_target_goes_is_shown_and_told(ring):
    model = add(ring, "Model", "$$a$$ {#model}")
    wording.write(ring.coordinator, key="discussion", text="By [@model].", has_marks=True)
    wording.restore(ring.coordinator, key=model)
    assert "By [@model]." in words(generate(ring), "discussion")
    assert warnings(ring) == ["Line 1: [@model] refers to nothing in the report."]


def test_a_reworded_paragraph_stays_and_is_flagged_when_its_findings_change(ring):
    generate(ring)
    wording.write(ring.coordinator, key=editable(ring, "No result is excluded").key, text="We kept *all*.")
    wording.write(ring.coordinator, key=editable(ring, "This report gives").key, text="")
    version = generate(ring)
    assert ("We kept all." in words(version, "weights"), "No result" in words(version, "weights")) == (True, False)
    assert ("introduction" in [part["key"] for part in version.outline], warnings(ring)) == (False, [])

    exclude_beta(ring)
    assert "We kept all." in words(generate(ring), "weights")
    (flagged,) = wording.texts_to_check(ring.comparison)
    assert flagged.default.startswith("Of 3 results, 1 is excluded")
    wording.write(ring.coordinator, key=flagged.key, text="We kept two.")
    assert warnings(ring) == []
    wording.restore(ring.coordinator, key=flagged.key)
    assert "Of 3 results" in words(generate(ring), "weights")


def test_every_generated_paragraph_prints_the_same_from_its_marks(ring):
    generate(ring)
    manuscript = wording.manuscript_of(ring.comparison)
    numbering = Numbering(manuscript.generated)
    sections = {section.key: section for _, section in outline(manuscript.generated.sections)}
    paragraphs = [each.paragraph for each in manuscript.editable.values() if each.paragraph]
    assert len(paragraphs) > 15
    for paragraph in paragraphs:
        original = sections[paragraph.section].blocks[paragraph.index]
        (again,) = read(paragraph.text, Surroundings()).blocks
        if isinstance(original, Paragraph):
            assert letters(again.text, numbering) == letters(original.text, numbering), paragraph.text


def letters(text, numbering):
    return [(letter, span.italic, span.script) for span in spans(text, numbering) for letter in span.text]


def test_a_rewording_finds_its_paragraph_when_the_code_rewords_or_moves_it():
    was = "The results pass the chi-squared test of consistency at the 5 % level for 3 of 4 measurands."
    rewording = Rewording(key="k", text="Ours.", generated=was, section="consistency", place="1 of 1")
    other = GeneratedParagraph("consistency", 0, "1 of 2", "The table gives each Birge ratio.")
    mended = GeneratedParagraph(
        "consistency", 1, "2 of 2", "For 2 of 4 measurands, results pass the chi-squared test at the 5 % level."
    )
    moved = GeneratedParagraph("summary", 4, "3 of 5", was.replace("3", "2"))
    assert matched([rewording], [moved, other, mended]) == {mended: rewording}
    assert matched([rewording], [other, moved]) == {moved: rewording}
    assert matched([rewording], [other]) == {}


def test_a_rewording_whose_paragraph_is_gone_is_kept_and_told(ring, client):
    wording.choose(ring.coordinator, bilateral=True)
    generate(ring)
    paragraph = next(
        each
        for each in wording.manuscript_of(ring.comparison).editable.values()
        if each.paragraph and each.paragraph.section == "bilateral"
    )
    wording.write(ring.coordinator, key=paragraph.key, text="Pairs.")
    wording.choose(ring.coordinator)
    assert "no longer has the paragraph" in warnings(ring)[0]
    client.force_login(ring.coordinator.user)
    assert "Not in the report" in client.get(ring.url("report/text/")).text


@pytest.mark.slow
def test_plain_text_prints_as_typed_and_the_editor_leaves_it_so(ring, client):
    typed = "# of *runs*: 2\n1. costs $5$ and ~a~ \\ {{x}} [@y]"
    wording.write(ring.coordinator, key="discussion", text=typed)
    version = generate(ring)
    assert texts(tree(pages.page(version, "discussion")), "//p") == [typed.replace("\n", "")]

    client.force_login(ring.coordinator.user)
    address = ring.url("report/text/discussion/")
    tab = open_form(client, address)
    client.post(address, tab)
    assert changed_since(version) == []
    client.post(address, tab | {"text": tab["text"] + " **More.**"})
    assert words(generate(ring), "discussion").endswith(typed.replace("\n", "") + " More.")


@pytest.mark.slow
def test_the_editor_previews_without_saving_and_keeps_what_it_refuses(ring, client):
    generate(ring)
    client.force_login(ring.coordinator.user)
    address = ring.url("report/text/new/")
    typed = {"title": "Model", "place": "appendix", "section": "", "text": "$$a$$ {#a}\n\nSee [@a] <script>\n\n$x^$"}
    answer = client.post(address, typed | {"editor": "preview"}).json()
    assert re.search(r"See equation \([A-Z]\.1\) <script>", tree(answer["html"]).text_content())
    assert answer["problems"][0].startswith("Line 5: the equation “x^”")
    refused = client.post(address, typed)
    assert (refused.context["form"]["text"].value(), ring.comparison.wordings.count()) == (typed["text"], 0)

    answer = client.post(address, {"editor": "picture", "file": SimpleUploadedFile("notes.png", b"<svg/>")})
    assert (answer.status_code, "notes-" in answer.json()["problems"][0]) == (400, True)
    answer = client.post(address, {"editor": "word", "file": SimpleUploadedFile("old.doc", b"no zip")})
    assert (answer.status_code, "old.doc was not added" in answer.json()["problems"][0]) == (400, True)
