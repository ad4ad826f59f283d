"""The results that stand out in the evaluation as it would be now."""

from dataclasses import dataclass

import numpy as np

from analysis.arrays import Flags
from kcportal import documents, findings
from kcportal.comparisons.models import Comparison, Laboratory
from kcportal.findings import Findings
from kcportal.findings.numbers import beside, fixed, uncertainty
from kcportal.findings.words import name

from ..inputs import Inputs, present_outcome


@dataclass(frozen=True)
class FlaggedResult:
    """A result that stands out, with its numbers as they are printed."""

    laboratory: Laboratory
    measurand: str
    choice: str  # the measurand in the form that excludes
    d: str
    U: str
    En: str
    excluded: bool


def present(comparison: Comparison, inputs: Inputs) -> Findings:
    """The findings of the results as they are now, whether or not an evaluation of them was kept."""
    return Findings(present_outcome(comparison, inputs), inputs.snapshot)


def graph(found: Findings) -> str:
    """The report's overview as HTML, without its tables: the page lists the anomalous results itself."""
    section = findings.overview(found)
    if section is None:
        return ""
    return documents.html_blocks([block for block in section.blocks if not isinstance(block, documents.Table)])


def anomalous(comparison: Comparison, inputs: Inputs, found: Findings) -> list[FlaggedResult]:
    """Those whose 95 % interval does not hold zero, the furthest first."""
    return _flagged(comparison, inputs, found, found.discrepant)


def proposed(comparison: Comparison, inputs: Inputs, found: Findings) -> list[FlaggedResult]:
    """What the protocol's outlier rule would exclude, beyond what is excluded already."""
    if inputs.method.outliers is None:
        return []
    return _flagged(comparison, inputs, found, inputs.evaluate_by(inputs.method).outlier)


def left_out_by_method(comparison: Comparison, inputs: Inputs, found: Findings) -> list[FlaggedResult]:
    """Those that nobody excluded, but to which the method gives no part in the reference value."""
    e = found.evaluation
    flags = found.excluded.copy()
    for m, i in np.argwhere(flags).tolist():
        flags[m, i] = (*e.measurands[m], e.labs[i]) not in found.declared_excluded
    return _flagged(comparison, inputs, found, flags)


def _flagged(comparison: Comparison, inputs: Inputs, found: Findings, flags: Flags) -> list[FlaggedResult]:
    e = found.evaluation
    scales = found.scales(range(len(e.measurands)))

    def printed(number: str, m: int) -> str:
        """With its unit, unless the table's heading gives one for all."""
        return number if found.shares_scale else scales[m].attach(number)

    laboratories = {laboratory.acronym: laboratory for laboratory in comparison.laboratories.all()}
    choices = {measurand.names: measurand.choice for measurand in inputs.snapshot.measurands}
    cells = [(m, i) for m, i in np.argwhere(flags).tolist()]  # the places of measurand and laboratory
    cells.sort(key=lambda cell: abs(e.En[cell]), reverse=True)
    listed = []
    for m, i in cells:
        label = name(e.measurands[m])
        if e.variants[i]:
            label += f" ({e.variants[i]})"
        d = beside(e.d[m, i], e.U[m, i], scales[m])
        U = uncertainty(e.U[m, i], scales[m])
        listed.append(
            FlaggedResult(
                laboratory=laboratories[e.owners[i]],
                measurand=label,
                choice=choices[e.measurands[m]],
                d=printed(d, m),
                U=printed(U, m),
                En=fixed(e.En[m, i], 2),
                excluded=bool(found.excluded[m, i]),
            )
        )
    return listed
