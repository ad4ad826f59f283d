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
        numbers = " and ".join(str(row + 1) for row in rows)
        place = f"Row{'s' * (len(rows) > 1)} {numbers}{f', column {field}' * bool(field)}: "
        super().__init__(place * bool(rows) + reason)


def require(good: bool, field: str, reason: str) -> None:
    if not good:
        raise AnalysisError(reason, field=field)
