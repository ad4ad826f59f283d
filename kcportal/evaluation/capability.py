"""A laboratory's claimed capability, set against an evaluation."""

from dataclasses import dataclass

import numpy as np

import analysis
from analysis.arrays import Floats
from kcportal.comparisons.access import Actor

from .models import Claim, Evaluation

COVERAGE = 2  # a CMC is an expanded uncertainty


@dataclass(frozen=True)
class Verdict:
    """Expanded uncertainties, in the unit of the evaluation's degrees of equivalence."""

    measurand: int
    claimed: float
    reported: float
    d: float
    U: float  # of d, with the claim in place of the laboratory's own uncertainty
    not_smaller: bool
    within: bool

    @property
    def supported(self) -> bool:
        return self.not_smaller and self.within


def evaluation_for(actor: Actor) -> Evaluation | None:
    """That of the latest issued version. Until there is one, those who see all results get the latest."""
    if issued := actor.comparison.issued_evaluations.select_related("evaluation").first():
        return issued.evaluation
    return actor.comparison.evaluations.first() if actor.sees_all_results else None


def verdicts(evaluation: Evaluation, claim: Claim) -> list[Verdict]:
    """One for each measurand at which the laboratory has a claim and a degree of equivalence."""
    e, lab = evaluation.outcome, evaluation.name_of(claim.laboratory)
    if lab not in e.labs:
        return []
    i, claims = e.labs.index(lab), np.full(e.x.shape, np.nan)
    claims[:, i] = _standard_claims(evaluation, claim)
    found = analysis.cmc_support(e, claims)
    return [
        Verdict(
            measurand=m,
            claimed=COVERAGE * claims[m, i],
            reported=COVERAGE * e.u_own[m, i],
            d=e.d[m, i],
            U=found.U[m, i],
            not_smaller=bool(found.not_smaller[m, i]),
            within=bool(found.within[m, i]),
        )
        for m in np.flatnonzero(np.isfinite(claims[:, i] + e.d[:, i])).tolist()
    ]


def _standard_claims(evaluation: Evaluation, claim: Claim) -> Floats:
    """Between absolute and relative, a claim is converted with the laboratory's own mean value, unless that is zero."""
    e = evaluation.outcome
    keys = {(m.artefact, m.point): (m.artefact_type_key, m.point_key) for m in evaluation.context.measurands}
    u: Floats = np.array([float(claim.at(*keys[where]) or "nan") for where in e.measurands]) / COVERAGE
    u = u / 100 if claim.relative else u
    if claim.relative == (e.options.difference == "relative"):
        return u
    size = _sizes(e, evaluation.name_of(claim.laboratory))
    return u * size if claim.relative else u / size


def _sizes(e: analysis.Evaluation, lab: str) -> Floats:
    values: dict[tuple[str, str], list[float]] = {}
    for row in (row for row, name in enumerate(e.results.lab) if name == lab):
        values.setdefault((e.results.artefact[row], e.results.point[row]), []).append(e.results.value[row])
    return np.array([abs(np.mean(values.get(where, [0]))) or np.nan for where in e.measurands])
