"""The measuring technique of form A.1, where it is marked text.

The reader of marks takes a while to load, so it is imported only for a text that needs it.
"""

from datetime import date
from typing import TYPE_CHECKING

from msgspec.structs import replace

from kcportal.comparisons.access import Actor
from kcportal.comparisons.models import Attachment, Laboratory

from .content import Facility

if TYPE_CHECKING:
    from kcportal.documents import Block


def as_marks(facility: Facility) -> str:
    """For the editor. Plain text is shown as the marks that print it as it was typed."""
    if facility.has_marks or not facility.technique:
        return facility.technique
    from kcportal.documents.markdown import escaped

    return escaped(facility.technique)


def with_marked(facility: Facility, text: str, actor: Actor, laboratory: Laboratory) -> Facility:
    """The form with this text from the editor, and with those of the laboratory's pictures that it shows."""
    from kcportal.documents.markdown import has_marks

    if text == as_marks(facility):
        return facility
    pictures = {}
    if "![" in text:
        own = Attachment.objects.filter(actor.visible(), laboratory=laboratory, media_type__startswith="image/")
        pictures = {name: key for name, key in own.values_list("name", "pk") if f"]({name})" in text}
    return replace(facility, technique=text, has_marks=has_marks(text), pictures=list(pictures.values()))


def read_technique(facility: Facility) -> tuple[list["Block"], list[str]]:
    """The marked text as blocks, with its own list of sources, and what is wrong with it."""
    from kcportal.documents import References
    from kcportal.documents.markdown import Surroundings, read

    pictures = {each.name: each for each in Attachment.objects.filter(pk__in=facility.pictures)}

    def picture(name: str) -> bytes:
        if name not in pictures:
            raise LookupError("no picture of this name has been uploaded. Add it with the button Picture")
        return pictures[name].read()

    written = read(facility.technique, Surroundings("technique", "technique.", picture, has_subsections=False))
    blocks = [*written.blocks, References(written.sources)] if written.sources else written.blocks
    return blocks, written.problems + written.dangling(lambda key: key in written.names)


def preview(facility: Facility) -> tuple[str, list[str]]:
    """As HTML that is numbered by itself, and its problems."""
    from kcportal.documents import Document, html_blocks

    blocks, problems = read_technique(facility)
    return html_blocks(blocks, Document(title="", date=date.min, blocks=blocks)), problems
