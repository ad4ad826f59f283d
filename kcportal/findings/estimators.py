"""One entry for each method of fixing the reference value: its words, its equations and its sources.

Reports and technical protocols describe a method by its entry alone. Nothing has a default that could be another
method's, and a method with no entry cannot be described at all.

In the equations, i and j are laboratories, N is a draw, and I a subset of the laboratories.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from analysis import Options
from kcportal.documents import Block, Emphasis, Equation, Source
from kcportal.findings.words import say


@dataclass(frozen=True, kw_only=True)
class Estimator:
    """A method as a report describes it."""

    name: str  # completes "The reference value is …"
    reference: Sequence[Block]  # how the reference value and its uncertainty are found
    degrees: Sequence[Block]  # how d and U are found
    bilateral: Sequence[Block]  # how d and U between two laboratories are found
    uses_test: bool = False  # it rests on the χ² test, which must then be told even for an alternative evaluation
    tested_about_reference: bool = False  # with s = 0, its reference value is the mean that χ² is taken about
    sources: Sequence[Source] = ()
    # It completes "A between-laboratory term s …", where the method has one.
    role_of_s: str = "is added to every uncertainty, and so allows for the excess scatter"
    opening: Block | None = None  # in place of the usual first sentence
    test: Sequence[Block] = ()  # how χ² is found and judged, if not about the weighted mean of x
    caveat_on_test: str = ""  # follows the test's verdict where results are left out, if the method chose them by it


def estimator(options: Options, *, correlated: bool = False) -> Estimator:
    """The entry for these options. `correlated` adds the covariances between laboratories to its equations."""
    if options.method not in ESTIMATORS:
        raise LookupError(f"The method {options.method} has no words or equations. Add its entry to {__name__}.")
    return ESTIMATORS[options.method](options, correlated)


# What several methods say alike

COX = Source(
    "source-cox", ("M. G. Cox, The evaluation of key comparison data, ", Emphasis("Metrologia"), " 39 (2002) 589–595.")
)
COX_SUBSET = Source(
    "source-cox-subset",
    (
        "M. G. Cox, The evaluation of key comparison data: determining the largest consistent subset, ",
        Emphasis("Metrologia"),
        " 44 (2007) 187–200.",
    ),
)
KOEPKE = Source(
    "source-koepke",
    (
        "A. Koepke, T. Lafarge, A. Possolo and B. Toman, Consensus building for interlaboratory studies, key "
        "comparisons, and meta-analysis, ",
        Emphasis("Metrologia"),
        " 54 (2017) S34–S62.",
    ),
)
EXPANDED = (say("The expanded uncertainty of `d_i` is"), Equation("expanded-uncertainty"))
_WEIGHTS_BY_VARIANCE = (
    say("A result's weight `w_i` is inversely proportional to its variance:"),
    Equation("weights-weighted-mean", r"w_i = \frac{u_i^{−2}}{∑_j{u_j^{−2}}}"),
)
_WEIGHTS_WITH_S = (
    say("A between-laboratory standard deviation `s` is added to every uncertainty, giving the weights"),
    Equation("weights-with-s", r"w_i = \frac{(u_i^2 + s^2)^{−1}}{∑_j{(u_j^2 + s^2)^{−1}}}"),
)
_S_OF_PAULE_MANDEL = (
    say("`s` solves the following equation, or is zero if the sum is no greater than `n` − 1 without it:"),
    Equation("s-paule-mandel", r"∑_i{\frac{(x_i − x_{'ref'})^2}{u_i^2 + s^2}} = n − 1"),
)


def with_covariance(name: str, correlated: bool) -> Equation:
    """An equation of the catalogue, in its form with the terms in C if the results are correlated."""
    return Equation(f"{name}-covariance" if correlated else name)


def bilateral_from_variances(correlated: bool, *, adds_s: bool) -> list[Block]:
    """The difference of two results, with the sum of their variances."""
    variance = "`u^2` + `s^2`" if adds_s else "`u^2`"
    words = f"Between laboratories `i` and `j` the reference value drops out. With the variances `v` = {variance},"
    return [say(words), with_covariance("bilateral", correlated)]


def _weighted_sum(correlated: bool, *, adds_s: bool, remark: str = "") -> list[Block]:
    """The reference value as Σ w·x, with the variances propagated through the weights."""
    words = "The reference value and its standard uncertainty `u_ref` follow from each result's variance `v_i`."
    return [
        say(f"{words} {remark}".strip()),
        Equation("reference-value"),
        with_covariance("reference-uncertainty", correlated),
        Equation("variance-with-s" if adds_s else "variance"),
    ]


def _degrees_from_weights(correlated: bool) -> list[Block]:
    words = say(
        "A laboratory's degree of equivalence `d_i` is its difference from the reference value. Its uncertainty allows "
        "for the result's own share in that value, which for an excluded result is zero:"
    )
    return [words, Equation("equivalence"), with_covariance("equivalence-uncertainty", correlated), *EXPANDED]


def _covariances_carried(correlated: bool) -> list[Block]:
    """For a method whose equations have no place for C, although its calculation has."""
    return [say("The covariances `C_ij` are carried through this calculation.")] if correlated else []


def _number_of_draws(options: Options) -> str:
    return f"{options.value_of('draws'):,}".replace(",", "\u202f")


# The entries


def _weighted_mean(options: Options, correlated: bool) -> Estimator:
    return Estimator(
        name="the weighted mean",
        reference=[*_WEIGHTS_BY_VARIANCE, *_weighted_sum(correlated, adds_s=False)],
        degrees=_degrees_from_weights(correlated),
        bilateral=bilateral_from_variances(correlated, adds_s=False),
        tested_about_reference=True,
        sources=[COX],
    )


def _cutoff_mean(options: Options, correlated: bool) -> Estimator:
    if options.difference:
        adjusted = Equation(
            "adjusted-uncertainty-difference",
            r"u_{'adj'}^2 = \max (u_{'own'}, u_{'cutoff'})^2"
            r" + u_{'pilot'}^2 + u_{'transfer'}^2",
        )
    else:
        adjusted = Equation("adjusted-uncertainty", r"u_{'adj'} = \max (u_{'own'}, u_{'cutoff'})")
    if options.include_s:
        remark, role_of_s = "", Estimator.role_of_s
    else:
        remark = "The term `s` changes the weights only."
        role_of_s = "changes the weights, but is not added to the uncertainties"
    guidelines = "CCPR-G2 Rev. 3, Guidelines for CCPR Key Comparison Report Preparation, 1 July 2013."
    return Estimator(
        name="the weighted mean with a cut-off",
        reference=[
            say(
                "As in CCPR-G2, an uncertainty below a cut-off earns no more weight than one at it. The cut-off is the "
                "mean of the uncertainties that are no greater than their median, taken over every laboratory that "
                "reported, excluded or not:"
            ),
            Equation("cutoff", r"u_{'cutoff'} = \mean [u_{'own',i} : u_{'own',i} ≤ \median (u_{'own'})]"),
            say(
                "An uncertainty below the cut-off is raised to it, for the weights `w_i` and the consistency test only:"
            ),
            adjusted,
            Equation(
                "weights-cutoff-mean", r"w_i = \frac{(u_{'adj',i}^2 + s^2)^{−1}}{∑_j{(u_{'adj',j}^2 + s^2)^{−1}}}"
            ),
            say(
                "The between-laboratory term `s` is zero where the results pass the consistency test. Elsewhere it is "
                "chosen so that they just pass (the Mandel-Paule step):"
            ),
            Equation("s-cutoff-mean", r"∑_i{\frac{(x_i − x_{'ref'})^2}{u_{'adj',i}^2 + s^2}} = χ_{0.05}^2 (n − 1)"),
            *_weighted_sum(correlated, adds_s=options.include_s, remark=remark),
        ],
        degrees=_degrees_from_weights(correlated),
        bilateral=bilateral_from_variances(correlated, adds_s=options.include_s),
        uses_test=True,
        tested_about_reference=True,
        sources=[Source("source-ccpr-g2", guidelines)],
        role_of_s=role_of_s,
    )


def _paule_mandel(options: Options, correlated: bool) -> Estimator:
    return Estimator(
        name="the Paule-Mandel weighted mean",
        reference=[*_WEIGHTS_WITH_S, *_S_OF_PAULE_MANDEL, *_weighted_sum(correlated, adds_s=True)],
        degrees=_degrees_from_weights(correlated),
        bilateral=bilateral_from_variances(correlated, adds_s=True),
    )


def _dersimonian_laird(options: Options, correlated: bool) -> Estimator:
    weights: list[Block] = [
        *_WEIGHTS_WITH_S,
        say("`s` follows from the `χ^2` of the consistency test:"),
        Equation(
            "s-dersimonian-laird",
            r"s^2 = \max (0, \frac{χ^2 − n + 1}{∑_i{p_i} − ∑_i{p_i^2} / ∑_i{p_i}}) ; p_i = u_i^{−2}",
        ),
    ]
    if options.bootstrap:
        return _bootstrap(options, correlated, weights)
    return Estimator(
        name="the DerSimonian-Laird weighted mean",
        reference=[*weights, *_weighted_sum(correlated, adds_s=True)],
        degrees=_degrees_from_weights(correlated),
        bilateral=bilateral_from_variances(correlated, adds_s=True),
        uses_test=True,
    )


def _bootstrap(options: Options, correlated: bool, weights: list[Block]) -> Estimator:
    if correlated:
        excluded = Equation(
            "bootstrap-excluded-covariance", r"U_i = 1.96 \sqrt{u_i^2 + s^2 + u_{'ref'}^2 − 2 ∑_j{C_{ij} w_j}}"
        )
        pair = Equation(
            "bootstrap-bilateral-covariance", r"d_{ij} = x_i − x_j ; V_{ij} = 2 τ^2 + u_i^2 + u_j^2 − 2 C_{ij}"
        )
    else:
        excluded = Equation("bootstrap-excluded", r"U_i = 1.96 \sqrt{u_i^2 + s^2 + u_{'ref'}^2}")
        pair = Equation("bootstrap-bilateral", r"d_{ij} = x_i − x_j ; V_{ij} = 2 τ^2 + u_i^2 + u_j^2")
    return Estimator(
        name="the DerSimonian-Laird weighted mean, with uncertainties by a parametric bootstrap",
        reference=[
            *weights,
            say("The reference value is"),
            Equation("reference-value"),
            say(
                "Its uncertainty is found as by Koepke and others (2017), from {} draws with the seed {}. Draw `N` "
                "takes a between-laboratory variance `τ^2` from a number `Q`, which has a gamma distribution with the "
                "mean `χ^2` and this variance:",
                _number_of_draws(options),
                str(options.value_of("seed")),
            ),
            Equation(
                "bootstrap-scatter",
                r"\var (Q) = 2 (n − 1) + 4 c t + 2 (S_2 − \frac{2 S_3}{S_1} + \frac{S_2^2}{S_1^2}) t^2",
            ),
            Equation("bootstrap-sums", r"S_k = ∑_i{p_i^k} ; c = S_1 − \frac{S_2}{S_1} ; t = \frac{χ^2 − n + 1}{c}"),
            Equation("bootstrap-tau", r"τ_N^2 = \max (0, \frac{Q_N − n + 1}{c})"),
            say(
                "Each included result is then drawn from a normal distribution about zero with the variance `τ^2` + "
                "`u^2`. Where it has a finite number `ν` of degrees of freedom, its uncertainty is drawn too, with a "
                "chi-squared number. `M_N` is the DerSimonian-Laird mean of the draw, and the variance of these means "
                "gives the standard uncertainty `u_ref`:"
            ),
            Equation("bootstrap-reference", r"u_{i,N}^2 = \frac{ν_i u_i^2}{χ_N^2 (ν_i)} ; u_{'ref'}^2 = \var (M)"),
            *_covariances_carried(correlated),
        ],
        degrees=[
            say(
                "A laboratory's degree of equivalence `d_i` is its difference from the reference value. `U_i` is the "
                "half-width of a 95 % interval about it, from `d_low` to `d_high`, and `u`(`d_i`) is half of `U_i`. "
                "For an included result, `U_i` follows from the share `P` of the draws that lie within it:"
            ),
            Equation("equivalence"),
            Equation("bootstrap-equivalence", r"P (|x_{i,N} − M_N| ≤ U_i) = 0.95"),
            say("An excluded result has"),
            excluded,
        ],
        bilateral=[
            say(
                "Between laboratories `i` and `j` the reference value drops out. `U` is the half-width that holds 95 % "
                "of a normal error with the variance `V_ij`, taken over the bootstrap's distribution of `τ`:"
            ),
            pair,
        ],
        uses_test=True,
        sources=[KOEPKE],
    )


def _reml(options: Options, correlated: bool) -> Estimator:
    return Estimator(
        name="the weighted mean by restricted maximum likelihood",
        reference=[
            *_WEIGHTS_WITH_S,
            say("`s` is where the restricted likelihood `L` is greatest:"),
            Equation(
                "s-reml",
                r"−2 \ln L(s) = ∑_i{\ln (u_i^2 + s^2)} + \ln ∑_i{\frac{1}{u_i^2 + s^2}}"
                r" + ∑_i{\frac{(x_i − x_{'ref'})^2}{u_i^2 + s^2}}",
            ),
            *_weighted_sum(correlated, adds_s=True),
        ],
        degrees=_degrees_from_weights(correlated),
        bilateral=bilateral_from_variances(correlated, adds_s=True),
    )


def _lcs(options: Options, correlated: bool) -> Estimator:
    return Estimator(
        name="the weighted mean of the largest consistent subset",
        caveat_on_test="The largest consistent subset passes it by construction.",
        reference=[
            say(
                "The largest subset of the results that passes the consistency test is found exactly. Of several "
                "equally large ones, that with the smallest `χ^2` is taken. Results outside it have no weight."
            ),
            *_WEIGHTS_BY_VARIANCE,
            *_weighted_sum(correlated, adds_s=False),
        ],
        degrees=_degrees_from_weights(correlated),
        bilateral=bilateral_from_variances(correlated, adds_s=False),
        uses_test=True,
        tested_about_reference=True,
        sources=[COX_SUBSET],
    )


def _mean(options: Options, correlated: bool) -> Estimator:
    return Estimator(
        name="the arithmetic mean",
        reference=[
            say("Every result has the same weight:"),
            Equation("weights-mean", r"w_i = \frac{1}{n}"),
            *_weighted_sum(correlated, adds_s=False),
        ],
        degrees=_degrees_from_weights(correlated),
        bilateral=bilateral_from_variances(correlated, adds_s=False),
    )


def _median(options: Options, correlated: bool) -> Estimator:
    return Estimator(
        name="the median, evaluated by a Monte Carlo method",
        reference=[
            say(
                "Following procedure B of Cox (2002), every result is drawn {} times from a normal distribution with "
                "its standard uncertainty, with the seed {}. Draw `N` has the median `M_N` of the included results, "
                "and these medians give the reference value and its standard uncertainty:",
                _number_of_draws(options),
                str(options.value_of("seed")),
            ),
            Equation("median", r"M_N = \median (x_{1,N}, …, x_{n,N}) ; x_{'ref'} = \bar{M} ; u_{'ref'}^2 = \var (M)"),
            *_covariances_carried(correlated),
        ],
        degrees=[
            say(
                "A laboratory's degree of equivalence is `d_i` = `x_i` − `x_ref`. Its draws give the shortest "
                "interval, from `d_low` to `d_high`, that holds 95 % of them; `U_i` is half its width, and "
                "`u`(`d_i`) half of that:"
            ),
            Equation("median-equivalence", r"d_{i,N} = x_{i,N} − M_N ; U_i = \frac{d_{'high',i} − d_{'low',i}}{2}"),
        ],
        bilateral=bilateral_from_variances(correlated, adds_s=False),
        sources=[COX],
    )


def _power_moderated_mean(options: Options, correlated: bool) -> Estimator:
    return Estimator(
        name="the power-moderated mean",
        role_of_s="enters the weights and the reference value's uncertainty, but is not added to a laboratory's own",
        reference=[
            say(
                "The exponent `α` and the scale `S` temper the stated uncertainties, the more so when results are "
                "few. They give the weights `w_i` and the standard uncertainty `u_ref` of the reference value:"
            ),
            Equation(
                "power-moderated-scale",
                r"α = 2 − \frac{3}{n} ;"
                r" S^2 = n \max (\frac{\var (x)}{n}, \frac{1}{∑_i{(u_i^2 + s^2)^{−1}}})",
            ),
            Equation(
                "weights-power-moderated-mean",
                r"g_i = (u_i^2 + s^2)^{−α/2} S^{α−2} ; w_i = \frac{g_i}{∑_j{g_j}} ;"
                r" u_{'ref'}^2 = \frac{1}{∑_j{g_j}}",
            ),
            say("The between-laboratory term `s` is that of Paule and Mandel, found with weights 1/(`u^2` + `s^2`)."),
            *_S_OF_PAULE_MANDEL,
            say("The reference value, and each result's variance `v_i`, are"),
            Equation("reference-value"),
            Equation("variance"),
            *_covariances_carried(correlated),
        ],
        degrees=_degrees_from_weights(correlated),
        bilateral=bilateral_from_variances(correlated, adds_s=False),
    )


def _model_average(options: Options, correlated: bool) -> Estimator:
    paper = (
        "C. Elster and B. Toman, Analysis of key comparisons: estimating laboratories' biases by a fixed effects model "
        "using Bayesian model averaging, ",
        Emphasis("Metrologia"),
        " 47 (2010) 113–119.",
    )
    return Estimator(
        name="a Bayesian model average",
        reference=[
            say(
                "Following the model of Elster and Toman (2010), at least {} of the laboratories are taken to be "
                "unbiased, without saying which. Each subset `I` of that size has a weighted mean `μ_I` with variance "
                "`V_I`, a chi-squared value about that mean, and so a probability:",
                str(options.unbiased),
            ),
            Equation(
                "model-average-probability", r"P_I ∝ \frac{\sqrt{V_I} \exp (−χ_I^2 / 2)}{∏_{i∈I}{u_i}} ; ∑_I{P_I} = 1"
            ),
            say("The reference value and its standard uncertainty are averages over the subsets, as is a weight `w`:"),
            Equation(
                "model-average-reference",
                r"x_{'ref'} = ∑_I{P_I μ_I} ; u_{'ref'}^2 = ∑_I{P_I [V_I + (μ_I − x_{'ref'})^2]}",
            ),
            *_covariances_carried(correlated),
        ],
        degrees=[
            say(
                "A laboratory's degree of equivalence `d_i` estimates its bias, which is zero in the subsets that "
                "hold it. It therefore shrinks toward zero, and is not the difference from the reference value:"
            ),
            Equation(
                "model-average-equivalence",
                r"d_i = ∑_{I∌i}{P_I (x_i − μ_I)} ;"
                r" u^2(d_i) = ∑_{I∌i}{P_I [u_i^2 + V_I + (x_i − μ_I)^2]} − d_i^2",
            ),
            *EXPANDED,
        ],
        bilateral=bilateral_from_variances(correlated, adds_s=False),
        sources=[Source("source-elster-toman", paper)],
    )


def _hierarchical(options: Options, correlated: bool, *, effects: str) -> Estimator:
    """`effects` names the distribution of the laboratories' effects."""
    prior: list[Block] = [say("The prior of `μ` is flat.")]
    if options.prior == "centred":
        prior = [
            say(
                "The prior of `μ` is Student's distribution with three degrees of freedom, about the mean of the "
                "included results and with their standard deviation:"
            ),
            Equation("hierarchical-centred-prior", r"p (μ) ∝ [\var (x) + (μ − \bar{x})^2]^{−2}"),
        ]
    independent = [say("The model takes the results as independent, and leaves out the covariances `C_ij`.")]
    return Estimator(
        name=f"the posterior mean of a hierarchical Bayesian model with {effects} laboratory effects",
        # The model has an s even where the results scatter less than their uncertainties allow.
        role_of_s="allows for any excess scatter",
        reference=[
            say(
                "The model is of the kind that Koepke and others (2017) describe. Each result is the true value "
                "`μ`, plus an effect `λ_i` of its laboratory, plus an error `ε_i`. The effects have a {} "
                "distribution with the standard deviation `τ`. An error is normal with the standard deviation "
                "`σ_i`, which `u_i` estimates with `ν_i` degrees of freedom, through a chi-squared distribution:",
                effects,
            ),
            Equation("hierarchical-model", r"x_i = μ + λ_i + ε_i ; \frac{ν_i u_i^2}{σ_i^2} ∼ χ^2 (ν_i)"),
            say(
                "`σ_i` is `u_i` where the degrees of freedom are infinite or not stated, and for an excluded result. "
                "Otherwise its prior is half-Cauchy, and so is that of `τ`. Their scales are `S_σ` and `S_τ`, taken "
                "over the included results; if `S_τ` would be zero, it is `S_σ`:"
            ),
            Equation("hierarchical-priors", r"S_σ = \median (u) ; S_τ = 1.4826 \median (|x − \median (x)|)"),
            *prior,
            say(
                "The posterior distribution is integrated numerically, with no random numbers. The reference value and "
                "its standard uncertainty `u_ref` are the mean and standard deviation of `μ` in it, and the "
                "between-laboratory term `s` is the median of `τ`:"
            ),
            Equation("hierarchical-reference", r"x_{'ref'} = \mean (μ) ; u_{'ref'}^2 = \var (μ) ; s = \median (τ)"),
            *(independent if correlated else []),
        ],
        degrees=[
            say(
                "A laboratory's degree of equivalence `d_i` is its difference from the reference value. `U_i` is the "
                "half-width of a 95 % interval about it, from `d_low` to `d_high`, and `u`(`d_i`) is half of `U_i`. "
                "With the posterior probability `P`, and a normal error `e_i` with the variance `τ^2` + `σ_i^2`,"
            ),
            Equation("equivalence"),
            Equation("hierarchical-equivalence", r"P (|x_i − μ + e_i − d_i| ≤ U_i) = 0.95"),
        ],
        bilateral=[
            say(
                "Between laboratories `i` and `j` the reference value drops out. `U` is the half-width that holds 95 % "
                "of a normal error with the variance `V_ij`, taken over the posterior distribution:"
            ),
            Equation("hierarchical-bilateral", r"d_{ij} = x_i − x_j ; V_{ij} = 2 τ^2 + σ_i^2 + σ_j^2"),
        ],
        sources=[KOEPKE],
    )


