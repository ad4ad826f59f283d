"""The Executive Report as it would be issued now: the laboratories' claims, against the latest issued version.

It stands apart from the report, because that may be published, and claims and corrective actions are not.
"""

import hashlib
import json
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from django.utils import timezone

from kcportal.comparisons.models import Comparison, Laboratory
from kcportal.evaluation.models import Claim

from .models import ExecutiveReport, Version
from .reading import latest_issued

if TYPE_CHECKING:
    from kcportal.documents import Document

KINDS = ("pdf", "docx")


@dataclass(frozen=True)
class ExecutiveDraft:
    version: Version
    claims: list[Claim]  # of the laboratories that take part
    previous: ExecutiveReport | None

    @property
    def number(self) -> int:
        return self.previous.number + 1 if self.previous else 1

    @cached_property
    def basis(self) -> str:
        """Changes when a claim, a corrective action or the version does. It holds no key, so an import keeps it."""
        stated = [
            [claim.laboratory.acronym, claim.relative, claim.overall, claim.each, claim.corrective_action]
            for claim in self.claims
        ]
        return hashlib.sha256(json.dumps([str(self.version), stated], sort_keys=True).encode()).hexdigest()

    @property
    def is_issued(self) -> bool:
        return self.previous is not None and self.previous.basis == self.basis

    def document(self, *, is_preview: bool) -> "Document":
        from .document.executive import executive_document  # imported here because it loads matplotlib, which is slow

        name = "Preview, not issued" if is_preview else f"Issue {self.number}"
        return executive_document(self.version, self.claims, name=name, on=timezone.localdate())

    def file(self, kind: str, *, is_preview: bool) -> tuple[str, bytes]:
        """Its name and content, for one of `KINDS`."""
        from kcportal.documents import to_docx, to_pdf_apart

        write = to_pdf_apart if kind == "pdf" else to_docx
        stem = f"{self.version.comparison} Executive Report {'preview' if is_preview else self.number}"
        stem = stem.replace("/", "-").replace("\\", "-")
        return f"{stem}.{kind}", write(self.document(is_preview=is_preview))


def current_executive_draft(comparison: Comparison) -> ExecutiveDraft | None:
    """None until a version is issued and a laboratory has claimed a capability."""
    stated = comparison.claims.filter(laboratory__status__in=Laboratory.TAKING_PART).select_related("laboratory")
    claims = sorted(stated, key=lambda claim: claim.laboratory.acronym)
    if not any(claim.overall or claim.each for claim in claims):
        return None
    version = latest_issued(comparison)
    return ExecutiveDraft(version, claims, comparison.executive_reports.first()) if version else None
