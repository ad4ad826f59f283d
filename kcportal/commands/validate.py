"""Repeat the validation of docs/validation.md on this installation."""

import platform
import sys
from argparse import ArgumentParser, Namespace
from importlib.metadata import version

import kcportal
from kcportal.cli import CommandError
from kcportal.commands._console import encodable

HELP = "Check this installation's statistics against published and simulated comparisons."
NEEDS_SITE = False


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--all", action="store_true", help="list every published figure, not only those that differ")


def run(arguments: Namespace) -> None:
    from kcportal.commands._validation import EXAMPLES, by_origin, check_examples, figure_table, summary_table

    checks = check_examples()
    if not checks:
        raise CommandError(f"The examples are missing from {EXAMPLES}. Install KC Portal again.")
    _print(f"KC Portal {kcportal.__version__}, {_environment()}", "")
    _print(*summary_table(checks), "")

    if arguments.all:
        _print("Published figures:", "")
        published = [check for check in checks if check.row["verdict"] in ("agrees", "differs")]
    else:
        _print("Published figures that do not follow from their report's inputs:", "")
        published = [check for check in checks if check.row["verdict"] == "differs"]
    _print(*figure_table(published, against="printed", heading="printed"), "")

    failed = [check for check in checks if not check.passed]
    if failed:
        _print("Figures outside their tolerance:", "", *figure_table(failed, against="value", heading="expected"))
        raise CommandError(f"The validation FAILED: {len(failed)} figures are not met: {by_origin(failed)}.")
    _print(f"The validation passed. All figures are met: {by_origin(checks)}.")


def _environment() -> str:
    libraries = ", ".join(f"{name} {version(name)}" for name in ("numpy", "scipy"))
    return f"Python {platform.python_version()}, {libraries}, {platform.platform()}"


def _print(*lines: str) -> None:
    print(encodable("\n".join(lines), sys.stdout))
