"""The linked star's whole report beside pyplot drawing its 40 graphs. Exits with 1 if a target is missed.

Every sample is a fresh process, because typst would answer a second run from its cache. Imports are not timed.
"""

import argparse
import csv
import io
import multiprocessing
import resource
import statistics
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from importlib import import_module
from importlib.resources import files
from typing import Any

import django
import numpy as np

from analysis import Evaluation, Links, Options, Results, evaluate
from benchmarks.scratch import scratch_site
from benchmarks.timing import GB, markdown

Costs = dict[str, float]  # seconds by format, and "memory" in GB
FORMATS = {"xlsx": "Workbook", "docx": "Word", "pdf": "PDF"}  # in the order in which a job makes them


def table(name: str, copies: int) -> dict[str, Any]:
    """The example's columns, with further artefacts. Their numbers differ, so that nothing can be set only once."""
    text = (files("kcportal") / f"portal/examples/star-simulated/{name}.csv").read_text("utf-8")
    given = list(csv.DictReader(text.splitlines()))
    random = np.random.default_rng(1)
    rows = list(given)
    for copy in range(1, copies):
        for row in given:
            moved = {key: f"{float(row[key]) * random.uniform(1, 1.05):.3g}" for key in ("u", "d") if key in row}
            if "value" in row:
                moved["value"] = f"{random.normal(float(row['value']), float(row['u']) / 4):.7g}"
            rows.append(row | moved | {"artefact": f"{row['artefact']}{copy}"})
    return {heading: [row[heading] for row in rows] for heading in given[0]}


def star(results: dict[str, Any], links: dict[str, Any]) -> Evaluation:
    return evaluate(Results(**results), Options(difference="absolute", pilot="PILOT"), Links(**links))


def seconds(work: Callable[[], object]) -> float:
    """CPU time of all threads, and of any child process."""

    def clock() -> float:
        return time.process_time() + sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])

    start = clock()
    work()
    return clock() - start


def baseline() -> Costs:
    import matplotlib.pyplot as plt

    plt.switch_backend("agg")
    outcome = star(table("results", 1), table("link", 1))

    def draw() -> None:
        for measurand, d, U in zip(outcome.measurands, outcome.d, outcome.U, strict=True):
            figure, axes = plt.subplots()
            axes.errorbar(outcome.labs, d, U, fmt="o", capsize=3)
            axes.axhline(0)
            axes.set(title=", ".join(measurand), ylabel="Degree of equivalence")
            axes.tick_params(axis="x", rotation=45)
            figure.tight_layout()
            figure.savefig(io.BytesIO(), format="png", dpi=200)
            plt.close(figure)

    return {"pdf": seconds(draw)}


def report(copies: int) -> Costs:
    """All formats in one process, as a version's job makes them. Each is charged with all the work that it needs."""
    django.setup()
    from kcportal.record.snapshot import Snapshot
    from kcportal.reports.material.structs import Material, Participant
    from kcportal.reports.pages import pack
    from kcportal.reports.rendering import Report

    for late in ("kcportal.reports.document", "openpyxl"):
        import_module(late)
    results, links = table("results", copies), table("link", copies)
    material = Material(identifier="STAR", participants=tuple(Participant(acronym=lab) for lab in set(results["lab"])))
    typed = {"typed_values": tuple(results["value"]), "typed_u": tuple(results["u"])}
    snapshot = Snapshot(quantity="transmittance", unit="", pilot="PILOT", linked_to="EARLIER", **typed)  # type: ignore[arg-type]
    made: list[Report] = []
    evaluating = seconds(lambda: made.append(Report(material, star(results, links), snapshot)))
    composing = seconds(lambda: made[0].document)
    pack(made[0].document)
    sample = {}
    for kind in FORMATS:
        sample[kind] = evaluating + seconds(getattr(made[0], kind))
        if kind != "xlsx":  # The workbook is written from the evaluation, without the document.
            sample[kind] += composing
    return sample | {"memory": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / GB}


def fresh(work: Callable[[], Costs]) -> Costs:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        return process.submit(work).result()


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=3)
    rounds = parser.parse_args().rounds
    pyplot, small, large = [], [], []
    with scratch_site():
        for _ in range(rounds):
            pyplot.append(fresh(baseline))
            small.append(fresh(partial(report, 1)))
            large.append(fresh(partial(report, 10)))

    def row(title: str, kind: str, ours: list[Costs], other: list[Costs], most: float) -> dict[str, str]:
        ratio = statistics.median(a[kind] / b[kind] for a, b in zip(ours, other, strict=True))
        our_seconds = statistics.median(each[kind] for each in ours)
        other_seconds = statistics.median(each[kind] for each in other)
        times = f"{our_seconds:.2f} s / {other_seconds:.2f} s"
        return verdict(title, times, f"{ratio:.3g}", f"{most:g}", ratio <= most)

    memory = max(sample["memory"] for sample in large)
    rows = [
        row("PDF of 40 measurands / pyplot's 40 graphs", "pdf", small, pyplot, 0.2),
        *(row(f"{title}, 400 measurands / 40", kind, large, small, 12) for kind, title in FORMATS.items()),
        verdict("Peak memory, all formats of 400 measurands", "", f"{memory:.2f} GB", "1 GB", memory <= 1),
    ]
    print(markdown(rows))
    return int(any(each["Met"] == "no" for each in rows))


def verdict(title: str, times: str, result: str, most: str, is_met: bool) -> dict[str, str]:
    return {
        "Measure": title,
        "CPU time": times,
        "Result": result,
        "Target": f"≤ {most}",
        "Met": "yes" if is_met else "no",
    }


if __name__ == "__main__":
    sys.exit(main())
