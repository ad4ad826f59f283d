"""The methods that fix a reference value, each declared in its own module. docs/architecture.md says how to add one."""

from collections.abc import Mapping
from types import MappingProxyType

from analysis.methods import (
    algorithm_a,
    assigned,
    cutoff_mean,
    dersimonian_laird,
    hierarchical,
    lcs,
    least_squares,
    mean,
    mean_scatter,
    median,
    median_mad,
    model_average,
    paule_mandel,
    power_moderated_mean,
    reference_lab,
    reml,
    weighted_mean,
)
from analysis.methods.base import Method

__all__ = ["METHODS", "Method"]

_IN_MENU_ORDER = (
    weighted_mean.METHOD,
    cutoff_mean.METHOD,
    paule_mandel.METHOD,
    dersimonian_laird.METHOD,
    reml.METHOD,
    lcs.METHOD,
    mean.METHOD,
    mean_scatter.METHOD,
    median.METHOD,
    median_mad.METHOD,
    algorithm_a.METHOD,
    power_moderated_mean.METHOD,
    model_average.METHOD,
    hierarchical.GAUSS_METHOD,
    hierarchical.LAPLACE_METHOD,
    least_squares.METHOD,
    reference_lab.METHOD,
    assigned.METHOD,
)
METHODS: Mapping[str, Method] = MappingProxyType({method.name: method for method in _IN_MENU_ORDER})
