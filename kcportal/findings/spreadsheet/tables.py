"""The sheets with their headings and the evaluation's own numbers. Other modules put formulas behind those."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from analysis import METHODS, Evaluation
from analysis.columns import date_of
from analysis.evaluation import MEASURAND_KEYS
from kcportal.findings.context import Findings
from kcportal.record.fields import FIELDS, as_columns
from kcportal.sheets.inputs import table_columns

from .sheet import FormulaSheet

WHERE = {"artefact": "Artefact", "point": "Point"}
LINKS = WHERE | {
    "lab": "Laboratory",
    "d": "Earlier degree of equivalence d",
    "u_random": "Random uncertainty then",
    "u_stability": "Stability of its scale since",
    "weight": "Weight then",
    "u_reference": "Uncertainty of the earlier reference value",
    "s": "Transfer term s then",
}
ASSIGNED = WHERE | {"set": "Set", "value": "Assigned value", "u": "Standard uncertainty"}
CORRELATIONS = {"lab": "Laboratory", "other": "Other laboratory", "correlation": "Correlation"} | WHERE

# An evaluation gets those of these columns that apply to it.
REFERENCES = WHERE | {
    "unit": "Unit",
    "reference": "Reference value",
    "u_reference": "Its standard uncertainty",
    "n": "Laboratories included",
    "cutoff": "Cut-off",
    "centre": "Centre of the χ² test",
    "chi2": "χ²",
    "chi2_critical": "Critical χ² (5 %)",
    "consistent": "Consistent",
    "p_value": "p-value",
    "birge": "Birge ratio",
    "s": "Term s between laboratories",
    "chi2_after_s": "χ² with s",
    "s_holds": "s still fits the inputs",
    "remarks": "Remarks",
}
CHI_SQUARED = ("n", "centre", "chi2", "chi2_critical", "consistent", "p_value", "birge")
DEGREES = WHERE | {
    "lab": "Laboratory",
    "unit": "Unit",
    "included": "Included",
    "x": "Reduced to x",
    "u_correlated": "Part common to its visits",
    "u_random": "Random part",
    "u_own": "Own part of u(x)",
    "u_pilot": "Pilot's part of u(x)",
    "u_change": "Part for the artefact's change",
    "u_transfer": "Transfer part of u(x)",
    "u": "Whole u(x)",
    "u_adj": "u(x) after the cut-off",
    "u_doe": "u(x) with s",
    "weight": "Weight",
    "link_weight": "Weight as a link",
    "shared": "Weighted covariance with the others",
    "lab_reference": "Compared with",
    "d": "Degree of equivalence d",
    "U": "U(d), k = 2",
    "En": "En",
    "d_low": "Lower end of d's 95 % interval",
    "d_high": "Upper end of d's 95 % interval",
    "U_claimed": "U(d) without τ",
    "reason": "Reason for exclusion",
}
# The columns of DEGREES that are arrays of the evaluation, under the same names.
_OF_LABS = (
    "included", "x", "u_own", "u_pilot", "u_transfer", "u", "u_adj", "u_doe", "weight", "link_weight",
    "lab_reference", "d", "U", "En", "d_low", "d_high", "U_claimed",
)  # fmt: skip


def unit_of(findings: Findings, m: int) -> str:
    """That of the differences at a measurand."""
    return "1 (relative)" if findings.relative else findings.measurands[m].unit


def where(e: Evaluation, m: int) -> dict[str, str]:
    return dict(zip(WHERE, e.measurands[m], strict=True))


def inputs(findings: Findings) -> FormulaSheet:
    """The results, a row for each in the evaluation's order, under headings that `analyse` reads."""
    results = findings.evaluation.results
    columns = as_columns(results, findings.snapshot.extras)
    if findings.has_several_units:
        columns["unit"] = findings.row_units
    # The statistics fill in "all of u" and "infinite" where nothing is stated. An empty cell means just the same.
    columns["u_correlated"] = np.where(results.u_correlated < results.u, results.u_correlated, np.nan).tolist()
    columns["dof"] = np.where(np.isfinite(results.dof), results.dof, np.nan).tolist()
    headings = {name: FIELDS[name].title for name in columns} | {"u": "Standard uncertainty"}
    sheet = FormulaSheet("Inputs", headings)
    sheet.rows = [list(row) for row in zip(*columns.values(), strict=True)]
    return sheet


def given_tables(e: Evaluation) -> dict[str, FormulaSheet]:
    """The other inputs, as far as there are any, by the evaluation's names for them."""
    sheets = {}
    for name, title, headings in (
        ("links", "Link table", LINKS),
        ("assigned", "Assigned values", ASSIGNED),
        ("correlations", "Correlations", CORRELATIONS),
    ):
        if table := getattr(e, name):
            sheets[name] = FormulaSheet(title, headings)
            columns: dict[str, list[Any]] = table_columns(table, list(headings))
            sheets[name].rows = [list(row) for row in zip(*columns.values(), strict=True)]
    return sheets


