"""Short ways to read a table written in a test."""

import io
from zipfile import ZIP_DEFLATED, ZipFile

import docx
import pytest
from openpyxl import Workbook

from kcportal.sheets import SheetError, read_results


def read(table, **keywords):
    return read_results(table.encode() if isinstance(table, str) else table, "results", **keywords)


def triples(table, **keywords):
    return [(row.lab, float(row.value), float(row.u)) for row in read(table, **keywords).rows]


def refusal(table, **keywords):
    with pytest.raises(SheetError) as caught:
        read(table, **keywords)
    return caught.value


def warnings(table, **keywords):
    return "\n".join(map(str, read(table, **keywords).warnings))


def workbook(sheets, adjust=lambda book: None):
    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    adjust(book)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def word_document(contents, adjust=lambda document: None):
    """Each of `contents` is a paragraph's text or a table's rows."""
    document = docx.Document()
    for content in contents:
        if isinstance(content, str):
            document.add_paragraph(content)
            continue
        table = document.add_table(len(content), len(content[0]))
        for row, texts in zip(table.rows, content, strict=True):
            for cell, text in zip(row.cells, texts, strict=True):
                cell.text = text
    adjust(document)
    file = io.BytesIO()
    document.save(file)
    return file.getvalue()


def with_part(data, name, change):
    """A workbook or a Word file with one of its parts changed."""
    file = io.BytesIO()
    with ZipFile(io.BytesIO(data)) as old, ZipFile(file, "w", ZIP_DEFLATED) as new:
        for part in old.namelist():
            new.writestr(part, change(old.read(part)) if part == name else old.read(part))
    return file.getvalue()
