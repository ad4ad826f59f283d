"""One round of the load benchmark, on an empty site: `python -m benchmarks.rush MODE SECONDS` prints it as JSON.

It measures whichever `kcportal` its Python has installed, so it may use only what the older commits have too.
"""

import json
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from benchmarks import servers
from benchmarks.scratch import scratch_site

if TYPE_CHECKING:
    from benchmarks.participants import Participant
    from kcportal.comparisons.access import Actor
    from kcportal.jobs.models import Job

PARTICIPANTS = 40
EMBEDDED = "embedded"  # `kcportal serve` on SQLite
SERVER = "server"  # gunicorn, Celery, PostgreSQL and Redis


class Round(NamedTuple):
    saves: list[float]  # the seconds that each took
    signatures: list[float]
    report: float | None  # seconds; None if it was not finished
    errors: list[str]
    losses: list[str]


def measure(mode: str, seconds: float) -> Round:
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


def _outcome(participants: list["Participant"], job: "Job", home: Path) -> Round:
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
    report = (job.finished_at - job.created_at).total_seconds() if job.finished_at else None
    return Round(saves, signatures, report, errors, losses)


if __name__ == "__main__":
    print(json.dumps(measure(sys.argv[1], float(sys.argv[2]))))
