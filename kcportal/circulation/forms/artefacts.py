"""What the pilot enters about artefacts."""

from typing import Any

from django import forms
from django.core.exceptions import ValidationError

from kcportal.comparisons.models import Comparison
from kcportal.comparisons.protocol import ArtefactType, Protocol
from kcportal.sheets import Cell, SheetError, read_pasted
from kcportal.web.fields import TextField

from ..actions.artefacts import EarlierCalibration
from ..actions.measurands import measurand_names
from ..models import Artefact, Visit
from ..models.artefact import CONDITION_NUMBERS
from ..reading import CoefficientLine, coefficient_lines
from .fields import PictureField, cell_field
from .routes import VisitField


def _whole_type(kind: ArtefactType) -> forms.BooleanField:
    return forms.BooleanField(label=f"Use for every artefact of type {kind.name}", required=False)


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
        self.kind, self.headings = kind, [artefact.comparison.protocol.words.say("Point"), *self.COLUMNS.values()]
        for point in kind.points:
            known = artefact.temperature_coefficients.get(point.key, {})
            for name, heading in self.COLUMNS.items():
                label = f"{heading} for {point.label or kind.name}"
                self.fields[f"{name}-{point.key}"] = cell_field(label, known.get(name, ""), required=False)
        self.fields["whole_type"] = _whole_type(kind)

    def rows(self) -> list[tuple[str, list[forms.BoundField]]]:
        return [
            (point.label or self.kind.name, [self[f"{name}-{point.key}"] for name in self.COLUMNS])
            for point in self.kind.points
        ]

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
                self.fields["-".join((name, *line.keys))] = field
        self.fields["whole_type"] = _whole_type(protocol.artefact_type(artefact.artefact_type))

    def _names(self, line: CoefficientLine) -> dict[str, str]:
        return {name: "-".join((name, *line.keys)) for name in CONDITION_NUMBERS}

    def rows(self) -> list[tuple[str, list[forms.BoundField]]]:
        return [(line.label, [self[field] for field in self._names(line).values()]) for line in self.lines]

    def clean(self) -> dict[str, Any]:
        coefficients = {}
        for line in self.lines:
            fields = self._names(line).items()
            coefficients[line.keys] = {name: self.cleaned_data.get(field, "") for name, field in fields}
        return {"coefficients": coefficients, "whole_type": self.cleaned_data["whole_type"]}


class CalibrationsForm(forms.Form):
    calibrations = TextField(label="Earlier calibrations", rows=12, required=False)

    def __init__(self, *, artefact: Artefact, kind: ArtefactType, **options: Any) -> None:
        super().__init__(**options)
        labels = {point.key: point.label or kind.name for point in kind.points}
        self.keys = {_squeezed(label): key for key, label in labels.items()}
        self.known = ", ".join(labels.values())
        field = self.fields["calibrations"]
        between = "\t" if ";" in self.known else "; "
        field.initial = "\n".join(
            between.join([labels[each.point], str(each.measured_on), each.value, each.u])
            for each in artefact.calibrations.all()
        )
        field.help_text = (
            "Paste four columns from a spreadsheet, or type them with semicolons: point, date, value, standard "
            f"uncertainty. For example: {next(iter(labels.values()))}; 2019-05-21; 1.2345; 0.0012"
        )

    def clean_calibrations(self) -> list[EarlierCalibration]:
        lines = self.cleaned_data["calibrations"].splitlines()
        text = "\n".join(line if "\t" in line else line.replace(";", "\t") for line in lines)
        try:
            rows = [row for row in read_pasted(text).rows if any(cell.text for cell in row)] if text else []
        except SheetError as error:
            raise ValidationError(str(error)) from None
        # Every calibration has digits, so a first row without any is a heading.
        if rows and not any(character.isdigit() for character in "".join(cell.text for cell in rows[0])):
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
        names = {key: name for key, name in measurand_names(comparison.protocol).items() if key not in gone}
        keys = {"/".join(key): key for key in names}
        self.fields["measurands"] = forms.TypedMultipleChoiceField(
            label="Measurands to withdraw",
            choices=[(text, names[key]) for text, key in keys.items()],
            coerce=keys.get,
            widget=forms.CheckboxSelectMultiple({"class": "measurands"}),
        )
        self.order_fields(["measurands"])


def _squeezed(label: str) -> str:
    """Without spaces or capitals, so that "380nm" finds the point "380 nm"."""
    return "".join(label.split()).casefold()
