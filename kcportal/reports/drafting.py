"""The report that would be made next: from the record as it stands, or from a version that everyone has accepted."""

from collections.abc import Iterator
from dataclasses import dataclass

import msgspec
import numpy as np
from django.utils import timezone

import analysis
from kcportal.comparisons.models import Comparison
from kcportal.evaluation.actions.evaluations import SOFTWARE
from kcportal.evaluation.inputs import Inputs, current_inputs

from .basis import Basis, basis_of, differences
from .material.gathering import checks_of, current_material
from .models import Version, VersionName
from .reading import latest_issued, next_version_name, waiting
from .rendering import Report


@dataclass(frozen=True)
class ReportDraft:
    report: Report
    inputs: Inputs
    basis: Basis


def current_draft(comparison: Comparison) -> ReportDraft:
    """Evaluates the signed results, and renders nothing yet."""
    inputs, material = current_inputs(comparison), current_material(comparison)
    outcome, basis, last = inputs.evaluate(), basis_of(material, inputs), latest_issued(comparison)
    changes = list(_changes(last, basis, outcome)) if last else []
    report = Report(material, outcome, inputs.context, next_version_name(comparison), timezone.localdate(), changes)
    return ReportDraft(report, inputs, basis)


def made_already(comparison: Comparison, draft: ReportDraft) -> Version | None:
    """The newest version, if this draft would only repeat it."""
    newest = waiting(comparison) or latest_issued(comparison)
    if newest is None or (newest.basis, newest.evaluation.software) != (draft.basis, SOFTWARE):
        return None
    return newest if newest.issued_at or newest.material.checks == draft.report.material.checks else None


def renamed(accepted: Version, name: VersionName) -> Report:
    """The same words and numbers, whatever has been edited since."""
    how = "all laboratories agreed" if accepted.is_draft_a else "was approved"
    changes = [f"The text and the numbers are those of {accepted}, which {how}."]
    material = msgspec.structs.replace(accepted.material, checks=checks_of(accepted.comparison))
    if material != accepted.material:
        changes.append("The account of the checks before Draft A is brought up to date.")
    frozen, today = accepted.evaluation, timezone.localdate()
    return Report(material, frozen.outcome, frozen.context, name, today, changes, frozen.software)


def _changes(last: Version, basis: Basis, outcome: analysis.Evaluation) -> Iterator[str]:
    from kcportal.findings.context import aligned

    yield from (f"{name} changed." for name in differences(last.basis, basis))
    same = np.ones(outcome.d.shape, dtype=bool)
    for name in ("d", "U"):
        before = aligned(last.evaluation.outcome, name, outcome)
        same &= np.isclose(before, getattr(outcome, name), rtol=1e-12, atol=0, equal_nan=True)
    given = np.isfinite(outcome.d)
    moved = int((given & ~same).sum())
    yield f"Of the {given.sum()} degrees of equivalence, {moved or 'none'} differ{'s' * (moved < 2)} from {last}."
