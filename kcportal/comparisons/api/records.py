"""The history, and files."""

from contextlib import suppress
from typing import Any
from uuid import UUID

from django.http import FileResponse
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request

from kcportal.documents.photographs import PictureError, stripped
from kcportal.web.api.schema import FILE
from kcportal.web.downloads import download

from ..audit import history
from ..guards import expect, get_part
from ..models import Attachment, Event
from .base import Listing, MemberView
from .links import Hyperlink


class EventSerializer(serializers.ModelSerializer[Event]):
    # No key: the gaps between keys would tell how much is hidden.
    laboratory = Hyperlink("laboratory-detail", "laboratory_id", allow_null=True)

    class Meta:
        model = Event
        fields = ("at", "who", "kind", "text", "laboratory")


class Events(Listing):
    """Who did what and when, as far as you may see. The newest is first."""

    serializer_class = EventSerializer
    filters = {"kind": "kind"}

    def visible(self) -> Any:
        return history(self.actor)


class FileSerializer(serializers.ModelSerializer[Attachment]):
    url = Hyperlink("file", "pk")

    class Meta:
        model = Attachment
        fields = ("url", "id", "name", "media_type", "size", "sha256")


class AttachmentFile(MemberView):
    """An uploaded file. A picture comes without its metadata."""

    @extend_schema(responses=FILE)
    def get(self, request: Request, slug: str, pk: UUID) -> FileResponse:
        attachment = get_part(self.actor, Attachment, pk)
        expect(self.actor.sees(attachment.audience, attachment.laboratory))
        content = attachment.read()
        # An earlier release kept a picture's metadata.
        with suppress(PictureError):
            content = stripped(content).content
        return download(content, attachment.name)
