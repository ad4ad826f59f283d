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
    """Whether the comparison supports a claim at one measurand.

    The uncertainties are expanded, and in the unit of the evaluation's degrees of equivalence.
    """

    measurand: int  # its place in the evaluation
    claimed: float
    reported: float
    d: float
    U: float  # of d, with the claim in place of the laboratory's own uncertainty
    not_smaller: bool  # than the uncertainty reported: the comparison has tested no smaller one
    within: bool  # |d| does not exceed U

    @property
    def supported(self) -> bool:
        return self.not_smaller and self.within


def evaluation_for(actor: Actor) -> Evaluation | None:
    """The evaluation that this person's degrees of equivalence are read from.

    It is that of the latest issued version. Until there is one, those who see all results get the latest evaluation.
    """
    if issued := actor.comparison.issued_evaluations.select_related("evaluation").first():
        return issued.evaluation
    return actor.comparison.evaluations.first() if actor.sees_all_results else None


def verdicts(evaluation: Evaluation, claim: Claim) -> list[Verdict]:
    """One for each measurand at which the laboratory has a claim and a degree of equivalence."""
    e = evaluation.outcome
    lab = evaluation.name_of(claim.laboratory)
    if lab not in e.labs:
        return []
    i = e.labs.index(lab)
    claims = np.full(e.x.shape, np.nan)  # by measurand and laboratory; NaN is no claim
    claims[:, i] = _standard_claims(evaluation, claim)
    found = analysis.cmc_support(e, claims)
    testable = np.isfinite(claims[:, i]) & np.isfinite(e.d[:, i])
    judged = []
    for m in np.flatnonzero(testable).tolist():
        verdict = Verdict(
            measurand=m,
            claimed=COVERAGE * claims[m, i],
            reported=COVERAGE * e.u_own[m, i],
            d=e.d[m, i],
            U=found.U[m, i],
            not_smaller=bool(found.not_smaller[m, i]),
            within=bool(found.within[m, i]),
        )
        judged.append(verdict)
    return judged


def _standard_claims(evaluation: Evaluation, claim: Claim) -> Floats:
    """The claim at each measurand as a standard uncertainty, relative if the evaluation's differences are."""
    e = evaluation.outcome
    keys = {measurand.names: measurand.keys for measurand in evaluation.snapshot.measurands}
    sizes = _sizes(e, evaluation.name_of(claim.laboratory))
    differences_are_relative = e.options.difference == "relative"
    claims = []
    for where, size in zip(e.measurands, sizes, strict=True):
        number, is_relative = claim.at(*keys[where])
        u = float(number) / COVERAGE if number else np.nan
        if is_relative:
            u = u / 100  # it was typed in per cent
        if is_relative != differences_are_relative:
            u = u * size if is_relative else u / size
        claims.append(u)
    return np.array(claims)


def _sizes(e: analysis.Evaluation, lab: str) -> Floats:
    """The size of the laboratory's own mean value at each measurand, to convert between absolute and relative.

    It is NaN where the laboratory has no value, or where that is zero and so converts nothing.
    """
    results = e.results
    values: dict[tuple[str, str], list[float]] = {}
    for row, name in enumerate(results.lab):
        if name == lab:
            where = (results.artefact[row], results.point[row])
            values.setdefault(where, []).append(results.value[row])
    sizes = np.array([abs(np.mean(values.get(where, [0]))) for where in e.measurands])
    return np.where(sizes > 0, sizes, np.nan)
