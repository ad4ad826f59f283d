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
        """How many of the page's measurands have a value. A dash means that it was not measured."""
        count = 0
        for sheet in self.sheets:
            entries = content.table(sheet.key).counted
            for point in sheet.points:
                if point.key in entries and entries[point.key].value.strip(" -"):
                    count += 1
        return count


def pages_of(layout: Layout, content: Content) -> list[GridPage]:
    """A page for each artefact, or one for all if they are a short list or have a single point each."""
    together = GridPage(tuple(sheet for sheet in layout.sheets if sheet.points))
    is_short = not content.form.full and together.size <= MOST_SHORT_ROWS
    has_one_point_each = together.size == len(together.sheets)
    if together.sheets and (is_short or has_one_point_each):
        return [together]
    return [GridPage((sheet,)) for sheet in together.sheets]
