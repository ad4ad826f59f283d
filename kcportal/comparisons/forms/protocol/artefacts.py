from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from msgspec.structs import replace

from kcportal.web.fields import TextField, described

from ...protocol import ArtefactType, Point
from .base import RowsForm, StepForm
from .lists import checked_name, keys_for, new_key, nominal_in, read_cells, refuse_repeats, write_cells
from .measurand_table import MeasurandLine, read_measurands

PointLine = tuple[str, str, str]  # a point's label, nominal value and own unit
ONE_VALUE = [("", "", "")]


class ArtefactsForm(RowsForm):
    title = "Artefacts"
    lead = (
        "List what one set holds. Serial numbers and further sets come later, with the schedule. "
        "For results in another unit than the comparison's, write it with the nominal value: 1 GΩ."
    )
    what = "the artefacts"
    edits = ("artefact_types",)
    columns = {"name": "Name", "nominal": "Nominal value", "description": "Description"}
    numbers = ()
    in_own_words = ("pasted",)

    pasted = TextField(
        required=False,
        label="Add more from a list, or paste your table of measurands",
        help_text="One artefact a line: name; nominal value; description. Or paste a table with its row of "
        "headings, from among: Artefact, Point, Nominal, Unit, Description.",
    )

    def prepare(self) -> dict[str, Any]:
        kinds = self.protocol.artefact_types
        self.measurands: list[MeasurandLine] = []
        return self.add_rows([replace(kind, nominal=_typed(kind.nominal, kind.unit)) for kind in kinds])

    def read_cell(self, column: str, cells: dict[str, str]) -> str:
        """A nominal value keeps its unit until `changes` parts them."""
        if column == "nominal":
            return _typed(*nominal_in(cells[column], self.protocol.unit))
        return super().read_cell(column, cells)

    def clean_pasted(self) -> list[dict[str, str]]:
        """The rows of a plain list. Those of a table with headings go to `self.measurands`."""
        rows: list[dict[str, str]] = []
        measurands = read_measurands(self.cleaned_data["pasted"], self.protocol)
        if measurands is not None:
            self.measurands = measurands
            return rows
        lines = read_cells(self.cleaned_data["pasted"], len(self.columns))
        for number, line in enumerate(lines, 1):
            cells = dict(zip(self.columns, line, strict=True))
            try:
                row = {column: self.read_cell(column, cells) for column in self.columns}
            except ValidationError as error:
                raise ValidationError(f"Line {number}: {error.message}") from None
            rows.append({"key": "", **row})
        return rows

    def clean(self) -> None:
        self.rows = [*self.read_rows().values(), *self.cleaned_data.get("pasted", [])]
        refuse_repeats(row["name"] for row in self.rows if "name" in row)

    def changes(self) -> dict[str, Any]:
        """A new artefact starts with the points that the others share."""
        kinds = self.protocol.artefact_types
        points = {kind.key: kind.points for kind in kinds}
        shared = _shared_lines(kinds) or ONE_VALUE
        edited = []
        for row in self.rows:
            own_points = points.get(row["key"], _points(shared))
            nominal, unit = nominal_in(row["nominal"], self.protocol.unit)
            cells = row | {"key": row["key"] or new_key(), "nominal": nominal, "unit": unit}
            edited.append(ArtefactType(**cells, points=own_points))
        by_name = {kind.name.casefold(): kind for kind in edited}
        for line in self.measurands:
            name = line.artefact.casefold()
            kind = by_name.get(name) or ArtefactType(key=new_key(), name=line.artefact, points=())
            by_name[name] = self._with_measurand(kind, line)
        return {"artefact_types": tuple(by_name.values())}

    def _with_measurand(self, kind: ArtefactType, line: MeasurandLine) -> ArtefactType:
        """A line adds to what is there, and a point of the same name keeps its key."""
        kind = replace(kind, description=line.description or kind.description)
        if not line.point:
            unit = "" if line.unit == self.protocol.unit else line.unit or kind.unit
            return replace(
                kind, nominal=line.nominal or kind.nominal, unit=unit, points=kind.points or _points(ONE_VALUE)
            )
        # The nameless point of an artefact with one value gives way.
        points = {point.label.casefold(): point for point in kind.points if point.label}
        old = points.get(line.point.casefold()) or Point(key=new_key(), label=line.point)
        unit = "" if line.unit == self.protocol.unit_of(kind) else line.unit or old.unit
        points[line.point.casefold()] = replace(old, nominal=line.nominal or old.nominal, unit=unit)
        return replace(kind, points=tuple(points.values()))


