"""What the portal makes of a page while it is being typed."""

from dataclasses import dataclass, field

from kcportal.comparisons.protocol import Protocol

from ..cells import read_cells
from ..content import Content
from ..plausibility import doubts
from ..remarks import Remark
from ..validation import gaps_in
from .computed import computed
from .pages import GridPage


@dataclass
class Review:
    computed: dict[str, str] = field(default_factory=dict)
    problems: list[Remark] = field(default_factory=list)
    warnings: list[Remark] = field(default_factory=list)


def review(protocol: Protocol, page: GridPage, content: Content, *, as_finished: bool) -> Review:
    """An empty cell is a problem only once the page is taken `as_finished`."""
    found = Review()
    for sheet in page.sheets:
        table, unread = read_cells(sheet, content.table(sheet.key), protocol, content.form)
        found.computed |= computed(sheet, table, content.form)
        found.problems += unread or (gaps_in(sheet, table, protocol, content.form) if as_finished else [])
        found.warnings += doubts(sheet, table, protocol, content.form)
    return found
