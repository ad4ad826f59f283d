"""Evaluate a table of results, with no database and no set-up."""

import json
import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING

from kcportal.cli import CommandError
from kcportal.commands._console import encodable, progress_line, warn
from kcportal.commands._inputs import add_input_arguments, evaluate_files

if TYPE_CHECKING:
    from analysis import Evaluation

HELP = "Compute reference values and degrees of equivalence from a table of results."
NEEDS_SITE = False


def add_arguments(parser: ArgumentParser) -> None:
    """`load` takes them all too."""
    add_input_arguments(parser)
    parser.add_argument(
        "certificates",
        metavar="DCC",
        nargs="*",
        default=[],
        help="more certificates, each with one laboratory's results",
    )
    output = parser.add_argument_group("output").add_argument
    output("--json", action="store_true", help="print unrounded numbers as JSON instead of a table")
    output("--guide", action="store_true", help="also test the results of each measurand, and suggest a method")
    output("--plot", metavar="DIR", type=Path, help="also write the graphs into this folder")
    output("--out", metavar="FILE.xlsx", type=_workbook_path, help="also write the evaluation as a workbook")


def run(arguments: Namespace) -> None:
    from analysis import reporting_progress

    check_outputs(arguments)
    with progress_line("Evaluating") as show, reporting_progress(show):
        evaluation = evaluate_files(arguments)
    for warning in evaluation.warnings:
        warn(warning)
    give_outputs(arguments, evaluation)


def give_outputs(arguments: Namespace, evaluation: "Evaluation") -> None:
    """Print the evaluation as a table or as JSON, and write the files that were asked for."""
    from analysis import guide
    from analysis.guidance import CAUTION
    from kcportal.commands._summary import summary

    answer = evaluation.to_json()
    if arguments.guide:
        warn(CAUTION)
        answer["warnings"].append(CAUTION)
        for measurand, advice in zip(answer["measurands"], guide(evaluation), strict=True):
            measurand["guide"] = asdict(advice)
    if arguments.plot or arguments.out:
        _write_files(arguments, evaluation)
    if arguments.json:
        print(json.dumps(answer, allow_nan=False))
    else:
        print(encodable("\n".join(summary(evaluation, answer["measurands"])), sys.stdout))


def _workbook_path(word: str) -> Path:
    if not word.lower().endswith(".xlsx"):
        raise ArgumentTypeError(f"{word!r} must end in .xlsx")
    return Path(word)


def check_outputs(arguments: Namespace) -> None:
    """Before any work is done, refuse outputs that cannot be written or would destroy an input."""
    inputs = [
        Path(path).resolve()
        for path in (
            arguments.results,
            *arguments.certificates,
            arguments.link,
            arguments.assigned,
            arguments.correlations,
        )
        if path
    ]
    if arguments.out and arguments.out.resolve() in inputs:
        raise CommandError(f"--out would overwrite the input {arguments.out}. Choose another name.")
    if arguments.out:
        folder = arguments.out.parent
        if not folder.is_dir() and folder != arguments.plot:  # the folder of the plots will be made
            raise CommandError(f"There is no folder {folder} to write {arguments.out.name} in.")
    if arguments.guide and arguments.link:
        raise CommandError("--guide cannot go with --link: a linked comparison has no method to choose.")
    if arguments.plot and arguments.plot.is_file():
        raise CommandError(f"--plot takes a folder, and {arguments.plot} is a file.")


def _write_files(arguments: Namespace, evaluation: "Evaluation") -> None:
    from kcportal.findings import Findings, workbook, write_plots
    from kcportal.record.snapshot import Snapshot

    findings = Findings(evaluation, Snapshot.of_table(evaluation.measurands, evaluation.units))
    if arguments.plot:
        write_plots(findings, arguments.plot)
    if arguments.out:
        arguments.out.write_bytes(workbook(findings))
