"""Numbers that a sentence quotes by name, so that it follows the next evaluation.

A name is a quantity, then "of" a laboratory if it has one, then "at" a measurand if there are several:
`{{d of PTB at Filter A, 500 nm}}`. Each is rounded as the report's tables round it, and has its unit.
"""

import numpy as np

from kcportal.findings import Findings
from kcportal.findings.numbers import beside, fixed, probability, uncertainty
from kcportal.findings.words import NO_BREAK

# The words by which the editor's menu offers each quantity.
OF_THE_COMPARISON = {"laboratories": "Number of laboratories", "measurands": "Number of measurands"}
OF_A_MEASURAND = {
    "reference value": "Reference value",
    "reference u": "Standard uncertainty of the reference value",
    "reference U": "Expanded uncertainty of the reference value",
    "chi-squared": "Chi-squared",
    "p": "Probability p of so large a chi-squared",
    "Birge ratio": "Birge ratio",
    "s": "Between-laboratory term s",
}
OF_A_RESULT = {
    "x": "A laboratory's result x",
    "u": "Its standard uncertainty u",
    "d": "Its degree of equivalence d",
    "U": "Expanded uncertainty U of that d",
    "En": "Its En",
    "weight": "Its weight",
}


def live_number(findings: Findings | None, name: str) -> str:
    """The number as it is printed. Raises LookupError, with the cause in words, if there is none of this name."""
    if findings is None:
        raise LookupError("there is no evaluation yet")
    e = findings.evaluation
    name = " ".join(name.split())
    if name in OF_THE_COMPARISON:
        return str(len(e.labs if name == "laboratories" else e.measurands))

    quantity = _quantity(name)
    rest = name.removeprefix(quantity)
    if quantity in OF_A_MEASURAND:
        printed = _of_a_measurand(findings, quantity, _measurand(findings, rest))
    else:
        i, rest = _laboratory(findings, rest)
        printed = _of_a_result(findings, quantity, _measurand(findings, rest), i)
    if not printed:
        raise LookupError("this evaluation does not give it")
    return printed.replace(" ", NO_BREAK)


def _quantity(name: str) -> str:
    """The quantity that a name begins with."""
    known = [*OF_A_MEASURAND, *OF_A_RESULT]
    for quantity in known:
        if name == quantity or name.startswith((f"{quantity} of ", f"{quantity} at ")):
            return quantity
    raise LookupError(f"the quantities are {', '.join([*known, *OF_THE_COMPARISON])}")


def _laboratory(findings: Findings, rest: str) -> tuple[int, str]:
    """The index of the laboratory that `rest` begins with, and what follows its name."""
    labs = findings.evaluation.labs
    longest_first = sorted(range(len(labs)), key=lambda i: -len(labs[i]))  # one name may begin with another
    for i in longest_first:
        words = f" of {' '.join(labs[i].split())}"
        if rest == words or rest.startswith(f"{words} at "):
            return i, rest.removeprefix(words)
    raise LookupError(f"name a laboratory that has results, as in “of {labs[0]}”")


def _measurand(findings: Findings, rest: str) -> int:
    """The index of the measurand that `rest` names. A comparison's only one need not be named."""
    names = [f" at {' '.join(measurand.label.split())}" for measurand in findings.measurands]
    if rest in names:
        return names.index(rest)
    if not rest and len(names) == 1:
        return 0
    raise LookupError(f"name a measurand that was evaluated, as in “{names[0].strip()}”")


def _of_a_measurand(findings: Findings, quantity: str, m: int) -> str:
    e, scale, x_scale = findings.evaluation, findings.scale_of(m), findings.x_scale(m)
    U = 2 * e.u_reference[m]
    numbers = {
        "reference value": e.reference[m],
        "reference u": e.u_reference[m],
        "reference U": U,
        "chi-squared": e.chi2[m],
        "p": e.p_value[m],
        "Birge ratio": e.birge[m],
        "s": e.s[m],
    }
    number = numbers[quantity]
    if not np.isfinite(number):
        return ""
    match quantity:
        case "reference value":
            return x_scale.attach(beside(number, U, x_scale))
        case "reference u" | "reference U" | "s":
            return scale.attach(uncertainty(number, scale))
        case "p":
            return probability(number)
    return fixed(number, 2)


def _of_a_result(findings: Findings, quantity: str, m: int, i: int) -> str:
    e, scale, x_scale = findings.evaluation, findings.scale_of(m), findings.x_scale(m)
    number = getattr(e, quantity)[m, i]
    if not np.isfinite(number):
        return ""
    match quantity:
        case "x":
            return x_scale.attach(beside(number, 2 * e.u[m, i], x_scale))
        case "d":
            return scale.attach(beside(number, e.U[m, i], scale))
        case "u" | "U":
            return scale.attach(uncertainty(number, scale))
    return fixed(number, 2 if quantity == "En" else 3)
