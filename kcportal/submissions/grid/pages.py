"""Which artefacts share a page."""

from dataclasses import dataclass

from ..content import Content
from ..layout import Layout, Sheet

MOST_SHORT_ROWS = 40  # measurands on one page, where only a value and its uncertainty are asked for


@dataclass(frozen=True)
class GridPage:
    sheets: tuple[Sheet, ...]

    @property
    def key(self) -> str:
        return str(self.sheets[0].key)

    @property
    def query(self) -> str:
        return f"?artefact={self.key}"

    @property
    def is_shared(self) -> bool:
        return len(self.sheets) > 1

    @property
    def tab(self) -> str:
        return "Results" if self.is_shared else self.sheets[0].kind.name

    @property
    def title(self) -> str:
        form = max(sheet.form_name for sheet in self.sheets)
        return f"Table {form}: {'results' if self.is_shared else self.sheets[0]}"

    @property
    def size(self) -> int:
        return sum(len(sheet.points) for sheet in self.sheets)

    def values_in(self, content: Content) -> int:
        counted = ((sheet, content.table(sheet.key).counted) for sheet in self.sheets)
        entries = (by_point.get(point.key) for sheet, by_point in counted for point in sheet.points)
        return sum(bool(entry and entry.value.strip(" -")) for entry in entries)


def pages_of(layout: Layout, content: Content) -> list[GridPage]:
    together = GridPage(tuple(sheet for sheet in layout.sheets if sheet.points))
    is_short = not content.form.full and together.size <= MOST_SHORT_ROWS
    if together.sheets and (is_short or together.size == len(together.sheets)):
        return [together]
    return [GridPage((sheet,)) for sheet in together.sheets]
