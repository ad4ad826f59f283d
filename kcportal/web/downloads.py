"""Responses that hand over a file without letting it act as a page of this site."""

import mimetypes
import re
import unicodedata
from io import BytesIO
from typing import IO

from django.http import FileResponse

from kcportal.documents.photographs import PictureError, stripped

FileContent = bytes | IO[bytes]

# A policy under which a file can load nothing and run nothing.
INERT = "default-src 'none'; sandbox"
LONGEST_NAME = 150
# Media types that a browser would run or apply. A file of one is sent as plain bytes.
ACTIVE_TYPE = re.compile(r"html|[/+]xml$|script|css")


def download(content: FileContent, name: str) -> FileResponse:
    """Any file, to be saved."""
    content_type = mimetypes.guess_type(safe_name(name))[0]
    if not content_type or ACTIVE_TYPE.search(content_type):
        content_type = "application/octet-stream"
    return _respond(_as_file(content), name, content_type, as_attachment=True)


def show_image(content: FileContent, name: str, most_pixels: int | None = None) -> FileResponse:
    """An upload. If it really is a picture, it is shown without its metadata. Anything else is saved."""
    content = _as_file(content).read()
    try:
        picture = stripped(content, most_pixels)
    except PictureError:
        return download(content, name)
    return _respond(BytesIO(picture.content), name, picture.media_type)


def show_pdf(content: FileContent, name: str) -> FileResponse:
    """A PDF that the portal wrote, never an upload: browsers' PDF viewers do not start in a sandbox."""
    return _respond(_as_file(content), name, "application/pdf", policy="frame-ancestors 'none'")


def safe_name(name: str) -> str:
    """A name that every system can save, with nothing in it that hides its true ending."""
    # Unicode's category C holds the control characters, among them those that reverse the writing direction.
    visible = "".join(character for character in name if not unicodedata.category(character).startswith("C"))
    allowed = re.sub(r'[\\/:*?"<>|]', "-", visible)  # Windows forbids these.
    shortened = allowed[-LONGEST_NAME:]  # from the front, so that the ending stays
    return shortened.strip(" .") or "download"


def _as_file(content: FileContent) -> IO[bytes]:
    return BytesIO(content) if isinstance(content, bytes) else content


def _respond(
    file: IO[bytes], name: str, content_type: str, *, as_attachment: bool = False, policy: str = INERT
) -> FileResponse:
    headers = {"Content-Security-Policy": policy, "X-Content-Type-Options": "nosniff"}
    return FileResponse(
        file, as_attachment=as_attachment, filename=safe_name(name), content_type=content_type, headers=headers
    )