def _mean_scatter(options: Options, correlated: bool) -> Estimator:
    return Estimator(
        name="the arithmetic mean, with its uncertainty from the scatter",
        reference=[
            say(
                "Every result has the same weight. The standard uncertainty `u_ref` of the mean comes from the scatter "
                "of the results, and not from the uncertainties that they state:"
            ),
            Equation("weights-mean", r"w_i = \frac{1}{n}"),
            Equation("reference-value"),
            Equation("reference-scatter", r"u_{'ref'}^2 = \frac{1}{n (n − 1)} ∑_i{(x_i − x_{'ref'})^2}"),
            say("Each result's variance `v_i` is"),
            Equation("variance"),
        ],
        degrees=_degrees_from_weights(correlated),
        bilateral=bilateral_from_variances(correlated, adds_s=False),
    )


_MEDIAN_AND_MADE = Equation(
    "median-made", r"x_{'med'} = \median (x_i) ; s_{'MAD'} = 1.4826 \median (|x_i − x_{'med'}|)"
)


def _degrees_to_robust(correlated: bool) -> list[Block]:
    words = (
        "A laboratory's degree of equivalence `d_i` is its difference from the reference value. One result hardly "
        "moves that value, so the two are taken as independent"
    )
    ending = ", and the covariances `C_ij` are not used:" if correlated else ":"
    independent = Equation("equivalence-independent", r"u^2(d_i) = u_i^2 + u_{'ref'}^2")
    return [say(words + ending), Equation("equivalence"), independent, *EXPANDED]


