"""The frozen outcome of an evaluation."""

from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np

from analysis import storage
from analysis.arrays import Flags, Floats, ReadOnlyArrays, constant, quotient
from analysis.columns import MeasurandKey
from analysis.links import Links
from analysis.methods import METHODS
from analysis.methods.base import Sample
from analysis.options import Options
from analysis.results import Results

MEASURAND_KEYS = (
    "reference",
    "u_reference",
    "chi2",
    "chi2_critical",
    "chi2_after_s",
    "birge",
    "p_value",
    "cutoff",
    "s",
)
LAB_KEYS = (
    *("included", "outlier", "x", "u", "u_own", "u_pilot", "u_transfer", "u_adj", "dof"),
    *("weight", "link_weight", "d", "U", "En", "d_low", "d_high", "U_claimed"),
)
NOT_STORED = constant(np.nan, ())  # stands for an array that evaluations stored by an earlier release lack


@dataclass(frozen=True)
class Outcome:
    """What fixing or linking a reference value adds to the reduced values. `evaluate` makes an `Evaluation` of it."""

    figures: dict[str, Floats]  # under the names that `Evaluation` gives them; what is missing does not apply
    included: Flags
    outlier: Flags
    problems: dict[int, str]  # by measurand
    notes: dict[int, str] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)


@dataclass(frozen=True, eq=False)
class Bilateral(ReadOnlyArrays):
    """Degrees of equivalence between laboratories, shaped (L, L): row minus column, NaN on the diagonal."""

    labs: tuple[str, ...]
    d: Floats
    U: Floats
    En: Floats


@dataclass(frozen=True, eq=False, repr=False)
class Evaluation(ReadOnlyArrays):
    """What `evaluate` found, with what it was given.

    Arrays are read-only, shaped (M,) for the M `measurands` or (M, L) with the L `labs`, and hold NaN where nothing
    applies. Numbers are in the results' unit, or plain fractions when differences are relative.
    """

    results: Results
    options: Options
    links: Links | None
    measurands: tuple[MeasurandKey, ...]  # (artefact, point), in order of first appearance
    labs: tuple[str, ...]  # in order of first appearance
    problems: tuple[str | None, ...]  # why a measurand could not be evaluated
    notes: tuple[tuple[str, ...], ...]  # remarks on a measurand, such as tied subsets
    warnings: tuple[str, ...]

    # One entry a measurand.
    reference: Floats  # when linked, the earlier reference value on the scale of x, so that d = x − reference
    u_reference: Floats  # when linked, it includes the uncertainty of the link
    chi2: Floats  # over the included laboratories, before any s is added
    chi2_critical: Floats
    chi2_after_s: Floats
    consistent: Flags  # false also where chi2 is NaN and no test was made
    birge: Floats
    p_value: Floats
    cutoff: Floats
    s: Floats

    # One entry a measurand and laboratory.
    reported: Flags
    included: Flags  # in the reference value; when linked, free to serve as a link
    outlier: Flags  # dropped by the outlier rule
    x: Floats  # the reduced value
    u: Floats  # its whole standard uncertainty: u² = u_own² + u_pilot² + u_transfer²
    u_own: Floats
    u_pilot: Floats
    u_transfer: Floats
    u_adj: Floats  # u after the cut-off
    u_doe: Floats  # √v: the standard uncertainty that enters degrees of equivalence, with s if the method adds it
    dof: Floats
    weight: Floats
    link_weight: Floats
    d: Floats
    U: Floats
    En: Floats
    d_low: Floats
    d_high: Floats

    covariance: Floats | None  # (M, L, L) from shared pilot visits, with a zero diagonal; None if there is none
    U_claimed: Floats = field(default_factory=lambda: NOT_STORED)  # of a hierarchical model: U without τ

    def __post_init__(self) -> None:
        if self.U_claimed is NOT_STORED:
            vars(self)["U_claimed"] = constant(np.nan, self.U.shape)
        super().__post_init__()

    def __repr__(self) -> str:
        how = "link" if self.links else self.options.method
        return f"<Evaluation by {how}: {len(self.measurands)} measurands, {len(self.labs)} laboratories>"

    def bilateral(self, measurand: int = 0) -> Bilateral:
        """d = x₁ − x₂ and u²(d) = v₁ + v₂ − 2·C₁₂ for every pair of laboratories, at the measurand of this index.

        Under a hierarchical model or the bootstrap, U is a 95 % half-width instead, and u(d) half of that.
        """
        x, v = self.x[measurand], self.u_doe[measurand] ** 2
        shared = 0 if self.covariance is None else self.covariance[measurand]
        d = x[:, None] - x
        own = self._own_bilateral_U(measurand)
        u = np.sqrt(np.maximum(v[:, None] + v - 2 * shared, 0)) if own is None else own / 2
        np.fill_diagonal(d, np.nan)
        np.fill_diagonal(u, np.nan)
        return Bilateral(self.labs, d, 2 * u, quotient(d, self.options.en_k * u))

    def _own_bilateral_U(self, m: int) -> Floats | None:
        """U for every pair, if the method has its own way to it. That is slow, so it is found only when asked for."""
        pairs = METHODS[self.options.method]._pairs
        if pairs is None or self.problems[m]:
            return None
        present, included = np.isfinite(self.x[[m]]), self.included[[m]]
        centre, scale = np.median(self.x[[m]][included]), self.u[[m]][included].min()
        sample = Sample(
            labs=self.labs,
            x=np.where(present, (self.x[m] - centre) / scale, 0),
            u=np.where(present, self.u[m] / scale, 1),
            u_own=np.where(present, self.u_own[m] / scale, 1),
            dof=self.dof[[m]],
            present=present,
            included=included,
            covariance=None if self.covariance is None else self.covariance[[m]] / scale**2,
        )
        U = pairs(sample, **self.options.for_method())
        return None if U is None else U * scale

    def to_json(self) -> dict[str, Any]:
        """What `kcportal analyse --json` prints: unrounded numbers, and None for what does not apply or is infinite."""
        columns = {key: storage.nullable(getattr(self, key)) for key in MEASURAND_KEYS + LAB_KEYS}
        measurands = [self._measurand_json(m, columns) for m in range(len(self.measurands))]
        return {"options": storage.pack(self.options), "warnings": list(self.warnings), "measurands": measurands}

    def _measurand_json(self, m: int, columns: dict[str, list[Any]]) -> dict[str, Any]:
        artefact, point = self.measurands[m]
        labs = []
        for i in np.flatnonzero(self.reported[m]).tolist():
            figures = {key: columns[key][m][i] for key in LAB_KEYS}
            labs.append({"lab": self.labs[i], **figures})
        return {
            "artefact": artefact,
            "point": point,
            **{key: columns[key][m] for key in MEASURAND_KEYS},
            "consistent": None if np.isnan(self.chi2[m]) else bool(self.consistent[m]),
            "problem": self.problems[m],
            "notes": list(self.notes[m]),
            "labs": labs,
        }

    def to_dict(self) -> dict[str, Any]:
        """Everything, to the last bit, as strict JSON data with a format number."""
        return {"format": storage.FORMAT, **storage.pack(self)}

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> Self:
        """Restore what `to_dict` gave, in this or any earlier version. Nothing is recomputed."""
        storage.check_format(data)
        inputs: dict[str, Any] = {
            "results": Results(**storage.unpack(data["results"])),
            "options": Options(**data["options"]),
            "links": Links(**storage.unpack(data["links"])) if data["links"] else None,
        }
        outputs = {name: value for name, value in data.items() if name not in {"format", *inputs}}
        return cls(**inputs, **storage.unpack(outputs))
