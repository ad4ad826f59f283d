"""An evaluation's inputs as the files and words with which `kcportal analyse` repeats it."""

from dataclasses import fields
from typing import TYPE_CHECKING

from .links import LINK_COLUMNS
from .text import EMPTY
from .writers import Value, write_csv

if TYPE_CHECKING:
    from analysis import Links, Options, Results

_RESULT_COLUMNS = ("artefact", "point", "set", "step", "lab", "value", "u", "u_correlated", "dof", "included")


def results_csv(results: "Results") -> bytes:
    """A file from which `read_results` gives back the same labels and floats."""
    return _csv(results, _RESULT_COLUMNS)


def links_csv(links: "Links") -> bytes:
    """A file from which `read_links` gives back the same labels and floats."""
    return _csv(links, LINK_COLUMNS)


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


def _csv(table: "Results | Links", names: tuple[str, ...]) -> bytes:
    return write_csv([names, *zip(*(_column(table, name) for name in names), strict=True)])


def _column(table: "Results | Links", name: str) -> list[Value]:
    column = getattr(table, name)
    if not isinstance(column, tuple):
        return list(column.tolist())
    blank = EMPTY if any(column) else ""
    return [label or blank for label in column]