def _median_mad(options: Options, correlated: bool) -> Estimator:
    return Estimator(
        name="the median, with its uncertainty from the median absolute deviation",
        reference=[
            say("The scaled median absolute deviation `s_MAD` (MADe) estimates the results' standard deviation:"),
            _MEDIAN_AND_MADE,
            say("A median scatters about 1.25 times as much as a mean, so its standard uncertainty `u_ref` is"),
            Equation("reference-median-mad", r"x_{'ref'} = x_{'med'} ; u_{'ref'} = 1.25 \frac{s_{'MAD'}}{\sqrt{n}}"),
        ],
        degrees=_degrees_to_robust(correlated),
        bilateral=bilateral_from_variances(correlated, adds_s=False),
    )


def _algorithm_a(options: Options, correlated: bool) -> Estimator:
    return Estimator(
        name="Huber's robust mean, found by Algorithm A",
        reference=[
            say("`x_ref` and the robust standard deviation `s_rob` start from the median and the MADe `s_MAD`:"),
            _MEDIAN_AND_MADE,
            say(
                "Each result further than 1.5 `s_rob` from `x_ref` is replaced by that limit. The values `z_i` so "
                "found give a new `x_ref` and `s_rob`, and this is repeated until neither changes:"
            ),
            Equation(
                "algorithm-a",
                r"x_{'ref'} = \frac{1}{n} ∑_i{z_i} ; s_{'rob'} = 1.13339 \sqrt{\frac{∑_i{(z_i − x_{'ref'})^2}}{n − 1}}",
            ),
            say("The standard uncertainty of the reference value is"),
            Equation("reference-algorithm-a", r"u_{'ref'} = 1.25 \frac{s_{'rob'}}{\sqrt{n}}"),
        ],
        degrees=_degrees_to_robust(correlated),
        bilateral=bilateral_from_variances(correlated, adds_s=False),
    )


