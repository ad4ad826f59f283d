"""From what was typed to what can be signed. Problems stop a signature; for warnings see `plausibility`."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from msgspec.structs import replace

from kcportal.comparisons.protocol import TEMPERATURE, Point, Protocol, Reporting

from .cells import EntryReader, entry_cell, input_cell, read_cells, significant
from .content import ArtefactTable, Content, Entry, Facility, Variant
from .corrections import OPTIONAL_INPUTS, allowed_by, applied_at, correct, type_of
from .layout import Layout, Sheet
from .quantities import standard_u
from .remarks import Remark
from .structure import only_at
from .technique import read_technique
from .variants import gaps_among, measurands_with_variants

NO_DATE = "Enter the date of the middle of this measurement, as in 2024-03-31."


@dataclass(frozen=True)
class Validated:
    content: Content  # as it would be signed
    problems: list[Remark]  # what stops the signature


def validate(layout: Layout, content: Content) -> Validated:
    """Read a draft's numbers into plain form, drop what is empty, and list what is wrong or missing.

    Validating the outcome again changes nothing, so the same results always have the same hash.
    """
    form = content.reporting or layout.protocol.reporting
    facility, problems = read_facility(content.facility, layout.protocol)
    tables = {}
    for sheet in layout.sheets:
        table, found = _read_table(sheet, content.table(sheet.key), layout.protocol, form)
        problems += found
        table = _trimmed(table)
        if table.points or table.before_cleaning:
            tables[sheet.key] = table
    if not tables and not problems:
        problems.append(Remark(("artefacts",), "", "Enter at least one value with its uncertainty."))
    content = replace(content, artefacts=tables, facility=facility, reporting=form)
    variants, found = _read_variants(layout, content, form)
    return Validated(replace(content, variants=variants), problems + found)


def _read_variants(layout: Layout, content: Content, form: Reporting) -> tuple[tuple[Variant, ...], list[Remark]]:
    """The variants with plain numbers and in the protocol's order, and their problems. The tables are read already."""
    variants, problems = [], []
    for sheet, point, results in measurands_with_variants(layout, content):
        path = ("variants", sheet.key, point.key)
        place = sheet.place(point)
        in_table = content.table(sheet.key).counted.get(point.key)
        gaps = gaps_among(results)
        if results and in_table is None:
            gaps = ["The result in its table is missing. Enter it, or name another as the one that counts."]
        problems += [Remark(path, place, gap) for gap in gaps]
        for result in results:
            variant = Variant(artefact=sheet.key, point=point.key, name=" ".join(result.name.split()))
            if result.entry is in_table:
                variants.append(replace(variant, counts=result.counts or len(results) == 1))
                continue
            # It is read as if it stood alone in the table, so that the same rules hold.
            alone, found = _read_table(sheet, ArtefactTable(points={point.key: result.entry}), layout.protocol, form)
            problems += [Remark(path, f"{result.name}: {each.place}", each.text) for each in found]
            entry = alone.points.get(point.key, Entry())
            if entry.value:
                variants.append(replace(variant, entry=entry))
    return tuple(variants), problems


def read_facility(facility: Facility, protocol: Protocol) -> tuple[Facility, list[Remark]]:
    """Form A.1 with plain numbers and no empty answers, and what could not be read in it."""
    reader = EntryReader(facility.conditions.values(), protocol, Reporting())
    conditions = {}
    for condition in protocol.conditions:
        typed = facility.conditions.get(condition.key)
        if typed:
            path = ("facility", "conditions", condition.key)
            conditions[condition.key] = reader.read(typed, "condition", path, condition.name, condition.unit)
    validated = replace(
        facility,
        answers={question: answer.strip() for question, answer in facility.answers.items() if answer.strip()},
        technique=facility.technique.strip(),
        conditions={key: text for key, text in conditions.items() if text},
        notes=facility.notes.strip(),
    )
    problems = reader.problems
    if facility.has_marks:
        _, causes = read_technique(validated)
        problems += [Remark(("facility", "technique"), "Measuring technique", cause) for cause in causes]
    return validated, problems


