"""What the coordinator has written, as a report's material."""

import re
from collections.abc import Sequence
from typing import Any

from django.db.models import QuerySet

from kcportal.comparisons.models import Attachment, Audience, Comparison

from ..models import Wording
from ..texts import PASSAGES, stated_defaults
from .structs import OwnSection, Rewording

# Looser than the reader of marks, which takes too long to load for every page that asks whether a draft is current.
PICTURE_NAME = re.compile(r"\]\(\s*<?([\w.-]+)")


def own_content(comparison: Comparison, wordings: Sequence[Wording]) -> dict[str, Any]:
    """The fields of `Material` that come from these wordings, by name."""
    ordered = sorted(wordings, key=lambda wording: (wording.position, wording.key))
    passages, sections, paragraphs = [], [], []
    for each in ordered:
        if each.key in PASSAGES:
            passages.append(each)
        elif each.is_section:
            own = OwnSection(key=each.key, title=each.title, text=each.text, place=each.place, neighbour=each.section)
            sections.append(own)
        elif each.is_paragraph:
            paragraphs.append(rewording_of(each))
    names: set[str] = set()
    for wording in wordings:
        if wording.has_marks and "![" in wording.text:
            names.update(PICTURE_NAME.findall(wording.text))
    # Only the pictures that a text shows count, so that uploading another puts no draft out of date.
    pictures = {}
    if names:
        pictures = dict(own_pictures(comparison).filter(name__in=names).values_list("name", "sha256"))
    return {
        "texts": stated_defaults(comparison) | {each.key: each.text for each in passages},
        "authors_are_typed": any(each.key == "authors" for each in passages),
        "marked_texts": tuple(each.key for each in passages if each.has_marks),
        "own_sections": tuple(sections),
        "reworded_paragraphs": tuple(paragraphs),
        "pictures": pictures,
    }


def rewording_of(wording: Wording) -> Rewording:
    return Rewording(
        key=wording.key, text=wording.text, generated=wording.default, section=wording.section, place=wording.place
    )


def own_pictures(comparison: Comparison) -> QuerySet[Attachment]:
    """Those that were uploaded for the coordinator's texts. Readers see them only within an issued report."""
    return comparison.attachments.filter(audience=Audience.EVALUATIONS, media_type__startswith="image/")