def _reference_lab(options: Options, correlated: bool) -> Estimator:
    lab = str(options.reference_lab)
    return Estimator(
        name=f"the result of {lab}",
        opening=say("The reference value `x_ref` is the result of {}, which gets no degree of equivalence.", lab),
        reference=[
            say("Its weight `w_i` is one, and that of every other result `i` is zero."),
            *_weighted_sum(correlated, adds_s=False),
        ],
        degrees=_degrees_from_weights(correlated),
        bilateral=bilateral_from_variances(correlated, adds_s=False),
    )


def _assigned(options: Options, correlated: bool) -> Estimator:
    return Estimator(
        name="an assigned value, known from outside the comparison",
        opening=say("The reference value is assigned from outside the comparison, and no result has a part in it."),
        reference=[
            say(
                "Each assigned value `A_k`, for a measurand or for one of its samples, has the standard uncertainty "
                "`u`(`A_k`). They are taken as independent of each other and of the results. Laboratory `i` is "
                "compared with those of its own samples, where `a_ik` is the share of its measurements that had `A_k`:"
            ),
            Equation(
                "reference-assigned",
                r"x_{'ref',i} = ∑_k{a_{ik} A_k} ; u_{'ref',i}^2 = ∑_k{a_{ik}^2 u^2(A_k)}",
            ),
        ],
        test=[
            say(
                "The test asks whether the `n` included laboratories agree with each other, whatever the assigned "
                "value. Their differences `e` from the weighted mean of their `d` have the covariance matrix `V` "
                "of those `d`:"
            ),
            Equation("chi-squared-assigned", r"χ^2 = e^{'T'} V^{−1} e ; ν = n − 1"),
        ],
        degrees=[
            say("A laboratory's degree of equivalence `d_i` is its difference from its reference value:"),
            Equation("equivalence-assigned", r"d_i = x_i − x_{'ref',i} ; u^2(d_i) = u_i^2 + u_{'ref',i}^2"),
            *EXPANDED,
        ],
        bilateral=[
            say("Between laboratories `i` and `j`, an assigned value that both share drops out. The others do not:"),
            Equation(
                "bilateral-assigned",
                r"d_{ij} = d_i − d_j ; U_{ij} = 2 \sqrt{u_i^2 + u_j^2 + ∑_k{(a_{ik} − a_{jk})^2 u^2(A_k)}}",
            ),
        ],
    )


