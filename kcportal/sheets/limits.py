"""How much a file may hold. A large comparison has some thousands of rows."""

from .problems import SheetError

MAX_FILE_BYTES = 20 * 2**20
MAX_UNPACKED_BYTES = 100 * 2**20
MAX_ROWS = 200_000
MAX_COLUMNS = 1_000
MAX_CELLS = 3_000_000


def check_size(size: int, limit: int, verb: str) -> None:
    if size > limit:
        raise SheetError(
            f"The file {verb} more than the limit of {limit >> 20} MB. Save the table alone in a new file."
        )


class Allowance:
    """Counts a file's cells as they are found, so that a refusal comes before they are built."""

    def __init__(self) -> None:
        self.cells = 0

    def take(self, cells: int, *, row: int, column: int) -> None:
        self.cells += cells
        for count, limit, what in (
            (row, MAX_ROWS, "rows"),
            (column, MAX_COLUMNS, "columns"),
            (self.cells, MAX_CELLS, "cells"),
        ):
            if count > limit:
                raise SheetError(
                    f"The file has more than the limit of {limit} {what}. Save the table alone in a new file."
                )
