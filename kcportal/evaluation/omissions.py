"""Which laboratories would get no degree of equivalence, and why.

The coordinator reads this before evaluating and before issuing a report, so that nobody drops out unnoticed.
"""

import math
from collections import defaultdict
from typing import NamedTuple

from django.core.exceptions import ValidationError

from kcportal.circulation.samples import without_assigned_value
from kcportal.comparisons.models import Comparison

from .inputs import Inputs

MOST_NAMED = 6  # measurands in one sentence

ResultKey = tuple[str, str, str]  # artefact, point and laboratory


class Omission(NamedTuple):
    """A sentence, but for the measurands of which it is said. They go between its two parts."""

    start: str
    end: str = "."


def omissions(comparison: Comparison, inputs: Inputs) -> list[str]:
    """A sentence for each laboratory and cause. Those that have yet to sign anything are `checks.missing_results`."""
    found: dict[Omission, list[str]] = defaultdict(list)  # the measurands of each
    for lab, measurand in _not_reported(comparison, inputs):
        found[Omission(f"{lab} did not report")].append(measurand)

    labels = {measurand.names: measurand.label for measurand in inputs.snapshot.measurands}
    kept = {(row.artefact, row.point, row.lab) for row in inputs.rows}
    for row in inputs.snapshot.dropped_rows:
        if (row.artefact, row.point, row.lab) not in kept:
            label = labels.get((row.artefact, row.point)) or f"{row.artefact} {row.point}".strip()
            dropped = Omission(f"{row.lab} gets no degree of equivalence for", ": all its results there are dropped.")
            found[dropped].append(label)
    for (artefact, point, lab), cause in _without_degree(inputs).items():
        unusable = Omission(f"{lab} gets no degree of equivalence for", f". {cause}")
        found[unusable].append(labels[artefact, point])

    sentences = []
    for omission, measurands in found.items():
        names = list(dict.fromkeys(measurands))
        which = "; ".join(names) if len(names) <= MOST_NAMED else f"{len(names)} measurands"
        sentences.append(f"{omission.start} {which}{omission.end}")

    lacking = without_assigned_value(comparison)
    if lacking:
        sentences.append(
            f"There is no assigned value for {'; '.join(lacking)}. Entering it is among the pilot's tasks."
        )

    expected = comparison.visits.on_route().filter(excused=False).values("laboratory")
    unvisited = comparison.laboratories.taking_part().exclude(pk__in=expected)
    for laboratory in unvisited.exclude(kind="pilot"):  # a pilot may be a host, with no result of its own
        sentences.append(f"{laboratory} takes part, but has no visit from which results are expected.")
    return sentences


def _not_reported(comparison: Comparison, inputs: Inputs) -> list[tuple[str, str]]:
    """Each laboratory that has signed, with each measurand that came to it and for which it gave no value."""
    protocol = comparison.protocol
    keys = {measurand.names: measurand.keys for measurand in protocol.measurands_by_keys().values()}
    keys |= {measurand.names: measurand.keys for measurand in inputs.snapshot.measurands}
    reported = set()
    for row in (*inputs.rows, *inputs.snapshot.dropped_rows):
        reported.add((row.lab, keys.get((row.artefact, row.point))))
    withdrawn = set(comparison.withdrawn_measurands.values_list("artefact_type", "point"))
    signed = comparison.visits.on_route().filter(laboratory__in=comparison.laboratories.taking_part())
    had = set(signed.exclude(signed_at=None).values_list("laboratory__acronym", "artefacts__artefact_type"))
    missing = []
    for lab in sorted({lab for lab, _ in had}):
        for where, measurand in protocol.measurands_by_keys().items():
            was_asked = (lab, measurand.artefact_type_key) in had and where not in withdrawn
            if was_asked and (lab, where) not in reported:
                missing.append((lab, measurand.label))
    return missing


def _without_degree(inputs: Inputs) -> dict[ResultKey, str]:
    """The results that the statistics can do nothing with, each with the cause."""
    try:
        e = inputs.trial()
    except ValidationError:
        return {}  # nothing at all can be evaluated, and the evaluation says why
    otherwise = "Its sample has no assigned value." if e.assigned else "Its result has nothing to be compared with."
    causes = {}
    for m, (artefact, point) in enumerate(e.measurands):
        for i, lab in enumerate(e.labs):
            is_the_reference = e.weight[m, i] == 1  # it has no degree of equivalence, and lacks nothing
            if e.reported[m, i] and not math.isfinite(e.d[m, i]) and not is_the_reference:
                causes[artefact, point, lab] = e.problems[m] or otherwise
    return causes
