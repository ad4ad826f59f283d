from collections import Counter

import pytest

from kcportal.comparisons.access import Actor
from kcportal.reports.rendering import Report
from tests.leaks.plants import DRAFT, PLANTS, plants_in
from tests.leaks.routes import site_routes, stated_rules
from tests.leaks.things import things_in
from tests.leaks.walk import Walk
from tests.leaks.world import World, other_comparison

# At Draft B, someone who may see a plant, and a route that must show it. So the search is known to work.
WITNESSES = {
    ("rival", "submissions:table"): "DRAFT",
    ("rival", "submissions:workbook"): "DRAFT",
    ("rival", "submissions:word-form"): "DRAFT DRAFT_NOTES",
    ("rival", "comparisons:file"): "DRAFT_DIAGRAM TECHNIQUE_PICTURE UPLOAD SCAN PHOTOGRAPH",
    ("rival", "submissions:revision-pdf"): "RESULT SUPERSEDED OLD_TECHNIQUE REASON NOTES",
    ("rival", "circulation:receipt-pdf"): "FORM_B1",
    ("rival", "api:form-b2"): "FORM_B2",
    ("rival", "circulation:visit"): "DELAY",
    ("rival", "api:notice-list"): "NOTICE NOTICE_ANSWER",
    ("rival", "evaluation:equivalence"): "CLAIM CORRECTIVE_ACTION",
    ("withdrawn", "submissions:revision"): "GONE_RESULT GONE_TECHNIQUE GONE_COMPONENT",
    ("participant", "api:result-list"): "RESULT SECOND_ROUND PILOTS_RESULT",
    ("participant", "evaluation:budget"): "COMPONENT QUESTION",
    ("participant", "submissions:change"): "PROPOSED",
    ("participant", "comparisons:ballot"): "VOTE",
    ("participant", "reports:version"): "DRAFT_A_NOTE DRAFT_A_COMMENT DRAFT_B_COMMENT",
    ("reviewer", "reports:file"): "RESULT TECHNIQUE EXCLUSION DROP OWN_SECTION",
    ("participant", "circulation:samples"): "ASSIGNED STABILITY_TERM HOMOGENEITY HOMOGENEITY_SAMPLE",
    ("pilot", "api:samples"): "ASSIGNED STABILITY_TERM HOMOGENEITY HOMOGENEITY_SAMPLE",
    ("pilot", "circulation:artefact"): "CALIBRATION",
    (
        "coordinator",
        "comparisons:history",
    ): "REVIEW GONE_REASON GONE_EXCLUSION UNISSUED_TEXT REMOVED_SECTION OWN_PICTURE",
    ("coordinator", "evaluation:job"): "JOB_ERROR",
}


def test_every_route_has_one_rule():
    routes, stated = Counter(route.name for route in site_routes()), Counter(name for name, _ in stated_rules())
    where = "in tests/leaks/routes.txt"
    assert not routes - stated, (
        f"Say who may read and write {', '.join(routes - stated)} {where}, by a name of its own."
    )
    assert not stated - routes, f"{', '.join(stated - routes)} is no route, or stands twice, {where}."


@pytest.mark.slow
def test_nobody_gets_more_than_the_rules_allow(db, whole, monkeypatch):
    if not whole:
        _typeset_only("Draft B-1", monkeypatch)
    world, other = World(), other_comparison()
    walk = Walk(world, whole=whole)
    for stage in world.stages():
        walk.at(stage)
        if stage == "draft-b" or whole:
            walk.with_foreign_keys(other)
        if stage == "draft-b":
            _call_the_witnesses(walk)
    if walk.faults:
        pytest.fail("\n".join(walk.faults), pytrace=False)
    assert all(walk.things.values())


def test_the_walk_notices_a_broken_guard(db, monkeypatch):
    world = World()
    world.circulate()
    world.measure()
    walk = Walk(world, whole=False)
    walk.stage, things = "measuring", things_in(world)
    for rule in ("sees_records_of", "sees_forms_of"):
        monkeypatch.setattr(Actor, rule, lambda actor, laboratory: True)
    monkeypatch.setattr("kcportal.portal.views.overview.render", lambda *page: int(DRAFT.text))
    walk.visit("participant", "GET", "portal:overview", things["-"][0])
    walk.visit("participant", "GET", "api:result-list", things["-"][0])
    walk.visit("participant", "POST", "circulation:shipment", things["visit"][0])
    assert [fault.partition(" at ")[0] for fault in walk.faults] == [
        "measuring: participant got 500",  # and did not see the value, which the exception quotes
        "measuring: participant saw PILOTS_RESULT, RESULT, SECOND_ROUND",
        "measuring: participant got 302 and changed circulation_departure, comparisons_event",
    ]


@pytest.mark.parametrize("spelling", ["0.92735", "0,927 351\u202f9", "92.7352 %", "9.27352e-01", "x=-.927352"])
def test_a_number_is_found_however_it_is_written(spelling):
    assert plants_in(f"<td>{spelling}</td>") == {"RESULT"}


def _call_the_witnesses(walk):
    for (person, route), expected in WITNESSES.items():
        wanted = set(expected.split())
        for thing in walk.things[walk.rules[route].kind]:
            wanted -= walk.visit(person, "GET", route, thing) if wanted else set()
        walk.faults += [f"The search did not find {name} where {person} sees it, at {route}" for name in wanted]
    assert set(" ".join(WITNESSES.values()).split()) == PLANTS.keys()
    assert {"SUPERSEDED", "UPLOAD"} <= walk.visit("coordinator", "POST", "portal:export", walk.things["-"][0])


def _typeset_only(edition, monkeypatch):
    """The versions differ in their titles alone, and each takes seconds."""
    for kind in ("pdf", "docx"):
        write = getattr(Report, kind)
        monkeypatch.setattr(
            Report, kind, lambda report, write=write: write(report) if str(report.name) == edition else b""
        )
