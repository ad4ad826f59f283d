"""From the API's flat lists to stored content, and from a remark on that content back to the field that was sent."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError
from msgspec.structs import replace

from kcportal.comparisons.protocol import Point
from kcportal.record.fields import FORM_FIELDS

from ..content import ArtefactTable, BudgetRow, Content, Entry, Facility
from ..layout import Layout, Sheet
from ..remarks import Remark, field_name
from ..rows import NAMES
from ..variants import NamedResult, with_results
from .flattening import Flat
from .naming import find_point, find_sheet, named_sheets


class SentContent:
    """The `content` that a request's lists stand for. It remembers which field of the request filled each cell."""

    def __init__(self, layout: Layout, flat: Flat) -> None:
        self._sheets = named_sheets(layout)
        self._tables: dict[UUID, dict[str, Any]] = defaultdict(
            lambda: {"points": {}, "before_cleaning": {}, "budget": (), "corrections": {}}
        )
        # The API's name for each field of the content. `_note` adds to it.
        self._fields = {"artefacts": "results", "variants": "results", "content": ""}
        self._named: dict[tuple[Sheet, Point], list[NamedResult]] = defaultdict(list)
        self._read(flat, layout)
        self.content = Content(
            artefacts={key: ArtefactTable(**parts) for key, parts in self._tables.items()},
            facility=Facility(**flat.get("facility", {})),
            reporting=replace(layout.protocol.reporting, **flat.get("reporting", {})),
        )
        for (sheet, point), results in self._named.items():
            if point.key in self.content.table(sheet.key).counted:
                raise ValidationError({"results": f"{sheet.place(point)} is given twice. Give each a `variant`."})
            self.content = with_results(self.content, sheet, point, results)

    def remarks(self, remarks: Iterable[Remark]) -> list[Flat]:
        return [{"field": self._field(remark.field), "message": str(remark)} for remark in remarks]

    @contextmanager
    def naming_errors(self) -> Iterator[None]:
        """Let an action's refusal name the fields of the request."""
        try:
            yield
        except ValidationError as error:
            if not hasattr(error, "error_dict"):
                raise
            errors: dict[str, list[str]] = defaultdict(list)
            for name, messages in error.message_dict.items():
                errors[self._field(name)] += messages
            raise ValidationError(dict(errors)) from None

    def _field(self, name: str) -> str:
        """The request's name for this field of the content, or for the nearest part that holds it."""
        known = name
        while known and known not in self._fields:
            known = known.rpartition(".")[0]
        return self._fields.get(known, name)

    def _note(self, field: str, *path: object) -> None:
        """Remember that `field` of the request fills this place among the artefacts' tables."""
        self._fields[field_name(("artefacts", *path))] = field

    def _read(self, flat: Flat, layout: Layout) -> None:
        for sheet in layout.sheets:
            self._note("cleaning", sheet.key, "counts")
            self._note("budget", sheet.key, "budget")
            self._note("corrections", sheet.key, "corrections")
        errors: dict[str, list[str]] = {}

        @contextmanager
        def collecting_errors() -> Iterator[None]:
            """A row that is refused does not stop the rest, so one answer names all that is wrong."""
            try:
                yield
            except ValidationError as error:
                errors.update(error.message_dict)

        for part, read in (("results", self._entry), ("budget", self._component), ("corrections", self._correction)):
            for index, row in enumerate(flat.get(part, ())):
                with collecting_errors():
                    read(row, f"{part}.{index}")
        for name, when in flat.get("cleaning", {}).items():
            with collecting_errors():
                sheet = find_sheet(self._sheets, name, f"cleaning.{name}")
                self._tables[sheet.key]["counts"] = when
        if errors:
            raise ValidationError(errors)

    def _entry(self, row: Flat, at: str) -> None:
        sheet = find_sheet(self._sheets, row["artefact"], f"{at}.artefact")
        point = find_point(sheet, row.get("point", ""), f"{at}.point")
        part = "before_cleaning" if row.get("before_cleaning") else "points"
        entry = Entry(**{key: row[key] for key in NAMES if key in row})
        if row.get("variant"):
            self._named[sheet, point].append(NamedResult(row["variant"], entry, row.get("counts", False)))
        elif point.key in self._tables[sheet.key][part]:
            raise ValidationError({at: f"{sheet.place(point)} is given twice."})
        else:
            self._tables[sheet.key][part][point.key] = entry
        for field in FORM_FIELDS:
            self._note(f"{at}.{field.api_name}", sheet.key, part, point.key, field.name)

    def _component(self, row: Flat, at: str) -> None:
        sheet = find_sheet(self._sheets, row["artefact"], f"{at}.artefact")
        table = self._tables[sheet.key]
        path = (sheet.key, "budget", len(table["budget"]))  # of the row that this one becomes
        self._note(f"{at}.name", *path, "name")
        self._note(f"{at}.rho", *path, "rho")
        u = {}
        for label, text in row.get("u", {}).items():
            point = find_point(sheet, label, f"{at}.u.{label}")
            u[point.key] = text
            self._note(f"{at}.u.{label}", *path, "u", point.key)
        component = BudgetRow(name=row.get("name", ""), u=u, rho=row.get("rho", ""))
        table["budget"] = (*table["budget"], component)

    def _correction(self, row: Flat, at: str) -> None:
        sheet = find_sheet(self._sheets, row["artefact"], f"{at}.artefact")
        point = find_point(sheet, row.get("point", ""), f"{at}.point")
        name = f"{row['name']}-{row['condition']}" if row.get("condition") else row["name"]
        inputs = self._tables[sheet.key]["corrections"].setdefault(name, {})
        if point.key in inputs:
            raise ValidationError({at: f"This correction of {sheet.place(point)} is given twice."})
        inputs[point.key] = dict(row["inputs"])
        self._note(f"{at}.inputs", sheet.key, "corrections", name, point.key)
