"""A report's versions as the API shows them, and what its requests hold."""

from typing import Any

from rest_framework import serializers

from kcportal.comparisons.access import Actor
from kcportal.comparisons.api.links import ActionLinks, Hyperlink
from kcportal.web.api.fields import MessageSerializer, OptionalText, Shape

from ..models import Approval, ReportSeries, Version


def _is_latest_draft_b(version: Any) -> bool:
    return bool(version.series == ReportSeries.B and version.issued_at and not version.is_superseded)


def _can_issue(actor: Actor, version: Version) -> bool:
    return actor.may_evaluate and not version.issued_at


def _can_comment(actor: Actor, version: Version) -> bool:
    return actor.may_comment and version.issued_at is not None


def _can_approve(actor: Actor, version: Version) -> bool:
    return actor.may_approve and _is_latest_draft_b(version)


def _can_make_final(actor: Actor, version: Version) -> bool:
    return actor.may_evaluate and _is_latest_draft_b(version)


def _table(kind: str, what: str) -> Hyperlink:
    """The address of an input table that only some evaluations have."""

    def has_it(_: Actor, version: Version) -> bool:
        return kind in version.tables

    return Hyperlink("report-file", "pk", fixed=(kind,), when=has_it, help_text=f"{what}, as CSV.")


class ReportFilesSerializer(serializers.Serializer[Version]):
    pdf = Hyperlink("report-file", "pk", fixed=("pdf",))
    docx = Hyperlink("report-file", "pk", fixed=("docx",))
    xlsx = Hyperlink("report-file", "pk", fixed=("xlsx",))
    results = Hyperlink("report-file", "pk", fixed=("results",), help_text="The evaluated results, as CSV.")
    links = _table("links", "The link table")
    assigned = _table("assigned", "The assigned values")
    correlations = _table("correlations", "The correlations between laboratories")


class SectionSerializer(serializers.Serializer[Any]):
    key = serializers.CharField()
    number = serializers.CharField(allow_blank=True)
    title = serializers.CharField()


class ApprovalSerializer(serializers.ModelSerializer[Approval]):
    class Meta:
        model = Approval
        fields = ("who", "created_at", "elsewhere")


class ReportSerializer(serializers.Serializer[Version]):
    url = Hyperlink("report-detail", "pk")
    id = serializers.UUIDField()
    name = serializers.CharField(help_text="Such as Draft A-1.")
    series = serializers.ChoiceField(ReportSeries.choices)
    created_at = serializers.DateTimeField()
    issued_at = serializers.DateTimeField(allow_null=True)
    note = serializers.CharField(source="issue.note", allow_null=True, allow_blank=True)
    changes = serializers.ListField(child=serializers.CharField(), help_text="Since the last issued version.")
    files = ReportFilesSerializer(source="*")
    sections = SectionSerializer(many=True, source="outline")
    approvals = ApprovalSerializer(many=True)
    evaluation = Hyperlink("evaluation-detail", "evaluation_id", when=lambda actor, _: actor.sees_all_results)
    ballot = Hyperlink("ballot-detail", "issue.ballot_id", when=lambda actor, _: actor.sees_common_business)
    comments = Hyperlink("comment-list", by={"report": "pk"})
    actions = ActionLinks(
        issue=Hyperlink("report-issue", "pk", when=_can_issue),
        comment=Hyperlink("report-comment", "pk", when=_can_comment),
        approve=Hyperlink("report-approve", "pk", when=_can_approve),
        make_final=Hyperlink("report-make-final", "pk", when=_can_make_final),
    )


class IssueSerializer(Shape):
    note = OptionalText(help_text="To its readers.")
    due_on = serializers.DateField(required=False, allow_null=True, help_text="For the ballot on Draft A.")
    skip_reason = OptionalText(help_text="Needed if checks before Draft A are unfinished. The report prints it.")


class NewCommentSerializer(MessageSerializer):
    section = serializers.CharField(help_text="The `key` of one of the report's sections.")


class FinalSerializer(Shape):
    approved_elsewhere = OptionalText(help_text="Who approved it and when, if the comparison has no reviewer.")
