"""Whatever people do, some permitted sequence leads to the final report, and nobody sees what they must not.

Each walk ends by taking the comparison to its final report. That also proves a way on from every state that it passed
through, since the rest of the walk was itself permitted.

Chance alone seldom finds a mishap that takes several steps in the right order. So most walks begin with an opening
that leads into one, and go on at random. The walks are seeded: `WALKS=300 WALK_SEED=2` makes more, and others.
"""

import os
from contextlib import nullcontext, suppress

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.http import Http404
from hypothesis import HealthCheck, Phase, seed, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from kcportal.accounts.actions import rename
from kcportal.comparisons.actions import accounts, ballots, laboratories, members
from kcportal.comparisons.actions.protocol import propose_protocol
from kcportal.comparisons.models import Role
from kcportal.evaluation.actions import decisions, stages
from kcportal.reports import reading
from kcportal.reports.actions import comments, versions
from kcportal.submissions.actions import proposals, signing
from tests.support.api import Api
from tests.way_on.world import WHY, World

WALKS = int(os.environ.get("WALKS", "4"))
ANY = st.integers(0, 11)  # picks one of whatever there is at that moment
MEASURING, SIGNED, DRAFT_A, DRAFT_B = 3, 4, 7, 9  # how many of the team's steps lead there
ALPHA, BETA = 1, 2  # their places among the laboratories, and on the route


class NothingToPickError(Exception):
    pass


def pick(things, number):
    things = list(things)
    if not things:
        raise NothingToPickError
    return things[number % len(things)]


def a_former_coordinator_returns_and_revises(walk):
    walk.start(SIGNED, sealed=True, coordinator_works_at=None)
    walk.a_coordinator_hands_over_and_returns_as_a_participant(where=ALPHA)
    walk.results_are_seen_by_the_right_people()
    walk.results_are_signed_or_revised(which=ALPHA)
    assert walk.revised_knowingly


def the_sealed_coordinators_laboratory_closes(walk):
    walk.start(MEASURING, sealed=True, coordinator_works_at="BETA")
    walk.world.closed.add(walk.laboratory(BETA).pk)


def a_laboratory_objects_to_draft_a_and_closes(walk):
    walk.start(DRAFT_A, sealed=False, coordinator_works_at="PILOT")
    walk.a_laboratory_answers_or_not(which=0, where=BETA, what="objects")
    walk.a_ballot_fails(which=0)
    walk.world.closed.add(walk.laboratory(BETA).pk)


def the_only_coordinator_is_lost_during_a_change_to_draft_b(walk):
    walk.start(DRAFT_B, sealed=False, coordinator_works_at=None)
    walk.results_are_signed_or_revised(which=BETA)
    walk.an_account_is_deactivated_or_reactivated(who=0)
    assert walk.world.coordinator() is None


OPENINGS = [
    a_former_coordinator_returns_and_revises,
    the_sealed_coordinators_laboratory_closes,
    a_laboratory_objects_to_draft_a_and_closes,
    the_only_coordinator_is_lost_during_a_change_to_draft_b,
]


def has_an_open_ballot(walk):
    return walk.world.comparison.ballots.filter(state="open").exists()