def _least_squares(options: Options, correlated: bool) -> Estimator:
    between = " Between laboratories with the correlation `ρ`, it is `ρ` times that product." if correlated else ""
    return Estimator(
        name="an estimate by generalised least squares",
        opening=say("Each set has its own reference value, and all are found together by generalised least squares."),
        reference=[
            say(
                "The vector `y` has one value for each laboratory and set. In its covariance matrix `V`, a value's "
                "variance is the square of its whole standard uncertainty. The covariance of one laboratory's values "
                f"for two sets is the product of their correlated parts `c`.{between} The matrix `X` marks each "
                "value's set. Over the included values, the reference values `a` and their covariance matrix are"
            ),
            Equation(
                "least-squares",
                r"a = V_a X^{'T'} V^{−1} y ; V_a = (X^{'T'} V^{−1} X)^{−1} ; e = y − X a",
            ),
        ],
        test=[
            say("The scatter of the `N` included values about the reference values of their `S` sets is measured by"),
            Equation("chi-squared-least-squares", r"χ^2 = e^{'T'} V^{−1} e ; ν = N − S"),
        ],
        degrees=[
            say(
                "A laboratory's degree of equivalence `d_i` is the mean of its residuals `e`. That is a linear "
                "function of all the values, with the coefficients `g_i`, whether the laboratory is included or not:"
            ),
            Equation("equivalence-least-squares", r"d_i = g_i^{'T'} y ; u^2(d_i) = g_i^{'T'} V g_i"),
            *EXPANDED,
        ],
        bilateral=[
            say("Laboratories `i` and `j` may have measured different sets, so their `d` are compared:"),
            Equation(
                "bilateral-least-squares", r"d_{ij} = d_i − d_j ; U_{ij} = 2 \sqrt{(g_i − g_j)^{'T'} V (g_i − g_j)}"
            ),
        ],
        uses_test=True,
    )


ESTIMATORS: dict[str, Callable[[Options, bool], Estimator]] = {
    "weighted-mean": _weighted_mean,
    "cutoff-mean": _cutoff_mean,
    "paule-mandel": _paule_mandel,
    "dersimonian-laird": _dersimonian_laird,
    "reml": _reml,
    "lcs": _lcs,
    "mean": _mean,
    "mean-scatter": _mean_scatter,
    "median": _median,
    "median-mad": _median_mad,
    "algorithm-a": _algorithm_a,
    "least-squares": _least_squares,
    "reference-lab": _reference_lab,
    "assigned": _assigned,
    "power-moderated-mean": _power_moderated_mean,
    "model-average": _model_average,
    "hierarchical-gauss": partial(_hierarchical, effects="Gaussian"),
    "hierarchical-laplace": partial(_hierarchical, effects="Laplace"),
}
