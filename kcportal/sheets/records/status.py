"""Words such as "withdrawn" and "excluded" beside a result. Only in a column "Status" are they applied."""

import re
from typing import Literal

from ..layout.columns import TableColumn
from ..problems import ReadingChoice
from ..tables import CellRow
from ..text import quoted
from .cells import CellReader

RowStatus = Literal["", "withdrawn", "excluded"]

_HEADING = re.compile(r"((result|kcrv) )?(status|state|statut|estado|stato|статус)( of result)?")
_WITHDRAWN = r"withdrawn|retracted|superseded|cancell?ed|zurückgezogen|retirée?|retirad[oa]|ritirato|отозван"
_EXCLUDED = (
    r"(excluded?|not included|not used|rejected)( (from|in|for) (the )?([ks]?crv|reference value))?|not in [ks]?crv"
    r"|ausgeschlossen|exclue?|excluid[oa]|escluso|исключ[её]н"
)
_COUNTING = r"ok|included?|accepted|approved|valid|final|active|submitted|reported|confirmed|used|[-–—]*"
# Anywhere in a cell, these show that its author may not want the result to count.
_DOUBT = re.compile(rf"\b({_WITHDRAWN}|{_EXCLUDED}|outlier|invalid|do not use|for information)\b", re.IGNORECASE)
_IGNORE = ReadingChoice("The status changes nothing", "assume", "status=ignored")
_ADVICE = 'If the result should not count, remove it, or write false in a column "included".'


def status_columns(reader: CellReader) -> list[TableColumn]:
    """Where such a word may stand: in the columns that nothing else uses, and as in "NPL (withdrawn)"."""
    if reader.is_verbatim or reader.reading.assume.get("status") == "ignored":
        return []
    if "lab" in reader.columns:
        return [*reader.block.unused, reader.columns["lab"]]
    return reader.block.unused


def status_of(reader: CellReader, columns: list[TableColumn], row: CellRow, lab: str) -> RowStatus:
    """What the row's status is. A warning says what follows from it, or that a remark is not applied."""
    status: RowStatus = ""
    for column in columns:
        cell = reader.table.cell(row[0].row, column.cell.column)
        if not cell.text or cell.omitted == "struck out":
            continue
        is_status = _HEADING.fullmatch(" ".join(column.heading.words))
        words = cell.text.casefold().strip(" .()")
        if is_status and re.fullmatch(_WITHDRAWN, words):
            status = "withdrawn"
            cause = f"The result of {quoted(lab)} is marked {quoted(cell.text)}, and is left out."
            reader.block.status = column
        elif is_status and re.fullmatch(_EXCLUDED, words):
            status = status or "excluded"
            cause = f"The result of {quoted(lab)} is marked {quoted(cell.text)}, and stays out of the reference value."
            reader.block.status = column
        elif is_status and not re.fullmatch(_COUNTING, words):
            cell = cell if _DOUBT.search(words) else column.cell  # any other word is named once, not in every row
            cause = f"The status {quoted(words)} is not applied. {_ADVICE}"
        elif _DOUBT.search(words):
            cause = f"{quoted(cell.text)} is not applied. {_ADVICE}"
        else:
            continue
        choices = (_IGNORE,) if is_status and status else ()
        reader.reading.warnings.append(reader.table.problem(cell, cause, column.cell.text, choices))
    return status
