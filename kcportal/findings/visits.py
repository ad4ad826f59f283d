"""The artefacts' stability across their visits.

`pilot_stability` shows the pilot's values, so participants must not see it before Draft A. `relative_data` hides
every laboratory's offset, so all may see it.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import zip_longest
from typing import NamedTuple

import numpy as np
from msgspec.structs import replace

import analysis
from analysis import Results, Stability
from analysis.brackets import pilot_rows
from kcportal import figures
from kcportal.documents import Block, Column, Figure, Paragraph, Section, Table
from kcportal.figures import Labels, Points, RelativeSeries, Scale
from kcportal.findings.context import Findings
from kcportal.findings.grids import SetKey
from kcportal.findings.layout import (
    FEW,
    FilledColumn,
    figure,
    marked,
    number_field,
    table,
    uncertainty_field,
    value_field,
)
from kcportal.findings.numbers import (
    as_given,
    given_uncertainty,
    relative_scale,
    typical,
    uncertainty_scales,
    value_scales,
)
from kcportal.findings.words import MeasurandNames, about, capitalised, key, name, phrase, say
from kcportal.record.snapshot import EarlierValue, Snapshot

# A rival may know an uncertainty in one form only. A bar in the unit, over the budget's per cent, is the value.
NO_BARS = "There are no bars: all laboratories see this graph before Draft A, and bars could give a value away."


class PilotValue(NamedTuple):
    """What the pilot measured at one step of a set's route, with its standard uncertainty."""

    step: int
    value: float
    u: float
    dropped: bool


def stability(findings: Findings) -> Section | None:
    """The report's section: the changes between the pilot's visits, with the graphs if they are few."""
    blocks = _changes_and_earlier(findings.changes, findings.snapshot, findings.relative, findings.set_word)
    if _has_few_graphs(findings):
        blocks += all_graphs(findings)
    else:
        if findings.changes and findings.evaluation.drift:
            blocks.insert(1, say("These changes include any drift, which is fitted below and allowed for."))
        elif findings.changes:
            blocks.append(_changes_figure(findings))
        # However many the graphs are, the reader must see every visit that was dropped.
        blocks += _value_graphs(
            findings.evaluation.results, _with_pilot(findings), findings.set_word, only_dropped=True
        )
    return Section("stability", findings.words.say("Stability of the artefacts"), blocks) if blocks else None


def stability_details(findings: Findings) -> Section | None:
    """The graphs that `stability` leaves out."""
    if _has_few_graphs(findings):
        return None
    shown = _value_graphs(findings.evaluation.results, _with_pilot(findings), findings.set_word, only_dropped=True)
    blocks = [block for block in all_graphs(findings) if block not in shown]
    return Section("stability-graphs", "Stability in detail", blocks) if blocks else None


def _has_few_graphs(findings: Findings) -> bool:
    """Where a drift is fitted, its own graphs show the pilot's values."""
    return len(findings.evaluation.measurands) < FEW and not findings.evaluation.drift


def _with_pilot(findings: Findings) -> Snapshot:
    return replace(findings.snapshot, pilot=findings.pilot)


def all_graphs(findings: Findings) -> list[Block]:
    """The pilot's values, and relative data where they add something."""
    results, pilot = findings.evaluation.results, findings.pilot
    blocks = _value_graphs(results, _with_pilot(findings), findings.set_word)
    # With one set and one round, relative data would only repeat the graph of the pilot's values.
    if pilot and (len(set(results.set)) > 1 or _repeats(results, pilot)):
        blocks += relative_data(
            results, pilot, findings.snapshot, relative=findings.relative, set_word=findings.set_word
        )
    return blocks


def _changes_figure(findings: Findings) -> Figure:
    """Every change over its standard uncertainty, in a slot for each set, or for each artefact of a single set."""
    has_sets = len({each.set for each in findings.changes}) > 1
    has_artefacts = len({each.artefact for each in findings.changes}) > 1
    ratios: dict[str, list[float]] = defaultdict(list)
    for each in findings.changes:
        if has_sets:
            slot = _slot(findings.set_word, each.set)
        elif has_artefacts:
            slot = each.artefact
        else:
            slot = name((each.artefact, each.point))
        with np.errstate(divide="ignore", invalid="ignore"):
            ratios[slot] += (each.changes / each.u_changes).tolist()
    # A column for each slot, filled up with NaN to the length of the longest.
    columns = np.array(list(zip_longest(*ratios.values(), fillvalue=np.nan)))
    labels = Labels("Change / u", scale=Scale())
    svg = figures.overview(list(ratios), Points(columns), labels, limit=3, band_name="Within 3u")
    caption = phrase(
        "Every change between consecutive visits to the pilot, over its standard uncertainty `u`. From left to right "
        "in each group, the measurands follow each other, each with its changes in order of time."
    )
    return figure("changes-graph", caption, svg)


