"""What the report says, in each of its formats."""

import io
import json
import re
import shlex

import openpyxl
import pytest
from django.core.exceptions import ValidationError

from kcportal.comparisons.models import Comparison
from kcportal.documents import Table
from kcportal.documents.numbering import outline
from kcportal.evaluation.actions.decisions import exclude
from kcportal.reports import pages
from kcportal.reports.actions import wording
from kcportal.reports.drafting import current_draft
from tests.documents.reading import pdf_pages, texts, tree, word, word_rows
from tests.reports.story import AWKWARD, eventful
from tests.support.circulation import day
from tests.support.reports import generate, issue

NUMBER = r"(−?[\d.]+)"


def test_the_report_tells_the_whole_story_and_no_secret(db):
    cast = eventful()
    wording.write(cast.coordinator, key="discussion", text=AWKWARD)
    wording.choose(cast.coordinator, bilateral=True, alternative="mean")
    version = issue(cast)
    sheets = pdf_pages(version.pdf.read())
    printed = " ".join(sheets)
    assert all("Confidential draft" in sheet for sheet in sheets)
    for words in (
        "Pilot (PILOT), Participant (ALPHA)",
        "Filters were last compared in 2016 [1].",
        "[1] The report of 2016.",
        "A delay was reported for 1 visit.",
        "GONE was disqualified.",
        "was replaced by B-new from step 4 of set 1. Reason: It was scratched.",
        "Withdrawn, and not evaluated: B, 600 nm. Reason: No source is stable.",
        "23 °C, at least 21 °C, at most 25 °C",
        "Opened in transit",
        "entered on behalf of BETA",
        "24 23 0.0001 0.92037 0.92027 0.00032",  # one kelvin too warm, at 0.0001 a kelvin
        "Digits were swapped.",
        "0.92071 0.00021 0.92017 0.00021",
        "It had not settled.",
        "B, 500 nm PILOT 1 B 1 0.50013 0.00021",
        "Its lamp failed.",
        "Built in house",
        "The facility of ALPHA.",
        "standard uncertainties (10⁻⁶",
        "Non-linearity 110 120 1",
        "Budget of PILOT for A at step 4",
        "kcportal analyse DEMO.T-K1-results.csv --method mean",
    ):
        assert words in printed
    assert f"{day(12)} {day(20)}" in printed, "when ALPHA received the artefacts, and sent them on"
    assert {"alternative", "bilateral", "facilities"} < {part["key"] for part in version.outline}

    document = word(version.docx.read())
    typed = [paragraph.text for paragraph in document.paragraphs]
    assert typed.count(AWKWARD) == printed.count(AWKWARD) == 2
    assert texts(tree(pages.page(version, "discussion")), "//p") == [AWKWARD]

    book = openpyxl.load_workbook(io.BytesIO(version.xlsx.read()))
    html = [text for part in version.outline for text in tree(pages.page(version, part["key"])).itertext()]
    tables = [[*map(word_rows, document.tables)], [list(sheet.values) for sheet in book]]
    everything = str([printed, typed, html, tables, version.results.read(), version.material_data])
    assert not re.findall(r"SECRET|0\.77777|0\.98765", everything)


def test_every_format_and_the_command_agree_on_every_d_and_u(signed, command, tmp_path, monkeypatch):
    exclude(signed.coordinator, laboratory=signed.lab("BETA"), measurands=[("b", "p2")], reason="Drift.")
    wording.choose(signed.coordinator, by_measurand=True)
    version = generate(signed)
    monkeypatch.chdir(tmp_path)
    (tmp_path / version.results.name).write_bytes(version.results.read())
    repeated = json.loads(command(*shlex.split(version.command)[1:], "--json").out)
    exact = [(lab["lab"], lab["d"], lab["U"]) for measurand in repeated["measurands"] for lab in measurand["labs"]]
    assert len(exact) == 12

    sheets = openpyxl.load_workbook(io.BytesIO(version.xlsx.read()), data_only=True).worksheets[-4:]
    assert [row[:3] for sheet in sheets for row in list(sheet.values)[1:]] == exact

    tables = tree(pages.page(version, "by-measurand")).xpath("//table")
    on_page = degrees([texts(row, "*") for row in table.xpath(".//tr")] for table in tables)
    in_word = degrees(map(word_rows, word(version.docx.read()).tables))
    printed = " ".join(pdf_pages(version.pdf.read())).split("Each measurand in detail")[-1]
    in_pdf = re.findall(rf"(PILOT|ALPHA|BETA)\*? [\d.]+ [\d.]+ {NUMBER} {NUMBER} −?[\d.]+", printed)
    assert on_page == in_word == in_pdf
    assert "d (10⁻³)" in printed
    for (lab, *shown), (name, *values) in zip(on_page, exact, strict=True):
        places = [len(text.partition(".")[2]) for text in shown]
        assert (lab, min(places) >= 2) == (name, True)
        rounded = [round(1000 * value, place) for value, place in zip(values, places, strict=True)]
        assert [float(text.replace("−", "-")) for text in shown] == rounded


def degrees(tables):
    """Laboratory, d and U, from each table that has them."""
    found = []
    for heading, *rows in tables:
        symbols = [text.split(" ")[0] for text in heading]
        if {"Laboratory", "d", "U"} <= set(symbols):
            found += [(row[0].strip("*"), *(row[symbols.index(each)].strip() for each in "dU")) for row in rows]
    return found


def test_a_bare_table_gives_no_empty_section_or_column(command, tmp_path, no_typesetting):
    table = tmp_path / "results.csv"
    table.write_text("lab,value,u\nA,10.0,0.1\nB,10.3,0.2\nC,9.9,0.2\n")
    command("load", table, "--name", "BARE", "--pilot", "A")
    sections = [section for _, section in outline(current_draft(Comparison.objects.get()).document.sections)]
    assert not {"organisation", "artefacts", "discussion", "facilities", "changes"} & {each.key for each in sections}
    assert all(section.blocks for section in sections)
    for block in (block for section in sections for block in section.blocks if isinstance(block, Table)):
        assert all(any(column) for column in zip(*block.rows, strict=True))


def test_what_cannot_be_printed_is_refused_by_name(ring):
    with pytest.raises(ValidationError, match="no such passage"):
        wording.write(ring.coordinator, key="method", text="Ours.")
    with pytest.raises(ValidationError, match="alternative"):
        wording.choose(ring.coordinator, alternative="guess")