class Comparing(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.is_opening = True
        self.world = None
        self.scripts = {}  # by person: the API, with a token made when they were first seen
        self.removed = set()  # people whose script's token is from before their removal
        self.knowing = set()  # people who could once see another laboratory's signed results before Draft A
        self.revised_knowingly = set()  # laboratories that revised their results with such a person among them
        self.turn = 0

    @initialize(
        opening=st.sampled_from([None, *OPENINGS]),
        sealed=st.booleans(),
        coordinator_works_at=st.sampled_from([None, "PILOT", "BETA"]),
        head_start=st.sampled_from([0, MEASURING, SIGNED, DRAFT_A, DRAFT_B]),
    )
    def begin(self, opening, sealed=False, coordinator_works_at=None, head_start=0):
        self.walk = transaction.atomic()
        self.walk.__enter__()
        if opening:
            opening(self)
        else:
            self.start(head_start, sealed=sealed, coordinator_works_at=coordinator_works_at)
        self.is_opening = False

    def start(self, head_start, **setting):
        self.world = World(**setting)
        for _ in range(head_start):
            self.world.step()
        # Everyone gets a token now, so that whoever is removed has an old one.
        self.scripts = {actor.user: Api(actor) for actor in self.world.actors()}
        self.results_are_seen_by_the_right_people()

    def may_be_refused(self):
        """A random step is often not permitted. An opening's must be, or it would not lead where it says."""
        if self.is_opening:
            return nullcontext()
        return suppress(PermissionDenied, ValidationError, Http404, NothingToPickError)

    def teardown(self):
        if self.world is None:
            return
        try:
            self.world.finish()
            self.results_are_seen_by_the_right_people()
            self._check_what_the_report_discloses()
        finally:
            transaction.set_rollback(True)
            self.walk.__exit__(None, None, None)

    def coordinator(self):
        return pick(filter(None, [self.world.coordinator()]), 0)

    def laboratory(self, number):
        return pick(self.world.comparison.laboratories.all(), number)

    def someone_of(self, laboratory):
        return pick(filter(None, [self.world.someone_of(laboratory)]), 0)

    def member(self, number):
        """Also one who has left."""
        return pick(self.world.comparison.members.all(), number)

    def ballot(self, number):
        return pick(self.world.comparison.ballots.filter(state="open"), number)

    @rule(steps=st.integers(1, 3))
    def work_goes_on(self, steps):
        for _ in range(steps):
            if self.world.comparison.stage != "final":
                self.world.step()

    # People

    @rule(who=ANY, is_new=st.booleans(), role=st.sampled_from(Role), where=st.none() | ANY)
    def someone_joins(self, who, is_new, role, where):
        with self.may_be_refused():
            user = self.world.newcomer() if is_new else self.member(who).user
            if user.is_active:
                self.world.invite(self.coordinator(), user, role, None if where is None else self.laboratory(where))

    @rule(who=ANY)
    def someone_is_removed(self, who):
        with self.may_be_refused():
            member = self.member(who)
            members.remove_member(self.coordinator(), member=member)
            if member.user in self.scripts:
                self.removed.add(member.user)

    @rule(where=ANY)
    def a_coordinator_hands_over_and_returns_as_a_participant(self, where):
        with self.may_be_refused():
            leaving = self.coordinator().user
            self.world.invite(self.coordinator(), self.world.newcomer(), Role.COORDINATOR)
            members.remove_member(self.coordinator(), member=self.world.comparison.members.get(user=leaving))
            if leaving in self.scripts:
                self.removed.add(leaving)
            laboratory = self.laboratory(where)
            self.world.invite(self.coordinator(), leaving, laboratory.role, laboratory)

    @rule(who=ANY)
    def an_account_is_deactivated_or_reactivated(self, who):
        user, administrator = self.member(who).user, self.world.administrator
        if user.is_active:
            accounts.deactivate(actor=administrator, person=user, leave_without_coordinator=True)
            self.scripts.pop(user, None)
            self.removed.discard(user)
        else:
            accounts.reactivate(actor=administrator, person=user)

    @rule(who=ANY)
    def a_person_changes_name_and_address(self, who):
        user, number = self.member(who).user, next(self.world.numbers)
        rename(user=user, name=f"Person {number}")
        accounts.change_email(user=user, email=f"person{number}@example.org")

    # Laboratories

    @rule()
    def a_laboratory_is_proposed(self):
        with self.may_be_refused():
            self.world.add_laboratory(self.coordinator())
            propose_protocol(self.coordinator(), reason=WHY)

    @rule(which=ANY, how=st.sampled_from(["withdraws", "is disqualified", "closes"]))
    def a_laboratory_leaves(self, which, how):
        with self.may_be_refused():
            laboratory = pick(self.world.comparison.laboratories.exclude(kind="pilot"), which)
            if how == "closes":
                self.world.closed.add(laboratory.pk)
            elif how == "is disqualified":
                laboratories.disqualify_laboratory(self.coordinator(), laboratory=laboratory, reason=WHY)
            elif self.world.comparison.draft_a_issued_at:
                proposals.propose_withdrawal(self.someone_of(laboratory), laboratory=laboratory, reason=WHY)
            else:
                laboratories.withdraw_laboratory(self.someone_of(laboratory), laboratory=laboratory, reason=WHY)

    @rule(which=ANY)
    def a_laboratory_is_renamed(self, which):
        with self.may_be_refused():
            acronym = f"NEW{next(self.world.numbers)}"
            laboratories.edit_laboratory(self.coordinator(), laboratory=self.laboratory(which), acronym=acronym)

    # Results and reports

    @rule(which=ANY)
    def results_are_signed_or_revised(self, which):
        with self.may_be_refused():
            visit = pick(self.world.comparison.visits.on_route(), which)
            write = proposals.propose_change if self.world.comparison.draft_a_issued_at else signing.sign_results
            write(self.someone_of(visit.laboratory), visit=visit, content=self.world.new_results(visit), reason=WHY)
            is_known = any(
                actor.user in self.knowing for actor in self.world.actors() if actor.laboratory == visit.laboratory
            )
            if is_known and visit.revisions.count() > 1 and not self.world.comparison.draft_a_issued_at:
                self.revised_knowingly.add(visit.laboratory_id)

    @rule(which=ANY)
    def a_result_is_excluded(self, which):
        with self.may_be_refused():
            laboratory = self.laboratory(which)
            decisions.exclude(self.coordinator(), laboratory=laboratory, measurands=[("a", "p1")], reason=WHY)

    @rule()
    def the_checks_start_or_the_measurements_reopen(self):
        with self.may_be_refused():
            if self.world.comparison.stage == "measuring":
                stages.start_checks(self.coordinator())
            else:
                stages.reopen_measurements(self.coordinator(), reason=WHY)

    @rule(waits=st.booleans())
    def a_version_is_generated(self, waits):
        with self.may_be_refused():
            versions.generate(self.coordinator())
        if not waits:
            self.world.run_jobs()

    @rule(who=ANY)
    def someone_comments(self, who):
        with self.may_be_refused():
            version = pick(filter(None, [reading.latest_issued(self.world.comparison)]), 0)
            comments.comment(pick(self.world.actors(), who), version=version, section="results", text="Why?")

    # Ballots

    @precondition(has_an_open_ballot)
    @rule(which=ANY, where=ANY, what=st.sampled_from(["objects", "agrees", "is passed over"]))
    def a_laboratory_answers_or_not(self, which, where, what):
        with self.may_be_refused():
            ballot, laboratory = self.ballot(which), self.laboratory(where)
            if what == "is passed over":
                ballots.pass_over(self.coordinator(), ballot=ballot, laboratory=laboratory, reason=WHY)
            else:
                ballots.vote(self.someone_of(laboratory), ballot=ballot, agrees=what == "agrees", comment=WHY)

    @precondition(has_an_open_ballot)
    @rule(which=ANY)
    def a_ballot_fails(self, which):
        with self.may_be_refused():
            ballots.close_ballot(self.coordinator(), ballot=self.ballot(which))

    # What must hold all along

    @invariant()
    def results_are_seen_by_the_right_people(self):
        """The table of docs/security.md, stated again from the visits and the roles. The API is asked in turns."""
        comparison = self.world.comparison
        visits = list(comparison.visits.on_route().select_related("laboratory"))
        signed = {visit.laboratory for visit in visits if visit.signed_at}
        unfinished = {visit.laboratory for visit in visits if not visit.signed_at}
        every = set(comparison.laboratories.all())
        taking_part = {laboratory for laboratory in every if laboratory.status in ("invited", "accepted")}
        is_open = comparison.draft_a_issued_at is not None

        actors = self.world.actors()
        self.turn += 1
        for place, actor in enumerate(actors):
            own, roles = actor.laboratory, set(actor.roles)
            works = bool(roles & {"participant", "pilot"})
            is_sealed = comparison.sealed and own in taking_part and (own in unfinished or own not in signed)
            expected = {own} if works else set()
            if roles & {"pilot", "coordinator"} and (is_open or not is_sealed):
                expected = every
            elif is_open and works and own in taking_part:
                expected = taking_part
            assert {each for each in every if actor.sees_results_of(each)} == expected, actor

            if not is_open and (expected & signed) - {own}:
                self.knowing.add(actor.user)
            if actor.user in self.knowing and own is not None:
                assert own.could_see_others, f"What {actor} could see is forgotten."
            if place == self.turn % len(actors) or actor.user in self.removed:
                self._ask_the_api(actor, expected, with_results=signed & taking_part)

    def _ask_the_api(self, actor, expected, with_results):
        if actor.user in self.removed:
            self.scripts.pop(actor.user).get("results/", 403)
            self.removed.remove(actor.user)
        if actor.user not in self.scripts:
            self.scripts[actor.user] = Api(actor)
        shown = {row["lab"] for row in self.scripts[actor.user].items("results/")}
        allowed = {laboratory.acronym for laboratory in expected & with_results}
        # After Draft A a laboratory that has signed may have withdrawn its results.
        assert shown <= allowed if actor.comparison.draft_a_issued_at else shown == allowed

    def _check_what_the_report_discloses(self):
        comparison = self.world.comparison
        material = reading.latest_issued(comparison).material
        assert len(material.passed_over) == comparison.passed_over.filter(ballot__state="agreed").count()
        to_disclose = comparison.laboratories.taking_part().filter(pk__in=self.revised_knowingly)
        assert {each.acronym for each in to_disclose} <= {each.lab for each in material.revised}


@pytest.mark.slow
@pytest.mark.parametrize("opening", OPENINGS)
def test_there_is_a_way_on_from_each_opening(db, no_typesetting, opening):
    """The few random walks of an everyday run may miss any of them."""
    walk = Comparing()
    try:
        walk.begin(opening)
    finally:
        walk.teardown()


@pytest.mark.slow
def test_there_is_always_a_way_on(db, no_typesetting):
    walks = settings(
        max_examples=WALKS,
        stateful_step_count=15,
        deadline=None,
        database=None,
        # Shrinking would take many minutes, and fifteen steps can be read as they are.
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    run_state_machine_as_test(seed(int(os.environ.get("WALK_SEED", "1")))(Comparing), settings=walks)
