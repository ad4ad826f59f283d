"""Files for measurands in different units, with dates."""

import pytest
from msgspec.structs import replace

from kcportal.comparisons.protocol import ArtefactType, Point
from tests.submissions.files.uploader import Uploader, filled_word_form, filled_workbook
from tests.submissions.protocols import measuring
from tests.submissions.test_units import RESISTORS

POINTS = (Point(key="p1", label="Low"), Point(key="p2", label="High", unit="GΩ"))
DECADE = replace(RESISTORS, artefact_types=(ArtefactType(key="a", name="Decade", points=POINTS),), asks_date=True)
RESULTS = {"p1": ("10.0002", "0.000012"), "p2": ("1.00021", "0.000004")}


@pytest.fixture
def uploader(db):
    cast = measuring(DECADE)
    return Uploader(cast.participant, cast.visit(2))


@pytest.mark.parametrize(("name", "fill"), [("workbook", filled_workbook), ("word-form", filled_word_form)])
def test_a_form_takes_each_point_in_its_own_unit(uploader, name, fill):
    typed = {"Resistance": ["10.0002", "1000.21 MΩ"], "Standard": ["12 Ω", "0.000004"], "Date": ["4.3.2026"] * 2}
    uploader.send(fill(uploader.download(name), lambda corner: typed if "results" in corner else {}), "form")
    uploader.accept()
    assert uploader.results() == RESULTS
    assert uploader.table().points["p2"].date == "2026-03-04"


def test_an_ordinary_table_is_converted_and_keeps_the_offered_date(uploader):
    offered = uploader.table().points["p1"].date
    uploader.send(b"point,value,u,unit\nLow,10.0002,0.000012,Mohm\nHigh,1000.21,0.004,Mohm\n")
    uploader.accept()
    assert uploader.results() == RESULTS
    assert uploader.table().points["p1"].date == offered != ""
