"""Uncertainty budgets: components, their combination, and the check of a declared total."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation

from scipy.special import stdtrit

from analysis.errors import AnalysisError, require

Typed = Decimal | str | float  # a Decimal or text keeps the digits that were typed
# What takes a component's size to a standard deviation: JCGM 100:2008, 4.3.7 and 4.3.9.
DIVISORS = {"normal": 1.0, "rectangular": math.sqrt(3), "triangular": math.sqrt(6)}


@dataclass(frozen=True)
class Component:
    """One line of a budget.

    Attributes:
        size: a standard deviation, or the half-width of a rectangular or triangular distribution.
        type: "A" or "B".
        distribution: "normal", "rectangular" or "triangular".
        sensitivity: the coefficient that takes it to the result's unit.
        dof: its degrees of freedom; if not given, one less than several readings, or else infinite.
        rho: its correlation between rounds, from 0 to 1; if not given, 1 for Type B and 0 for Type A.
        readings: how many readings were averaged, when `size` is the standard deviation of one.
    """

    name: str
    size: Typed
    type: str = "B"
    distribution: str = "normal"
    sensitivity: float = 1
    dof: float = math.inf
    rho: float | None = None
    readings: int = 1

    def __post_init__(self) -> None:
        _digits(self.size, "size", self.name)
        shapes = "normal, rectangular or triangular"
        require(self.type in ("A", "B"), "type", f"{self.name}: the type must be A or B.")
        require(self.distribution in DIVISORS, "distribution", f"{self.name}: the distribution must be {shapes}.")
        require(math.isfinite(self.sensitivity), "sensitivity", f"{self.name}: the sensitivity must be finite.")
        require(self.dof > 0, "dof", f"{self.name}: the degrees of freedom must be greater than zero.")
        require(self.rho is None or 0 <= self.rho <= 1, "rho", f"{self.name}: the correlation must be from 0 to 1.")
        require(self.readings >= 1, "readings", f"{self.name}: there must be at least one reading.")

    @property
    def u(self) -> float:
        """Its contribution to the result's standard uncertainty."""
        return abs(self.sensitivity) * float(self.size) / DIVISORS[self.distribution] / math.sqrt(self.readings)


@dataclass(frozen=True)
class Budget:
    """The combined standard uncertainty u, its Type A and Type B parts, the effective dof, and U = k·u."""

    u: float
    u_a: float
    u_b: float
    dof: float
    k: float
    U: float


def combine(components: Iterable[Component], k: float | None = None) -> Budget:
    """Add in quadrature. Unless given, k is Student's t at 95 % for the Welch-Satterthwaite dof, rounded down.

    Over the components' contributions u_i with their degrees of freedom ν_i (JCGM 100:2008, 5.1.2 and G.4.1):

        u² = Σ u_i²        dof = u⁴ / Σ(u_i⁴/ν_i)

    >>> budget = combine([Component("Repeatability", 0.3, "A", dof=4), Component("Standard", 0.4)])
    >>> round(budget.u, 3), budget.dof, round(budget.k, 3)
    (0.5, 30.0, 2.042)
    """
    lines = list(components)
    u_a = math.hypot(*(line.u for line in lines if line.type == "A"))
    u_b = math.hypot(*(line.u for line in lines if line.type == "B"))
    u = math.hypot(u_a, u_b)
    reciprocal = sum((line.u / u) ** 4 / _dof(line) for line in lines if line.u)
    if reciprocal:
        effective = 1 / reciprocal * (1 + 1e-12)  # rounding error must not take an exact 4 down to 3
        dof = max(effective // 1, 1.0)
    else:
        dof = math.inf
    if k is None:
        k = float(stdtrit(dof, 0.975))  # 95 % lies between the quantiles of 2.5 % and 97.5 %
    return Budget(u, u_a, u_b, dof, k, k * u)


def correlated_part(components: Iterable[Component], declared: Typed | None = None) -> float:
    """u_correlated = √(Σ ρ·u²), and never more than the declared total.

    >>> correlated_part([Component("Noise", 3, "A"), Component("Standard", 4), Component("Lamp", 6, rho=0.25)])
    5.0
    """
    correlated_parts = [math.sqrt(_rho(line)) * line.u for line in components]
    correlated = math.hypot(*correlated_parts)
    return correlated if declared is None else min(correlated, float(declared))


def check_total(components: Sequence[Component], declared: Typed) -> str | None:
    """A warning if the components cannot give the declared standard uncertainty, allowing for the rounding of both.

    The total may be off by half its last digit. So may a component, but it counts as having two significant digits at
    least: a certificate's 0.002 is not taken for anything up to 0.0025, which would hide a real mistake.

    >>> check_total([Component("Noise", "0.30"), Component("Standard", "0.40")], "0.70")
    'The components give 0.500 in quadrature, but the declared total is 0.70. It looks like their plain sum.'
    """
    total = _digits(declared, "declared", "The declared total")
    if not components:
        return None
    slack = _half_unit(total)
    lows = [line.u * (1 - _rounding(line)) for line in components]
    highs = [line.u * (1 + _rounding(line)) for line in components]
    if math.hypot(*lows) - slack <= float(total) <= math.hypot(*highs) + slack:
        return None

    digits = min(len(total.as_tuple().digits) + 1, 4)  # one more than was declared, so that the two visibly differ
    shown = f"{combine(components).u:#.{digits}g}".rstrip(".")
    warning = f"The components give {shown} in quadrature, but the declared total is {declared}."
    if sum(lows) - slack <= float(total) <= sum(highs) + slack:
        warning += " It looks like their plain sum."
    return warning


def _dof(component: Component) -> float:
    """As stated, or else those of a standard deviation from its readings."""
    if math.isinf(component.dof) and component.readings > 1:
        return component.readings - 1
    return component.dof


def _rho(component: Component) -> float:
    """As stated. Until then, a Type B effect is taken to repeat in every round, and a Type A effect to be new."""
    if component.rho is not None:
        return component.rho
    return 1 if component.type == "B" else 0


def _digits(typed: Typed, field: str, name: str) -> Decimal:
    """An uncertainty with the digits that were typed. Raises AnalysisError if it is no such number."""
    reason = f"{name}: an uncertainty must be a finite number, zero or greater."
    try:
        number = Decimal(str(typed))
    except InvalidOperation:
        raise AnalysisError(reason, field=field) from None
    require(number.is_finite() and 0 <= float(number) < math.inf, field, reason)
    return number


def _half_unit(number: Decimal, least_digits: int = 1) -> float:
    """Half a unit of the last digit, and a little for the rounding of floats."""
    digits = max(len(number.as_tuple().digits), least_digits)
    last_place = number.adjusted() + 1 - digits
    return float(Decimal("0.5").scaleb(last_place)) + 1e-12 * float(number)


def _rounding(component: Component) -> float:
    """The fraction by which rounding may have changed it."""
    size = Decimal(str(component.size))
    return _half_unit(size, least_digits=2) / float(size) if component.u else 0
