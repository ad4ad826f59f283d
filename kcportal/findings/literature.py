"""The literature that an evaluation rests on. A method's own sources are in its entry in `estimators`."""

from kcportal.documents import Source
from kcportal.findings.context import Findings
from kcportal.findings.estimators import estimator

GUM = Source(
    "source-gum",
    "JCGM 100:2008, Evaluation of measurement data – Guide to the expression of uncertainty in measurement.",
)
OUTLIER_RULE = Source(
    "source-coomet-pr-s3", "COOMET.PR-S3, Supplementary comparison: refractive index, final report, 2016."
)
LINKING = Source(
    "source-euramet-pr-k6", "EURAMET.PR-K6.2015, Key comparison: spectral regular transmittance, technical protocol."
)


def sources(findings: Findings) -> list[Source]:
    """Each source once: the GUM, those of the official and the alternative method, and those of the other steps."""
    evaluations = [e for e in (findings.evaluation, findings.alternative) if e is not None]
    cited = [GUM]
    for e in evaluations:
        if not e.links:
            cited += estimator(e.options).sources
    if any(e.options.outliers is not None for e in evaluations):
        cited.append(OUTLIER_RULE)
    if any(e.links for e in evaluations):
        if findings.linked_to:
            cited.append(Source("source-linked", f"{findings.linked_to}, the comparison to which this one is linked."))
        cited.append(LINKING)
    return list({source.key: source for source in cited}.values())
