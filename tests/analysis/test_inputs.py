import json
from dataclasses import FrozenInstanceError, asdict

import numpy as np
import pytest

from analysis import METHODS, AnalysisError, Links, Options, Results

RESULTS = {"lab": ["A", "B", "C"], "value": [1, 2, 3], "u": [1, 1, 1]}
LINKS = {"lab": ["A", "B"], "d": [0, 1], "u_random": 1, "weight": 0.2, "u_reference": 1}


def test_absent_columns_take_their_defaults():
    results = Results(**RESULTS, u_correlated=[0.5, np.nan, 0], dof=[4, np.nan, np.inf])
    assert len(results) == 3
    assert results.artefact == results.point == results.set == ("", "", "")
    assert results.step.tolist() == [1, 1, 1]
    assert results.u_correlated.tolist() == [0.5, 1, 0]
    assert results.dof.tolist() == [4, np.inf, np.inf]
    assert results.included.all()


def test_names_become_text():
    assert Results(**RESULTS, point=np.array([380, 400, 500])).point == ("380", "400", "500")


def test_results_are_frozen_and_leave_the_callers_array_alone():
    value = np.array([1.0, 2, 3])
    results = Results(**RESULTS | {"value": value})
    value[0] = 9
    assert results.value[0] == 1
    with pytest.raises(ValueError, match="read-only"):
        results.value[0] = 9
    with pytest.raises(FrozenInstanceError):
        results.value = value


@pytest.mark.parametrize(
    ("column", "bad", "cause"),
    [
        ("value", np.nan, "finite"),
        ("value", -np.inf, "finite"),
        ("value", 1e200, "exponent"),
        ("u", 0, "greater than zero"),
        ("u", -1, "greater than zero"),
        ("u", np.inf, "finite"),
        ("u", 1e-200, "exponent"),
        ("u_correlated", 1.01, "greater than the whole"),
        ("u_correlated", -0.1, "negative"),
        ("dof", 0, "greater than zero"),
        ("step", 1.5, "whole number"),
        ("step", np.nan, "whole number"),
        ("included", 2, "true or false"),
    ],
)
def test_a_bad_number_is_refused_with_its_row_and_column(column, bad, cause):
    with pytest.raises(AnalysisError, match=f"^Row 2, column {column}: .*{cause}") as caught:
        Results(**RESULTS | {column: [1, bad, 1]})
    assert (caught.value.rows, caught.value.field) == ((1,), column)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"lab": []}, "no results"),
        ({"lab": ["A", " ", "C"]}, "Row 2, column lab: The laboratory has no name"),
        ({"lab": ["A", "B", "A"], "point": "500 nm"}, "Rows 1 and 3: A has two results for 500 nm"),
        ({"value": [1, "two", 3]}, "value must hold numbers"),
        ({"u": [1, 1]}, "u must be one column of 3"),
        ({"point": ["a"]}, "point has 1 entries"),
    ],
)
def test_a_bad_table_is_refused(change, message):
    with pytest.raises(AnalysisError, match=message):
        Results(**RESULTS | change)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"lab": []}, "no rows"),
        ({"lab": ["A", "A"]}, "Rows 1 and 2: A is listed twice"),
        ({"d": [0, np.nan]}, "Row 2, column d"),
        ({"weight": [0.2, 20]}, "Row 2, column weight: .*fraction"),
        ({"u_stability": [-1, 0]}, "Row 1, column u_stability"),
        ({"u_reference": [1, 2]}, "Rows 1 and 2, column u_reference"),
    ],
)
def test_a_bad_link_table_is_refused(change, message):
    with pytest.raises(AnalysisError, match=message):
        Links(**LINKS | change)


@pytest.mark.parametrize(
    ("options", "field", "reason"),
    [
        ({"method": "average"}, "method", "Choose from weighted-mean"),
        ({"include_s": True}, "include_s", "only to cutoff-mean"),
        ({"method": "lcs", "outliers": 3}, "outliers", "not to lcs"),
        ({"seed": 0}, "seed", "only to dersimonian-laird, median"),
        ({"unbiased": 2}, "unbiased", "only to model-average"),
        ({"method": "model-average"}, "unbiased", "needs the number"),
        ({"method": "model-average", "unbiased": 0}, "unbiased", "1 or more"),
        ({"method": "median", "draws": 5}, "draws", "from 100"),
        ({"method": "median", "seed": 1.5}, "seed", "whole number"),
        ({"outliers": 0}, "outliers", "greater than zero"),
        ({"en_k": np.nan}, "en_k", "greater than zero"),
        ({"pilot": "P"}, "pilot", "only to differences"),
        ({"pilot_transfer": True}, "pilot_transfer", "only to differences"),
        ({"difference": "absolute"}, "pilot", "name of the pilot"),
        ({"difference": "ratio", "pilot": "P"}, "difference", "absolute or relative"),
    ],
)
def test_senseless_options_are_refused_with_the_reason(options, field, reason):
    with pytest.raises(AnalysisError, match=reason) as caught:
        Options(**options)
    assert caught.value.field == field


def test_options_pass_through_json():
    options = Options("cutoff-mean", outliers=3, include_s=True, difference="relative", pilot="P")
    assert Options(**json.loads(json.dumps(asdict(options)))) == options


def test_a_method_offers_the_outlier_rule_exactly_when_it_can_be_fitted_without_s():
    assert all(("outliers" in method.options) == bool(method._fit_without_s) for method in METHODS.values())
