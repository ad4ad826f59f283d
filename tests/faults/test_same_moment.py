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
from kcportal.reports.fingerprints import changed_since
from tests.faults.watching import type_correction
from tests.submissions.typist import hidden
from tests.support.cast import person
from tests.support.circulation import take_mail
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
