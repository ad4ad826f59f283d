"""A reference value from the laboratories' own results: centre and scale, apply the method, and scale back."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import chdtrc

from analysis.arrays import Flags, Floats, Indices, Scalar
from analysis.consistency import chi_squared, critical_value
from analysis.methods import METHODS
from analysis.methods.base import Fit, Sample
from analysis.options import Options
from analysis.outcome import Outcome
from analysis.outliers import drop_outliers
from analysis.reduction import Reduced

WIDEST_RANGE = 1e50  # its fourth power, which the methods form, still fits a float
IN_THE_UNIT = ("u_reference", "d", "u_d", "u_doe", "s", "cutoff", "u_adj", "d_low", "d_high")


@dataclass(frozen=True)
class Frame:
    """The way between the evaluation's arrays and a `Sample`."""

    rows: Indices  # the measurands that can be evaluated
    order: Indices  # the laboratories by name
    centre: Floats
    scale: Floats

    def select(self, array: NDArray[Scalar]) -> NDArray[Scalar]:
        return array.take(self.rows, axis=0).take(self.order, axis=1)

    def restore(self, array: NDArray[Scalar], blank: NDArray[Scalar]) -> NDArray[Scalar]:
        """A copy of `blank`, with the sample's entries in their places."""
        whole = blank.copy()
        whole[self.rows] = array if array.ndim == 1 else array.take(np.argsort(self.order), axis=1)
        return whole

    def by_measurand(self, remarks: dict[int, str]) -> dict[int, str]:
        return {int(self.rows[row]): remark for row, remark in remarks.items()}


def find_consensus(reduced: Reduced, included: Flags, labs: tuple[str, ...], options: Options) -> Outcome:
    problems = _problems(reduced, included)
    rows = np.delete(np.arange(len(included)), list(problems))
    none = np.zeros_like(included)
    if not len(rows):
        return Outcome({}, included, none, problems)
    frame = _frame(reduced, included, labs, rows)
    whole = _sample(reduced, included, labs, frame)
    sample, fit = _fit(whole, options)
    figures = {
        name: frame.restore(values, np.full(included.shape[: values.ndim], np.nan))
        for name, values in (_in_the_unit(fit, frame) | _test(sample, fit)).items()
    }
    outlier = frame.restore(whole.included & ~sample.included, none)
    problems |= frame.by_measurand(fit.problems)
    return Outcome(figures, frame.restore(fit.included, included), outlier, problems, frame.by_measurand(fit.notes))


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
    return {m: reason for reason, applies in reasons.items() for m in np.flatnonzero(applies).tolist()}


def _frame(reduced: Reduced, included: Flags, labs: tuple[str, ...], rows: Indices) -> Frame:
    """Centre on the most precise included laboratory, and scale by a power of two near its u, which is exact."""
    order = np.array(sorted(range(len(labs)), key=labs.__getitem__))
    best = order[np.where(included, reduced.u, np.inf)[rows][:, order].argmin(axis=1)]
    return Frame(rows, order, reduced.x[rows, best], np.ldexp(1.0, np.frexp(reduced.u[rows, best])[1]))


def _sample(reduced: Reduced, included: Flags, labs: tuple[str, ...], frame: Frame) -> Sample:
    present, scale, covariance = frame.select(reduced.present), frame.scale[:, None], reduced.covariance
    if covariance is not None:
        covariance = frame.select(covariance)[:, :, frame.order] / scale[:, None] ** 2
    return Sample(
        labs=tuple(sorted(labs)),
        x=np.where(present, (frame.select(reduced.x) - frame.centre[:, None]) / scale, 0),
        u=np.where(present, frame.select(reduced.u) / scale, 1),
        u_own=np.where(present, frame.select(reduced.u_own) / scale, 1),
        present=present,
        included=frame.select(included),
        covariance=covariance,
    )


def _fit(sample: Sample, options: Options) -> tuple[Sample, Fit]:
    method = METHODS[options.method]
    own = {name: value for name in method.options if (value := getattr(options, name)) is not None}
    if (limit := own.pop("outliers", None)) and method._fit_without_s:
        sample = drop_outliers(sample, method._fit_without_s, limit)
    return sample, method._fit(sample, **own)


def _in_the_unit(fit: Fit, frame: Frame) -> dict[str, Floats]:
    figures = {name: (values.T * frame.scale).T for name in IN_THE_UNIT if (values := getattr(fit, name)) is not None}
    figures["reference"] = frame.centre + fit.reference * frame.scale
    return figures if fit.weight is None else figures | {"weight": fit.weight}


def _test(sample: Sample, fit: Fit) -> dict[str, Floats]:
    """χ² about the weighted mean, whatever the method: about no other centre does it follow the χ² distribution."""
    variance = (sample.u if fit.u_adj is None else fit.u_adj) ** 2
    chi2, n = chi_squared(sample.x, fit.included / variance), fit.included.sum(axis=1)
    test = {"chi2": chi2, "chi2_critical": critical_value(n), "birge": np.sqrt(chi2 / (n - 1))}
    if fit.s is not None:
        test["chi2_after_s"] = chi_squared(sample.x, fit.included / (variance + fit.s[:, None] ** 2))
    return test | {"p_value": chdtrc(n - 1.0, chi2)}
