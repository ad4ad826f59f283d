"""Every graph of an evaluation as a file of its own."""

import re
from collections.abc import Iterator
from pathlib import Path

from kcportal.documents import Figure
from kcportal.findings import graphs
from kcportal.findings.context import Findings
from kcportal.findings.visits import stability

LONGEST_NAME = 60  # characters of up to four bytes, within the 255 bytes of a file name


def write_plots(findings: Findings, folder: Path) -> list[Path]:
    """SVG files, named after what they show. The folder is made if need be; files of an earlier run are replaced."""
    folder.mkdir(parents=True, exist_ok=True)
    paths: dict[str, Path] = {}
    for title, svg in _plots(findings):
        stem = name = "-".join(re.findall(r"[^\W_]+(?:\.\d+)*", title))[:LONGEST_NAME].rstrip("-.")
        count = 1
        while name.casefold() in paths:
            count += 1
            name = f"{stem}-{count}"
        path = paths[name.casefold()] = folder / f"{name}.svg"
        path.write_bytes(svg)
    return list(paths.values())


def _plots(findings: Findings) -> Iterator[tuple[str, bytes]]:
    e = findings.evaluation
    for m in findings.evaluated:
        where = " ".join(e.measurands[m])
        yield f"equivalence {where}", graphs.equivalence(findings, m, titled=True).encode()
        yield f"results {where}", graphs.results(findings, m, titled=True).encode()
    if labs := graphs.compared(findings):
        yield "overview", graphs.overview(findings).encode()
    for i in labs if len(findings.evaluated) > 1 else ():
        yield f"laboratory {e.labs[i]}", graphs.laboratory(findings, i, titled=True).encode()
    section = stability(findings)
    for block in section.blocks if section else ():
        if isinstance(block, Figure):
            yield f"stability {block.alt.split('. Bars')[0]}", block.image
