"""The statistics beside a loop over statsmodels' `combine_effects`. Exits with 1 if a target is missed.

Both sides start from checked input (arrays for statsmodels, `Results` for `evaluate`) and give the weighted mean, the
Paule-Mandel mean and degrees of equivalence. That takes two calls of `evaluate`, each of which also tests consistency.
Making `Results` from columns of text and numbers is timed beside them.
"""

import sys
from typing import Any

import numpy as np
from statsmodels.stats.meta_analysis import combine_effects

from analysis import Evaluation, Options, Results, evaluate
from analysis.arrays import Floats
from benchmarks.timing import interleaved

MEASURANDS, LABS = 400, 18


def simulate(measurands: int, labs: int, excess: float = 1) -> tuple[Floats, Floats]:
    random = np.random.default_rng(1)
    u = random.uniform(0.5, 2, (measurands, labs))
    return random.normal(100, np.hypot(u, excess)), u


def columns(x: Floats, u: Floats) -> dict[str, Any]:
    cells = list(np.ndindex(x.shape))
    return {
        "artefact": [f"Filter {m // 8}" for m, _ in cells],
        "point": [f"{400 + 100 * (m % 8)} nm" for m, _ in cells],
        "lab": [f"LAB-{i:02}" for _, i in cells],
        "value": x.ravel(),
        "u": u.ravel(),
    }


def ours(results: Results) -> tuple[Evaluation, Evaluation]:
    return evaluate(results), evaluate(results, Options(method="paule-mandel"))


def statsmodels(x: Floats, u: Floats) -> list[tuple[float, float, Floats, Floats]]:
    answers = []
    for values, variances in zip(x, u**2, strict=True):
        fit = combine_effects(values, variances, method_re="pm")
        expanded = 2 * np.sqrt(variances + fit.tau2 - fit.var_eff_w_re)
        answers.append((fit.mean_effect_fe, fit.mean_effect_re, values - fit.mean_effect_re, expanded))
    return answers


def check_agreement(x: Floats, u: Floats) -> None:
    weighted, paule_mandel = ours(Results(**columns(x, u)))
    figures = weighted.reference, paule_mandel.reference, paule_mandel.d, paule_mandel.U
    for mine, theirs in zip(figures, zip(*statsmodels(x, u), strict=True), strict=True):
        np.testing.assert_allclose(mine, theirs, atol=1e-4)


def main() -> int:
    x, u = simulate(MEASURANDS, LABS)
    check_agreement(x, u)
    table = columns(x, u)
    results, tenfold = Results(**table), Results(**columns(*simulate(10 * MEASURANDS, LABS)))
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
    print(f"{MEASURANDS} measurands of {LABS} laboratories; CPU time, median of interleaved rounds")
    for name in timings.seconds:
        print(f"  {name:32}{1000 * timings.median(name):9.2f} ms")
    speed = timings.ratio("statsmodels", "evaluate")
    growth = timings.ratio("evaluate, 10 × the measurands", "evaluate")
    lcs = timings.ratio("lcs of 60 laboratories", "statsmodels")
    print(f"Speed against statsmodels       {speed:6.1f} ×  (target: 40 or more)")
    print(f"  with the making of Results    {timings.ratio('statsmodels', 'making Results, and evaluate'):6.1f} ×")
    print(f"Cost of 10 × the measurands     {growth:6.1f} ×  (target: 12 or less)")
    print(f"lcs against the statsmodels loop {lcs:5.2f} ×  (target: 1 or less)")
    return 0 if speed >= 40 and growth <= 12 and lcs <= 1 else 1


if __name__ == "__main__":
    sys.exit(main())
