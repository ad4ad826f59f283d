"""Measurands with units of their own, from the cell to the signature."""

import pytest
from msgspec.structs import replace

from kcportal.comparisons.protocol import ArtefactType, Condition, Point, Protocol, Reporting
from kcportal.submissions.content import ArtefactTable, Content, Entry, Facility
from kcportal.submissions.grid.build import grid_of
from kcportal.submissions.grid.drawing import drawn
from kcportal.submissions.grid.pages import tables_of
from kcportal.submissions.plausibility import warnings
from kcportal.submissions.validation import validate
from tests.submissions.test_validation import laid_out, said

ONLY = (Point(key="p", label=""),)
RESISTORS = Protocol(
    quantity="resistance",
    unit="MΩ",
    artefact_types=(
        ArtefactType(key="m", name="10 MΩ", nominal="10", points=ONLY),
        ArtefactType(key="g", name="1 GΩ", nominal="1", unit="GΩ", points=ONLY),
    ),
    conditions=(Condition(key="v", name="Voltage", unit="V", nominal="10"),),
)
LAYOUT = laid_out(RESISTORS)


def checked(place, layout=LAYOUT, facility=None, **cells):
    tables = {layout.sheets[place].key: ArtefactTable(points={"p": Entry(**cells)})}
    return validate(layout, Content(artefacts=tables, facility=facility or Facility()))


def entry_in(validated):
    assert not validated.problems
    (table,) = validated.content.artefacts.values()
    return table.points["p"]


@pytest.mark.parametrize("value", ["1.000 21 GΩ", "1000.21 MΩ", "1000,21 Mohm", "1.00021"])
def test_a_value_is_the_same_in_any_unit(value):
    validated = checked(1, value=value, total="2.5 kΩ" if "," not in value else "2,5 kΩ")
    assert entry_in(validated) == Entry(value="1.00021", total="0.0000025")
    assert "far from the nominal" not in said(warnings(LAYOUT, validated.content))


def test_a_number_alone_is_in_the_unit_of_its_measurand():
    assert entry_in(checked(0, value="0.010 000 21 GΩ", total="11 Ω")) == Entry(value="10.00021", total="0.000011")
    assert "Check the unit" in said(warnings(LAYOUT, checked(1, value="1000.21", total="0.01").content))


def test_a_unit_of_another_quantity_is_refused():
    assert "cannot be converted. Enter it in GΩ" in said(checked(1, value="1 V", total="0.1").problems)
    assert "cannot be converted" in said(checked(1, value="1", total="3 mV").problems)


def test_a_relative_uncertainty_may_be_in_ppm():
    layout = laid_out(replace(RESISTORS, reporting=Reporting(relative=True)))
    for typed in ("1.2 ppm", "1.2 µΩ/Ω", "0.00012 %"):
        assert entry_in(checked(0, layout, value="10", total=typed)).total == "0.00012"
    assert "is not relative" in said(checked(0, layout, value="10", total="12 Ω").problems)


def test_a_condition_is_converted_to_its_own_unit():
    validated = checked(0, facility=Facility(conditions={"v": "9100 mV"}), value="10", total="1 Ω")
    assert validated.content.facility.conditions == {"v": "9.100"}


def test_a_page_of_several_units_states_each_at_its_measurand():
    (page,) = tables_of(LAYOUT, Content())
    grid = drawn(grid_of(RESISTORS, page, Content()))
    assert [heading.note for heading in grid.headings] == ["", "unit of the measurand, k = 1"]
    assert [row.heading.note for row in grid.bodies[0].rows] == ["in MΩ", "in GΩ"]
