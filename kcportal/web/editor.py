"""What the editor of marked text (partials/editor.html) asks of its page: a preview, or the marks for a file."""

import hashlib
import shutil
from collections.abc import Callable
from pathlib import PureWindowsPath
from typing import Protocol

from django.core.exceptions import ValidationError
from django.http import HttpRequest, JsonResponse
from django.utils.text import slugify

MOST_PROBLEMS = 20  # that are told at once


class KeepPicture(Protocol):
    def __call__(self, *, name: str, content: bytes) -> str:
        """Store it, and give the name by which a text shows it. Raises ValidationError if it is no picture."""


def is_asking(request: HttpRequest) -> bool:
    return request.method == "POST" and "editor" in request.POST


def reads_word() -> bool:
    """Asked here, since loading the converter to ask it would slow the first page with an editor."""
    return shutil.which("pandoc") is not None


def picture_name(name: str, content: bytes) -> str:
    """A name that needs no escaping. It has a piece of the hash, so that it always means the same picture."""
    words = slugify(PureWindowsPath(name).stem)[:30].strip("-_") or "picture"
    ending = "png" if content.startswith(b"\x89PNG") else "jpg"  # any other picture is kept as a JPEG
    return f"{words}-{hashlib.sha256(content).hexdigest()[:8]}.{ending}"


def answer(
    request: HttpRequest, *, preview: Callable[[str], tuple[str, list[str]]], keep_picture: KeepPicture
) -> JsonResponse:
    """`preview` turns a text into HTML and its problems. A file comes back as the marks to insert for it."""
    upload = request.FILES.get("file")
    if upload is None:
        html, problems = preview(request.POST.get("text", "").replace("\r\n", "\n").replace("\0", ""))
        return JsonResponse({"html": html, "problems": problems[:MOST_PROBLEMS]})
    name = upload.name or "file"
    try:
        if request.POST["editor"] == "word":
            return _word(name, upload.read(), keep_picture)
        return JsonResponse({"picture": keep_picture(name=name, content=upload.read())})
    except ValidationError as error:
        return JsonResponse({"problems": error.messages}, status=400)


def _word(name: str, content: bytes, keep_picture: KeepPicture) -> JsonResponse:
    from kcportal.documents.markdown.from_word import WordError, from_word

    def keep(name: str, content: bytes) -> str:
        try:
            return keep_picture(name=name, content=content)
        except ValidationError as error:
            if getattr(error, "code", "") == "storage":
                raise
            raise ValueError from error

    try:
        converted = from_word(content, keep)
    except WordError as error:
        raise ValidationError(f"{name} was not added. {error}") from None
    return JsonResponse({"text": converted.text, "losses": converted.losses})