def references(findings: Findings, title: str, working: Mapping[str, bool]) -> FormulaSheet:
    """A row for each measurand. `working` says which of the columns that only formulas need are wanted."""
    e = findings.evaluation
    method = METHODS[e.options.method]
    wanted = dict.fromkeys(CHI_SQUARED, not e.links)
    wanted |= dict.fromkeys(("s", "chi2_after_s"), method.has_s and not e.links)
    wanted |= {"cutoff": method.has_cutoff and not e.links, "centre": False, "s_holds": False, **working}
    sheet = FormulaSheet(title, {name: heading for name, heading in REFERENCES.items() if wanted.get(name, True)})
    for m in range(len(e.measurands)):
        row = {name: getattr(e, name)[m].item() for name in MEASURAND_KEYS}
        row["n"] = int(e.included[m].sum())
        row["consistent"] = bool(e.consistent[m]) if np.isfinite(e.chi2[m]) else None
        row["remarks"] = " ".join(filter(None, (e.problems[m], *e.notes[m])))
        sheet.add(row | where(e, m) | {"unit": unit_of(findings, m)})
    return sheet


def degrees(findings: Findings, title: str, working: Mapping[str, bool]) -> tuple[FormulaSheet, list[dict[int, int]]]:
    """A row for each result, and for each measurand the rows of the laboratories that have an x, by their index."""
    e = findings.evaluation
    figures = {name: getattr(e, name) for name in _OF_LABS if getattr(e, name) is not None}
    # A column is there if it holds a number. Those that are only steps on the way wait for `working`.
    wanted = dict.fromkeys(("u_correlated", "u_random", "u_change", "shared", "lab_reference"), False)
    wanted |= {name: bool(np.isfinite(values).any()) for name, values in figures.items()}
    wanted["u_pilot"] = e.options.difference is not None
    wanted["u_transfer"] = wanted["u_pilot"] or bool(e.results.u_transfer.any())
    wanted |= {"u_doe": False, "x": True, "u": True, "d": True, "U": True, "En": True, **working}
    headings = {name: heading for name, heading in DEGREES.items() if wanted.get(name, True)}
    headings["En"] = f"En, k = {e.options.en_k:g}"
    if findings.has_intervals:
        headings["U"] = "U(d), 95 % half-width"

    sheet = FormulaSheet(title, headings)
    places: list[dict[int, int]] = []
    for m in range(len(e.measurands)):
        places.append({})
        has_x = np.isfinite(e.x[m])
        # Those without an x come last, so that a formula can sum over the others as one range.
        with_x = np.flatnonzero(has_x).tolist()
        without_x = np.flatnonzero(e.reported[m] & ~has_x).tolist()
        for i in with_x + without_x:
            row = {name: values[m, i].item() for name, values in figures.items()}
            row |= {"lab": e.labs[i], "unit": unit_of(findings, m)}
            row["reason"] = findings.reason(m, i) if findings.excluded[m, i] else None
            number = sheet.add(row | where(e, m))
            if has_x[i]:
                places[m][i] = number
    return sheet, places


def by_set(e: Evaluation) -> FormulaSheet:
    headings = {"set": "Set", "reference": REFERENCES["reference"], "u_reference": REFERENCES["u_reference"]}
    sheet = FormulaSheet("Reference values by set", WHERE | headings)
    for m, own in enumerate(e.references):
        for reference in own:
            sheet.add(reference._asdict() | where(e, m))
    return sheet


def drift(e: Evaluation) -> FormulaSheet:
    """Each curve is value + slope·t + curvature·t², where t is the time in years since its date."""
    headings = ["Set", "Date", "That date in days since 1970", "Curve at that date", "Slope a year"]
    headings += ["Its standard uncertainty", "Curvature a year squared", "Scatter τ about the curve"]
    sheet = FormulaSheet("Drift", WHERE | {heading: heading for heading in headings})
    for curve in e.drift:
        value, slope, *higher = curve.coefficients.tolist()
        place = curve.artefact, curve.point, curve.set, date_of(curve.origin), float(curve.origin)
        tau = curve.tau if curve.dof else None
        sheet.rows.append([*place, value, slope, curve.u_slope, higher[0] if higher else None, tau])
    return sheet


def link_agreement(e: Evaluation) -> FormulaSheet:
    """A row for each measurand."""
    headings = {"chi2": "χ² of the links", "chi2_critical": REFERENCES["chi2_critical"], "agree": "They agree"}
    sheet = FormulaSheet("Agreement of the links", WHERE | headings)
    for m in range(len(e.measurands)):
        chi2, critical = np.nan, np.nan
        if e.link_chi2 is not None and e.link_chi2_critical is not None:  # an earlier release did not store them
            chi2, critical = e.link_chi2[m].item(), e.link_chi2_critical[m].item()
        agree = None if np.isnan(chi2) else chi2 <= critical
        sheet.add({"chi2": chi2, "chi2_critical": critical, "agree": agree, **where(e, m)})
    return sheet
