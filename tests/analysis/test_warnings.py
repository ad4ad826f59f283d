"""A warning is a text with a kind, also after it has been stored."""

import json
import pickle

import pytest

from analysis import Assigned, Correlations, Evaluation, Links, Options, Results, evaluate
from analysis.warning import WarningKind, with_kind
from tests.analysis.tables import ABSOLUTE, RELATIVE, route

DATES = ["2021-01-01", "2022-01-01", "2023-01-01"]
TWO_SETS = Results(lab=list("ABCD"), set=list("1122"), value=[1, 2, 3, 4], u=1)
LINKS = Links(lab=["A", "B", "Z"], d=0, u_random=0.1, weight=0.1, u_reference=0.1)
CASES = {
    "set-without-pilot": (route("PAPB", 1, set=list("1112")), ABSOLUTE, {}),
    "pilot-on-one-side": (route("PA", 1), ABSOLUTE, {}),
    "same-step": (route("PAP", 1, step=[1, 1, 2]), ABSOLUTE, {}),
    "extrapolated": (route("PPA", 1, date=DATES), ABSOLUTE | {"drift": "linear"}, {}),
    "opposite-signs": (route("PAP", [1, -1, 1]), RELATIVE, {}),
    "no-random-part": (route("PAP", 1), ABSOLUTE, {}),
    "no-scatter": (route("PAP", 1, date=DATES), ABSOLUTE | {"drift": "linear"}, {}),
    "ignored-slope": (route("PAP", [0, 50, 99], date=DATES, u_correlated=0), ABSOLUTE, {}),
    "several-sets": (TWO_SETS, {}, {}),
    "set-apart": (TWO_SETS, {"method": "least-squares"}, {}),
    "set-without-reference": (TWO_SETS, {"method": "assigned"}, {"assigned": Assigned(set=["1"], value=[1], u=[1])}),
    "several-variants": (route("AAB", 1, variant=["x", "y", ""]), {}, {}),
    "unused-assigned": (
        route("AB", 1),
        {"method": "assigned"},
        {"assigned": Assigned(point=["", "p"], value=[1, 1], u=1)},
    ),
    "unused-correlation": (
        route("ABC", 1),
        {},
        {"correlations": Correlations(lab=["A", "A"], other=["B", "Z"], correlation=0.5)},
    ),
    "unused-link": (route("ABC", 1), {}, {"links": LINKS}),
    "links-disagree": (route("ABC", [0, 99, 1]), {}, {"links": LINKS}),
}


def kinds(evaluation):
    return [warning.kind for warning in evaluation.warnings]


@pytest.mark.parametrize("kind", [kind for kind in WarningKind if kind != WarningKind.OTHER])
def test_each_kind_is_given_and_comes_back_from_storage(kind):
    results, options, tables = CASES[kind]
    evaluation = evaluate(results, Options(**options), **tables)
    assert kind in kinds(evaluation)
    assert [each.kind for each in pickle.loads(pickle.dumps(evaluation.warnings))] == kinds(evaluation)
    assert {type(text) for text in evaluation.to_json()["warnings"] + evaluation.to_dict()["warnings"]} == {str}

    stored = json.loads(json.dumps(evaluation.to_dict()))
    reworded = stored | {"warnings": ["In other words."] * len(evaluation.warnings)}
    assert kinds(Evaluation.from_dict(reworded)) == kinds(evaluation)
    del stored["warning_kinds"]  # as an earlier release stored it
    assert kinds(Evaluation.from_dict(stored)) == kinds(evaluation)


def test_a_laboratorys_name_does_not_decide_the_kind():
    results = route(["states no random part"] * 2 + ["B"], 1, variant=["x", "y", ""])
    assert kinds(Evaluation.from_dict(evaluate(results).to_dict())) == ["several-variants"]


def test_a_stored_warning_in_unknown_words_is_kept_as_it_is():
    warning = with_kind("Words of another release.")
    assert (warning, warning.kind) == ("Words of another release.", WarningKind.OTHER)
