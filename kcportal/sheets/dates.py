"""Dates as people type them. One that can be read in two ways is refused, and never guessed."""

import re
from collections.abc import Iterable
from datetime import date, datetime, time

from .text import quoted

_MONTHS = (
    "january januar janvier jänner",
    "february februar février",
    "march märz mrz mars",
    "april avril",
    "may mai",
    "june juni juin",
    "july juli juillet",
    "august août",
    "september septembre",
    "october oktober octobre",
    "november novembre",
    "december dezember décembre",
)
_YEAR_FIRST = re.compile(r"([0-9]{4})[-/.] ?([0-9]{1,2})[-/.] ?([0-9]{1,2})\.?")
_YEAR_LAST = re.compile(r"([0-9]{1,2})([-/.]) ?([0-9]{1,2})\2 ?([0-9]{4})")
_DAY_AND_NAME = re.compile(
    r"(?P<day>[0-9]{1,2})(?:st|nd|rd|th|er)?[-/. ]*(?P<month>[^\W\d]+)[-/., ]*(?P<year>[0-9]{4})"
)
_NAME_AND_DAY = re.compile(r"(?P<month>[^\W\d]+)[. ]*(?P<day>[0-9]{1,2})(?:st|nd|rd|th)?[, ]+(?P<year>[0-9]{4})")
_ADVICE = "Write it as year-month-day, such as 2024-03-31."


class DateError(ValueError):
    """A text that is no date, or could be two."""


class DateReader:
    """Reads the dates of one column. Whether 03/04/2024 is in March or April must follow from the column's others.

    >>> DateReader(["03/04/2024", "25/04/2024"]).read("03/04/2024")
    '2024-04-03'
    """

    def __init__(self, column: Iterable[str] = ()) -> None:
        self.orders = set()  # that some date of the column proves
        for text in column:
            found = _YEAR_LAST.fullmatch(text)
            if found is None or found[2] == ".":
                continue
            if int(found[1]) > 12 >= int(found[3]):
                self.orders.add("day first")
            elif int(found[3]) > 12 >= int(found[1]):
                self.orders.add("month first")

    def read(self, text: str) -> str:
        """The date in ISO form, with its time of day only if it has one."""
        try:
            moment = self._moment(text)
        except DateError:
            raise
        except ValueError:
            raise DateError(f"{quoted(text)} is not a date. {_ADVICE}") from None
        if not 1800 <= moment.year <= 2200:
            raise DateError(f"{quoted(text)} would be in the year {moment.year}. {_ADVICE}")
        return (moment.date() if moment.time() == time() else moment.replace(tzinfo=None)).isoformat()

    def _moment(self, text: str) -> datetime:
        if found := _YEAR_FIRST.fullmatch(text):
            day = date(int(found[1]), int(found[2]), int(found[3]))
        elif found := _YEAR_LAST.fullmatch(text):
            day = self._year_last(found)
        elif found := _DAY_AND_NAME.fullmatch(text) or _NAME_AND_DAY.fullmatch(text):
            day = date(int(found["year"]), _month(found["month"]), int(found["day"]))
        else:
            return datetime.fromisoformat(text)  # which is also how a spreadsheet's date cell arrives
        return datetime.combine(day, time())

    def _year_last(self, found: re.Match[str]) -> date:
        first, second, year = int(found[1]), int(found[3]), int(found[4])
        # Those who write the month first use no full stops.
        if found[2] == "." or first > 12 or first == second:
            return date(year, second, first)
        if second > 12 or self.orders == {"month first"}:
            return date(year, first, second)
        if self.orders == {"day first"}:
            return date(year, second, first)
        both = f"{date(year, second, first)} or {date(year, first, second)}"
        raise DateError(f"{quoted(found[0])} is ambiguous: it may be {both}. {_ADVICE}")


def _month(word: str) -> int:
    """The number of the one month whose name starts so, in English, German or French; otherwise 0, which is none."""
    fitting = []
    for number, names in enumerate(_MONTHS, 1):
        if len(word) >= 3 and any(name.startswith(word.casefold()) for name in names.split()):
            fitting.append(number)
    return fitting[0] if len(fitting) == 1 else 0
