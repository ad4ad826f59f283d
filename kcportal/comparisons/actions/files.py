"""Keeping files. These are steps of other actions, which check the right and record the event."""

import io
import mimetypes
import warnings
from pathlib import PureWindowsPath

from django.core.exceptions import ValidationError
from PIL import Image, UnidentifiedImageError

from .. import store
from ..models import Attachment, Audience, Comparison, Laboratory

LARGEST_PICTURE = 25 * 2**20  # bytes
PICTURE_TYPES = {"JPEG": "image/jpeg", "MPO": "image/jpeg", "PNG": "image/png"}  # phones save JPEG as MPO


def attach(
    comparison: Comparison,
    *,
    name: str,
    content: bytes,
    audience: Audience,
    laboratory: Laboratory | None = None,
    media_type: str = "",
) -> Attachment:
    return Attachment.objects.create(
        comparison=comparison,
        name="".join(filter(str.isprintable, PureWindowsPath(name).name))[-200:] or "file",
        media_type=media_type or mimetypes.guess_type(name)[0] or "application/octet-stream",
        size=len(content),
        sha256=store.keep(content),
        audience=audience,
        laboratory=laboratory,
    )


def attach_picture(
    comparison: Comparison, *, name: str, content: bytes, audience: Audience, laboratory: Laboratory | None = None
) -> Attachment:
    """Refuse at once what a report could not print later."""
    if len(content) > LARGEST_PICTURE:
        raise ValidationError(f"{name} is larger than {LARGEST_PICTURE // 2**20} MB. Save it at a lower resolution.")
    media_type = _picture_type(name, content)
    return attach(
        comparison, name=name, content=content, audience=audience, laboratory=laboratory, media_type=media_type
    )


def _picture_type(name: str, content: bytes) -> str:
    try:
        with warnings.catch_warnings(action="error", category=Image.DecompressionBombWarning):
            picture = Image.open(io.BytesIO(content), formats=["JPEG", "PNG"])
        with picture:
            picture.load()
            return PICTURE_TYPES[str(picture.format)]
    except (Image.DecompressionBombError, Image.DecompressionBombWarning):
        raise ValidationError(f"{name} has too many pixels. Save it at a lower resolution.") from None
    except (UnidentifiedImageError, OSError, SyntaxError, ValueError):
        raise ValidationError(f"{name} is not a picture that can be read. Save it as JPEG or PNG.") from None
