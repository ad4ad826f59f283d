from django.db import models

from kcportal.accounts.models import User
from kcportal.comparisons.models import Laboratory, Part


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
