"""Two people press a button at once, each on a connection of their own. CI runs these on both databases."""

import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from functools import partial

import pytest
from django.db import connection
from django.db.models.signals import pre_save
from django.test import Client

from kcportal.comparisons.actions.ballots import vote
from kcportal.comparisons.actions.members import add_member
from kcportal.comparisons.models import Event, Role
from kcportal.reports import manuscript
from kcportal.reports.actions import wording
from kcportal.reports.fingerprints import changed_since
from kcportal.submissions.drafts import work_on
from tests.faults.watching import type_correction
from tests.submissions.typist import JSON, Typist, at, hidden
from tests.support.cast import person
from tests.support.circulation import take_mail
from tests.support.forms import open_form
from tests.support.people import be
from tests.support.reports import generate, issue

pytestmark = [pytest.mark.django_db(transaction=True), pytest.mark.usefixtures("no_typesetting")]

LINGER = 0.5  # s; a missing lock shows only if the second person arrives within it


def at_once(*presses):
    """Whoever writes first lingers before committing, so that the other runs into their transaction."""
    start, inside = threading.Barrier(2), threading.Barrier(2)

    def linger(**_):
        with suppress(threading.BrokenBarrierError):
            inside.wait(LINGER)
        inside.abort()

    def do(press):
        with closing(connection):
            start.wait()
            return press()

    pre_save.connect(linger, sender=Event)
    try:
        with ThreadPoolExecutor(2) as people:
            return list(people.map(do, presses))
    finally:
        pre_save.disconnect(linger, sender=Event)


def signing(typist):
    return partial(typist.post, "check/", {"sha256": hidden(typist.get("check/"), "sha256"), "reason": "A slip."})


def issuing(user, version):
    client = Client()
    client.force_login(user)
    return partial(client.post, f"{version.get_absolute_url()}issue/", {"skip_reason": "Done at the meeting."})


def subjects_for(name):
    return sorted(subject for to, subject, _ in take_mail() if to == name)


def test_two_colleagues_sign_one_revision(small_ring):
    typists = [type_correction(small_ring, "0.92041", who) for who in ("participant", "colleague")]
    take_mail()
    answers = at_once(*map(signing, typists))
    correction = small_ring.visit(2).revisions.exclude(number=1).get()
    assert [answer.url for answer in answers] == [correction.get_absolute_url()] * 2
    assert len(subjects_for("colleague")) == 1


def test_the_last_two_votes_agree_the_ballot_once(small_ring):
    ballot = issue(small_ring).issue.ballot
    vote(small_ring.pilot, ballot=ballot, agrees=True)
    take_mail()
    voters = [be(Client(), actor) for actor in (small_ring.participant, small_ring.rival)]
    answers = at_once(*(partial(voter.post, ballot.get_absolute_url(), {"agrees": "agree"}) for voter in voters))
    assert [answer.status_code for answer in answers] == [302, 302]
    comparison = small_ring.comparison
    assert comparison.stage == "draft-b"
    assert comparison.events.filter(kind="ballot.agreed", text__contains="Draft A-1").count() == 1
    assert comparison.runs.filter(title="Generating Draft B-1").count() == 1
    assert subjects_for("rival") == ["Draft A-1 is agreed"]


def test_two_coordinators_issue_one_draft(small_ring):
    add_member(small_ring.operator, user=person("deputy"), role=Role.COORDINATOR)
    version = generate(small_ring)
    take_mail()
    answers = at_once(*(issuing(person(name), version) for name in ("coordinator", "deputy")))
    assert [answer.status_code for answer in answers] == [302, 302]
    assert small_ring.comparison.issues.get().ballot == small_ring.comparison.ballots.get(kind="draft-a")
    assert subjects_for("rival") == ["Draft A-1 is issued; please vote on Draft A-1"]


def test_a_draft_is_issued_or_a_correction_is_signed_but_never_both(small_ring):
    version = generate(small_ring)
    at_once(issuing(person("coordinator"), version), signing(type_correction(small_ring, "0.92041")))
    is_issued, is_corrected = small_ring.comparison.issues.exists(), small_ring.visit(2).revisions.count() == 2
    assert is_issued != is_corrected
    version.comparison.refresh_from_db()
    assert bool(changed_since(version)) == is_corrected


def test_of_two_colleagues_who_save_one_draft_one_is_told(small_ring):
    saves = {}
    for who, value in (("participant", "0.92041"), ("colleague", "0.92042")):
        typist = Typist(small_ring, who=who)
        saves[value] = partial(typist.post, "table/", typist.form(at(value=value)), headers=JSON)
    answers = dict(zip(saves, at_once(*saves.values()), strict=True))
    assert sorted(answer.status_code for answer in answers.values()) == [200, 409]
    draft = work_on(small_ring.participant, small_ring.visit(2)).content.canonical().decode()
    for value, answer in answers.items():
        assert (value in draft) == (answer.status_code == 200)


def meanwhile(write):
    """Write on another connection, and wait for it. Under the caller's lock that would never end."""
    assert not connection.in_atomic_block

    def do():
        with closing(connection):
            write()

    with ThreadPoolExecutor(1) as other:
        other.submit(do).result()


@pytest.mark.parametrize("others_key", [None, "conclusions", "discussion"])
def test_the_editor_builds_the_report_before_it_takes_the_lock(small_ring, monkeypatch, others_key):
    url, client = small_ring.url("report/text/discussion/"), be(Client(), small_ring.coordinator)
    tab = open_form(client, url)
    other, others_manuscript = small_ring.coordinator, wording.manuscript_of(small_ring.comparison)
    under_lock, current_material = [], manuscript.current_material

    def building(comparison, tables):
        under_lock.append(connection.in_atomic_block)
        if others_key and len(under_lock) == 1:
            meanwhile(lambda: wording.write(other, key=others_key, text="Theirs.", built=others_manuscript))
        return current_material(comparison, tables)

    monkeypatch.setattr(manuscript, "current_material", building)
    answer = client.post(url, tab | {"text": "Mine."})

    assert under_lock == ([False, True] if others_key else [False]), "again only after a change"
    saved = dict(small_ring.comparison.wordings.values_list("key", "text"))
    if others_key == "discussion":
        assert saved == {"discussion": "Theirs."}
        assert "Theirs." in answer.text
        assert "Mine." in answer.text
    else:
        assert saved.pop("discussion") == "Mine."
        assert saved == ({"conclusions": "Theirs."} if others_key else {})
