"""Numbers that a sentence quotes by name, so that it follows the next evaluation.

A name is a quantity, then "of" a laboratory if it has one, then "at" a measurand if there are several:
`{{d of PTB at Filter A, 500 nm}}`. Each is rounded as the report's tables round it, and has its unit.
"""

from collections.abc import Callable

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

    known = [*OF_A_MEASURAND, *OF_A_RESULT]
    quantity = next((each for each in known if name == each or name.startswith((f"{each} of ", f"{each} at "))), "")
    if not quantity:
        raise LookupError(f"the quantities are {', '.join([*known, *OF_THE_COMPARISON])}")
    rest = name.removeprefix(quantity)
    if quantity in OF_A_MEASURAND:
        printed = _of_a_measurand(findings, quantity, _measurand(findings, rest))
    else:
        i, rest = _laboratory(findings, rest)
        printed = _of_a_result(findings, quantity, _measurand(findings, rest), i)
    if not printed:
        raise LookupError("this evaluation does not give it")
    return printed.replace(" ", NO_BREAK)


def _laboratory(findings: Findings, rest: str) -> tuple[int, str]:
    """The index of the laboratory that `rest` begins with, and what follows its name."""
    labs = findings.evaluation.labs
    for i in sorted(range(len(labs)), key=lambda i: -len(labs[i])):
        words = f" of {' '.join(labs[i].split())}"
        if rest == words or rest.startswith(f"{words} at "):
            return i, rest.removeprefix(words)
    raise LookupError(f"name a laboratory that has results, as in “of {labs[0]}”")


def _measurand(findings: Findings, rest: str) -> int:
    names = [f" at {' '.join(measurand.label.split())}" for measurand in findings.measurands]
    if rest in names:
        return names.index(rest)
    if not rest and len(names) == 1:
        return 0
    raise LookupError(f"name a measurand that was evaluated, as in “{names[0].strip()}”")


def _of_a_measurand(findings: Findings, quantity: str, m: int) -> str:
    e, scale, x_scale = findings.evaluation, findings.scale_of(m), findings.x_scale(m)
    u = e.u_reference[m]
    printers: dict[str, tuple[float, Callable[[float], str]]] = {
        "reference value": (e.reference[m], lambda value: x_scale.attach(beside(value, 2 * u, x_scale))),
        "reference u": (u, lambda value: scale.attach(uncertainty(value, scale))),
        "reference U": (2 * u, lambda value: scale.attach(uncertainty(value, scale))),
        "chi-squared": (e.chi2[m], lambda value: fixed(value, 2)),
        "p": (e.p_value[m], probability),
        "Birge ratio": (e.birge[m], lambda value: fixed(value, 2)),
        "s": (e.s[m], lambda value: scale.attach(uncertainty(value, scale))),
    }
    number, printer = printers[quantity]
    return printer(number) if np.isfinite(number) else ""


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
