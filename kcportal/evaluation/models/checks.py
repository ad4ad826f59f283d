"""What laboratories and the coordinator say in the checks before Draft A."""

from django.db import models

from kcportal.accounts.models import User
from kcportal.comparisons.models import Laboratory, Part


class Step(models.TextChoices):
    """The checks before Draft A, in their order."""

    RESULTS = "results", "Confirmation of results"
    BUDGETS = "budgets", "Uncertainty budgets"
    STABILITY = "stability", "Relative data and stability"
    ANOMALIES = "anomalies", "Anomalous results"
    EXCLUSIONS = "exclusions", "Outliers and exclusions"


class AnswerQuerySet(models.QuerySet["Answer"]):
    def not_voided(self) -> "AnswerQuerySet":
        return self.filter(voided_at=None)


class Answer(Part):
    """A laboratory's word that it has done a step, or, with no laboratory, the coordinator's."""

    step = models.CharField(max_length=20, choices=Step)
    laboratory = models.ForeignKey(Laboratory, models.PROTECT, null=True, blank=True)
    user = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    who = models.CharField(max_length=500)  # as they were called at the time
    comment = models.TextField(blank=True)
    voided_at = models.DateTimeField(null=True, blank=True)  # when what it was about changed

    objects = AnswerQuerySet.as_manager()

    class Meta:
        default_related_name = "answers"
        ordering = ["created_at"]
        constraints = [
            models.UniqueConstraint(
                fields=["laboratory", "step"], condition=models.Q(voided_at=None), name="one_standing_answer_a_step"
            )
        ]

    def __str__(self) -> str:
        return f"Answer of {self.who}"


class Skip(Part):
    step = models.CharField(max_length=20, choices=Step)
    reason = models.TextField()

    class Meta:
        default_related_name = "skips"
        constraints = [
            models.UniqueConstraint(fields=["comparison", "step"], name="a_step_is_skipped_once"),
            models.CheckConstraint(condition=~models.Q(reason=""), name="a_skip_has_a_reason"),
        ]

    def __str__(self) -> str:
        return f"Skipped: {self.get_step_display()}"


class Notice(Part):
    """A request to check for numerical errors. It holds no word of the coordinator's, so it can give nothing away."""

    TEXT = (
        "Please check the results that your laboratory reported for numerical errors, such as a slip in copying, a "
        "wrong unit or sign, or a correction left out or applied twice. If you find one, sign a correction with its "
        "reason. Then answer this notice. By the rules of the comparison, it cannot tell you which results are meant, "
        "nor the size or the sign of any difference."
    )

    laboratory = models.ForeignKey(Laboratory, models.PROTECT)
    answer = models.TextField(blank=True)
    answered_by = models.CharField(max_length=500, blank=True)
    answered_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        default_related_name = "notices"
        ordering = ["created_at"]
        constraints = [
            models.UniqueConstraint(fields=["laboratory"], condition=models.Q(answered_at=None), name="one_open_notice")
        ]

    def __str__(self) -> str:
        return f"Notice to {self.laboratory}"


class QuestionQuerySet(models.QuerySet["Question"]):
    def unanswered(self) -> "QuestionQuerySet":
        return self.filter(answered_at=None, laboratory__status__in=Laboratory.TAKING_PART)


class Question(Part):
    """About a laboratory's uncertainty budgets. All who see the budgets read it."""

    laboratory = models.ForeignKey(Laboratory, models.PROTECT)
    user = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    who = models.CharField(max_length=500)  # as they were called at the time
    text = models.TextField()
    answered_at = models.DateTimeField(null=True, blank=True)  # when that laboratory first replied

    objects = QuestionQuerySet.as_manager()

    class Meta:
        default_related_name = "questions"
        ordering = ["created_at"]

    def __str__(self) -> str:
        return f"Question to {self.laboratory}"

    def get_absolute_url(self) -> str:
        return f"{self.comparison.get_absolute_url()}checks/budgets/{self.laboratory_id}/#questions"


class Reply(Part):
    question = models.ForeignKey(Question, models.PROTECT, related_name="replies")
    user = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    who = models.CharField(max_length=500)
    text = models.TextField()

    class Meta:
        default_related_name = "budget_replies"
        verbose_name_plural = "replies"
        ordering = ["created_at"]

    def __str__(self) -> str:
        return f"Reply of {self.who}"
