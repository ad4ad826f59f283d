"""The coordinator's texts, pictures and options. They reach readers with the next version."""

import secrets
from copy import copy
from typing import TYPE_CHECKING, Any

import msgspec
from django.core.exceptions import ValidationError

import analysis
from kcportal.comparisons.access import Actor
from kcportal.comparisons.actions.files import attach_picture
from kcportal.comparisons.audit import record
from kcportal.comparisons.guards import action, require
from kcportal.comparisons.models import Audience, Comparison
from kcportal.web.editor import MOST_PROBLEMS, picture_name

from ..material.gathering import options_of
from ..material.own_content import own_pictures
from ..material.structs import OptionalParts
from ..models import Choice, Wording
from ..rendering import alternative_options
from ..texts import NEW_SECTION, PASSAGES, PLACES, defaults

if TYPE_CHECKING:
    from ..manuscript import EditableText, Manuscript

MOST_OWN_SECTIONS = 100


def manuscript_of(comparison: Comparison, built: "Manuscript | None" = None) -> "Manuscript":
    """Building one takes seconds. So a page does it before it takes the lock, and passes it on as `built`."""
    # The libraries that draw and set take a second to load, which a process that edits no report should not pay.
    from ..manuscript import Manuscript

    return built if built and built.is_current() else Manuscript(comparison)


def texts_to_check(comparison: Comparison) -> list["EditableText"]:
    """The coordinator's texts whose findings have changed, or that refer to something that is gone."""
    if not comparison.wordings.exists():
        return []
    return [each for each in manuscript_of(comparison).editable.values() if each.warnings]


@action
def write(actor: Actor, *, key: str, text: str, has_marks: bool = False, built: "Manuscript | None" = None) -> None:
    """Save the coordinator's words for a passage or a generated paragraph. Empty words leave it out.

    Text that equals the default goes on following the default. Without `has_marks`, a passage prints as it is typed.
    """
    from kcportal.documents import markdown

    require(actor.may_evaluate)
    manuscript = manuscript_of(actor.comparison, built)
    editable = _editable(manuscript, key)
    if editable.is_section:
        raise ValidationError({"key": "That is a section of your own, which is saved with its title and place."})
    text = text.strip()
    wording = worded(editable, text)
    as_marks = text
    if editable.passage:
        wording.default = defaults(actor.comparison, manuscript.findings)[key].strip()
        if not editable.takes_marks:
            wording.has_marks = False
        elif not has_marks:
            wording.has_marks, as_marks = False, markdown.escaped(text)
        elif editable.wording and text == editable.text:
            # Plain text that is saved unchanged stays as it is, and so puts no draft out of date.
            wording.text, wording.has_marks = editable.wording.text, editable.wording.has_marks
        else:
            wording.has_marks = markdown.has_marks(text)
    if as_marks == editable.default:
        restore(actor, key=key, built=manuscript)
        return
    _save(manuscript, wording)
    record(actor, "report.worded", f"Wrote the report's text under “{editable.title}”.", Audience.EVALUATIONS)


@action
def write_section(
    actor: Actor,
    *,
    key: str = NEW_SECTION,
    title: str,
    text: str,
    place: str,
    section: str = "",
    built: "Manuscript | None" = None,
) -> Wording:
    """Add or change a section of the coordinator's own. It stands at one of `texts.PLACES`, relative to `section`."""
    require(actor.may_evaluate)
    manuscript = manuscript_of(actor.comparison, built)
    if key == NEW_SECTION and sum(each.is_section for each in manuscript.wordings) >= MOST_OWN_SECTIONS:
        raise ValidationError(
            f"A report has at most {MOST_OWN_SECTIONS} sections of your own. Use headings within one."
        )
    if key != NEW_SECTION and not _editable(manuscript, key).is_section:
        raise ValidationError({"key": "That is no section of your own."})
    if place not in PLACES:
        raise ValidationError({"place": f"Choose from {', '.join(PLACES)}."})
    if place != "appendix" and section not in dict(manuscript.places(without=key)):
        raise ValidationError({"section": "Choose a section of the report."})
    if not title.strip() and (place != "within" or not text.strip()):
        raise ValidationError({"title": "Give it a title. Only text that goes within a section needs none."})
    wording = placed(manuscript, key, title=title, text=text, place=place, section=section)
    saved = next((each for each in manuscript.wordings if each.key == key), None)
    if saved and saved.position != wording.position:
        _leave_behind(manuscript, saved, ("before", "after"))
    _save(manuscript, wording)
    what = f"the section “{wording.title}”" if wording.title else "added text"
    record(actor, "report.worded", f"Wrote {what} of the report.", Audience.EVALUATIONS)
    return wording


