import json
import subprocess
import sys
from dataclasses import fields
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

from analysis import AnalysisError, Evaluation, Options, evaluate
from tests.analysis.tables import ABSOLUTE, EVERY_METHOD, LOOPS, Simulation, direct, route

HERE = Path(__file__).parent


@pytest.mark.parametrize("method", [name for name in EVERY_METHOD if name != "reference-lab"])  # it needs only one
def test_a_measurand_that_cannot_be_evaluated_says_why_and_stops_no_other(method):
    results = route(
        "B" + "AB" + "AB" + "ABC" + "CAB",
        [1, 1, 2, 1, 2, 0, 1e60, 0, 4, 6, 5],
        point=list("12233444555"),
        included=[1, 0, 0, 1, 0, 1, 1, 1, 1, 1, 1],
    )
    evaluation = evaluate(results, Options(**EVERY_METHOD[method]))
    causes = ("one laboratory has a result", "Every laboratory is excluded", "one laboratory is included", "exponents")
    assert all(cause in problem for cause, problem in zip(causes, evaluation.problems[:4], strict=True))
    assert evaluation.problems[4] is None
    assert_allclose(evaluation.reference, [np.nan] * 4 + [5], atol=0.05)
    assert np.isnan(evaluation.U[:4]).all()
    assert evaluation.bilateral(2).d[0, 1] == 1


def test_json_has_null_for_what_does_not_apply_and_only_those_who_reported():
    printed = json.dumps(evaluate(route("ABB", [1, 3, 5], point=list("xxy"))).to_json(), allow_nan=False)
    both, alone = json.loads(printed)["measurands"]
    assert (both["point"], both["reference"], both["consistent"], both["cutoff"], both["s"]) == ("x", 2, True, None, 0)
    assert both["labs"][0].items() >= {"lab": "A", "included": True, "d": -1, "link_weight": None}.items()
    assert (alone["reference"], alone["consistent"]) == (None, None)
    assert [(lab["lab"], lab["x"], lab["d"]) for lab in alone["labs"]] == [("B", 5, None)]


def test_bilateral_degrees_of_equivalence():
    bilateral = direct([1, 11], [3, 4], en_k=1).bilateral()
    assert_allclose(bilateral.d, [[np.nan, -10], [10, np.nan]])
    assert_allclose(bilateral.U, [[np.nan, 10], [10, np.nan]])
    assert bilateral.En[1, 0] == 2


def test_an_evaluation_is_read_only_and_prints_briefly():
    evaluation = direct([1], 1)
    assert not any(value.flags.writeable for value in vars(evaluation).values() if isinstance(value, np.ndarray))
    assert repr(evaluation) == "<Evaluation by weighted-mean: 1 measurands, 1 laboratories>"


def assert_identical(restored, original):
    for field in (field for field in fields(original) if field.init):
        got, wanted = getattr(restored, field.name), getattr(original, field.name)
        if isinstance(wanted, np.ndarray):
            np.testing.assert_array_equal(got, wanted, strict=True)
        elif field.name in ("results", "links") and wanted:
            assert_identical(got, wanted)
        else:
            assert got == wanted


@pytest.mark.parametrize("linked", [False, True])
def test_storing_loses_nothing(linked):
    simulation = Simulation(LOOPS, 3)
    options = Options("weighted-mean" if linked else "lcs", **ABSOLUTE)
    original = evaluate(simulation.results, options, simulation.links("AB") if linked else None)
    assert_identical(Evaluation.from_dict(json.loads(json.dumps(original.to_dict(), allow_nan=False))), original)


def test_options_given_as_numpy_numbers_are_stored_as_plain_ones():
    assert '"outliers": 3' in json.dumps(direct([0, 1], 1, outliers=np.int64(3)).to_dict())


def test_a_stored_evaluation_of_format_1_is_shown_as_stored():
    """The file's reference value was overwritten, so that recomputing it would show."""
    stored = json.loads((HERE / "format-1.json").read_text(encoding="utf-8"))
    evaluation = Evaluation.from_dict(stored)
    assert evaluation.reference.tolist() == [42]
    assert evaluation.links.lab == ("L",)
    assert evaluation.to_json()["measurands"][0]["labs"][2]["d"] == 3.5
    with pytest.raises(AnalysisError, match="format 1, not 99"):
        Evaluation.from_dict(stored | {"format": 99})


def test_importing_loads_neither_django_nor_matplotlib():
    script = (
        "import sys, analysis; print(sorted({'django', 'matplotlib', 'kcportal', 'scipy.stats'} & set(sys.modules)))"
    )
    loaded = subprocess.run([sys.executable, "-c", script], cwd=HERE.parents[1], capture_output=True, text=True)
    assert loaded.stdout.strip() == "[]"
