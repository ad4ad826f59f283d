"""A report in each of its formats. It needs no database, and only what is asked for is rendered."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from typing import TYPE_CHECKING

import analysis
from kcportal.evaluation.actions.evaluations import SOFTWARE
from kcportal.evaluation.context import Context

from .alternative import alternative_to
from .editions import Edition
from .material.structs import Material

# The libraries that draw and set take a second to load, which a process that renders nothing should not pay.
if TYPE_CHECKING:
    from kcportal.documents import Document
    from kcportal.findings import Findings


@dataclass(frozen=True)
class Report:
    material: Material
    outcome: analysis.Evaluation
    context: Context
    edition: Edition = field(default_factory=Edition)
    on: date = field(default_factory=date.today)
    changes: Sequence[str] = ()
    software: str = SOFTWARE

    @cached_property
    def findings(self) -> "Findings":
        from kcportal.evaluation.presentation import findings_of

        options = self.material.options
        alternative = alternative_to(self.outcome, options)
        return findings_of(self.outcome, self.context, alternative=alternative, bilateral=options.bilateral)

    @cached_property
    def document(self) -> "Document":
        from .document import report_document

        return report_document(
            self.material,
            self.findings,
            edition=self.edition,
            on=self.on,
            software=self.software,
            outlier_limit=self.context.outlier_limit,
            changes=self.changes,
        )

    def pdf(self) -> bytes:
        from kcportal.documents import to_pdf

        return to_pdf(self.document)

    def docx(self) -> bytes:
        from kcportal.documents import to_docx

        return to_docx(self.document)

    def xlsx(self) -> bytes:
        from kcportal.findings import workbook

        return workbook(self.findings)
