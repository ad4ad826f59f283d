"""Comparisons simulated from a known truth, where every true degree of equivalence is zero."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from analysis import Links, Options, evaluate
from tests.analysis.tables import ABSOLUTE, LOOPS, RELATIVE, RING, STAR, Simulation, at, columns, route

REPEATS = 3000  # a coverage of 95.45 % then scatters by 0.4 %, and a standard deviation by 1.3 %


@pytest.mark.parametrize(
    ("routes", "options", "links"),
    [
        pytest.param(RING, {}, "", id="weighted mean"),
        pytest.param(RING, {"method": "mean"}, "", id="mean"),
        pytest.param(STAR, ABSOLUTE, "", id="star"),
        pytest.param(STAR, RELATIVE, "", id="relative star"),
        pytest.param(LOOPS, ABSOLUTE, "", id="loops"),
        pytest.param(RING, {}, "PC", id="linked ring"),
        pytest.param(STAR, ABSOLUTE, "PA", id="linked star"),
        pytest.param(LOOPS, ABSOLUTE, "ABD", id="three links without the pilot"),
    ],
)
def test_u_covers_about_95_percent(routes, options, links):
    simulation = Simulation(routes, REPEATS)
    evaluation = evaluate(simulation.results, Options(**options), simulation.links(links) if links else None)
    en = evaluation.En[:, [lab not in links for lab in evaluation.labs]]
    assert_allclose((np.abs(en) <= 1).mean(axis=0), 0.955, atol=0.015)


@pytest.mark.parametrize("links", ["", "PA", "ABD"])
def test_loops_with_a_noisy_pilot_need_the_covariance(links):
    """The transfer term guards against drift. These artefacts have none, so it is taken out to leave an exact u."""
    simulation = Simulation(LOOPS, REPEATS, pilot_noise=3)
    scattered = evaluate(simulation.results, Options(**ABSOLUTE))
    still = Simulation(LOOPS, 1, pilot_noise=3)
    results = columns(still.results, value=np.zeros(len(still.results)))
    stated = evaluate(results, Options(**ABSOLUTE), still.links(links) if links else None)

    if links:
        earlier = dict(zip(links, simulation.links(links).d.reshape(len(links), -1), strict=True))
        offset = sum(
            at(stated, "link_weight", lab) * (earlier[lab] - at(scattered, "x", lab, slice(None))) for lab in links
        )
        d = scattered.x + offset[:, None]
    else:
        x = scattered.x + simulation.bias["P"][:, None]
        x[:, 0] += simulation.normal(3)  # the pilot's u is that of one visit, noise included
        d = x - (x @ stated.weight[0])[:, None]
    others = [lab not in links + "P" for lab in stated.labs]
    assert_allclose(d.std(axis=0)[others], stated.U[0, others] / 2, rtol=0.04)
    assert_allclose((d[:, 2] - d[:, 3]).std(), stated.bilateral().U[2, 3] / 2, rtol=0.04)


def test_equation_8_of_the_protocol_is_misprinted():
    """EURAMET.PR-K6.2015: pilot p and link j took part in the earlier comparison; laboratory α did not."""
    random = np.random.default_rng(8)
    c = {"p": 2.0, "j": 1.5, "α": 1.8}
    r, u_random, u_stability, s, weight, u_others = 0.6, 0.7, 0.5, 0.3, 0.15, 0.6

    def normal(u):
        return random.normal(0, u, 200_000)

    bias = {lab: normal(u) for lab, u in c.items()}
    error = {lab: bias[lab] + normal(np.hypot(u_random, s)) for lab in "pj"}
    reference = weight * (error["p"] + error["j"]) + normal(u_others)
    d_p, d_j = error["p"] - reference, error["j"] - reference
    bias |= {lab: bias[lab] + normal(u_stability) for lab in "pj"}  # their scales have changed since
    y_a, y_j = (bias[lab] + (normal(r) + normal(r)) / 2 for lab in "αj")
    y_pa, y_pj = (bias["p"] + normal(r) / 4 + normal(r) / 2 + normal(r) / 4 for _ in range(2))

    labs = "pαpαppjpjp"
    correlated = np.array([c[lab] for lab in labs])
    value = [0, 3, 0, 3, 0, 0, 1, 0, 1, 0]
    results = route(labs, value, set=list("1111122222"), u=np.hypot(correlated, r), u_correlated=correlated)
    links = Links(
        lab=["p", "j"],
        d=[0.5, -2],
        u_random=u_random,
        weight=weight,
        u_reference=reference.std(),
        s=s,
        u_stability=u_stability,
    )
    evaluation = evaluate(results, Options(difference="absolute", pilot="p"), links)
    w_p, w_j = (at(evaluation, "link_weight", lab) for lab in "pj")

    def equation_4(d_p, d_j, y_a, y_pa, y_j, y_pj):
        return w_p * d_p + y_a - y_pa + w_j * (d_j + y_pj - y_j)

    def u(first, second):
        return np.cov(first, second)[0, 1]

    equation_8 = np.sqrt(
        w_p**2 * d_p.var()
        + y_a.var()
        + y_pa.var()
        + w_j**2 * (d_j.var() + y_pj.var() + y_j.var())
        + 2 * w_p * u(d_p, y_pa)
        - 2 * w_p * w_j * (u(d_p, y_pj) + u(d_p, d_j))
        + 2 * w_j * (u(y_pa, y_pj) + u(y_pa, d_j))
        - 2 * w_j**2 * (u(d_j, y_pj) - u(d_j, y_j))
    )
    true = equation_4(d_p, d_j, y_a, y_pa, y_j, y_pj).std()
    assert at(evaluation, "d", "α") == pytest.approx(equation_4(0.5, -2, 3, 0, 1, 0))
    assert at(evaluation, "U", "α") / 2 == pytest.approx(true, rel=0.005)
    assert equation_8 > 1.5 * true
