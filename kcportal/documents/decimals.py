"""Alignment on the decimal mark: numbers are set flush right, and padded by what their decimals lack."""

import re
from collections.abc import Sequence
from functools import lru_cache

from kcportal.documents.fonts import width

WHOLE_PART = re.compile(r"[<>≤≥±+−-]?\s?\d+(?:[ \u2009\u202f\xa0]\d{3})*(?![\d:/-])")
LONGEST_NUMBER = 30
SPACES = "\N{FIGURE SPACE}\N{PUNCTUATION SPACE}\N{HAIR SPACE}"


def paddings(texts: Sequence[str]) -> list[float]:
    """The room in em to leave after each text of a column. What is not a number gets none."""
    tails = [_tail(text) for text in texts]
    longest = max((tail for tail in tails if tail is not None), default=0)
    return [0 if tail is None else round(longest - tail, 3) for tail in tails]


@lru_cache(maxsize=1024)
def spaces(padding: float) -> str:
    """Spaces as wide as a padding, which cost far less to set than a box."""
    found = ""
    for space in SPACES:
        count = int((padding + 0.04) / width(space))
        found, padding = found + space * count, padding - count * width(space)
    return found


def _tail(text: str) -> float | None:
    """The em that follow a number's whole part, or None if the text is no number."""
    whole = WHOLE_PART.match(text)
    return width(text[whole.end() :]) if whole and len(text) <= LONGEST_NUMBER else None
