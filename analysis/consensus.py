"""A reference value from the laboratories' own results, by the method that the options name."""

from collections.abc import Iterator
from itertools import chain

import numpy as np
from scipy.special import chdtrc

from analysis.arrays import Flags, Floats
from analysis.consistency import chi_squared, critical_value
from analysis.frame import Frame
from analysis.methods import METHODS
from analysis.methods.base import Fit, Sample
from analysis.options import Options
from analysis.outcome import Outcome
from analysis.outliers import drop_outliers
from analysis.reduction import Reduced

WIDEST_RANGE = 1e50  # its fourth power, which the methods form, still fits a float
IN_THE_UNIT = ("u_reference", "d", "u_doe", "s", "cutoff", "u_adj", "d_low", "d_high")


def find_consensus(reduced: Reduced, included: Flags, labs: tuple[str, ...], options: Options) -> Outcome:
    problems = _problems(reduced, included)
    none = np.zeros_like(included)
    if len(problems) == len(included):
        return Outcome({}, included, none, problems)
    frame = Frame(reduced, included, labs, list(problems))
    sample, fit = _fit(frame.sample, options)
    figures = {
        name: frame.restore(values, np.nan) for name, values in chain(_figures(fit, frame), _test(sample, fit).items())
    }
    outlier = frame.restore(frame.sample.included & ~sample.included, False)
    dropped = frame.restore(frame.sample.included & ~fit.included, False)
    problems |= frame.by_measurand(fit.problems)
    return Outcome(figures, included & ~dropped, outlier, problems, frame.by_measurand(fit.notes))


def _problems(reduced: Reduced, included: Flags) -> dict[int, str]:
    present, n = reduced.present.sum(axis=1), included.sum(axis=1)
    x, u = reduced.x, reduced.u
    extent = np.fmax.reduce(x, axis=1) - np.fmin.reduce(x, axis=1) + np.fmax.reduce(u, axis=1)
    too_wide = extent > WIDEST_RANGE * np.fmin.reduce(u, axis=1)
    reasons = {
        "The values and uncertainties span more than 50 powers of ten. Check their exponents.": too_wide,
        "Every laboratory is excluded; a reference value needs at least two.": n == 0,
        "Only one laboratory is included; a reference value needs at least two.": n == 1,
        "Only one laboratory has a result; a reference value needs at least two.": present == 1,
    }
    return {m: reason for reason, applies in reasons.items() for m in applies.nonzero()[0].tolist()}


def _fit(sample: Sample, options: Options) -> tuple[Sample, Fit]:
    method = METHODS[options.method]
    if options.outliers is not None and method._fit_without_s is not None:
        sample = drop_outliers(sample, method._fit_without_s, options.outliers)
    own = {name: options.value_of(name) for name in method.options if name != "outliers"}
    return sample, method._fit(sample, **own)


def _figures(fit: Fit, frame: Frame) -> Iterator[tuple[str, Floats]]:
    """In the results' unit again. They come one at a time, so that each one's memory serves the next."""
    yield "reference", frame.centre + fit.reference * frame.scale
    yield "U", fit.u_d * (2 * frame.scale[:, None])
    for name in IN_THE_UNIT:
        if (values := getattr(fit, name)) is not None:
            yield name, (values.T * frame.scale).T
    if fit.weight is not None:
        yield "weight", fit.weight


def _test(sample: Sample, fit: Fit) -> dict[str, Floats]:
    """χ² about the weighted mean, whatever the method: about no other centre does it follow the χ² distribution."""
    variance = (sample.u if fit.u_adj is None else fit.u_adj) ** 2
    chi2, n = chi_squared(sample.x, fit.included / variance), fit.included.sum(axis=1)
    test = {"chi2": chi2, "chi2_critical": critical_value(n), "birge": np.sqrt(chi2 / (n - 1))}
    if fit.s is not None:
        widened = fit.s.any()
        test["chi2_after_s"] = (
            chi_squared(sample.x, fit.included / (variance + fit.s[:, None] ** 2)) if widened else chi2
        )
    return test | {"p_value": chdtrc(n - 1.0, chi2)}
