"""Where a protocol would give a wrong report. Each flaw names the step of the editor that mends it."""

from typing import NamedTuple

from analysis import METHODS
from kcportal.sheets import number_or_none

from .later_apps import later_apps
from .models import Comparison
from .protocol import Protocol


class Flaw(NamedTuple):
    text: str
    step: str


MIXED_SETS = Flaw(
    "Several sets travel, but their results are compared directly, as if they were one. "
    "Choose differences from the pilot or generalised least squares, or state that the sets are identical.",
    "method",
)


MIXED_SAMPLES = Flaw(
    "Each laboratory gets its own samples, and their results are compared directly. "
    "State that the sets are identical, or choose assigned values.",
    "method",
)
NOTHING_TO_DIFFERENCE = Flaw(
    "The samples go one way, so the pilot never measures those of the others, and no difference from it can be taken. "
    "Compare the results directly.",
    "method",
)


def flaws(comparison: Comparison) -> list[Flaw]:
    """Those of the protocol in force. No report is issued while there is one."""
    protocol = comparison.protocol
    found = flaws_of_sets(comparison, protocol)
    if protocol.linked_to and not protocol.links:
        found.append(no_link_table(protocol.linked_to))
    reference = protocol.method.reference_lab
    if reference and not comparison.laboratories.taking_part().filter(acronym=reference).exists():
        text = f"The reference laboratory is {reference}, but none of that name takes part. Choose it again."
        found.append(Flaw(text, "method"))
    return found


def no_link_table(earlier: str) -> Flaw:
    text = f"The reference value is to come from {earlier}, but the link table has no row for what is measured."
    return Flaw(f"{text} Enter the table, or do without the link.", "link")


def flaws_of_sets(comparison: Comparison, protocol: Protocol) -> list[Flaw]:
    """Where the protocol's analysis does not fit the way in which the sets travel."""
    if comparison.one_way and protocol.method.difference:
        return [NOTHING_TO_DIFFERENCE]
    if mixes_sets(comparison, protocol):
        return [MIXED_SAMPLES if comparison.one_way else MIXED_SETS]
    return []


def mixes_sets(comparison: Comparison, protocol: Protocol) -> bool:
    """Whether results for different artefacts would be averaged, so that their difference would pass for a bias."""
    if protocol.method.difference or protocol.identical_sets or METHODS[protocol.method.method].by_set:
        return False
    return later_apps().has_twin_artefacts(comparison)


def per_cent_of_zero(protocol: Protocol) -> str:
    """A warning if uncertainties are asked in per cent of a value that is nominally zero. It stops nothing."""
    if not protocol.reporting.relative:
        return ""
    places = []
    for kind in protocol.artefact_types:
        for point in kind.points:
            nominal = number_or_none(kind.nominal_at(point))
            if nominal is not None and nominal.value == 0:
                places.append(kind.at(point))
    if not places:
        return ""
    named = ", ".join(places[:3])
    if len(places) > 3:
        named += f" and {len(places) - 3} more"
    return (
        f"Uncertainties are in per cent of the value, but the nominal value is zero for {named}. "
        "Ask for them in the unit of the value: a laboratory can then still type 0.4 % where that suits."
    )
