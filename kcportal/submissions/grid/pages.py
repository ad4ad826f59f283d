"""Which artefacts share a table, and which tables share a page."""

from dataclasses import dataclass

from ..content import Content
from ..layout import Layout, Sheet

MOST_TOGETHER = 40  # measurands; with more, each table has a page of its own


@dataclass(frozen=True)
class GridPart:
    """The artefacts of one table, or of one page."""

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
        what = "results" if self.is_shared else str(self.sheets[0])
        if any(sheet.is_later_round for sheet in self.sheets):
            return f"Table A.3: {what}, measured again"
        return f"Table A.2: {what}"

    @property
    def size(self) -> int:
        return sum(len(sheet.points) for sheet in self.sheets)

    def values_in(self, content: Content) -> int:
        """How many of its measurands have a value. A dash means that it was not measured."""
        count = 0
        for sheet in self.sheets:
            entries = content.table(sheet.key).counted
            for point in sheet.points:
                if point.key in entries and entries[point.key].value.strip(" -"):
                    count += 1
        return count


def tables_of(layout: Layout, content: Content) -> list[GridPart]:
    """A table for each artefact, or one for all if they are a short list or have a single point each."""
    together = _all_of(layout)
    is_short = not content.form.full and together.size <= MOST_TOGETHER
    has_one_point_each = together.size == len(together.sheets)
    if together.sheets and (is_short or has_one_point_each):
        return [together]
    return [GridPart((sheet,)) for sheet in together.sheets]


def pages_of(layout: Layout, content: Content) -> list[GridPart]:
    """One page with all tables, each under the one before. If that would be too long, a page for each."""
    together = _all_of(layout)
    if together.sheets and together.size <= MOST_TOGETHER:
        return [together]
    return tables_of(layout, content)


def _all_of(layout: Layout) -> GridPart:
    return GridPart(tuple(sheet for sheet in layout.sheets if sheet.points))
