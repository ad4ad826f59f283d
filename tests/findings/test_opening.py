"""The opening page, the compact tables, and sentences that hold only under conditions."""

import math
from dataclasses import replace

import pytest

from kcportal import findings
from kcportal.documents import Items, Ref
from kcportal.documents.text import runs
from kcportal.figures import Scale
from kcportal.findings import Findings
from kcportal.findings.numbers import uncertainty
from kcportal.record.snapshot import Snapshot
from tests.findings.reading import blocks, example, made, plain, tables, words

STAR = {"linked": True, "difference": "absolute", "pilot": "PILOT"}


def attention(found):
    """The points that need attention. Each section that one refers to must be in the report."""
    points = [runs(item) for items in blocks(findings.opening(found), Items) for item in items.items]
    keys = {f"section:{section.key}" for section in findings.sections(found)}
    assert {run.key for point in points for run in point if isinstance(run, Ref)} <= keys
    return [plain(tuple(run for run in point if not isinstance(run, Ref))) for point in points]


def test_the_star_opens_with_its_biased_laboratory_and_its_filter_that_jumped():
    found = Findings(example("star-simulated", **STAR))
    points = attention(found)
    assert points[0].startswith("LAB-07: none of its 40 degrees of equivalence is consistent with zero")
    assert len(points) <= 8
    assert any("link laboratories do not agree" in point for point in points)
    for text in (" ".join(points), findings.conclusions(found)):
        assert "the clearest is for B, 700 nm (set 04)" in text


def test_a_fitted_drift_is_a_finding_and_no_instability():
    found = Findings(example("drift-simulated", difference="relative", pilot="PILOT", drift="linear"))
    (point,) = attention(found)
    assert "significant drift for 10 MΩ, 1 GΩ and 10 pF, which the evaluation allows for" in point
    assert "significant drift" in findings.conclusions(found)
    assert "These changes include any drift" in words(findings.stability(found))


def test_one_measurand_by_hand():
    found = made([10.0, 10.2, 11.0], included=[1, 1, 0])
    assert "The reference value is 10.10, with an expanded uncertainty of 0.14." in words(findings.opening(found))
    assert attention(found) == [
        "C: its degree of equivalence is not consistent with zero; it has En = 3.67 (k = 2).",
        "Of 3 results, 1 is excluded from the reference value. See .",
    ]
    assert "nothing that needs attention" in words(findings.opening(made([1, 1.1])))
    assert attention(made([1])) == ["No evaluation was possible. See ."]


@pytest.mark.parametrize(
    ("options", "role"),
    [
        ({"method": "cutoff-mean"}, "changes the weights, but is not added to the uncertainties"),
        ({"method": "cutoff-mean", "include_s": True}, "is added to every uncertainty"),
        ({"method": "paule-mandel"}, "is added to every uncertainty"),
        ({"method": "power-moderated-mean"}, "is not added to a laboratory's own"),
    ],
)
def test_what_s_is_said_to_do_is_what_it_does(options, role):
    found = made([1, 2, 3.5], options=options)
    assert role in findings.conclusions(found)
    # With three equal weights, u²(d) = v/3 + u_ref², and v = u² = 0.01 only if s is not in it.
    e = found.evaluation
    own_variance = 3 * ((e.U[0, 0] / 2) ** 2 - e.u_reference[0] ** 2)
    assert (own_variance == pytest.approx(0.01)) == ("not added" in role)


def test_measurands_that_were_not_tested_are_not_said_to_pass():
    found = made([1, 1.1, 1, 1.1, 2], lab=list("ABABA"), point=list("ppqqr"))
    assert "for both measurands that could be tested." in findings.abstract(found)


def test_numbers_that_print_alike_are_explained():
    """Two equal u of 0.1 give U = 0.1414, which prints as 0.14, and so do d = 0.1405 and d = 0.143."""
    for difference, mark in ((0.281, ""), (0.286, "†")):
        part = findings.measurand(made([0, difference]), 0)
        row = tables(part)[0][1]
        assert (row["d"], row["U"], row["En"][4:]) == ("0.14", "0.14", mark)
        assert "the digits that are not printed decide" in words(part)
    assert "not printed" not in words(findings.measurand(made([0, 0.2]), 0))


@pytest.mark.parametrize("u", [1.25, math.nextafter(1.25, 0), math.hypot(0.75, 1.0)])
def test_a_typed_half_rounds_up_whatever_the_arithmetic_made_of_it(u):
    assert uncertainty(u, Scale()) == "1.3"


@pytest.mark.parametrize(
    ("size", "unit", "printed"),
    [
        (2e-6, "g", "2 µg"),
        (2e-9, "kg", "2 µg"),
        (2e-6, "MΩ", "2 Ω"),
        (2e-3, "mm", "2 µm"),
        (2e-3, "m^2", "2 × 10⁻³ m²"),
        (2e-3, "min", "2 × 10⁻³ min"),
        (2e-3, "10^-6", "2 × 10⁻⁹"),
        (2, "10^-6", "2 × 10⁻⁶"),
    ],
)
def test_a_power_of_ten_goes_into_the_prefix_where_there_is_one(size, unit, printed):
    scale = Scale.fitting(size, unit)
    assert (scale.apply(size), scale.attach("2")) == (2, printed)


def test_the_compact_tables_hold_every_d_and_U_of_the_star():
    found = Findings(example("star-simulated", **STAR))
    e, part = found.evaluation, findings.equivalence(found)
    count = 0
    for artefact, rows, table in zip("ABCDE", tables(part)[1:], part.blocks[3::2], strict=True):
        for row in rows:
            i = e.labs.index(row.pop("Laboratory"))
            for heading, cell in row.items():
                m = e.measurands.index((artefact, heading.split(" nm")[0] + " nm"))
                factor = 1e-3 if "10⁻³" in heading + plain(table.caption) else 1e-6
                printed = factor * float(cell.strip("†").replace("−", "-"))
                assert printed == pytest.approx(getattr(e, heading[-1])[m, i], abs=e.U[m, i] / 19)
                assert cell.endswith("†") == (heading[-1] == "d" and abs(e.d[m, i]) > e.U[m, i])
                count += 1
    assert count == 2 * 640


@pytest.mark.parametrize("labs", ["ABC", "ABCDEFG"])
def test_a_compact_table_has_each_unit_the_ends_of_uneven_intervals_and_an_alternative_beside_it(labs):
    given = {"lab": list(labs * 4), "artefact": [name for name in "PQRS" for _ in labs]}
    values = [1 + 0.07 * place for place in range(len(labs))] * 4
    found = made(values, options={"method": "median", "draws": 1000}, **given)
    snapshot = Snapshot.of_table(found.evaluation.measurands, ["K", "g", "K", "V"])
    found = replace(found, snapshot=snapshot, alternative=made(values, **given).evaluation)
    official, other = tables(findings.equivalence(found))[1], tables(findings.alternative(found))[-1]
    assert sum(heading.endswith("dlow") for row in official for heading in row) == 4 * len(labs)
    assert sum(heading.endswith(" d") for row in other for heading in row) == 4 * len(labs)
    assert official[1].get("Unit") == "g" or "Q (g) d" in official[1]


def test_many_graphs_of_stability_wait_in_an_appendix():
    found = Findings(example("star-simulated", **STAR))
    (details,) = findings.details(found, ["stability_graphs"])
    assert len(details.blocks) == 1 + 40
    assert findings.details(made([1, 1.1]), findings.DETAILS) == []
