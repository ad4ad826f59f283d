"""Someone who downloads forms, fills them in as a spreadsheet or word processor would, and uploads files."""

import io
from html import unescape

import docx
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.urls import reverse
from openpyxl import load_workbook

from kcportal.submissions.drafts import work_on
from kcportal.submissions.layout import layout_of


class Uploader:
    """With no visit, they upload the table of many visits."""

    def __init__(self, actor, visit=None):
        self.actor, self.visit, self.client = actor, visit, Client()
        self.client.force_login(actor.user)
        self.address = self.url("upload" if visit else "upload-many")

    def url(self, name):
        return reverse(
            f"submissions:{name}", args=[self.actor.comparison.slug, *([self.visit.pk] if self.visit else [])]
        )

    def download(self, name):
        return self.client.get(self.url(name)).getvalue()

    def send(self, content, name="results.csv"):
        file = SimpleUploadedFile(name, content.encode() if isinstance(content, str) else content)
        self.page = self.client.post(self.address, {"file": file}, follow=True)
        return self

    def answer(self, meanings=(), **fields):
        """`meanings` are by the label of each question; `value="T"` chooses a column."""
        questions = {field.label: field.name for field in self.page.context["questions"]}
        query = {questions[label]: key for label, key in dict(meanings).items()}
        query |= {name if name in ("k", "sheet") else f"column-{name}": text for name, text in fields.items()}
        self.page = self.client.get(self.address, self.page.wsgi_request.GET.dict() | query)
        return self

    def accept(self, **more):
        assert not self.problems, self.problems
        sent = {"fingerprint": self.page.context["fingerprint"], **more}
        response = self.client.post(self.page.wsgi_request.get_full_path(), sent)
        self.accepted = response.status_code == 302
        self.page = self.page if self.accepted else response
        return self

    @property
    def problems(self):
        return [str(problem) for problem in self.page.context["problems"]]

    @property
    def text(self):
        return unescape(self.page.text)

    @property
    def draft(self):
        return work_on(self.actor, self.visit).content

    def table(self, kind="a"):
        sheets = layout_of(self.actor.comparison, self.visit).sheets
        return self.draft.table(next(sheet.key for sheet in sheets if sheet.kind.key == kind))

    def results(self, kind="a"):
        return {point: (entry.value, entry.total) for point, entry in self.table(kind).points.items()}


def edited(content, change):
    """A workbook after `change(book)`."""
    book, file = load_workbook(io.BytesIO(content)), io.BytesIO()
    change(book)
    book.save(file)
    return file.getvalue()


def filled_workbook(content, lines):
    """`lines(corner)` gives a table's cells by the start of each row's label; "+Name" takes an empty row."""

    def fill(book):
        for sheet in book:
            _fill([list(row) for row in sheet.iter_rows()], "value", lines)
            for cell in (cell for row in sheet.iter_rows() for cell in row if cell.data_type == "f"):
                cell.data_type = "s"  # what is typed into a cell formatted as text stays text

    return edited(content, fill)


def filled_word_form(content, lines):
    document, file = docx.Document(io.BytesIO(content)), io.BytesIO()
    for table in document.tables:
        _fill([row.cells for row in table.rows], "text", lines)
    document.save(file)
    return file.getvalue()


def _fill(rows, attribute, lines):
    wanted = {}
    for first, *cells in rows:
        label = getattr(first, attribute) or ""
        if label.startswith("A."):
            wanted = dict(lines(label))
        elif key := next((key for key in wanted if (label or "+").startswith(key[: None if label else 1])), None):
            setattr(first, attribute, label or key[1:])
            for cell, text in zip(cells, wanted.pop(key), strict=False):
                setattr(cell, attribute, text)
