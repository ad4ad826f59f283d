"""The frozen outcome of an evaluation."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np

from analysis import storage
from analysis.arrays import Flags, Floats, ReadOnlyArrays, constant, quotient
from analysis.assigned import Assigned
from analysis.columns import MeasurandKey
from analysis.correlations import Correlations
from analysis.drift import DriftCurve
from analysis.links import Links
from analysis.methods import METHODS
from analysis.methods.base import Sample
from analysis.methods.by_set import SetReference
from analysis.options import Options
from analysis.results import Results
from analysis.warning import WarningText, with_kind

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
    "included", "outlier", "x", "u", "u_own", "u_pilot", "u_transfer", "u_adj", "dof",
    "weight", "link_weight", "d", "U", "En", "d_low", "d_high", "U_claimed",
)  # fmt: skip
NOT_STORED = constant(np.nan, ())  # stands for an array that evaluations stored by an earlier release lack


@dataclass(frozen=True)
class Outcome:
    """What fixing or linking a reference value adds to the reduced values. `evaluate` makes an `Evaluation` of it."""

    figures: dict[str, Floats]  # under the names that `Evaluation` gives them; what is missing does not apply
    included: Flags
    outlier: Flags
    problems: dict[int, str]  # by measurand
    notes: dict[int, str] = field(default_factory=dict)
    warnings: list[WarningText] = field(default_factory=list)
    references: tuple[tuple[SetReference, ...], ...] = ()


ReferenceFinder = Callable[[Flags], Outcome]  # from the laboratories that are included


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
    labs: tuple[str, ...]  # in order of first appearance; a variant is named as in "PTB (IDMS)"
    problems: tuple[str | None, ...]  # why a measurand could not be evaluated
    notes: tuple[tuple[str, ...], ...]  # remarks on a measurand, such as tied subsets
    warnings: tuple[WarningText, ...]  # each is a str, with a `kind`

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

    covariance: Floats | None  # (M, L, L) from shared pilot visits and correlations, with a zero diagonal, or None

    # What only some evaluations have. Stored ones may lack these, so each has a default.
    U_claimed: Floats = field(default_factory=lambda: NOT_STORED)  # of a hierarchical model: U without τ
    assigned: Assigned | None = None
    correlations: Correlations | None = None
    drift: tuple[DriftCurve, ...] = ()  # a curve for each measurand and set
    link_chi2: Floats | None = None  # (M,): whether the links agree; NaN with fewer than two
    link_chi2_critical: Floats | None = None
    # Where each set has its own reference value. `reference` is NaN unless one serves them all.
    references: tuple[tuple[SetReference, ...], ...] = ()  # one entry a measurand
    lab_reference: Floats | None = None  # (M, L): the mean reference value of the laboratory's sets
    u_bilateral: Floats | None = None  # (M, L, L): u(d) between two laboratories

    def __post_init__(self) -> None:
        if self.U_claimed is NOT_STORED:
            vars(self)["U_claimed"] = constant(np.nan, self.U.shape)
        vars(self)["warnings"] = tuple(map(with_kind, self.warnings))
        super().__post_init__()

    def __repr__(self) -> str:
        how = "link" if self.links else self.options.method
        return f"<Evaluation by {how}: {len(self.measurands)} measurands, {len(self.labs)} laboratories>"

    @property
    def units(self) -> tuple[str, ...]:
        """Each measurand's unit as the results give it, or ""."""
        return self.results.units

    @property
    def owners(self) -> tuple[str, ...]:
        """Each of `labs` without its variant."""
        return self.results._index.owners

    @property
    def variants(self) -> tuple[str, ...]:
        """The variant of each of `labs`, or ""."""
        return self.results._index.variants

    @property
    def discrepant(self) -> Flags:
        """(M, L): where a degree of equivalence's 95 % interval does not hold zero, whatever the k of En."""
        if np.isfinite(self.d_low).any():  # the method gives intervals of its own, in place of ±U
            return (self.d_low > 0) | (self.d_high < 0)
        return np.abs(self.d) > self.U

    def bilateral(self, measurand: int = 0) -> Bilateral:
        """d = x₁ − x₂ and u²(d) = v₁ + v₂ − 2·C₁₂ for every pair of laboratories, at the measurand of this index.

        Where sets have their own reference values, each x is first taken from its own, and the method gives u(d).
        Under a hierarchical model or the bootstrap, U is a 95 % half-width, and u(d) half of that.
        """
        x = self.x[measurand]
        methods_own_U = self._own_bilateral_U(measurand)
        if self.lab_reference is not None and self.u_bilateral is not None:
            x = x - self.lab_reference[measurand]
            u = np.where(np.isnan(x[:, None] - x), np.nan, self.u_bilateral[measurand])
        elif methods_own_U is not None:
            u = methods_own_U / 2
        else:
            v = self.u_doe[measurand] ** 2
            shared = 0 if self.covariance is None else self.covariance[measurand]
            u = np.sqrt(np.maximum(v[:, None] + v - 2 * shared, 0))
        d = x[:, None] - x
        np.fill_diagonal(d, np.nan)
        np.fill_diagonal(u, np.nan)
        return Bilateral(self.labs, d, 2 * u, quotient(d, self.options.en_k * u))

    def _own_bilateral_U(self, m: int) -> Floats | None:
        """U for every pair, if the method has its own way to it. That is slow, so it is found only when asked for."""
        pairs = METHODS[self.options.method]._pairs
        if pairs is None or self.problems[m]:
            return None
        # A method takes a centred and scaled `Sample`. This one has a single row: the index [m] keeps that axis.
        present = np.isfinite(self.x[[m]])
        included = self.included[[m]]
        centre = np.median(self.x[[m]][included])
        scale = self.u[[m]][included].min()
        x_scaled = np.where(present, (self.x[m] - centre) / scale, 0)
        u_scaled = np.where(present, self.u[m] / scale, 1)
        u_own_scaled = np.where(present, self.u_own[m] / scale, 1)
        sample = Sample(
            labs=self.labs,
            owners=self.owners,
            x=x_scaled,
            u=u_scaled,
            u_own=u_own_scaled,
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
        places = {measurand: m for m, measurand in enumerate(self.measurands)}
        for curve in self.drift:
            entry = measurands[places[curve.artefact, curve.point]]
            entry["drift"] = [*(entry["drift"] or ()), curve.to_json()]
        return {
            "options": storage.pack(self.options),
            "warnings": storage.pack(self.warnings),
            "measurands": measurands,
        }

    def _measurand_json(self, m: int, columns: dict[str, list[Any]]) -> dict[str, Any]:
        artefact, point = self.measurands[m]
        labs = []
        for i in np.flatnonzero(self.reported[m]).tolist():
            figures = {key: columns[key][m][i] for key in LAB_KEYS}
            labs.append({"lab": self.owners[i], "variant": self.variants[i] or None, **figures})
        of_measurand = {key: columns[key][m] for key in MEASURAND_KEYS}
        consistent = None if np.isnan(self.chi2[m]) else bool(self.consistent[m])
        references = None
        if self.references:
            references = [each._asdict() for each in self.references[m]]
        return {
            "artefact": artefact,
            "point": point,
            "unit": self.units[m] or None,
            **of_measurand,
            "consistent": consistent,
            "references": references,
            "drift": None,  # `to_json` adds the curves
            **self._link_test_json(m),
            "problem": self.problems[m],
            "notes": list(self.notes[m]),
            "labs": labs,
        }

    def _link_test_json(self, m: int) -> dict[str, Any]:
        if self.link_chi2 is None or self.link_chi2_critical is None or np.isnan(self.link_chi2[m]):
            return {"link_chi2": None, "link_chi2_critical": None, "links_consistent": None}
        chi2, critical = float(self.link_chi2[m]), float(self.link_chi2_critical[m])
        return {
            "link_chi2": chi2 if np.isfinite(chi2) else None,
            "link_chi2_critical": critical,
            "links_consistent": chi2 <= critical,
        }

    def to_dict(self) -> dict[str, Any]:
        """Everything, to the last bit, as strict JSON data with a format number."""
        data = {"format": storage.FORMAT, **storage.pack(self)}
        if self.warnings:
            data["warning_kinds"] = [warning.kind.value for warning in self.warnings]
        return data

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> Self:
        """Restore what `to_dict` gave, in this or any earlier version. Nothing is recomputed."""
        storage.check_format(data)
        curves = [DriftCurve(**storage.unpack(curve)) for curve in data.get("drift", ())]
        references = []
        for of_measurand in data.get("references", ()):
            references.append(tuple(SetReference(*each) for each in of_measurand))
        inputs: dict[str, Any] = {
            "results": Results(**storage.unpack(data["results"])),
            "options": Options(**data["options"]),
            "drift": tuple(curves),
            "references": tuple(references),
        }
        for name, table in (("links", Links), ("assigned", Assigned), ("correlations", Correlations)):
            inputs[name] = table(**storage.unpack(data[name])) if data.get(name) else None
        if "warning_kinds" in data:
            inputs["warnings"] = tuple(map(WarningText, data["warnings"], data["warning_kinds"]))
        outputs = {name: value for name, value in data.items() if name not in {"format", "warning_kinds", *inputs}}
        return cls(**inputs, **storage.unpack(outputs))
