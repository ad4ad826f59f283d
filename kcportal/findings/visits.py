"""The artefacts' stability across the pilot's visits. It shows the pilot's values, so not for all before Draft A."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

import analysis
from analysis import Results, Stability
from kcportal import figures
from kcportal.documents import Block, Column, Figure, Paragraph, Section, Table
from kcportal.figures import Labels, Points, Scale
from kcportal.findings.context import Findings, History, Key
from kcportal.findings.layout import Field, figure, marked, table
from kcportal.findings.numbers import as_given, beside, given_uncertainty, typical, uncertainty, value_scale
from kcportal.findings.relative import relative_data
from kcportal.findings.words import Measurand, about, capitalised, key, name, number_column, phrase

Reading = tuple[int, float, float, bool]  # step, value, u, and whether it was dropped


def stability(findings: Findings) -> Section | None:
    e, unit, relative = findings.evaluation, findings.unit, findings.relative
    history = History(findings.history.pilot or e.options.pilot, findings.history.earlier, findings.history.dropped)
    blocks = pilot_stability(e.results, history, quantity=findings.quantity, unit=unit, relative=relative)
    if history.pilot and (len(set(e.results.set)) > 1 or _repeats(e.results, history.pilot)):
        blocks += relative_data(e.results, history.pilot, unit=unit, relative=relative)
    return Section("stability", "Stability of the artefacts", blocks) if blocks else None


def _repeats(results: Results, pilot: str) -> bool:
    """Whether a participant measured anything twice."""
    cells = [cell for cell in zip(results.artefact, results.point, results.lab, strict=True) if cell[2] != pilot]
    return len(set(cells)) < len(cells)


def pilot_stability(
    results: Results, history: History, *, quantity: str = "", unit: str = "", relative: bool = False
) -> list[Block]:
    """The changes between the pilot's visits, and a graph of the values wherever a measurand has a single set or a
    visit was dropped. Empty if the pilot measured nothing twice."""
    blocks: list[Block] = []
    if history.pilot in results.lab:
        found = analysis.pilot_stability(results, str(history.pilot), relative)
        if changed := [each for each in found if each.changes.size]:
            blocks += [_finding(changed), _changes(changed, unit, relative)]
    if any(history.earlier.values()):
        blocks.append(_earlier(history, unit))
    readings, sets = _readings(results, history), defaultdict(set)
    for artefact, point, travelling in readings:
        sets[artefact, point].add(travelling)
    for where, visits in readings.items():
        alone, dropped = len(sets[where[:2]]) == 1, any(visit[3] for visit in visits)
        if dropped or (alone and len(visits) + len(history.earlier.get(where, ())) > 1):
            blocks.append(_graph(where, sorted(visits), history, Labels(capitalised(quantity) or "Value", unit), alone))
    return blocks


def _readings(results: Results, history: History) -> dict[Key, list[Reading]]:
    readings = defaultdict(list)
    for r in filter(None, (results, history.dropped)):
        for row in (row for row, lab in enumerate(r.lab) if lab == history.pilot):
            reading = int(r.step[row]), r.value[row], r.u[row], r is not results
            readings[r.artefact[row], r.point[row], r.set[row]].append(reading)
    return readings


def _graph(where: Key, visits: list[Reading], history: History, labels: Labels, alone: bool) -> Figure:
    earlier = history.earlier.get(where, ())
    rows = [(each.label, each.value, each.u, False) for each in earlier]
    rows += [(f"Step {step}", value, u, dropped) for step, value, u, dropped in visits]
    names, values, u, dropped = zip(*rows, strict=True)
    svg = figures.stability(names, Points(values, 2 * np.array(u), dropped), labels, earlier=len(earlier))
    which = about(where[:2]) + ("" if alone else f" (set {where[2]})")
    caption = phrase("The pilot's values{}. Bars are ±2`u`; the level line is the mean of the visits kept.", which)
    return figure(key("stability-graph", *where), caption, svg)


def _finding(found: Sequence[Stability]) -> Paragraph:
    total, unstable = sum(each.changes.size for each in found), sum(int(each.unstable.sum()) for each in found)
    if total == 1:
        verdict = f"The change between the pilot's two visits {'exceeds' if unstable else 'is within'}"
    else:
        verdict = (
            f"The pilot's results give {total} changes from one of its visits to the next, of which "
            f"{unstable or 'none'} {'exceed' if unstable > 1 else 'exceeds'}"
        )
    return Paragraph(
        f"{verdict} three standard uncertainties. "
        "A change's uncertainty comes from the random parts of the two visits, or from their whole uncertainties where "
        "the pilot states no random part."
    )


def _changes(found: Sequence[Stability], unit: str, relative: bool) -> Table:
    groups: dict[Measurand, list[Stability]] = defaultdict(list)
    for each in found:
        groups[each.artefact, each.point].append(each)
    worst = [max(group, key=lambda each: np.abs(each.changes).max()) for group in groups.values()]
    steps = [(each, int(np.abs(each.changes).argmax())) for each in worst]
    scale = Scale.fitting(2 * typical([each.u_changes[at] for each, at in steps]), unit, relative=relative)
    counts = [(sum(e.unstable.sum() for e in group), sum(e.unstable.size for e in group)) for group in groups.values()]
    largest, has_sets = "Largest change", len(found) > len(groups)
    fields: list[Field] = [
        (Column("Measurand"), [name(where) for where in groups]),
        (Column("Set", group=largest), [each.set * has_sets for each in worst]),
        (Column("Steps", group=largest), [f"{each.steps[at]} to {each.steps[at + 1]}" for each, at in steps]),
        (number_column("Change", scale, largest), [beside(e.changes[at], e.u_changes[at], scale) for e, at in steps]),
        (number_column("`u`", scale, largest), [uncertainty(each.u_changes[at], scale) for each, at in steps]),
        (Column(phrase("Changes beyond 3`u`")), [marked(f"{far} of {total}", "", far) for far, total in counts]),
    ]
    return table("stability-table", "Changes between consecutive visits to the pilot.", fields)


def _earlier(history: History, unit: str) -> Table:
    rows = [(where, each) for where, calibrations in history.earlier.items() for each in calibrations]
    values, u = [each.value for _, each in rows], [each.u for _, each in rows]
    scale, u_scale = value_scale(values, u, unit), Scale.fitting(2 * typical(u), unit)
    fields: list[Field] = [
        (Column("Measurand"), [name(where[:2]) for where, _ in rows]),
        (Column("Set"), [where[2] for where, _ in rows]),
        (Column("Calibration"), [each.label for _, each in rows]),
        (number_column("Value", scale), [as_given(value, scale) for value in values]),
        (number_column("`u`", u_scale), [given_uncertainty(each, u_scale) if each else "" for each in u]),
    ]
    return table("earlier-table", "Calibrations from before the comparison.", fields)
