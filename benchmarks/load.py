"""Forty participants save and sign at once, while their comparison's report renders. Exits with 1 on any fault."""

import argparse
import json
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.rush import EMBEDDED, SERVER, Round
from benchmarks.timing import markdown

ROOT = Path(__file__).resolve().parent.parent
MODES = (EMBEDDED, SERVER)
OURS = "this checkout"
MOST = 0.5  # our median over the other's


def install(against: str, scratch: Path) -> Path:
    """The Python of another checkout, or of a commit once it is exported, with that one's own pinned dependencies."""
    checkout = Path(against).resolve()
    if not (checkout / "run.py").is_file():
        checkout, archive = scratch / "exported", scratch / "exported.zip"
        if subprocess.call(["git", "archive", "--output", archive, against], cwd=ROOT) != 0:
            raise SystemExit(f"{against} is neither a checkout of KC Portal nor one of its commits.")
        shutil.unpack_archive(archive, checkout)
    # Compiled now, or its first round would be charged for that.
    variables = _variables() | {"UV_COMPILE_BYTECODE": "1"}
    command = [sys.executable, str(checkout / "run.py"), "--help"]
    subprocess.run(command, env=variables, stdout=subprocess.DEVNULL, check=True)
    return checkout / ".venv" / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def measure(pythons: dict[str, Path], mode: str, rounds: int, seconds: float, scratch: Path) -> dict[str, list[Round]]:
    """The checkouts take turns, in the order A B B A, so that a slow spell of the machine falls on both."""
    measured: dict[str, list[Round]] = {name: [] for name in pythons}
    order = list(pythons)
    for _ in range(rounds):
        for name in order:
            command = [str(pythons[name]), "-m", "benchmarks.rush", mode, str(seconds)]
            printed = subprocess.check_output(command, cwd=scratch, env=_variables())
            measured[name].append(Round(*json.loads(printed)))
        order.reverse()
    return measured


def _variables() -> dict[str, str]:
    """The environment, without what would make one checkout import the other, or compile at every start."""
    return {name: value for name, value in os.environ.items() if name not in ("PYTHONPATH", "PYTHONDONTWRITEBYTECODE")}


def pooled(rounds: list[Round]) -> Round:
    """All rounds as one, with the slowest of their reports."""
    reports = [each.report for each in rounds if each.report is not None]
    together = Round([], [], max(reports, default=None), [], [])
    for each in rounds:
        together.saves.extend(each.saves)
        together.signatures.extend(each.signatures)
        together.errors.extend(each.errors)
        together.losses.extend(each.losses)
    return together


def figures(mode: str, name: str, outcome: Round) -> dict[str, str]:
    return {
        "Mode": f"{mode.capitalize()}, {name}",
        "Saves": str(len(outcome.saves)),
        "Signatures": str(len(outcome.signatures)),
        "Errors": str(len(outcome.errors)),
        "Lost": str(len(outcome.losses)),
        "A save, median (slowest)": _spread(outcome.saves),
        "A signature, median (slowest)": _spread(outcome.signatures),
        "The report": "" if outcome.report is None else f"{outcome.report:.0f} s",
    }


def _spread(seconds: list[float]) -> str:
    return f"{statistics.median(seconds):.2f} s ({max(seconds):.1f} s)" if seconds else ""


def ratio(title: str, ours: list[float], theirs: list[float]) -> dict[str, str]:
    """A row for the ratio of two medians. A side on which nothing succeeded has none, which misses the target."""
    result = statistics.median(ours) / statistics.median(theirs) if ours and theirs else float("nan")
    return {"Median": title, "Ratio": f"{result:.2f}", "Target": f"≤ {MOST}", "Met": "yes" if result <= MOST else "no"}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--against", metavar="COMMIT", help="or a checkout's folder; its medians must be twice ours")
    parser.add_argument("--rounds", type=int, default=1, help="for each mode and checkout (default %(default)s)")
    parser.add_argument("--seconds", type=float, default=15, help="of a round (default %(default)s)")
    parser.add_argument("--mode", choices=MODES, help="only this one")
    arguments = parser.parse_args()
    against = arguments.against

    rows, ratios, faults = [], [], []
    with tempfile.TemporaryDirectory(prefix="kcportal-benchmark-") as folder:
        # The rounds start in a folder that holds these benchmarks and no portal, so both sides get the same workload.
        scratch = Path(folder)
        shutil.copytree(ROOT / "benchmarks", scratch / "benchmarks")
        pythons = {OURS: Path(sys.executable)}
        if against:
            pythons[against] = install(against, scratch)
        for mode in [arguments.mode] if arguments.mode else MODES:
            measured = measure(pythons, mode, arguments.rounds, arguments.seconds, scratch)
            outcomes = {name: pooled(rounds) for name, rounds in measured.items()}
            rows += [figures(mode, name, outcome) for name, outcome in outcomes.items()]
            ours = outcomes[OURS]
            faults += [f"{mode}: {fault}" for fault in ours.errors + ours.losses]
            if against:
                theirs = outcomes[against]
                ratios.append(ratio(f"A save, {mode}", ours.saves, theirs.saves))
                ratios.append(ratio(f"A signature, {mode}", ours.signatures, theirs.signatures))

    print(markdown(rows))
    if ratios:
        print(f"\n{markdown(ratios)}")
    for fault in faults:
        print(fault, file=sys.stderr)
    return int(bool(faults) or any(row["Met"] == "no" for row in ratios))


if __name__ == "__main__":
    sys.exit(main())
