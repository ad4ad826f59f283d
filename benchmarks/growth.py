"""How each method's time grows with the measurands, and the memory it needs. Exits with 1 if a target is missed."""

import resource
import sys
from collections.abc import Callable
from functools import partial
from typing import Any

from analysis import METHODS, Assigned, Options, Results, evaluate
from benchmarks.simulated import LABS, columns, simulate
from benchmarks.timing import GB, interleaved, report, result_row, timed_row

# A method that takes tens of milliseconds for a measurand gets fewer of them, so that a run stays within minutes.
MEASURANDS, FEW_MEASURANDS = 100, 4
NEEDED: dict[str, dict[str, Any]] = {"model-average": {"unbiased": 15}, "reference-lab": {"reference_lab": "LAB-00"}}


def work(options: Options, measurands: int) -> Callable[[], object]:
    table = columns(*simulate(measurands, LABS))
    assigned = None
    if METHODS[options.method].needs_assigned:
        value = [100] * measurands
        assigned = Assigned(artefact=table["artefact"][::LABS], point=table["point"][::LABS], value=value, u=0.1)
    return partial(evaluate, Results(**table, dof=20), options, assigned=assigned)


def main() -> int:
    contenders = {f"`{name}`": Options(name, **NEEDED.get(name, {})) for name in METHODS}
    contenders["`dersimonian-laird --bootstrap`"] = Options("dersimonian-laird", bootstrap=True)
    rows = []
    for title, options in contenders.items():
        measurands = FEW_MEASURANDS if options.has_interval else MEASURANDS
        timings = interleaved({"more": work(options, 10 * measurands), "fewer": work(options, measurands)}, rounds=3)
        rows.append(timed_row(timings, f"{title}, {10 * measurands} measurands / {measurands}", "more", "fewer", 0, 12))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / GB
    return report([*rows, result_row("Peak memory of the whole run, in GB", "", peak, 0, 1)])


if __name__ == "__main__":
    sys.exit(main())
