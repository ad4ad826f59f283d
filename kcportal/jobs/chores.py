"""The short work that recurs: sweeping for stranded jobs, and the apps' periodic functions."""

import logging
from datetime import timedelta

from django.conf import settings
from django.utils import timezone
from django.utils.module_loading import autodiscover_modules

from kcportal.jobs import broker, leases
from kcportal.jobs.models import Chore
from kcportal.jobs.registry import PERIODIC

logger = logging.getLogger(__name__)

PAUSE_AFTER_FAILURE = timedelta(minutes=10)


def sweep() -> None:
    """Recover the jobs of dead workers, and announce those whose message Redis never got or may have lost."""
    leases.recover_abandoned()
    if not settings.REDIS_URL:
        return
    lately = timezone.now() - timedelta(seconds=settings.JOB_LEASE_SECONDS)
    unheard = leases.due_jobs().exclude(announced_at__gt=lately)
    # Redis drops no message by itself, expired or not. While it holds any, the workers are busy or down, and saying
    # it all again would only pile up.
    if unheard.exists() and broker.unread_messages("jobs"):
        unheard = unheard.filter(announced_at=None)
    for job in unheard:
        if not broker.announce(job.pk):
            return


def run_periodic() -> None:
    """Call each periodic function that is due. Of several processes that try at once, one does."""
    autodiscover_modules("tasks")
    now = timezone.now()
    not_due = set(Chore.objects.filter(due_at__gt=now).values_list("name", flat=True))
    for name in PERIODIC.keys() - not_due:
        function, every = PERIODIC[name]
        Chore.objects.get_or_create(name=name, defaults={"due_at": now})
        row = Chore.objects.filter(name=name)
        # Moving the time takes the turn. It moves only a little at first, so that a failure is soon tried again.
        is_our_turn = row.filter(due_at__lte=now).update(due_at=now + min(every, PAUSE_AFTER_FAILURE))
        if not is_our_turn:
            continue
        try:
            function()
        except Exception:
            logger.exception("%s failed.", name)
        else:
            row.update(due_at=now + every)
