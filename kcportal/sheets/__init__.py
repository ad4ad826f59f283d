"""Numbers and tables as people type and save them: the one reader for every form, upload and command."""

from .files import read_pasted, read_tables
from .limits import MAX_FILE_BYTES
from .numbers import NumberError, NumberReader, read_number
from .problems import Problem, SheetError
from .tables import Cell, Number, Table
from .text import printable
from .writers import put, sheet_title, write_csv, write_xlsx

__all__ = [
    "MAX_FILE_BYTES",
    "Cell",
    "Number",
    "NumberError",
    "NumberReader",
    "Problem",
    "SheetError",
    "Table",
    "printable",
    "put",
    "read_number",
    "read_pasted",
    "read_tables",
    "sheet_title",
    "write_csv",
    "write_xlsx",
]
