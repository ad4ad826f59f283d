"""Sentences with symbols in them, lists and counts."""

import hashlib
import re
from collections.abc import Iterable
from functools import cache

from kcportal.documents import Column, Emphasis, Paragraph, Symbol, Text, TextRun
from kcportal.figures import Scale
from kcportal.record.measurand import measurand_label

MeasurandNames = tuple[str, str]  # artefact and point, as `Measurand.names` and the analysis give them

NO_BREAK = "\u00a0"
_INDICES = {"i", "j", "l", "m", "p", "k", "I", "N", "ij", "ik"}
# A symbol in backticks with its subscript and superscript, or a {}, or plain words.
_TOKEN = re.compile(r"`([^`_^]+)(?:_([^`^]+))?(?:\^([^`]+))?`|(\{\})|([^`{]+)")


@cache
def _parse(template: str) -> tuple[TextRun | None, ...]:
    """The template's symbols and plain words in order, with None for each {}."""
    runs: list[TextRun | None] = []
    for base, sub, sup, gap, plain in _TOKEN.findall(template):
        if base:
            # A subscript that counts something is a variable, and so italic. One that describes is upright.
            runs.append(Symbol(base, Emphasis(sub) if sub in _INDICES else sub, sup))
        elif gap:
            runs.append(None)
        else:
            runs.append(plain)
    return tuple(runs)


def phrase(template: str, *inserts: TextRun) -> tuple[TextRun, ...]:
    """Our own words, with symbols as `u_ref` or `χ^2`. Users' text goes only into a {}, where it stays text."""
    waiting = list(inserts)
    runs = []
    for run in _parse(template):
        runs.append(waiting.pop(0) if run is None else run)
    return tuple(runs)


def say(template: str, *inserts: TextRun) -> Paragraph:
    return Paragraph(phrase(template, *inserts))


def number_column(template: str, scale: Scale | None = None, group: Text = "") -> Column:
    """The heading may break before its unit, but not within it."""
    unit = f" ({scale.label.replace(' ', NO_BREAK)})" if scale and scale.label else ""
    return Column(phrase(template + "{}", unit), number=True, group=group)


def listed(names: Iterable[str]) -> str:
    *others, last = names
    return f"{', '.join(others)} and {last}" if others else last


def counted(count: int, one: str, many: str = "") -> str:
    return f"{count} {one if count == 1 else many or one + 's'}"


def capitalised(words: str) -> str:
    """For the start of a sentence or a label. "pH" and "α" stay as they are."""
    words = words.strip()
    if words and words[0].isascii() and words.split()[0].islower():
        return words[0].upper() + words[1:]
    return words


def name(measurand: MeasurandNames) -> str:
    return measurand_label(*measurand) or "The measurand"


def about(measurand: MeasurandNames) -> str:
    """For the end of a caption; a comparison of one unnamed measurand needs nothing."""
    return f" for {name(measurand)}" if any(measurand) else ""


def key(kind: str, *names: str) -> str:
    """A key that depends on the names alone, so it is the same in every version of a report."""
    return f"{kind}-{hashlib.sha256(ascii(names).encode()).hexdigest()[:10]}"
