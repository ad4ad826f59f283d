"""What the demo holds. It is all made by the actions that people use, and computed here from its inputs."""

from django.db import transaction

from kcportal.comparisons.models import Comparison

from . import finished, people, star


def fill_demo() -> None:
    """A demo that has been used keeps what was done in it."""
    if Comparison.objects.exists():
        return
    with transaction.atomic():
        people.account("administrator")
        star.circulate()
        ring = finished.load_examples()
    finished.reach_draft_b(ring)  # runs a job, which no transaction may surround
