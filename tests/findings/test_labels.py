"""A serial number is not called a set, and the workbook speaks in the protocol's words."""

import io
import re
from dataclasses import replace

import openpyxl
import pytest

from kcportal import findings
from kcportal.documents import Figure
from kcportal.evaluation.display.frozen import found_in
from kcportal.findings import Findings, inputs, visits
from kcportal.record.words import Words
from kcportal.sheets import read_results
from tests.findings.reading import blocks, example, made, words
from tests.support.reports import generate


@pytest.mark.slow
def test_no_serial_number_is_labelled_as_a_set():
    star = Findings(example("star-simulated", difference="absolute", pilot="PILOT"), set_word="serial number")
    parts = [findings.opening(star), inputs.reported(star), visits.stability(star)]
    printed = words(parts) + " ".join(figure.image.decode() for figure in blocks(parts, Figure))
    assert "with serial number 04" in printed
    assert ">No." in printed
    assert not re.findall(r"\bSet\b|\bset \d", printed)


@pytest.mark.slow
def test_a_comparison_has_serial_numbers_once_the_pilot_gives_them(small_ring):
    evaluation = generate(small_ring).evaluation
    assert found_in(evaluation).set_word == "set"
    evaluation.comparison.artefacts.update(serial="SN-7")
    assert found_in(evaluation).set_word == "serial number"


def test_the_workbook_has_the_protocols_words_and_is_still_a_results_table():
    found = replace(made([1.0, 1.1, 1.2]), words=Words(artefact="sample", point="analyte"), set_word="serial number")
    content = findings.workbook(found)
    book = openpyxl.load_workbook(io.BytesIO(content))
    assert {"Sample", "Analyte"} <= {cell.value for cell in book["Degrees of equivalence"][1]}
    assert ("Set, in the inputs", "Serial number") in book["About"].values
    assert len(read_results(content, "workbook.xlsx").rows) == 3
