"""Printing users' text on any console."""

import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import TextIO

import wcwidth

from kcportal.sheets import printable

PATIENCE = 0.5  # seconds of work before its progress is shown


def one_line(text: str) -> str:
    """Text that cannot move the cursor or start a line."""
    return " ".join(printable(text).split())


def encodable(text: str, stream: TextIO) -> str:
    """The text, with an escape for each character that the stream's encoding lacks."""
    encoding = stream.encoding or "utf-8"
    return text.encode(encoding, errors="backslashreplace").decode(encoding)


def warn(text: str) -> None:
    print(encodable(f"warning: {one_line(text)}", sys.stderr), file=sys.stderr)


@contextmanager
def progress_line(title: str) -> Iterator[Callable[[float], None]]:
    """Gives a function that shows the fraction done. Only a terminal gets the line, which is wiped at the end."""
    started = time.monotonic()
    shown = ""

    def show(fraction: float) -> None:
        nonlocal shown
        line = f"{title}: {int(100 * fraction)} %"
        if line != shown and sys.stderr.isatty() and time.monotonic() - started >= PATIENCE:
            shown = line
            print(f"\r{line}", end="", file=sys.stderr, flush=True)

    try:
        yield show
    finally:
        if shown:
            print(f"\r{' ' * len(shown)}\r", end="", file=sys.stderr, flush=True)


def aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    """A table under its row of headings: a column of names, numbers aligned on their point, and a column of remarks."""
    names, *numbers, remarks = zip(*rows, strict=True)
    names = tuple(encodable(one_line(name), sys.stdout) for name in names)
    # An accent takes no cell of a console, and a Chinese or Japanese character takes two.
    width = max(map(wcwidth.width, names))
    columns = [[wcwidth.ljust(name, width) for name in names]]
    columns += [_on_the_point(column) for column in numbers]
    columns.append(list(remarks))
    return ["  ".join(cells).rstrip() for cells in zip(*columns, strict=True)]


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
