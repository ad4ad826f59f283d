"""The passages that a coordinator may write, and what the report prints until they do."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from kcportal.comparisons.models import Comparison

if TYPE_CHECKING:
    from kcportal.findings import Findings


@dataclass(frozen=True)
class Passage:
    key: str
    title: str
    hint: str
    is_computed: bool = False  # its default states findings
    is_list: bool = False  # one entry a line, without marks


NEW_SECTION = "new"  # the key in the address at which a section is added
PLACES = {
    "after": "After a section",
    "before": "Before a section",
    "within": "Within a section, at its end",
    "appendix": "As the last appendix",
}
PASSAGES = {
    passage.key: passage
    for passage in (
        Passage(
            "authors",
            "Authors",
            "One a line, as Name (laboratory). By default, those who signed results.",
            is_list=True,
        ),
        Passage(
            "abstract", "Abstract", "On the title page. By default it is computed from the results.", is_computed=True
        ),
        Passage("introduction", "Introduction", "Why the comparison was made. By default, the protocol's."),
        Passage("organisation", "Organisation", "Before the schedule. By default, the protocol's."),
        Passage("artefacts", "Artefacts", "Before the table of artefacts. By default, the protocol's."),
        Passage("measurand", "Measurand", "Its definition. By default, the protocol's."),
        Passage("discussion", "Discussion", "After the degrees of equivalence: what explains them."),
        Passage("conclusions", "Conclusions", "By default they are computed from the results.", is_computed=True),
        Passage("acknowledgements", "Acknowledgements", "After the conclusions."),
        Passage(
            "references", "References", "One a line. The literature of the method follows by itself.", is_list=True
        ),
    )
}


def stated_defaults(comparison: Comparison) -> dict[str, str]:
    """The default texts that need no evaluation, by key: the protocol's prose, and the authors."""
    prose = comparison.protocol.prose
    stated = {}
    for key, passage in PASSAGES.items():
        if not passage.is_computed:
            stated[key] = getattr(prose, key, "").strip()
    stated["authors"] = _signers(comparison)
    return stated


def computed_defaults(findings: "Findings") -> dict[str, str]:
    from kcportal.findings import abstract, conclusions

    return {"abstract": abstract(findings), "conclusions": conclusions(findings)}


def defaults(comparison: Comparison, findings: "Findings | None") -> dict[str, str]:
    """The default text of every passage, by key. Those that state findings are empty until there are some."""
    computed = computed_defaults(findings) if findings else {}
    return dict.fromkeys(PASSAGES, "") | stated_defaults(comparison) | computed


def _signers(comparison: Comparison) -> str:
    """A line for each person who signed results. Entering another laboratory's on its behalf makes nobody an author."""
    signed = comparison.revisions.filter(visit__laboratory__in=comparison.laboratories.taking_part())
    named = signed.filter(on_behalf=False, user__isnull=False).exclude(user__name="")
    pairs = named.order_by("visit__laboratory", "created_at").values_list("user__name", "visit__laboratory__acronym")
    return "\n".join(f"{name} ({lab})" for name, lab in dict.fromkeys(pairs))
