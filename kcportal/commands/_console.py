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
    """The text, with an escape for each character that the stream's encoding lacks."""
    encoding = stream.encoding or "utf-8"
    return text.encode(encoding, errors="backslashreplace").decode(encoding)


def warn(text: str) -> None:
    print(encodable(f"warning: {one_line(text)}", sys.stderr), file=sys.stderr)


def aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    """A table under its row of headings: a column of names, numbers aligned on their point, and a column of remarks."""
    names, *numbers, remarks = zip(*rows, strict=True)
    names = tuple(encodable(one_line(name), sys.stdout) for name in names)
    width = max(map(_width, names))
    columns = [[name + " " * (width - _width(name)) for name in names]]
    columns += [_on_the_point(column) for column in numbers]
    columns.append(list(remarks))
    return ["  ".join(cells).rstrip() for cells in zip(*columns, strict=True)]


def _width(text: str) -> int:
    """The cells that it takes on a console: none for an accent, and two for a Chinese or Japanese character."""
    width = 0
    for sign in text:
        if unicodedata.combining(sign):
            continue
        width += 2 if unicodedata.east_asian_width(sign) in ("W", "F") else 1
    return width


def _on_the_point(column: Sequence[str]) -> list[str]:
    """A heading and its numbers, padded to one width with the decimal points under each other."""
    heading, *numbers = column
    decimals = [len(number) - len(number.partition(".")[0]) for number in numbers]  # with the point itself
    most = max(decimals, default=0)
    cells = [heading]
    for number, own in zip(numbers, decimals, strict=True):
        cells.append(number + " " * (most - own))
    width = max(map(len, cells))
    return [cell.rjust(width) for cell in cells]
