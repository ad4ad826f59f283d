"""The report that would be made next: from the record as it stands, or from a version that everyone has accepted."""

from dataclasses import dataclass

import msgspec
import numpy as np
from django.utils import timezone

import analysis
from kcportal.comparisons.models import Comparison
from kcportal.evaluation.actions.evaluations import SOFTWARE
from kcportal.evaluation.inputs import Inputs

from .fingerprints import Fingerprints, changed_parts, fingerprints_of
from .material.gathering import approvals_of, checks_of, current_material_and_inputs, passed_over_in
from .models import Version, VersionName
from .reading import latest_issued, next_version_name, waiting
from .renaming import renaming_since
from .rendering import Report
from .texts import stated_defaults

AUTHORS_CORRECTED = "The list of authors is brought up to date."
PASSED_OVER_STATED = "The report now states which laboratories were passed over in a ballot."
SET_ANEW = (
    "KC Portal has been upgraded since that version. The layout, the numbering and the generated sentences are new, "
    "and a number may be rounded or scaled differently."
)


@dataclass(frozen=True, kw_only=True)
class ReportDraft(Report):
    """A report that is not stored yet, with what it was made from."""

    inputs: Inputs
    fingerprints: Fingerprints


def current_draft(comparison: Comparison) -> ReportDraft:
    """The report as it would be generated now. It evaluates the signed results, and renders nothing yet."""
    material, inputs = current_material_and_inputs(comparison)
    outcome = inputs.evaluate()
    fingerprints = fingerprints_of(material, inputs)

    changes = []
    if last := latest_issued(comparison):
        renaming = renaming_since(last, inputs)
        changes = [f"{old} is now called {new}." for old, new in renaming.pairs]
        changes += [f"{part} changed." for part in changed_parts(last, material, inputs, renaming)]
        if not material.authors_are_typed and not renaming.laboratories and corrected_authors(last):
            changes.append(AUTHORS_CORRECTED)
        if material.passed_over != last.material.passed_over:
            changes.append(PASSED_OVER_STATED)
        comparable = renaming.undo_in_inputs(inputs).evaluate() if renaming else outcome
        changes.append(_degrees_that_moved(last, comparable))
    name, today = next_version_name(comparison), timezone.localdate()
    return ReportDraft(
        material, outcome, inputs.snapshot, name, today, changes, inputs=inputs, fingerprints=fingerprints
    )


def made_already(comparison: Comparison, draft: ReportDraft) -> Version | None:
    """The newest version, if this draft would only repeat it."""
    newest = waiting(comparison) or latest_issued(comparison)
    if newest is None or (newest.basis, newest.evaluation.software) != (draft.fingerprints, SOFTWARE):
        return None
    # Finishing the checks puts no draft out of date, but until Draft A is issued a new one can print how they ended.
    if not newest.issued_at and newest.material.checks != draft.material.checks:
        return None
    if not newest.issued_at and newest.material.passed_over != draft.material.passed_over:
        return None
    return newest


def renamed(accepted: Version, name: VersionName) -> Report:
    """The agreed Draft A as Draft B-1, or the approved Draft B as the final report.

    It is built from what the accepted version stored, so that no later edit slips in behind those who accepted it.
    """
    comparison = accepted.comparison
    how = "was approved"
    if accepted.is_draft_a:
        how = "all laboratories agreed"
        if comparison.passed_over.filter(ballot=accepted.issue.ballot).exists():
            how = "was agreed by all laboratories that were not passed over"
    changes = [f"The results, their evaluation and the authors' own texts are those of {accepted}, which {how}."]
    if is_of_first_release(accepted):
        changes.append(SET_ANEW)
    material = msgspec.structs.replace(accepted.material, checks=checks_of(comparison))
    if material != accepted.material:
        changes.append("The account of the checks before Draft A is brought up to date.")
    if (passed_over := passed_over_in(comparison)) != material.passed_over:
        material = msgspec.structs.replace(material, passed_over=passed_over)
        changes.append(PASSED_OVER_STATED)
    if authors := corrected_authors(accepted):
        material = msgspec.structs.replace(material, texts=material.texts | {"authors": authors})
        changes.append(AUTHORS_CORRECTED)
    if not name.is_draft:
        material = msgspec.structs.replace(material, approvals=approvals_of(accepted))
    frozen = accepted.evaluation
    return Report(material, frozen.outcome, frozen.snapshot, name, timezone.localdate(), changes, frozen.software)


def is_of_first_release(version: Version) -> bool:
    """Whether it has the layout of the first release, which alone did not open with a summary."""
    keys = {part["key"] for part in version.outline}
    return "summary" not in keys


def corrected_authors(version: Version) -> str:
    """The names of those who signed, one a line, if the version lists them and they have changed since. Else empty."""
    comparison = version.comparison
    if version.material.authors_are_typed or comparison.wordings.filter(key="authors").exists():
        return ""
    authors = stated_defaults(comparison)["authors"]
    return "" if authors == version.material.texts.get("authors") else authors


def _degrees_that_moved(last: Version, outcome: analysis.Evaluation) -> str:
    """A sentence on how many degrees of equivalence differ from those of `last`, in d or in U, beyond rounding."""
    from kcportal.findings.context import aligned

    same = np.ones(outcome.d.shape, dtype=bool)
    for symbol, now in (("d", outcome.d), ("U", outcome.U)):
        before = aligned(last.evaluation.outcome, symbol, outcome)
        same &= np.isclose(before, now, rtol=1e-12, atol=0, equal_nan=True)
    given = np.isfinite(outcome.d)
    moved = int((given & ~same).sum())
    verb = "differ" if moved > 1 else "differs"
    return f"Of the {given.sum()} degrees of equivalence, {moved or 'none'} {verb} from {last}."
