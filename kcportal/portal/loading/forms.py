from typing import Any

from django import forms
from django.core.exceptions import ValidationError

from kcportal.comparisons.forms.protocol.agreeing import ComparisonNameForm
from kcportal.comparisons.forms.protocol.method import MethodFields
from kcportal.comparisons.protocol import Method
from kcportal.sheets import SheetError, read_links
from kcportal.submissions.files.forms import FileForm
from kcportal.submissions.files.held import Held
from kcportal.submissions.files.intake import for_page

from .table import LoadedTable


class FilesForm(FileForm):
    link = forms.FileField(
        required=False,
        label="Link table",
        help_text="Only if the reference value is to come from an earlier comparison.",
    )

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.fields["file"].label = "Table of results"


class DetailsForm(ComparisonNameForm, MethodFields):
    """What a table does not say of its comparison."""

    pilot = forms.ChoiceField(label="Pilot laboratory")
    quantity = forms.CharField(required=False, max_length=200, label="Quantity")
    unit = forms.CharField(required=False, max_length=40, label="Unit of the values")
    linked_to = forms.CharField(required=False, max_length=100, label="The earlier comparison")

    def __init__(self, *, table: LoadedTable, link: Held | None, **options: Any) -> None:
        super().__init__(**options)
        # Values of different sets cannot be compared directly, so differences from the pilot are offered.
        several_sets = len({row.set for row in table.results.rows}) > 1
        self.initial = self.starting_from(Method(difference="absolute" if several_sets else None))
        self.table, self.link = table, link
        self.initial["unit"] = table.results.unit
        self.fields["pilot"].choices = [(lab, lab) for lab in table.labs]  # type: ignore[attr-defined]
        if link is None:
            del self.fields["linked_to"]

    @property
    def about(self) -> list[forms.BoundField]:
        return [field for field in self if field.name not in Method.__struct_fields__]

    @property
    def analysis(self) -> list[forms.BoundField]:
        return [field for field in self if field.name in Method.__struct_fields__]

    def arguments(self) -> dict[str, Any]:
        """Those of `load_comparison`. The link table is read last, because its scale follows from the choices."""
        about = {field.name: self.cleaned_data[field.name] for field in self.about}
        return {"table": self._linked(), "method": self.chosen(), **about}

    def _linked(self) -> LoadedTable:
        if self.link is None:
            return self.table
        relative = self.cleaned_data["difference"] == "relative"
        unit = self.cleaned_data["unit"]
        try:
            links = read_links(self.link.content, self.link.name, relative=relative, unit=unit)
        except SheetError as error:
            raise ValidationError([f"{self.link.name}: {problem}" for problem in for_page(error.problems)]) from error
        return LoadedTable(self.table.results, links)