def _slot(set_word: str, label: str) -> str:
    """Under a graph's axis, where "Serial number" would crowd out the number itself."""
    return f"Set {label}" if set_word == "set" else f"No. {label}"


def _repeats(r: Results, pilot: str) -> bool:
    """Whether a participant measured anything twice."""
    measured = []
    for row in range(len(r)):
        if pilot not in (r.lab[row], r.labels[row]):
            measured.append((r.artefact[row], r.point[row], r.lab[row], r.labels[row]))
    return len(set(measured)) < len(measured)


def pilot_stability(
    results: Results, snapshot: Snapshot, *, relative: bool = False, set_word: str = "set"
) -> list[Block]:
    """The changes between the pilot's visits, and a graph of the values wherever a measurand has a single set or a
    visit was dropped. Empty if the pilot measured nothing twice."""
    changes = []
    if snapshot.pilot in (*results.lab, *results.labels):
        changes = [each for each in analysis.pilot_stability(results, snapshot.pilot, relative) if each.changes.size]
    return _changes_and_earlier(changes, snapshot, relative, set_word) + _value_graphs(results, snapshot, set_word)


def _changes_and_earlier(
    changes: Sequence[Stability], snapshot: Snapshot, relative: bool, set_word: str
) -> list[Block]:
    blocks: list[Block] = []
    if changes:
        blocks += [_verdict(changes), _changes_table(changes, snapshot, relative, set_word)]
    if snapshot.earlier:
        blocks.append(_earlier_table(snapshot, set_word))
    return blocks


def _value_graphs(results: Results, snapshot: Snapshot, set_word: str, *, only_dropped: bool = False) -> list[Block]:
    """A graph of the pilot's values for each set that deserves one."""
    blocks: list[Block] = []
    values = _pilot_values(results, snapshot)
    sets_of = Counter((artefact, point) for artefact, point, _ in values)
    earlier = _by_set(snapshot.earlier)
    measurands = snapshot.measurands_named(where[:2] for where in values)
    for measurand, (where, visits) in zip(measurands, values.items(), strict=True):
        only_set = sets_of[where[:2]] == 1
        has_a_course = len(visits) + len(earlier[where]) > 1
        has_dropped = any(visit.dropped for visit in visits)
        # A star has too many sets for a graph each, but the reader must see every visit that was dropped.
        if has_dropped or (only_set and has_a_course and not only_dropped):
            labels = Labels(capitalised(snapshot.quantity) or "Value", measurand.unit)
            whose = "" if only_set else f" ({set_word} {where[2]})"
            blocks.append(_graph(where, sorted(visits), earlier[where], labels, whose))
    return blocks


def _pilot_values(results: Results, snapshot: Snapshot) -> dict[SetKey, list[PilotValue]]:
    """The pilot's values, kept and dropped, by (artefact, point, set)."""
    values = defaultdict(list)
    r = results
    if snapshot.pilot in (*r.lab, *r.labels):
        for row in np.flatnonzero(pilot_rows(r, snapshot.pilot)).tolist():
            where = r.artefact[row], r.point[row], r.set[row]
            values[where].append(PilotValue(int(r.step[row]), r.value[row], r.u[row], dropped=False))
    for each in snapshot.dropped_rows:
        if each.lab == snapshot.pilot:
            values[each.artefact, each.point, each.set].append(PilotValue(each.step, each.value, each.u, dropped=True))
    return values


def _by_set(earlier: Sequence[EarlierValue]) -> dict[SetKey, list[EarlierValue]]:
    """By (artefact, point, set)."""
    grouped = defaultdict(list)
    for each in earlier:
        grouped[each.artefact, each.point, each.set].append(each)
    return grouped


def _graph(where: SetKey, visits: list[PilotValue], earlier: list[EarlierValue], labels: Labels, whose: str) -> Figure:
    """One set's earlier calibrations and then its visits to the pilot, each with a bar of ± 2u."""
    names = [each.date for each in earlier] + [f"Step {visit.step}" for visit in visits]
    shown: list[EarlierValue | PilotValue] = [*earlier, *visits]
    values = [each.value for each in shown]
    U = [2 * each.u for each in shown]
    dropped = [False] * len(earlier) + [visit.dropped for visit in visits]
    svg = figures.stability(names, Points(values, U, dropped), labels, earlier=len(earlier))
    which = about(where[:2]) + whose
    caption = phrase("The pilot's values{}. Bars are ±2`u`; the level line is the mean of the visits kept.", which)
    return figure(key("stability-graph", *where), caption, svg)


