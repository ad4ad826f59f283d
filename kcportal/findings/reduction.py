"""How each laboratory's visits became one value, in words and equations."""

from analysis import METHODS, Evaluation
from kcportal.documents import Block, Equation
from kcportal.findings.words import say

_OWN = (
    say(
        "The uncertainty of a visit `m` has a part `c_m` that is common to all the laboratory's `R` visits, and a "
        "random part `r_m`. Only the random part averages down:"
    ),
    Equation("own-uncertainty"),
)


def reduction(e: Evaluation) -> list[Block]:
    if e.options.difference:
        return [*_differences(e), *_pilot(e), *_covariance(e)]
    if len(e.results) > e.reported.sum():
        mean = say("A laboratory's result `x` is the mean of the values `y_m` that it reported, with uncertainty `u`:")
        return [mean, Equation("direct-reduction"), *_OWN]
    own = ", also written `u_own`" if METHODS[e.options.method].has_cutoff else ""
    return [say(f"A laboratory's result `x` is the value that it reported, and `u` is its standard uncertainty{own}.")]


def _differences(e: Evaluation) -> list[Block]:
    kind = e.options.difference
    relative = " Each uncertainty is first divided by the size of its own value." if kind == "relative" else ""
    return [
        say(
            "Every result is taken as {} difference from the pilot, {}. A participant's value `y_m` at visit `m` is "
            "compared with the mean `P_m` of the pilot's nearest values for the same artefact before (`b_m`) and after "
            "(`a_m`) it. If there is only one of these, it stands alone. The result `x` is the mean over `R` visits:",
            "a relative" if relative else "a",
            str(e.options.pilot),
        ),
        Equation("pilot-mean"),
        Equation(f"difference-{kind}"),
        *_OWN,
        say("The change between the pilot's two values is taken as the full width of a rectangular distribution:"),
        Equation(f"transfer-{kind}"),
        say(
            "The pilot's correlated uncertainty cancels in the difference. The random part `r_p` of its visit `p` "
            "remains, with the coefficient `g_p` that this visit has in `x`.{}",
            relative,
        ),
        Equation("pilot-uncertainty"),
        Equation("difference-uncertainty"),
    ]


def _pilot(e: Evaluation) -> list[Block]:
    blocks: list[Block] = [
        say("The pilot's own difference is zero, and its uncertainty is the mean over all its visits:"),
        Equation("pilot-value"),
    ]
    if e.options.pilot_transfer:
        carries = say("It also carries the root mean square of the participants' transfer uncertainties:")
        blocks += [carries, Equation("pilot-transfer")]
    return blocks


def _covariance(e: Evaluation) -> list[Block]:
    if e.covariance is None:
        return []
    shared = say(
        "Laboratories `i` and `j` that are compared with the same visit of the pilot share its random error. Their "
        "covariance enters the uncertainties below, but no weight and no consistency test:"
    )
    return [shared, Equation("covariance")]
