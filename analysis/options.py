"""The choices that a protocol makes about its evaluation.

An option that belongs to a method is declared in that method's module. Those that go with any method are declared here.
"""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from typing import Annotated, Any, Self, get_args, get_origin

from analysis.declaration import Option, OptionChoice
from analysis.errors import AnalysisError, require
from analysis.methods import METHODS, cutoff_mean, hierarchical, median, model_average
from analysis.methods.bootstrap import BOOTSTRAP
from analysis.methods.reference_lab import REFERENCE_LAB

OUTLIERS = Option(
    name="outliers",
    kind=float,
    label="Outlier limit",
    help="Results whose |d|/U exceeds this, often 3, are outliers. They are found one at a time. In the portal they "
    "are only proposed for exclusion.",
    noun="The outlier limit",
    statement=("Outliers", "Proposed for exclusion, one at a time, where |d|/U exceeds {}"),
    brief="without outliers beyond {}",
    metavar="K",
    for_alternatives=False,  # in the portal only a coordinator excludes, and does so for every method alike
)
EN_K = Option(
    name="en_k",
    kind=float,
    label="Coverage factor of En",
    help="The k in En = d / (k u(d)). Usually 2; some reports use 1.",
    noun="The coverage factor of En",
    statement=("Normalised error", "En is stated with k = {}"),
    metavar="K",
    default=2,
    required=True,
)
DIFFERENCE = Option(
    name="difference",
    kind=str,
    label="How are results compared?",
    help="Laboratories that measure different sets are compared through the pilot, or else by least squares.",
    noun="The difference",
    statement=("Results are compared", "{}"),
    choices={
        None: OptionChoice(
            "Directly, as the values that were measured",
            "When all laboratories measure the same stable set, as in a ring.",
        ),
        "absolute": OptionChoice(
            "As differences from the pilot",
            "Needed when several sets travel, as in a star or loops. A drift can then be fitted too.",
        ),
        "relative": OptionChoice(
            "As relative differences from the pilot",
            "The same, as a fraction of the value. For scale errors, such as those of a responsivity.",
        ),
    },
)
PILOT_TRANSFER = Option(
    name="pilot_transfer",
    kind=bool,
    label="The pilot carries a transfer uncertainty too",
    help="The root mean square of the participants'. Some bilateral comparisons do this.",
    noun="The pilot's transfer uncertainty",
    statement=("Transfer uncertainty", "The pilot carries one too"),
    needs_difference=True,
)
DRIFT = Option(
    name="drift",
    kind=str,
    label="Does the artefact drift?",
    help="A curve through all the pilot's values then gives its value on each participant's date.",
    noun="A drift",
    statement=("Drift", "{}"),
    choices={
        None: OptionChoice(
            "No drift is fitted", "Each visit is compared with the mean of the pilot's before and after it."
        ),
        "linear": OptionChoice(
            "A straight line over the dates", "For a standard that changes steadily, such as a resistor."
        ),
        "quadratic": OptionChoice(
            "A parabola over the dates", "For a drift that slows. It needs four pilot's visits or more."
        ),
    },
    needs_difference=True,
)
LEAVE_ONE_OUT = Option(
    name="leave_one_out",
    kind=bool,
    label="Compare each laboratory with the others only",
    help="Each gets the d and U that it would have if it alone were excluded too. The reference value stays.",
    noun="Leaving one out",
    statement=("Degrees of equivalence", "Each is taken to a reference value without that laboratory"),
)

_ONLY_FOR_DIFFERENCES = "applies only to differences from the pilot. Choose an absolute or a relative difference."


