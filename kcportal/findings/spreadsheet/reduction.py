"""Formulas from the reported results to each laboratory's x and u, and to the covariances between laboratories.

They follow `analysis.reduction` and `analysis.differences`. Which visit is compared with which is settled when the
workbook is written, so it follows the numbers of the inputs, and not their labels.
"""

from collections import defaultdict
from itertools import permutations

import numpy as np

from analysis.arrays import Floats
from analysis.baselines import from_curves, from_nearest_visits
from analysis.brackets import bracket
from analysis.correlations import general_first
from analysis.reduction import random_part
from kcportal.sheets.formulas import CellContent

from .sheet import Book, FormulaSheet
from .tables import WHERE, where

MOST_PAIRS = 200_000  # they grow with the square of the laboratories; beyond this, covariances are constants

VISITS = WHERE | {
    "lab": "Visit of",
    "set": "Set",
    "step": "Step",
    "P": "Pilot's P",
    "y": "Enters x as",
    "u": "Its u",
    "c": "Common part c",
    "r": "Random part r",
    "t": "Artefact's change t",
    "stated": "Stated transfer term",
}
COVARIANCES = WHERE | {"lab": "Between", "other": "And", "C": "Covariance", "weight": "Weight of the second"}


class Reduction:
    """Fills the sheets Visits and Covariances, and the columns of x and u among the degrees of equivalence."""

    def __init__(self, book: Book) -> None:
        self.book = book
        self.e = book.evaluation
        self.results = self.e.results
        self.pilot = self.e.options.pilot  # None unless the results are taken as differences from it
        self.relative = self.e.options.difference == "relative"
        self.random = random_part(self.results)

        headings = dict(VISITS)
        if self.pilot is None:
            del headings["P"], headings["t"]
        if not self.results.u_transfer.any():
            del headings["stated"]
        self.visits = FormulaSheet("Visits", headings)
        self.covariances = FormulaSheet("Covariances", COVARIANCES)
        self.covariance_rows: dict[tuple[int, int, int], int] = {}  # by measurand and the two laboratories
        self.has_constant_covariances = False

        # From here on, a "result" is a row of the inputs.
        self.results_of: dict[tuple[int, int], list[int]] = defaultdict(list)  # by measurand and laboratory
        index = self.results._index
        for result in range(len(self.results)):
            m, i = int(index.measurand[result]), int(index.lab[result])
            self.results_of[m, i].append(result)
        self.visit_row: dict[int, int] = {}  # by result
        self.pilots_results: set[int] = set()  # the pilot's results
        self.compared: dict[int, tuple[float, float, float]] = {}  # P, y − P and t, by a participant's result
        self.terms: dict[int, list[tuple[int, float]]] = defaultdict(list)  # the pilot's results in that P, with shares
        if self.pilot is not None:
            self._compare_with_pilot(self.pilot)

    def _compare_with_pilot(self, pilot: str) -> None:
        brackets, drift = bracket(self.results, pilot), self.e.options.drift
        if drift:
            line = from_curves(self.results, brackets, pilot, drift)
        else:
            line = from_nearest_visits(self.results, brackets, pilot)
        self.pilots_results = set(brackets.pilot.tolist())
        numbers = zip(line.value.tolist(), line.difference.tolist(), line.transfer.tolist(), strict=True)
        self.compared = dict(zip(line.visit.tolist(), numbers, strict=True))
        for result, pilots, share in zip(line.term_of, line.term_from, line.term_share, strict=True):
            self.terms[int(result)].append((int(pilots), float(share)))

    def is_pilot(self, m: int, i: int) -> bool:
        return self.results_of[m, i][0] in self.pilots_results

    def fill(self, measurands: list[int]) -> None:
        for m in measurands:
            for i in self.book.places[m]:
                for result in self._used(m, i):
                    self._add_visit(m, i, result)
            for i in self.book.places[m]:
                self._reduce(m, i)
            if self.pilot is not None:
                self._add_transfer_terms(m)
        if self.e.covariance is not None:
            self._add_covariances(measurands)

    def _used(self, m: int, i: int) -> list[int]:
        """A laboratory's results, less those of a set that the pilot never measured."""
        own = self.results_of[m, i]
        if self.pilot is None or self.is_pilot(m, i):
            return own
        return [result for result in own if result in self.compared]

    def _add_visit(self, m: int, i: int, result: int) -> None:
        r, given = self.results, self.book.inputs.cells(result)
        size = abs(r.value[result]) if self.relative else 1
        cells: dict[str, CellContent] = {"lab": self.e.labs[i], "set": r.set[result], "step": int(r.step[result])}
        cells |= where(self.e, m)
        uncertainties = {"u": r.u, "c": r.u_correlated, "r": self.random, "stated": r.u_transfer}
        for name, column in uncertainties.items():
            cells[name] = float(column[result] / size)
        row = self.visits.add(cells)
        self.visit_row[result] = row

        own = self.visits.cells(row)
        per_value = f"/ABS({given['value']})" if self.relative else ""
        self.visits.calculate("u", row, given["u"] + per_value)
        correlated = given["u_correlated"]
        # Where no correlated part is stated, all of u is correlated. The random part is r = √(u² − c²).
        self.visits.calculate("c", row, f"IF(ISNUMBER({correlated}),{correlated}{per_value},{own['u']})")
        self.visits.calculate("r", row, "SQRT(({u}-{c})*({u}+{c}))".format(**own))
        if "u_transfer" in given:
            self.visits.calculate("stated", row, given["u_transfer"] + per_value)
        if self.pilot is None:
            self.visits.put("y", row, float(r.value[result]))
            self.visits.calculate("y", row, given["value"])
        elif result in self.compared:
            self._add_difference(result, row)

    def _add_difference(self, result: int, row: int) -> None:
        P, difference, t = self.compared[result]
        divisor = P if self.relative else 1
        self.visits.put("P", row, P)
        self.visits.put("y", row, difference / divisor)
        self.visits.put("t", row, t / abs(divisor))
        y, pilots = self.book.inputs.cell("value", result), self.visits.cell("P", row)
        self.visits.calculate("y", row, f"({y}-{pilots})/{pilots}" if self.relative else f"{y}-{pilots}")
        if self.e.options.drift:  # the curve and its scatter τ are found by iteration
            self.visits.calculate("P", row, None)
            self.visits.calculate("t", row, None)
            return
        before, after = (self.book.inputs.cell("value", source) for source, _ in self.terms[result])
        self.visits.calculate("P", row, f"({before}+{after})/2")
        change = f"ABS({after}-{before})/SQRT(12)"  # the full width of a rectangular distribution
        self.visits.calculate("t", row, f"{change}/ABS({pilots})" if self.relative else change)

    def _rows(self, m: int, i: int) -> list[int]:
        return [self.visit_row[result] for result in self._used(m, i)]

    def _numbers(self, name: str, rows: list[int]) -> Floats:
        return np.array([self.visits.value(name, row) for row in rows], dtype=np.float64)

    def _reduce(self, m: int, i: int) -> None:
        """The formulas of laboratory `i`'s x and u, from its R visits. Only the random part averages down."""
        degrees, row, rows = self.book.degrees, self.book.places[m][i], self._rows(m, i)
        names = self.visits.spans(rows) | degrees.cells(row) | {"R": str(len(rows))}
        formulas: dict[str, str | None] = {"u_correlated": "AVERAGE({all_c})"}
        degrees.put("u_correlated", row, float(self._numbers("c", rows).mean()))
        if self.is_pilot(m, i):  # it differs from itself by exactly zero
            formulas["u_own"] = "AVERAGE({all_u})"
            degrees.put("u_random", row, 0.0)
        else:
            formulas["x"] = "AVERAGE({all_y})"
            formulas["u_random"] = "SQRT(SUMSQ({all_r}))/{R}"
            formulas["u_own"] = "SQRT(SUMSQ({u_correlated},{u_random}))"
            degrees.put("u_random", row, float(np.linalg.norm(self._numbers("r", rows))) / len(rows))
            if self.pilot is not None:
                formulas["u_pilot"] = self._pilot_noise(m, i)
        if self.pilot is None and "stated" in self.visits.headings:
            formulas["u_transfer"] = "AVERAGE({all_stated})"
        parts = [names[name] for name in ("u_own", "u_pilot", "u_transfer") if name in degrees.headings]
        formulas["u"] = f"SQRT(SUMSQ({','.join(parts)}))" if len(parts) > 1 else parts[0]

        # One excluded visit excludes the laboratory. Whom an outlier rule or a search for a subset left out stays out.
        own = self.results_of[m, i]
        if self.results.included[own].all() and not self.e.included[m, i]:
            formulas["included"] = None
        else:
            formulas["included"] = f"AND({','.join(self.book.inputs.cell('included', result) for result in own)})"
        for name, formula in formulas.items():
            degrees.calculate(name, row, formula and formula.format(**names))

    def _coefficients(self, m: int, i: int) -> dict[int, float]:
        """g: the coefficient of each of the pilot's results in a laboratory's x."""
        used = self._used(m, i)
        g: dict[int, float] = defaultdict(float)
        for result in used:
            for source, share in self.terms[result]:
                g[source] += share / len(used)
        return g

    def _random_part(self, result: int) -> str:
        return self.visits.cell("r", self.visit_row[result])

    def _pilot_noise(self, m: int, i: int) -> str | None:
        """The formula u_pilot = √(Σ g²·r²), or None under a drift, whose fit no cell can repeat."""
        if self.e.options.drift:
            return None
        terms = [f"{g!r}*{self._random_part(source)}" for source, g in self._coefficients(m, i).items()]
        return f"SQRT(SUMSQ({','.join(terms)}))"

    def _add_transfer_terms(self, m: int) -> None:
        """Under differences: the artefact's change, and then any stated term in quadrature."""
        degrees, places = self.book.degrees, self.book.places[m]
        has_stated = "stated" in self.visits.headings
        column = "u_change" if has_stated else "u_transfer"
        changes = {}
        for i, row in places.items():
            if not self.is_pilot(m, i):
                rows = self._rows(m, i)
                changes[row] = float(np.linalg.norm(self._numbers("t", rows))) / len(rows)
                degrees.put("u_change", row, changes[row])
                degrees.calculate(column, row, f"SQRT(SUMSQ({self.visits.span('t', rows)}))/{len(rows)}")
        for i, row in places.items():
            if self.is_pilot(m, i):
                degrees.put("u_change", row, 0.0)
                if self.e.options.pilot_transfer and changes:  # the root mean square of the participants'
                    above = [each for each in changes if each < row]
                    below = [each for each in changes if each > row]
                    others = ",".join(degrees.span(column, side) for side in (above, below) if side)
                    mean_square = np.mean(np.square(list(changes.values())))
                    degrees.put("u_change", row, float(np.sqrt(mean_square)))
                    degrees.calculate(column, row, f"SQRT(SUMSQ({others})/{len(changes)})")
            if has_stated:
                stated = f"AVERAGE({self.visits.span('stated', self._rows(m, i))})"
                degrees.calculate("u_transfer", row, f"SQRT(SUMSQ({degrees.cell(column, row)},{stated}))")

    def _add_covariances(self, measurands: list[int]) -> None:
        """C between every two laboratories that can have one, and from it Cw for each."""
        e, degrees = self.e, self.book.degrees
        assert e.covariance is not None
        weight_column = "link_weight" if e.links else "weight"
        if weight_column not in degrees.headings:
            weight_column = ""
        weights = np.nan_to_num(e.link_weight if e.links else e.weight)
        self.has_constant_covariances = len(measurands) * len(e.labs) ** 2 > MOST_PAIRS
        for m in measurands:
            places = self.book.places[m]
            rows_of = defaultdict(list)
            pairs = {} if self.has_constant_covariances else self._covariance_formulas(m)
            for (i, j), formula in pairs.items():
                numbers = {"C": e.covariance[m, i, j].item(), "weight": weights[m, j].item()}
                row = self.covariances.add({"lab": e.labs[i], "other": e.labs[j], **where(e, m), **numbers})
                self.covariances.calculate("C", row, formula)
                if weight_column:
                    self.covariances.calculate("weight", row, f"N({degrees.cell(weight_column, places[j])})")
                self.covariance_rows[m, i, j] = row
                rows_of[i].append(row)
            for i, row in places.items():
                degrees.put("shared", row, float(np.nan_to_num(e.covariance[m, i]) @ weights[m]))
                if self.has_constant_covariances:
                    degrees.calculate("shared", row, None)
                elif rows_of[i]:
                    spans = self.covariances.spans(rows_of[i])
                    degrees.calculate("shared", row, "SUMPRODUCT({all_C},{all_weight})".format(**spans))

    def _covariance_formulas(self, m: int) -> dict[tuple[int, int], str | None]:
        """C = Σ g·g′·r² over the pilot's visits that two laboratories share, + ρ·c·c′. With a drift it holds τ."""
        places = self.book.places[m]
        g = {i: self._coefficients(m, i) for i in places}
        correlations = self._correlation_rows(m)
        formulas: dict[tuple[int, int], str | None] = {}
        for i, j in permutations(places, 2):
            shared = [source for source in g[i] if source in g[j]]
            terms = [f"{g[i][source] * g[j][source]!r}*{self._random_part(source)}^2" for source in shared]
            if (i, j) in correlations:
                rho = self.book.given["correlations"].cell("correlation", correlations[i, j])
                u_i = self.book.degrees.cell("u_correlated", places[i])
                u_j = self.book.degrees.cell("u_correlated", places[j])
                terms.append(f"{rho}*{u_i}*{u_j}")
            if terms:
                formulas[i, j] = None if shared and self.e.options.drift else "+".join(terms)
        return formulas

    def _correlation_rows(self, m: int) -> dict[tuple[int, int], int]:
        """The row of the correlations that holds for two laboratories. A particular row goes before a general one."""
        table, index = self.e.correlations, self.results._index
        if table is None:
            return {}
        artefact, point = self.e.measurands[m]
        found = {}
        for row in general_first(table):
            if table.artefact[row] in ("", artefact) and table.point[row] in ("", point):
                for i in index.columns_of(table.lab[row]):
                    for j in index.columns_of(table.other[row]):
                        found[i, j] = found[j, i] = row
        return found
