"""What a method or an option declares is true of it."""

from dataclasses import fields, replace

import numpy as np
import pytest

from analysis import METHODS, AnalysisError, Options
from analysis.options import OPTIONS, methods_taking
from tests.analysis.tables import EVERY_METHOD, direct


@pytest.mark.parametrize("method", [METHODS[name] for name in EVERY_METHOD], ids=list(EVERY_METHOD))
def test_a_method_has_what_it_declares(method):
    e = direct([1, 1.1, 1.9, 0.7, 1.25], [0.05, 0.1, 0.2, 0.15, 0.3], **EVERY_METHOD[method.name])
    assert method.has_weights == np.isfinite(e.weight).all()
    assert method.has_s == (e.s[0] > 0)
    assert method.has_cutoff == np.isfinite(e.cutoff[0])
    assert method.has_interval == e.options.has_interval == np.isfinite(e.d_low).all()
    assert method.has_draws == ("seed" in method.options and "bootstrap" not in method.options)
    assert set(method.options) <= set(OPTIONS)


def test_every_field_of_options_is_declared_under_its_own_name():
    defaults = {field.name: field.default for field in fields(Options) if field.name not in ("method", "pilot")}
    assert {option.name: option.unset for option in OPTIONS.values()} == defaults
    assert [option.name for option in OPTIONS.values()] == list(OPTIONS)
    assert all(option.brief for option in OPTIONS.values() if methods_taking(option))


def test_another_method_keeps_the_reduction_and_drops_the_first_ones_options():
    shared = {"en_k": 1, "difference": "relative", "pilot": "P", "pilot_transfer": True}
    official = Options("cutoff-mean", outliers=3, include_s=True, **shared)
    assert official.with_method("median", seed=4) == Options("median", seed=4, **shared)


def test_values_are_shown_as_a_sentence_gives_them():
    assert OPTIONS["outliers"].shown(3.0) == "3"
    assert OPTIONS["difference"].shown("absolute") == "As differences from the pilot"


def test_an_option_of_free_text_takes_only_text():
    option = replace(OPTIONS["difference"], choices={})
    option.check("anything")
    with pytest.raises(AnalysisError, match="must be text"):
        option.check(3)
