"""Where a protocol would give a wrong report. Each flaw names the step of the editor that mends it."""

from typing import NamedTuple

from django.db.models import Count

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
    """A set that is split has no twins, and a replacement is evaluated apart, so neither counts."""
    if protocol.method.difference or protocol.identical_sets:
        return False
    originals = comparison.artefacts.filter(replaces=None).order_by().values("artefact_type")
    return originals.annotate(twins=Count("pk")).filter(twins__gt=1).exists()