def worded(editable: "EditableText", text: str) -> Wording:
    """The unsaved wording of a passage or a paragraph, with this marked text."""
    fresh = Wording(key=editable.key if editable.passage else Wording.PARAGRAPH + secrets.token_hex(6))
    wording = copy(editable.wording) if editable.wording else fresh
    wording.text, wording.has_marks = text, True
    if paragraph := editable.paragraph:
        wording.default, wording.section, wording.place = paragraph.text, paragraph.section, paragraph.place
    return wording


def placed(manuscript: "Manuscript", key: str, *, title: str, text: str, place: str, section: str) -> Wording:
    """The unsaved wording of an own section. One that is new or moved is placed last, so it goes just where asked."""
    saved = next((each for each in manuscript.wordings if each.key == key), None)
    wording = copy(saved) if saved else Wording(key=Wording.SECTION + secrets.token_hex(6))
    if place == "appendix":
        section = ""
    if (wording.place, wording.section) != (place, section):
        wording.position = max((each.position for each in manuscript.wordings), default=0) + 1
    wording.title, wording.text, wording.has_marks = " ".join(title.split()), text.strip(), True
    wording.place, wording.section = place, section
    return wording


def _leave_behind(manuscript: "Manuscript", leaving: Wording, places: tuple[str, ...]) -> None:
    """The sections that were put at these places of one that moves or goes stay where they are, and take its place."""
    for each in manuscript.wordings:
        if each.is_section and each.title and each.section == leaving.key and each.place in places:
            each.section, each.place = leaving.section, leaving.place
            each.save(update_fields=["section", "place"])


def _save(manuscript: "Manuscript", wording: Wording) -> None:
    """Refuse at once what the report could not print later."""
    if wording.has_marks:
        written = manuscript.composed_with(wording).texts.get(wording.key)
        if written and written.problems:
            raise ValidationError({"text": written.problems[:MOST_PROBLEMS]})
    wording.comparison = manuscript.comparison
    wording.save()


@action
def restore(actor: Actor, *, key: str, built: "Manuscript | None" = None) -> None:
    """Go back to the default or generated text, or remove an own section. The history keeps the words that go."""
    require(actor.may_evaluate)
    manuscript = manuscript_of(actor.comparison, built)
    editable = _editable(manuscript, key)
    own = editable.wording
    if own is None:
        return
    own.delete()
    text = f"Went back to the default text under “{editable.title}”. It had read: {own.text}"
    if own.is_section:
        _leave_behind(manuscript, own, ("before", "after", "within"))
        text = f"Removed “{editable.title}” from the report. It had read: {own.text}"
    record(actor, "report.unworded", text, Audience.EVALUATIONS)


@action
def add_picture(actor: Actor, *, name: str, content: bytes) -> str:
    """Keep a picture for the coordinator's texts, and give the name by which they show it."""
    require(actor.may_evaluate)
    kept_as = picture_name(name, content)
    if not own_pictures(actor.comparison).filter(name=kept_as).exists():
        attach_picture(actor.comparison, name=kept_as, content=content, audience=Audience.EVALUATIONS)
        record(actor, "report.picture", f"Uploaded the picture {kept_as} for the report.", Audience.EVALUATIONS)
    return kept_as


@action
def choose(actor: Actor, /, *, bilateral: bool = False, alternative: str = "", **of_alternative: Any) -> None:
    """Set the optional parts of the report. `alternative` names a method, and any further arguments are its options."""
    require(actor.may_evaluate)
    options = OptionalParts(bilateral=bilateral, alternative=alternative, **of_alternative)
    if alternative:
        alternative_options(analysis.Options(), options)
    if options != options_of(actor.comparison):
        Choice.objects.update_or_create(comparison=actor.comparison, defaults={"data": msgspec.to_builtins(options)})
        record(actor, "report.options", "Changed the optional parts of the report.", Audience.EVALUATIONS)


def _editable(manuscript: "Manuscript", key: str) -> "EditableText":
    if key not in manuscript.editable:
        raise ValidationError({"key": f"The report has no such passage. Choose from {', '.join(PASSAGES)}."})
    return manuscript.editable[key]
