"""Every graph of an evaluation as a file of its own."""

import re
from collections.abc import Iterator
from pathlib import Path

from kcportal.documents import Figure
from kcportal.findings import graphs
from kcportal.findings.context import Findings
from kcportal.findings.curves import drift_graph, drift_title
from kcportal.findings.visits import all_graphs

WORD = re.compile(r"[^\W_]+(?:\.\d+)*")  # letters and digits, with any decimals: "632.8"
LONGEST_NAME = 60  # characters of up to four bytes, within the 255 bytes of a file name


def write_plots(findings: Findings, folder: Path) -> list[Path]:
    """SVG files, named after what they show. The folder is made if need be; files of an earlier run are replaced."""
    folder.mkdir(parents=True, exist_ok=True)
    paths: dict[str, Path] = {}
    for title, svg in _plots(findings):
        stem = "-".join(WORD.findall(title))[:LONGEST_NAME].rstrip("-.")
        name, count = stem, 1
        while name.casefold() in paths:  # Windows and macOS do not tell names apart by their case
            count += 1
            name = f"{stem}-{count}"
        path = paths[name.casefold()] = folder / f"{name}.svg"
        path.write_bytes(svg)
    return list(paths.values())


def _plots(findings: Findings) -> Iterator[tuple[str, bytes]]:
    """Each graph's title and SVG."""
    e = findings.evaluation
    for m in findings.evaluated:
        where = " ".join(e.measurands[m])
        yield f"equivalence {where}", graphs.equivalence(findings, m, titled=True).encode()
        yield f"results {where}", graphs.results(findings, m, titled=True).encode()
    labs = graphs.compared(findings)
    if labs:
        yield "overview", graphs.overview(findings).encode()
    if len(findings.evaluated) > 1:
        for i in labs:
            yield f"laboratory {e.labs[i]}", graphs.laboratory(findings, i, titled=True).encode()
    for curve in e.drift:
        yield f"drift {drift_title(findings, curve)}", drift_graph(findings, curve, titled=True).encode()
    for block in all_graphs(findings):
        if isinstance(block, Figure):
            subject = block.alt.split(". Bars")[0]  # the caption, without its explanation
            yield f"stability {subject}", block.image
