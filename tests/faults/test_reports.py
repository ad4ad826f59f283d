"""The real report, made by real processes that are killed, told twice, or fail."""

from collections import Counter

import pytest
from django.utils import timezone

from kcportal.comparisons import store
from kcportal.jobs import broker
from kcportal.jobs.mail import unsent_mail
from kcportal.jobs.models import Job
from kcportal.reports.models import ReportSeries
from tests.documents.reading import pdf_pages
from tests.faults.watching import JobPage, ended
from tests.support.circulation import take_mail
from tests.support.processes import wait_for
from tests.support.reports import all_agree, issue


def kill_while_it_saves(start, job, files):
    stall = files.with_name("stall")
    stall.touch()
    process = start()
    wait_for(lambda: any(files.glob("*/*.partial")))
    process.kill()
    stall.unlink()
    assert Job.objects.filter(pk=job.pk, state="running").update(due_at=timezone.now()), "its lease runs out"


def printed(version):
    return " ".join(pdf_pages(store.path(version.file("pdf").sha256).read_bytes()))


@pytest.mark.slow
def test_the_embedded_server_is_killed_in_the_middle_of_a_report(deployment, small_ring, files):
    comparison, page = small_ring.comparison, JobPage(small_ring)
    kill_while_it_saves(deployment.serve, page.job, files)
    assert "Setting the PDF" in page.reads()
    assert not comparison.evaluations.exists()
    assert not comparison.attachments.exists()

    deployment.serve()
    job = ended(page.job)
    assert (job.state, job.attempts) == ("done", 2)
    assert "Draft A-1" in page.reads()
    assert "0.92037" in printed(comparison.versions.get())
    assert comparison.events.filter(kind="report.generated").count() == 1


def test_a_worker_is_killed_in_the_middle_of_a_report_that_is_delivered_many_times(
    redis_deployment, small_ring, no_typesetting, mail_server, files
):
    """Draft B-1, as that job also issues its version and writes to everyone."""
    redis_deployment.environment["EMAIL_URL"] = mail_server.url
    all_agree(small_ring, issue(small_ring).issue.ballot)
    take_mail()
    job, drafts_b = small_ring.comparison.runs.first().job, small_ring.comparison.versions.filter(series=ReportSeries.B)
    kill_while_it_saves(redis_deployment.worker, job, files)
    assert not drafts_b.exists()
    assert not unsent_mail().exists()

    redis_deployment.worker()
    wait_for(lambda: Job.objects.filter(pk=job.pk, attempts=2).exists())
    assert broker.announce(job.pk), "while it runs"
    assert ended(job).state == "done"
    assert broker.announce(job.pk), "and after it is done"
    assert ended(JobPage(small_ring, "evaluation/evaluate/").job).state == "done"
    wait_for(lambda: not unsent_mail().exists())

    assert "Draft B-1" in printed(drafts_b.get())
    assert ended(job).attempts == 2
    readers = Counter(each["To"].partition("@")[0] for each in mail_server.received if "B-1" in each["Subject"])
    assert readers == dict.fromkeys(["coordinator", "pilot", "participant", "colleague", "rival", "reviewer"], 1)


@pytest.mark.slow
def test_a_report_that_fails_every_time_stops_and_can_be_tried_again(redis_deployment, small_ring):
    crash = redis_deployment.home / "crash"
    crash.write_text("cannot draw 0.92037")
    worker, page = redis_deployment.worker(), JobPage(small_ring)
    job = ended(page.job)
    assert (job.state, job.attempts) == ("failed", 3)
    assert f"give the site's administrator this reference: {job.pk}" in page.reads()
    assert worker.output.count(f"{job.pk} failed on attempt") == 3
    assert "0.92037" not in worker.output + page.reads()
    assert not small_ring.comparison.versions.exists()

    crash.unlink()
    page.try_again()
    assert ended(job).state == "done"
    assert "0.92037" in printed(small_ring.comparison.versions.get())
