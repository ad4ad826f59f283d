"""The report as its coordinator edits it: every text in its place, and what is wrong with any of them.

It follows the latest evaluation. Until there is one, it has only the sections that every report has.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import msgspec
from django.utils import timezone

from kcportal.comparisons.models import Comparison
from kcportal.documents import (
    Block,
    Document,
    Equation,
    Figure,
    Heading,
    References,
    Section,
    Table,
    Text,
    html_blocks,
    html_sections,
)
from kcportal.documents.markdown import escaped
from kcportal.documents.numbering import Numbered, Numbering, outline
from kcportal.documents.spans import plain
from kcportal.findings import Findings
from kcportal.submissions.results import signed_tables

from . import texts
from .document import generated_document
from .document.own_content import OWN_SCOPE, UNTITLED, Composition, compose
from .document.paragraphs import GeneratedParagraph, generated_paragraphs, matched
from .document.parts import PassageSlot, passage
from .material.gathering import current_material
from .material.own_content import own_content, rewording_of
from .models import VersionName, Wording
from .rendering import Report

EVERY_REPORT = {
    "introduction": "Introduction",
    "participants": "Participants",
    "organisation": "Organisation",
    "artefacts": "Artefacts",
    "measurand": "Measurand and conditions",
    "results": "Results",
    "method": "Method of evaluation",
    "equivalence": "Degrees of equivalence",
    "discussion": "Discussion",
    "conclusions": "Conclusions",
    "acknowledgements": "Acknowledgements",
    "references": "References",
}
# What an excerpt leaves out: footnote marks, addresses, names, the kinds of references, and the signs of emphasis.
MARKS = re.compile(r"\[\^[^\]]*\]|\]\([^)]*\)|\{#[^}]*\}|!\[|(?<=\[@)[a-z]+:|[\\*~^`#]")
FINDINGS_CHANGED = "The findings have changed since this was written. Check that it still holds, and save it again."
PARAGRAPH_GONE = "The report no longer has the paragraph that this replaced, so it is not printed."
PLACE_GONE = "The section beside which this stood is no longer in the report. It now comes before the discussion."


@dataclass
class EditableText:
    """One of the ten passages, a generated paragraph, or a section of the coordinator's own.

    `key` is for its address. `default` is what the report prints without `wording`, as marked text.
    """

    key: str
    title: str
    default: str = ""
    wording: Wording | None = None
    passage: texts.Passage | None = None
    paragraph: GeneratedParagraph | None = None
    warnings: list[str] = field(default_factory=list)

    @property
    def is_section(self) -> bool:
        return self.key == texts.NEW_SECTION or bool(self.wording and self.wording.is_section)

    @property
    def states_findings(self) -> bool:
        return bool(self.paragraph or (self.passage and self.passage.is_computed))

    @property
    def excerpt(self) -> str:
        """For the list of texts: how it begins, or what it is for."""
        text = self.wording.text if self.wording and self.wording.text else self.default
        first_paragraph, _, _ = text[:500].partition("\n\n")
        hint = self.passage.hint if self.passage else ""
        return MARKS.sub("", first_paragraph) or hint

    @property
    def takes_marks(self) -> bool:
        return not (self.passage and self.passage.is_list)

    @property
    def text(self) -> str:
        """For the editor. Plain text is shown as the marks that print it as it was typed."""
        if self.wording is None:
            return self.default
        if self.wording.has_marks or not self.takes_marks:
            return self.wording.text
        return escaped(self.wording.text)


@dataclass(frozen=True)
class Chapter:
    """A top-level section with the texts in it and in its subsections. One that is still empty has no number."""

    key: str
    number: str
    title: str
    texts: list[EditableText]

    @property
    def shown(self) -> list[EditableText]:
        return [each for each in self.texts if each.wording or not each.paragraph]

    @property
    def generated(self) -> list[EditableText]:
        return [each for each in self.texts if each.paragraph and not each.wording]


class Manuscript:
    def __init__(self, comparison: Comparison) -> None:
        self.comparison = comparison
        self._stored_at_first = self._stored()
        self.wordings = list(comparison.wordings.all())
        self.material = current_material(comparison, signed_tables(comparison))
        self.findings: Findings | None = None
        if evaluation := comparison.evaluations.first():
            self.findings = Report(self.material, evaluation.outcome, evaluation.snapshot).findings

    def is_current(self) -> bool:
        """Whether it still has the coordinator's texts and the evaluation as they are stored."""
        return self._stored_at_first == self._stored()

    def _stored(self) -> tuple[object, ...]:
        latest = self.comparison.evaluations.values_list("pk", flat=True).first()
        return latest, *self.comparison.wordings.order_by("key").values_list()

    @cached_property
    def generated(self) -> Document:
        today = timezone.localdate()
        if self.findings:
            limit = self.findings.snapshot.outlier_limit
            name, software = VersionName(), Report.software
            return generated_document(
                self.material, self.findings, name=name, on=today, software=software, outlier_limit=limit
            )
        sections = []
        for key, general_title in EVERY_REPORT.items():
            title = self.comparison.protocol.words.say(general_title)
            blocks: list[Block] = [Heading(title)]  # stands for what is generated later, so that the section stays
            if key == "references":
                blocks = [References([])]
            elif key in texts.PASSAGES:
                blocks = passage(self.material.texts, key)
            sections.append(Section(key, title, blocks))
        return Document(title="", date=today, abstract=passage({}, "abstract"), sections=sections)

    @cached_property
    def composition(self) -> Composition:
        return compose(self.generated, self.material, self.findings)

    def composed_with(self, trial: Wording) -> Composition:
        """The report as it would be if this were saved."""
        wordings = [each for each in self.wordings if each.key != trial.key]
        wordings.append(trial)
        material = msgspec.structs.replace(self.material, **own_content(self.comparison, wordings))
        return compose(self.generated, material, self.findings)

    @cached_property
    def editable(self) -> dict[str, EditableText]:
        """By the keys of their addresses."""
        own = {wording.key: wording for wording in self.wordings}
        found = [*self._passages(own), *self._paragraphs(own)]
        for wording in self.wordings:
            if wording.is_section:
                warnings = [PLACE_GONE] if wording.key in self.composition.lost else []
                found.append(EditableText(wording.key, wording.title or UNTITLED, "", wording, warnings=warnings))
        for each in found:
            if each.wording and each.wording.key in self.composition.texts:
                each.warnings += self.composition.texts[each.wording.key].problems
        return {each.key: each for each in found}

    def _passages(self, own: dict[str, Wording]) -> Iterator[EditableText]:
        defaults = texts.defaults(self.comparison, self.findings)
        say = self.comparison.protocol.words.say
        for key, general in texts.PASSAGES.items():
            each = replace(general, title=say(general.title), hint=say(general.hint))
            wording, default = own.get(key), defaults[key].strip()
            has_changed = each.is_computed and wording and wording.default not in ("", default)
            warnings = [FINDINGS_CHANGED] if has_changed else []
            as_marks = default if each.is_list else escaped(default)
            yield EditableText(key, each.title, as_marks, wording, passage=each, warnings=warnings)

    def _paragraphs(self, own: dict[str, Wording]) -> Iterator[EditableText]:
        titles = {section.key: section.title for _, section in outline(self.generated.sections)}
        reworded = [wording for wording in self.wordings if wording.is_paragraph]
        paragraphs = generated_paragraphs(self.generated)
        pairs = matched([rewording_of(wording) for wording in reworded], paragraphs)
        for paragraph in paragraphs:
            title = f"{titles[paragraph.section]}, paragraph {paragraph.place.split()[0]}"
            wording = own[pairs[paragraph].key] if paragraph in pairs else None
            warnings = [FINDINGS_CHANGED] if wording and wording.default != paragraph.text else []
            yield EditableText(paragraph.key, title, paragraph.text, wording, paragraph=paragraph, warnings=warnings)
        for wording in reworded:
            if rewording_of(wording) not in pairs.values():
                yield EditableText(wording.key, "A reworded paragraph", "", wording, warnings=[PARAGRAPH_GONE])

    def chapters(self) -> list[Chapter]:
        """Every editable text once, in the order of the report."""
        numbering = Numbering(self.composition.document)
        waiting = dict(self.editable)
        chapters = [Chapter("", "", "Title page", [waiting.pop("authors"), waiting.pop("abstract")])]
        for top in self.composition.sections:
            found = []
            for _, section in outline([top]):
                for key, text in list(waiting.items()):
                    if self._section_of(text) == section.key:
                        found.append(waiting.pop(key))
            label = numbering.get(top)
            chapters.append(Chapter(top.key, label.heading if label else "", top.title, found))
        if waiting:
            chapters.append(Chapter("", "", "Not in the report", list(waiting.values())))
        return chapters

    def _section_of(self, text: EditableText) -> str:
        """The key of the section under which a text is listed. Added text without a title goes under its neighbour."""
        if text.paragraph:
            return text.paragraph.section
        if text.wording and text.is_section and not text.wording.title and text.key not in self.composition.lost:
            return text.wording.section
        return self._passage_sections.get(text.key, text.key)

    @cached_property
    def _passage_sections(self) -> dict[str, str]:
        found: dict[str, str] = {}
        for _, section in outline(self.generated.sections):
            found |= {block.key: section.key for block in section.blocks if isinstance(block, PassageSlot)}
        return found

    def places(self, without: str = "") -> list[tuple[str, str]]:
        """The key and the heading of each section beside which another can stand, but not within that one itself."""
        numbering = Numbering(self.composition.document)
        found = []
        skipped_below = 0  # the level of `without`, for as long as the outline is within it
        for level, section in outline(self.composition.sections):
            if skipped_below and level > skipped_below:
                continue
            skipped_below = level if section.key == without else 0
            if not skipped_below:
                label = numbering.get(section)
                found.append((section.key, f"{label.heading if label else ''} {section.title}".strip()))
        return found

    def targets(self) -> dict[str, list[tuple[str, str]]]:
        """What a text can refer to, by kind: the name to write for each, and its label with its caption."""
        document = self.composition.document
        numbering = Numbering(document)
        found: dict[str, list[tuple[str, str]]] = {
            kind: [] for kind in ("figure", "table", "equation", "section", "source")
        }
        for item, key, words in _numbered(document.sections):
            if label := numbering.get(item):
                name = key.removeprefix(OWN_SCOPE) if key.startswith(OWN_SCOPE) else f"{label.kind}:{key}"
                entry = name, f"{label.name} {plain(words, numbering)[:70]}"
                # A typed reference is known by its line, which changes, so it is cited by its number as before.
                if entry not in found[label.kind] and not key.startswith("own-source-"):
                    found[label.kind].append(entry)
        return found

    def preview(self, trial: Wording) -> tuple[str, list[str]]:
        """A text as HTML, numbered as in the report, and its problems."""
        composition = self.composed_with(trial)
        document, written = composition.document, composition.texts.get(trial.key)
        if written is None:
            return "", [PARAGRAPH_GONE]
        if trial.is_section and trial.title:
            html = "".join(each.html for each in html_sections(document, [trial.key], level=3))
        else:
            keys = [section.key for section in written.subsections]
            subsections = html_sections(document, keys, level=3)
            html = html_blocks(written.blocks, document) + "".join(each.html for each in subsections)
        if written.sources:
            html += html_blocks([References(written.sources)], document)
        return html, written.problems


def _numbered(sections: Sequence[Section]) -> Iterator[tuple[Numbered, str, Text]]:
    """All that may have a number, each with its key and the words that tell it from the others."""
    for _, section in outline(sections):
        yield section, section.key, section.title
        for block in section.blocks:
            if isinstance(block, Table | Figure):
                yield block, block.key, block.caption
            elif isinstance(block, Equation):
                yield block, block.name, f"in “{section.title}”"
            elif isinstance(block, References):
                yield from ((source, source.key, source.text) for source in block.sources)
