"""A picture as the portal keeps and shows it: the right way up, and with nothing in the file but its pixels.

A phone writes into each photograph where and when it was taken, and with which device.
"""

import io
import warnings
from typing import Literal, NamedTuple

import pi_heif
from PIL import Image, ImageOps

# An iPhone saves HEIC. Its depth maps and thumbnails are of no use here.
pi_heif.register_heif_opener(thumbnails=False, depth_images=False, aux_images=False)

FORMATS = ("JPEG", "PNG", "HEIF")
THUMBNAIL = 480  # pixels along the longer side
# What a PNG may say about how to draw it.
PNG_DRAWING = {"dpi", "aspect", "gamma", "srgb", "chromaticity", "transparency", "interlace"}
PNG_END = b"IEND\xaeB`\x82"
JPEG_END = b"\xff\xd9"


class Stripped(NamedTuple):
    content: bytes
    format: Literal["png", "jpeg"]

    @property
    def media_type(self) -> str:
        return f"image/{self.format}"


class PictureError(ValueError):
    """Its text completes a sentence that starts with the file's name."""


def stripped(content: bytes, most_pixels: int | None = None) -> Stripped:
    """A JPEG, PNG or HEIC picture without its metadata, and with at most `most_pixels` along each side.

    A PNG stays one, and the others become JPEG. A file that needs no change keeps its bytes, so that stripping it a
    second time costs no quality.
    """
    try:
        with warnings.catch_warnings(action="error", category=Image.DecompressionBombWarning):
            Image.open(io.BytesIO(content), formats=FORMATS).verify()
        with Image.open(io.BytesIO(content), formats=FORMATS) as original:
            kind: Literal["png", "jpeg"] = "png" if original.format == "PNG" else "jpeg"
            if most_pixels and max(original.size) > most_pixels:
                original.thumbnail((most_pixels, most_pixels))
            else:
                original.load()
                if _is_bare(original, content):
                    return Stripped(content, kind)
            upright = ImageOps.exif_transpose(original)
        return Stripped(_saved_bare(upright, kind), kind)
    except (Image.DecompressionBombError, Image.DecompressionBombWarning):
        raise PictureError("has too many pixels. Save it at a lower resolution.") from None
    except (OSError, SyntaxError, ValueError, EOFError, RuntimeError):  # The last two are libheif's.
        raise PictureError("is not a picture that can be read. Save it as JPEG or PNG.") from None


def _is_bare(picture: Image.Image, content: bytes) -> bool:
    """Whether the file has no metadata. Some phones append a second picture or a film, so its end counts too."""
    if picture.format == "PNG":
        has_notes = bool(picture.info.keys() - PNG_DRAWING or getattr(picture, "private_chunks", None))
        return not has_notes and content.endswith(PNG_END)
    if picture.format == "JPEG":
        segments = [name for name, _ in getattr(picture, "applist", [])]
        return segments == ["APP0"] and content.endswith(JPEG_END) and content.count(JPEG_END) == 1
    return False


def _saved_bare(picture: Image.Image, kind: str) -> bytes:
    if kind == "jpeg":
        picture = picture.convert("RGB")
    # Pillow would write a comment or a colour profile back from `info`.
    picture.info = {name: value for name, value in picture.info.items() if name == "transparency"}
    file = io.BytesIO()
    picture.save(file, kind, quality=90)
    return file.getvalue()
