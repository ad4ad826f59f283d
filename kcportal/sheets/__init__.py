"""Numbers and tables as people type and save them: the one reader for every form, upload and command."""

from .assigned import AssignedRow, AssignedSheet, read_assigned
from .assumptions import ASSUMPTIONS
from .correlations import CorrelationRow, CorrelationSheet, read_correlations
from .dates import DateError, DateReader
from .dcc.certificate import is_certificate
from .files import PASTED, read_pasted, read_tables
from .inputs import analyse_words, assigned_csv, correlations_csv, links_csv, results_csv
from .layout.expected import Expected
from .layout.vocabulary import SHEET_NAME
from .limits import MAX_FILE_BYTES
from .links import LINK_COLUMNS, LinkRow, LinkSheet, read_links
from .numbers import NumberError, NumberReader, number_or_none, read_number, shifted
from .problems import Problem, ReadingChoice, SheetError
from .quantities import read_quantity
from .records.result_rows import LimitRow, ResultRow
from .records.uncertainties import Uncertainty
from .results import RESULT_COLUMNS, ResultSheet, read_certificates, read_results
from .tables import Cell, CellTable, Number
from .text import folded, plain, printable, quoted, tidy
from .units import conversion
from .writers import put, sheet_title, write_csv, write_xlsx

__all__ = [
    "ASSUMPTIONS",
    "LINK_COLUMNS",
    "MAX_FILE_BYTES",
    "PASTED",
    "RESULT_COLUMNS",
    "SHEET_NAME",
    "AssignedRow",
    "AssignedSheet",
    "Cell",
    "CellTable",
    "CorrelationRow",
    "CorrelationSheet",
    "DateError",
    "DateReader",
    "Expected",
    "LimitRow",
    "LinkRow",
    "LinkSheet",
    "Number",
    "NumberError",
    "NumberReader",
    "Problem",
    "ReadingChoice",
    "ResultRow",
    "ResultSheet",
    "SheetError",
    "Uncertainty",
    "analyse_words",
    "assigned_csv",
    "conversion",
    "correlations_csv",
    "folded",
    "is_certificate",
    "links_csv",
    "number_or_none",
    "plain",
    "printable",
    "put",
    "quoted",
    "read_assigned",
    "read_certificates",
    "read_correlations",
    "read_links",
    "read_number",
    "read_pasted",
    "read_quantity",
    "read_results",
    "read_tables",
    "results_csv",
    "sheet_title",
    "shifted",
    "tidy",
    "write_csv",
    "write_xlsx",
]
