"""The one exception that the statistics raise."""


class AnalysisError(ValueError):
    """Input that cannot be evaluated, with the reason in a user's words.

    Attributes:
        reason: the cause alone, for a caller that numbers rows in its own way.
        field: the column or option at fault, or "".
        rows: the entries at fault, counted from 0. The message counts them from 1.
    """

    def __init__(self, reason: str, *, field: str = "", rows: tuple[int, ...] = ()) -> None:
        self.reason, self.field, self.rows = reason, field, rows
        if not rows:
            super().__init__(reason)
            return
        numbers = " and ".join(str(row + 1) for row in rows)
        place = f"Row {numbers}" if len(rows) == 1 else f"Rows {numbers}"
        if field:
            place += f", column {field}"
        super().__init__(f"{place}: {reason}")


def require(good: bool, field: str, reason: str) -> None:
    """Unless `good`, raise AnalysisError for this column or option."""
    if not good:
        raise AnalysisError(reason, field=field)
