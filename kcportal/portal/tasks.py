from datetime import timedelta

from django.utils import timezone

from kcportal.comparisons.access import Actor
from kcportal.comparisons.models import Comparison
from kcportal.comparisons.stages import ENDED
from kcportal.jobs.registry import periodic

from .reminders import remind


@periodic(every=timedelta(hours=1))
def send_reminders() -> None:
    for comparison in Comparison.objects.exclude(stage__in=ENDED):
        remind(Actor.operator(comparison), today=timezone.localdate())
