from concurrent.futures import ThreadPoolExecutor
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from numpy.testing import assert_allclose

from kcportal import figures
from kcportal.figures import Labels, Points, RelativeSeries
from kcportal.figures.lettering import width
from tests.figures.svg import SVG, bars, frame, level_line, marks, read, shapes, texts, ticks

D = Labels("d", "kg")
OPEN = "fill: #ffffff; stroke: #222222"
GREY = "fill: #707070"


def labs(count):
    return [f"Lab {number}" for number in range(count)]


def test_marks_and_bars_stand_where_the_axis_says():
    svg = figures.equivalence(labs(3), Points([1e-5, -2e-5, 0], [2e-5, 1e-5, 3e-5]), D)
    assert "d (mg)" in texts(svg)
    assert_allclose(marks(svg), [10, -20, 0], atol=0.05)
    assert_allclose(bars(svg), [[-10, 30], [-30, -10], [-30, 30]], atol=0.05)


def test_the_drawing_for_a_phone_says_the_same():
    graph = figures.equivalence(labs(3), Points([1e-5, -2e-5, 0], [2e-5, 1e-5, 3e-5]), D)
    narrow = graph.for_phone()
    assert 'viewBox="0 0 190 ' in narrow
    assert texts(narrow) == texts(graph)
    assert_allclose(bars(narrow), [[-10, 30], [-30, -10], [-30, 30]], atol=0.05)
    assert figures.equivalence(labs(16), Points(np.zeros(16), np.ones(16)), D).for_phone is None


def test_an_excluded_result_has_another_shape_and_a_key():
    svg = figures.equivalence(labs(3), Points([1, 2, 3], 1, [False, True, False]), D)
    assert_allclose(marks(svg), [1, 3], atol=0.01)
    assert_allclose(marks(svg, OPEN), [2], atol=0.01)
    assert len(shapes(svg, OPEN)[0]) == 4
    assert "Excluded from the reference value" in texts(svg)
    assert "Excluded from the reference value" not in texts(figures.equivalence(labs(2), Points([1, 2], 1), D))


def test_uneven_intervals_and_an_alternative_beside_them():
    degrees = Points([0, 1], ends=([-1, 0.5], [3, 2]))
    svg = figures.equivalence(labs(2), degrees, D, alternative=Points([0.5, np.nan], 1), methods=("Median", "Mean"))
    assert_allclose(bars(svg), [[-1, 3], [0.5, 2]], atol=0.01)
    assert_allclose(marks(svg, GREY), [0.5], atol=0.01)
    assert {"Median", "Mean"} <= set(texts(svg))


@pytest.mark.parametrize(("far", "reading"), [(2500, "2500.0"), (-2500, "−2500.0"), (3e30, "3e+30")])
def test_a_result_far_off_is_printed_and_leaves_the_scale_to_the_rest(far, reading):
    svg = figures.equivalence(labs(4), Points([1, -1, 0.5, far], 2), D)
    assert max(map(abs, ticks(svg))) <= 3
    assert reading in texts(svg)


def test_two_results_are_never_clipped():
    assert max(ticks(figures.equivalence(labs(2), Points([0.01, 100], [0.02, 20]), D))) >= 100


def test_a_bar_that_is_far_too_long_is_cut_and_has_no_caps():
    svg = figures.equivalence(labs(4), Points([1, -1, 0.5, 0], [2, 2, 2, 900]), D)
    assert_allclose(marks(svg), [1, -1, 0.5, 0], atol=0.01)
    assert len(shapes(svg, "fill: none; stroke: #1f4e79")) == 4 + 3 * 2


