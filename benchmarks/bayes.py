"""The hierarchical models beside JAGS, and the bootstrap beside its random numbers. Exits with 1 if a target is missed.

JAGS and the finer grid take seconds for each measurand, so they get only the first few of the 40.
"""

import argparse
import math
import os
import shutil
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path
from typing import Any
from unittest.mock import patch

import numpy as np

from analysis import Options, Results, evaluate
from analysis.arrays import Floats
from analysis.methods import hierarchical
from analysis.posterior import posterior
from benchmarks.simulated import LABS, columns, simulate
from benchmarks.timing import interleaved, report, result_row, timed_row

MEASURANDS = 40
CHAINS, BURN_IN, KEPT = 4, 10_000, 40_000
DRAWS = 10_000
EFFECTS = {"hierarchical-gauss": "dnorm(0, 1 / tau^2)", "hierarchical-laplace": "ddexp(0, sqrt(2) / tau)"}


def jags(method: str, x: Floats, u: Floats, dof: Floats) -> tuple[float, Floats]:
    """The CPU seconds that JAGS takes for one measurand, and its draws of μ."""
    data: dict[str, Floats | list[Any]] = {
        "x": x,
        "u_squared": u**2,
        "dof": dof,
        "tau_scale": [1.4826 * np.median(np.abs(x - np.median(x)))],
        "sigma_scale": [np.median(u)],
    }
    script = ['model in "model.jags"', 'data in "data.R"', f"compile, nchains({CHAINS})"]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        model = Path(__file__).with_name("hierarchical.jags").read_text(encoding="utf-8")
        (folder / "model.jags").write_text(model.replace("EFFECT", EFFECTS[method]), encoding="utf-8")
        (folder / "data.R").write_text("".join(f"{key} <- c({', '.join(map(str, data[key]))})\n" for key in data))
        for chain in range(1, CHAINS + 1):
            start = f'mu <- {x.mean()}\n".RNG.name" <- "base::Mersenne-Twister"\n".RNG.seed" <- {chain}\n'
            (folder / f"start{chain}.R").write_text(start)
            script.append(f'parameters in "start{chain}.R", chain({chain})')
        script += ["initialize", f"update {BURN_IN}", "monitor mu, thin(10)", f"update {KEPT}", "coda *", "exit"]
        (folder / "script").write_text("\n".join(script) + "\n")

        before = os.times()
        subprocess.run(["jags", "script"], cwd=folder, check=True, capture_output=True)
        after = os.times()
        chains = [np.loadtxt(folder / f"CODAchain{chain}.txt")[:, 1] for chain in range(1, CHAINS + 1)]
    seconds = after.children_user + after.children_system - before.children_user - before.children_system
    return seconds, np.concatenate(chains)


def against_jags(method: str, x: Floats, u: Floats, dof: Floats, sampled: int) -> dict[str, str]:
    """A race counts only if both sides give the same numbers, within the noise of the chains."""
    results = Results(**columns(x, u), dof=dof.ravel())
    work = partial(evaluate, results, Options(method))
    evaluation = work()
    ours, theirs = [], []
    for m in range(sampled):
        seconds, mu = jags(method, x[m], u[m], dof[m])
        u_reference = evaluation.u_reference[m]
        found = evaluation.reference[m], u_reference
        np.testing.assert_allclose((mu.mean(), mu.std()), found, rtol=0, atol=0.05 * u_reference)
        theirs.append(seconds)
        ours.append(interleaved({"ours": work}, rounds=1).median("ours") / MEASURANDS)
    times = f"{np.mean(theirs):.1f} s / {1000 * np.mean(ours):.0f} ms"
    return result_row(f"`{method}` against JAGS, a measurand", times, sum(theirs) / sum(ours), 50, math.inf)


def against_a_finer_grid(method: str, x: Floats, u: Floats, dof: Floats) -> dict[str, str]:
    results = Results(**columns(x, u), dof=dof.ravel())
    usual = evaluate(results, Options(method))
    with patch.object(hierarchical, "posterior", partial(posterior, fineness=4)):
        finer = evaluate(results, Options(method))
    worst = (np.maximum(np.abs(usual.d - finer.d), np.abs(usual.U - finer.U)) / finer.U).max()
    return result_row(f"`{method}`: μ and U against a grid four times finer, in % of U", "", 100 * worst, 0, 0.2)


def against_random_numbers(title: str, x: Floats, u: Floats, dof: Floats) -> dict[str, str]:
    """The bootstrap of one measurand. Several would share their normal numbers, which would flatter it."""
    results = Results(**columns(x, u), dof=dof.ravel())
    options = Options("dersimonian-laird", bootstrap=True, draws=DRAWS)

    def draw() -> None:
        random = np.random.default_rng(0)
        random.standard_gamma(5.0, DRAWS)
        random.standard_normal((LABS, DRAWS))
        for nu in dof[np.isfinite(dof)]:
            random.chisquare(nu, DRAWS)

    timings = interleaved({"bootstrap": lambda: evaluate(results, options), "random numbers": draw})
    return timed_row(timings, f"Bootstrap against its random numbers, {title}", "bootstrap", "random numbers", 0, 3)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sampled", type=int, default=2, help="measurands for JAGS and the finer grid (default: 2)")
    sampled = min(max(parser.parse_args().sampled, 1), MEASURANDS)
    x, u = simulate(MEASURANDS, LABS)
    dof = np.random.default_rng(2).integers(2, 61, x.shape).astype(float)

    rows = []
    has_jags = shutil.which("jags") is not None
    if not has_jags:
        print("jags is not installed, so the race against it is skipped. Debian's package is called jags.\n")
    for method in EFFECTS:
        if has_jags:
            rows.append(against_jags(method, x, u, dof, sampled))
        rows.append(against_a_finer_grid(method, x[:sampled], u[:sampled], dof[:sampled]))
    rows.append(against_random_numbers("finite ν", x[:1], u[:1], dof[:1]))
    rows.append(against_random_numbers("infinite ν", x[:1], u[:1], np.full((1, LABS), np.inf)))
    return report(rows)


if __name__ == "__main__":
    sys.exit(main())
