from argparse import ArgumentParser, ArgumentTypeError, Namespace
from pathlib import Path

from ._console import warn
from ._site import operator_of, private_file

HELP = "Evaluate a comparison, and write its current draft as PDF, Word or a workbook, with its input tables."
NEEDS_SITE = True


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("identifier", metavar="ID", help="the comparison's identifier")
    parser.add_argument("--out", metavar="FILE", type=_target, required=True, help="a .pdf, .docx or .xlsx file")


def run(arguments: Namespace) -> None:
    from kcportal.comparisons.stages import Stage
    from kcportal.reports.drafting import current_draft, made_already
    from kcportal.reports.reading import latest_issued
    from kcportal.reports.reproduction import TABLES, input_tables

    comparison = operator_of(arguments.identifier).comparison
    kind = arguments.out.suffix[1:].lower()  # pdf, docx or xlsx: a version's file, and a report's method that makes one
    with private_file(arguments.out) as file:
        draft = current_draft(comparison)
        # The final report stands, whatever has changed since. A draft is made only if no stored version equals it.
        is_final = comparison.stage == Stage.FINAL
        version = latest_issued(comparison) if is_final else made_already(comparison, draft)
        if version:
            file.write(getattr(version, kind).read())
            stored = [getattr(version, table) for table in TABLES]
            tables = [(each.name, each.read()) for each in stored if each]
        else:
            file.write(getattr(draft, kind)())
            tables = list(input_tables(draft.outcome, comparison.identifier).values())
    print(f"Wrote {comparison}, {version or draft.name}, to {arguments.out}.")
    for name, table in tables:
        _write_table(arguments.out.with_name(name), table)


def _write_table(target: Path, table: bytes) -> None:
    """One of the tables that the report's command names."""
    # The versions of the first release name a plain results.csv, and a file of that name may be the user's own.
    if "-" not in target.name and target.exists() and target.read_bytes() != table:
        warn(f"{target} is not the report's input table, and is left as it is. Choose another folder to get that.")
        return
    with private_file(target) as file:
        file.write(table)
    print(f"Wrote its input table to {target}.")


def _target(word: str) -> Path:
    if Path(word).suffix.lower() not in (".pdf", ".docx", ".xlsx"):
        raise ArgumentTypeError(f"{word!r} must end in .pdf, .docx or .xlsx")
    return Path(word)