def _verdict(found: Sequence[Stability]) -> Paragraph:
    """The sentence that says how many changes are too large to be chance."""
    total = sum(each.changes.size for each in found)
    unstable = sum(int(each.unstable.sum()) for each in found)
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


def _changes_table(found: Sequence[Stability], snapshot: Snapshot, relative: bool, set_word: str) -> Table:
    """A row for each measurand: its largest change in any set, and how many of all its changes are beyond 3u."""
    by_measurand: dict[MeasurandNames, list[Stability]] = defaultdict(list)
    for each in found:
        by_measurand[each.artefact, each.point].append(each)
    has_sets = len(found) > len(by_measurand)

    sets, steps, changes, u_changes, counts = [], [], [], [], []
    for group in by_measurand.values():
        worst = max(group, key=lambda each: np.abs(each.changes).max())
        at = int(np.abs(worst.changes).argmax())
        sets.append(worst.set if has_sets else "")
        steps.append(f"{worst.steps[at]} to {worst.steps[at + 1]}")
        changes.append(worst.changes[at])
        u_changes.append(worst.u_changes[at])
        unstable = sum(each.unstable.sum() for each in group)
        total = sum(each.unstable.size for each in group)
        counts.append(marked(f"{unstable} of {total}", "", unstable))

    if relative:
        scales = [relative_scale(2 * typical(u_changes), snapshot.relative_unit)] * len(changes)
    else:
        scales = uncertainty_scales(u_changes, snapshot.units_of(by_measurand))
    largest = "Largest change"
    fields: list[FilledColumn] = [
        (Column("Measurand"), [name(where) for where in by_measurand]),
        (Column(set_word.capitalize(), group=largest), sets),
        (Column("Steps", group=largest), steps),
        value_field("Change", changes, u_changes, scales, largest),
        uncertainty_field("`u`", u_changes, scales, largest),
        (Column(phrase("Changes beyond 3`u`")), counts),
    ]
    return table("stability-table", "Changes between consecutive visits to the pilot.", fields)


def _earlier_table(snapshot: Snapshot, set_word: str) -> Table:
    """The calibrations from before the comparison, with those of one set together."""
    rows = []
    for calibrations in _by_set(snapshot.earlier).values():
        rows += calibrations
    measurands = [(each.artefact, each.point) for each in rows]
    values = [each.value for each in rows]
    u = [each.u for each in rows]
    units = snapshot.units_of(measurands)
    scales = value_scales(values, u, units)
    u_scales = uncertainty_scales(u, units)
    stated = [given_uncertainty(each, scale) if each else "" for each, scale in zip(u, u_scales, strict=True)]
    fields: list[FilledColumn] = [
        (Column("Measurand"), [name(where) for where in measurands]),
        (Column(set_word.capitalize()), [each.set for each in rows]),
        (Column("Calibration"), [each.date for each in rows]),
        number_field("Value", map(as_given, values, scales), scales),
        number_field("`u`", stated, u_scales),
    ]
    return table("earlier-table", "Calibrations from before the comparison.", fields)


def relative_data(
    results: Results, pilot: str, units: Snapshot | None = None, *, relative: bool = False, set_word: str = "set"
) -> list[Block]:
    """A graph for each measurand that somebody measured twice. It names no participant and holds no value.

    Of the snapshot it takes only the units.
    """
    if pilot not in (*results.lab, *results.labels):
        return []
    pilots = {label for lab, label in zip(results.lab, results.labels, strict=True) if pilot in (lab, label)}
    found: dict[MeasurandNames, dict[str, list[RelativeSeries]]] = defaultdict(lambda: defaultdict(list))
    for series in analysis.relative_data(results, pilot, relative):
        deviations = dict(zip(series.steps.tolist(), series.deviations.tolist(), strict=True))
        set_name = _slot(set_word, series.set) if series.set else "The set"
        sets = found[series.artefact, series.point]
        sets[set_name].append(RelativeSeries(deviations, pilot=series.lab in pilots))
    if not found:
        return []
    introduction = say(
        "Relative data follow each set along its route, from left to right. One series is the pilot's values; another "
        "is a participant's {} the pilot over its rounds. Each is shown as its {}deviation from its own mean, which "
        "removes every laboratory's offset and leaves the changes of what travelled and of the measurements.",
        "ratio to" if relative else "difference from",
        "relative " if relative else "",
    )
    units = units or Snapshot()
    scale = Scale.of_ratio(units.relative_unit) if relative and units.relative_unit else None
    blocks: list[Block] = [introduction]
    for (where, sets), unit in zip(found.items(), units.units_of(found), strict=True):
        svg = figures.relative_data(sets, Labels("Deviation from the mean", unit, relative, scale=scale))
        blocks.append(figure(key("relative-graph", *where), f"Relative data{about(where)}. {NO_BARS}", svg))
    return blocks
