"""How an option of the evaluation is declared. Checks, the command line, forms and statements all follow from it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from numbers import Integral, Real
from typing import Any, NamedTuple

from analysis.errors import require


class OptionChoice(NamedTuple):
    """One answer to an option that has a fixed list of them."""

    title: str
    help: str


@dataclass(frozen=True, kw_only=True)
class Option:
    """One choice that a protocol can make about its evaluation.

    Attributes:
        name: of its field in `Options`. The command spells it with hyphens.
        kind: bool for a switch, int for a whole number, float for a number greater than zero, or str.
        label: in a form.
        help: beside the label, and in the command's help.
        noun: the subject of a message about it, such as "The number of draws".
        statement: a heading and a text for the protocol. {} stands for the value, or for a choice's title.
        brief: a few words to follow the method's title, likewise with {}. Only for a method's own option.
        metavar: what stands for the value in the command's help.
        default: what is used when it is not given.
        required: it must have a value wherever it applies.
        least, most: the limits of a whole number.
        choices: the answers that a str may take. Under None is what it means to give none.
        needs_difference: it applies only to differences from the pilot.
        for_alternatives: it is asked for too when its method is only shown beside the official one.
        if_above_participants: for a number of laboratories, what to tell a coordinator who has fewer.
    """

    name: str
    kind: type
    label: str
    help: str
    noun: str
    statement: tuple[str, str]
    brief: str = ""
    metavar: str | None = None
    default: Any = None
    required: bool = False
    least: int = 0
    most: int | None = None
    choices: Mapping[str | None, OptionChoice] = field(default_factory=dict)
    needs_difference: bool = False
    for_alternatives: bool = True
    if_above_participants: str = ""

    @property
    def unset(self) -> Any:
        """What its field holds when nobody has chosen. An optional number stays None, and is not filled in."""
        if self.kind is bool:
            return False
        return self.default if self.required else None

    @property
    def answers(self) -> tuple[str, ...]:
        """The choices that can be typed."""
        return tuple(answer for answer in self.choices if answer is not None)

    def is_given(self, value: object) -> bool:
        """Whether this value chooses anything. A seed of 0 does."""
        return bool(value) if self.kind is bool else value is not None

    def check(self, value: object) -> None:
        """Raise AnalysisError unless a given value is of the right kind and within the limits."""
        if self.choices:
            good, expected = value in self.answers, " or ".join(self.answers)
        elif self.kind is float:
            good, expected = isinstance(value, Real) and 0 < float(value) < math.inf, "a number greater than zero"
        elif self.kind is int and self.most is None:
            good = isinstance(value, Integral) and self.least <= int(value)
            expected = f"a whole number, {self.least} or more"
        elif self.kind is int and self.most is not None:
            good = isinstance(value, Integral) and self.least <= int(value) <= self.most
            expected = f"a whole number from {self.least} to {self.most}"
        else:
            good, expected = self.kind is bool or isinstance(value, str), "text"
        require(good, self.name, f"{self.noun} must be {expected}.")

    def shown(self, value: Any) -> str:
        """The value as a sentence gives it."""
        if self.choices:
            return self.choices[value].title
        return f"{value:g}" if self.kind is float else str(value)
