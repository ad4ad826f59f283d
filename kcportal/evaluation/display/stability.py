"""The graphs of the third check: relative data for all, and the pilot's values for those who see all results."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import analysis
from kcportal import documents, findings
from kcportal.circulation.models import Artefact
from kcportal.comparisons.models import Comparison

from ..context import Row, as_results
from ..inputs import Inputs, pilot_of
from ..names import Names
from ..presentation import history_of


@dataclass(frozen=True)
class ChangeCount:
    """How often one artefact changed between consecutive visits to the pilot, over all its points."""

    artefact: Artefact
    kind: str
    total: int
    unstable: int  # how many of the total are beyond three standard uncertainties


def relative_graphs(comparison: Comparison, rows: Sequence[Row]) -> str:
    """The relative data as HTML. Participants see it, so `rows` must come from `relative.offset_free_rows`."""
    protocol = comparison.protocol
    relative = protocol.method.difference == "relative"
    blocks = findings.relative_data(as_results(rows), pilot_of(comparison), unit=protocol.unit, relative=relative)
    return documents.html_blocks(blocks) if blocks else ""


def changes(comparison: Comparison, inputs: Inputs) -> list[ChangeCount]:
    """A count for each artefact. Dropped results count too, so that the reason for a drop stays in sight."""
    rows = [*inputs.rows, *inputs.context.dropped_rows]
    pilot = inputs.context.pilot
    relative = inputs.method.difference == "relative"
    flags: dict[tuple[str, str], list[bool]] = {}
    if any(row.lab == pilot for row in rows):
        for each in analysis.pilot_stability(as_results(rows), pilot, relative):
            flags.setdefault((each.artefact, each.set), []).extend(each.unstable.tolist())

    names = Names(comparison.protocol)
    counts = []
    for artefact in comparison.artefacts.all():
        unstable = flags.get((names.artefact(artefact), artefact.serial), [])
        counts.append(ChangeCount(artefact, names.kinds[artefact.artefact_type], len(unstable), sum(unstable)))
    return counts


def pilots_rows(comparison: Comparison, inputs: Inputs, artefact: Artefact) -> list[Row]:
    """The pilot's results for one artefact, kept or dropped."""
    rows = (*inputs.rows, *inputs.context.dropped_rows)
    wanted = Names(comparison.protocol).artefact(artefact), artefact.serial, inputs.context.pilot
    return [row for row in rows if (row.artefact, row.set, row.lab) == wanted]


def pilot_graphs(inputs: Inputs, rows: Collection[Row]) -> str:
    """The pilot's values as HTML graphs, with any earlier calibrations. `rows` are some of `pilots_rows`."""
    context = inputs.context
    all_dropped = set(context.dropped_rows)
    kept = [row for row in rows if row not in all_dropped]
    dropped = [row for row in rows if row in all_dropped]
    if not kept:
        # The graph sets dropped visits against the mean of those kept. An artefact dropped whole is drawn as it was.
        kept, dropped = dropped, []

    history = history_of(context)
    places = {(row.artefact, row.point, row.set) for row in rows}
    history = replace(
        history,
        earlier={where: each for where, each in history.earlier.items() if where in places},
        dropped=as_results(dropped) if dropped else None,
    )
    relative = inputs.method.difference == "relative"
    blocks = findings.pilot_stability(
        as_results(kept), history, quantity=context.quantity, unit=context.unit, relative=relative
    )
    return documents.html_blocks(blocks) if blocks else ""
