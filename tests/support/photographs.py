"""Photographs as a phone saves them: on their side, with a note to turn them, and with where they were taken.

Each shows, the right way up, a red half above a blue half. `phone.heic` is `scene()` and `exif()`, saved with the
encoder of pillow-heif, which the portal does not need.
"""

import io
from pathlib import Path

from PIL import ExifTags, Image

HEIC = Path(__file__).with_name("phone.heic")
CAMERA = "Secret camera"


def scene(width=96, height=64):
    picture = Image.new("RGB", (width, height), "blue")
    picture.paste("red", (0, 0, width // 2, height))
    return picture


def exif():
    notes = Image.Exif()
    notes[ExifTags.Base.Orientation] = 6  # to be turned clockwise
    notes[ExifTags.Base.Make] = CAMERA
    notes[ExifTags.IFD.GPSInfo] = {ExifTags.GPS.GPSLatitudeRef: "N", ExifTags.GPS.GPSLatitude: (48.0, 49.0, 45.0)}
    return notes


def from_phone(kind="JPEG", width=96, height=64):
    if kind == "HEIC":
        return HEIC.read_bytes()
    file = io.BytesIO()
    scene(width, height).save(file, kind, exif=exif(), comment=CAMERA, xmp=CAMERA.encode())
    return file.getvalue()


def assert_stripped_and_upright(content):
    assert CAMERA.encode() not in content
    with Image.open(io.BytesIO(content), formats=["JPEG", "PNG"]) as picture:
        assert not picture.getexif()
        assert picture.height > picture.width
        red, _, blue = picture.convert("RGB").getpixel((picture.width // 2, picture.height // 4))
        assert red > 200 > blue
        return picture.size
