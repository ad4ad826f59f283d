"""Relative data: what shows an unstable artefact and hides every laboratory's offset, so that all may see it."""

from collections import defaultdict

import analysis
from analysis import Results
from kcportal import figures
from kcportal.documents import Block
from kcportal.figures import Drift, Labels
from kcportal.findings.layout import figure
from kcportal.findings.words import Measurand, about, key, say


def relative_data(results: Results, pilot: str, *, unit: str = "", relative: bool = False) -> list[Block]:
    """A graph for each measurand that somebody measured twice. It names no participant and holds no value."""
    found: dict[Measurand, dict[str, list[Drift]]] = defaultdict(lambda: defaultdict(list))
    for series in analysis.relative_data(results, pilot, relative) if pilot in results.lab else ():
        drift = Drift(dict(zip(series.steps.tolist(), series.deviations.tolist(), strict=True)), series.lab == pilot)
        found[series.artefact, series.point][f"Set {series.set}" if series.set else "The set"].append(drift)
    if not found:
        return []
    introduction = say(
        "Relative data follow each set along its route, from left to right. One series is the pilot's values; another "
        "is a participant's {} the pilot over its rounds. Each is shown as its {}deviation from its own mean, which "
        "removes every laboratory's offset and leaves the changes of the artefact.",
        "ratio to" if relative else "difference from",
        "relative " * relative,
    )
    labels = Labels("Deviation from the mean", unit, relative)
    graphs = (
        figure(key("relative-graph", *where), f"Relative data{about(where)}.", figures.relative_data(sets, labels))
        for where, sets in found.items()
    )
    return [introduction, *graphs]
