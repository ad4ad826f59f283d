"""Short ways to read a table written in a test."""

import io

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