def _read_table(
    sheet: Sheet, typed: ArtefactTable, protocol: Protocol, form: Reporting
) -> tuple[ArtefactTable, list[Remark]]:
    """One artefact's table with plain numbers, and its problems."""

    def read(sheet: Sheet) -> tuple[ArtefactTable, list[Remark]]:
        table, unread = read_cells(sheet, typed, protocol, form)
        table = with_totals(table, form)
        return table, unread or gaps_in(sheet, table, protocol, form)

    # A withdrawn point may be restored, so results that were typed for it are signed with the rest.
    table, problems = read(sheet.including(point.key for point in sheet.kind.points))
    if problems and sheet.points != sheet.kind.points:
        # The grid has no cells for such a point, so nobody could mend a problem there. Its results are left out.
        return read(sheet)
    return table, problems


def with_totals(table: ArtefactTable, form: Reporting) -> ArtefactTable:
    """The table with each empty total filled in from its parts. Its numbers have been through `read_cells`."""
    points, before_cleaning = {}, {}
    for key, entry in table.points.items():
        components = [float(row.u[key]) for row in table.budget if key in row.u]
        points[key] = _with_total(entry, components, form)
    for key, entry in table.before_cleaning.items():
        before_cleaning[key] = _with_total(entry, [], form)
    return replace(table, points=points, before_cleaning=before_cleaning)


def _with_total(entry: Entry, components: list[float], form: Reporting) -> Entry:
    """k times Type A and Type B in quadrature. The components stand in for a Type B that is empty.

    A result that declares its total stays as it is, and so does one that lacks a part: an empty part is not zero.
    """
    k = entry.k if form.expanded else "1"
    if entry.total or not (entry.value and entry.u_a and (entry.u_b or components) and k):
        return entry
    u_b = float(entry.u_b) if entry.u_b else math.hypot(*components)
    total = float(k) * math.hypot(float(entry.u_a), u_b)
    if not 0 < total < math.inf:
        return entry
    return replace(entry, u_b=entry.u_b or significant(u_b), total=significant(total))


def _trimmed(table: ArtefactTable) -> ArtefactTable:
    """The table without the points that have no value, nor their budget and corrections."""
    points = {key: entry for key, entry in table.points.items() if entry.value}
    before_cleaning = {key: entry for key, entry in table.before_cleaning.items() if entry.value}
    table = replace(table, points=points, before_cleaning=before_cleaning)
    table = only_at(table, {*points, *before_cleaning})
    corrections = {}
    for name, by_point in table.corrections.items():
        applied = {key: inputs for key, inputs in by_point.items() if inputs and key in table.counted}
        if applied:
            corrections[name] = applied
    # A row with only a name and ρ stays: it gives the correlation of a component of an earlier round.
    budget = tuple(row for row in table.budget if row.u or (row.name and row.rho))
    return replace(table, budget=budget, corrections=corrections)


def gaps_in(sheet: Sheet, table: ArtefactTable, protocol: Protocol, form: Reporting) -> list[Remark]:
    """What a table whose numbers could all be read still lacks before it can be signed."""
    gaps = []
    for part, entries in (("points", table.points), ("before_cleaning", table.before_cleaning)):
        for point in sheet.points:
            entry = entries.get(point.key, Entry())
            for row, text in _entry_gaps(entry, form):
                gaps.append(Remark(*entry_cell(sheet, part, point, row), text))
            if protocol.is_dated and entry.value and not entry.date:
                gaps.append(Remark(*entry_cell(sheet, part, point, "date"), NO_DATE))
    gaps += _cleaning_gaps(sheet, table)
    gaps += _budget_gaps(sheet, table)
    if gaps:
        return gaps
    # A correction can only be tried on a result that is complete.
    for point in sheet.points:
        if table.counted.get(point.key, Entry()).value:
            gaps += _correction_gaps(sheet, table, point, protocol, form)
    return gaps


