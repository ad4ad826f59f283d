from typing import Any

from django import forms

from ...protocol import ANY_CONDITION, CORRECTION_TITLES, TEMPERATURE, Condition
from .base import RowsForm
from .lists import new_key, value_of

CELSIUS = ("", "°C", "° C", "ºC", "℃", "C", "degC")


class ConditionsForm(RowsForm):
    title = "Conditions"
    lead = (
        "Each laboratory reports these, and is warned when one is empty or outside its limits. Leave a number out if "
        "none is prescribed. The first with “temperature” in its name is the temperature of the measurement."
    )
    what = "the conditions"
    edits = ("conditions", "corrections")
    columns = {"name": "Name", "unit": "Unit", "nominal": "Nominal", "lowest": "At least", "highest": "At most"}
    numbers = ("nominal", "lowest", "highest")

    corrections = forms.MultipleChoiceField(
        required=False,
        label="Which corrections may the portal apply for a laboratory?",
        help_text="The laboratory chooses whether to use one. What it measured is kept beside the corrected value.",
        choices=list(CORRECTION_TITLES.items()),
        widget=forms.CheckboxSelectMultiple,
    )

    def prepare(self) -> dict[str, Any]:
        offered = []
        for name, title in CORRECTION_TITLES.items():
            if self.protocol.offers_correction(name):
                offered.append((name, self.protocol.words.say(title)))
        self.fields["corrections"].widget.choices = offered
        return {**self.add_rows(self.protocol.conditions), "corrections": self.protocol.corrections}

    def clean(self) -> None:
        self.rows = self.read_rows()
        for row, cells in self.rows.items():
            ordered = [value_of(cells.get(column, "")) for column in ("lowest", "nominal", "highest")]
            stated = [number for number in ordered if number is not None]
            if stated != sorted(stated):
                self.add_error(
                    f"name_{row}", "The numbers must run from the lower limit through the nominal to the upper."
                )
        in_celsius = set(self.cleaned_data.get("corrections", ())) - {ANY_CONDITION}
        if in_celsius and self._temperature().get("unit", "") not in CELSIUS:
            self.add_error("corrections", "The corrections work in degrees Celsius. Give the temperature the unit °C.")

    def changes(self) -> dict[str, Any]:
        temperature = self._temperature()
        conditions = []
        for row in self.rows.values():
            # Corrections and checks find the temperature by its key, so exactly that row bears it.
            key = row["key"]
            if row is temperature:
                key = TEMPERATURE
            elif key in ("", TEMPERATURE):
                key = new_key()
            conditions.append(Condition(**row | {"key": key}))
        return {"conditions": tuple(conditions), "corrections": tuple(self.cleaned_data["corrections"])}

    def _temperature(self) -> dict[str, str]:
        for row in self.rows.values():
            if TEMPERATURE in row["name"].casefold():
                return row
        return {}
