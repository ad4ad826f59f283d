import hashlib
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Literal, cast

from django import forms
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile, UploadedFile

from kcportal.record.fields import FIELDS, FILE_FIELDS
from kcportal.sheets import MAX_FILE_BYTES, PASTED, SHEET_NAME, Problem, ReadingChoice
from kcportal.web.fields import TextField

from .intake import LEAVE_OUT, MOST_QUESTIONS, UnknownName, for_page

NO_COLUMN = "(none)"
LABELS = ("artefact", "point", "lab", "set")
# Whose visit a row belongs to is asked last. The rare fields are found by their headings alone.
LAST = ("lab", "set", "step")
RARE = ("u_correlated", "excluded", "unit")
COLUMNS = {field.name: field.title for field in FILE_FIELDS if field.name not in (*LAST, *RARE)}
COLUMNS |= {name: FIELDS[name].title for name in LAST}
COLUMNS["k"] += " k"


class FileForm(forms.Form):
    """Gives `file`, which is made of what was pasted if none was chosen."""

    file = forms.FileField(
        required=False,
        label="File",
        help_text="Excel, OpenDocument, Word, CSV, or a Digital Calibration Certificate.",
        widget=forms.FileInput({"data-one-of-several": True}),
    )
    pasted = forms.CharField(
        required=False,
        strip=False,  # a first tab is an empty corner
        label="Or paste the cells, with their headings",
        widget=forms.Textarea({"rows": 3, "wrap": "off", "spellcheck": "false", "data-one-of-several": True}),
    )

    def clean(self) -> dict[str, Any]:
        pasted = self.cleaned_data.pop("pasted", "")
        if self.errors:
            return self.cleaned_data
        if self.cleaned_data["file"] and pasted.strip():
            self.add_error("file", "Choose a file or paste a table, but not both.")
        elif pasted.strip():
            self.cleaned_data["file"] = SimpleUploadedFile(PASTED, pasted.encode())
        elif not self.cleaned_data["file"]:
            self.add_error("file", "Choose a file, or paste a table.")
        return self.cleaned_data

    def clean_file(self) -> UploadedFile | None:
        file: UploadedFile | None = self.cleaned_data["file"]
        if file and (file.size or 0) > MAX_FILE_BYTES:
            raise ValidationError(f"It is larger than {MAX_FILE_BYTES >> 20} MB. Save the table alone in a new file.")
        return file


class ColumnsForm(forms.Form):
    """Which heading holds what, where the reader does not know it or takes the wrong one."""

    def __init__(
        self,
        data: Mapping[str, Any],
        *,
        headings: Iterable[str] = (),
        sheets: Sequence[str] = (),
        taken: Mapping[str, str] | None = None,
    ) -> None:
        """`taken` is `ResultSheet.columns`. A heading that is chosen need not be among `headings` to count."""
        super().__init__(data)
        offered = [(heading, heading) for heading in dict.fromkeys(headings)]
        for name, label in COLUMNS.items():
            if taken is None or data.get(f"column-{name}"):
                automatic = "Automatic"
            elif name in taken:
                automatic = f"Found: {taken[name]}"
            else:
                automatic = "Not found"
            choices = [("", automatic), *offered]
            # A workbook often has a sheet for each artefact or each laboratory.
            if len(sheets) > 1 and name in LABELS:
                choices.append((SHEET_NAME, "The sheet's name"))
            choices.append((NO_COLUMN, "No column"))
            self.fields[f"column-{name}"] = _select(label, choices)
        self.fields["k"] = forms.CharField(required=False, label="k, where the file gives none")
        if len(sheets) > 1 or data.get("sheet"):
            sheet_choices = [(sheet, sheet) for sheet in sheets]
            self.fields["sheet"] = _select("Sheet", [("", "All"), *sheet_choices])

    def options(self) -> dict[str, Any]:
        """Keywords for `sheets.read_results`, with the answers that the same address holds for `ChoicesForm`."""
        self.is_valid()
        chosen = self.cleaned_data
        columns = {}
        for column in COLUMNS:
            heading = chosen.get(f"column-{column}")
            if heading:
                columns[column] = "" if heading == NO_COLUMN else heading
        options: dict[str, Any] = {
            "columns": columns,
            "defaults": {"k": chosen["k"]} if chosen.get("k") else {},
            "sheet": chosen.get("sheet") or None,
        }
        for choice in choices_made(self.data).values():
            options = choice.applied_to(options)
        return options


class ChoicesForm(forms.Form):
    """The readings that the reader's refusals and warnings offer, and those that were chosen before.

    A question that is settled does not come up again, so an answer carries its own words in the address.
    """

    def __init__(self, data: Mapping[str, Any], *, refusals: Iterable[Problem], warnings: Iterable[Problem]) -> None:
        super().__init__(data)
        made = choices_made(data)
        for name, choice in made.items():
            self.fields[name] = _select("You chose", [(_answer(choice), choice.label), ("", "Take this back")])
        asked: set[tuple[ReadingChoice, ...]] = set()
        for problems, unanswered in ((refusals, "Choose…"), (warnings, "Yes, that is right")):
            for problem in for_page(problems):
                if not problem.choices or problem.choices in asked or len(asked) >= MOST_QUESTIONS:
                    continue
                asked.add(problem.choices)
                name = "choice-" + hashlib.sha256(repr(problem.choices).encode()).hexdigest()[:10]
                offered = [(_answer(choice), choice.label) for choice in problem.choices]
                self.fields[name] = _select(str(problem), [("", unanswered), *offered])
        for field in self.fields.values():
            field.widget.attrs["data-one-of-several"] = True  # none is to be marked as optional


def choices_made(data: Mapping[str, Any]) -> dict[str, ReadingChoice]:
    """The answers to `ChoicesForm` in an address, by field."""
    made = {}
    for name in data:
        if name.startswith("choice-"):
            option, answer, label = [*data[name].split("\t"), "", ""][:3]
            if option in ("column", "sheet", "assume"):
                made[name] = ReadingChoice(label, cast(Literal["column", "sheet", "assume"], option), answer)
    return made


def _answer(choice: ReadingChoice) -> str:
    return f"{choice.option}\t{choice.answer}\t{choice.label}"


class QuestionsForm(forms.Form):
    """What the names in a file mean, where they are not the comparison's."""

    def __init__(self, data: Mapping[str, Any], *, questions: Iterable[UnknownName]) -> None:
        super().__init__(data)
        for question in questions:
            choices = [("", "Choose…"), *question.options.items(), (LEAVE_OUT, "Leave these out")]
            self.fields[question.name] = _select(question.label, choices)


class AcceptForm(forms.Form):
    fingerprint = forms.CharField(widget=forms.HiddenInput)


class SignManyForm(AcceptForm):
    reason = TextField(
        required=False,
        rows=3,
        error_messages={"required": "Say why the signed results change."},
        label="Why do signed results change?",
        help_text="If the laboratory can see the others' results, the report prints this with both values.",
    )


def _select(label: str, choices: Sequence[tuple[str, str]]) -> forms.CharField:
    return forms.CharField(required=False, label=label, widget=forms.Select(choices=choices))
