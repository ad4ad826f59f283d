"""The arguments that `analyse` and `load` share, and the reading of the files that they name."""

import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Container, Iterator
from contextlib import contextmanager
from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

from kcportal import sheets
from kcportal.cli import CommandError
from kcportal.commands._console import one_line, warn
from kcportal.sheets.assigned import ASSIGNED
from kcportal.sheets.correlations import CORRELATIONS

if TYPE_CHECKING:
    from analysis import Evaluation, Options
    from analysis.declaration import Option

_PROBLEMS_SHOWN = 200


def add_input_arguments(parser: ArgumentParser) -> None:
    from analysis import METHODS, Options
    from analysis.options import OPTIONS

    parser.set_defaults(certificates=[])  # only `analyse` takes more than one file of results
    files = parser.add_argument_group("files")
    files.add_argument(
        "results", metavar="RESULTS", help="CSV, xlsx, xls, ods, docx, ncb or a DCC in XML; - for standard input"
    )
    files.add_argument(
        "--link", metavar="LINKS", help="take the reference value from an earlier comparison, through this table"
    )
    files.add_argument(
        "--assigned", metavar="VALUES", help="for --method assigned: artefact, point, value, u, and set for samples"
    )
    files.add_argument(
        "--correlations", metavar="TABLE", help="laboratories that share a scale: lab, other, correlation"
    )
    files.add_argument(
        "--column",
        metavar="NAME=HEADING",
        type=_pair,
        action="append",
        default=[],
        help=f"take this heading for a column, as in lab=Partner; {sheets.SHEET_NAME} takes each sheet's name",
    )
    files.add_argument(
        "--assume",
        metavar="NAME=ANSWER",
        type=_pair,
        action="append",
        default=[],
        help="settle what RESULTS leaves open, as in k=2; each refusal or warning names its answers",
    )
    files.add_argument("--sheet", metavar="NAME", help="read only this sheet of RESULTS")

    evaluation = parser.add_argument_group("evaluation")
    evaluation.add_argument("--method", metavar="M", help=f"{', '.join(METHODS)} (default: {Options.method})")
    evaluation.add_argument("--pilot", metavar="LAB", help="the pilot laboratory; --difference and load need it")
    for option in OPTIONS.values():
        evaluation.add_argument(_flag(option.name), help=_help(option), **_reading(option))


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _help(option: "Option") -> str:
    from analysis.options import methods_taking

    label = option.label if option.label.endswith("?") else f"{option.label}."
    words = f"{label} {option.help}"
    if takers := methods_taking(option):
        words += f" For {', '.join(takers)}."
    if option.default is not None:
        words += f" (default: {option.default})"
    return words.replace("%", "%%")  # argparse takes a single one for the start of a placeholder


def _reading(option: "Option") -> dict[str, Any]:
    """How argparse is to read the option's value."""
    if option.kind is bool:
        return {"action": "store_true"}
    if option.choices:
        return {"choices": option.answers}
    return {"metavar": option.metavar, "type": _number if option.kind is float else option.kind}


def read_options(arguments: Namespace, **overrides: Any) -> "Options":
    """The options given. `load` names a pilot even without a difference, and overrides it with None."""
    from analysis import AnalysisError, Options

    given = {field.name: getattr(arguments, field.name) for field in fields(Options)} | overrides
    try:
        options = Options(**{name: value for name, value in given.items() if value is not None})
        options.check_tables(
            links=bool(arguments.link), assigned=bool(arguments.assigned), correlations=bool(arguments.correlations)
        )
    except AnalysisError as error:
        raise CommandError(f"{_flag(error.field)}: {error.reason}") from error
    return options


def read_results(arguments: Namespace) -> sheets.ResultSheet:
    """RESULTS as understood. Its warnings go to standard error."""
    if arguments.certificates:
        return _read_certificates([arguments.results, *arguments.certificates], dict(arguments.assume))
    path, columns = arguments.results, dict(arguments.column)
    if arguments.link:
        columns = {name: heading for name, heading in columns.items() if not _only_for_links(name)}
    with _naming(path):
        results = sheets.read_results(
            _content(path),
            Path(path).name,
            columns=columns,
            sheet=arguments.sheet,
            assume=dict(arguments.assume),
            needs_dates=bool(arguments.drift),
        )
    _warn_of(path, results)
    return results


def _read_certificates(paths: list[str], assume: dict[str, str]) -> sheets.ResultSheet:
    files = [(path, _content(path)) for path in paths]
    for path, data in files:
        if not sheets.is_certificate(data):
            raise CommandError(
                f"{one_line(path)} is no Digital Calibration Certificate, and only those can be given several at once. "
                "Put other results into one table."
            )
    with _naming("The certificates"):
        results = sheets.read_certificates(files, assume=assume)
    for warning in results.warnings:
        warn(_with_choices(warning, "Otherwise"))
    return results


