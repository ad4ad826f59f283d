"""What the steps of the editor share."""

from collections.abc import Iterator, Sequence
from typing import Any, ClassVar, cast

from django import forms
from django.core.exceptions import ValidationError
from django.http import QueryDict
from django.utils.html import escape

from kcportal.sheets.text import tidy

from ...models import Comparison
from ...protocol import Protocol
from .lists import checked_name, number_in, refuse_repeats

SPARE_ROWS = 3


class StepForm(forms.Form):
    """One step of the editor. It shows some fields of the protocol, and gives their new values."""

    title: ClassVar[str]
    lead: ClassVar[str]
    what: ClassVar[str]  # completes "Changed ..." in the history
    edits: ClassVar[tuple[str, ...]]  # fields of the protocol
    page: ClassVar[str] = "step"  # its template
    in_own_words: ClassVar[tuple[str, ...]] = ()  # the fields whose label and help take the protocol's words

    opened = forms.CharField(widget=forms.HiddenInput)  # the fingerprint of what the page began with

    def __init__(self, *, comparison: Comparison, protocol: Protocol, **options: Any) -> None:
        super().__init__(**options)
        self.comparison, self.protocol = comparison, protocol
        for name in self.in_own_words:
            field = self.fields[name]
            field.label = protocol.words.say(str(field.label))
            field.help_text = escape(protocol.words.say(str(field.help_text)))
        self.initial = {"opened": protocol.fingerprint(self.edits), **self.prepare()}

    def worded_lead(self) -> str:
        return self.protocol.words.say(self.lead)

    def prepare(self) -> dict[str, Any]:
        """Add the fields that depend on the protocol, and return what all fields start with."""
        return {name: getattr(self.protocol, name) for name in self.edits}

    def changes(self) -> dict[str, Any]:
        """The new value of each field in `edits`."""
        return {name: self.cleaned_data[name] for name in self.edits}

    def preview(self) -> dict[str, Any] | None:
        """What the page must show of a valid form before that may be saved."""
        return None

    def resend(self, **values: str) -> None:
        """Have the page come back with these values in place of those that were sent."""
        self.data = cast(QueryDict, self.data).copy()
        for name, value in values.items():
            self.data[name] = value


class RowsForm(StepForm):
    """A step with a table of named things. Each row carries its key, so that a thing can be renamed."""

    page = "rows"
    columns: ClassVar[dict[str, str]]  # the heading of each attribute, the name first
    numbers: ClassVar[tuple[str, ...]]  # the columns that hold one

    def add_rows(self, things: Sequence[Any]) -> dict[str, str]:
        """Add a row of fields for each thing, and some empty ones. Returns their initial values.

        A form that was sent gets as many rows as its page had, since the protocol may have changed meanwhile.
        """
        self.keys = {thing.key for thing in things}
        if self.is_bound:
            size = 0
            while f"name_{size + 1}" in self.data:
                size += 1
        else:
            size = len(things) + SPARE_ROWS
        self.row_numbers = range(1, size + 1)

        for row in self.row_numbers:
            self.fields[f"key_{row}"] = forms.CharField(required=False, widget=forms.HiddenInput)
            for column, heading in {"order": "Order", **self.columns, "remove": "Remove"}.items():
                label = f"{heading}, row {row}"
                field = forms.BooleanField if column == "remove" else forms.CharField
                self.fields[f"{column}_{row}"] = field(label=label, required=False)
                self.fields[f"{column}_{row}"].widget.attrs |= {"aria-label": label, "autocomplete": "off"}

        initial = {f"order_{row}": str(row) for row in self.row_numbers}
        for row, thing in enumerate(things, 1):
            for name in ("key", *self.columns):
                initial[f"{name}_{row}"] = getattr(thing, name)
        return initial

    def table(self) -> Iterator[dict[str, Any]]:
        for row in self.row_numbers:
            cells = [(column, self[f"{column}_{row}"]) for column in ("order", *self.columns)]
            yield {"key": self[f"key_{row}"], "cells": cells, "remove": self[f"remove_{row}"]}

    def other_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self.declared_fields if name != "opened"]

    def read_rows(self) -> dict[int, dict[str, str]]:
        """The rows that are filled in and stay, by number, in their new order. A fault becomes an error at its cell."""
        rows = {}
        unused_keys = set(self.keys)
        for row in sorted(self.row_numbers, key=self._place):
            cells = {column: tidy(self.cleaned_data.get(f"{column}_{row}", "")) for column in self.columns}
            if not any(cells.values()) or self.cleaned_data[f"remove_{row}"]:
                continue
            key = self.cleaned_data.get(f"key_{row}", "")
            rows[row] = {"key": key if key in unused_keys else ""}  # a colleague may have removed it meanwhile
            unused_keys.discard(key)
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
        """The key by which a row is sorted, from the number typed in its "Order" cell.

        A row that is given another's number takes that one's place, so one change is enough to move it.
        """
        typed = self.cleaned_data.get(f"order_{row}") or str(row)
        if not (typed.isdecimal() and len(typed) < 6):
            self.add_error(f"order_{row}", "Give the row's place as a whole number, such as 1.")
            return row, 0
        return int(typed), int(typed) - row
