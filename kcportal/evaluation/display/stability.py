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
class Changes:
    """Between consecutive visits of one artefact to the pilot, over all its points."""

    artefact: Artefact
    kind: str
    total: int
    unstable: int


def relative_graphs(comparison: Comparison, rows: Sequence[Row]) -> str:
    """The rows are those of `relative.offset_free_rows`."""
    protocol = comparison.protocol
    relative = protocol.method.difference == "relative"
    blocks = findings.relative_data(as_results(rows), pilot_of(comparison), unit=protocol.unit, relative=relative)
    return documents.html_blocks(blocks) if blocks else ""


def changes(comparison: Comparison, inputs: Inputs) -> list[Changes]:
    """Those of dropped results too, so that the reason for a drop stays in sight."""
    rows, pilot = [*inputs.rows, *inputs.context.dropped_rows], inputs.context.pilot
    relative, names = inputs.method.difference == "relative", Names(comparison.protocol)
    flags: dict[tuple[str, str], list[bool]] = {}
    if any(row.lab == pilot for row in rows):
        for each in analysis.pilot_stability(as_results(rows), pilot, relative):
            flags.setdefault((each.artefact, each.set), []).extend(each.unstable.tolist())
    found = [(one, flags.get((names.artefact(one), one.serial), [])) for one in comparison.artefacts.all()]
    return [Changes(one, names.kinds[one.artefact_type], len(far), sum(far)) for one, far in found]


def pilots_rows(comparison: Comparison, inputs: Inputs, artefact: Artefact) -> list[Row]:
    rows = (*inputs.rows, *inputs.context.dropped_rows)
    wanted = Names(comparison.protocol).artefact(artefact), artefact.serial, inputs.context.pilot
    return [row for row in rows if (row.artefact, row.set, row.lab) == wanted]


def pilot_graphs(inputs: Inputs, rows: Collection[Row]) -> str:
    """For some of `pilots_rows`, with the earlier calibrations. An artefact dropped whole is drawn as it was."""
    context, dropped = inputs.context, set(rows) & set(inputs.context.dropped_rows)
    kept = [row for row in rows if row not in dropped]
    history, places = history_of(context), {(row.artefact, row.point, row.set) for row in rows}
    history = replace(
        history,
        earlier={where: each for where, each in history.earlier.items() if where in places},
        dropped=as_results([row for row in rows if row in dropped]) if kept and dropped else None,
    )
    relative = inputs.method.difference == "relative"
    blocks = findings.pilot_stability(
        as_results(kept or list(rows)), history, quantity=context.quantity, unit=context.unit, relative=relative
    )
    return documents.html_blocks(blocks) if blocks else ""
