"""A comparison's tabs. Each stage has its own few, and the overview links to the pages that are left."""

from functools import partial
from typing import NamedTuple

from django.http import HttpRequest
from django.urls import reverse

from kcportal.comparisons.access import Actor
from kcportal.comparisons.stages import Stage

# At most seven each. A person gets those of them that `_sections` opens to them.
TABS = {
    Stage.PLANNING: ("overview", "protocol", "laboratories", "schedule", "artefacts"),
    Stage.MEASURING: ("overview", "protocol", "laboratories", "schedule", "board", "results", "evaluation"),
    Stage.PRE_DRAFT_A: ("overview", "protocol", "results", "checks", "evaluation", "report"),
    Stage.DRAFT_A: ("overview", "protocol", "results", "evaluation", "equivalence", "report"),
    Stage.DRAFT_B: ("overview", "protocol", "evaluation", "equivalence", "report"),
    Stage.FINAL: ("overview", "protocol", "evaluation", "equivalence", "report"),
    Stage.ABANDONED: ("overview", "protocol", "history"),
}
# While samples are out, their page has the serial numbers, the assigned values and the replacements.
ONE_WAY_TABS = ("overview", "protocol", "schedule", "artefacts", "board", "results", "evaluation")
# For one who neither measures nor runs the comparison, such as a reviewer.
ONLOOKERS_TABS = ("overview", "protocol", "report", "history")


class SectionLink(NamedTuple):
    key: str
    label: str
    url: str


def tabs(actor: Actor) -> list[SectionLink]:
    return [section for section in _sections(actor) if _is_tab(actor, section.key)]


def other_sections(actor: Actor) -> list[SectionLink]:
    """Those that the actor may open, but that have no tab at this stage."""
    return [section for section in _sections(actor) if not _is_tab(actor, section.key)]


def context(request: HttpRequest) -> dict[str, object]:
    """A context processor. The template calls the function, so a page without tabs does not pay for them."""
    actor = getattr(request, "actor", None)
    return {"comparison_tabs": partial(tabs, actor)} if actor else {}


def _is_tab(actor: Actor, key: str) -> bool:
    if not actor.sees_common_business and key not in ONLOOKERS_TABS:
        return False
    if actor.comparison.one_way and actor.comparison.stage == Stage.MEASURING:
        return key in ONE_WAY_TABS
    return key in TABS[Stage(actor.comparison.stage)]


def _sections(actor: Actor) -> list[SectionLink]:
    """Every part of the comparison that the actor may open, and that can hold something by now."""
    comparison = actor.comparison
    has_started = comparison.stage != Stage.PLANNING
    has_results = comparison.first_signed_at is not None
    found = []

    def add(key: str, route: str, *arguments: object, label: str = "") -> None:
        found.append(SectionLink(key, label or key.capitalize(), reverse(route, args=[comparison.slug, *arguments])))

    add("overview", "portal:overview")
    add("protocol", "comparisons:protocol")
    add("laboratories", "comparisons:laboratories")
    add("schedule", "circulation:routes")
    if has_started or comparison.sets.exists():
        word = comparison.protocol.words.artefacts
        add("artefacts", "circulation:artefacts", label=word[0].upper() + word[1:])
    if has_started and actor.oversees:
        add("board", "portal:board")
    if has_started and (actor.oversees or actor.laboratory):
        add("results", "submissions:index")
    if has_results and actor.sees_budgets:
        add("checks", "evaluation:checks")
    if has_results and actor.sees_all_results:
        add("evaluation", "evaluation:index")
    if actor.laboratory and actor.takes_part and actor.sees_draft_a:
        add("equivalence", "evaluation:equivalence", actor.laboratory.pk)
    is_reviewing = actor.is_reviewer and comparison.stage in (Stage.DRAFT_B, Stage.FINAL)
    if actor.sees_draft_a or is_reviewing or (has_results and actor.oversees):
        add("report", "reports:index")
    if actor.sees_common_business and comparison.has_ballots:
        add("ballots", "comparisons:ballots")
    add("history", "comparisons:history")
    return found
