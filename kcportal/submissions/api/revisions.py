"""Signed revisions and their receipts."""

from typing import Any

from django.http import FileResponse
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request

from kcportal import documents
from kcportal.comparisons.api.base import Collection
from kcportal.comparisons.api.links import Hyperlink
from kcportal.comparisons.api.records import FileSerializer
from kcportal.web.downloads import download

from ..drafts import uploads_seen
from ..models import Revision
from ..plausibility import warnings
from ..receipts import file_name, layout_as_signed, receipt
from .flattening import flatten
from .sent_content import SentContent
from .shapes import FormsSerializer, RemarkSerializer


class RevisionSummarySerializer(serializers.ModelSerializer[Revision]):
    url = Hyperlink("revision-detail", "pk")
    lab = serializers.CharField(source="visit.laboratory.acronym")
    visit = Hyperlink("visit-detail", "visit_id")
    signed_at = serializers.DateTimeField(source="created_at")
    ballot = Hyperlink("ballot-detail", "ballot_id", when=lambda actor, _: actor.sees_common_business)
    receipt = Hyperlink("revision-receipt", "pk", help_text="A PDF to keep.")
    hashed = Hyperlink("revision-hashed", "pk", help_text="The bytes whose hash is `sha256`.")

    class Meta:
        model = Revision
        fields: tuple[str, ...] = (
            *("url", "id", "lab", "visit", "number", "signed_at", "signer", "on_behalf", "reason", "ballot"),
            *("sha256", "receipt", "hashed"),
        )


class SignedFormsSerializer(FormsSerializer):
    """What was signed, as it was understood. It can be changed and sent to be signed again."""

    diagram = Hyperlink("file", "facility.diagram", allow_null=True)
    warnings = RemarkSerializer(many=True, read_only=True, help_text="What deserves a second look.")


class RevisionSerializer(RevisionSummarySerializer):
    content = serializers.SerializerMethodField()
    files = serializers.SerializerMethodField(help_text="The uploads that it was read from, and signed scans.")

    class Meta(RevisionSummarySerializer.Meta):
        fields = (*RevisionSummarySerializer.Meta.fields, "content", "files")

    @extend_schema_field(FileSerializer(many=True))
    def get_files(self, revision: Revision) -> Any:
        uploads = uploads_seen(self.context["actor"], revision.visit)
        files = [upload.file for upload in uploads if upload.revision_id == revision.pk]
        files += [scan.file for scan in revision.scans.select_related("file")]
        return FileSerializer(files, many=True, context=self.context).data

    @extend_schema_field(SignedFormsSerializer)
    def get_content(self, revision: Revision) -> Any:
        layout = layout_as_signed(self.context["actor"].comparison, revision)
        flat = flatten(layout, revision.content)
        flat["warnings"] = SentContent(layout, flat).remarks(warnings(layout, revision.content, is_signed=True))
        return SignedFormsSerializer(flat, context=self.context).data


class Revisions(Collection):
    """Signed results, with those that a later revision has superseded. None of them ever changes."""

    filters = {"lab": "visit__laboratory__acronym", "visit": "visit_id"}

    def get_serializer_class(self) -> Any:
        return RevisionSummarySerializer if self.action == "list" else RevisionSerializer

    def visible(self) -> Any:
        revisions = self.actor.comparison.revisions.select_related("visit__laboratory", "visit__set")
        seen = revisions.filter(visit__laboratory__in=self.laboratories(self.actor.sees_records_of))
        return seen.defer("data").order_by("visit__set__position", "visit__step", "visit_id", "number")

    @extend_schema(responses={(200, "application/pdf"): bytes})
    @action(detail=True)
    def receipt(self, request: Request, **route: Any) -> FileResponse:
        """The receipt, as a PDF."""
        revision = self.get_object()
        pdf = documents.to_pdf_apart(receipt(self.actor.comparison, revision))
        return download(pdf, f"{file_name(revision)}.pdf")

    @extend_schema(responses=dict)
    @action(detail=True)
    def hashed(self, request: Request, **route: Any) -> FileResponse:
        """The signed content as it is stored, from which you can check `sha256`."""
        revision = self.get_object()
        return download(revision.content.canonical(), f"{file_name(revision)}.json")
