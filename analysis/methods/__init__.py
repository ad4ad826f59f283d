"""The table of methods. To add one, write a module with a `fit` (see `base`) and give it a row here."""

from collections.abc import Mapping
from types import MappingProxyType

from analysis.methods import (
    cutoff_mean,
    dersimonian_laird,
    lcs,
    mean,
    median,
    model_average,
    paule_mandel,
    power_moderated_mean,
    reml,
    weighted_mean,
)
from analysis.methods.base import Method

__all__ = ["METHODS", "Method"]

_TABLE = (
    Method(
        "weighted-mean",
        "Weighted mean",
        "Weights each laboratory by 1/u². The usual choice when the results are consistent.",
        ("outliers",),
        weighted_mean.fit,
        weighted_mean.fit,
    ),
    Method(
        "cutoff-mean",
        "Weighted mean with cut-off",
        "Limits the weight of the smallest uncertainties, and adds a term s if the χ² test fails.",
        ("outliers", "include_s"),
        cutoff_mean.fit,
        cutoff_mean.fit_without_s,
    ),
    Method(
        "paule-mandel",
        "Paule-Mandel mean",
        "Adds the same term s to every uncertainty, just enough to bring χ² down to n − 1.",
        ("outliers",),
        paule_mandel.fit,
        weighted_mean.fit,
    ),
    Method(
        "dersimonian-laird",
        "DerSimonian-Laird mean",
        "Adds the same term s to every uncertainty, estimated in one step from the excess of χ².",
        ("outliers",),
        dersimonian_laird.fit,
        weighted_mean.fit,
    ),
    Method(
        "reml",
        "Restricted maximum likelihood",
        "Adds the same term s to every uncertainty, at the value that makes the results most likely.",
        ("outliers",),
        reml.fit,
        weighted_mean.fit,
    ),
    Method(
        "lcs",
        "Largest consistent subset",
        "Takes the weighted mean of the largest group of laboratories that passes the χ² test.",
        (),
        lcs.fit,
    ),
    Method(
        "mean",
        "Arithmetic mean",
        "Gives every laboratory the same weight, whatever uncertainty it states.",
        ("outliers",),
        mean.fit,
        mean.fit,
    ),
    Method(
        "median",
        "Median",
        "Takes the middle result, which outliers hardly move, with uncertainties by Monte Carlo.",
        ("draws", "seed"),
        median.fit,
    ),
    Method(
        "power-moderated-mean",
        "Power-moderated mean",
        "Evens out the Paule-Mandel weights, the more so the fewer the laboratories. Used in radioactivity.",
        ("outliers",),
        power_moderated_mean.fit,
        power_moderated_mean.fit_without_s,
    ),
    Method(
        "model-average",
        "Bayesian model average",
        "Assumes that a stated number of laboratories are unbiased, and averages over which ones they may be.",
        ("unbiased",),
        model_average.fit,
    ),
)
METHODS: Mapping[str, Method] = MappingProxyType({method.name: method for method in _TABLE})
