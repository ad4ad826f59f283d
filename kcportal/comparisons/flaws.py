"""Where a protocol would give a wrong report. Each flaw names the step of the editor that mends it."""

from typing import NamedTuple

from .later_apps import later_apps
from .models import Comparison
from .protocol import Protocol


class Flaw(NamedTuple):
    text: str
    step: str


MIXED_SETS = Flaw(
    "Several sets travel, but their results are compared directly, as if they were one. "
    "Choose differences from the pilot, or state that the sets are identical.",
    "method",
)


def flaws(comparison: Comparison) -> list[Flaw]:
    """Those of the protocol in force. No report is issued while there is one."""
    protocol = comparison.protocol
    found = [MIXED_SETS] if mixes_sets(comparison, protocol) else []
    if protocol.linked_to and not protocol.links:
        found.append(no_link_table(protocol.linked_to))
    return found


def no_link_table(earlier: str) -> Flaw:
    text = f"The reference value is to come from {earlier}, but the link table has no row for what is measured."
    return Flaw(f"{text} Enter the table, or do without the link.", "link")


def mixes_sets(comparison: Comparison, protocol: Protocol) -> bool:
    """Whether results for different artefacts would be averaged, so that their difference would pass for a bias."""
    if protocol.method.difference or protocol.identical_sets:
        return False
    return later_apps().has_twin_artefacts(comparison)
