"""The validation of the statistics: every example through the reader and engine of `analyse`, against its figures."""

import csv
import math
from argparse import ArgumentParser
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import kcportal
from kcportal.commands._inputs import add_input_arguments, evaluate_files

EXAMPLES = Path(kcportal.__file__).parent / "portal" / "examples"
# Where an expected figure comes from. These are evidence of very different strength, so they are never added up alone.
ORIGINS = {
    "printed": "printed by a publication",
    "software": "computed by other software",
    "recomputed": "recomputed or simulated for this project",
}


@dataclass(frozen=True)
class Check:
    """One row of an example's expected.csv, and what this installation computes for it."""

    example: str
    row: dict[str, str]
    computed: float | bool | None

    @property
    def origin(self) -> str:
        """A key of `ORIGINS`. A printed figure that does not follow is not reproduced: its recomputed value is."""
        return {"agrees": "printed", "software": "software"}.get(self.row["verdict"], "recomputed")

    @property
    def passed(self) -> bool:
        if self.row["value"] in ("true", "false"):
            return self.computed is (self.row["value"] == "true")
        distance = math.inf if self.computed is None else abs(self.computed - float(self.row["value"]))
        return distance <= float(self.row["tolerance"])


def check_examples() -> list[Check]:
    """A check for every figure of every example."""
    checks: list[Check] = []
    for path in sorted(EXAMPLES.glob("*/expected.csv")):
        checks += _check(path)
    return checks


def summary_table(checks: Sequence[Check]) -> Iterator[str]:
    """A line for each example and its options, with counts of its figures."""
    runs: dict[tuple[str, str], list[Check]] = {}
    for check in checks:
        runs.setdefault((check.example, check.row["options"]), []).append(check)
    rows = []
    for (example, options), run in runs.items():
        origins = [check.origin for check in run]
        not_met = sum(not check.passed for check in run)
        counts = [str(origins.count(origin)) for origin in ORIGINS]
        rows.append([example, f"`{options}`", *counts, str(not_met)])
    return _table(["example", "options", "printed", "other software", "recomputed", "not met"], rows)


def by_origin(checks: Sequence[Check]) -> str:
    """How many of these figures have each origin, in words."""
    origins = [check.origin for check in checks]
    first, second, third = (f"{origins.count(origin)} {words}" for origin, words in ORIGINS.items())
    return f"{first}, {second}, and {third}"


def figure_table(checks: Iterable[Check], against: str, heading: str) -> Iterator[str]:
    """These figures as computed, beside the column `against` of expected.csv, which is shown under `heading`."""
    rows = []
    for check in checks:
        cells = [check.row[key] for key in ("artefact", "point", "lab", "field", against)]
        rows.append([check.example, *cells, _shown(check)])
    return _table(["example", "artefact", "point", "laboratory", "figure", heading, "computed"], rows)


def _check(expected: Path) -> Iterator[Check]:
    """One example's figures. It is evaluated once for each set of options that they name."""
    answers = {}
    for row in csv.DictReader(expected.read_text(encoding="utf-8").splitlines()):
        options = row["options"]
        if options not in answers:
            answers[options] = _analyse(expected.parent, options)
        entry = answers[options].get((row["artefact"], row["point"], row["lab"]), {})
        yield Check(expected.parent.name, row, entry.get(row["field"]))


def _analyse(folder: Path, options: str) -> dict[tuple[str, str, str], dict[str, Any]]:
    """What `analyse --json` gives, by artefact, point and laboratory; the measurand's own figures are under ""."""
    parser = ArgumentParser()
    add_input_arguments(parser)
    words = [str(folder / "results.csv")]
    for word in options.split():
        words.append(str(folder / word) if word.endswith(".csv") else word)  # such as the link table
    arguments = parser.parse_args(words)
    evaluation = evaluate_files(arguments)
    entries = {}
    for measurand in evaluation.to_json()["measurands"]:
        artefact, point = measurand["artefact"], measurand["point"]
        entries[artefact, point, ""] = measurand
        for lab in measurand["labs"]:
            entries[artefact, point, lab["lab"]] = lab
    return entries


def _shown(check: Check) -> str:
    """A printed figure's counterpart has that figure's power of ten; a failed one has every digit."""
    if not check.passed or check.computed is None:
        return str(check.computed)
    _, e, power = check.row["printed"].partition("e")
    mantissa = check.computed / 10 ** int(power or 0)
    return f"{mantissa:#.4g}{e}{power}"


def _table(headings: list[str], rows: list[list[str]]) -> Iterator[str]:
    """Markdown, padded so that it reads on a console too."""
    widths = []
    for column in zip(headings, *rows, strict=True):
        widths.append(max(len(cell) for cell in column))
    rule = ["-" * width for width in widths]
    for cells in (headings, rule, *rows):
        padded = [cell.ljust(width) for cell, width in zip(cells, widths, strict=True)]
        yield f"| {' | '.join(padded)} |"
