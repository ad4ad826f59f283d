from django.db import models

from .. import store
from .comparison import Part
from .event import Audience
from .people import Laboratory


class Attachment(Part):
    """A file that was uploaded or generated, kept by the hash of its content."""

    name = models.CharField(max_length=200)
    media_type = models.CharField(max_length=100)
    size = models.PositiveBigIntegerField()
    sha256 = models.CharField(max_length=64)
    audience = models.CharField(max_length=20, choices=Audience)
    laboratory = models.ForeignKey(Laboratory, models.PROTECT, null=True, blank=True, related_name="+")

    class Meta:
        default_related_name = "attachments"
        ordering = ["created_at"]

    def __str__(self) -> str:
        return self.name

    def read(self) -> bytes:
        return store.path(self.sha256).read_bytes()
