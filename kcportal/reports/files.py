"""A version's files, rendered before any lock is taken and kept once it is."""

from collections.abc import Callable
from dataclasses import dataclass

from . import pages
from .rendering import Report
from .reproduction import input_tables


@dataclass(frozen=True)
class Files:
    outline: pages.Outline
    named: dict[str, tuple[str, bytes]]  # by the version's field: a file's name and content


def render(report: Report, progress: Callable[[float, str], None]) -> Files:
    stem = f"{report.material.identifier} {report.edition}".replace("/", "-").replace("\\", "-")
    progress(0.2, "Drawing the graphs")
    outline, packed = pages.pack(report.document)
    named = {name.removesuffix(".csv"): (name, table) for name, table in input_tables(report.outcome).items()}
    for done, message, kind, write in (
        (0.45, "Setting the PDF", "pdf", report.pdf),
        (0.65, "Writing the Word file", "docx", report.docx),
        (0.9, "Writing the workbook", "xlsx", report.xlsx),
    ):
        progress(done, message)
        named[kind] = f"{stem}.{kind}", write()
    return Files(outline, named | {"pages": (f"{stem} pages.zip", packed)})
