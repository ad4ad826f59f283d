"""What the pilot enters about artefacts."""

from typing import Any

from django import forms
from django.core.exceptions import ValidationError

from kcportal.comparisons.models import Comparison
from kcportal.comparisons.protocol import ArtefactType, Protocol
from kcportal.sheets import Cell
from kcportal.web.fields import TextField

from ..actions.artefacts import EarlierCalibration
from ..actions.measurands import measurand_names
from ..models import Artefact, Visit
from ..models.artefact import CONDITION_NUMBERS
from ..reading import CoefficientLine, coefficient_lines
from .fields import PictureField, cell_field, typed_table
from .routes import VisitField


def _whole_type(kind: ArtefactType) -> forms.BooleanField:
    return forms.BooleanField(label=f"Use for “{kind.name}” in every set", required=False)


class SerialsForm(forms.Form):
    """A row for each set and a column for each type."""

    def __init__(self, *, comparison: Comparison, **options: Any) -> None:
        super().__init__(**options)
        self.kinds = comparison.protocol.artefact_types
        self.headings = ["Set"] + [kind.name for kind in self.kinds]
        samples = comparison.visits.on_route().filter(one_way=True)
        self.receivers = dict(samples.values_list("set__name", "laboratory__acronym"))
        self.artefacts = list(
            comparison.artefacts.filter(replacement=None).select_related("set").order_by("set__position")
        )
        for artefact in self.artefacts:
            label = f"{artefact.set}, {comparison.protocol.artefact_type(artefact.artefact_type).name}"
            self.fields[str(artefact.pk)] = cell_field(label, artefact.serial)

    def rows(self) -> list[tuple[str, list[forms.BoundField | None]]]:
        cells = {(each.set.name, each.artefact_type): self[str(each.pk)] for each in self.artefacts}
        names = dict.fromkeys(name for name, _ in cells)
        rows = []
        for name in names:
            heading = f"{name}, for {self.receivers[name]}" if name in self.receivers else name
            rows.append((heading, [cells.get((name, kind.key)) for kind in self.kinds]))
        return rows

    def clean(self) -> dict[str, Any]:
        return {"serials": {each: self.cleaned_data.get(str(each.pk), "") for each in self.artefacts}}


class CoefficientsForm(forms.Form):
    COLUMNS = {"value": "Coefficient", "u": "Standard uncertainty"}

    def __init__(self, *, artefact: Artefact, kind: ArtefactType, **options: Any) -> None:
        super().__init__(**options)
        self.kind = kind
        self.headings = [artefact.comparison.protocol.words.say("Point"), *self.COLUMNS.values()]
        for point in kind.points:
            known = artefact.temperature_coefficients.get(point.key, {})
            for name, heading in self.COLUMNS.items():
                label = f"{heading} for {point.label or kind.name}"
                self.fields[f"{name}-{point.key}"] = cell_field(label, known.get(name, ""), required=False)
        self.fields["whole_type"] = _whole_type(kind)

    def rows(self) -> list[tuple[str, list[forms.BoundField]]]:
        rows = []
        for point in self.kind.points:
            cells = [self[f"{name}-{point.key}"] for name in self.COLUMNS]
            rows.append((point.label or self.kind.name, cells))
        return rows

    def clean(self) -> dict[str, Any]:
        typed = self.cleaned_data
        pairs = {}
        for point in self.kind.points:
            pairs[point.key] = (typed.get(f"value-{point.key}", ""), typed.get(f"u-{point.key}", ""))
        return {"coefficients": pairs, "whole_type": typed["whole_type"]}


class ConditionCoefficientsForm(forms.Form):
    """A row for each condition and point."""

    def __init__(self, *, artefact: Artefact, protocol: Protocol, **options: Any) -> None:
        super().__init__(**options)
        self.headings = ["Condition", *CONDITION_NUMBERS.values()]
        self.lines = coefficient_lines(artefact, protocol)
        for line in self.lines:
            for name, heading in CONDITION_NUMBERS.items():
                field = cell_field(f"{heading} for {line.label}", line.numbers.get(name, ""), required=False)
                self.fields[self._field_name(line, name)] = field
        self.fields["whole_type"] = _whole_type(protocol.artefact_type(artefact.artefact_type))

    def _field_name(self, line: CoefficientLine, number: str) -> str:
        return "-".join((number, *line.keys))

    def rows(self) -> list[tuple[str, list[forms.BoundField]]]:
        rows = []
        for line in self.lines:
            cells = [self[self._field_name(line, name)] for name in CONDITION_NUMBERS]
            rows.append((line.label, cells))
        return rows

    def clean(self) -> dict[str, Any]:
        coefficients = {}
        for line in self.lines:
            typed = {name: self.cleaned_data.get(self._field_name(line, name), "") for name in CONDITION_NUMBERS}
            coefficients[line.keys] = typed
        return {"coefficients": coefficients, "whole_type": self.cleaned_data["whole_type"]}


