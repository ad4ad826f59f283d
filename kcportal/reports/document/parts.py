"""Pieces that leave themselves out when they have nothing to say."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date

from kcportal.comparisons import store
from kcportal.documents import Block, Figure, Prose, Section


@dataclass(frozen=True, slots=True)
class PassageSlot(Prose):
    """The place of one of `texts.PASSAGES`. `own_content` puts its text there, and drops a section that stays empty."""

    key: str


@dataclass(frozen=True, slots=True)
class TechniqueSlot(Prose):
    """The place of a laboratory's marked text from form A.1, which `own_content` reads and puts there."""

    lab: str
    pictures: dict[str, str]  # the hash of each stored file, by its name


def passage(texts: Mapping[str, str], key: str) -> list[Block]:
    return [PassageSlot(texts.get(key, ""), key)]


def section(key: str, title: str, blocks: Sequence[Block], *subsections: Section | None) -> Section | None:
    kept = [each for each in subsections if each]
    return Section(key, title, blocks, kept) if blocks or kept else None


def prose(text: str | None) -> list[Block]:
    return [Prose(text)] if text and text.strip() else []


def lines(text: str) -> list[str]:
    return [line.strip() for line in text.splitlines() if line.strip()]


def day(on: date | None) -> str:
    return on.isoformat() if on else ""


def picture(key: str, caption: str, sha256: str) -> list[Block]:
    return [Figure(key, caption, store.path(sha256).read_bytes(), caption)] if sha256 else []


def number(typed: str) -> str:
    """A number as it was typed, with the signs of print.

    >>> number("-0.50"), number("inf")
    ('−0.50', '∞')
    """
    return "∞" if typed == "inf" else typed.replace("-", "−")
