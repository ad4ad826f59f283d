"""What a referee would mark on the printed page: scales, legends and captions."""

import pytest

from kcportal import findings
from kcportal.documents import Figure, Items, Symbol
from kcportal.findings import Findings, compact, inputs, reference
from tests.findings.reading import blocks, example, made, plain, tables, words


@pytest.fixture(scope="module")
def star():
    return Findings(example("star-simulated", linked=True, difference="absolute", pilot="PILOT"))


def test_nothing_is_said_to_be_excluded_from_an_assigned_value():
    found = made([1.0, 1.1, 3.0], options={"method": "assigned"}, included=[True, True, False])
    parts = [findings.opening(found), *findings.sections(found)]
    printed = words(parts) + " ".join(figure.image.decode() for figure in blocks(parts, Figure))
    assert "* Excluded from the test of consistency." in printed
    assert "xcluded from the reference value" not in printed


def test_the_points_of_an_artefact_share_a_scale(star):
    *_, figure, table = compact.figures_and_tables(star)
    assert plain(table.caption).startswith("Degrees of equivalence d (10⁻⁶) for artefact E")
    assert "10⁻³" not in figure.image.decode()


def test_the_uncertainty_of_a_reference_value_begins_with_no_run_of_zeros():
    row = tables(reference.reference_values(Findings(example("coomet-pr-s3", method="cutoff-mean"))))[0][0]
    assert (row["xref"], row["Standard uncertainty (10⁻⁶)"]) == ("1.6810515", "0.75")


def test_a_routes_table_names_its_set(star):
    assert "Reported results of PILOT and LAB-03, with set 04." in words(inputs.reported(star))


def test_a_remark_sets_its_symbol(star):
    (remarks,) = blocks(reference.remarks(star), Items)
    assert Symbol("u", "stability", "") in remarks.items[0]


def test_with_a_drift_the_covariance_comes_from_the_curve():
    found = Findings(example("drift-simulated", difference="absolute", pilot="PILOT", drift="linear"))
    assert "compared with the same fitted curve" in words(findings.method(found))
