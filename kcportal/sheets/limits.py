"""How much a file may hold. A large comparison has some thousands of rows."""

from .problems import SheetError

MAX_FILE_BYTES = 20 * 2**20
MAX_UNPACKED_BYTES = 100 * 2**20
MAX_ROWS = 100_000
MAX_COLUMNS = 1_000
MAX_CELLS = 1_000_000
MAX_SHEETS = 1_000
# Empty cells with a style cost time too. A sheet of a workbook is read row by row, and other XML is held whole.
MAX_STREAMED_TAGS = 5_000_000
MAX_TAGS = 2_000_000
# The statistics hold tables with a place for each laboratory at each measurand, whether or not it has a result there.
MAX_LABS = 2_000
MAX_PLACES = 1_000_000


def check_size(size: int, limit: int, verb: str) -> None:
    if size > limit:
        raise SheetError(
            f"The file {verb} more than the limit of {limit >> 20} MB. Save the table alone in a new file."
        )


def check_count(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise SheetError(f"The file has more than the limit of {limit} {what}. Save the table alone in a new file.")


def check_results(count: int) -> None:
    if count > MAX_ROWS:
        raise SheetError(f"The file has more than the limit of {MAX_ROWS} results. Divide its measurands among files.")


def check_evaluation(measurands: int, labs: int) -> None:
    if labs > MAX_LABS or measurands * labs > MAX_PLACES:
        raise SheetError(
            f"The table has {measurands} measurands and {labs} laboratories. The limit is {MAX_LABS} laboratories, and "
            f"{MAX_PLACES} for the product of the two. Check the column of laboratories, or divide the table."
        )


class Allowance:
    """Counts a file's cells as they are found, so that a refusal comes before they are built."""

    def __init__(self) -> None:
        self.cells = 0

    def take(self, cells: int, *, row: int, column: int) -> None:
        self.cells += cells
        check_count(row, MAX_ROWS, "rows")
        check_count(column, MAX_COLUMNS, "columns")
        check_count(self.cells, MAX_CELLS, "cells")
