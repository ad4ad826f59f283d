"""Puts what people wrote into the generated report: passages, reworded paragraphs, own sections, and forms A.1."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial

from kcportal.comparisons import store
from kcportal.documents import Block, Document, References, Section, Source
from kcportal.documents.markdown import Surroundings, Written, read
from kcportal.documents.numbering import Numbering, outline
from kcportal.findings import Findings
from kcportal.findings.words import key as key_of

from ..material.structs import Material, OwnSection
from .live_numbers import live_number
from .paragraphs import generated_paragraphs, matched
from .parts import PassageSlot, TechniqueSlot, prose

UNTITLED = "Added text"
OWN_SCOPE = "own."  # begins the key of all that the coordinator names, so that no name clashes with a generated one


@dataclass
class Composition:
    """The whole report, and what became of each text in it, by the text's key."""

    document: Document
    sections: Sequence[Section]  # with those that are left out for being empty
    texts: dict[str, Written]
    lost: list[str] = field(default_factory=list)  # own sections whose place is no longer in the report


def compose(generated: Document, material: Material, findings: Findings | None) -> Composition:
    """The report with people's texts in it.

    `generated` holds a `PassageSlot` or a `TechniqueSlot` wherever such a text goes. `findings` gives the live numbers.
    """
    composer = _Composer(generated, material, findings)
    abstract, _ = composer.blocks(generated.abstract, "", has_subsections=False)
    sections = [composer.section(section) for section in generated.sections]
    own_sections = {own: composer.own_section(own) for own in material.own_sections}
    sections, lost = _placed(sections, own_sections)

    sources: list[Source] = []
    own_keys = {own.key for own in material.own_sections}  # of sections that stay even if they are empty
    for written in composer.texts.values():
        sources += written.sources
        own_keys |= {each.key for _, each in outline(written.subsections)}
    sections = [_with_sources(section, sources) for section in sections]
    document = replace(generated, abstract=abstract, sections=_without_empty(sections, own_keys))
    if any(written.references for written in composer.texts.values()):
        numbering = Numbering(document)
        for written in composer.texts.values():
            written.problems += written.dangling(lambda key: len(numbering.meanings(key)) == 1)
    return Composition(document, sections, composer.texts, lost)


def stored_picture(hashes: dict[str, str], name: str) -> bytes:
    if name not in hashes:
        raise LookupError("no picture of this name has been uploaded. Add it with the button Picture")
    return store.path(hashes[name]).read_bytes()


class _Composer:
    """Reads each text as it meets the text's place, and keeps what it read in `texts`."""

    def __init__(self, generated: Document, material: Material, findings: Findings | None) -> None:
        self.material = material
        self.findings = findings
        self.texts: dict[str, Written] = {}
        self.reworded = {}
        if material.reworded_paragraphs:
            pairs = matched(material.reworded_paragraphs, generated_paragraphs(generated))
            self.reworded = {(each.section, each.index): rewording for each, rewording in pairs.items()}

    def read(self, key: str, text: str, has_subsections: bool = True) -> Written:
        """One of the coordinator's texts."""
        pictures = partial(stored_picture, self.material.pictures)
        numbers = partial(live_number, self.findings)
        surroundings = Surroundings(key, OWN_SCOPE, pictures, numbers, has_subsections)
        written = read(text, surroundings)
        clashes = []
        for other in self.texts.values():
            clashes += [(other, name) for name in other.names if name in written.names]
        for other, name in clashes:
            cause = f"the name “{name.removeprefix(OWN_SCOPE)}” is also given in another text of the report."
            other.problems.append(f"Line {other.names[name]}: {cause}")
            written.problems.append(f"Line {written.names[name]}: {cause}")
        if clashes:  # Its names are kept apart, so that the report can still be numbered.
            written = replace(read(text, replace(surroundings, scope=f"{key}.")), problems=written.problems)
        self.texts[key] = written
        return written

    def own_section(self, own: OwnSection) -> Section:
        written = self.read(own.key, own.text)
        return Section(own.key, own.title, written.blocks, written.subsections)

    def section(self, section: Section) -> Section:
        blocks, own_subsections = self.blocks(section.blocks, section.key)
        generated_subsections = [self.section(each) for each in section.subsections]
        subsections = [*own_subsections, *generated_subsections]
        return replace(section, blocks=blocks, subsections=subsections)

    def blocks(
        self, generated: Sequence[Block], section: str, has_subsections: bool = True
    ) -> tuple[list[Block], list[Section]]:
        """The blocks with people's texts in their places, and the subsections that those texts have."""
        blocks: list[Block] = []
        subsections: list[Section] = []
        for index, block in enumerate(generated):
            if isinstance(block, PassageSlot) and block.key in self.material.marked_texts:
                written = self.read(block.key, self.material.texts[block.key], has_subsections)
                blocks += written.blocks
                subsections += written.subsections
            elif isinstance(block, PassageSlot):
                blocks += prose(self.material.texts.get(block.key, block.text))
            elif isinstance(block, TechniqueSlot):
                # A laboratory's names are its own, and it quotes no live numbers.
                key = key_of("technique", block.lab)
                pictures = partial(stored_picture, block.pictures)
                self.texts[key] = read(block.text, Surroundings(key, f"{key}.", pictures, has_subsections=False))
                blocks += self.texts[key].blocks
            elif rewording := self.reworded.get((section, index)):
                blocks += self.read(rewording.key, rewording.text, has_subsections=False).blocks
            else:
                blocks.append(block)
        return blocks, subsections


