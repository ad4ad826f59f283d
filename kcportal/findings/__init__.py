"""What an evaluation found, as the sections and blocks that its page, its PDF and its Word file all show.

A function that gives a section gives None when there is nothing to say.

Throughout the package, `e` is an `analysis.Evaluation` and `r` its `Results`. The evaluation's arrays have the indices
`m` for a measurand and `i` for a laboratory, as in `e.d[m, i]`. A "row" is one reported value, as in `r.value[row]`.
"""

from collections.abc import Callable, Iterable, Sequence

from kcportal.documents import Section
from kcportal.findings.alternatives import alternative, side_by_side
from kcportal.findings.compact import reduced_results
from kcportal.findings.context import Findings
from kcportal.findings.curves import drift, drift_details
from kcportal.findings.degrees import by_laboratory, by_measurand, equivalence, laboratory, measurand
from kcportal.findings.description import method, sources
from kcportal.findings.inputs import reported, uncertainty_details
from kcportal.findings.opening import opening
from kcportal.findings.plots import write_plots
from kcportal.findings.reference import consistency, linking, reference_values, remarks, unevaluated, weights
from kcportal.findings.samples import sample_studies
from kcportal.findings.spreadsheet import workbook
from kcportal.findings.summary import abstract, conclusions
from kcportal.findings.survey import bilateral, bilateral_table, overview
from kcportal.findings.visits import pilot_stability, relative_data, stability, stability_details

__all__ = [
    "DETAILS",
    "Findings",
    "abstract",
    "alternative",
    "bilateral",
    "bilateral_table",
    "conclusions",
    "consistency",
    "details",
    "drift",
    "equivalence",
    "laboratory",
    "linking",
    "measurand",
    "method",
    "opening",
    "overview",
    "pilot_stability",
    "reference_values",
    "relative_data",
    "remarks",
    "reported",
    "sample_studies",
    "sections",
    "side_by_side",
    "sources",
    "stability",
    "uncertainty_details",
    "unevaluated",
    "weights",
    "workbook",
    "write_plots",
]  # fmt: skip


def sections(findings: Findings) -> list[Section]:
    """Every section that applies, in the order of a report, but for its opening page and for `DETAILS`."""
    candidates = [
        sample_studies(findings),
        reported(findings),
        stability(findings),
        drift(findings, with_all_graphs=False),
        method(findings),
        unevaluated(findings),
        reduced_results(findings),
        weights(findings),
        consistency(findings),
        linking(findings),
        reference_values(findings),
        equivalence(findings),
        alternative(findings),
        bilateral(findings),
        remarks(findings),
    ]
    return [section for section in candidates if section]


# The appendices that a coordinator can switch on, by the name of the switch.
DETAILS: dict[str, Sequence[Callable[[Findings], Section | None]]] = {
    "by_measurand": (by_measurand,),
    "by_laboratory": (by_laboratory,),
    "stability_graphs": (stability_details, drift_details),
    "uncertainty_details": (uncertainty_details,),
}


def details(findings: Findings, switches: Iterable[str]) -> list[Section]:
    """Those of `DETAILS` that are switched on, and have something to add to `sections`."""
    made = []
    for switch in switches:
        made += [make(findings) for make in DETAILS[switch]]
    return [section for section in made if section]
