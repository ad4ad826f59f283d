"""The input tables of an evaluation, and the command that gives it again."""

import shlex

import analysis
from kcportal import sheets

RESULTS, LINKS = "results.csv", "links.csv"


def command(outcome: analysis.Evaluation) -> str:
    return shlex.join(sheets.analyse_words(outcome.options, RESULTS, LINKS if outcome.links else None))


def input_tables(outcome: analysis.Evaluation) -> dict[str, bytes]:
    """By file name."""
    links = {LINKS: sheets.links_csv(outcome.links)} if outcome.links else {}
    return {RESULTS: sheets.results_csv(outcome.results), **links}
