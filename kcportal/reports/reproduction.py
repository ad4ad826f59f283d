"""The input tables of an evaluation, and the command that gives it again."""

import shlex

import analysis
from kcportal import sheets

RESULTS, LINKS, ASSIGNED, CORRELATIONS = "results.csv", "links.csv", "assigned.csv", "correlations.csv"
TABLE_NAMES = (RESULTS, LINKS, ASSIGNED, CORRELATIONS)


def command(outcome: analysis.Evaluation) -> str:
    """The `kcportal analyse` command that gives this evaluation again from the files of `input_tables`."""
    words = sheets.analyse_words(
        outcome.options,
        RESULTS,
        LINKS if outcome.links else None,
        assigned=ASSIGNED if outcome.assigned else None,
        correlations=CORRELATIONS if outcome.correlations else None,
    )
    return shlex.join(words)


def input_tables(outcome: analysis.Evaluation) -> dict[str, bytes]:
    """The evaluated results and any other table that was used as CSV, by file name."""
    tables = {RESULTS: sheets.results_csv(outcome.results)}
    if outcome.links:
        tables[LINKS] = sheets.links_csv(outcome.links)
    if outcome.assigned:
        tables[ASSIGNED] = sheets.assigned_csv(outcome.assigned)
    if outcome.correlations:
        tables[CORRELATIONS] = sheets.correlations_csv(outcome.correlations)
    return tables