@dataclass(frozen=True)
class Options:
    """How to evaluate. `dataclasses.asdict` gives plain JSON data, and `Options(**data)` takes it back.

    Attributes:
        method: a name in `METHODS`.
        outliers: drop, one at a time, laboratories whose |d|/U exceeds this.
        include_s: for `cutoff-mean`, add s to every laboratory's uncertainty, and not only to its weight.
        unbiased: for `model-average`, how many laboratories at least are taken as unbiased.
        draws: for `median` and the bootstrap, the number of Monte Carlo draws; 100 000 by default.
        seed: for `median` and the bootstrap, the seed of the draws; 0 by default.
        en_k: the coverage factor in En = d / (k·u(d)). U is always 2·u(d).
        difference: "absolute" or "relative", to take each result as a difference from the pilot's.
        pilot: the pilot laboratory, for `difference`.
        pilot_transfer: the pilot too carries a transfer uncertainty.
        drift: "linear" or "quadratic", to compare each result with a curve through the pilot's dated values.
        reference_lab: for `reference-lab`, the laboratory whose result is the reference value.
        leave_one_out: give each laboratory the d and U that it would get if it alone were excluded too.
        prior: for the hierarchical models, "flat" (the default) or "centred".
        bootstrap: for `dersimonian-laird`, find the uncertainties by a parametric bootstrap.

    Raises:
        AnalysisError: for choices that make no sense together. Its `field` names the one to change.

    >>> Options(method="reml", include_s=True)
    Traceback (most recent call last):
    analysis.errors.AnalysisError: Including s in the uncertainties applies only to cutoff-mean, not to reml.
    """

    # Programs may give these by position, and stored fingerprints follow their order: a new field goes last.
    method: str = "weighted-mean"
    outliers: Annotated[float | None, OUTLIERS] = None
    include_s: Annotated[bool, cutoff_mean.INCLUDE_S] = False
    unbiased: Annotated[int | None, model_average.UNBIASED] = None
    draws: Annotated[int | None, median.DRAWS] = None
    seed: Annotated[int | None, median.SEED] = None
    en_k: Annotated[float, EN_K] = 2
    difference: Annotated[str | None, DIFFERENCE] = None
    pilot: str | None = None
    pilot_transfer: Annotated[bool, PILOT_TRANSFER] = False
    prior: Annotated[str | None, hierarchical.PRIOR] = None
    bootstrap: Annotated[bool, BOOTSTRAP] = False
    drift: Annotated[str | None, DRIFT] = None
    reference_lab: Annotated[str | None, REFERENCE_LAB] = None
    leave_one_out: Annotated[bool, LEAVE_ONE_OUT] = False

    def __post_init__(self) -> None:
        if self.method not in METHODS:
            raise AnalysisError(
                f"There is no method {self.method!r}. Choose from {', '.join(METHODS)}.", field="method"
            )
        for option in OPTIONS.values():
            self._check(option)
        if self.difference is None:
            require(self.pilot is None, "pilot", f"Naming a pilot {_ONLY_FOR_DIFFERENCES}")
        else:
            require(bool(self.pilot), "pilot", "Differences from the pilot need the name of the pilot laboratory.")
        method = METHODS[self.method]
        if method.by_set and self.difference is not None:
            reason = f"{self.method} gives each set its own reference value, so it takes no differences from the pilot."
            raise AnalysisError(reason, field="difference")
        if method.needs_assigned and self.leave_one_out:
            reason = f"With {self.method} no result is part of the reference value, so none can be left out of it."
            raise AnalysisError(reason, field="leave_one_out")

    def value_of(self, name: str) -> Any:
        """The value that an option has in the calculation: the one given, or else its default.

        >>> Options(method="median").value_of("draws")
        100000
        """
        value = getattr(self, name)
        return OPTIONS[name].default if value is None else value

    def for_method(self) -> dict[str, Any]:
        """The method's own options as its calculation takes them. The outlier rule is applied before that."""
        return {name: self.value_of(name) for name in METHODS[self.method].options if name != "outliers"}

    @property
    def has_interval(self) -> bool:
        """U is half of a 95 % interval of d, and not twice a standard uncertainty."""
        return METHODS[self.method].has_interval or self.bootstrap

    def with_method(self, method: str, **own: Any) -> Self:
        """Another method, with its `own` options and none of this one's. The reduction and En stay as they are."""
        cleared = {name: OPTIONS[name].unset for name in METHODS[self.method].options}
        return replace(self, method=method, **(cleared | own))

    def check_linkable(self) -> None:
        """Raise AnalysisError unless these options can go with a link table."""
        why = "A linked comparison takes its reference value from the earlier comparison"
        require(self.method == Options.method, "method", f"{why}, so the method {self.method} cannot be used.")
        require(self.outliers is None, "outliers", f"{why}, so the outlier rule has nothing to act on.")
        require(not self.leave_one_out, "leave_one_out", f"{why}, so no result can be left out of it.")

    def check_tables(self, *, links: bool = False, assigned: bool = False, correlations: bool = False) -> None:
        """Raise AnalysisError unless these options go with the tables that are given, and need no other."""
        method = METHODS[self.method]
        if links:
            self.check_linkable()
            require(not correlations, "correlations", "Correlations between laboratories cannot be used with a link.")
        if method.needs_assigned:
            require(assigned, "assigned", f"The method {self.method} needs a table of assigned values.")
        else:
            require(
                not assigned, "assigned", f"Assigned values apply only to the method assigned, not to {self.method}."
            )
        if correlations and not method.has_weights:
            reason = f"Correlations between laboratories apply only to a method with weights, not to {self.method}."
            raise AnalysisError(reason, field="correlations")

    def _check(self, option: Option) -> None:
        value = getattr(self, option.name)
        takers = methods_taking(option)
        applies = not takers or self.method in takers
        if not option.is_given(value):
            if option.required and applies:
                noun = option.noun[0].lower() + option.noun[1:]
                raise AnalysisError(f"{self.method} needs {noun}.", field=option.name)
            return
        if not applies:
            reason = f"{option.noun} applies only to {', '.join(takers)}, not to {self.method}."
            raise AnalysisError(reason, field=option.name)
        switch = METHODS[self.method].draws_with
        if option in (median.DRAWS, median.SEED) and switch and not getattr(self, switch):
            reason = f"{option.noun} applies to {self.method} only with {OPTIONS[switch].noun.lower()}."
            raise AnalysisError(reason, field=option.name)
        if option.needs_difference and self.difference is None:
            raise AnalysisError(f"{option.noun} {_ONLY_FOR_DIFFERENCES}", field=option.name)
        option.check(value)


