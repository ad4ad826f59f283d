"""Each role's tabs and next step, at every stage of a comparison that uses every optional part."""

import re
from pathlib import Path

import pytest

from kcportal.comparisons.access import Actor
from kcportal.comparisons.actions.members import add_member
from kcportal.comparisons.actions.protocol import propose_protocol
from kcportal.comparisons.models import Role
from kcportal.comparisons.stages import ENDED
from kcportal.portal.navigation import ONE_WAY_TABS, TABS, other_sections, tabs
from tests.leaks.world import World
from tests.support.cast import person
from tests.support.people import be
from tests.support.results import sign

PEOPLE = ("coordinator", "pilot", "participant", "reviewer", "withdrawn", "everything")
MAIN_BUTTON = re.compile(r'<a class="button" |<button>')
# After Overview and Protocol, for a participant, a reviewer, and one who is pilot, coordinator and reviewer at once.
EXPECTED = {
    "planning": ("Laboratories Schedule Artefacts", "", "Laboratories Schedule Artefacts"),
    "measuring": ("Laboratories Schedule Results", "", "Laboratories Schedule Board Results Evaluation"),
    "sealed": ("Laboratories Schedule Results", "", "Laboratories Schedule Board Results"),
    "pre-draft-a": ("Results Checks", "", "Results Checks Evaluation Report"),
    "abandoned": ("History", "History", "History"),
    "draft-a": ("Results Equivalence Report", "", "Results Evaluation Equivalence Report"),
    "draft-b": ("Equivalence Report", "Report", "Evaluation Equivalence Report"),
    "final": ("Equivalence Report", "Report", "Evaluation Equivalence Report"),
    "published": ("Equivalence Report", "Report", "Evaluation Equivalence Report"),
}


def labels(sections):
    return [section.label for section in sections]


def main_of(response):
    return response.text.split("<main")[1]


def test_no_stage_has_more_than_seven_tabs():
    assert max(map(len, [*TABS.values(), ONE_WAY_TABS])) <= 7


def test_a_page_appears_once_it_can_hold_something(planning):
    assert labels(tabs(planning.coordinator)) == ["Overview", "Protocol", "Laboratories", "Schedule"]
    assert labels(other_sections(planning.coordinator)) == ["History"]
    cast = planning.start()
    assert labels(tabs(cast.coordinator))[4:] == ["Board", "Results"]
    assert labels(other_sections(cast.coordinator)) == ["Artefacts", "Ballots", "History"]
    sign(cast, 1)
    assert labels(tabs(cast.coordinator))[4:] == ["Board", "Results", "Evaluation"]
    assert labels(other_sections(cast.coordinator)) == ["Artefacts", "Checks", "Report", "Ballots", "History"]


def test_one_who_has_nothing_to_do_is_told_what_is_waited_for(planning, client):
    def assert_told(actor, sentence):
        for address in ("/", planning.url()):
            assert sentence in be(client, actor).get(address).text

    assert_told(planning.participant, "Waiting for the coordinator to prepare the protocol")
    propose_protocol(planning.coordinator)
    assert_told(planning.reviewer, "and for the laboratories to agree it.")
    planning.start()
    assert_told(planning.participant, "to send set 1. Your visit was to start on 5 April 2026.")


@pytest.mark.slow
def test_every_role_at_every_stage(db, client, no_typesetting):
    world = World()
    cast = world.cast
    for role in (Role.PILOT, Role.COORDINATOR):
        add_member(cast.operator, user=person("everything"), role=role, laboratory=cast.lab("PILOT"))
    for stage in world.stages():
        actors = {name: world.actor(name) for name in PEOPLE}
        for actor in actors.values():
            assert_overview(be(client, actor), actor)
        both = actors["everything"]
        all_three = Actor(both.comparison, both.user, both.laboratory, (*both.roles, Role.REVIEWER))
        shown = [" ".join(labels(tabs(each))[2:]) for each in (actors["participant"], actors["reviewer"], all_three)]
        assert tuple(shown) == EXPECTED[stage], stage


def assert_overview(client, actor):
    """It links to every section, each of which opens. It and the task list have one main button, or say why not."""
    page = client.get(actor.comparison.get_absolute_url())
    assert page.text.split('class="tabs"')[1].split("</nav>")[0].count("<a ") == len(tabs(actor)) <= 7
    for section in tabs(actor) + other_sections(actor):
        assert f'href="{section.url}"' in page.text
        assert client.get(section.url).status_code == 200, (actor, section)
    for main in (main_of(page), main_of(client.get("/"))):
        if page.context["rows"]:
            assert len(MAIN_BUTTON.findall(main)) == main.count("Next step") == 1
        else:
            assert len(MAIN_BUTTON.findall(main)) <= 1
            assert ("Waiting for" in main) == (actor.comparison.stage not in ENDED)


def test_no_message_sends_people_to_a_tab_that_may_not_be_there():
    """A template can link to such a page. A message in the code is plain text, and is shown at several stages."""
    passing = {key for keys in TABS.values() for key in keys} - set.intersection(*map(set, TABS.values()))
    pointer = re.compile(rf"\b(?:under|in) (?:{'|'.join(key.capitalize() for key in passing)})\b(?!\.objects)")
    sources = (Path(__file__).parents[2] / "kcportal").rglob("*.py")
    assert [path.name for path in sources if pointer.search(path.read_text(encoding="utf-8"))] == []
