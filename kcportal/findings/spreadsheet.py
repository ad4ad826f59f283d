"""The workbook: inputs, options and results, unrounded."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict

import numpy as np

from analysis import Evaluation, SetReference
from analysis.arrays import Floats
from analysis.columns import MeasurandKey, date_of
from kcportal.findings.context import Findings
from kcportal.record.fields import as_columns
from kcportal.sheets import write_xlsx
from kcportal.sheets.assigned import ASSIGNED_COLUMNS
from kcportal.sheets.correlations import CORRELATION_COLUMNS
from kcportal.sheets.writers import Value

Rows = Iterator[Sequence[Value]]

_LINKS = ("artefact", "point", "lab", "d", "u_random", "u_stability", "weight", "u_reference", "s")
_MEASURANDS = ("reference", "u_reference", "chi2", "chi2_critical", "p_value", "birge", "cutoff", "s", "chi2_after_s")
_LABS = (
    *("included", "x", "u", "u_own", "u_pilot", "u_transfer", "u_adj", "weight", "link_weight"),
    *("d", "U", "En", "d_low", "d_high"),
)


def workbook(findings: Findings) -> bytes:
    """An .xlsx file whose numbers read back as the evaluation's own floats. Its first sheet is a results table."""
    e = findings.evaluation
    sheets = {"Inputs": _inputs(findings)}
    if e.links:
        sheets["Link table"] = _columns(e.links, _LINKS)
    if e.assigned:
        sheets["Assigned values"] = _columns(e.assigned, ASSIGNED_COLUMNS)
    if e.correlations:
        sheets["Correlations"] = _columns(e.correlations, CORRELATION_COLUMNS)
    sheets |= {
        "Options": _options(findings),
        "Reference values": _measurands(e),
        "Degrees of equivalence": _labs(findings),
    }
    if e.references:
        sheets["Reference values by set"] = _by_set(e)
    if e.drift:
        sheets["Drift"] = _drift(e)
    if e.link_chi2 is not None and e.link_chi2_critical is not None:
        sheets["Agreement of the links"] = _link_test(e.measurands, e.link_chi2, e.link_chi2_critical)
    if other := findings.alternative:
        sheets |= {"Alternative references": _measurands(other), "Alternative degrees": _labs(Findings(other))}
    if findings.bilateral:
        sheets["Bilateral"] = _pairs(findings)
    return write_xlsx(sheets | {"For the BIPM database": _database(findings)})


def _inputs(findings: Findings) -> Rows:
    columns = as_columns(findings.evaluation.results, findings.snapshot.extras)
    if findings.has_several_units:
        columns["unit"] = findings.row_units
    yield list(columns)
    yield from zip(*columns.values(), strict=True)


def _columns(source: object, names: Sequence[str]) -> Rows:
    """A sheet of these attributes of `source`, each of which is a column."""
    columns = []
    for name in names:
        column = getattr(source, name)
        columns.append(column.tolist() if isinstance(column, np.ndarray) else column)
    yield names
    yield from zip(*columns, strict=True)


def _unit(findings: Findings, unit: str) -> str:
    """That of the differences between values in this unit."""
    return "1 (relative)" if findings.relative else unit


def _options(findings: Findings) -> Rows:
    yield "option", "value"
    yield "quantity", findings.quantity
    unit = "that of each measurand in the sheet Inputs" if findings.has_several_units else findings.unit
    yield "unit of the inputs", unit
    yield "unit of the results", _unit(findings, unit)
    yield from asdict(findings.evaluation.options).items()
    if findings.evaluation.links:
        yield "linked to", findings.earlier_comparison
    if findings.alternative:
        for name, value in asdict(findings.alternative.options).items():
            yield f"alternative {name}", value
    for warning in findings.evaluation.warnings:
        yield "warning", warning


def _measurands(e: Evaluation) -> Rows:
    yield "artefact", "point", *_MEASURANDS, "consistent", "remarks"
    for m, where in enumerate(e.measurands):
        consistent = bool(e.consistent[m]) if np.isfinite(e.chi2[m]) else None
        remarks = " ".join(filter(None, (e.problems[m], *e.notes[m])))
        yield *where, *(getattr(e, name)[m].item() for name in _MEASURANDS), consistent, remarks


def _by_set(e: Evaluation) -> Rows:
    yield "artefact", "point", *SetReference._fields
    for where, references in zip(e.measurands, e.references, strict=True):
        for own in references:
            yield *where, *own


def _drift(e: Evaluation) -> Rows:
    """Each curve is value + slope·t + curvature·t², where t is the time in years since its day."""
    yield "artefact", "point", "set", "date", "days since 1970", "value", "slope a year", "u_slope", "curvature", "tau"
    for curve in e.drift:
        value, slope, *higher = curve.coefficients.tolist()
        where = curve.artefact, curve.point, curve.set, date_of(curve.origin), curve.origin
        yield *where, value, slope, curve.u_slope, higher[0] if higher else None, curve.tau if curve.dof else None


def _link_test(measurands: Sequence[MeasurandKey], chi2: Floats, critical: Floats) -> Rows:
    yield "artefact", "point", "link_chi2", "link_chi2_critical", "links_consistent"
    for where, own, limit in zip(measurands, chi2.tolist(), critical.tolist(), strict=True):
        yield *where, own, limit, None if np.isnan(own) else own <= limit


def _labs(findings: Findings) -> Rows:
    e = findings.evaluation
    names = (*_LABS, "U_claimed") if np.isfinite(e.U_claimed).any() else _LABS
    yield "artefact", "point", "lab", *names, "reason for exclusion"
    for m, i in np.argwhere(e.reported).tolist():
        reason = findings.reason(m, i) if findings.excluded[m, i] else None
        yield *e.measurands[m], e.labs[i], *(getattr(e, name)[m, i].item() for name in names), reason


def _pairs(findings: Findings) -> Rows:
    """Each pair of laboratories once, since the other way round only changes the sign of d."""
    e = findings.evaluation
    yield "artefact", "point", "lab", "minus lab", "d", "U"
    for m in findings.evaluated:
        pairs = e.bilateral(m)
        for i, j in np.argwhere(np.triu(np.isfinite(pairs.d))).tolist():
            yield *e.measurands[m], e.labs[i], e.labs[j], pairs.d[i, j].item(), pairs.U[i, j].item()


def _database(findings: Findings) -> Rows:
    """What is entered in the BIPM's key comparison database. The layout is our own, not the BIPM's template."""
    e = findings.evaluation
    yield "Artefact", "Point", "Laboratory", "D", "U (95 %)" if findings.uneven else "U (k = 2)", "Unit"
    for m, i in np.argwhere(np.isfinite(e.d)).tolist():
        unit = _unit(findings, findings.measurands[m].unit)
        yield *e.measurands[m], e.labs[i], e.d[m, i].item(), e.U[m, i].item(), unit
