"""Uncertainty budgets: components, their combination, and the check of a declared total."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation

from scipy.special import stdtrit

from analysis.errors import AnalysisError, require

Typed = Decimal | str | float  # a Decimal or text keeps the digits that were typed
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

    >>> budget = combine([Component("Repeatability", 0.3, "A", dof=4), Component("Standard", 0.4)])
    >>> round(budget.u, 3), budget.dof, round(budget.k, 3)
    (0.5, 30.0, 2.042)
    """
    lines = list(components)
    u_a, u_b = (math.hypot(*(line.u for line in lines if line.type == kind)) for kind in "AB")
    u = math.hypot(u_a, u_b)
    reciprocal = sum((line.u / u) ** 4 / _dof(line) for line in lines if line.u)
    # Rounding error must not take an exact 4 down to 3.
    dof = max(1 / reciprocal * (1 + 1e-12) // 1, 1.0) if reciprocal else math.inf
    k = float(stdtrit(dof, 0.975)) if k is None else k
    return Budget(u, u_a, u_b, dof, k, k * u)


def correlated_part(components: Iterable[Component], declared: Typed | None = None) -> float:
    """u_correlated = √(Σ ρ·u²), and never more than the declared total.

    >>> correlated_part([Component("Noise", 3, "A"), Component("Standard", 4), Component("Lamp", 6, rho=0.25)])
    5.0
    """
    parts = (math.sqrt(line.type == "B" if line.rho is None else line.rho) * line.u for line in components)
    return min(math.hypot(*parts), math.inf if declared is None else float(declared))


def check_total(components: Sequence[Component], declared: Typed) -> str | None:
    """A warning if the components cannot give the declared standard uncertainty, allowing for the rounding of both.

    The total may be off by half its last digit. So may a component, but it counts as having two significant digits at
    least: a certificate's 0.002 is not taken for anything up to 0.0025, which would hide a real mistake.

    >>> check_total([Component("Noise", "0.30"), Component("Standard", "0.40")], "0.70")
    'The components give 0.500 in quadrature, but the declared total is 0.70. It looks like their plain sum.'
    """
    total = _digits(declared, "declared", "The declared total")
    slack = _half_unit(total)
    ranges = [(line.u * (1 - _rounding(line)), line.u * (1 + _rounding(line))) for line in components]
    if not ranges:
        return None
    lows, highs = zip(*ranges, strict=True)
    if math.hypot(*lows) - slack <= float(total) <= math.hypot(*highs) + slack:
        return None
    shown = f"{combine(components).u:#.{min(len(total.as_tuple().digits) + 1, 4)}g}".rstrip(".")
    hint = " It looks like their plain sum." * (sum(lows) - slack <= float(total) <= sum(highs) + slack)
    return f"The components give {shown} in quadrature, but the declared total is {declared}.{hint}"


def _dof(component: Component) -> float:
    return component.readings - 1 if math.isinf(component.dof) and component.readings > 1 else component.dof


def _digits(typed: Typed, field: str, name: str) -> Decimal:
    reason = f"{name}: an uncertainty must be a finite number, zero or greater."
    try:
        number = Decimal(str(typed))
    except InvalidOperation:
        raise AnalysisError(reason, field=field) from None
    require(number.is_finite() and 0 <= float(number) < math.inf, field, reason)
    return number


def _half_unit(number: Decimal, least_digits: int = 1) -> float:
    last_place = number.adjusted() + 1 - max(len(number.as_tuple().digits), least_digits)
    return float(Decimal("0.5").scaleb(last_place)) + 1e-12 * float(number)


def _rounding(component: Component) -> float:
    """The fraction by which rounding may have changed it."""
    size = Decimal(str(component.size))
    return _half_unit(size, least_digits=2) / float(size) if component.u else 0
