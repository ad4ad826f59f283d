"""Unsigned work: the same draft that the pages show."""

from typing import Any
from uuid import UUID

from drf_spectacular.utils import OpenApiResponse, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from kcportal.circulation.models import Visit
from kcportal.comparisons.api.base import MemberView
from kcportal.comparisons.api.links import ActionLinks, Hyperlink
from kcportal.comparisons.guards import require
from kcportal.web.api.errors import ErrorSerializer
from kcportal.web.api.fields import Shape

from ..actions.drafts import discard_draft, require_open, save_draft
from ..actions.signing import as_it_would_be_signed
from ..drafts import current_revision, work_on
from ..layout import layout_of
from ..plausibility import warnings
from .flattening import flatten
from .naming import named_sheets
from .sent_content import SentContent
from .shapes import FormsSerializer, RemarkSerializer

STALE = OpenApiResponse(ErrorSerializer, "The draft has changed since you read it.")


class AskedSerializer(serializers.Serializer[Any]):
    artefact = serializers.CharField()
    serial = serializers.CharField()
    points = serializers.ListField(child=serializers.CharField(allow_blank=True))


class VersionSerializer(Shape):
    version = serializers.IntegerField(min_value=0, max_value=2**31, help_text="That of the draft as you last read it.")


class DraftSerializer(FormsSerializer, VersionSerializer):
    url = Hyperlink("draft", "visit.pk")
    visit = Hyperlink("visit-detail", "visit.pk")
    saved_at = serializers.DateTimeField(read_only=True, allow_null=True, help_text="Null while nothing is unsigned.")
    asked = AskedSerializer(many=True, read_only=True, help_text="The artefacts and points of this visit.")
    problems = RemarkSerializer(many=True, read_only=True, help_text="What stops a signature.")
    warnings = RemarkSerializer(many=True, read_only=True, help_text="What does not, but deserves a look.")
    sha256 = serializers.CharField(read_only=True, allow_null=True, help_text="To sign with, once no problem is left.")
    actions = ActionLinks(
        sign=Hyperlink(
            "visit-sign-draft",
            "visit.pk",
            when=lambda actor, draft: draft["sha256"] and actor.may_enter_results_of(draft["visit"].laboratory),
        )
    )


class OwnVisitView(MemberView):
    def visible(self) -> Any:
        visits = self.actor.comparison.visits.select_related("laboratory", "set")
        return visits.filter(laboratory__in=self.laboratories(self.actor.sees_records_of))

    def replaces(self) -> dict[str, Any]:
        """The signed revision, and the draft for those who may read it."""
        visit = self.get_object()
        revision = current_revision(visit)
        saved = {"revision": revision and revision.number, "signer": revision and revision.signer}
        if self.actor.may_draft_results_of(visit.laboratory):
            saved["version"] = work_on(self.actor, visit).version
        return saved


class DraftView(OwnVisitView):
    serializer_class = DraftSerializer

    def get(self, request: Request, slug: str, pk: UUID) -> Response:
        """Your laboratory's draft. Without one it starts from the signed results, or from your previous visit."""
        visit = self.get_object()
        require(self.actor.may_draft_results_of(visit.laboratory))
        require(visit.has_begun, "The forms open once the set has been sent to the laboratory.")
        return self._show(visit)

    @extend_schema(responses={200: DraftSerializer, 409: STALE})
    def put(self, request: Request, slug: str, pk: UUID) -> Response:
        """Replace the whole draft. Numbers are kept even if they are wrong: see `problems` in the answer."""
        visit = self.get_object()
        require_open(self.actor, visit)
        sent = self.given(DraftSerializer)
        received = SentContent(layout_of(self.actor.comparison, visit), sent)
        with received.naming_errors():
            save_draft(self.actor, visit=visit, content=received.content, version=sent["version"])
        return self._show(visit)

    @extend_schema(parameters=[VersionSerializer], responses={204: None, 409: STALE})
    def delete(self, request: Request, slug: str, pk: UUID) -> Response:
        """Discard the draft. Signed results stay."""
        visit = self.get_object()
        query = VersionSerializer(data=request.query_params.dict())
        query.is_valid(raise_exception=True)
        discard_draft(self.actor, visit=visit, **query.validated_data)
        return Response(status=204)

    def _show(self, visit: Visit) -> Response:
        work = work_on(self.actor, visit)
        layout = work.layout
        flat = flatten(work.layout, work.content)
        validated = as_it_would_be_signed(layout, work.content)
        names = SentContent(layout, flat)
        asked = []
        for name, sheet in named_sheets(layout).items():
            points = [point.label for point in sheet.points]
            asked.append({"artefact": name, "serial": sheet.artefact.serial, "points": points})

        # Only content that can be signed has warnings and a hash.
        doubts, sha256 = [], None
        if not validated.problems:
            is_signed = work.signed is not None and work.saved_at is None
            doubts = warnings(layout, validated.content, is_signed=is_signed)
            sha256 = validated.content.sha256()
        draft = flat | {
            "visit": visit,
            "version": work.version,
            "saved_at": work.saved_at,
            "asked": asked,
            "problems": names.remarks(validated.problems),
            "warnings": names.remarks(doubts),
            "sha256": sha256,
        }
        return self.show(DraftSerializer, draft)
