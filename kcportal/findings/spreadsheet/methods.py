"""Formulas from x and u to the reference value, χ² and the degrees of equivalence, for the closed-form methods.

In a formula, {x} is the laboratory's own cell, {all_x} the cells of all laboratories at that measurand, and {s} a cell
of the measurand's row. The names are those of the columns in `tables`. An array formula is in double braces.
"""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from analysis import Evaluation
from analysis.arrays import Floats
from kcportal.record.fields import fields_with_effect

from .reduction import Reduction
from .sheet import Book, FormulaSheet

WITH_S = "1/({u}^2+{s}^2)"
PRECISION = "SUMPRODUCT({all_included}/{all_u}^2)"
PLAIN_MEAN = "SUMPRODUCT({all_included}*{all_x})/{n}"
VARIANCE = "SUMPRODUCT({all_included}*({all_x}-" + PLAIN_MEAN + ")^2)/({n}-1)"


@dataclass(frozen=True)
class Formulas:
    """One method. What it does not state is as for any weighted mean."""

    weight: str = ""  # what the weights are proportional to
    reference: str = "SUMPRODUCT({all_weight},{all_x})"
    u_reference: str = "SQRT(SUMPRODUCT({all_weight}^2*{all_v}^2){plus_wCw})"
    U: str = "2*SQRT((1-2*{weight})*{v}^2+{u_reference}^2{minus_2Cw})"
    s: str | None = None  # None where it is found by iteration
    s_aims_at: str = ""  # the χ² that such an s brings about
    adds_s: bool = False  # to the uncertainties in U, and not only to the weights
    rescales: bool = False  # leaving a laboratory out only divides its d and U by 1 − w


CLOSED_FORM = {
    "weighted-mean": Formulas("1/{u}^2", rescales=True),
    "mean": Formulas("1", rescales=True),
    "lcs": Formulas("1/{u}^2"),
    "cutoff-mean": Formulas("1/({u_adj}^2+{s}^2)", s_aims_at="{chi2_critical}"),
    "paule-mandel": Formulas(WITH_S, s_aims_at="({n}-1)", adds_s=True),
    "reml": Formulas(WITH_S, adds_s=True),
    "dersimonian-laird": Formulas(
        WITH_S,
        s="SQRT(MAX(0,{chi2}-{n}+1)/(" + PRECISION + "-SUMPRODUCT({all_included}/{all_u}^4)/" + PRECISION + "))",
        adds_s=True,
    ),
    # With α = 2 − 3/n, the exponent −α/2 is 1.5/n − 1, and S^(2 − α) is (S²)^(1.5/n).
    "power-moderated-mean": Formulas(
        "({u}^2+{s}^2)^(1.5/{n}-1)",
        u_reference="SQRT(MAX(" + VARIANCE + ",{n}/SUMPRODUCT({all_included}/({all_u}^2+{s}^2)))^(1.5/{n})"
        "/SUMPRODUCT({all_included}*({all_u}^2+{s}^2)^(1.5/{n}-1)){plus_wCw})",
        s_aims_at="({n}-1)",
    ),
    "mean-scatter": Formulas("1", u_reference="SQRT(" + VARIANCE + "/{n})"),
    "reference-lab": Formulas(rescales=True),  # its weights are 1 and 0, whatever the numbers
    "median-mad": Formulas(
        reference="{{MEDIAN(IF({all_included},{all_x}))}}",
        u_reference="{{1.25*1.4826*MEDIAN(IF({all_included},ABS({all_x}-{reference})))/SQRT({n})}}",
        U="2*SQRT({u}^2+{u_reference}^2)",
    ),
    "assigned": Formulas(),  # see `compare_with_assigned`
}

CUTOFF_TAKES = "({all_u_own}<=MEDIAN({all_u_own})*(1+1E-12))"  # equal uncertainties stay on one side of the median
CUTOFF = "SUMPRODUCT(" + CUTOFF_TAKES + "*{all_u_own})/SUMPRODUCT(" + CUTOFF_TAKES + "*1)"
U_ADJUSTED = "SQRT({u}^2+MAX({cutoff}^2-{u_own}^2,0))"

# {tested} are the values that the test is of, and {u_tested} their uncertainties.
CHI_SQUARED = {
    "centre": "SUMPRODUCT({all_included}*{tested}/{u_tested}^2)/SUMPRODUCT({all_included}/{u_tested}^2)",
    "chi2": 'IF({n}>1,SUMPRODUCT({all_included}*(({tested}-{centre})/{u_tested})^2),"")',
    "chi2_critical": 'IF({n}>1,CHIINV(0.05,{n}-1),"")',
    "consistent": 'IF({n}>1,{chi2}<={chi2_critical},"")',
    "p_value": 'IF({n}>1,CHIDIST({chi2},{n}-1),"")',
    "birge": 'IF({n}>1,SQRT({chi2}/({n}-1)),"")',
}
WIDENED = "{all_included}/({u_tested}^2+{s}^2)"
CHI_SQUARED_WITH_S = f"SUMPRODUCT({WIDENED}*({{all_x}}-SUMPRODUCT({WIDENED}*{{all_x}})/SUMPRODUCT({WIDENED}))^2)"


def formulas_of(e: Evaluation) -> Formulas | None:
    """None if the reference value has no closed form, or depends on a field that the formulas would pass over."""
    if fields_with_effect(e.results):
        return None
    if e.links:
        return Formulas()  # see `linking`
    return None if e.options.bootstrap else CLOSED_FORM.get(e.options.method)


def adds_s(e: Evaluation, formulas: Formulas) -> bool:
    return not e.links and (formulas.adds_s or e.options.include_s)


def normalised_error(e: Evaluation) -> str:
    return "{d}/{U}" if e.options.en_k == 2 else "{d}/(" + f"{e.options.en_k:.15g}" + "*{U}/2)"


