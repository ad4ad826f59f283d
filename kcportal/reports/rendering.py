"""A report in each of its formats. It needs no database, and only what is asked for is rendered."""

import gc
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from typing import TYPE_CHECKING

from django.core.exceptions import ValidationError

import analysis
from kcportal.evaluation.actions.evaluations import SOFTWARE
from kcportal.record.snapshot import Snapshot

from . import pages
from .material.structs import Material, OptionalParts
from .models import VersionName
from .reproduction import input_tables

# The libraries that draw and set take a second to load, which a process that renders nothing should not pay.
if TYPE_CHECKING:
    from kcportal.documents import Document
    from kcportal.findings import Findings


@dataclass(frozen=True)
class Report:
    material: Material
    outcome: analysis.Evaluation
    snapshot: Snapshot
    name: VersionName = field(default_factory=VersionName)
    on: date = field(default_factory=date.today)
    changes: Sequence[str] = ()
    software: str = SOFTWARE

    @cached_property
    def findings(self) -> "Findings":
        from kcportal.findings import Findings

        options = self.material.options
        alternative = alternative_to(self.outcome, options)
        return Findings(
            self.outcome,
            self.snapshot,
            alternative=alternative,
            bilateral=options.bilateral,
            words=self.material.words,
            set_word=self._set_word(),
            stated=self.material.stated_uncertainties,
            has_type_b=self.material.has_type_b,
        )

    def _set_word(self) -> str:
        """What to call the name by which the results tell one artefact from another of its type."""
        all_are_numbered = all(kind.given_serials == kind.serials for kind in self.material.kinds)
        return "serial number" if self.material.schedule and all_are_numbered else "set"

    @cached_property
    def document(self) -> "Document":
        from .document import generated_document
        from .document.own_content import compose

        generated = generated_document(
            self.material,
            self.findings,
            name=self.name,
            on=self.on,
            software=self.software,
            outlier_limit=self.snapshot.outlier_limit,
            changes=self.changes,
        )
        return compose(generated, self.material, self.findings).document

    def pdf(self) -> bytes:
        from kcportal.documents import to_pdf

        gc.collect()  # the cells of a workbook or a Word file refer to each other, and would stay until later
        return to_pdf(self.document)

    def docx(self) -> bytes:
        from kcportal.documents import to_docx

        return to_docx(self.document)

    def xlsx(self) -> bytes:
        from kcportal.findings import workbook

        return workbook(self.findings)


@dataclass(frozen=True)
class RenderedFiles:
    outline: pages.Outline
    named: dict[str, tuple[str, bytes]]  # a file's name and content, by the field of `Version` that will hold it


def render(report: Report, progress: Callable[[float, str], None]) -> RenderedFiles:
    """Every file of a version. This takes seconds, so it is done before the comparison is locked to store them.

    `progress` is told the fraction that is done, and what comes next.
    """
    stem = f"{report.material.identifier} {report.name}".replace("/", "-").replace("\\", "-")
    progress(0.2, "Drawing the graphs")
    outline, packed_pages = pages.pack(report.document)

    named = input_tables(report.outcome, report.material.identifier)
    # typst never gives its memory back, so the PDF comes last, and uses what the others have freed.
    progress(0.4, "Writing the workbook")
    named["xlsx"] = f"{stem}.xlsx", report.xlsx()
    progress(0.6, "Writing the Word file")
    named["docx"] = f"{stem}.docx", report.docx()
    progress(0.8, "Setting the PDF")
    named["pdf"] = f"{stem}.pdf", report.pdf()
    named["pages"] = f"{stem} pages.zip", packed_pages
    return RenderedFiles(outline, named)


def alternative_options(official: analysis.Options, chosen: OptionalParts) -> analysis.Options:
    """The results are reduced as in the official evaluation, so that both fit the same graphs."""
    try:
        return official.with_method(chosen.alternative, **chosen.of_alternative())
    except analysis.AnalysisError as error:
        raise ValidationError({"alternative" if error.field == "method" else error.field: error.reason}) from error


def alternative_to(outcome: analysis.Evaluation, chosen: OptionalParts) -> analysis.Evaluation | None:
    """The same results by another method, for information, if the coordinator chose one."""
    if not chosen.alternative:
        return None
    try:
        return analysis.evaluate_otherwise(outcome, alternative_options(outcome.options, chosen))
    except analysis.AnalysisError as error:
        raise ValidationError(
            f"The alternative evaluation failed. {error.reason} Change the report's options."
        ) from error
