"""One attempt at one job."""

import errno
import logging
from contextlib import suppress

from django.conf import settings

from kcportal.jobs import leases
from kcportal.jobs.models import Job, LeaseLostError
from kcportal.jobs.registry import JobError, handler_of

logger = logging.getLogger(__name__)

STORAGE_ERRORS = {errno.ENOSPC, errno.EDQUOT, errno.EACCES, errno.EROFS, errno.ENOTDIR}
# An exception's own text may hold a result, so nobody is shown it.
UNEXPECTED = "The work failed each time it was tried."
UNWRITABLE = "The server could not save a file: its disk may be full."


def attempt(job: Job) -> None:
    """Run a job that has been claimed, and record how it ended."""
    try:
        with suppress(LeaseLostError), leases.renewing(job):
            handler = handler_of(job.kind)
            result = handler(job, **job.arguments)
            # If the handler has finished the job itself, this raises LeaseLostError, which is harmless.
            job.finish(result)
    except JobError as error:
        leases.fail(job.held(), str(error))
    except Exception as error:
        logger.exception("Job %s failed on attempt %d.", job, job.attempts)
        _try_later_or_fail(job, error)


def _try_later_or_fail(job: Job, error: Exception) -> None:
    if job.attempts < leases.MOST_ATTEMPTS:
        leases.put_back(job.held(), attempts=job.attempts, delay=settings.RETRY_SECONDS * job.attempts)
    else:
        cause = UNWRITABLE if getattr(error, "errno", None) in STORAGE_ERRORS else UNEXPECTED
        leases.fail(job.held(), f"{cause} {leases.ADVICE} {job.pk}.")
