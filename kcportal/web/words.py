"""Dates and spans of time in sentences."""

from datetime import date


def in_words(day: date) -> str:
    return f"{day.day} {day:%B %Y}"


def days(number: int) -> str:
    return "1 day" if number == 1 else f"{number} days"
