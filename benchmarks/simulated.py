"""The tables on which the statistics are timed."""

from typing import Any

import numpy as np

from analysis.arrays import Floats

LABS = 18


def simulate(measurands: int, labs: int, excess: float = 1) -> tuple[Floats, Floats]:
    """Values and standard uncertainties, a row a measurand. `excess` is a scatter that the uncertainties leave out."""
    random = np.random.default_rng(1)
    u = random.uniform(0.5, 2, (measurands, labs))
    return random.normal(100, np.hypot(u, excess)), u


def columns(x: Floats, u: Floats) -> dict[str, Any]:
    """The arguments of `Results`: one entry a result, with eight points to a filter."""
    cells = list(np.ndindex(x.shape))
    return {
        "artefact": [f"Filter {m // 8}" for m, _ in cells],
        "point": [f"{400 + 100 * (m % 8)} nm" for m, _ in cells],
        "lab": [f"LAB-{i:02}" for _, i in cells],
        "value": x.ravel(),
        "u": u.ravel(),
    }
