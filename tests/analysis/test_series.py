import numpy as np
import pytest
from numpy.testing import assert_allclose

from analysis import pilot_stability, relative_data
from tests.analysis.tables import STAR, Simulation, columns, route


@pytest.mark.parametrize("lab", "PA")
@pytest.mark.parametrize("relative", [False, True])
def test_relative_data_hides_a_laboratorys_offset(lab, relative):
    results = Simulation(STAR, 2).results
    own = np.array(results.lab) == lab
    value = results.value * (1 + 0.3 * own) if relative else results.value + 30 * own
    pairs = zip(
        relative_data(results, "P", relative), relative_data(columns(results, value=value), "P", relative), strict=True
    )
    for before, after in pairs:
        assert np.abs(before.deviations).max() > 1e-6
        assert_allclose(after.deviations, before.deviations, atol=1e-12)


def test_relative_series_are_divided_by_their_mean():
    pilot, participant = relative_data(route("PAPAP", [-90, -190, -100, -315, -110], set="1"), "P", relative=True)
    assert (pilot.set, pilot.lab, pilot.steps.tolist(), participant.steps.tolist()) == ("1", "P", [1, 3, 5], [2, 4])
    assert_allclose(pilot.deviations, [-0.1, 0, 0.1], atol=1e-15)
    assert_allclose(participant.deviations, [-0.2, 0.2])


def test_with_one_round_only_the_pilot_has_a_series():
    assert [series.lab for series in relative_data(route("PABP", [1, 2, 3, 4]), "P")] == ["P"]


def test_stability_is_judged_by_the_pilots_random_part():
    results = route("PPAP", [130, 100, 0, 110], step=[5, 1, 2, 3], u=5, u_correlated=4)
    (absolute,), (relative,) = pilot_stability(results, "P"), pilot_stability(results, "P", relative=True)
    assert absolute.values.tolist() == [100, 110, 130]
    assert_allclose(absolute.u_changes, 3 * np.sqrt(2))
    assert_allclose(relative.changes, [10 / 105, 20 / 120])
    assert absolute.unstable.tolist() == relative.unstable.tolist() == [False, True]
