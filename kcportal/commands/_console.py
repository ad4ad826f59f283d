"""Printing users' text on any console."""

import sys
import unicodedata
from collections.abc import Sequence
from typing import TextIO

from kcportal.sheets import printable


def one_line(text: str) -> str:
    """Text that cannot move the cursor or start a line."""
    return " ".join(printable(text).split())


def encodable(text: str, stream: TextIO) -> str:
    encoding = stream.encoding or "utf-8"
    return text.encode(encoding, errors="backslashreplace").decode(encoding)


def warn(text: str) -> None:
    print(encodable(f"warning: {one_line(text)}", sys.stderr), file=sys.stderr)


def aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    """A table under its row of headings: a column of names, numbers aligned on their point, and a column of remarks."""
    names, *numbers, remarks = zip(*rows, strict=True)
    names = tuple(encodable(one_line(name), sys.stdout) for name in names)
    width = max(map(_width, names))
    columns = [[name + " " * (width - _width(name)) for name in names], *map(_on_the_point, numbers), list(remarks)]
    return ["  ".join(cells).rstrip() for cells in zip(*columns, strict=True)]


def _width(text: str) -> int:
    return sum(0 if unicodedata.combining(sign) else 1 + (unicodedata.east_asian_width(sign) in "WF") for sign in text)


def _on_the_point(column: Sequence[str]) -> list[str]:
    heading, *numbers = column
    decimals = [len(number) - len(number.partition(".")[0]) for number in numbers]
    most = max(decimals, default=0)
    cells = [heading, *(number + " " * (most - own) for number, own in zip(numbers, decimals, strict=True))]
    width = max(map(len, cells))
    return [cell.rjust(width) for cell in cells]
