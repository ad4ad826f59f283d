"""How a method is declared, what it is given and gives back, and the arithmetic that all weighted means share.

Symbols, here and in the methods: x is a laboratory's reduced value and u its standard uncertainty, w its weight, v the
variance that enters its degree of equivalence d, C the covariance between laboratories, n the number included, and s
a standard deviation between laboratories. Arrays have a row for each of M measurands and a column for each of L
laboratories.
"""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from analysis.arrays import Flags, Floats, Indices, dot, normalised, others, times, total


@dataclass(frozen=True)
class Sample:
    """Reduced values shaped (M, L), centred and scaled to be of order one. Each row has enough included for the method.

    Laboratories are in order of name, so nothing can depend on the order of the input. Where one is not `present`,
    its entries are harmless finite numbers.
    """

    labs: tuple[str, ...]
    owners: tuple[str, ...]  # the same names without their variants
    x: Floats
    u: Floats
    u_own: Floats  # the part of u that the laboratory stated, without the pilot's and the transfer terms
    dof: Floats  # the degrees of freedom of u
    present: Flags  # it has a value
    included: Flags  # it counts in the reference value
    covariance: Floats | None  # C, shaped (M, L, L) with a zero diagonal; None if it is zero throughout

    @cached_property
    def n(self) -> Indices:
        """The number of included laboratories at each measurand."""
        n: Indices = self.included.sum(axis=1)
        return n


@dataclass(frozen=True)
class Fit:
    """A method's answer in the sample's units. None marks what the method does not have."""

    included: Flags  # the sample's, unless the method itself leaves some out
    reference: Floats
    u_reference: Floats
    d: Floats
    u_d: Floats  # U/2
    u_doe: Floats  # √v, from which bilateral degrees of equivalence follow
    weight: Floats | None = None
    s: Floats | None = None
    cutoff: Floats | None = None
    u_adj: Floats | None = None  # takes the place of u in χ²
    d_low: Floats | None = None  # with d_high, the ends of a 95 % interval of d
    d_high: Floats | None = None
    U_claimed: Floats | None = None  # U without the effects between laboratories
    problems: dict[int, str] = field(default_factory=dict)  # by row of the sample
    notes: dict[int, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Method:
    """A way to fix the reference value.

    Attributes:
        name: as `Options.method` takes it.
        title: for a heading or a menu.
        explanation: one line.
        options: the fields of `Options` that belong to it. Other methods refuse them, unless they list them too.
        has_weights: each laboratory gets a weight.
        has_s: it estimates a standard deviation s between laboratories.
        has_cutoff: it raises the smallest uncertainties to a cut-off, for the weights and for χ².
        has_interval: U is half of a 95 % interval of d, and not twice a standard uncertainty.
        by_set: each set may have its own reference value. Its `fit` is given one measurand: see `by_set.py`.
        needs_assigned: its reference value comes from a table of assigned values, and not from the results.
        least_included: the fewest included laboratories that give a reference value.
        draws_with: the switch, if any, without which it makes no draws and refuses `draws` and `seed`.
        is_usual: a menu shows it at once. The others are a click further.
    """

    name: str
    title: str
    explanation: str
    options: tuple[str, ...]
    _fit: Callable[..., Any] = field(repr=False)  # from a Sample, and by name its options but `outliers`, to a Fit
    _fit_without_s: Callable[[Sample], Fit] | None = field(default=None, repr=False)  # if it takes `outliers`
    _: KW_ONLY
    has_weights: bool = False
    has_s: bool = False
    has_cutoff: bool = False
    has_interval: bool = False
    by_set: bool = False
    needs_assigned: bool = False
    least_included: int = 2
    draws_with: str | None = None
    is_usual: bool = False
    # Takes a Sample of one measurand and the options, like `_fit`. It gives U between every two laboratories, shaped
    # (L, L), unless that follows from the variances v.
    _pairs: Callable[..., Floats | None] | None = field(default=None, repr=False)

    @property
    def has_draws(self) -> bool:
        """It always works by Monte Carlo, and so takes the longer the more it draws."""
        return "draws" in self.options and self.draws_with is None


def weighted(sample: Sample, proportional_to: Floats, variance: Floats, s2: Floats | None = None) -> Fit:
    """The reference value Σw·x and the degrees of equivalence, for any weights and variances v."""
    weight = normalised(proportional_to * sample.included)
    reference = dot(weight, sample.x)
    u_reference = np.sqrt(variance_of_reference(weight, variance, sample.covariance))
    u_d = np.sqrt(variance_of_d(weight, variance, variance, sample.covariance))
    s = np.zeros(len(weight)) if s2 is None else np.sqrt(s2)
    d = sample.x - reference[:, None]
    return Fit(
        included=sample.included,
        reference=reference,
        u_reference=u_reference,
        d=d,
        u_d=u_d,
        u_doe=np.sqrt(variance),
        weight=weight,
        s=s,
    )


def variance_of_reference(weight: Floats, variance: Floats, covariance: Floats | None) -> Floats:
    """Σw²·v + wᵀCw."""
    if covariance is None:
        return dot(weight, weight * variance)
    return dot(weight, weight * variance + times(covariance, weight))


def variance_of_d(weight: Floats, own: Floats, variance: Floats, covariance: Floats | None) -> Floats:
    """(1 − 2w)·v + u_reference² − 2·Cw, with `own` as each laboratory's v in its own d.

    A laboratory is part of the mean that it is compared with, which makes its u(d) smaller than √(v + u_reference²).
    Written as (1 − w)²·v + Σ w²·v over the others, it does not cancel when one laboratory has nearly all the weight.
    """
    independent = others(weight) ** 2 * own + others(weight**2 * variance)
    if covariance is None:
        return independent
    shared = times(covariance, weight)
    return independent + dot(weight, shared)[:, None] - 2 * shared


def with_excess(sample: Sample, s2: Floats) -> Fit:
    """The weighted mean with s² added to every laboratory's variance."""
    variance = sample.u**2 + s2[:, None]
    return weighted(sample, 1 / variance, variance, s2)


def sum_of_squares(sample: Sample) -> Floats:
    """Σ(x − x̄)² about the plain mean of the included."""
    mean = total(sample.x * sample.included) / sample.n
    return total(((sample.x - mean[:, None]) * sample.included) ** 2)
