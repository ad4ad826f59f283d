"""An evaluation's inputs as the files and words with which `kcportal analyse` repeats it."""

from collections.abc import Mapping, Sequence
from dataclasses import fields
from typing import TYPE_CHECKING

from kcportal.record.fields import Extras, as_columns

from .links import LINK_COLUMNS
from .text import EMPTY
from .writers import Value, write_csv

if TYPE_CHECKING:
    from analysis import Links, Options, Results


def results_csv(results: "Results", extras: Sequence[Extras] = ()) -> bytes:
    """A file from which `read_results` gives back the same labels and floats. `extras` are those of the snapshot."""
    return _csv(as_columns(results, extras))


def links_csv(links: "Links") -> bytes:
    """A file from which `read_links` gives back the same labels and floats."""
    columns = {}
    for name in LINK_COLUMNS:
        column = getattr(links, name)
        columns[name] = list(column) if isinstance(column, tuple) else column.tolist()
    return _csv(columns)


def analyse_words(options: "Options", results: str = "results.csv", links: str | None = None) -> list[str]:
    """The command for these options and file names. `shlex.join` makes a line of it.

    >>> from analysis import Options
    >>> " ".join(analyse_words(Options(method="cutoff-mean", outliers=3)))
    'kcportal analyse results.csv --method cutoff-mean --outliers 3'
    """
    words = ["kcportal", "analyse", results]
    for field in fields(options):
        if (value := getattr(options, field.name)) != field.default:
            words += _option(field.name.replace("_", "-"), value)
    return words + (_option("link", links) if links else [])


def _option(name: str, value: object) -> list[str]:
    if value is True:
        return [f"--{name}"]
    text = str(value).removesuffix(".0") if isinstance(value, float) else str(value)
    return [f"--{name}={text}"] if text.startswith("-") else [f"--{name}", text]


def _csv(columns: Mapping[str, list[Value]]) -> bytes:
    written = []
    for column in columns.values():
        # Among names, an empty one is marked, so that the reader does not take it for an oversight.
        blank = EMPTY if any(column) else ""
        written.append([blank if cell == "" else cell for cell in column])
    return write_csv([list(columns), *zip(*written, strict=True)])
