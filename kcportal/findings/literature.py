"""The literature that the chosen methods rest on."""

from kcportal.documents import Emphasis, Source, Text
from kcportal.findings.context import Findings
from kcportal.findings.estimators import estimator

SOURCES: dict[str, Text] = {
    "gum": "JCGM 100:2008, Evaluation of measurement data – Guide to the expression of uncertainty in measurement.",
    "cox": ("M. G. Cox, The evaluation of key comparison data, ", Emphasis("Metrologia"), " 39 (2002) 589–595."),
    "ccpr-g2": "CCPR-G2 Rev. 3, Guidelines for CCPR Key Comparison Report Preparation, 1 July 2013.",
    "elster-toman": (
        "C. Elster and B. Toman, Analysis of key comparisons: estimating laboratories' biases by a fixed effects model "
        "using Bayesian model averaging, ",
        Emphasis("Metrologia"),
        " 47 (2010) 113–119.",
    ),
    "coomet-pr-s3": "COOMET.PR-S3, Supplementary comparison: refractive index, final report, 2016.",
    "euramet-pr-k6": "EURAMET.PR-K6.2015, Key comparison: spectral regular transmittance, technical protocol.",
}


def sources(findings: Findings) -> list[Source]:
    needed = {"gum"}
    for e in filter(None, (findings.evaluation, findings.alternative)):
        needed.update(["euramet-pr-k6"] if e.links else estimator(e.options).sources)
        if e.options.outliers is not None:
            needed.add("coomet-pr-s3")
    return [Source(f"source-{name}", text) for name, text in SOURCES.items() if name in needed]
