"""From a file's bytes to its tables. The content decides the format, since names are often wrong."""

import io
from collections.abc import Callable
from zipfile import ZipFile

from . import limits
from .formats import delimited, ncb
from .formats.encodings import decode
from .problems import SheetError
from .tables import CellTable
from .text import quoted

PASTED = "Pasted table.txt"  # the name under which a block from the clipboard is read and kept

_FORMATS = "Save it as CSV, xlsx, xls, ods or docx, with no password."
_ZIP = b"PK\x03\x04"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_NOT_TABLES = (
    b"%PDF",
    b"\x89PNG",
    b"\xff\xd8\xff",
    b"\x1f\x8b",
    b"{\\rtf",
    b"<?xml",
    b"<html",
    b"<!DOCTYPE",
    b"<table",
)


def read_tables(data: bytes, name: str) -> list[CellTable]:
    """Every sheet of a workbook, every table of a Word document, or the one table of a text file."""
    limits.check_size(len(data), limits.MAX_FILE_BYTES, "is")
    if name == PASTED and b"\t" in data:
        tables = [read_pasted(data.decode(errors="replace"))]
    elif data.startswith((_ZIP, _COMPOUND_FILE)):
        tables = _read_document(data, name)
    elif data.lstrip().startswith(_NOT_TABLES):
        raise SheetError(f"{quoted(name)} is not a table in a known format. {_FORMATS}")
    else:
        text, code_page = decode(data)
        read = ncb.read if ncb.matches(text) else delimited.read
        tables = [read(text, code_page)]
    for table in tables:
        for row in table.rows:
            if any(cell.text or cell.fault or cell.struck for cell in row):
                return tables
    raise SheetError(f"{quoted(name)} is empty: it holds no table.")


def read_pasted(text: str) -> CellTable:
    """A block copied from a spreadsheet or a Word table. Only tabs part its cells, as a comma may be a decimal mark."""
    limits.check_size(len(text), limits.MAX_FILE_BYTES, "is")
    return delimited.read(text, separator="\t")


def _read_document(data: bytes, name: str) -> list[CellTable]:
    try:
        return _reader(data)(data)
    except SheetError:
        raise
    except Exception as error:  # the libraries raise nearly anything on a damaged file
        raise SheetError(f"{quoted(name)} is damaged, protected or in an unknown format. {_FORMATS}") from error


def _reader(data: bytes) -> Callable[[bytes], list[CellTable]]:
    """Each format's library is slow to import, so it loads only when its file comes."""
    if data.startswith(_COMPOUND_FILE):
        from .formats import xls

        return xls.read
    with ZipFile(io.BytesIO(data)) as archive:
        limits.check_size(sum(part.file_size for part in archive.infolist()), limits.MAX_UNPACKED_BYTES, "unpacks to")
        parts = archive.namelist()
    if "content.xml" in parts:
        from .formats import ods

        return ods.read
    if any(part.startswith("word/") for part in parts):
        from .formats import word

        return word.read
    from .formats import xlsx

    return xlsx.read
