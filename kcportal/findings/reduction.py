"""How each laboratory's visits became one value, in words and equations."""

from analysis import METHODS, Evaluation
from kcportal.documents import Block, Column, Equation
from kcportal.findings.context import Findings
from kcportal.findings.layout import FilledColumn, table
from kcportal.findings.numbers import PLAIN, as_given
from kcportal.findings.words import number_column, say
from kcportal.record.fields import fields_with_effect
from kcportal.record.measurand import measurand_label

_STATED = (
    "The stated uncertainty for the item's inhomogeneity or instability is averaged over a laboratory's visits, since "
    "measuring again does not lessen it."
)


def reduction(findings: Findings, e: Evaluation) -> list[Block]:
    """The paragraphs and equations that lead from the reported values to each laboratory's x and u.

    `e` is the official evaluation of `findings`, or its alternative.
    """
    if e.options.difference:
        blocks = _differences(findings, e)
        blocks += _pilot(e)
        blocks += _covariance(e)
    else:
        blocks = _directly(findings, e)
    blocks += [say(field.effect) for field in fields_with_effect(e.results)]
    if any(e.variants):
        blocks.append(
            say("Where a laboratory gave several results, each is evaluated by itself, and is named in brackets.")
        )
    return blocks + _correlations(e)


def _own(findings: Findings, e: Evaluation, *, is_all_of_u: bool = False) -> list[Block]:
    """How the uncertainties of a laboratory's visits combine, and where their two parts come from."""
    if not (e.results.u_correlated < e.results.u).any():
        parts = "Here no result has a random part, so `c_m` is the visit's whole uncertainty and `r_m` is zero."
    elif findings.has_type_b:
        parts = (
            "Unless the laboratory states `c_m`, its square is the sum of the variances of the Type B components, each "
            "times its correlation between the visits, which is 1 if none is stated. Without components, `c_m` is the "
            "Type B uncertainty, or else all that is not Type A. What remains of the stated total, in quadrature, is "
            "`r_m`."
        )
    else:
        parts = (
            "Where a laboratory states one of the two, the other is what remains of its total, in quadrature. Where it "
            "states neither, `c_m` is the whole uncertainty and `r_m` is zero."
        )
    words = say(
        "The uncertainty of a visit `m` has a part `c_m` that is common to all the laboratory's `R` visits, and a "
        f"random part `r_m`. {parts} The common part enters with its mean, and only the random part averages down:"
    )
    if is_all_of_u:
        return [words, Equation("own-uncertainty", r"u^2 = \bar{c}^2 + \frac{1}{R^2} ∑_m{r_m^2}")]
    return [words, Equation("own-uncertainty")]


def _directly(findings: Findings, e: Evaluation) -> list[Block]:
    method = METHODS[e.options.method]
    stated = bool(e.results.u_transfer.any())
    blocks: list[Block] = []
    if len(e.results) > e.reported.sum():  # some laboratory reported a measurand more than once
        mean = say("A laboratory's result `x` is the mean of the values `y_m` that it reported, with uncertainty `u`:")
        if stated:
            blocks += [mean, Equation("direct-reduction-transfer"), *_own(findings, e)]
        elif method.has_cutoff:  # whose equations speak of u_own
            blocks += [mean, Equation("direct-reduction"), *_own(findings, e)]
        else:
            blocks += [mean, Equation("direct-reduction", r"x = \frac{1}{R} ∑_m{y_m}")]
            blocks += _own(findings, e, is_all_of_u=True)
        if method.by_set and not method.needs_assigned:
            blocks.append(
                say(
                    "This is done for each set by itself. For a laboratory that measured several sets, the tables give "
                    "as `x` the mean over its sets."
                )
            )
        if stated:
            blocks.append(say(f"{_STATED} That mean is `u_transfer`."))
    elif stated:
        words = (
            "A laboratory's result `x` is the value that it reported, with the standard uncertainty `u_own`. Its `u` "
            "adds to this in quadrature the term `u_transfer`, stated for the item's inhomogeneity or instability."
        )
        blocks.append(say(words))
    else:
        own = ", also written `u_own`" if method.has_cutoff else ""
        words = f"A laboratory's result `x` is the value that it reported, and `u` is its standard uncertainty{own}."
        blocks.append(say(words))
    if stated and method.has_cutoff:
        blocks.append(say("The cut-off below acts on `u_own` alone; `u_transfer` is then added to `u_adj` likewise."))
    return blocks


