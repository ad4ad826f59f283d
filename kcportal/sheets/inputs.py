"""An evaluation's inputs as the files and words with which `kcportal analyse` repeats it."""

from collections.abc import Mapping, Sequence
from dataclasses import fields
from typing import TYPE_CHECKING

from kcportal.record.fields import Extras, as_columns

from .assigned import ASSIGNED_COLUMNS
from .correlations import CORRELATION_COLUMNS
from .links import LINK_COLUMNS
from .text import EMPTY
from .writers import Value, write_csv

if TYPE_CHECKING:
    from analysis import Assigned, Correlations, Links, Options, Results


def results_csv(results: "Results", extras: Sequence[Extras] = ()) -> bytes:
    """A file from which `read_results` gives back the same labels and floats. `extras` are those of the snapshot."""
    return _csv(as_columns(results, extras))


def links_csv(links: "Links") -> bytes:
    """A file from which `read_links` gives back the same labels and floats."""
    return _csv(table_columns(links, LINK_COLUMNS))


def assigned_csv(assigned: "Assigned") -> bytes:
    """The same for `read_assigned`."""
    return _csv(table_columns(assigned, ASSIGNED_COLUMNS))


def correlations_csv(correlations: "Correlations") -> bytes:
    """The same for `read_correlations`."""
    return _csv(table_columns(correlations, CORRELATION_COLUMNS))


def table_columns(table: "Links | Assigned | Correlations", names: Sequence[str]) -> dict[str, list[Value]]:
    """The named columns of a table, as lists of plain values."""
    columns = {}
    for name in names:
        column = getattr(table, name)
        columns[name] = list(column) if isinstance(column, tuple) else column.tolist()
    return columns


def analyse_words(
    options: "Options",
    results: str = "results.csv",
    links: str | None = None,
    *,
    assigned: str | None = None,
    correlations: str | None = None,
) -> list[str]:
    """The command for these options and file names. `shlex.join` makes a line of it.

    >>> from analysis import Options
    >>> " ".join(analyse_words(Options(method="cutoff-mean", outliers=3)))
    'kcportal analyse results.csv --method cutoff-mean --outliers 3'
    """
    words = ["kcportal", "analyse", results]
    for field in fields(options):
        value = getattr(options, field.name)
        if value != field.default:
            words += _option(field.name.replace("_", "-"), value)
    for name, path in (("link", links), ("assigned", assigned), ("correlations", correlations)):
        if path:
            words += _option(name, path)
    return words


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
