"""The chapter on the method, with only the equations that were used, and the literature that it rests on.

What is one method's own, its sources too, is in `estimators`.
"""

import numpy as np

from analysis import METHODS, Evaluation
from analysis.options import REDUCTION_OPTIONS
from kcportal.documents import Block, Equation, Heading, Paragraph, Section, Source
from kcportal.findings.context import Findings
from kcportal.findings.estimators import EXPANDED, Estimator, bilateral_from_variances, estimator, with_covariance
from kcportal.findings.reduction import reduction
from kcportal.findings.words import say
from kcportal.record.words import Words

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

_LINK_NOTES = (
    say("The link laboratories keep their earlier degrees of equivalence; every other laboratory gets `d_i`."),
    say("The model of the link is that of the EURAMET.PR-K6.2015 protocol, and `u`(`d_i`) is propagated from it."),
)
_VERDICT = say(
    "They are consistent if `χ^2` is no greater than the value that it would exceed by chance in 5 % of "
    "comparisons. The Birge ratio `R_B` states the same scatter as a factor on the uncertainties:"
)


def method(findings: Findings) -> Section:
    """The whole calculation, from the reported values to the degrees of equivalence."""
    e = findings.evaluation
    blocks: list[Block] = []
    if len(e.measurands) > 1:
        blocks.append(what_a_measurand_is(findings.words))
    blocks += [Heading("One result for each laboratory"), *reduction(findings, e), *_evaluation(findings, e)]
    return Section("method", "Method of evaluation", blocks)


def what_a_measurand_is(words: Words) -> Paragraph:
    measurand = "one artefact at one point" if words.point == "point" else "one point of one artefact"
    return say("A measurand is {}, and each is evaluated by itself.", words.say(measurand))


def alternative_method(findings: Findings, other: Evaluation) -> list[Block]:
    """The reduction is told again only if it differs, and the consistency test only if the method uses it."""
    names = ["pilot"] + [option.name for option in REDUCTION_OPTIONS]
    official = findings.evaluation.options
    blocks: list[Block] = []
    if any(getattr(other.options, name) != getattr(official, name) for name in names):
        blocks += reduction(findings, other)
    elif METHODS[other.options.method].has_cutoff and not (official.difference or other.results.u_transfer.any()):
        blocks.append(say("Here a result's standard uncertainty `u` is also written `u_own`."))
    return blocks + _evaluation(findings, other, is_official=False)


def bilateral_formula(e: Evaluation) -> list[Block]:
    """How d and U between two laboratories were found."""
    if e.links:
        return bilateral_from_variances(e.covariance is not None, adds_s=False)
    return list(_estimator_of(e).bilateral)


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


def _estimator_of(e: Evaluation) -> Estimator:
    return estimator(e.options, correlated=e.covariance is not None)


def _evaluation(findings: Findings, e: Evaluation, is_official: bool = True) -> list[Block]:
    """All that follows the reduction."""
    if e.links:
        return [
            Heading("Link and degrees of equivalence"),
            *_link(findings, e),
            *EXPANDED,
            *_en(e),
            *_LINK_NOTES,
            *_link_test(e),
        ]
    entry = _estimator_of(e)
    blocks: list[Block] = [
        Heading("Reference value"),
        entry.opening or say("The reference value `x_ref` is {}, over the `n` included results `i`.", entry.name),
        *entry.reference,
        *_outliers(e),
    ]
    if is_official or entry.uses_test:
        blocks += _consistency_test(e, entry)
    return [*blocks, Heading("Degrees of equivalence"), *entry.degrees, *_leave_one_out(e), *_en(e)]


def _outliers(e: Evaluation) -> list[Block]:
    if e.options.outliers is None:
        return []
    words = say(
        "Outliers are sought one at a time, before any between-laboratory term is added. While more than two results "
        "remain, the one with the largest ratio of its degree of equivalence to its expanded uncertainty is excluded "
        "if that ratio exceeds `K` = {}, and the evaluation is repeated:",
        f"{e.options.outliers:g}",
    )
    return [words, Equation("outlier-rule")]


def _leave_one_out(e: Evaluation) -> list[Block]:
    if not e.options.leave_one_out:
        return []
    words = say(
        "For the degree of equivalence of an included laboratory, this whole calculation is repeated as if that "
        "laboratory alone were excluded too. Each is so compared with the others only, and its `d_i` need not be its "
        "difference from the reference value that is stated, which holds all included results. Bilateral degrees of "
        "equivalence come from the calculation with all."
    )
    return [words]


def _consistency_test(e: Evaluation, entry: Estimator) -> list[Block]:
    if not np.isfinite(e.chi2).any():
        return []
    blocks: list[Block] = [Heading("Consistency test")]
    if entry.test:
        return [*blocks, *entry.test, _VERDICT, Equation("consistency-dof")]
    if METHODS[e.options.method].has_cutoff:
        blocks.append(say("With `s` = 0, the scatter of the included results is measured by"))
        blocks.append(Equation("chi-squared-cutoff"))
    else:
        blocks.append(say("The scatter of the included results is measured by"))
        blocks.append(Equation("chi-squared"))
    if not entry.tested_about_reference:
        blocks.append(say("In this sum, `x_ref` is the mean with weights 1/`u^2`."))
    return [*blocks, _VERDICT, Equation("consistency"), Equation("birge-ratio")]


def _en(e: Evaluation) -> list[Block]:
    return [say("The normalised error is stated with `k` = {}:", f"{e.options.en_k:g}"), Equation("en")]


def _link_test(e: Evaluation) -> list[Block]:
    if e.link_chi2 is None or np.isnan(e.link_chi2).all():
        return []
    words = say(
        "Each link gives its own offset `o_l` between the two comparisons. The links agree if the following is no "
        "greater than the value that it would exceed by chance in 5 % of comparisons, with one degree of freedom "
        "fewer than there are links:"
    )
    return [words, Equation("link-agreement")]


def _link(findings: Findings, e: Evaluation) -> list[Block]:
    variance = "link-variance-transfer" if e.results.u_transfer.any() else "link-variance"
    blocks: list[Block] = [
        say(
            "The reference value is that of {}, with the standard uncertainty `u_ref` and the transfer term `s`. "
            "There, a link laboratory `l` had the degree of equivalence `d_l`, the random uncertainty `u_random` and "
            "the weight `w_l`; `u_stability` allows for a change of its scale since. With the random parts `r` of its "
            "`R` visits here, its link has the variance",
            findings.earlier_comparison,
        ),
        Equation("link-variance-difference" if e.options.difference else variance),
    ]
    if e.links and e.options.pilot in e.links.lab:
        blocks += [
            say("The pilot's difference from itself is exact, so for the pilot"),
            Equation("link-variance-pilot"),
        ]
    return [
        *blocks,
        say("The links, with the weights `W_l`, carry each result `x_i` over to the earlier reference value:"),
        Equation("link-weights"),
        Equation("link-equivalence"),
        with_covariance("link-uncertainty", e.covariance is not None),
    ]
