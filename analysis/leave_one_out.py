"""Degrees of equivalence to a reference value that the laboratory itself had no part in."""

from dataclasses import replace

import numpy as np

from analysis.arrays import Flags
from analysis.evaluation import Outcome, ReferenceFinder
from analysis.progress import steps

DEGREE_FIGURES = ("d", "U", "d_low", "d_high", "U_claimed")


def leave_one_out(outcome: Outcome, included: Flags, labs: tuple[str, ...], find: ReferenceFinder) -> Outcome:
    """Give each laboratory the d and U that it would get if it alone were excluded too. All else stays.

    `find` evaluates again with other laboratories included. Outliers stay out, and no new ones are sought.
    """
    included = included & ~outcome.outlier
    included[list(outcome.problems)] = False
    if not included.any():
        return outcome
    figures = {name: outcome.figures[name].copy() for name in DEGREE_FIGURES if name in outcome.figures}
    notes = dict(outcome.notes)
    for i in steps(len(labs)):
        # A laboratory that has no d, such as the reference laboratory, gets none here either.
        concerned = included[:, i] & np.isfinite(outcome.figures["d"][:, i])
        if not concerned.any():
            continue
        others = included & concerned[:, None]  # the other measurands have nobody left, and so cost nothing
        others[:, i] = False
        without = find(others)
        for m in np.flatnonzero(concerned).tolist():
            failed = m in without.problems or np.isnan(without.figures["d"][m, i])
            for name, values in figures.items():
                values[m, i] = np.nan if failed else without.figures[name][m, i]
            if failed:
                note = f"{labs[i]} has no degree of equivalence: without it, the others give no reference value."
                notes[m] = f"{notes.get(m, '')} {note}".strip()
    return replace(outcome, figures=outcome.figures | figures, notes=notes)
