"""Keeping files. These are steps of other actions, which check the right and record the event."""

import mimetypes
import re
from pathlib import PureWindowsPath

from django.core.exceptions import ValidationError

from kcportal.documents.photographs import PictureError, Stripped, stripped

from .. import store
from ..models import Attachment, Audience, Comparison, Laboratory

LARGEST_PICTURE = 25 * 2**20  # bytes


def attach(
    comparison: Comparison,
    *,
    name: str,
    content: bytes,
    audience: Audience,
    laboratory: Laboratory | None = None,
    media_type: str = "",
) -> Attachment:
    # A browser may send a whole Windows path. A long name keeps its end, where the extension is.
    last_part = PureWindowsPath(name).name
    printable = "".join(filter(str.isprintable, last_part))
    return Attachment.objects.create(
        comparison=comparison,
        name=printable[-200:] or "file",
        media_type=media_type or mimetypes.guess_type(name)[0] or "application/octet-stream",
        size=len(content),
        sha256=store.keep(content),
        audience=audience,
        laboratory=laboratory,
    )


def attach_picture(
    comparison: Comparison, *, name: str, content: bytes, audience: Audience, laboratory: Laboratory | None = None
) -> Attachment:
    """Keep a picture without its metadata."""
    name, picture = read_picture(name, content)
    media_type = picture.media_type
    return attach(
        comparison, name=name, content=picture.content, audience=audience, laboratory=laboratory, media_type=media_type
    )


def read_picture(name: str, content: bytes) -> tuple[str, Stripped]:
    """An upload's name and picture as they are kept. Refuses at once what a report could not print later."""
    too_large = ValidationError(f"{name} is larger than {LARGEST_PICTURE // 2**20} MB. Save it at a lower resolution.")
    if len(content) > LARGEST_PICTURE:
        raise too_large
    try:
        picture = stripped(content)
    except PictureError as error:
        raise ValidationError(f"{name} {error}") from None
    if len(picture.content) > LARGEST_PICTURE:  # A JPEG takes more room than the HEIC that it was made from.
        raise too_large
    return re.sub(r"\.hei[cf]$", ".jpg", name, flags=re.IGNORECASE), picture
