"""What the pages of a visit's forms share."""

from typing import Any, NamedTuple
from uuid import UUID

from django.http import HttpRequest
from django.urls import reverse

from kcportal.circulation.models import Visit
from kcportal.comparisons.access import Actor
from kcportal.comparisons.guards import expect, get_part, require

from ..actions.drafts import save_draft
from ..content import Content
from ..drafts import WorkingCopy, work_on
from ..grid.pages import pages_of

OTHER_TYPIST = {"detail": "Someone else has signed in since this page was opened."}


class Tab(NamedTuple):
    key: str
    label: str
    url: str
    title: str
    progress: str = ""  # how many values are entered, of how many
    is_done: bool = False


def get_visit(actor: Actor, pk: UUID) -> Visit:
    visit = get_part(actor, Visit.objects.select_related("laboratory", "set"), pk)
    expect(actor.sees_records_of(visit.laboratory))
    visit.comparison = actor.comparison
    return visit


def open_visit(actor: Actor, pk: UUID) -> Visit:
    """The visit with this key. It refuses whoever may not draft its results now."""
    visit = get_visit(actor, pk)
    require(actor.may_draft_results_of(visit.laboratory))
    require(visit.has_begun, "The forms open once the set has been sent to the laboratory.")
    return visit


def open_work(actor: Actor, pk: UUID) -> WorkingCopy:
    return work_on(actor, open_visit(actor, pk))


def save_work(actor: Actor, work: WorkingCopy, content: Content) -> None:
    if content != work.content:
        save_draft(actor, visit=work.layout.visit, content=content, version=work.version, layout=work.layout)


def is_typist(request: HttpRequest) -> bool:
    """Whether the sender is who opened the page. On a shared computer, an old tab must not save as the next person."""
    return request.POST.get("typist") == str(request.user.pk)


def address(name: str, visit: Visit) -> str:
    return reverse(f"submissions:{name}", args=[visit.comparison.slug, visit.pk])


def tabs_of(work: WorkingCopy) -> list[Tab]:
    visit, content = work.layout.visit, work.content
    described = content.facility.is_described or content.facility.unchanged
    tabs = [Tab("facility", "Facility", address("facility", visit), "Form A.1: facility and method", "", described)]
    table = address("table", visit)
    for page in pages_of(work.layout, content):
        done = page.values_in(content)
        count = f"{done}/{page.size}"
        tabs.append(Tab(page.key, page.tab, table + page.query, page.title, count, is_done=done == page.size))
    if work.layout.protocol.corrections or any(table.corrections for table in content.artefacts.values()):
        tabs.append(Tab("corrections", "Corrections", address("corrections", visit), "Corrections"))
    return [*tabs, Tab("check", "Check and sign", address("check", visit), "Check and sign")]


def offers_variants(work: WorkingCopy) -> bool:
    """A second method is usual with samples. Elsewhere the pages speak of it only once a file has brought one."""
    return bool(work.layout.visit.one_way or work.layout.protocol.identical_sets or work.content.variants)


def may_go_unmeasured(actor: Actor, visit: Visit) -> bool:
    """Whether to offer that no results are expected: a pilot often gets a set back without measuring it again."""
    is_return = visit.laboratory.is_pilot and visit.step > 1
    return is_return and visit.awaits_results and actor.may_excuse(visit.laboratory)


def frame(actor: Actor, work: WorkingCopy, current: str) -> dict[str, Any]:
    """The context of submissions/frame.html."""
    visit, tabs = work.layout.visit, tabs_of(work)
    index = [tab.key for tab in tabs].index(current)
    # Most laboratories apply no correction, so "next" passes that tab by.
    following = [tab for tab in tabs[index + 1 :] if tab.key != "corrections"]
    return {
        "visit": visit,
        "tabs": tabs,
        "current": current,
        "title": tabs[index].title,
        "next": following[0] if following else None,
        "offers_variants": offers_variants(work),
        "on_behalf": not actor.works_for(visit.laboratory),
    }
