"""A horizontal axis of time: a slot for each day, month, quarter or year."""

import math

import numpy as np

from kcportal.figures.axis import Floats

MOST_SLOTS = 12
MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


def periods(first: float, last: float) -> tuple[list[str], Floats]:
    """The names of the periods that cover these days since 1970, and the days of their edges.

    >>> periods(19400, 19800)[0]
    ['Q1 2023', 'Q2 2023', 'Q3 2023', 'Q4 2023', 'Q1 2024']
    """
    start, end = np.datetime64(math.floor(first), "D"), np.datetime64(math.floor(last), "D")
    if last - first < MOST_SLOTS - 1:
        days = np.arange(start, end + 2)
        return [f"{day.day} {MONTHS[day.month - 1]} {day.year}" for day in days[:-1].tolist()], days.astype(float)

    first_month, last_month = (int(day.astype("datetime64[M]").astype(int)) for day in (start, end))  # since 1970
    for length in (1, 3, 12, 24, 60, 120, 600):
        if last_month // length - first_month // length < MOST_SLOTS:
            break
    edges = np.arange(first_month // length, last_month // length + 2) * length
    names = []
    for edge in edges[:-1].tolist():
        year, month = 1970 + edge // 12, edge % 12
        within_year = {1: f"{MONTHS[month]} {year}", 3: f"Q{month // 3 + 1} {year}", 12: str(year)}
        names.append(within_year.get(length, f"{year}–{year + length // 12 - 1}"))
    return names, edges.astype("datetime64[M]").astype("datetime64[D]").astype(float)
