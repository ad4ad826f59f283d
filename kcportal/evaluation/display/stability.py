"""The graphs of the third check: relative data for all, and the pilot's values for those who see all results."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from msgspec.structs import replace

import analysis
from kcportal import documents, findings
from kcportal.circulation.models import Artefact
from kcportal.circulation.reading import word_for_serials
from kcportal.comparisons.models import Comparison
from kcportal.record.fields import as_results
from kcportal.record.snapshot import Result, Snapshot
from kcportal.submissions.results import evaluated_name

from ..inputs import Inputs, pilot_of


@dataclass(frozen=True)
class ChangeCount:
    """How often one artefact changed between consecutive visits to the pilot, over all its points."""

    artefact: Artefact
    kind: str
    total: int
    unstable: int  # how many of the total are beyond three standard uncertainties


def relative_graphs(comparison: Comparison, rows: Sequence[Result]) -> str:
    """The relative data as HTML. Participants see it, so `rows` must come from `relative.offset_free_rows`."""
    protocol = comparison.protocol
    relative = protocol.method.difference == "relative"
    # From the protocol alone: the snapshot of the present inputs holds values.
    measurands = []
    for artefact in comparison.artefacts.all():
        kind = protocol.artefact_type(artefact.artefact_type)
        name = evaluated_name(protocol, artefact)
        measurands += [replace(protocol.measurand(kind, point), artefact=name) for point in kind.points]
    units = Snapshot(measurands=tuple(measurands), relative_unit=protocol.relative_unit)
    blocks = findings.relative_data(
        as_results(rows), pilot_of(comparison), units, relative=relative, set_word=word_for_serials(comparison)
    )
    return documents.html_blocks(blocks) if blocks else ""


def changes(comparison: Comparison, inputs: Inputs) -> list[ChangeCount]:
    """A count for each artefact. Dropped results count too, so that the reason for a drop stays in sight."""
    rows = [*inputs.rows, *inputs.snapshot.dropped_rows]
    pilot = inputs.snapshot.pilot
    relative = inputs.method.difference == "relative"
    flags: dict[tuple[str, str], list[bool]] = {}
    if any(row.lab == pilot for row in rows):
        for each in analysis.pilot_stability(as_results(rows), pilot, relative):
            flags.setdefault((each.artefact, each.set), []).extend(each.unstable.tolist())

    protocol = comparison.protocol
    counts = []
    for artefact in comparison.artefacts.all():
        unstable = flags.get((evaluated_name(protocol, artefact), artefact.serial), [])
        kind = protocol.artefact_type(artefact.artefact_type)
        counts.append(ChangeCount(artefact, kind.name, len(unstable), sum(unstable)))
    return counts


def pilots_rows(comparison: Comparison, inputs: Inputs, artefact: Artefact) -> list[Result]:
    """The pilot's results for one artefact, kept or dropped."""
    rows = (*inputs.rows, *inputs.snapshot.dropped_rows)
    wanted = evaluated_name(comparison.protocol, artefact), artefact.serial, inputs.snapshot.pilot
    return [row for row in rows if (row.artefact, row.set, row.lab) == wanted]


def pilot_graphs(inputs: Inputs, rows: Collection[Result], set_word: str) -> str:
    """The pilot's values as HTML graphs, with any earlier calibrations. `rows` are some of `pilots_rows`."""
    kept, dropped = [], []
    for row in rows:
        if row in inputs.snapshot.dropped_rows:
            dropped.append(row)
        else:
            kept.append(row)
    if not kept:
        # The graph sets dropped visits against the mean of those kept. An artefact dropped whole is drawn as it was.
        kept, dropped = dropped, []
    places = {(row.artefact, row.point, row.set) for row in rows}
    earlier = [each for each in inputs.snapshot.earlier if (each.artefact, each.point, each.set) in places]
    shown = replace(inputs.snapshot, earlier=tuple(earlier), dropped_rows=tuple(dropped))
    blocks = findings.pilot_stability(
        as_results(kept), shown, relative=inputs.method.difference == "relative", set_word=set_word
    )
    return documents.html_blocks(blocks) if blocks else ""
