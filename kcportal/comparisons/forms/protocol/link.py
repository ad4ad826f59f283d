from collections.abc import Sequence
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from msgspec.structs import replace

from kcportal import sheets
from kcportal.web.fields import TextField

from ... import link_table
from ...protocol import Link
from .base import StepForm

MOST_LISTED = 12


class LinkForm(StepForm):
    title = "Link"
    lead = (
        "A regional comparison takes its reference value from an earlier one, through laboratories that were in both. "
        "If this one stands alone, leave the page empty."
    )
    what = "the link"
    edits = ("linked_to", "links")
    page = "link"

    linked_to = forms.CharField(
        required=False, max_length=100, label="Earlier comparison", help_text="Its identifier, such as CCPR-K6.2010."
    )
    table = TextField(
        required=False,
        rows=8,
        max_length=2_000_000,
        strip=False,
        label="Link table",
        help_text="Type it or paste it from a spreadsheet, with its headings. It can be added later, by an amendment.",
    )
    file = forms.FileField(required=False, label="Or upload it", help_text="CSV, Excel, OpenDocument or Word.")

    links: tuple[Link, ...] = ()
    warnings: Sequence[str] = ()

    def prepare(self) -> dict[str, Any]:
        self.acronyms = link_table.acronyms_in(self.comparison)
        self.fields["table"].widget.attrs |= {"wrap": "off", "spellcheck": "false", "class": "table-text"}
        return {"linked_to": self.protocol.linked_to, "table": self._text(self.protocol.links)}

    def clean(self) -> None:
        upload = self.cleaned_data.get("file")
        typed = self.cleaned_data.get("table", "")
        if not upload and not typed.strip():
            return
        if upload:
            data = upload.read(sheets.MAX_FILE_BYTES + 1)
            name = upload.name
        else:
            data, name = typed.encode(), "The table"
        try:
            self.links, warnings = link_table.read(data, name, self.protocol, self.acronyms)
        except sheets.SheetError as error:
            raise ValidationError({"file" if upload else "table": _first(error.problems)}) from None
        self.warnings = _first(warnings)
        if self.cleaned_data.get("linked_to") == "":
            self.add_error("linked_to", "Name the comparison that this table comes from.")

    def changes(self) -> dict[str, Any]:
        return {"linked_to": self.cleaned_data["linked_to"], "links": self.links}

    def preview(self) -> dict[str, Any] | None:
        """A file, or a table that earns a warning, is shown as it was understood before it is saved."""
        if not self.links or not (self.files or self.warnings or "preview" in self.data):
            return None
        self.resend(table=self._text(self.links))
        understood = replace(self.protocol, links=self.links)
        return {
            "links": list(link_table.rows_of(understood, self.acronyms)),
            "unlinked": link_table.unlinked(understood),
        }

    @property
    def scale(self) -> str:
        return link_table.scale_of(self.protocol)

    def _text(self, links: tuple[Link, ...]) -> str:
        rows = list(link_table.rows_of(replace(self.protocol, links=links), self.acronyms))
        return sheets.write_csv(link_table.cells_of(rows)).decode("utf-8-sig") if rows else ""


def _first(remarks: Sequence[object]) -> list[str]:
    listed = [str(remark) for remark in remarks[:MOST_LISTED]]
    if len(remarks) > MOST_LISTED:
        listed.append(f"And {len(remarks) - MOST_LISTED} more.")
    return listed
