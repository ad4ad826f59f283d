"""The health address, for monitors. It is open to all, so it gives states and ages only."""

from datetime import datetime

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.db import Error
from django.http import HttpRequest, JsonResponse
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from kcportal.jobs import broker
from kcportal.jobs.leases import due_jobs
from kcportal.jobs.mail import unsent_mail


@login_not_required
@require_safe
@never_cache
def health(request: HttpRequest) -> JsonResponse:
    """Without Redis people can still work, so only a lost database gives an error status."""
    if not settings.REDIS_URL:
        broker_state = "not used"
    elif broker.answers():
        broker_state = "up"
    else:
        broker_state = "down"
    try:
        ages = {
            "oldest_waiting_job_seconds": _age(due_jobs().values_list("due_at", flat=True).first()),
            "oldest_unsent_mail_seconds": _age(unsent_mail().values_list("created_at", flat=True).first()),
        }
    except Error:
        return JsonResponse({"status": "down", "database": "down", "broker": broker_state}, status=503)
    status = "degraded" if broker_state == "down" else "ok"
    return JsonResponse({"status": status, "database": "up", "broker": broker_state, **ages})


def _age(moment: datetime | None) -> int | None:
    return None if moment is None else round((timezone.now() - moment).total_seconds())
