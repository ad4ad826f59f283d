from collections import Counter
from collections.abc import Callable, Mapping
from typing import Any

from django import forms
from django.core.exceptions import ValidationError

from kcportal import sheets
from kcportal.comparisons.forms.protocol.agreeing import ComparisonNameForm
from kcportal.comparisons.forms.protocol.method import MethodFields
from kcportal.comparisons.protocol import Method
from kcportal.submissions.files.forms import FileForm
from kcportal.submissions.files.held import HeldFile
from kcportal.submissions.files.intake import for_page

from .table import LoadedTable

OTHER_TABLES = ("link", "assigned", "correlations")  # the fields for files that few comparisons have
HOST = "(host)"


class FilesForm(FileForm):
    link = forms.FileField(
        required=False,
        label="Link table",
        help_text="If the reference value is to come from an earlier comparison.",
    )
    assigned = forms.FileField(
        required=False,
        label="Assigned values",
        help_text="If the reference value is known, as from weighing. Columns: artefact, point, value, u, and set "
        "where each sample has its own.",
    )
    correlations = forms.FileField(
        required=False,
        label="Correlations between laboratories",
        help_text="If one takes its scale from another. Columns: lab, other, correlation.",
    )

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.fields["file"].label = "Table of results"


class DetailsForm(ComparisonNameForm, MethodFields):
    """What a table does not say of its comparison."""

    pilot = forms.ChoiceField(label="Pilot laboratory")
    host = forms.CharField(
        required=False,
        max_length=60,
        label="The host's acronym",
        widget=forms.TextInput({"data-shown-when": f"pilot={HOST}"}),
    )
    quantity = forms.CharField(required=False, max_length=200, label="Quantity")
    unit = forms.CharField(required=False, max_length=40, label="Unit of the values")
    linked_to = forms.CharField(required=False, max_length=100, label="The earlier comparison")

    def __init__(self, *, table: LoadedTable, others: Mapping[str, HeldFile], **options: Any) -> None:
        """`others` are the files of `OTHER_TABLES` that were sent."""
        super().__init__(**options)
        self.table, self.others = table, others
        self.first_method = self._fitting_method()
        self.initial = self.starting_from(self.first_method)
        self.initial["unit"] = table.results.unit
        # The pilot usually measures most often.
        self.initial["pilot"] = Counter(row.lab for row in table.rows).most_common(1)[0][0]
        labs = [(lab, lab) for lab in table.labs]
        self.fields["pilot"].choices = [*labs, (HOST, "A host with no result")]  # type: ignore[attr-defined]
        reference = self.fields["reference_lab"]
        reference.widget = forms.Select(reference.widget.attrs, [("", ""), *labs])
        if "link" not in others:
            del self.fields["linked_to"]
        if all(row.unit for row in table.rows) and not table.results.unit:
            del self.fields["unit"]  # each measurand has its own

    def _fitting_method(self) -> Method:
        """Values of different sets cannot be compared directly, so they are joined as the routes allow."""
        if "assigned" in self.others:
            return Method(method="assigned")
        most_sets = max(map(len, self.table.sets_by_lab.values()))
        if most_sets == 1:
            return Method()
        in_all = [lab for lab, sets in self.table.sets_by_lab.items() if len(sets) == len(self.table.set_names)]
        if len(in_all) == 1 or "link" in self.others:
            return Method(difference="absolute")
        return Method(method="least-squares")

    @property
    def shows_analysis(self) -> bool:
        return bool(self.errors) or self.first_method != Method()

    @property
    def about(self) -> list[forms.BoundField]:
        return [field for field in self if field.name not in Method.__struct_fields__]

    @property
    def analysis(self) -> list[forms.BoundField]:
        return [field for field in self if field.name in Method.__struct_fields__]

    def clean_host(self) -> str:
        host: str = self.cleaned_data["host"]
        if self.cleaned_data.get("pilot") == HOST and not host:
            raise ValidationError("Name the laboratory that organised the comparison.")
        return host

    def arguments(self) -> dict[str, Any]:
        """Those of `load_comparison`. The other tables are read last, because their scale follows from the choices."""
        about = {field.name: self.cleaned_data[field.name] for field in self.about}
        host = about.pop("host")
        unit = about.get("unit", "")
        if about["pilot"] == HOST:
            about["pilot"] = host
        links = self._read(
            "link",
            sheets.read_links,
            relative=self.cleaned_data["difference"] == "relative",
            unit=unit,
            units=self.table.results.units(unit),
        )
        units = {(row.artefact, row.point): row.unit or unit for row in self.table.rows}
        assigned = self._read("assigned", sheets.read_assigned, units=units)
        correlations = self._read("correlations", sheets.read_correlations)
        table = LoadedTable(self.table.results, links, assigned, correlations)
        return {"table": table, "method": self.chosen(), **about}

    def _read(self, name: str, reader: Callable[..., Any], **options: Any) -> Any:
        file = self.others.get(name)
        if file is None:
            return None
        try:
            return reader(file.content, file.name, **options)
        except sheets.SheetError as error:
            raise ValidationError([f"{file.name}: {problem}" for problem in for_page(error.problems)]) from error
