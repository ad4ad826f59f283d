from datetime import date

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

    The properties below are the one place that decides where a visit stands. `status.py` puts that into words.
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
    # Samples that go one way have no visit before this one, whose form B.2 would tell of their shipment.
    one_way = models.BooleanField(default=False)
    sent_on = models.DateField(null=True, blank=True)
    carrier = models.CharField(max_length=100, blank=True)
    tracking = models.CharField(max_length=100, blank=True)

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
        if self.one_way:
            return f"{self.set} at {self.laboratory}"
        return f"{self.set}, step {self.step} at {self.laboratory}"

    def get_absolute_url(self) -> str:
        return f"{self.comparison.get_absolute_url()}visits/{self.pk}/"

    def read_again(self) -> None:
        """With its laboratory and set, which nearly every action needs, and would read while others wait."""
        self.refresh_from_db(from_queryset=Visit.objects.select_related("laboratory", "set"))

    @property
    def which(self) -> str:
        """What tells it from its laboratory's other visits: "set 2, step 3". Samples that go one way have no steps."""
        return f"set {self.set.name}" if self.one_way else f"set {self.set.name}, step {self.step}"

    @property
    def has_begun(self) -> bool:
        """The set has been sent here, so there may be results, even if nobody has recorded its receipt."""
        return self.status not in (self.Status.PLANNED, self.Status.CANCELLED)

    @property
    def is_current(self) -> bool:
        """The set is here, or on its way."""
        return self.status in (self.Status.IN_TRANSIT, self.Status.ARRIVED)

    @property
    def is_to_be_sent_on(self) -> bool:
        """The set is here, and another visit waits for it."""
        return self.status == self.Status.ARRIVED and self.goes_on

    @property
    def expects_results(self) -> bool:
        """Results belong to this visit, whether they are signed already or still to come."""
        return self.status != self.Status.CANCELLED and not self.excused and self.laboratory.takes_part

    @property
    def owes_results(self) -> bool:
        """Its results are still to come, now or later. `VisitQuerySet.to_sign` selects these visits."""
        return self.signed_at is None and self.expects_results

    @property
    def awaits_results(self) -> bool:
        """Its results could be signed now, and have not been."""
        return self.has_begun and self.owes_results

    @property
    def is_to_be_signed(self) -> bool:
        """It awaits results, and the laboratory has had the set. Nobody is asked for results of a set in transit."""
        return self.awaits_results and self.status != self.Status.IN_TRANSIT

    def is_held_up(self, today: date) -> bool:
        """It should have begun, but the set is still at an earlier visit. So its dates no longer hold."""
        is_waiting = self.status == self.Status.PLANNED and not self.one_way
        return is_waiting and self.start_due_on is not None and self.start_due_on < today

    def days_late_to_leave(self, today: date) -> int:
        """Zero if it is not late. At the end of its route a set is never late, because nobody waits for it."""
        if self.is_current and self.goes_on and self.departure_due_on:
            return max(0, (today - self.departure_due_on).days)
        return 0

    def days_late_to_sign(self, today: date) -> int:
        """Zero if the results are not late, and once they are signed."""
        if self.awaits_results and self.results_due_on:
            return max(0, (today - self.results_due_on).days)
        return 0


class Reminder(Part):
    """A deadline that people have been told of. One that moves is a new deadline."""

    visit = models.ForeignKey(Visit, models.PROTECT)
    duty = models.CharField(max_length=20)  # the kind of the `Deadline`
    due_on = models.DateField()
    missed = models.BooleanField()

    class Meta:
        default_related_name = "reminders"
        constraints = [models.UniqueConstraint(fields=["visit", "duty", "due_on", "missed"], name="remind_once")]

    def __str__(self) -> str:
        return f"Reminder for {self.visit}"