def _placed(sections: list[Section], waiting: dict[OwnSection, Section]) -> tuple[list[Section], list[str]]:
    """The report with its own sections, and the keys of those whose place is gone.

    One may hang on another, so each is placed once its neighbour is there.
    """
    lost = []
    while waiting:
        present = {section.key for _, section in outline(sections)}
        ready = [own for own in waiting if own.place == "appendix" or own.neighbour in present]
        if not ready:
            # Give up one whose neighbour is not waiting either, so that those that hang on it can still follow it.
            to_come = {section.key for _, section in outline(list(waiting.values()))}
            orphans = [own for own in waiting if own.neighbour not in to_come]
            own = (orphans or list(waiting))[0]
            lost.append(own.key)
            titled = replace(waiting.pop(own), title=own.title or UNTITLED)
            sections = _inserted(sections, titled, "before", "discussion")
            continue
        own = ready[0]
        new = waiting.pop(own)
        if own.place == "appendix":
            # The list of changes stays last: the final report has none, and no appendix may change its letter then.
            end = len(sections) - 1 if sections[-1].key == "changes" else len(sections)
            sections.insert(end, replace(new, appendix=True))
        else:
            sections = _inserted(sections, new, own.place, own.neighbour)
    return sections, lost


def _inserted(sections: Sequence[Section], new: Section, place: str, neighbour: str) -> list[Section]:
    """The sections with `new` before, after or within the one whose key is `neighbour`.

    Beside a subsection it is a subsection, and beside an appendix an appendix.
    """
    result = []
    for section in sections:
        if section.key != neighbour:
            result.append(replace(section, subsections=_inserted(section.subsections, new, place, neighbour)))
        elif place == "before":
            result += [replace(new, appendix=section.appendix), section]
        elif place == "after":
            result += [section, replace(new, appendix=section.appendix)]
        elif new.title:
            result.append(replace(section, subsections=[*section.subsections, new]))
        else:  # Without a title, it goes on from the section's own text.
            blocks = [*section.blocks, *new.blocks]
            subsections = [*new.subsections, *section.subsections]
            result.append(replace(section, blocks=blocks, subsections=subsections))
    return result


def _with_sources(section: Section, sources: Sequence[Source]) -> Section:
    """The section of references with the texts' own sources. They go last, so that a typed number stays right."""
    if section.key != "references" or not sources:
        return section
    blocks = list(section.blocks)
    for place, block in enumerate(blocks):
        if isinstance(block, References):
            blocks[place] = References([*block.sources, *sources])
    return replace(section, blocks=blocks)


def _without_empty(sections: Sequence[Section], own_keys: set[str]) -> list[Section]:
    kept = []
    for section in sections:
        subsections = _without_empty(section.subsections, own_keys)
        if section.blocks or subsections or section.key in own_keys:
            kept.append(replace(section, subsections=subsections))
    return kept
