"""Forty participants save and sign at once, while their comparison's report renders. Exits with 1 on any fault."""

import argparse
import multiprocessing
import statistics
import sys
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from benchmarks import servers
from benchmarks.scratch import scratch_site
from benchmarks.timing import markdown

if TYPE_CHECKING:
    from benchmarks.participants import Participant
    from kcportal.comparisons.access import Actor
    from kcportal.jobs.models import Job

PARTICIPANTS = 40
EMBEDDED = "embedded"  # `kcportal serve` on SQLite
SERVER = "server"  # gunicorn, Celery, PostgreSQL and Redis
MODES = (EMBEDDED, SERVER)


class LoadTest(NamedTuple):
    figures: dict[str, str]
    faults: list[str]


def measure(mode: str, seconds: float) -> LoadTest:
    """Django starts only once in a process, so each mode needs a new one."""
    backing = servers.postgres_and_redis() if mode == SERVER else nullcontext(dict[str, str]())
    with backing as variables, scratch_site(**variables) as home:
        coordinator = _star()
        with servers.portal(home) as port:
            participants, job = _rush(coordinator, port, seconds)
        return _outcome(participants, job, home)


def _star() -> "Actor":
    from django.db import transaction

    from kcportal.jobs.mail import unsent_mail
    from kcportal.portal.demo.star import circulate

    with transaction.atomic():
        coordinator = circulate(size=PARTICIPANTS)
    unsent_mail().delete()  # half a year's mail
    return coordinator


def _rush(coordinator: "Actor", port: int, seconds: float) -> tuple[list["Participant"], "Job"]:
    """Start the report, let all participants work for this long, and wait for the report's job to end."""
    from django.urls import reverse

    from benchmarks.participants import Browser, Participant
    from kcportal.comparisons.guards import actors_in

    comparison = coordinator.comparison
    actors = {actor.laboratory: actor for actor in actors_in(comparison)}
    visits = comparison.visits.filter(step=2).select_related("comparison", "laboratory")
    participants = [Participant(actors[visit.laboratory], visit, port) for visit in visits]
    Browser(coordinator.user, port).ask(reverse("reports:generate", args=[comparison.slug]), {})
    until = time.monotonic() + seconds
    with ThreadPoolExecutor(len(participants)) as threads:
        list(threads.map(lambda participant: participant.work(until), participants))
    job = comparison.runs.get().job
    assert job is not None
    deadline = time.monotonic() + servers.PATIENCE
    while not job.finished and time.monotonic() < deadline:
        time.sleep(0.5)
        job.refresh_from_db()
    return participants, job


def _outcome(participants: list["Participant"], job: "Job", home: Path) -> LoadTest:
    errors: list[str] = []
    losses: list[str] = []
    saves: list[float] = []
    signatures: list[float] = []
    for participant in participants:
        errors.extend(participant.errors)
        losses.extend(participant.losses())
        saves.extend(participant.saves)
        signatures.extend(participant.signatures)
    for log in home.glob("*.log"):
        lines = log.read_text(encoding="utf-8").splitlines()
        errors.extend(line for line in lines if " ERROR " in line)
    # A second attempt means that the load cost the job its lease.
    if job.state != job.State.DONE or job.attempts != 1:
        errors.append(f"The report is {job.state} after {job.attempts} attempts: {job.status}")
    figures = {
        "Saves": str(len(saves)),
        "Signatures": str(len(signatures)),
        "Errors": str(len(errors)),
        "Lost": str(len(losses)),
        "A save, median (slowest)": _spread(saves),
        "A signature, median (slowest)": _spread(signatures),
        "The report": f"{(job.finished_at - job.created_at).total_seconds():.0f} s" if job.finished_at else "",
    }
    return LoadTest(figures, errors + losses)


def _spread(seconds: list[float]) -> str:
    return f"{statistics.median(seconds):.1f} s ({max(seconds):.1f} s)" if seconds else ""


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=15, help="for each mode (default %(default)s)")
    parser.add_argument("--mode", choices=MODES, help="only this one")
    arguments = parser.parse_args()
    modes = [arguments.mode] if arguments.mode else MODES
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), max_tasks_per_child=1) as processes:
        outcomes = {mode: processes.submit(measure, mode, arguments.seconds).result() for mode in modes}
    print(markdown([{"Mode": mode.capitalize()} | outcome.figures for mode, outcome in outcomes.items()]))
    status = 0
    for mode, outcome in outcomes.items():
        for fault in outcome.faults:
            print(f"{mode}: {fault}", file=sys.stderr)
            status = 1
    return status


if __name__ == "__main__":
    sys.exit(main())
