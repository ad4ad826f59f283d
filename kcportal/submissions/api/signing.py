"""Signing a visit's results, and proposing a change once Draft A has locked them."""

from collections.abc import Callable
from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.viewsets import ViewSetMixin

from kcportal.circulation.models import Visit
from kcportal.comparisons.api.ballots import BallotSerializer
from kcportal.comparisons.api.records import FileSerializer
from kcportal.web.api.fields import OptionalText, PictureSerializer, Shape

from ..actions.drafts import attach_diagram, require_open
from ..actions.proposals import propose_change
from ..actions.signing import sign_draft, sign_results
from ..drafts import current_revision, work_on
from ..layout import layout_of
from ..models import Revision
from .drafts import OwnVisitView
from .flattening import flatten
from .revisions import RevisionSerializer, SignedFormsSerializer
from .sent_content import SentContent

SIGNED = {201: RevisionSerializer, 200: RevisionSerializer}
WHY = "Why signed results change. A first signature needs none."


class SubmissionSerializer(SignedFormsSerializer):
    """Forms A.1 to A.3 of one visit."""

    reason = OptionalText(help_text=WHY)


class SignatureSerializer(Shape):
    sha256 = serializers.CharField(help_text="That of the draft as you checked it.")
    reason = OptionalText(help_text=WHY)


class Signing(ViewSetMixin, OwnVisitView):
    lookup_value_converter = "uuid"

    @extend_schema(request=SubmissionSerializer, responses=SIGNED)
    @action(["post"], detail=True)
    def sign(self, request: Request, **route: Any) -> Response:
        """Sign these results in your name. The same results again make no new revision, and give 200."""
        visit = self.get_object()
        before = current_revision(visit)
        return self._signed(self._submit(sign_results, visit), before)

    @extend_schema(request=SignatureSerializer, responses=SIGNED)
    @action(["post"], detail=True, url_path="draft/sign")
    def sign_draft(self, request: Request, **route: Any) -> Response:
        """Sign the draft in your name, unless it has changed since you checked it."""
        visit = self.get_object()
        work = work_on(self.actor, visit)
        before = current_revision(visit)
        with SentContent(work.layout, flatten(work.layout, work.content)).naming_errors():
            return self._signed(sign_draft(self.actor, visit=visit, **self.given(SignatureSerializer)), before)

    @extend_schema(request=SubmissionSerializer, responses={201: BallotSerializer})
    @action(["post"], detail=True)
    def propose(self, request: Request, **route: Any) -> Response:
        """After Draft A: ask all laboratories to let these results replace the signed ones. It needs a `reason`."""
        return self.show(BallotSerializer, self._submit(propose_change, self.get_object()), 201)

    @extend_schema(request=PictureSerializer, responses={201: FileSerializer})
    @action(["post"], detail=True)
    def diagrams(self, request: Request, **route: Any) -> Response:
        """Upload a diagram of the facility. Send its `id` as `facility.diagram`."""
        diagram = attach_diagram(self.actor, visit=self.get_object(), **self.given(PictureSerializer))
        return self.show(FileSerializer, diagram, 201)

    def _submit(self, write: Callable[..., Any], visit: Visit) -> Any:
        require_open(self.actor, visit)
        sent = self.given(SubmissionSerializer)
        received = SentContent(layout_of(self.actor.comparison, visit), sent)
        with received.naming_errors():
            return write(self.actor, visit=visit, content=received.content, reason=sent.get("reason", ""))

    def _signed(self, revision: Revision, before: Revision | None) -> Response:
        return self.show(RevisionSerializer, revision, 200 if revision == before else 201)