def _entry_gaps(entry: Entry, form: Reporting) -> Iterator[tuple[str, str]]:
    """The row that one result lacks, with what to do about it."""
    if not entry.value:
        if entry.total or entry.u_a:
            yield "value", "There is an uncertainty but no value. Enter the value, or clear its uncertainties."
    elif not entry.total:
        yield "total", "Enter the uncertainty of this value."
    elif form.expanded and not entry.k:
        yield "k", "Enter the coverage factor of the expanded uncertainty."
    elif not 0 < standard_u(entry, form) < math.inf:
        # A result is weighted by 1/u². A relative uncertainty of a value of zero gives u = 0.
        yield "total", "With this value it gives no standard uncertainty to compute with. Check both."


def _cleaning_gaps(sheet: Sheet, table: ArtefactTable) -> Iterator[Remark]:
    """Cleaning may change an artefact, so the laboratory says which of its two measurements enters the comparison."""
    path = ("artefacts", sheet.key, "counts")
    has_before = any(entry.value for entry in table.before_cleaning.values())
    has_after = any(entry.value for entry in table.points.values())
    if has_before and not table.counts:
        yield Remark(path, sheet.kind.name, "Say whether the measurement before or after cleaning counts.")
    elif (has_before or has_after) and not any(entry.value for entry in table.counted.values()):
        yield Remark(path, sheet.kind.name, f"The measurement {table.counts} cleaning is to count, but it is empty.")


def _budget_gaps(sheet: Sheet, table: ArtefactTable) -> Iterator[Remark]:
    """Components are matched between rounds by their names, so each needs one of its own."""
    seen = set()
    for index, row in enumerate(table.budget):
        path = ("artefacts", sheet.key, "budget", index, "name")
        if row.u and not row.name:
            yield Remark(path, sheet.kind.name, f"Name the component in row {index + 1} of the budget.")
        elif row.u and row.name in seen:
            yield Remark(path, sheet.kind.name, f"The budget has two rows named “{row.name}”. Rename one.")
        elif row.u:
            seen.add(row.name)


def _correction_gaps(
    sheet: Sheet, table: ArtefactTable, point: Point, protocol: Protocol, form: Reporting
) -> list[Remark]:
    """Why the corrections at one point cannot be applied to its result."""
    entry = table.counted[point.key]
    path = ("artefacts", sheet.key, "corrections")
    gaps = []
    applied = dict(applied_at(table, point.key))
    if "temperature" in applied and f"condition-{TEMPERATURE}" in applied:
        gaps.append(Remark(path, sheet.place(point), "The temperature is corrected twice. Choose one correction."))
    for name, inputs in applied.items():
        if name not in allowed_by(protocol):
            gaps.append(Remark(path, sheet.place(point), f"The protocol does not allow the correction {name!r}."))
        if type_of(name).needs_temperature and not entry.temperature:
            part = "before_cleaning" if table.counts == "before" else "points"
            cell = entry_cell(sheet, part, point, "temperature")
            gaps.append(Remark(*cell, "The correction needs the temperature of the measurement."))
        for keyword in type_of(name).inputs:
            if keyword not in inputs and keyword not in OPTIONAL_INPUTS:
                cell = input_cell(sheet, name, point, keyword)
                gaps.append(Remark(*cell, "Enter this, or clear the correction's other inputs at this point."))
    if gaps:
        return gaps
    why = _why_not_corrected(table, point.key, form)
    if why:
        return [Remark(path, f"{sheet.place(point)}, correction", why)]
    return []


def _why_not_corrected(table: ArtefactTable, point: str, form: Reporting) -> str:
    """Try the corrections, and say what went wrong. Empty if they give a finite value and uncertainty."""
    entry = table.counted[point]
    unusable = "Its inputs give no usable value. Check them."
    try:
        value, u = correct(table, point, float(entry.value), standard_u(entry, form))
    except ValueError as error:
        return str(error)
    except ArithmeticError:
        return unusable
    return "" if math.isfinite(value) and 0 < u < math.inf else unusable
