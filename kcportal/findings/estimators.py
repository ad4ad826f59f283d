"""How each method of fixing the reference value is put into words, with its equations."""

from collections.abc import Sequence
from dataclasses import dataclass

from analysis import METHODS, Options
from kcportal.documents import Block, Equation, Paragraph
from kcportal.findings.words import say


@dataclass(frozen=True)
class Estimator:
    name: str  # completes "The reference value is …"
    blocks: Sequence[Block]
    adds_s: bool = False  # to the variance v of each result
    linear: bool = True  # the reference value is Σ w·x
    sources: tuple[str, ...] = ()


_WITH_S = (
    say("A between-laboratory standard deviation `s` is added to every uncertainty, giving the weights"),
    Equation("weights-with-s"),
)
_PAULE_MANDEL = (
    say("`s` solves the following equation, or is zero if the sum is no greater than `n` − 1 without it:"),
    Equation("s-paule-mandel"),
)
_BY_VARIANCE = (
    say("A result's weight `w_i` is inversely proportional to its variance:"),
    Equation("weights-weighted-mean"),
)


def _cutoff_mean(options: Options) -> Estimator:
    blocks = (
        say(
            "A cut-off keeps any one laboratory from dominating, as in CCPR-G2. It is the mean of the uncertainties "
            "that are no greater than their median, taken over every laboratory that reported, excluded or not:"
        ),
        Equation("cutoff"),
        say("An uncertainty below the cut-off is raised to it, for the weights `w_i` and the consistency test only:"),
        Equation("adjusted-uncertainty-difference" if options.difference else "adjusted-uncertainty"),
        Equation("weights-cutoff-mean"),
        say(
            "The between-laboratory term `s` is zero where the results pass the consistency test. Elsewhere it is "
            "chosen so that they just pass (the Mandel-Paule step):"
        ),
        Equation("s-cutoff-mean"),
    )
    return Estimator("the weighted mean with a cut-off", blocks, options.include_s, sources=("ccpr-g2",))


def _median(options: Options) -> Estimator:
    blocks = (
        say(
            "Following procedure B of Cox (2002), every result is drawn {} times from a normal distribution with its "
            "standard uncertainty, with the seed {}. Draw `N` has the median `M_N` of the included results, and "
            "these medians give the reference value and its standard uncertainty:",
            f"{options.draws or 100_000:,}".replace(",", "\u202f"),
            str(options.seed or 0),
        ),
        Equation("median"),
    )
    return Estimator("the median, evaluated by a Monte Carlo method", blocks, linear=False, sources=("cox",))


def _model_average(options: Options) -> Estimator:
    blocks = (
        say(
            "Following the model of Elster and Toman (2010), at least {} of the laboratories are taken to be unbiased, "
            "without saying which. Each subset `I` of that size has a weighted mean `μ_I` with variance `V_I`, a "
            "chi-squared value about that mean, and so a probability:",
            str(options.unbiased),
        ),
        Equation("model-average-probability"),
        say("The reference value and its standard uncertainty are averages over the subsets, as is a weight `w`:"),
        Equation("model-average-reference"),
    )
    return Estimator("a Bayesian model average", blocks, linear=False, sources=("elster-toman",))


_FOLLOWING_OPTIONS = {"cutoff-mean": _cutoff_mean, "median": _median, "model-average": _model_average}
_FIXED = {
    "weighted-mean": Estimator("the weighted mean", _BY_VARIANCE, sources=("cox",)),
    "mean": Estimator("the arithmetic mean", (say("Every result has the same weight:"), Equation("weights-mean"))),
    "paule-mandel": Estimator("the Paule-Mandel weighted mean", (*_WITH_S, *_PAULE_MANDEL), adds_s=True),
    "dersimonian-laird": Estimator(
        "the DerSimonian-Laird weighted mean",
        (*_WITH_S, say("`s` follows from the `χ^2` of the consistency test:"), Equation("s-dersimonian-laird")),
        adds_s=True,
    ),
    "reml": Estimator(
        "the weighted mean by restricted maximum likelihood",
        (*_WITH_S, say("`s` is where the restricted likelihood `L` is greatest:"), Equation("s-reml")),
        adds_s=True,
    ),
    "lcs": Estimator(
        "the weighted mean of the largest consistent subset",
        (
            say(
                "The largest subset of the results that passes the consistency test is found exactly. Of several "
                "equally large ones, that with the smallest `χ^2` is taken. Results outside it have no weight."
            ),
            *_BY_VARIANCE,
        ),
    ),
    "power-moderated-mean": Estimator(
        "the power-moderated mean",
        (
            say(
                "The exponent `α` and the scale `S` temper the stated uncertainties, the more so when results are "
                "few. They give the weights `w_i` and the standard uncertainty `u_ref` of the reference value:"
            ),
            Equation("power-moderated-scale"),
            Equation("weights-power-moderated-mean"),
            say("The between-laboratory term `s` is that of Paule and Mandel, found with weights 1/(`u^2` + `s^2`)."),
            *_PAULE_MANDEL,
        ),
    ),
}


def estimator(options: Options) -> Estimator:
    """A method that has no entry here is described by its own title and explanation."""
    if options.method in _FOLLOWING_OPTIONS:
        return _FOLLOWING_OPTIONS[options.method](options)
    method = METHODS[options.method]
    return _FIXED.get(method.name) or Estimator(
        f"found by “{method.title}”", [Paragraph(method.explanation)], linear=False
    )
