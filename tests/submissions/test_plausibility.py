import pytest

from kcportal.submissions.content import Entry
from kcportal.submissions.plausibility import odd_uncertainties


@pytest.mark.parametrize(
    ("values", "totals", "relative", "odd"),
    [
        ("0.9 0.9 0.9 0.9", "0.001 0.001 0.1 0.002", False, {2: "larger"}),
        ("0.9 0.9 0.9 0.9", "0.01 0.1 0.1 0.2", True, {0: "smaller"}),
        ("1 1 1 1000", "0.001 0.001 0.002 1", False, {}),  # steady in relative form
        ("1 1 1 0.001", "0.1 0.1 0.2 100", True, {}),  # steady in absolute form
        ("0 0.9 0.9 0.9", "0.001 0.001 0.1 0.002", False, {}),  # too few to tell
    ],
)
def test_an_uncertainty_unlike_all_the_others(values, totals, relative, odd):
    pairs = enumerate(zip(values.split(), totals.split(), strict=True))
    found = odd_uncertainties(
        {key: Entry(value=value, total=total) for key, (value, total) in pairs}, relative=relative
    )
    assert {key: text.split()[3] for key, text in found.items()} == odd
