"""Measuring and shortening labels without laying them out, so that any script is safe and none is slow."""

import re
from functools import lru_cache

from matplotlib.font_manager import findfont, get_font
from matplotlib.ft2font import LoadFlags

FAMILY = "DejaVu Sans"
SIZE = 7.5  # pt
LINE = 9.0  # pt

_NOT_XML = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    return _NOT_XML.sub(" ", text)


@lru_cache(maxsize=4096)
def _advance(character: str) -> float:
    """In ems. A character that the font lacks is set in a fallback font, at worst a square one."""
    font = get_font(findfont(FAMILY))
    if not font.get_char_index(ord(character)):
        return 1.0
    return font.load_char(ord(character), LoadFlags.NO_SCALE).horiAdvance / font.units_per_EM


def width(text: str) -> float:
    return SIZE * sum(map(_advance, printable(text)))


def shorten(text: str, room: float) -> str:
    """Cut from the middle, because long names often differ only in how they end."""
    if width(text) <= room:
        return text
    keep = min(len(text), int(room / 2))
    while True:
        tail = keep // 3
        short = f"{text[: keep - tail].rstrip()}…{text[len(text) - tail :].lstrip()}"
        if keep == 0 or width(short) <= room:
            return short
        keep -= 1


def wrap(text: str, room: float) -> list[str]:
    """Lines broken at spaces; a word wider than the room stays whole."""
    lines: list[str] = []
    for word in text.split():
        if lines and width(f"{lines[-1]} {word}") <= room:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return lines
