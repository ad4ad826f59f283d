"""What an evaluation found, as the sections and blocks that its page, its PDF and its Word file all show.

A function that gives a section gives None when there is nothing to say.
"""

from kcportal.documents import Section
from kcportal.findings.alternatives import alternative, side_by_side
from kcportal.findings.context import Findings
from kcportal.findings.curves import drift
from kcportal.findings.degrees import equivalence, laboratory, measurand, result_graphs
from kcportal.findings.description import method
from kcportal.findings.inputs import reported, uncertainty_details
from kcportal.findings.literature import sources
from kcportal.findings.plots import write_plots
from kcportal.findings.reference import consistency, linking, reference_values, remarks, unevaluated, weights
from kcportal.findings.samples import sample_studies
from kcportal.findings.spreadsheet import workbook
from kcportal.findings.summary import abstract, conclusions
from kcportal.findings.survey import bilateral, bilateral_table, overview
from kcportal.findings.visits import pilot_stability, relative_data, stability

__all__ = [
    "Findings",
    "abstract",
    "alternative",
    "bilateral",
    "bilateral_table",
    "conclusions",
    "consistency",
    "drift",
    "equivalence",
    "laboratory",
    "linking",
    "measurand",
    "method",
    "overview",
    "pilot_stability",
    "reference_values",
    "relative_data",
    "remarks",
    "reported",
    "result_graphs",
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
    """Every section that applies, in the order of a report."""
    candidates = [
        sample_studies(findings),
        reported(findings),
        stability(findings),
        drift(findings),
        method(findings),
        unevaluated(findings),
        weights(findings),
        consistency(findings),
        linking(findings),
        reference_values(findings),
        result_graphs(findings),
        overview(findings),
        equivalence(findings),
        alternative(findings),
        bilateral(findings),
        uncertainty_details(findings),
        remarks(findings),
    ]
    return [section for section in candidates if section]