class CalibrationsForm(forms.Form):
    calibrations = TextField(label="Earlier calibrations", rows=12, required=False)

    def __init__(self, *, artefact: Artefact, kind: ArtefactType, **options: Any) -> None:
        super().__init__(**options)
        labels = {point.key: point.label or kind.name for point in kind.points}
        self.keys = {_squeezed(label): key for key, label in labels.items()}
        self.known = ", ".join(labels.values())
        field = self.fields["calibrations"]
        between = "\t" if ";" in self.known else "; "  # a semicolon in a label would split it
        lines = []
        for each in artefact.calibrations.all():
            lines.append(between.join([labels[each.point], str(each.measured_on), each.value, each.u]))
        field.initial = "\n".join(lines)
        first_label = labels[kind.points[0].key]
        point = artefact.comparison.protocol.words.point
        field.help_text = (
            f"Paste four columns from a spreadsheet, or type them with semicolons: {point}, date, value, standard "
            f"uncertainty. For example: {first_label}; 2019-05-21; 1.2345; 0.0012"
        )

    def clean_calibrations(self) -> list[EarlierCalibration]:
        text = self.cleaned_data["calibrations"]
        if not text:
            return []
        rows = [row for row in typed_table(text).rows if any(cell.text for cell in row)]
        # Every calibration has digits, so a first row without any is a heading.
        if rows:
            first_row = "".join(cell.text for cell in rows[0])
            if not any(character.isdigit() for character in first_row):
                rows = rows[1:]
        return [self._read(row) for row in rows]

    def _read(self, row: tuple[Cell, ...]) -> EarlierCalibration:
        texts = [cell.text.strip() for cell in row if cell.text.strip()]
        place = f"Row {row[0].row}"
        if len(texts) != 4:
            raise ValidationError(f"{place} has {len(texts)} entries. Give point, date, value and uncertainty.")
        label, day, value, u = texts
        if _squeezed(label) not in self.keys:
            raise ValidationError(f"{place}: there is no point {label}. The points are {self.known}.")
        dates = forms.DateField(error_messages={"invalid": f"{place}: write the date {day} like 2019-05-21."})
        return EarlierCalibration(self.keys[_squeezed(label)], dates.clean(day), value, u)


class PictureForm(forms.Form):
    picture = PictureField(help_text="JPEG or PNG. Every member sees it, so it must show no calibration value.")

    def __init__(self, *, kind: ArtefactType, **options: Any) -> None:
        super().__init__(**options)
        self.fields["whole_type"] = _whole_type(kind)


class ReplaceForm(forms.Form):
    serial = forms.CharField(label="Serial number of the replacement", max_length=80)
    reason = TextField(label="Why is it replaced?", help_text="The report prints this.", rows=3)

    def __init__(self, *, visits: list[Visit], **options: Any) -> None:
        super().__init__(**options)
        hint = (
            "From this visit on, the forms ask for the replacement. "
            "For the pilot to measure it first, choose a visit to the pilot, or add one to the route."
        )
        if not any(visit.one_way for visit in visits):  # a sample has only one
            self.fields["visit"] = VisitField(visits, label="First measured at", help_text=hint)


class WithdrawForm(forms.Form):
    reason = TextField(label="Why?", help_text="Every member reads this at once, so give no result.", rows=3)

    def __init__(self, *, comparison: Comparison, **options: Any) -> None:
        super().__init__(**options)
        gone = set(comparison.withdrawn_measurands.values_list("artefact_type", "point"))
        choices, keys_by_choice = [], {}
        for keys, name in measurand_names(comparison.protocol).items():
            if keys not in gone:
                choice = "/".join(keys)
                choices.append((choice, name))
                keys_by_choice[choice] = keys
        self.fields["measurands"] = forms.TypedMultipleChoiceField(
            label="Measurands to withdraw",
            choices=choices,
            coerce=keys_by_choice.get,
            widget=forms.CheckboxSelectMultiple({"class": "measurands"}),
        )
        self.order_fields(["measurands"])


def _squeezed(label: str) -> str:
    """Without spaces or capitals, so that "380nm" finds the point "380 nm"."""
    return "".join(label.split()).casefold()
