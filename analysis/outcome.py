"""What fixing or linking a reference value adds to the reduced values."""

from dataclasses import dataclass, field

from analysis.arrays import Flags, Floats


@dataclass(frozen=True)
class Outcome:
    figures: dict[str, Floats]  # under the names that `Evaluation` gives them; what is missing does not apply
    included: Flags
    outlier: Flags
    problems: dict[int, str]  # by measurand
    notes: dict[int, str] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
