import pytest
from django.core.exceptions import ValidationError

from kcportal.comparisons.forms.roster import read_roster

A = {"acronym": "A", "name": "Lab A", "kind": "pilot"}


@pytest.mark.parametrize(
    "text",
    [
        "A\tLab A\t\t\tPilot\ta@example.org",
        "A; Lab A; A@example.org; pilot\n\n",
        "A, Lab A, pilot, Head of A <a@example.org>",
        "No.\tE-mail\tInstitute\tRole\tAcronym\n1\tmailto:a@example.org\tLab A\tPILOT\tA",
    ],
)
def test_lists_as_people_have_them(text):
    [entry] = read_roster(text)
    assert (entry.details, entry.emails) == (A, ["a@example.org"])


def test_a_lone_column_of_names_gives_acronyms():
    entries = read_roster("Laboratory\nA\n\nB")
    assert [(entry.details["acronym"], entry.row) for entry in entries] == [("A", 2), ("B", 4)]


@pytest.mark.parametrize(
    ("text", "error"),
    [
        (" \n", "Paste from 1 to 200"),
        ("Acronym\tName", "Paste from 1 to 200"),
        ("Acronym\tName\tFax\nA", "The heading “Fax” is not known"),
        ("A\n\tLab B", "Row 2: The acronym is missing"),
        ("Acronym\tRole\nA\tboss", "Row 2: “boss” is not a role"),
        ("Acronym\tE-mail\nA\tnone", "Row 2: “none” is not an e-mail address"),
        ("A;B;C;D;E;F", "Row 1: “F” is in no known column"),
        ("A" * 61, "Row 1: The acronym has more than 60 characters"),
        ('A\t"Lab', "Row 1: A quotation mark"),
    ],
)
def test_errors_name_the_row_and_the_cause(text, error):
    with pytest.raises(ValidationError, match=error):
        read_roster(text)


@pytest.mark.parametrize(
    ("text", "kinds"),
    [
        ("A\nPILOT", ["pilot", "participant"]),
        ("A\nB;pilot", ["participant", "pilot"]),
        ("Role;Acronym\n;A\nPilot;B", ["participant", "pilot"]),
        ("A;link\nB", ["link", "participant"]),
    ],
)
def test_the_first_row_is_the_pilot_unless_the_list_says_otherwise(text, kinds):
    assert [entry.details["kind"] for entry in read_roster(text, needs_pilot=True)] == kinds


def test_an_address_needs_no_heading():
    [entry] = read_roster("A; Laboratory A; Country A; ; 1 High Street, Town A; a@example.org")
    assert (entry.details["address"], entry.emails) == ("1 High Street, Town A", ["a@example.org"])
