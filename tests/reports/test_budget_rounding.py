"""An exact half in a converted budget or result."""

from msgspec.structs import replace

from kcportal.comparisons.protocol import Reporting
from kcportal.reports.fingerprints import fingerprints_of
from kcportal.reports.material.gathering import current_material_and_inputs
from kcportal.submissions.content import Entry
from tests.support.results import sign


def total(facilities):
    (facility,) = facilities
    return facility.budgets[0].totals[-1].cells[0]


def test_it_is_printed_rounded_up_and_hashed_as_the_first_release_rounded_it(signed):
    entry = Entry(value="0.9", total="2.25", k="2", u_a="0.5")
    sign(signed, 2, {("a", "p1"): entry}, reporting=Reporting(expanded=True), reason="Restated.")
    material, inputs = current_material_and_inputs(signed.comparison)
    assert (total(material.facilities), total(material.hashed_facilities)) == ("1.13", "1.12")
    released = replace(material, facilities=material.hashed_facilities, hashed_facilities=())
    assert fingerprints_of(material, inputs) == fingerprints_of(released, inputs)


def test_a_changed_result_is_printed_and_hashed_in_the_same_two_ways(signed):
    entry = Entry(value="0.9", total="2.25", k="2", u_a="0.5")
    sign(signed, 1, {("a", "p1"): entry}, reporting=Reporting(expanded=True), reason="Restated.")
    material, inputs = current_material_and_inputs(signed.comparison)
    printed, hashed = material.revised[0].changes[0], material.hashed_revised[0].changes[0]
    assert (printed.new, hashed.new) == (("0.9", "1.13"), ("0.9", "1.12"))
    released = replace(material, revised=material.hashed_revised, hashed_revised=())
    assert fingerprints_of(material, inputs) == fingerprints_of(released, inputs)