@pytest.mark.parametrize(
    ("centre", "u", "label"),
    [
        (1000.00012, 1e-6, "m − 1000.00012 kg (mg)"),
        (-1000.00012, 1e-6, "m + 1000.00012 kg (mg)"),
        (6.6260701e-34, 1e-42, "m − 6.6260701 × 10⁻³⁴ kg (10⁻⁴² kg)"),
    ],
)
def test_a_common_offset_moves_into_the_label(centre, u, label):
    values = Points([centre - 2 * u, centre + 3 * u], 2.5 * u)
    svg = figures.results(labs(2), values, Labels("m", "kg"), reference=centre, U_reference=u)
    assert label == " ".join(text for text in texts(svg) if text.startswith(("m", "− ", "+ ", "(")))
    assert_allclose(marks(svg), [-2, 3], atol=0.02)


def test_the_band_is_the_reference_value_and_its_uncertainty():
    svg = figures.results(labs(2), Points([1.5, 1.7], 0.1), D, reference=1.6, U_reference=0.05)
    assert_allclose(sorted(set(read(svg, shapes(svg, "fill: #dfe8f1")[0][:, 1]))), [1.55, 1.65], atol=1e-3)
    assert not shapes(figures.results(labs(1), Points([1.5]), D, reference=np.nan, U_reference=np.nan), "#dfe8f1")


def test_names_stay_text_in_any_script():
    names = ["$a$ #1 <b>&", "産業技術総合研究所", "ВНИИОФИ", "المعهد"]
    svg = figures.equivalence([*names, "bell\x07"], Points(np.arange(5), 1), Labels("$\\frac{$", title="<i>"))
    assert {*names, "$\\frac{$", "<i>"} <= set(texts(svg))


@pytest.mark.parametrize("count", [2, 8, 18, 40, 400])
def test_long_names_neither_collide_nor_leave_the_figure(count):
    names = [f"The national metrology institute of a country with a long name, number {n}" for n in range(count)]
    root = ElementTree.fromstring(figures.laboratory(names, Points(np.zeros(count), 1), D))
    labels = [text for text in root.iter(f"{SVG}text") if text.text.startswith("The")]
    assert len(labels) >= min(count, 40)
    assert np.diff([float(text.get("x")) for text in labels]).min() >= 8.5
    assert len({text.text for text in labels}) == len(labels) or count == 2
    for text in labels:
        angle = np.radians(float(text.get("transform").split("(")[1].split()[0]))
        length = width(text.text) / (1 if angle else 2)
        assert float(text.get("x")) - length * np.cos(angle) >= 0
        assert float(text.get("y")) - length * np.sin(angle) <= float(root.get("height").removesuffix("pt"))


def test_a_long_quantity_keeps_its_unit_and_a_long_key_wraps():
    labels = Labels("Spectral regular transmittance of a neutral glass filter " * 3, "V/W")
    svg = figures.equivalence(
        labs(2), Points([1, 2], 1), labels, alternative=Points([1, 2]), methods=("A" * 70, "B" * 70)
    )
    assert "(V/W)" in texts(svg)
    assert len({text.get("y") for text in ElementTree.fromstring(svg).iter(f"{SVG}text") if text.text[0] in "AB"}) == 2


def test_the_overview_keeps_its_band_in_view_and_prints_what_lies_beyond():
    En = np.tile([0.5, -0.5], (40, 1))
    En[:3, 0] = 5, 12, 30
    svg = figures.overview(labs(2), Points(En), Labels("En"))
    assert max(ticks(svg)) <= 1
    assert {"5.00, 12.00, 30.00", "|En| ≤ 1"} <= set(texts(svg))


def test_stability_tells_earlier_and_dropped_values_from_the_visits_kept():
    svg = figures.stability(["2019", "1", "3", "5"], Points([1, 2, 9, 4], 1, [0, 0, 1, 0]), D, earlier=1)
    assert_allclose(marks(svg), [2, 4], atol=0.01)
    assert_allclose(marks(svg, OPEN), [9], atol=0.01)
    assert_allclose(marks(svg, "fill: #ffffff; stroke: #707070"), [1], atol=0.01)
    assert_allclose(read(svg, shapes(svg, "fill: none; stroke: #707070; stroke-width: 0.8")[0][:, 1]), 3, atol=0.01)


