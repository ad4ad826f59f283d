"""Formulas for the link to an earlier comparison. They follow `analysis.linking`, which explains the symbols."""

from collections import defaultdict

import numpy as np

from analysis.brackets import column_of

from .methods import apply, normalised_error
from .reduction import Reduction
from .sheet import Book, FormulaSheet
from .tables import WHERE, where

HEADINGS = WHERE | {
    "lab": "Link through",
    "serves": "Serves as a link",
    "estimate": "Earlier reference value by this link",
    "A": "Variance A of the link",
    "W": "Weight W",
    "term": "Its term in the variance of the reference value",
}
WEIGHT = "{serves}/{A}/SUMPRODUCT({all_serves}/{all_A})"
# Links with A = 0 claim to be exact, and share all the weight.
WEIGHT_WITH_EXACT = (
    "IF(SUMPRODUCT({all_serves}*({all_A}=0))>0,{serves}*({A}=0)/SUMPRODUCT({all_serves}*({all_A}=0)),"
    "{serves}/({A}+({A}=0))/SUMPRODUCT({all_serves}/({all_A}+({all_A}=0))))"
)
AGREEMENT = {
    "chi2": 'IF({links}>1,SUMPRODUCT({all_serves}*({all_estimate}-{reference})^2/{all_A}),"")',
    "chi2_critical": 'IF({links}>1,CHIINV(0.05,{links}-1),"")',
    "agree": 'IF({links}>1,{chi2}<={chi2_critical},"")',
}


def link(book: Book, reduction: Reduction, agreement: FormulaSheet, measurands: list[int]) -> FormulaSheet:
    """Give these measurands their formulas, and return the sheet that weighs the links."""
    sheet = FormulaSheet("Weights of the links", HEADINGS)
    table_rows = _table_rows(book)
    for m in measurands:
        rows = {i: _add_link(book, reduction, sheet, m, i, source) for i, source in table_rows[m].items()}
        names = book.references.cells(m) | sheet.spans(list(rows.values()))
        has_exact = any(sheet.value("A", row) == 0 for row in rows.values())
        for row in rows.values():
            apply(sheet, row, {"W": WEIGHT_WITH_EXACT if has_exact else WEIGHT}, names | sheet.cells(row))
        reference = {
            "reference": "SUMPRODUCT({all_W},{all_estimate})",
            "u_reference": "SQRT(MAX(0,SUMPRODUCT({all_W},{all_term})))",
        }
        apply(book.references, m, reference, names)
        counted = names | agreement.cells(m) | {"links": f"SUMPRODUCT({names['all_serves']}*1)"}
        # χ² divides by A, so with an exact link it stays a constant.
        apply(agreement, m, dict.fromkeys(AGREEMENT) if has_exact else AGREEMENT, counted)

        shared = "-2*{shared}" if "shared" in book.degrees.headings else ""
        degree = {"d": "{x}-{reference}", "U": "2*SQRT({u}^2+{u_reference}^2" + shared + ")"}
        degree["En"] = normalised_error(book.evaluation)
        for i, row in book.places[m].items():
            formulas = degree
            if i in rows:  # a link keeps its earlier degree of equivalence, and gets a new one only if it is excluded
                formulas = {name: 'IF({included},"",' + formula + ")" for name, formula in degree.items()}
                formulas["link_weight"] = "IF({included}," + sheet.cell("W", rows[i]) + ',"")'
            apply(book.degrees, row, formulas, names | book.degrees.cells(row))
    return sheet


def _table_rows(book: Book) -> dict[int, dict[int, int]]:
    """The rows of the link table that match a result, by measurand and then laboratory."""
    e = book.evaluation
    assert e.links is not None
    measurands = {names: m for m, names in enumerate(e.measurands)}
    columns = {}  # by a link laboratory's name: its index at each measurand
    for lab in set(e.links.lab):
        if e.results._index.columns_of(lab):
            columns[lab] = column_of(e.results, lab, "link")
    found: dict[int, dict[int, int]] = defaultdict(dict)
    for row, lab in enumerate(e.links.lab):
        m = measurands.get((e.links.artefact[row], e.links.point[row]))
        if m is not None and lab in columns and columns[lab][m] in book.places[m]:
            found[m][int(columns[lab][m])] = row
    return found


def _add_link(book: Book, reduction: Reduction, sheet: FormulaSheet, m: int, i: int, source: int) -> int:
    """A row for laboratory `i`, whose row of the link table is `source`."""
    e, degrees, place = book.evaluation, book.degrees, book.places[m][i]
    assert e.links is not None
    links = e.links
    then = book.given["links"].cells(source)  # the addresses of what it brings from the earlier comparison
    now = degrees.cells(place)
    parts_now = [name for name in ("u_random", "u_pilot", "u_transfer") if name in now]
    if reduction.is_pilot(m, i):  # its difference from itself is exact
        parts_now = []

    variance_then = links.s[source] ** 2 + links.u_random[source] ** 2
    variance_now = sum(degrees.number(name, place) ** 2 for name in parts_now)
    A = variance_then + links.u_stability[source] ** 2 + variance_now
    W = np.nan_to_num(e.link_weight[m, i])
    term = links.u_reference[source] ** 2 + W * A - 2 * links.weight[source] * variance_then
    if "shared" in now:
        term += degrees.number("shared", place)
    numbers = {"estimate": float(e.x[m, i] - links.d[source]), "A": float(A), "W": float(W), "term": float(term)}
    row = sheet.add({"lab": e.labs[i], "serves": bool(e.included[m, i]), **where(e, m), **numbers})

    parts = [then["s"], then["u_random"], then["u_stability"]]
    parts += [now[name] for name in parts_now]
    in_both = "2*{weight}*SUMSQ({s},{u_random})".format(**then)
    shared = f"+{now['shared']}" if "shared" in now else ""
    formulas = {
        "serves": now["included"],
        "estimate": f"{now['x']}-{then['d']}",
        "A": f"SUMSQ({','.join(parts)})",
        "term": f"{then['u_reference']}^2+{{W}}*{{A}}-{in_both}{shared}",
    }
    apply(sheet, row, formulas, sheet.cells(row))
    return row
