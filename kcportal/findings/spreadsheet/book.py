"""The sheets that formulas run through."""

from dataclasses import dataclass

from analysis import Evaluation

from .sheet import FormulaSheet


@dataclass(frozen=True)
class Book:
    evaluation: Evaluation
    inputs: FormulaSheet  # a row for each of the evaluation's results
    given: dict[str, FormulaSheet]  # the tables of links, assigned values and correlations
    references: FormulaSheet  # a row for each measurand
    degrees: FormulaSheet
    places: list[dict[int, int]]  # for each measurand: the row of `degrees` by the index of the laboratory

    def names(self, m: int) -> dict[str, str]:
        """What a formula at one measurand may name: `chi2` is its χ², and `all_x` every laboratory's x."""
        return self.references.cells(m) | self.degrees.spans(list(self.places[m].values()))
