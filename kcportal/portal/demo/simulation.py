"""Made-up measurements of transmittance, with budgets that add up to their totals."""

import math
from random import Random

from kcportal.circulation.models import Visit
from kcportal.comparisons.protocol import ArtefactType, Protocol
from kcportal.submissions.building import content_of
from kcportal.submissions.content import BudgetRow, Content, Entry, Facility

REPEATS = 6


def measure(protocol: Protocol, visit: Visit) -> Content:
    """A visit's results and budgets, the same on every machine.

    The laboratory's acronym seeds its bias and its budget, so it keeps them from visit to visit, as a real one would.
    """
    own = Random(visit.laboratory.acronym)
    grade = 2e-4 if visit.laboratory.is_pilot else own.uniform(2e-4, 6e-4)  # its Type B, relative, near full scale
    bias = own.gauss()  # in units of its Type B uncertainty
    shares = [own.uniform(0.2, 1) for _ in protocol.components]
    scatter = Random(str(visit))
    values: dict[tuple[str, str], Entry] = {}
    budgets = {}
    for kind in protocol.artefact_types:
        truth = _true_values(kind, visit.set.name)
        u_b = {point: grade * value**0.85 for point, value in truth.items()}
        for point, u in u_b.items():
            values[kind.key, point] = _entry(truth[point] + bias * u, u, scatter)
        components = []
        for name, share in zip(protocol.components, shares, strict=True):
            # The components add in quadrature to the Type B uncertainty.
            parts = {point: f"{u * share / math.hypot(*shares):.2e}" for point, u in u_b.items()}
            components.append(BudgetRow(name=name, u=parts))
        budgets[kind.key] = components
    conditions = {"humidity": "45", "bandwidth": "1", "beam": "17"}
    facility = Facility(technique="Simulated: these numbers come from no instrument.", conditions=conditions)
    return content_of(visit, values, budgets=budgets, facility=facility)


def _true_values(kind: ArtefactType, set_name: str) -> dict[str, float]:
    glass = Random(f"{set_name} {kind.key}")
    return {point.key: float(kind.nominal) ** glass.uniform(0.97, 1.03) for point in kind.points}


def _entry(mean: float, u_b: float, scatter: Random) -> Entry:
    u_a = u_b / 3
    total = math.hypot(u_a, u_b)
    decimals = 1 - math.floor(math.log10(total))  # down to the second significant digit of the uncertainty
    dof = (REPEATS - 1) * (total / u_a) ** 4  # Welch-Satterthwaite, with infinite degrees of freedom for Type B
    return Entry(
        value=f"{scatter.gauss(mean, u_a):.{decimals}f}",
        n=str(REPEATS),
        temperature="23.0",
        u_a=f"{u_a:.2e}",
        u_b=f"{u_b:.2e}",
        total=f"{total:.2e}",
        dof=f"{dof:.0f}",
    )
