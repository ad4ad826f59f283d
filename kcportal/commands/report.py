from argparse import ArgumentParser, ArgumentTypeError, Namespace
from pathlib import Path

from ._site import operator_of, private_file

HELP = "Evaluate a comparison, and write its current draft as PDF, Word or a workbook."
NEEDS_SITE = True


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("identifier", metavar="ID", help="the comparison's identifier")
    parser.add_argument("--out", metavar="FILE", type=_target, required=True, help="a .pdf, .docx or .xlsx file")


def run(arguments: Namespace) -> None:
    from kcportal.comparisons.stages import Stage
    from kcportal.reports.drafting import current_draft, made_already
    from kcportal.reports.reading import latest_issued

    comparison = operator_of(arguments.identifier).comparison
    kind = arguments.out.suffix[1:].lower()  # pdf, docx or xlsx: a version's file, and a report's method that makes one
    with private_file(arguments.out) as file:
        draft = current_draft(comparison)
        # The final report stands, whatever has changed since. A draft is made only if no stored version equals it.
        is_final = comparison.stage == Stage.FINAL
        version = latest_issued(comparison) if is_final else made_already(comparison, draft)
        if version:
            file.write(getattr(version, kind).read())
        else:
            file.write(getattr(draft.report, kind)())
    print(f"Wrote {comparison}, {version or draft.report.name}, to {arguments.out}.")


def _target(word: str) -> Path:
    if Path(word).suffix.lower() not in (".pdf", ".docx", ".xlsx"):
        raise ArgumentTypeError(f"{word!r} must end in .pdf, .docx or .xlsx")
    return Path(word)
