"""A reference value from the laboratories' own results, by the method that the options name.

Everything that is the same for all methods is here: which measurands can be evaluated, the scaling of the numbers, the
outlier rule and the χ² test.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray
from scipy.special import chdtrc

from analysis.arrays import Flags, Floats, Scalar, where
from analysis.consistency import chi_squared, critical_value
from analysis.evaluation import Outcome
from analysis.methods import METHODS
from analysis.methods.base import Fit, Sample
from analysis.options import Options
from analysis.reduction import Reduced
from analysis.results import RowIndex

WIDEST_RANGE = 1e50  # its fourth power, which the methods form, still fits a float
IN_THE_UNIT = ("u_reference", "d", "u_doe", "s", "cutoff", "u_adj", "d_low", "d_high", "U_claimed")  # of a `Fit`


def find_consensus(reduced: Reduced, included: Flags, dof: Floats, index: RowIndex, options: Options) -> Outcome:
    """The reference value, the χ² test and the degrees of equivalence of every measurand that can have them."""
    method = METHODS[options.method]
    problems = _too_wide(reduced) | too_few(reduced.present, included, method.least_included)
    if len(problems) == len(included):
        return Outcome(figures={}, included=included, outlier=np.zeros_like(included), problems=problems)

    scaling = Scaling(reduced, included, dof, index, unevaluated=list(problems))
    sample = scaling.sample
    if options.outliers is not None and method._fit_without_s is not None:
        sample = _drop_outliers(sample, method._fit_without_s, options.outliers)
    fit = method._fit(sample, **options.for_method())

    figures = scaling.figures_of(fit)
    for name, values in _consistency_test(sample, fit).items():
        figures[name] = scaling.restore(values, np.nan)
    outlier = scaling.restore(scaling.sample.included & ~sample.included, False)
    left_out = scaling.restore(scaling.sample.included & ~fit.included, False)  # as an outlier, or by the method
    return Outcome(
        figures=figures,
        included=included & ~left_out,
        outlier=outlier,
        problems=problems | scaling.by_measurand(fit.problems),
        notes=scaling.by_measurand(fit.notes),
    )


def too_few(present: Flags, included: Flags, least: int) -> dict[int, str]:
    """The measurands that have fewer included laboratories than a method needs, by index, with the reason."""
    n_included = included.sum(axis=1)
    in_words = ("none", "one", "two", "three")[least]
    needs = f"a reference value needs at least {in_words}."
    problems = {}
    for m in np.flatnonzero(n_included < least).tolist():
        if n_included[m] > 1:
            problems[m] = f"Only {n_included[m]} laboratories are included; by this method {needs}"
        elif present[m].sum() == 1 and least > 1:
            problems[m] = f"Only one laboratory has a result; {needs}"
        elif n_included[m] == 1:
            problems[m] = f"Only one laboratory is included; {needs}"
        else:
            problems[m] = f"Every laboratory is excluded; {needs}"
    return problems


def _too_wide(reduced: Reduced) -> dict[int, str]:
    """The measurands whose numbers would overflow in a method, by index, with the reason."""
    # fmax and fmin pass over the NaN of a laboratory that has no value.
    spread = np.fmax.reduce(reduced.x, axis=1) - np.fmin.reduce(reduced.x, axis=1)
    extent = spread + np.fmax.reduce(reduced.u, axis=1)
    too_wide = extent > WIDEST_RANGE * np.fmin.reduce(reduced.u, axis=1)
    reason = "The values and uncertainties span more than 50 powers of ten. Check their exponents."
    return dict.fromkeys(np.flatnonzero(too_wide).tolist(), reason)


def _drop_outliers(sample: Sample, fit_without_s: Callable[[Sample], Fit], limit: float) -> Sample:
    """Exclude the laboratory with the largest |d|/U above the limit, and repeat, as in COOMET.PR-S3.

    One at a time, because a bad result pulls the mean and makes good ones look bad too. Without s, because s would grow
    until it hid the outlier. Only while more than two remain, because of two results neither is the odd one.
    """
    while True:
        trial = fit_without_s(sample)
        ratio = sample.included * np.abs(trial.d) / (2 * trial.u_d)
        worst = ratio.max(axis=1)
        rows = np.flatnonzero((worst > limit) & (sample.n > 2))
        if not len(rows):
            return sample
        # Of ratios that differ only by rounding, the first by name goes, in any unit.
        among_the_worst = ratio[rows] >= worst[rows, None] * (1 - 1e-9)
        included = sample.included.copy()
        included[rows, among_the_worst.argmax(axis=1)] = False
        sample = replace(sample, included=included)


def _consistency_test(sample: Sample, fit: Fit) -> dict[str, Floats]:
    """χ² with its critical value and p-value, and the Birge ratio √(χ²/(n − 1)).

    χ² is taken about the weighted mean, whatever the method: about no other centre does it follow the χ² distribution.
    """
    variance = sample.u**2 if fit.u_adj is None else fit.u_adj**2  # a cut-off acts on the test as on the weights
    n = sample.n if fit.included is sample.included else fit.included.sum(axis=1)
    chi2 = np.where(n > 1, chi_squared(sample.x, fit.included / variance), np.nan)  # one result agrees with nothing
    test: dict[str, Floats] = {
        "chi2": chi2,
        "chi2_critical": critical_value(n),
        "birge": np.sqrt(chi2 / (n - 1)),
        "p_value": np.asarray(chdtrc(n - 1.0, chi2), np.float64),
    }
    if fit.s is not None and fit.s.any():
        test["chi2_after_s"] = chi_squared(sample.x, fit.included / (variance + fit.s[:, None] ** 2))
    elif fit.s is not None:
        test["chi2_after_s"] = chi2
    return test


class Scaling:
    """The way from the reduced values to the `Sample` that a method sees, and back.

    It takes the measurands that can be evaluated, puts the laboratories in order of name, centres and scales. So no
    method's answer depends on the order of the rows, on an offset or on the unit.
    """

    def __init__(self, reduced: Reduced, included: Flags, dof: Floats, index: RowIndex, unevaluated: list[int]) -> None:
        self.n_measurands = len(included)
        self.rows = np.arange(self.n_measurands)  # the measurand of each row of the sample
        if unevaluated:
            self.rows = np.delete(self.rows, unevaluated)
        labs = index.labs
        self.by_name = np.array(sorted(range(len(labs)), key=lambda i: labs[i]))
        self.as_given = self.by_name.argsort()
        self.in_order = list(labs) == sorted(labs)  # then nothing need be copied
        x, u = self._select(reduced.x), self._select(reduced.u)
        present, included = self._select(reduced.present), self._select(included)

        # The centre is the most precise included laboratory's value. If that is far larger than another's (a slip in
        # its exponent, say), subtracting it would round the other's digits away, and the centre is zero.
        most_precise = np.arange(len(x)), where(included, u, np.inf).argmin(axis=1)
        smallest = where(included, np.abs(x) + u, np.inf).min(axis=1)
        centre = x[most_precise]
        self.centre: Floats = np.where(np.abs(centre) <= 4 * smallest, centre, 0.0)
        # The scale is a power of two near that laboratory's u, so that dividing by it is exact.
        _, exponent = np.frexp(u[most_precise])
        self.scale: Floats = np.ldexp(1.0, exponent)

        inverse = 1 / self.scale[:, None]
        covariance = reduced.covariance
        if covariance is not None:
            covariance = covariance[np.ix_(self.rows, self.by_name, self.by_name)] * inverse[:, None] ** 2
        # A laboratory without a value gets x = 0 and u = 1, so that no NaN reaches a sum. Its weight is zero.
        scaled_x = where(present, (x - self.centre[:, None]) * inverse, 0)
        scaled_u = where(present, u * inverse, 1)
        scaled_u_own = scaled_u
        if reduced.u_own is not reduced.u:
            scaled_u_own = where(present, self._select(reduced.u_own) * inverse, 1)
        self.sample = Sample(
            labs=tuple(sorted(labs)),
            owners=tuple(index.owners[i] for i in self.by_name),
            x=scaled_x,
            u=scaled_u,
            u_own=scaled_u_own,
            dof=self._select(dof),  # NaN where there is no value
            present=present,
            included=included,
            covariance=covariance,
        )

    def figures_of(self, fit: Fit) -> dict[str, Floats]:
        """A method's answer in the results' unit and order, under the names that `Evaluation` gives them."""
        figures = {
            "reference": self.restore(self.centre + fit.reference * self.scale, np.nan),
            "U": self.restore(fit.u_d * (2 * self.scale[:, None]), np.nan),
        }
        for name in IN_THE_UNIT:
            values = getattr(fit, name)
            if values is not None:
                # Transposed, an array shaped (M,) and one shaped (M, L) both end in M, like the scale.
                figures[name] = self.restore((values.T * self.scale).T, np.nan)
        if fit.weight is not None:
            figures["weight"] = self.restore(fit.weight, np.nan)
        return figures

    def restore(self, array: NDArray[Scalar], blank: float) -> NDArray[Scalar]:
        """Put the sample's entries back in their places, with `blank` for the other measurands."""
        if array.ndim == 2 and not self.in_order:
            array = array.T.take(self.as_given, axis=0).T  # through the transpose, to keep Fortran order
        if len(self.rows) == self.n_measurands:
            return array
        whole = np.full((self.n_measurands, *array.shape[1:]), blank, dtype=array.dtype, order="F")
        whole[self.rows] = array
        return whole

    def by_measurand(self, remarks: dict[int, str]) -> dict[int, str]:
        """Remarks that a method made by row of the sample."""
        return {int(self.rows[row]): remark for row, remark in remarks.items()}

    def _select(self, array: NDArray[Scalar]) -> NDArray[Scalar]:
        """The reverse of `restore`."""
        transposed = array.T if self.in_order else array.T.take(self.by_name, axis=0)
        if len(self.rows) < self.n_measurands:
            transposed = transposed.take(self.rows, axis=1)
        return transposed.T
