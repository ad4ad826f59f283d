from django.db import models

from kcportal.comparisons.models import Laboratory, Part

from .artefact import Artefact, Set


class VisitQuerySet(models.QuerySet["Visit"]):
    def on_route(self) -> "VisitQuerySet":
        return self.exclude(status=Visit.Status.CANCELLED)

    def to_sign(self) -> "VisitQuerySet":
        """Those whose results are still expected, now or later."""
        return self.on_route().filter(signed_at=None, excused=False, laboratory__status__in=Laboratory.TAKING_PART)


class Visit(Part):
    """A set's stay at a laboratory. For any one artefact, a later visit has a higher step, whichever set it is in.

    Planned dates are those of the protocol's timetable, due dates follow delays and edits, and the rest are what
    happened. A comparison that was run elsewhere has none of them.
    """

    class Status(models.TextChoices):
        PLANNED = "planned", "Planned"
        IN_TRANSIT = "in-transit", "In transit"
        ARRIVED = "arrived", "At the laboratory"
        DEPARTED = "departed", "Done"
        CANCELLED = "cancelled", "Cancelled"

    set = models.ForeignKey(Set, models.PROTECT)
    laboratory = models.ForeignKey(Laboratory, models.PROTECT)
    step = models.PositiveIntegerField()
    artefacts = models.ManyToManyField(Artefact)
    status = models.CharField(max_length=20, choices=Status, default=Status.PLANNED)
    planned_start_on = models.DateField(null=True, blank=True)
    planned_end_on = models.DateField(null=True, blank=True)
    start_due_on = models.DateField(null=True, blank=True)
    departure_due_on = models.DateField(null=True, blank=True)
    results_due_on = models.DateField(null=True, blank=True)
    received_on = models.DateField(null=True, blank=True)
    departed_on = models.DateField(null=True, blank=True)
    signed_at = models.DateTimeField(null=True, blank=True)  # when its results were first signed
    goes_on = models.BooleanField(default=False)  # another visit follows, so something must be sent from here
    excused = models.BooleanField(default=False)  # nothing is measured here, so no results are expected

    objects = VisitQuerySet.as_manager()

    class Meta:
        default_related_name = "visits"
        ordering = ["set__position", "step"]
        constraints = [
            models.UniqueConstraint(
                fields=["set", "step"], condition=~models.Q(status="cancelled"), name="one_visit_a_step"
            ),
            models.UniqueConstraint(
                fields=["set"],
                condition=models.Q(status__in=["in-transit", "arrived"]),
                name="a_set_is_in_one_place",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.set}, step {self.step} at {self.laboratory}"

    def get_absolute_url(self) -> str:
        return f"{self.comparison.get_absolute_url()}visits/{self.pk}/"

    @property
    def has_begun(self) -> bool:
        """The set has been sent here, so there may be results, even if nobody has recorded its receipt."""
        return self.status not in (self.Status.PLANNED, self.Status.CANCELLED)

    @property
    def is_current(self) -> bool:
        """The set is here, or on its way."""
        return self.status in (self.Status.IN_TRANSIT, self.Status.ARRIVED)

    @property
    def expects_results(self) -> bool:
        return self.status != self.Status.CANCELLED and not self.excused and self.laboratory.takes_part

    @property
    def awaits_results(self) -> bool:
        return self.has_begun and self.signed_at is None and self.expects_results


class Reminder(Part):
    """A deadline that people have been told of. One that moves is a new deadline."""

    visit = models.ForeignKey(Visit, models.PROTECT)
    duty = models.CharField(max_length=20)
    due_on = models.DateField()
    missed = models.BooleanField()

    class Meta:
        default_related_name = "reminders"
        constraints = [models.UniqueConstraint(fields=["visit", "duty", "due_on", "missed"], name="remind_once")]

    def __str__(self) -> str:
        return f"Reminder for {self.visit}"
