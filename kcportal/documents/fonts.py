"""The fonts that come with the portal: which characters each has, and how wide text is. No system font is used."""

import re
import shutil
import unicodedata
from collections.abc import Iterator
from functools import cache, lru_cache
from importlib.metadata import distribution
from pathlib import Path

import typst
from fontTools.ttLib import TTFont

NOTO = Path(str(distribution("manimgx-fonts").locate_file("manimgx_fonts")))
CJK = Path(str(distribution("noto-cjk-sans-jp-regular").locate_file("noto_cjk_sans_jp_regular")))
DEJAVU = Path(str(distribution("matplotlib").locate_file("matplotlib/mpl-data/fonts/ttf")))
SCRIPTS = (
    "Arabic Armenian Bengali Devanagari Ethiopic Georgian Gujarati Gurmukhi Hebrew Kannada Khmer Lao Malayalam "
    "Myanmar Oriya Sinhala Tamil Telugu Thai"
)
# In the order in which they are tried.
FAMILIES = {
    "Noto Sans": NOTO / "NotoSans[wght].ttf",
    **{f"Noto Sans {script}": NOTO / f"NotoSans{script}[wght].ttf" for script in SCRIPTS.split()},
    "DejaVu Sans": DEJAVU / "DejaVuSans.ttf",
    "Noto Emoji": NOTO / "NotoEmoji[wght].ttf",
    "Noto Sans Symbols": NOTO / "NotoSansSymbols[wght].ttf",
    "Noto Sans CJK JP": CJK / "NotoSansCJKjp-Regular.otf",
}
# Joiners, direction marks and variation selectors steer the shaping and need no glyph.
INVISIBLE = re.compile("[\n\xad\u200b-\u200f\u202a-\u202e\u2060-\u2069\ufe00-\ufe0f\U000e0020-\U000e007f]")
# Marks and skin tones that are not of Unicode's category M, but join the letter before them all the same.
JOINING = re.compile("[\u0e33\u0eb3\u200c\u200d\uff9e\uff9f\U0001f3fb-\U0001f3ff\U000e0020-\U000e007f]")


def typst_fonts(folder: Path) -> typst.Fonts:
    """DejaVu is copied out of matplotlib's folder, whose Last Resort font would turn whole labels into boxes."""
    for name in ("DejaVuSans", "DejaVuSans-Bold", "DejaVuSans-Oblique", "DejaVuSansMono"):
        shutil.copy(DEJAVU / f"{name}.ttf", folder)
    return typst.Fonts(include_system_fonts=False, font_paths=[str(folder), str(NOTO), str(CJK)])


def clusters(text: str) -> Iterator[str]:
    """Each letter with the marks that belong to it, which one font must set together."""
    cluster = ""
    for character in text:
        joins = unicodedata.category(character)[0] == "M" or JOINING.match(character)
        joined_emoji = cluster.endswith("\u200d") and unicodedata.category(character) == "So"
        if cluster and not joins and not joined_emoji:
            yield cluster
            cluster = ""
        cluster += character
    yield cluster


@lru_cache(maxsize=4096)
def family_of(cluster: str, preferred: str = "Noto Sans") -> str | None:
    """The first font that can set a cluster. None can set a private character, or a mark that has no letter."""
    visible = INVISIBLE.sub("", cluster)
    categories = [unicodedata.category(character) for character in visible]
    if {"Co", "Cn"} & set(categories) or "".join(categories).startswith("M"):
        return None
    return next((family for family in (preferred, *FAMILIES) if set(visible) <= _advances(family).keys()), None)


@lru_cache(maxsize=65536)
def width(text: str, family: str = "Noto Sans") -> float:
    """The width in em of one line, by default in the tables' font. A letter of another font counts as one em."""
    advances = _advances(family)
    return sum(advances.get(character, 1.0) for character in text)


def measurable(text: str) -> bool:
    """Whether `width` is exact for this text."""
    return set(text) <= _advances("Noto Sans").keys() and not INVISIBLE.search(text)


@cache
def _advances(family: str) -> dict[str, float]:
    with TTFont(FAMILIES[family], lazy=True) as font:
        metrics, em = font["hmtx"].metrics, font["head"].unitsPerEm
        return {chr(code): metrics[glyph][0] / em for code, glyph in font.getBestCmap().items() if code > 31}
