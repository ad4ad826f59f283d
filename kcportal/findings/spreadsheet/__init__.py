"""The workbook: an evaluation from its inputs to its degrees of equivalence, unrounded, for an assessor to check.

`tables` makes the sheets from the evaluation's own numbers. Where the method has a closed form, `reduction`, `methods`
and `linking` then put a formula behind each of them.
"""

from dataclasses import asdict

import numpy as np

from analysis import Evaluation
from analysis.assigned import rows_by_measurand
from analysis.options import OPTIONS
from kcportal.findings.context import Findings, method_title
from kcportal.record.fields import fields_with_effect
from kcportal.sheets import sheet_title
from kcportal.sheets.formulas import MOST_ROWS, write_workbook

from . import linking, methods, tables
from .methods import Formulas
from .reduction import Reduction
from .sheet import Book, FormulaSheet

LIVE = (
    "Change a number in the inputs, or TRUE and FALSE under Included, and the formulas follow. Labels, new rows and "
    "measurands that could not be evaluated are not followed, and nothing checks what you type."
)
CONSTANTS = (
    "A shaded cell in italics is a constant that no formula here can give: an s that is found by iteration, a fitted "
    "drift, or the decision of an outlier rule or of a search for a subset. It does not follow a change. "
    "To renew it, give this workbook to kcportal analyse."
)
NOT_LIVE = (
    "This method has no closed form in cells: it iterates, draws, integrates or solves a system of equations. So this "
    "workbook holds numbers only, and changing an input changes nothing. "
    "To evaluate again, give it to kcportal analyse."
)
NOT_FOLLOWED = (
    "No formula here follows the column “{}” of the inputs. So this workbook holds numbers only, and changing an input "
    "changes nothing. To evaluate again, give it to kcportal analyse."
)
EMPTY_CELLS = (
    "Where none is given, the whole uncertainty counts as correlated between a laboratory's visits, and the degrees "
    "of freedom as infinite."
)
DATABASE = (
    "The last sheets, one for each measurand, have the columns that the BIPM's database shows. Di − Uneg to Di + Upos "
    "is the interval of a degree of equivalence ({}). They are not the BIPM's template for submission."
)


def workbook(findings: Findings) -> bytes:
    """An .xlsx file whose numbers read back as the evaluation's own floats. Its first sheet is a results table."""
    e = findings.evaluation
    formulas = methods.formulas_of(e)
    book = _book(findings, formulas)
    sheets = [book.inputs, _about(findings, is_live=formulas is not None), *book.given.values()]
    results = [book.references, book.degrees]
    by_set, agreement = tables.by_set(e), tables.link_agreement(e)

    reduction = None
    if formulas is not None:
        reduction = Reduction(book)
        reduction.fill(findings.evaluated)
        sheets += [reduction.visits, reduction.covariances]
        if e.links:
            sheets.append(linking.link(book, reduction, agreement, findings.evaluated))
        elif e.assigned:
            _compare_with_assigned(book, reduction, by_set, findings.evaluated)
        else:
            for m in findings.evaluated:
                methods.find_consensus(book, m, formulas)

    sheets += [*results, by_set, tables.drift(e)]
    if e.links:
        sheets.append(agreement)
    if findings.alternative:
        other = Findings(findings.alternative, findings.snapshot)
        sheets.append(tables.references(other, "Alternative references", {}))
        other_degrees, _ = tables.degrees(other, "Alternative degrees", {})
        sheets.append(other_degrees)
    if findings.bilateral:
        sheets += _bilateral(findings, book, reduction)
    # The inputs keep the headings that `kcportal analyse` reads.
    for sheet in sheets:
        if sheet is not book.inputs and sheet not in book.given.values():
            sheet.headings = {name: _own_heading(findings, text) for name, text in sheet.headings.items()}
    written = {sheet.title: sheet.table() for sheet in sheets if sheet.rows}
    for m in findings.evaluated:
        title = sheet_title(f"DoE {findings.measurands[m].label}", written)
        written[title] = _for_database(findings, book, m, is_live=formulas is not None).table()
    return write_workbook(written)


def _own_heading(findings: Findings, heading: str) -> str:
    return findings.set_word.capitalize() if heading == "Set" else findings.words.say(heading)


def _book(findings: Findings, formulas: Formulas | None) -> Book:
    """With the columns for the steps on the way, if formulas will need them."""
    e = findings.evaluation
    of_measurands, of_labs = {}, {}
    if formulas is not None:
        of_measurands = {"centre": not e.links, "s_holds": bool(formulas.s_aims_at)}
        of_labs = {
            "u_correlated": True,
            "u_random": True,
            "u_change": e.options.difference is not None and bool(e.results.u_transfer.any()),
            "u_doe": methods.adds_s(e, formulas),
            "shared": e.covariance is not None,
        }
    references = tables.references(findings, "Reference values", of_measurands)
    degrees, places = tables.degrees(findings, "Degrees of equivalence", of_labs)
    return Book(e, tables.inputs(findings), tables.given_tables(e), references, degrees, places)


def _compare_with_assigned(book: Book, reduction: Reduction, by_set: FormulaSheet, measurands: list[int]) -> None:
    e, table = book.evaluation, book.given["assigned"]
    assert e.assigned is not None
    rows = rows_by_measurand(e.assigned)
    for m in measurands:
        methods.compare_with_assigned(book, reduction, m, rows[e.measurands[m]])
    for row, cells in enumerate(by_set.rows):
        artefact, point, name = map(str, cells[:3])
        own = rows[artefact, point]
        source = own[name] if name in own else own[""]
        by_set.calculate("reference", row, table.cell("value", source))
        by_set.calculate("u_reference", row, table.cell("u", source))


