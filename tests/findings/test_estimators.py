"""No method is described in another's words, or by an equation that its numbers do not obey."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from analysis import METHODS, Options
from kcportal import findings
from kcportal.findings.description import bilateral_formula
from kcportal.findings.estimators import ESTIMATORS, estimator
from tests.analysis.tables import EVERY_METHOD
from tests.findings.entries import equations_of_every_method, variants
from tests.findings.reading import equations, made, words

# Inconsistent and uneven, so that s, the cut-off and the weights all matter.
VALUES, UNCERTAINTIES = [1, 1.1, 1.9, 0.7, 1.25], [0.05, 0.1, 0.2, 0.15, 0.3]


def test_every_method_has_an_entry_with_a_name_of_its_own():
    assert set(ESTIMATORS) == set(METHODS)
    assert len({estimator(Options(**options)).name for options in EVERY_METHOD.values()}) == len(EVERY_METHOD)


@pytest.mark.parametrize("describe", [findings.method, findings.abstract, findings.sources])
def test_a_method_without_an_entry_is_not_described(monkeypatch, describe):
    monkeypatch.delitem(ESTIMATORS, "mean")
    with pytest.raises(LookupError, match="The method mean has no words or equations"):
        describe(made(VALUES, options={"method": "mean"}))


def test_one_name_stands_for_one_equation():
    """An equation keeps the number of the first with its name, so two under one name would share it."""
    distinct = set(equations_of_every_method())
    assert len({equation.name for equation in distinct}) == len(distinct)


def both_sides(e):
    """The left and the right side of each equation that a method could borrow from another, by its name."""
    x, u, w, d, U = e.x[0], e.u[0], e.weight[0], e.d[0], e.U[0]
    reference, u_reference, s, v, included = e.reference[0], e.u_reference[0], e.s[0], e.u_doe[0] ** 2, e.included[0]
    precision, widened = included / u**2, included / (u**2 + s**2)
    has_d = np.array(e.labs) != e.options.reference_lab
    return {
        "weights-mean": (w, included / included.sum()),
        "weights-weighted-mean": (w, precision / precision.sum()),
        "weights-with-s": (w, widened / widened.sum()),
        "reference-value": (reference, w @ x),
        "reference-uncertainty": (u_reference**2, w**2 @ v),
        "variance": (v, u**2),
        "variance-with-s": (v, u**2 + s**2),
        "equivalence": (d[has_d], (x - reference)[has_d]),
        "equivalence-uncertainty": ((U[has_d] / 2) ** 2, ((1 - 2 * w) * v + u_reference**2)[has_d]),
        "s-paule-mandel": (widened @ (x - np.average(x, weights=widened)) ** 2, included.sum() - 1),
        "bilateral": (e.bilateral().U[0, 1], 2 * np.sqrt(v[0] + v[1])),
    }


@pytest.mark.parametrize("options", [options for method in METHODS for options in variants(method)], ids=str)
def test_the_numbers_obey_the_printed_equations(options):
    found = made(VALUES, UNCERTAINTIES, options)
    e, chapter, bilateral = found.evaluation, findings.method(found), bilateral_formula(found.evaluation)
    printed = equations(chapter) | equations(bilateral)
    for name, (left, right) in both_sides(e).items():
        if name in printed:
            assert_allclose(left, right, rtol=1e-9, equal_nan=False, err_msg=name)
    if "bilateral" in printed:
        assert ("u2 + s2" in words(bilateral)) == bool((e.u_doe > e.u * (1 + 1e-9)).any())
    assert ("expanded-uncertainty" in printed) != e.options.has_interval
