"""Makes the labels of an SVG safe for typst, which garbles, or crashes on, one that needs two fonts.

So each stretch of a label in one font becomes a chunk of its own, which a `y` attribute starts.
"""

import re
from html import escape, unescape

from kcportal.documents.fonts import INVISIBLE, clusters, family_of, width

FAMILY, EMOJI = "DejaVu Sans", "Symbola"
LABEL = re.compile(r"(<(?:text|tspan)\b[^>]*>)([^<]+)")
BASELINE = re.compile(r'\sy="([^"]*)"')
ANCHOR = re.compile(r'text-anchor(?::\s*|=")(middle|end)')
# In Indian scripts, a consonant after a virama melts into the letter before it, and needs no room of its own.
JOINED_CONSONANT = re.compile("[\u094d\u09cd\u0acd\u0b4d\u0c4d\u0d4d].")
SHIFTS = {"middle": 0.5, "end": 1.0}


def with_fonts(svg: bytes) -> bytes:
    """The SVG with a font named for every stretch of a label that the usual font cannot set."""
    return LABEL.sub(lambda match: match[1] + _label(match[1], match[2]), svg.decode(errors="replace")).encode()


def _label(tag: str, text: str) -> str:
    if text.isascii() and "&#" not in text and "\x7f" not in text:
        return text
    stretches = _stretches(unescape(text))
    if [family for family, _ in stretches] == [FAMILY]:
        return escape(stretches[0][1])
    baseline, anchor = BASELINE.search(tag), ANCHOR.search(tag)
    y = baseline[1] if baseline else 0
    # Each chunk would be anchored by itself, so all start at the left, and the first moves back for the whole label.
    length = sum(width(letters, family) for family, letters in stretches)
    shift = length * (SHIFTS[anchor[1]] if anchor else 0)
    chunks = []
    for index, (family, letters) in enumerate(stretches):
        dx = _steps(letters, family, -shift if index == 0 else 0)
        chunks.append(f'<tspan font-family="{family}" text-anchor="start" y="{y}" dx="{dx}">{escape(letters)}</tspan>')
    return "".join(chunks)


def _steps(letters: str, family: str, first: float) -> str:
    """The move before each character. typst leaves no room for a vowel sign that stands beside its letter."""
    steps = [first]
    for cluster in clusters(letters):
        signs = JOINED_CONSONANT.sub("", INVISIBLE.sub("", cluster))
        widths = [width(character, family) for character in signs if family != EMOJI]
        steps += [0] * (len(cluster) - 1) + [sum(widths) - max(widths, default=0)]
    return " ".join(f"{step:.3f}em" for step in steps)


def _stretches(text: str) -> list[tuple[str, str]]:
    """Each font's family and its letters. Spaces and punctuation stay with the letters before them."""
    stretches = [(FAMILY, "")]
    for cluster in clusters(text):
        current, letters = stretches[-1]
        family = family_of(cluster, FAMILY if cluster[0].isalpha() or current == EMOJI else current)
        if family is None:
            family, cluster = FAMILY, "\N{REPLACEMENT CHARACTER}"
        if family == current:
            stretches[-1] = (family, letters + cluster)
        else:
            stretches.append((family, cluster))
    return [stretch for stretch in stretches if stretch[1]]
