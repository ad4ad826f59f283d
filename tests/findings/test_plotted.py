"""Every point, bar, band and line of every kind of graph, read back from the SVG against its own axis."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from analysis import Links, Results, evaluate
from kcportal import findings
from kcportal.documents import Figure
from kcportal.findings import Findings
from kcportal.record.snapshot import EarlierValue, Result, Snapshot
from tests.figures.svg import band, drawn, frame, level_line, names, panels, read, texts
from tests.findings.reading import blocks, example, made, words

INCLUDED = "fill: #1f4e79; stroke: #1f4e79"
EXCLUDED = DROPPED = "fill: #ffffff; stroke: #222222"
SECOND = "fill: #707070; stroke: #707070"
EARLIER = "fill: #ffffff; stroke: #707070"

VALUES = [10.0, 10.3, 9.8, 10.9, 20.2, 19.9, 20.1, 20.4]
U = [0.1, 0.2, 0.15, 0.3, 0.25, 0.1, 0.2, 0.15]
TWO_POINTS = {"lab": list("ABCDABCD"), "point": list("ppppqqqq"), "included": [1, 1, 1, 0, 0, 1, 1, 1]}
MEDIAN = {"method": "median", "draws": 2000}

# Each kind of evaluation, with the power of ten of its axes and the bracket that says so.
CASES = {
    "weighted mean": (lambda: made(VALUES, U, **TWO_POINTS), 1, ""),
    "En with k = 1": (lambda: made(VALUES, U, {"en_k": 1}, **TWO_POINTS), 1, ""),
    "uneven intervals": (lambda: made(VALUES, U, MEDIAN, **TWO_POINTS), 1, ""),
    "small numbers": (lambda: made(1e-6 * np.array(VALUES), 1e-6 * np.array(U), **TWO_POINTS), 1e-6, " (10⁻⁶)"),
    "relative to the pilot": (
        lambda: Findings(example("coomet-pr-s7", method="cutoff-mean", difference="relative", pilot="VNIIOFI")),
        0.01,
        " (%)",
    ),
}


@pytest.fixture(params=CASES)
def case(request):
    make, factor, bracket = CASES[request.param]
    return make(), factor, bracket


def graph(part, kind, index=0):
    return [figure.image for figure in blocks(part, Figure) if figure.key.startswith(kind)][index]


def assert_drawn(svg, mark, slots, expected):
    """`expected` has a row of (place, value, low, high) for each mark. Each must be within 0.03 pt on the page."""
    found, expected = drawn(svg, mark, slots), np.reshape(expected, (-1, 4))
    left, right, _, _ = frame(svg)
    assert found.shape == expected.shape
    assert_allclose(found[:, 0], expected[:, 0], rtol=0, atol=0.03 * slots / (right - left))
    assert_allclose(found[:, 1:], expected[:, 1:], rtol=0, atol=0.03 * abs(read(svg, 1) - read(svg, 0)))


def assert_marked(svg, included, value, low, high, *, divisor=1, shift=0):
    """A point in each slot: filled if it is included, and open if not."""
    rows = np.column_stack([np.arange(len(value)) + shift, value / divisor, low / divisor, high / divisor])
    assert_drawn(svg, INCLUDED, len(value), rows[included])
    assert_drawn(svg, EXCLUDED, len(value), rows[~included])


def degrees(e, where):
    if e.options.method == "median":
        return e.d[where], e.d_low[where], e.d_high[where]
    return e.d[where], e.d[where] - e.U[where], e.d[where] + e.U[where]


def test_a_measurand_worked_by_hand():
    """The mean of A and B is 10.1 with u = 0.1/√2. C is excluded, so its U holds both uncertainties."""
    part = findings.measurand(made([10.0, 10.2, 10.5], included=[1, 1, 0]), 0)
    U, U_C = 0.1 * 2**0.5, 0.1 * 6**0.5
    svg = graph(part, "equivalence")
    assert_drawn(svg, INCLUDED, 3, [(0, -0.1, -0.1 - U, -0.1 + U), (1, 0.1, 0.1 - U, 0.1 + U)])
    assert_drawn(svg, EXCLUDED, 3, [(2, 0.4, 0.4 - U_C, 0.4 + U_C)])
    assert_allclose(band(graph(part, "results")), [10.1 - U, 10.1 + U], atol=1e-3)


def test_degrees_of_equivalence_by_measurand(case):
    found, factor, bracket = case
    e = found.evaluation
    for m in range(len(e.measurands)):
        svg = graph(findings.measurand(found, m), "equivalence")
        assert_marked(svg, e.included[m], *degrees(e, m), divisor=factor)
        assert level_line(svg) == pytest.approx(0, abs=1e-3)
        assert names(svg) == list(e.labs)
        assert f"Degree of equivalence d{bracket}" in texts(svg)


def test_results_over_the_reference_value(case):
    found, factor, bracket = case
    e = found.evaluation
    for m in range(len(e.measurands)):
        svg = graph(findings.measurand(found, m), "results")
        assert_marked(svg, e.included[m], e.x[m], e.x[m] - 2 * e.u[m], e.x[m] + 2 * e.u[m], divisor=factor)
        reference, u = e.reference[m] / factor, e.u_reference[m] / factor
        assert_allclose([level_line(svg), *band(svg)], [reference, reference - 2 * u, reference + 2 * u], atol=u / 100)
        assert names(svg) == list(e.labs)
        assert any(text.endswith(f" x{bracket}") for text in texts(svg))


def test_degrees_of_equivalence_by_laboratory(case):
    found, factor, bracket = case
    e = found.evaluation
    for i, lab in enumerate(e.labs):
        svg = graph(findings.laboratory(found, lab), "laboratory")
        assert_marked(svg, e.included[:, i], *degrees(e, np.s_[:, i]), divisor=factor)
        assert names(svg) == [", ".join(filter(None, where)) for where in e.measurands]
        assert f"Degree of equivalence d{bracket}" in texts(svg)


@pytest.mark.parametrize("options", [{}, MEDIAN])
def test_unlike_measurands_are_divided_by_U(options):
    size = np.repeat([1, 1e-3], 4)
    found = made(size * VALUES, size * U, options, **TWO_POINTS)
    e, part = found.evaluation, findings.laboratory(found, "D")
    assert_marked(graph(part, "laboratory"), e.included[:, 3], *degrees(e, np.s_[:, 3]), divisor=e.U[:, 3])
    assert "divided by the expanded uncertainty" in words(part)


def test_every_En_in_the_overview(case):
    found = case[0]
    e, svg = found.evaluation, graph(findings.overview(found), "overview")
    # Two measurands share the middle four fifths of their laboratory's slot.
    rows = np.array([(i + 0.4 * m - 0.2, En, En, En) for (m, i), En in np.ndenumerate(e.En)])
    assert_drawn(svg, INCLUDED, len(e.labs), rows[e.included.ravel()])
    assert_drawn(svg, EXCLUDED, len(e.labs), rows[~e.included.ravel()])
    En_where_d_is_U = (e.En * e.U / e.d)[0, 0]
    assert_allclose(band(svg), [-En_where_d_is_U, En_where_d_is_U], atol=0.02)
    assert names(svg) == list(e.labs)


@pytest.mark.parametrize("options", [{"method": "mean"}, MEDIAN])
def test_an_alternative_stands_right_of_the_same_laboratory(options):
    found = made(VALUES, U, **TWO_POINTS)
    backwards = {name: column[::-1] for name, column in TWO_POINTS.items()}
    other = made(VALUES[::-1], U[::-1], options, **backwards).evaluation
    e = found.evaluation
    for m, where in enumerate(e.measurands):
        svg = graph(findings.measurand(replace(found, alternative=other), m), "equivalence")
        assert_marked(svg, e.included[m], *degrees(e, m), shift=-0.06)
        cells = [(other.measurands.index(where), other.labs.index(lab)) for lab in e.labs]
        assert_drawn(svg, SECOND, 4, [(i + 0.06, *degrees(other, cell)) for i, cell in enumerate(cells)])


def test_a_link_laboratory_has_a_result_but_no_slot_among_the_degrees():
    links = Links(lab=["A"], d=0.05, u_random=0.02, weight=0.1, u_reference=0.02)
    e = evaluate(Results(lab=list("ABC"), value=[1, 1.2, 0.9], u=[0.1, 0.15, 0.2]), links=links)
    part = findings.measurand(Findings(e), 0)
    assert names(graph(part, "results")) == ["A", "B", "C"]
    assert names(graph(part, "equivalence")) == names(graph(findings.overview(Findings(e)), "overview")) == ["B", "C"]
    assert_drawn(graph(part, "equivalence"), INCLUDED, 2, [(i - 1, *degrees(e, (0, i))) for i in (1, 2)])


def test_a_missing_result_leaves_the_others_under_their_own_names():
    found = made([1, 1.2, 0.9, 2, 2.3], [0.1, 0.15, 0.2, 0.1, 0.2], lab=list("ABCAC"), point=list("pppqq"))
    e, part = found.evaluation, findings.measurand(found, 1)
    assert names(graph(part, "results")) == names(graph(part, "equivalence")) == ["A", "C"]
    assert_drawn(graph(part, "results"), INCLUDED, 2, [(0, 2, 1.8, 2.2), (1, 2.3, 1.9, 2.7)])
    assert_drawn(graph(part, "equivalence"), INCLUDED, 2, [(0, *degrees(e, (1, 0))), (1, *degrees(e, (1, 2)))])


@pytest.mark.parametrize(
    ("relative", "pilot", "participant"),
    [
        # The pilot's mean is 10.2. Against the pilot's 10.1 and 10.3, A has +0.5 and +0.3.
        (False, [-0.2, 0, 0.2], [0.1, -0.1]),
        (True, [-100 / 51, 0, 100 / 51], [100 / 102, -100 / 102]),
    ],
)
def test_relative_data_in_the_order_of_the_route(relative, pilot, participant):
    results = Results(lab=list("PAPAP"), step=[1, 2, 3, 4, 5], value=[10, 10.6, 10.2, 10.6, 10.4], u=0.1)
    svg = graph(findings.relative_data(results, "P", relative=relative), "relative")
    assert_drawn(svg, INCLUDED, 1, [(x, y, y, y) for x, y in zip([-0.36, 0, 0.36], pilot, strict=True)])
    assert_drawn(svg, SECOND, 1, [(x, y, y, y) for x, y in zip([-0.18, 0.18], participant, strict=True)])
    assert ("Deviation from the mean (%)" in texts(svg)) == relative


def test_the_pilots_values_in_order_of_time():
    """The rows are out of order, the dropped visit lies between those kept, and A's value is not the pilot's."""
    found = made([5.6, 9, 5.0], [0.15, 0.1, 0.1], lab=list("PAP"), step=[5, 2, 1])
    where = {"artefact": "", "point": "", "set": ""}
    dropped = Result(**where, lab="P", step=3, value=6.5, u=0.25, u_correlated=0.25, dof=None)
    earlier = EarlierValue(**where, date="May 2019", value=4.5, u=0.2)
    snapshot = Snapshot(pilot="P", earlier=(earlier,), dropped_rows=(dropped,))
    svg = graph(findings.stability(replace(found, snapshot=snapshot)), "stability")
    assert names(svg) == ["May 2019", "Step 1", "Step 3", "Step 5"]
    assert_drawn(svg, EARLIER, 4, [(0, 4.5, 4.1, 4.9)])
    assert_drawn(svg, INCLUDED, 4, [(1, 5.0, 4.8, 5.2), (3, 5.6, 5.3, 5.9)])
    assert_drawn(svg, DROPPED, 4, [(2, 6.5, 6.0, 7.0)])
    assert level_line(svg) == pytest.approx(5.3, abs=1e-3)


def test_of_several_sets_only_one_with_a_dropped_visit_has_a_graph():
    found = made([5, 9, 5.2, 7, 9, 7.4], lab=list("PAPPAP"), step=[1, 2, 3] * 2, set=list("111222"))
    dropped = Result(artefact="", point="", set="2", lab="P", step=5, value=8, u=0.25, u_correlated=0.25, dof=None)
    part = findings.pilot_stability(found.evaluation.results, Snapshot(pilot="P", dropped_rows=(dropped,)))
    (figure,) = blocks(part, Figure)
    assert "(set 2)" in figure.alt
    assert_drawn(figure.image, INCLUDED, 3, [(0, 7, 6.8, 7.2), (1, 7.4, 7.2, 7.6)])
    assert_drawn(figure.image, DROPPED, 3, [(2, 8, 7.5, 8.5)])


# Five measurands, so that the last row of panels is not full. D did not report the third.
FIVE = {"lab": list("ABCDABCDABCABCDABCD"), "point": list("ppppqqqqrrrsssstttt"), "included": [1, 1, 1, 0] + [1] * 15}
FIVE_VALUES = [*VALUES, 5.0, 5.2, 4.9, *VALUES[::-1]]
FIVE_U = [*U, 0.1, 0.2, 0.1, *U]


def assert_panel(svg, found, m, labs, factor, shift=0):
    e = found.evaluation
    value, low, high = (each / factor for each in degrees(e, (m, labs)))
    rows = np.column_stack([np.arange(len(labs)) + shift, value, low, high])
    given = np.isfinite(value)
    assert_drawn(svg, INCLUDED, len(labs), rows[given & e.included[m, labs]])
    assert_drawn(svg, EXCLUDED, len(labs), rows[given & ~e.included[m, labs]])
    assert level_line(svg) == pytest.approx(0, abs=np.nanmax(high - low) / 500)


@pytest.mark.parametrize("options", [{}, MEDIAN])
def test_every_panel_on_its_own_axis_and_in_its_own_unit(options):
    size = np.where(np.array(FIVE["point"]) == "q", 1e-6, 1)
    found = made(size * FIVE_VALUES, size * FIVE_U, options, **FIVE)
    units = Snapshot.of_table(found.evaluation.measurands, ["K", "g", "K", "mg/kg", "K"])
    found = replace(found, snapshot=units)
    parts = panels(graph(findings.equivalence(found), "equivalence-panels"))
    assert len(parts) == 5
    for m, (svg, unit) in enumerate(zip(parts, ["K", "µg", "K", "mg/kg", "K"], strict=True)):
        assert_panel(svg, found, m, range(4), 1e-6 if unit == "µg" else 1)
        assert {"pqrst"[m], f"d ({unit})"} <= set(texts(svg))
    assert [names(svg) for svg in parts] == [[], [], list("ABCD"), list("ABCD"), list("ABCD")]


def test_every_panel_of_the_linked_star():
    found = Findings(example("star-simulated", linked=True, difference="absolute", pilot="PILOT"))
    e = found.evaluation
    labs = [i for i, lab in enumerate(e.labs) if lab.startswith("LAB")]
    parts = [svg for figure in blocks(findings.equivalence(found), Figure) for svg in panels(figure.image)]
    assert len(parts) == 40
    for m, svg in enumerate(parts):
        assert e.measurands[m][1] in texts(svg)
        (factor,) = [{"d (10⁻³)": 1e-3, "d (10⁻⁶)": 1e-6}[text] for text in texts(svg) if text.startswith("d (")]
        assert_panel(svg, found, m, labs, factor)


def test_an_alternative_in_every_panel():
    other = made(FIVE_VALUES, FIVE_U, {"method": "mean"}, **FIVE).evaluation
    found = replace(made(FIVE_VALUES, FIVE_U, **FIVE), alternative=other)
    for m, svg in enumerate(panels(graph(findings.equivalence(found), "equivalence-panels"))):
        assert_panel(svg, found, m, range(4), 1, shift=-0.06)
        assert_drawn(svg, SECOND, 4, [(i + 0.06, *degrees(other, (m, i))) for i in np.flatnonzero(other.reported[m])])


def test_far_outliers_have_their_values_in_a_panel_and_on_the_opening_page():
    """COOMET.PR-S3 has three far results of one laboratory, whose arrows all but touch."""
    found = Findings(example("coomet-pr-s3", method="cutoff-mean", outliers=3))
    furthest = np.sort(found.evaluation.En[np.isfinite(found.evaluation.En)])[:3]
    printed = ", ".join(texts(graph(findings.opening(found), "overview"))).split(", ")
    assert {f"{En:.1f}".replace("-", "−") for En in furthest} <= set(printed)
    assert "−36.0" in texts(panels(graph(findings.equivalence(found), "equivalence-panels", 1))[5])


def test_every_change_between_the_pilots_visits():
    """Each u is 0.1, so a change has u = 0.1·√2. Within a set, four points share four fifths of the slot."""
    changes = np.array([[0.1, -0.2, 0.3, 0.5], [0, 0.2, -0.1, -0.4]])
    rows = []
    for (travelling, point), change in np.ndenumerate(changes):
        visits = [("P", 1, 5.0), ("AB"[travelling], 2, 5.0), ("P", 3, 5 + change)]
        rows += [(str(travelling), "pqrs"[point], *visit) for visit in visits]
    sets, points, labs, steps, values = zip(*rows, strict=True)
    found = made(values, options={"difference": "absolute", "pilot": "P"}, lab=labs, set=sets, point=points, step=steps)
    svg = graph(findings.stability(found), "changes")
    ratios = changes / (0.1 * 2**0.5)
    by_point = [(slot + 0.2 * point - 0.3, *[ratio] * 3) for (point, slot), ratio in np.ndenumerate(ratios.T)]
    assert_drawn(svg, INCLUDED, 2, by_point)
    assert_allclose(band(svg), [-3, 3], atol=0.02)
    assert names(svg) == ["Set 0", "Set 1"]
