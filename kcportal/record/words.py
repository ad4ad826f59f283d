"""What a protocol calls its artefacts and points: standards and frequencies, samples and analytes."""

import re

from msgspec import Struct

GENERAL_WORD = re.compile(r"\b(?P<article>an? )?(?<!decimal )(?P<word>artefacts?|points?)\b", re.IGNORECASE)
VOWEL_SOUND = re.compile(r"[aeio]|u(?!ni|s)", re.IGNORECASE)


class Words(Struct, frozen=True, kw_only=True):
    """Each as it reads within a sentence."""

    artefact: str = "artefact"
    artefacts: str = "artefacts"
    point: str = "point"
    points: str = "points"

    def say(self, text: str) -> str:
        """One of the portal's own sentences in these words. Never pass it a text or a name that somebody typed.

        >>> Words(artefact="sample", points="analytes").say("Points of an artefact")
        'Analytes of a sample'
        """
        return GENERAL_WORD.sub(self._own_word, text)

    def _own_word(self, found: re.Match[str]) -> str:
        own: str = getattr(self, found["word"].lower())
        if found["article"]:
            own = f"an {own}" if VOWEL_SOUND.match(own) else f"a {own}"
        return own[0].upper() + own[1:] if found[0][0].isupper() else own


def plural_of(word: str) -> str:
    """The regular English one.

    >>> plural_of("gauge block"), plural_of("frequency"), plural_of("gas")
    ('gauge blocks', 'frequencies', 'gases')
    """
    if re.search(r"[^aeiou]y$", word):
        return word[:-1] + "ies"
    return word + "es" if word.endswith(("s", "x", "ch", "sh")) else word + "s"