def _differences(findings: Findings, e: Evaluation) -> list[Block]:
    blocks = _from_curve(findings, e) if e.options.drift else _from_nearest_visits(findings, e)
    if e.results.u_transfer.any():
        blocks.append(say(f"{_STATED} That mean is added to `u_transfer` in quadrature, for the pilot too. In all,"))
    return [*blocks, Equation("difference-uncertainty")]


def _from_nearest_visits(findings: Findings, e: Evaluation) -> list[Block]:
    kind = e.options.difference
    relative = " Each uncertainty is first divided by the size of its own value." if kind == "relative" else ""
    return [
        say(
            "Every result is taken as {} difference from the pilot, {}. A participant's value `y_m` at visit `m` is "
            "compared with the mean `P_m` of the pilot's nearest values for the same {} before (`b_m`) and after "
            "(`a_m`) it. If there is only one of these, it stands alone. The result `x` is the mean over `R` visits:",
            "a relative" if relative else "a",
            str(e.options.pilot),
            findings.words.artefact,
        ),
        Equation("pilot-mean"),
        Equation(f"difference-{kind}"),
        *_own(findings, e),
        say("The change between the pilot's two values is taken as the full width of a rectangular distribution:"),
        Equation(f"transfer-{kind}"),
        say(
            "The pilot's correlated uncertainty cancels in the difference. The random part `r_p` of its visit `p` "
            "remains, with the coefficient `g_p` that this visit has in `x`.{}",
            relative,
        ),
        Equation("pilot-uncertainty"),
    ]


def _from_curve(findings: Findings, e: Evaluation) -> list[Block]:
    kind, artefact = e.options.difference, findings.words.artefact
    relative = ""
    if kind == "relative":
        relative = " Each uncertainty, with the `τ` that is added to it, is first divided by the size of its own value."
    return [
        say(
            "Every result is taken as {} difference from the pilot, {}. To allow for drift, a curve in the date `T` is "
            "fitted to all the pilot's values `y_p` for the same {}:",
            "a relative" if relative else "a",
            str(e.options.pilot),
            artefact,
        ),
        Equation(f"drift-{e.options.drift}"),
        say(
            "The fit is by least squares with the weights 1/(`r^2` + `τ^2`), where `r` is the random part of a value's "
            "uncertainty and `τ` the {}'s scatter about the curve. With `ν` values more than coefficients, `τ` "
            "solves the following equation, or is zero if the sum is no greater than `ν` without it:",
            artefact,
        ),
        Equation("drift-scatter"),
        say(
            "A participant's value `y_m` at visit `m` is compared with the curve's value `P_m` on its date. The result "
            "`x` is the mean over `R` visits:"
        ),
        Equation(f"difference-{kind}"),
        *_own(findings, e),
        say("On a participant's date too, the {} may lie off the curve by its scatter:", artefact),
        Equation(f"drift-transfer-{kind}"),
        say(
            "The pilot's correlated uncertainty cancels in the difference. The curve is linear in the pilot's values, "
            f"so each visit `p` has a coefficient `g_p` in `x`, with which its random part remains.{relative}"
        ),
        Equation("drift-pilot-uncertainty"),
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
    common = "fitted curve share its error" if e.options.drift else "visit of the pilot share its random error"
    shared = say(
        "Laboratories `i` and `j` that are compared with the same {}. Their covariance enters the uncertainties "
        "below, but no weight and no consistency test:",
        common,
    )
    return [shared, Equation("drift-covariance" if e.options.drift else "covariance")]


def _correlations(e: Evaluation) -> list[Block]:
    given = e.correlations
    if given is None:
        return []
    words = "Some laboratories share a source of their scale, with the correlations `ρ` in the table."
    blocks: list[Block] = [say(words)]
    if not METHODS[e.options.method].by_set:  # least squares has them in its own covariance matrix
        more = (
            "They join the mean correlated parts `c` of the uncertainties. This covariance{} enters the uncertainties "
            "below, but no weight and no consistency test:"
        )
        added = " is added to any that comes from the pilot, and" if e.options.difference else ""
        blocks = [say(f"{words} {more}", added), Equation("correlation")]
    where = [measurand_label(*names) for names in zip(given.artefact, given.point, strict=True)]
    fields: list[FilledColumn] = [
        (Column("Laboratory"), given.lab),
        (Column("Other laboratory"), given.other),
        (Column("Measurands"), [label or "All" for label in where]),
        (number_column("`ρ`"), [as_given(rho, PLAIN) for rho in given.correlation.tolist()]),
    ]
    return [*blocks, table("correlations-table", "Correlations between laboratories.", fields, stub=2)]