class PointsForm(StepForm):
    title = "Points"
    lead = "Each point of an artefact gets a result of its own. It may be a wavelength, a frequency or a substance."
    in_own_words = ("layout", "points")
    what = "the points"
    edits = ("artefact_types",)

    layout = forms.ChoiceField(label="What is measured of each artefact?", widget=forms.RadioSelect)
    points = TextField(
        required=False,
        rows=9,
        shown_when="layout=same",
        label="Points",
        help_text="One a line, with its unit: 500 nm. A point's own nominal value or unit, or both, "
        "may follow a semicolon or a tab: Lead; 12 mg/kg. "
        "To rename a point, change its line and leave it in its place.",
    )

    def prepare(self) -> dict[str, Any]:
        kinds = self.protocol.artefact_types
        say = self.protocol.words.say
        self.fields["layout"].choices = [  # type: ignore[attr-defined]
            ("single", described("It has one value", "As a mass standard or a gauge block has.")),
            ("same", described(say("All have the same points"), "As filters have a list of wavelengths.")),
            ("own", described(say("Each has its own points"), "As polygons with different numbers of faces have.")),
        ]
        shared = _shared_lines(kinds)
        if shared == ONE_VALUE:
            layout = "single"
        elif shared:
            layout = "same"
        else:
            layout = "own"
        initial = {"layout": layout}
        for kind in kinds:
            self.fields[f"points_{kind.key}"] = TextField(
                required=False,
                rows=min(max(len(kind.points), 3), 12),
                shown_when="layout=own",
                label=f"{say('Points')} of {kind.name}",
                help_text="One a line; a nominal value or a unit may follow a semicolon. Leave it empty for one value.",
            )
            initial[f"points_{kind.key}"] = _text(_lines(kind))
        return {**initial, "points": _text(shared or [])}

    def clean(self) -> None:
        layout = self.cleaned_data.get("layout")
        kinds = self.protocol.artefact_types
        say = self.protocol.words.say
        if layout == "same" and not kinds:
            raise ValidationError(say("Points belong to artefacts. Add those first, in the step before this one."))
        if layout == "own":
            self.lines = {kind.key: self._read(f"points_{kind.key}") for kind in kinds}
            return
        if layout == "same" and self.cleaned_data.get("points") == "":
            self.add_error("points", say("List the points, or choose one value for each artefact."))
        shared = self._read("points") if layout == "same" else ONE_VALUE
        self.lines = {kind.key: shared for kind in kinds}

    def changes(self) -> dict[str, Any]:
        kinds = self.protocol.artefact_types
        return {
            "artefact_types": tuple(replace(kind, points=_points(self.lines[kind.key], kind.points)) for kind in kinds)
        }

    def _read(self, name: str) -> list[PointLine]:
        try:
            cells = read_cells(self.cleaned_data.get(name, ""), 2)
            # Where artefacts have units of their own, a point that names the comparison's unit must keep it.
            inherited = "" if any(kind.unit for kind in self.protocol.artefact_types) else self.protocol.unit
            lines = [(checked_name(label), *nominal_in(nominal, inherited)) for label, nominal in cells]
            if len(lines) > 1 and not all(line[0] for line in lines):
                raise ValidationError("Start each line with the point's name.")
            refuse_repeats(line[0] for line in lines)
        except ValidationError as error:
            self.add_error(name, error)
            return ONE_VALUE
        return lines or ONE_VALUE


def _lines(kind: ArtefactType) -> list[PointLine]:
    return [(point.label, point.nominal, point.unit) for point in kind.points]


def _typed(nominal: str, unit: str) -> str:
    return f"{nominal} {unit}".strip()


def _text(lines: list[PointLine]) -> str:
    return write_cells((label, _typed(nominal, unit)) for label, nominal, unit in lines)


def _shared_lines(kinds: tuple[ArtefactType, ...]) -> list[PointLine] | None:
    """The points that all these artefacts have, or None if they differ."""
    first = _lines(kinds[0]) if kinds else ONE_VALUE
    return first if all(_lines(kind) == first for kind in kinds) else None


def _points(lines: list[PointLine], old: tuple[Point, ...] = ()) -> tuple[Point, ...]:
    """Points from typed lines. One that was among the old ones keeps its key, and with it its results."""
    keys = keys_for([line[0] for line in lines], {point.label: point.key for point in old})
    points = []
    for key, (label, nominal, unit) in zip(keys, lines, strict=True):
        points.append(Point(key=key, label=label, nominal=nominal, unit=unit))
    return tuple(points)