def read_links(arguments: Namespace, results: sheets.ResultSheet, unit: str = "") -> sheets.LinkSheet | None:
    """LINKS as understood, if it was given, in the unit of each measurand's results, or else in `unit`."""
    path = arguments.link
    if not path:
        return None
    data = _content(path)
    relative = arguments.difference == "relative"
    with _naming(path):
        # --column serves both files. A column that both have is renamed here only if this file has that heading.
        texts = _cell_texts(data, Path(path).name)
        columns = {}
        for name, heading in arguments.column:
            if _only_for_links(name) or (name in sheets.LINK_COLUMNS and heading in texts):
                columns[name] = heading
        links = sheets.read_links(
            data,
            Path(path).name,
            columns=columns,
            relative=relative,
            unit=results.unit or unit,
            units=results.units(unit),
        )
    _warn_of(path, links)
    return links


def read_assigned(arguments: Namespace, results: sheets.ResultSheet, unit: str = "") -> sheets.AssignedSheet | None:
    """VALUES as understood, if it was given, in the unit of each measurand's results, or else in `unit`."""
    path = arguments.assigned
    if not path:
        return None
    data = _content(path)
    with _naming(path):
        columns = _shared_columns(arguments, data, path, ASSIGNED.headings)
        assigned = sheets.read_assigned(data, Path(path).name, columns=columns, units=results.units(unit))
    _warn_of(path, assigned)
    return assigned


def read_correlations(arguments: Namespace) -> sheets.CorrelationSheet | None:
    """TABLE as understood, if it was given."""
    path = arguments.correlations
    if not path:
        return None
    data = _content(path)
    with _naming(path):
        columns = _shared_columns(arguments, data, path, CORRELATIONS.headings)
        correlations = sheets.read_correlations(data, Path(path).name, columns=columns)
    _warn_of(path, correlations)
    return correlations


def evaluate_files(arguments: Namespace) -> "Evaluation":
    """Read every file that the arguments name, and evaluate."""
    from analysis import evaluate

    options = read_options(arguments)
    results = read_results(arguments)
    links = read_links(arguments, results)
    assigned, correlations = read_assigned(arguments, results), read_correlations(arguments)
    return evaluate(
        results.to_results(),
        options,
        links.to_links() if links else None,
        assigned=assigned.to_assigned() if assigned else None,
        correlations=correlations.to_correlations() if correlations else None,
    )


def _shared_columns(arguments: Namespace, data: bytes, path: str, names: Container[str]) -> dict[str, str]:
    """Those of --column that serve another table too: it has such a column, and that heading."""
    texts = _cell_texts(data, Path(path).name)
    return {name: heading for name, heading in arguments.column if name in names and heading in texts}


def _cell_texts(data: bytes, file_name: str) -> set[str]:
    texts: set[str] = set()
    for table in sheets.read_tables(data, file_name):
        for row in table.rows:
            texts.update(cell.text for cell in row)
    return texts


def _only_for_links(name: str) -> bool:
    return name in sheets.LINK_COLUMNS and name not in sheets.RESULT_COLUMNS


def _content(path: str) -> bytes:
    """The file's bytes, or standard input's: one past the limit at most, which is enough for the reader to refuse."""
    if path == "-":
        return sys.stdin.buffer.read(sheets.MAX_FILE_BYTES + 1)
    with Path(path).open("rb") as file:
        return file.read(sheets.MAX_FILE_BYTES + 1)


@contextmanager
def _naming(path: str) -> Iterator[None]:
    """Turn the reader's problems into the command's error, under the name of the file."""
    try:
        yield
    except sheets.SheetError as error:
        lines = []
        for problem in error.problems[:_PROBLEMS_SHOWN]:
            lines.append("  " + one_line(_with_choices(problem, "Choose")))
        more = len(error.problems) - len(lines)
        if more:
            lines.append(f"  And {more} more.")
        raise CommandError("\n".join([f"{one_line(path)} cannot be read.", *lines])) from error


def _warn_of(
    path: str, table: sheets.ResultSheet | sheets.LinkSheet | sheets.AssignedSheet | sheets.CorrelationSheet
) -> None:
    if table.unknown_headings:
        headings = ", ".join(f'"{heading}"' for heading in table.unknown_headings)
        warn(f"{path}: Columns not used: {headings}. To use one, give --column NAME=HEADING.")
    for warning in table.warnings:
        warn(f"{path}: {_with_choices(warning, 'Otherwise')}")


def _with_choices(problem: sheets.Problem, lead: str) -> str:
    """The problem, and the flag for each way of reading that it offers."""
    if not problem.choices:
        return str(problem)
    choices = "; ".join(f"{choice.flag} ({choice.label})" for choice in problem.choices)
    return f"{problem} {lead}: {choices}."


def _pair(word: str) -> tuple[str, str]:
    name, equals, heading = word.partition("=")
    if not equals:
        raise ArgumentTypeError(f"{word!r} is not NAME=HEADING, as in lab=Institute")
    return name.strip(), heading.strip()


def _number(word: str) -> float:
    try:
        number = sheets.read_number(word)
    except sheets.NumberError as error:
        raise ArgumentTypeError(str(error)) from error
    if number is None or number.percent:
        raise ArgumentTypeError(f"{word!r} is not a plain number")
    return float(number.value)