def test_relative_data_joins_each_series_and_no_two():
    sets = {
        name: [RelativeSeries({1: -0.001, 3: 0, 5: 0.001}, True), RelativeSeries({2: 0.002, 4: -0.002}, False)]
        for name in "AB"
    }
    svg = figures.relative_data(sets, Labels("z", relative=True))
    assert "z (%)" in texts(svg)
    assert_allclose(marks(svg, GREY), [0.2, -0.2] * 2, atol=1e-3)
    assert len(shapes(svg, "stroke: #1f4e79; stroke-width: 0.5")) == 4


def test_a_graph_of_nothing_is_still_a_graph():
    assert 0 in ticks(figures.equivalence([], Points([]), D))


def test_threads_get_the_same_bytes_and_leave_the_settings_alone():
    def draw(count):
        return figures.equivalence(labs(count), Points(np.arange(count), 1), D)

    counts = [2, 7, 18] * 8
    with ThreadPoolExecutor(6) as pool:
        assert list(pool.map(draw, counts)) == [draw(count) for count in counts]
    assert matplotlib.rcParams["svg.fonttype"] == "path"


def test_a_tables_scale_gives_way_when_the_values_are_far_from_it():
    labels = Labels("d", "kg", scale=figures.Scale.power(-34, "kg"))
    assert "d (kg)" in texts(figures.equivalence(labs(2), Points([1, 2], 1), labels))


@pytest.mark.parametrize(("far", "reading"), [([-40, -30, -50], "−40, −30, −50"), ([30, 60, 40, 50], "30 to 60")])
def test_arrows_that_nearly_touch_share_a_reading_of_all_their_values(far, reading):
    En = np.zeros((40, 5))
    En[4 : 4 + len(far), 2] = far
    printed = texts(figures.overview(labs(5), Points(En), Labels("En")))
    assert reading in [text.replace(".00", "") for text in printed]


def test_a_reading_stands_upright_where_it_would_cross_another_arrow():
    En = np.zeros((20, 5))
    En[[4, 8, 12], 2] = -30, -40, -50
    printed = set(texts(figures.overview(labs(5), Points(En), Labels("En"))))
    assert {text[:3] for text in printed} & {"−30", "−40", "−50"} == {"−30", "−40", "−50"}


@pytest.mark.parametrize(("far", "edge"), [(2500, 2), (-2500, 3)])
def test_an_arrow_points_at_the_edge_beyond_which_its_value_lies(far, edge):
    svg = figures.equivalence(labs(4), Points([1, -1, 0.5, far], 2), D)
    tips = [stroke[0, 1] for stroke in shapes(svg, "fill: none; stroke: #1f4e79")[-3:]]
    assert_allclose(tips, frame(svg)[edge], atol=1.01)


def test_each_name_stands_under_its_point():
    svg = figures.equivalence(labs(3), Points([1, 2, 3], 1), D)
    names = [text for text in ElementTree.fromstring(svg).iter(f"{SVG}text") if text.text.startswith("Lab")]
    middles = [(mark[:, 0].min() + mark[:, 0].max()) / 2 for mark in shapes(svg, "fill: #1f4e79")]
    assert_allclose([float(name.get("x")) for name in names], middles, atol=0.02)


def test_a_value_off_the_scale_is_printed_less_the_axiss_offset():
    values = Points(1000.00012 + 1e-6 * np.array([-2, 3, 1, 500]), 2.5e-6)
    svg = figures.results(labs(4), values, Labels("m", "kg"), reference=1000.00012, U_reference=1e-6)
    assert "500.0" in texts(svg)


def test_zero_stays_in_view_when_every_result_lies_above_it():
    assert 0 in ticks(figures.equivalence(labs(2), Points([10, 11], 1), D))


def test_the_level_line_of_stability_is_the_mean_and_not_the_median():
    assert level_line(figures.stability(["1", "3", "5"], Points([1, 2, 6], 1), D)) == pytest.approx(3, abs=0.01)