def _about(findings: Findings, *, is_live: bool) -> FormulaSheet:
    e = findings.evaluation
    unit = "That of each measurand in the sheet Inputs" if findings.has_several_units else findings.unit
    lines = [("Quantity", findings.quantity), ("Unit of the inputs", unit)]
    if findings.relative:
        lines.append(("Unit of the results", "Relative differences, as plain fractions"))
    lines += _choices(e)
    if e.links:
        lines.append(("Linked to", findings.earlier_comparison))
    if is_live:
        lines += [("Formulas", LIVE), ("Constants", CONSTANTS)]
    elif unfollowed := fields_with_effect(e.results):
        lines.append(("No formulas", NOT_FOLLOWED.format(unfollowed[0].title)))
    else:
        lines.append(("No formulas", NOT_LIVE))
    if is_live and e.options.leave_one_out:
        lines.append(
            ("Leaving one out", "Where each laboratory needs an evaluation of its own, d and U are constants.")
        )
    for heading in ("Artefact", "Point", "Set"):
        if (own := _own_heading(findings, heading)) != heading:
            lines.append((f"{heading}, in the inputs", own))
    lines.append(("Empty inputs", EMPTY_CELLS))
    lines.append(("Sheets named DoE", DATABASE.format("95 %" if findings.has_intervals else "k = 2")))
    if findings.alternative:
        lines.append(("Alternative", "Its sheets hold numbers only, which do not follow the inputs."))
        lines += [(f"Alternative: {label}", answer) for label, answer in _choices(findings.alternative)]
    lines += [("Warning", warning) for warning in e.warnings]
    sheet = FormulaSheet("About", {"subject": "Subject", "text": "This evaluation"})
    sheet.rows = [[subject, text] for subject, text in lines if text]
    return sheet


def _choices(e: Evaluation) -> list[tuple[str, str]]:
    """The method and the options that were chosen, as the protocol's form names them."""
    lines = [("Method", method_title(e))]
    for name, value in asdict(e.options).items():
        if name == "method" or value is None or value is False:
            continue
        option = OPTIONS.get(name)
        label = option.label if option else name.capitalize()
        if value is True:
            lines.append((label, "Yes"))
        elif option:
            lines.append((label, option.shown(value)))
        else:
            lines.append((label, str(value)))
    return lines


def _bilateral(findings: Findings, book: Book, reduction: Reduction | None) -> list[FormulaSheet]:
    """Each pair of laboratories once, since the other way round only changes the sign of d."""
    e = findings.evaluation
    headings = {"lab": "Laboratory", "other": "Minus laboratory", "d": "Difference d", "U": book.degrees.headings["U"]}
    sheets = [FormulaSheet("Bilateral", tables.WHERE | headings)]
    cell = book.degrees.cell
    x = "d" if e.assigned else "x"  # with assigned values, each is first taken from its own
    u = "u_doe" if "u_doe" in book.degrees.headings else "u"
    most_pairs = len(e.labs) ** 2 // 2
    for m in findings.evaluated:
        if len(sheets[-1].rows) + most_pairs >= MOST_ROWS:  # a measurand is never split between two sheets
            sheets.append(FormulaSheet(f"Bilateral {len(sheets) + 1}", tables.WHERE | headings))
        sheet = sheets[-1]
        pairs, places = e.bilateral(m), book.places[m]
        for i, j in np.argwhere(np.triu(np.isfinite(pairs.d))).tolist():
            numbers = {"d": pairs.d[i, j].item(), "U": pairs.U[i, j].item()}
            row = sheet.add({"lab": e.labs[i], "other": e.labs[j], **tables.where(e, m), **numbers})
            if reduction is None:
                continue
            # d = x_i − x_j and U = 2 √(u_i² + u_j² − 2 C_ij)
            sheet.calculate("d", row, f"{cell(x, places[i])}-{cell(x, places[j])}")
            variance = f"SUMSQ({cell(u, places[i])},{cell(u, places[j])})"
            if (m, i, j) in reduction.covariance_rows:
                covariance = reduction.covariances.cell("C", reduction.covariance_rows[m, i, j])
                variance += f"-2*{covariance}"
            is_constant = reduction.has_constant_covariances or findings.by_set(m)
            sheet.calculate("U", row, None if is_constant else f"2*SQRT({variance})")
    return sheets


def _for_database(findings: Findings, book: Book, m: int, *, is_live: bool) -> FormulaSheet:
    """One measurand's degrees of equivalence in the columns that the BIPM's key comparison database shows."""
    e = findings.evaluation
    headings = {"lab": "LABi", "d": "Di", "below": "Uneg", "above": "Upos", "unit": "Unit", "of": "Measurand"}
    sheet = FormulaSheet("DoE", headings)
    labels = {"unit": tables.unit_of(findings, m), "of": findings.measurands[m].label}
    for i, place in book.places[m].items():
        d = e.d[m, i].item()
        if np.isnan(d):
            continue
        below = above = e.U[m, i].item()
        if findings.has_intervals:
            below, above = d - e.d_low[m, i].item(), e.d_high[m, i].item() - d
        row = sheet.add({"lab": e.labs[i], "d": d, "below": below, "above": above, **labels})
        if is_live:
            for name, source in {"d": "d", "below": "U", "above": "U"}.items():
                sheet.calculate(name, row, book.degrees.cell(source, place))
    return sheet
