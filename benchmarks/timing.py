"""Timing that stays fair on a busy machine."""

import statistics
import sys
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

SHORTEST_SAMPLE = 0.1  # seconds; process time is coarse on Windows
GB = 1e9 if sys.platform == "darwin" else 1e9 / 1024  # in the unit of ru_maxrss


@dataclass(frozen=True)
class Timings:
    """Seconds a call, for each contender and round."""

    seconds: Mapping[str, list[float]]

    def median(self, name: str) -> float:
        return statistics.median(self.seconds[name])

    def ratio(self, numerator: str, denominator: str) -> float:
        """The median of the rounds' ratios, so that a slow spell of the machine falls on both sides."""
        return statistics.median(a / b for a, b in zip(self.seconds[numerator], self.seconds[denominator], strict=True))


def interleaved(
    contenders: Mapping[str, Callable[[], object]], rounds: int = 7, clock: Callable[[], float] = time.process_time
) -> Timings:
    """Warm each contender up, then time them in turn, round after round. The default clock is this process's CPU."""
    for work in contenders.values():
        work()
    seconds: dict[str, list[float]] = {name: [] for name in contenders}
    for _ in range(rounds):
        for name, work in contenders.items():
            seconds[name].append(_sample(work, clock))
    return Timings(seconds)


def _sample(work: Callable[[], object], clock: Callable[[], float]) -> float:
    """The mean seconds of a call, over as many calls as the clock needs to resolve them."""
    start = clock()
    calls = 0
    elapsed = 0.0
    while elapsed < SHORTEST_SAMPLE:
        work()
        calls += 1
        elapsed = clock() - start
    return elapsed / calls


def markdown(rows: Sequence[Mapping[str, str]]) -> str:
    """A table as docs/performance.md holds it. The rows' keys are its headings."""
    headings = list(rows[0])
    alignments = ["---"] + ["--:" for _ in headings[1:]]  # the first column to the left, and numbers to the right
    lines = [headings, alignments] + [list(row.values()) for row in rows]
    return "\n".join(f"| {' | '.join(cells)} |" for cells in lines)


def timed_row(timings: Timings, title: str, above: str, below: str, least: float, most: float) -> dict[str, str]:
    """A row of the table for the ratio of two contenders' times."""
    times = " / ".join(f"{1000 * timings.median(name):.1f} ms" for name in (above, below))
    return result_row(title, times, timings.ratio(above, below), least, most)


def result_row(title: str, times: str, result: float, least: float, most: float) -> dict[str, str]:
    """A row of the table for a result that must lie between `least` and `most`."""
    return {
        "Measure": title,
        "CPU time": times,
        "Result": f"{result:.3g}",
        "Target": f"≥ {least:g}" if least else f"≤ {most:g}",
        "Met": "yes" if least <= result <= most else "no",
    }


def report(rows: Sequence[Mapping[str, str]]) -> int:
    """Print the table, and give the exit status: 1 if a target is missed."""
    print(markdown(rows))
    return int(any(each["Met"] == "no" for each in rows))
