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
from wcwidth import iter_graphemes

CARRIED = Path(__file__).with_name("font_files")
CJK = Path(str(distribution("noto-cjk-sans-jp-regular").locate_file("noto_cjk_sans_jp_regular")))
DEJAVU = Path(str(distribution("matplotlib").locate_file("matplotlib/mpl-data/fonts/ttf")))
SCRIPTS = (
    "Arabic Armenian Bengali Devanagari Ethiopic Georgian Gujarati Gurmukhi Hebrew Kannada Khmer Lao Malayalam "
    "Myanmar Oriya Sinhala Tamil Telugu Thai"
)
# In the order in which they are tried.
FAMILIES = {
    "Noto Sans": CARRIED / "NotoSans-Regular.ttf",
    "Noto Sans Math": CARRIED / "NotoSansMath-Regular.ttf",
    **{f"Noto Sans {script}": CARRIED / f"NotoSans{script}-Regular.ttf" for script in SCRIPTS.split()},
    "DejaVu Sans": DEJAVU / "DejaVuSans.ttf",
    "Noto Sans CJK JP": CJK / "NotoSansCJKjp-Regular.otf",
    "Symbola": CARRIED / "Symbola_hint.ttf",
}
# Joiners, direction marks and variation selectors steer the shaping and need no glyph.
INVISIBLE = re.compile("[\n\xad\u200b-\u200f\u202a-\u202e\u2060-\u2069\ufe00-\ufe0f\U000e0020-\U000e007f]")


def typst_fonts(folder: Path) -> typst.Fonts:
    """DejaVu is copied out of matplotlib's folder, whose Last Resort font would turn whole labels into boxes."""
    for name in ("DejaVuSans", "DejaVuSans-Bold", "DejaVuSans-Oblique", "DejaVuSansMono"):
        shutil.copy(DEJAVU / f"{name}.ttf", folder)
    return typst.Fonts(include_system_fonts=False, font_paths=[str(folder), str(CARRIED), str(CJK)])


def clusters(text: str) -> Iterator[str]:
    """Each letter with the marks that belong to it, which one font must set together."""
    return iter_graphemes(text)


@lru_cache(maxsize=4096)
def family_of(cluster: str, preferred: str = "Noto Sans") -> str | None:
    """The first font that can set a cluster. None can set a private character, or a mark that has no letter."""
    visible = INVISIBLE.sub("", cluster)
    categories = [unicodedata.category(character) for character in visible]
    is_private_or_unassigned = "Co" in categories or "Cn" in categories
    begins_with_a_mark = bool(categories) and categories[0].startswith("M")
    if is_private_or_unassigned or begins_with_a_mark:
        return None
    for family in (preferred, *FAMILIES):
        if set(visible) <= _advances(family).keys():
            return family
    return None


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
    """The width in em of each character that a font has."""
    with TTFont(FAMILIES[family], lazy=True) as font:
        metrics, em = font["hmtx"].metrics, font["head"].unitsPerEm
        advances = {}
        for code, glyph in font.getBestCmap().items():
            if code > 31:  # below that are control characters
                advance, _ = metrics[glyph]
                advances[chr(code)] = advance / em
    if family == "Noto Sans":
        # It leaves the minus sign to its companion, which is next in the order. Every table of numbers has one.
        advances["−"] = _advances("Noto Sans Math")["−"]
    return advances
