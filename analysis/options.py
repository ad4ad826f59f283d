"""The choices that a protocol makes about its evaluation."""

import math
from dataclasses import dataclass
from numbers import Integral, Real

from analysis.errors import AnalysisError, require
from analysis.methods import METHODS

DIFFERENCES = ("absolute", "relative")
DRAWS = range(100, 2_000_001)
METHOD_OPTIONS = {
    "outliers": "The outlier rule",
    "include_s": "Including s in the uncertainties",
    "unbiased": "A number of unbiased laboratories",
    "draws": "A number of draws",
    "seed": "A seed",
}


@dataclass(frozen=True)
class Options:
    """How to evaluate. `dataclasses.asdict` gives plain JSON data, and `Options(**data)` takes it back.

    Attributes:
        method: a name in `METHODS`.
        outliers: drop, one at a time, laboratories whose |d|/U exceeds this.
        include_s: for `cutoff-mean`, add s to every laboratory's uncertainty, and not only to its weight.
        unbiased: for `model-average`, how many laboratories at least are taken as unbiased.
        draws: for `median`, the number of Monte Carlo draws; 100 000 by default.
        seed: for `median`, the seed of the draws; 0 by default.
        en_k: the coverage factor in En = d / (k·u(d)). U is always 2·u(d).
        difference: "absolute" or "relative", to take each result as a difference from the pilot's.
        pilot: the pilot laboratory, for `difference`.
        pilot_transfer: the pilot too carries a transfer uncertainty.

    Raises:
        AnalysisError: for choices that make no sense together. Its `field` names the one to change.

    >>> Options(method="reml", include_s=True)
    Traceback (most recent call last):
    analysis.errors.AnalysisError: Including s in the uncertainties applies only to cutoff-mean, not to reml.
    """

    method: str = "weighted-mean"
    outliers: float | None = None
    include_s: bool = False
    unbiased: int | None = None
    draws: int | None = None
    seed: int | None = None
    en_k: float = 2
    difference: str | None = None
    pilot: str | None = None
    pilot_transfer: bool = False

    def __post_init__(self) -> None:
        self._check_method()
        self._check_numbers()
        self._check_difference()

    def check_linkable(self) -> None:
        """Raise AnalysisError unless these options can go with a link table."""
        why = "A linked comparison takes its reference value from the earlier comparison"
        require(self.method == Options.method, "method", f"{why}, so the method {self.method} cannot be used.")
        require(self.outliers is None, "outliers", f"{why}, so the outlier rule has nothing to act on.")

    def _check_method(self) -> None:
        known = f"There is no method {self.method!r}. Choose from {', '.join(METHODS)}."
        require(self.method in METHODS, "method", known)
        for name, words in METHOD_OPTIONS.items():
            given = getattr(self, name) is not None and getattr(self, name) is not False
            if given and name not in METHODS[self.method].options:
                takers = ", ".join(method.name for method in METHODS.values() if name in method.options)
                raise AnalysisError(f"{words} applies only to {takers}, not to {self.method}.", field=name)
        if "unbiased" in METHODS[self.method].options:
            needed = f"{self.method} needs the number of laboratories that are taken as unbiased."
            require(self.unbiased is not None, "unbiased", needed)

    def _check_numbers(self) -> None:
        require(_positive(self.en_k), "en_k", "The coverage factor of En must be a number greater than zero.")
        limit = self.outliers is None or _positive(self.outliers)
        require(limit, "outliers", "The outlier limit must be a number greater than zero.")
        unbiased = "The number of unbiased laboratories must be a whole number, 1 or more."
        require(_whole(self.unbiased, 1), "unbiased", unbiased)
        draws = f"The number of draws must be a whole number from {DRAWS[0]} to {DRAWS[-1]}."
        require(_whole(self.draws, DRAWS[0], DRAWS[-1]), "draws", draws)
        require(_whole(self.seed, 0), "seed", "The seed must be a whole number, 0 or more.")

    def _check_difference(self) -> None:
        if self.difference is None:
            unused = "applies only to differences from the pilot. Choose an absolute or a relative difference."
            require(not self.pilot_transfer, "pilot_transfer", f"The pilot's transfer uncertainty {unused}")
            require(self.pilot is None, "pilot", f"Naming a pilot {unused}")
        else:
            require(self.difference in DIFFERENCES, "difference", "The difference must be absolute or relative.")
            require(bool(self.pilot), "pilot", "Differences from the pilot need the name of the pilot laboratory.")


def _positive(number: object) -> bool:
    return isinstance(number, Real) and 0 < float(number) < math.inf


def _whole(number: object, least: int, most: float = math.inf) -> bool:
    return number is None or (isinstance(number, Integral) and least <= int(number) <= most)
