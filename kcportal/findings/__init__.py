"""What an evaluation found, as the sections and blocks that its page, its PDF and its Word file all show.

A function that gives a section gives None when there is nothing to say.
"""

from kcportal.documents import Section
from kcportal.findings.alternatives import alternative, side_by_side
from kcportal.findings.context import Calibration, Findings, History
from kcportal.findings.degrees import equivalence, laboratory, measurand, result_graphs
from kcportal.findings.description import method
from kcportal.findings.inputs import reported, uncertainty_details
from kcportal.findings.link import linking
from kcportal.findings.literature import sources
from kcportal.findings.plots import write_plots
from kcportal.findings.reference import consistency, reference_values, remarks, unevaluated, weights
from kcportal.findings.relative import relative_data
from kcportal.findings.spreadsheet import workbook
from kcportal.findings.summary import abstract, conclusions
from kcportal.findings.survey import bilateral, bilateral_table, overview
from kcportal.findings.visits import pilot_stability, stability

__all__ = [
    "Calibration", "Findings", "History", "abstract", "alternative", "bilateral", "bilateral_table", "conclusions",
    "consistency", "equivalence", "laboratory", "linking", "measurand", "method", "overview", "pilot_stability",
    "reference_values", "relative_data", "remarks", "reported", "result_graphs", "sections", "side_by_side",
    "sources", "stability", "uncertainty_details", "unevaluated", "weights", "workbook", "write_plots",
]  # fmt: skip


def sections(findings: Findings) -> list[Section]:
    """Every section that applies, in the order of a report."""
    parts = (
        *(reported, stability, method, unevaluated, weights, consistency, linking, reference_values),
        *(result_graphs, overview, equivalence, alternative, bilateral, uncertainty_details, remarks),
    )
    return [section for part in parts if (section := part(findings))]
