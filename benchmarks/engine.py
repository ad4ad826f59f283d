"""The statistics beside a loop over statsmodels' `combine_effects`. Exits with 1 if a target is missed.

Both sides give the weighted mean, the Paule-Mandel mean and degrees of equivalence. That takes two calls of
`evaluate`, each of which also tests consistency. They are timed with and without the making of `Results`.
"""

import math
import sys

import numpy as np
from statsmodels.stats.meta_analysis import combine_effects

from analysis import Evaluation, Options, Results, evaluate
from analysis.arrays import Floats
from benchmarks.simulated import LABS, columns, simulate
from benchmarks.timing import interleaved, report, timed_row

MEASURANDS = 400


def ours(results: Results) -> tuple[Evaluation, Evaluation]:
    return evaluate(results), evaluate(results, Options(method="paule-mandel"))


def statsmodels(x: Floats, u: Floats) -> list[tuple[float, float, Floats, Floats]]:
    """For each measurand: the weighted mean, the Paule-Mandel mean, and d and U against the latter."""
    answers = []
    for values, variances in zip(x, u**2, strict=True):
        fit = combine_effects(values, variances, method_re="pm")
        # u²(d) = u² + s² − u²(reference), since each result is part of the reference value.
        expanded = 2 * np.sqrt(variances + fit.tau2 - fit.var_eff_w_re)
        answers.append((fit.mean_effect_fe, fit.mean_effect_re, values - fit.mean_effect_re, expanded))
    return answers


def check_agreement(x: Floats, u: Floats) -> None:
    """A race counts only if both sides give the same numbers."""
    weighted, paule_mandel = ours(Results(**columns(x, u)))
    figures = weighted.reference, paule_mandel.reference, paule_mandel.d, paule_mandel.U
    for mine, theirs in zip(figures, zip(*statsmodels(x, u), strict=True), strict=True):
        np.testing.assert_allclose(mine, theirs, atol=1e-4)


def main() -> int:
    x, u = simulate(MEASURANDS, LABS)
    check_agreement(x, u)
    table = columns(x, u)
    results = Results(**table)
    tenfold = Results(**columns(*simulate(10 * MEASURANDS, LABS)))
    sixty = Results(**columns(*simulate(1, 60, excess=3)))
    timings = interleaved(
        {
            "statsmodels": lambda: statsmodels(x, u),
            "evaluate": lambda: ours(results),
            "evaluate, 10 × the measurands": lambda: ours(tenfold),
            "making Results, and evaluate": lambda: ours(Results(**table)),
            "lcs of 60 laboratories": lambda: evaluate(sixty, Options(method="lcs")),
        }
    )
    targets = [
        ("Speed against statsmodels, from `Results`", "statsmodels", "evaluate", 40, math.inf),
        (
            "Speed against statsmodels, from lists and arrays",
            "statsmodels",
            "making Results, and evaluate",
            40,
            math.inf,
        ),
        ("Cost of 10 × the measurands", "evaluate, 10 × the measurands", "evaluate", 0, 12),
        ("`lcs` of 60 laboratories against the statsmodels loop", "lcs of 60 laboratories", "statsmodels", 0, 1),
    ]
    return report([timed_row(timings, *target) for target in targets])


if __name__ == "__main__":
    sys.exit(main())
