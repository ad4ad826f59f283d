"""The generated paragraphs, and which of them the coordinator has reworded.

A paragraph has no name in the code. It is known again by its words, so a rewording outlives new numbers, and a
release that mends the sentence or moves it to another section. Any difference is told to the coordinator.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher

from kcportal.documents import Document, Items, Paragraph
from kcportal.documents.markdown import as_marks
from kcportal.documents.numbering import Numbering, outline
from kcportal.findings.words import key

from ..material.structs import Rewording

# The share of their words that two paragraphs have in common, if they are to count as one.
ALIKE_IN_ITS_SECTION, ALIKE_ELSEWHERE = 0.5, 0.75
WORD = re.compile(r"[^\W\d]+")  # numbers are what is expected to change


@dataclass(frozen=True)
class GeneratedParagraph:
    """A paragraph or a list, as marked text. It is block `index` of its section, and has a `place` such as "2 of 3"."""

    section: str
    index: int
    place: str
    text: str

    @property
    def key(self) -> str:
        """For its address."""
        return f"{key('paragraph', self.section)}-{self.place.split()[0]}"


def generated_paragraphs(document: Document) -> list[GeneratedParagraph]:
    numbering = Numbering(document)
    found = []
    for _, section in outline(document.sections):
        if section.key == "changes":  # they are those of one version
            continue
        blocks = [(index, block) for index, block in enumerate(section.blocks) if isinstance(block, Paragraph | Items)]
        for count, (index, block) in enumerate(blocks, start=1):
            place = f"{count} of {len(blocks)}"
            found.append(GeneratedParagraph(section.key, index, place, as_marks(block, numbering)))
    return found


def matched(
    rewordings: Sequence[Rewording], paragraphs: Sequence[GeneratedParagraph]
) -> dict[GeneratedParagraph, Rewording]:
    """The rewording of each paragraph that has one. The surest pairs are made first; a rewording may be left over."""
    pairs = []
    for reworded in rewordings:
        for candidate in paragraphs:
            pairs.append((_likeness(reworded, candidate), reworded, candidate))
    found: dict[GeneratedParagraph, Rewording] = {}
    for likeness, rewording, paragraph in sorted(pairs, key=lambda pair: -pair[0]):
        if likeness and paragraph not in found and rewording not in found.values():
            found[paragraph] = rewording
    return found


def _likeness(rewording: Rewording, paragraph: GeneratedParagraph) -> float:
    """How surely this is the paragraph that was reworded.

    Above 2: like words in the same section. 1.5: other words at the same place. Up to 1: like words elsewhere. 0: no.
    """
    words = SequenceMatcher(None, WORD.findall(rewording.generated), WORD.findall(paragraph.text), autojunk=False)
    if paragraph.section != rewording.section:
        # The quick ratio is an upper bound, and spares most of the work.
        is_alike = words.quick_ratio() >= ALIKE_ELSEWHERE and words.ratio() >= ALIKE_ELSEWHERE
        return words.ratio() if is_alike else 0
    has_its_place = paragraph.place == rewording.place
    if words.ratio() >= ALIKE_IN_ITS_SECTION:
        # Between two paragraphs of the same words, the numbers decide, and then the place.
        ties = [paragraph.text == rewording.generated, has_its_place]
        return 2 + words.ratio() + sum(ties) / 1000
    # "No result is excluded" may become "Of 9 results, 1 is excluded…".
    return 1.5 if has_its_place else 0
