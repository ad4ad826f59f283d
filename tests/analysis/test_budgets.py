import math
from decimal import Decimal

import pytest

from analysis import AnalysisError, Component, check_total, combine, correlated_part


def lines(*sizes, **common):
    return [Component("Line", size, **common) for size in sizes]


def test_coomet_pr_s7_table_4_6():
    type_a = Component("Repeatability", math.hypot(0.014, 0.162, 0.04), "A", dof=4)
    budget = combine([type_a, *lines(0.01, 0.08)])
    assert (round(budget.u, 3), budget.dof, round(budget.k, 3), round(budget.U, 3)) == (0.186, 6, 2.447, 0.455)
    assert (round(budget.u_a, 3), round(budget.u_b, 2)) == (0.167, 0.08)


def test_coomet_pr_s7_table_5_2():
    type_b = lines(0.15, 0.01, 0.10, 0.01, 0.11, 0.05, 0.50, 0.50, distribution="rectangular")
    type_a = [Component("Scatter", s, "A", readings=n) for s, n in [(0.10, 30), (0.02, 6), (0.01, 8), (0.02, 4)]]
    assert round(combine(type_a + type_b, k=2).U, 2) == 0.86


def test_coomet_pr_s2_a_3():
    components = lines("2.38e-4", "8.66e-4", "8.66e-4", "1.50e-3")
    assert round(combine(components).u, 5) == 1.95e-3
    assert check_total(components, "1.95e-3") is None


def test_coomet_pr_s2_a_4_declares_a_linear_sum():
    warning = check_total(lines("1.817e-5", "9.409e-5", "0.002"), Decimal("0.002112"))
    assert "give 0.002002 in quadrature, but the declared total is 0.002112" in warning
    assert "plain sum" in warning


@pytest.mark.parametrize(
    ("sizes", "declared", "warns"),
    [
        (["0.30", "0.40", "0"], "0.506", False),
        (["0.3000", "0.4000"], "0.506", True),
        (["0.123", "0.100"], "0.2", False),
        (["0.123", "0.100"], "0.20", True),
        (["0.30", "0.40"], "0.45", True),
        ([3e-40, 4e-40], 5e-40, False),
        ([], "0.5", False),
    ],
)
def test_a_total_is_checked_to_the_digits_typed(sizes, declared, warns):
    assert bool(check_total(lines(*sizes), declared)) == warns


def test_sensitivity_distribution_and_readings():
    assert Component("Angle", 3, distribution="triangular", sensitivity=-2).u == pytest.approx(math.sqrt(6))
    budget = combine([Component("Scatter", 1e-90, "A", readings=50)])
    assert (budget.dof, round(budget.k, 3)) == (49, 2.010)


@pytest.mark.parametrize("components", [[], lines(0, dof=3), lines(1)])
def test_without_finite_degrees_of_freedom_k_is_the_normal_one(components):
    budget = combine(components)
    assert (budget.dof, round(budget.k, 3)) == (math.inf, 1.96)


def test_the_correlated_part_never_exceeds_the_declared_total():
    assert correlated_part(lines(3, 4), declared="4.9") == 4.9
    assert correlated_part(lines(3, 4, rho=0), declared=5) == 0


@pytest.mark.parametrize(
    "bad",
    [
        {"size": -1},
        {"size": "much"},
        {"size": math.nan},
        {"type": "C"},
        {"distribution": "flat"},
        {"sensitivity": math.inf},
        {"dof": 0},
        {"rho": 1.1},
        {"readings": 0},
    ],
)
def test_a_bad_component_is_refused_by_name(bad):
    with pytest.raises(AnalysisError, match=r"^Lamp: ") as caught:
        Component(**{"name": "Lamp", "size": 1} | bad)
    assert caught.value.field in bad
