"""A warning of an evaluation: a sentence for people, with a kind by which a program knows it."""

from enum import StrEnum
from typing import Self


class WarningKind(StrEnum):
    """Evaluations are stored with these values, so they never change."""

    # Of one visit. These read "visit (measurands): cause."
    SET_WITHOUT_PILOT = "set-without-pilot"
    PILOT_ON_ONE_SIDE = "pilot-on-one-side"
    SAME_STEP = "same-step"
    EXTRAPOLATED = "extrapolated"
    OPPOSITE_SIGNS = "opposite-signs"
    # Of the pilot's visits.
    NO_RANDOM_PART = "no-random-part"
    NO_SCATTER = "no-scatter"
    IGNORED_SLOPE = "ignored-slope"
    # Of sets and variants.
    SEVERAL_SETS = "several-sets"
    SET_APART = "set-apart"
    SET_WITHOUT_REFERENCE = "set-without-reference"
    SEVERAL_VARIANTS = "several-variants"
    # Of the other tables.
    UNUSED_ASSIGNED = "unused-assigned"
    UNUSED_CORRELATION = "unused-correlation"
    UNUSED_LINK = "unused-link"
    LINKS_DISAGREE = "links-disagree"
    OTHER = "other"


OF_ONE_VISIT = (
    WarningKind.SET_WITHOUT_PILOT,
    WarningKind.PILOT_ON_ONE_SIDE,
    WarningKind.SAME_STEP,
    WarningKind.EXTRAPOLATED,
    WarningKind.OPPOSITE_SIGNS,
)


class WarningText(str):
    """It is the sentence itself, so it can be printed and compared like any text.

    >>> warning = WarningText("The links disagree.", WarningKind.LINKS_DISAGREE)
    >>> warning, warning.kind == "links-disagree"
    ('The links disagree.', True)
    """

    kind: WarningKind

    def __new__(cls, text: str, kind: str = WarningKind.OTHER) -> Self:
        warning = super().__new__(cls, text)
        warning.kind = WarningKind(kind)
        return warning


# What was stored before warnings had kinds. These are the words of that time: do not follow a change of wording here.
_STORED_WORDS = {
    "): the pilot never measured this set": WarningKind.SET_WITHOUT_PILOT,
    "): the pilot measured on one side of it only": WarningKind.PILOT_ON_ONE_SIDE,
    "): the pilot has a visit with the same step": WarningKind.SAME_STEP,
    "): its date lies outside the pilot's": WarningKind.EXTRAPOLATED,
    "): its value and the pilot's have opposite signs": WarningKind.OPPOSITE_SIGNS,
    "states no random part": WarningKind.NO_RANDOM_PART,
    "about the curve is unknown": WarningKind.NO_SCATTER,
    "have a significant slope": WarningKind.IGNORED_SLOPE,
    "Results from several sets are compared directly": WarningKind.SEVERAL_SETS,
    "no included laboratory joins set": WarningKind.SET_APART,
    "so it has no reference value and is left out": WarningKind.SET_WITHOUT_REFERENCE,
    "has no assigned value": WarningKind.SET_WITHOUT_REFERENCE,
    "has more than one included variant": WarningKind.SEVERAL_VARIANTS,
    "There are assigned values but no results": WarningKind.UNUSED_ASSIGNED,
    "matches no results, and is not used": WarningKind.UNUSED_CORRELATION,
    "is in the link table but": WarningKind.UNUSED_LINK,
    "The link laboratories do not agree": WarningKind.LINKS_DISAGREE,
}


def with_kind(text: str) -> WarningText:
    """The warning as it is. One that was stored without its kind gets that back."""
    if isinstance(text, WarningText):
        return text
    for words, kind in _STORED_WORDS.items():
        if words in text:
            return WarningText(text, kind)
    return WarningText(text)
