"""The method, with only the equations that were used."""

import numpy as np

from analysis import Evaluation
from kcportal.documents import Block, Equation, Heading, Section
from kcportal.findings.context import Findings
from kcportal.findings.estimators import estimator
from kcportal.findings.reduction import reduction
from kcportal.findings.words import say

_NEEDING_THE_TEST = {"cutoff-mean", "dersimonian-laird", "lcs"}
_TESTED_ABOUT_REFERENCE = {"weighted-mean", "cutoff-mean", "lcs"}
_LINK_NOTES = (
    say("The link laboratories keep their earlier degrees of equivalence; every other laboratory gets `d_i`."),
    say(
        "The link follows the model of the EURAMET.PR-K6.2015 protocol, but `u`(`d_i`) is not that protocol's "
        "equation 8. As printed there, the covariance terms have the opposite sign to those that follow from its own "
        "equation 4, and one is missing, so the pilot's systematic error would add where it cancels."
    ),
)


def method(findings: Findings) -> Section:
    e = findings.evaluation
    apart = [say("A measurand is one artefact at one point, and each is evaluated by itself.")]
    blocks = [Heading("One result for each laboratory"), *reduction(e), *_evaluation(findings, e)]
    return Section("method", "Method of evaluation", [*apart * (len(e.measurands) > 1), *blocks])


def alternative_method(findings: Findings, other: Evaluation) -> list[Block]:
    """The reduction is told again only if it differs, and the consistency test only if the method uses it."""
    how, official = (
        (e.options.difference, e.options.pilot, e.options.pilot_transfer) for e in (other, findings.evaluation)
    )
    return [*(reduction(other) if how != official else []), *_evaluation(findings, other, tested=False)]


def bilateral_formula(e: Evaluation) -> list[Block]:
    variance = "`u^2` + `s^2`" if estimator(e.options).adds_s else "`u^2`"
    words = f"Between laboratories `i` and `j` the reference value drops out. With the variances `v` = {variance},"
    return [say(words), _equation("bilateral", e)]


def _equation(name: str, e: Evaluation) -> Equation:
    return Equation(name if e.covariance is None else f"{name}-covariance")


def _evaluation(findings: Findings, e: Evaluation, tested: bool = True) -> list[Block]:
    if e.links:
        return [Heading("Link and degrees of equivalence"), *_link(findings, e), *_expanded(e), *_LINK_NOTES]
    return [
        Heading("Reference value"),
        *_reference(e),
        *_outliers(e),
        *(_test(e) if tested or e.options.method in _NEEDING_THE_TEST else []),
        Heading("Degrees of equivalence"),
        *_degrees(e),
    ]


def _reference(e: Evaluation) -> list[Block]:
    how = estimator(e.options)
    blocks = [say("The reference value `x_ref` is {}, over the `n` included results `i`.", how.name), *how.blocks]
    if not how.linear:
        shared = [say("The covariances `C_ij` are carried through this calculation.")]
        return blocks if e.covariance is None else [*blocks, *shared]
    variance = Equation("variance-with-s" if how.adds_s else "variance")
    if e.options.method == "power-moderated-mean":
        return [
            *blocks,
            say("The reference value, and each result's variance `v_i`, are"),
            Equation("reference-value"),
            variance,
        ]
    unchanged = " The term `s` changes the weights only." * (e.options.method == "cutoff-mean" and not how.adds_s)
    words = (
        f"The reference value and its standard uncertainty `u_ref` follow from each result's variance `v_i`.{unchanged}"
    )
    return [*blocks, say(words), Equation("reference-value"), _equation("reference-uncertainty", e), variance]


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


def _test(e: Evaluation) -> list[Block]:
    if not np.isfinite(e.chi2).any():
        return []
    cutoff = e.options.method == "cutoff-mean"
    return [
        Heading("Consistency test"),
        say(f"{'With `s` = 0, the' if cutoff else 'The'} scatter of the included results is measured by"),
        Equation("chi-squared-cutoff" if cutoff else "chi-squared"),
        *(
            []
            if e.options.method in _TESTED_ABOUT_REFERENCE
            else [say("In this sum, `x_ref` is the mean with weights 1/`u^2`.")]
        ),
        say(
            "They are consistent if `χ^2` is no greater than the value that it would exceed by chance in 5 % of "
            "comparisons. The Birge ratio `R_B` states the same scatter as a factor on the uncertainties:"
        ),
        Equation("consistency"),
        Equation("birge-ratio"),
    ]


def _degrees(e: Evaluation) -> list[Block]:
    if e.options.method == "median":
        words = say(
            "A laboratory's degree of equivalence is `d_i` = `x_i` − `x_ref`. Its draws give the shortest interval, "
            "from `d_low` to `d_high`, that holds 95 % of them; `U_i` is half its width, and `u`(`d_i`) half of that:"
        )
        return [words, Equation("median-equivalence"), *_en(e)]
    if e.options.method == "model-average":
        words = say(
            "A laboratory's degree of equivalence `d_i` estimates its bias, which is zero in the subsets that hold it. "
            "It therefore shrinks toward zero, and is not the difference from the reference value:"
        )
        return [words, Equation("model-average-equivalence"), *_expanded(e)]
    words = say(
        "A laboratory's degree of equivalence `d_i` is its difference from the reference value. Its uncertainty allows "
        "for the result's own share in that value, which for an excluded result is zero:"
    )
    return [words, Equation("equivalence"), _equation("equivalence-uncertainty", e), *_expanded(e)]


def _expanded(e: Evaluation) -> list[Block]:
    return [say("The expanded uncertainty of `d_i` is"), Equation("expanded-uncertainty"), *_en(e)]


def _en(e: Evaluation) -> list[Block]:
    return [say("The normalised error is stated with `k` = {}:", f"{e.options.en_k:g}"), Equation("en")]


def _link(findings: Findings, e: Evaluation) -> list[Block]:
    blocks: list[Block] = [
        say(
            "The reference value is that of {}, with the standard uncertainty `u_ref` and the transfer term `s`. "
            "There, a link laboratory `l` had the degree of equivalence `d_l`, the random uncertainty `u_random` and "
            "the weight `w_l`; `u_stability` allows for a change of its scale since. With the random parts `r` of its "
            "`R` visits here, its link has the variance",
            findings.earlier_comparison,
        ),
        Equation("link-variance-difference" if e.options.difference else "link-variance"),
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
        _equation("link-uncertainty", e),
    ]