def methods_taking(option: Option) -> list[str]:
    """The names of the methods that list this option as their own. Empty for one that goes with any method."""
    return [method.name for method in METHODS.values() if option.name in method.options]


def in_brief(method: str, chosen: Mapping[str, Any]) -> str:
    """A method's title, followed by those of its own options that `chosen` gives a value.

    >>> in_brief("median", {"draws": 5000, "seed": None})
    'Median, 5000 draws'
    """
    parts = [METHODS[method].title]
    for name in METHODS[method].options:
        option, value = OPTIONS[name], chosen.get(name)
        if option.is_given(value):
            parts.append(option.brief.format(option.shown(value)))
    return ", ".join(parts)


# Every declared option by its name, in the order of the fields. `method` and `pilot` are not among them.
OPTIONS: Mapping[str, Option] = {
    field.name: get_args(field.type)[1] for field in fields(Options) if get_origin(field.type) is Annotated
}

# Those that say how visits become one value a laboratory.
REDUCTION_OPTIONS = [option for option in OPTIONS.values() if option is DIFFERENCE or option.needs_difference]

# Those that are asked for when a method is shown beside the official one, with the required ones first.
ALTERNATIVE_OPTIONS = sorted(
    (option for option in OPTIONS.values() if methods_taking(option) and option.for_alternatives),
    key=lambda option: not option.required,
)
