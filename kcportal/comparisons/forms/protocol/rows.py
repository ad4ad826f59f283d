from collections.abc import Iterator, Sequence
from itertools import count, takewhile
from typing import Any, ClassVar

from django import forms
from django.core.exceptions import ValidationError

from kcportal.sheets.text import tidy

from .base import StepForm
from .lists import checked_name, number_in, refuse_repeats

SPARE_ROWS = 3


class RowsForm(StepForm):
    """A step with a table of named things. Each row carries its key, so that a thing can be renamed."""

    page = "rows"
    columns: ClassVar[dict[str, str]]  # the heading of each attribute, the name first
    numbers: ClassVar[tuple[str, ...]]  # the columns that hold one

    def add_rows(self, things: Sequence[Any]) -> dict[str, str]:
        """Returns what the rows start with. A form that was sent has the rows that its page had."""
        self.keys = {thing.key for thing in things}
        sent = sum(1 for _ in takewhile(lambda row: f"name_{row}" in self.data, count(1)))
        self.row_numbers = range(1, (sent if self.is_bound else len(things) + SPARE_ROWS) + 1)
        for row in self.row_numbers:
            self.fields[f"key_{row}"] = forms.CharField(required=False, widget=forms.HiddenInput)
            for column, heading in {"order": "Order", **self.columns, "remove": "Remove"}.items():
                label = f"{heading}, row {row}"
                field = forms.BooleanField if column == "remove" else forms.CharField
                self.fields[f"{column}_{row}"] = field(label=label, required=False)
                self.fields[f"{column}_{row}"].widget.attrs |= {"aria-label": label, "autocomplete": "off"}
        shown = ("key", *self.columns)
        cells = {f"{name}_{row}": getattr(thing, name) for row, thing in enumerate(things, 1) for name in shown}
        return cells | {f"order_{row}": str(row) for row in self.row_numbers}

    def table(self) -> Iterator[dict[str, Any]]:
        for row in self.row_numbers:
            cells = [(column, self[f"{column}_{row}"]) for column in ("order", *self.columns)]
            yield {"key": self[f"key_{row}"], "cells": cells, "remove": self[f"remove_{row}"]}

    def other_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self.declared_fields if name != "opened"]

    def read_rows(self) -> dict[int, dict[str, str]]:
        """The rows that are filled in and stay, by number, in their new order. A fault becomes an error at its cell."""
        rows, free = {}, set(self.keys)
        for row in sorted(self.row_numbers, key=self._place):
            cells = {column: tidy(self.cleaned_data.get(f"{column}_{row}", "")) for column in self.columns}
            if any(cells.values()) and not self.cleaned_data[f"remove_{row}"]:
                key = self.cleaned_data.get(f"key_{row}", "")
                rows[row] = {"key": key if key in free else ""}  # a colleague may have removed it meanwhile
                free.discard(key)
                for column in self.columns:
                    try:
                        rows[row][column] = self.read_cell(column, cells)
                    except ValidationError as error:
                        self.add_error(f"{column}_{row}", error)
        refuse_repeats(cells["name"] for cells in rows.values() if "name" in cells)
        return rows

    def read_cell(self, column: str, cells: dict[str, str]) -> str:
        if column == "name" and not cells["name"]:
            raise ValidationError("Give it a name, or empty the row.")
        if column in self.numbers:
            return number_in(cells[column], cells.get("unit", self.protocol.unit))
        return cells[column] if column == "description" else checked_name(cells[column])

    def _place(self, row: int) -> tuple[int, int]:
        """A row that is given another's number takes that one's place, so one change is enough to move it."""
        typed = self.cleaned_data.get(f"order_{row}") or str(row)
        if not (typed.isdecimal() and len(typed) < 6):
            self.add_error(f"order_{row}", "Give the row's place as a whole number, such as 1.")
            return row, 0
        return int(typed), int(typed) - row