def find_consensus(book: Book, m: int, formulas: Formulas) -> None:
    """The formulas of one measurand whose reference value comes from the results."""
    e, references, degrees = book.evaluation, book.references, book.degrees
    has_covariance = "shared" in degrees.headings
    v = "u_doe" if adds_s(e, formulas) else "u"  # the column of the uncertainty that enters u_ref and U
    tested = "u_adj" if "cutoff" in references.headings else "u"  # and of that which enters χ²
    names = book.names(m)
    names["all_v"] = names[f"all_{v}"]
    names["tested"] = names["all_x"]
    names["u_tested"] = names[f"all_{tested}"]
    names["plus_wCw"] = ""
    if has_covariance and "weight" in degrees.headings:
        names["plus_wCw"] = "+SUMPRODUCT({all_weight},{all_shared})".format(**names)

    of_measurand: dict[str, str | None] = {"reference": formulas.reference, "u_reference": formulas.u_reference}
    of_measurand |= {"cutoff": CUTOFF, "s": formulas.s, "chi2_after_s": CHI_SQUARED_WITH_S}
    if formulas.s_aims_at:
        aim = formulas.s_aims_at
        of_measurand["s_holds"] = "IF({s}=0,{chi2}<=" + aim + ",ABS({chi2_after_s}/" + aim + "-1)<1E-6)"
        references.put("s_holds", m, True)
    apply(references, m, of_measurand, names)
    _test_consistency(book, m, names, e.x[m], getattr(e, tested)[m])

    of_result: dict[str, str | None] = {"u_adj": U_ADJUSTED, "u_doe": "SQRT({u}^2+{s}^2)"}
    if formulas.weight:
        over_all = formulas.weight.replace("{u", "{all_u")
        of_result["weight"] = f"{{included}}*{formulas.weight}/SUMPRODUCT({{all_included}}*{over_all})"
    degree: dict[str, str | None] = {"d": "{x}-{reference}", "U": formulas.U, "En": normalised_error(e)}
    if e.options.leave_one_out and formulas.rescales:
        degree |= {"d": "({x}-{reference})/(1-{weight})", "U": formulas.U + "/(1-{weight})"}
    elif e.options.leave_one_out:  # each laboratory would need an evaluation of its own
        degree = dict.fromkeys(degree)
    for i, row in book.places[m].items():
        cells = names | degrees.cells(row)
        cells["v"] = cells[v]
        cells["minus_2Cw"] = f"-2*{cells['shared']}" if has_covariance else ""
        apply(degrees, row, of_result, cells)
        if np.isfinite(e.d[m, i]):
            apply(degrees, row, degree, cells)


def compare_with_assigned(book: Book, reduction: Reduction, m: int, rows: dict[str, int]) -> None:
    """d = x − Σ a·A and u²(d) = u² + Σ a²·u²(A), where the share a of a laboratory's visits had the assigned value A.

    `rows` are this measurand's rows of the assigned values, by their set.
    """
    e, table, degrees = book.evaluation, book.given["assigned"], book.degrees
    users: Counter[int] = Counter()  # how many laboratories each assigned value serves
    for i, row in book.places[m].items():
        if np.isnan(e.d[m, i]):
            continue
        results = reduction.results_of[m, i]
        for_any_set = rows.get("", -1)
        visits = Counter(rows.get(e.results.set[result], for_any_set) for result in results)
        users.update(visits.keys())
        values, uncertainties = [], []
        for source, count in visits.items():
            share = "" if len(visits) == 1 else f"{count / len(results)!r}*"
            values.append(share + table.cell("value", source))
            uncertainties.append(share + table.cell("u", source))
        formulas = {
            "lab_reference": "+".join(values),
            "d": "{x}-{lab_reference}",
            "U": "2*SQRT(SUMSQ({u}," + ",".join(uncertainties) + "))",
            "En": normalised_error(e),
        }
        apply(degrees, row, formulas, degrees.cells(row))

    names = book.names(m)
    if len(users) == 1 and np.isfinite(e.reference[m]):
        [source] = users
        book.references.calculate("reference", m, table.cell("value", source))
        book.references.calculate("u_reference", m, table.cell("u", source))
    is_complete = bool(np.isfinite(e.d[m, list(book.places[m])]).all())
    if is_complete and len(users) == 1:  # a value that all share drops out between them
        _test_consistency(book, m, names | {"tested": names["all_d"], "u_tested": names["all_u"]}, e.d[m], e.u[m])
    elif is_complete and max(users.values()) == 1:  # each has a value of its own, so the d are independent
        halves = f"({names['all_U']}/2)"
        _test_consistency(book, m, names | {"tested": names["all_d"], "u_tested": halves}, e.d[m], e.U[m] / 2)
    else:  # values that only some share make χ² a matter of matrices
        apply(book.references, m, dict.fromkeys(("n", *CHI_SQUARED)), names)


def _test_consistency(book: Book, m: int, names: dict[str, str], values: Floats, u: Floats) -> None:
    """χ² is about the weighted mean, whatever the method."""
    included = book.evaluation.included[m]
    formulas: dict[str, str | None] = {"n": "SUMPRODUCT({all_included}*1)"}
    if included.any():
        book.references.put("centre", m, float(np.average(values[included], weights=u[included] ** -2)))
        formulas |= CHI_SQUARED
    apply(book.references, m, formulas, names)


def apply(sheet: FormulaSheet, row: int, formulas: Mapping[str, str | None], names: Mapping[str, str]) -> None:
    """Give a row those of these formulas that it has columns for."""
    for name, formula in formulas.items():
        if name in sheet.headings:
            sheet.calculate(name, row, formula and formula.format_map(names))
