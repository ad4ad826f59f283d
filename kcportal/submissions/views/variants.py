"""The page on which a laboratory gives several results for a measurand, and names the one that counts."""

from collections import defaultdict
from typing import Any
from uuid import UUID

from django import forms
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from msgspec.structs import replace

from kcportal.circulation.forms.fields import cell_field
from kcportal.comparisons.access import Actor
from kcportal.comparisons.guards import member_view
from kcportal.record.measurand import labelled
from kcportal.web.pages import bind, form_page

from .. import variants
from ..content import Content, Entry
from ..drafts import WorkingCopy
from ..variants import NamedResult
from .frame import address, open_work, save_work

EMPTY_ROWS = 4


class VariantsForm(forms.Form):
    """A row for each result that the draft has, and some empty ones."""

    is_one_answer = True

    def __init__(self, *, work: WorkingCopy, **options: Any) -> None:
        super().__init__(**options)
        self.content, form = work.content, work.content.form
        self.columns = {"name": "Method", "value": "Value"}
        self.columns["total"] = "Expanded uncertainty U" if form.expanded else "Standard uncertainty"
        if form.relative:
            self.columns["total"] += " (% of the value)"
        if form.expanded:
            self.columns["k"] = "Coverage factor k"

        self.measurands = {}
        self.before: list[tuple[str, NamedResult]] = []  # what each row began with
        choices = [("", "")]
        for sheet in work.layout.sheets:
            for point in sheet.points:
                key = f"{sheet.key}/{point.key}"
                self.measurands[key] = sheet, point
                unit = work.layout.protocol.measurand(sheet.kind, point).shown_unit
                choices.append((key, labelled(sheet.place(point), unit)))
                self.before += [(key, result) for result in variants.results_at(work.content, sheet, point)]
        self.before += [("", NamedResult("", Entry()))] * EMPTY_ROWS
        for row, (key, result) in enumerate(self.before, 1):
            select = forms.Select({"aria-label": f"Measurand, row {row}"})
            self.fields[f"measurand-{row}"] = forms.ChoiceField(
                label=f"Measurand, row {row}", choices=choices, initial=key, required=False, widget=select
            )
            for name, heading in self.columns.items():
                text = result.name if name == "name" else getattr(result.entry, name)
                self.fields[f"{name}-{row}"] = cell_field(f"{heading}, row {row}", text, required=False, max_length=200)
            box = forms.CheckboxInput({"aria-label": f"Counts, row {row}"})
            self.fields[f"counts-{row}"] = forms.BooleanField(
                label=f"Counts, row {row}", required=False, initial=result.counts, widget=box
            )

    def rows(self) -> list[list[forms.BoundField]]:
        names = ["measurand", *self.columns, "counts"]
        rows = []
        for row in range(1, len(self.before) + 1):
            rows.append([self[f"{name}-{row}"] for name in names])
        return rows

    def clean(self) -> dict[str, Content]:
        """The draft with these results. Their numbers are read, like all others, when it is checked."""
        if self.errors:
            return {}
        typed = self.cleaned_data
        results: dict[str, list[NamedResult]] = defaultdict(list)
        from_table = {}  # by measurand, what has become of the result in its table
        for row, (first_key, before) in enumerate(self.before, 1):
            numbers = {name: typed[f"{name}-{row}"] for name in self.columns if name != "name"}
            key = typed[f"measurand-{row}"]
            if not (numbers["value"] or numbers["total"]):
                continue
            if not key:
                raise ValidationError({f"measurand-{row}": f"Choose the measurand of row {row}."})
            result = NamedResult(typed[f"name-{row}"], replace(before.entry, **numbers), typed[f"counts-{row}"])
            results[key].append(result)
            sheet, point = self.measurands[key]
            if key == first_key and before.entry is self.content.table(sheet.key).counted.get(point.key):
                from_table[key] = result

        content = self.content
        for key, (sheet, point) in self.measurands.items():
            gaps = variants.gaps_among(results[key])
            if gaps:
                raise ValidationError([f"{sheet.place(point)}: {gap}" for gap in gaps])
            if results[key] or variants.results_at(content, sheet, point):
                content = variants.with_results(content, sheet, point, results[key])
            in_table = content.table(sheet.key).counted.get(point.key)
            was_filled = point.key in self.content.table(sheet.key).counted
            is_same_result = key in from_table and in_table is from_table[key].entry
            if was_filled and in_table and not is_same_result:
                variants.refuse_to_misplace_budget(content, sheet, point)
        return {"content": content}


@member_view
def edit(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    work = open_work(actor, pk)
    visit = work.layout.visit
    return form_page(
        request,
        bind(request, VariantsForm, work=work),
        lambda content: save_work(actor, work, content),
        then=address("check", visit),
        template="submissions/variants.html",
        title="Results by several methods",
        lead="Give each result a row. Where a measurand has several, name their methods and tick the one that counts. "
        "The others get a degree of equivalence and stay out of the reference value. Clear a row to remove it.",
        submit="Save and check",
        cancel_url=address("visit", visit),
    )
