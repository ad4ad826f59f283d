"""Long work, to be polled."""

from typing import Any

from rest_framework import serializers

from kcportal.comparisons.api.base import Collection, only_if
from kcportal.comparisons.api.links import Hyperlink
from kcportal.jobs.models import Job

from ..models import Run


def _outcome(route: str, key: str) -> Hyperlink:
    return Hyperlink(
        route, f"job.result.{key}", when=lambda _, run: key in run.job.result, help_text="Once it is done."
    )


class JobSerializer(serializers.Serializer[Run]):
    url = Hyperlink("job-detail", "pk")
    title = serializers.CharField()
    created_at = serializers.DateTimeField()
    state = serializers.ChoiceField(Job.State.choices, source="job.state")
    progress = serializers.FloatField(source="job.progress", help_text="From 0 to 1.")
    evaluation = _outcome("evaluation-detail", "evaluation")
    report = _outcome("report-detail", "version")


class JobStatusSerializer(JobSerializer):
    status = serializers.CharField(source="job.status", help_text="Why it waits, what it is doing, or why it failed.")


class Jobs(Collection):
    """Evaluating and generating reports. Ask again until `state` is `done` or `failed`."""

    def get_serializer_class(self) -> Any:
        return JobSerializer if self.action == "list" else JobStatusSerializer

    def visible(self) -> Any:
        return only_if(self.actor.sees_all_results, self.actor.comparison.runs.exclude(job=None).select_related("job"))
