"""A comparison in which anything may happen, and a diligent team that takes it one step nearer its final report.

All is done by the real actions, as people with their present rights. The site's operator never helps, and nobody acts
for a laboratory that has closed. Only the pilot laboratory is taken never to close, though its people may all leave.
"""

from itertools import count

from django.core.exceptions import ValidationError
from msgspec.structs import replace

from kcportal.circulation.actions.editing import insert_visit
from kcportal.circulation.actions.forms import record_departure, record_receipt
from kcportal.circulation.actions.routes import plan_routes, start_measuring
from kcportal.comparisons.actions import accounts, ballots, invitations, joining, laboratories, members
from kcportal.comparisons.actions.protocol import propose_protocol
from kcportal.comparisons.guards import actors_in
from kcportal.comparisons.models import Ballot, Laboratory, Role
from kcportal.evaluation.actions import decisions
from kcportal.jobs.actions import run_here
from kcportal.jobs.registry import JobError
from kcportal.jobs.runner import UNEXPECTED
from kcportal.reports import reading
from kcportal.reports.actions import approval, comments, issuing, versions
from kcportal.reports.status import VersionStatus
from kcportal.submissions.actions.proposals import propose_change
from kcportal.submissions.actions.signing import sign_results
from kcportal.submissions.building import content_of
from kcportal.submissions.results import signed_tables
from tests.support.cast import make_cast, person
from tests.support.circulation import START
from tests.support.reports import ONE_MEASURAND

WHY = "For a good reason."
MOST_STEPS = 60


class World:
    def __init__(self, *, sealed, coordinator_works_at):
        self.cast = make_cast(replace(ONE_MEASURAND, sealed=sealed))
        self.administrator = person("administrator", is_administrator=True)
        self.closed = set()  # the keys of laboratories that will never answer again
        self.numbers = count(1)
        self.failure = ""  # of the last job
        if coordinator_works_at:
            self.join(self.cast.coordinator, self.cast.lab(coordinator_works_at))

    @property
    def comparison(self):
        return self.cast.comparison

    def actors(self):
        return actors_in(self.comparison)

    def coordinator(self):
        """One who sees the results, if there is such a one."""
        coordinators = [actor for actor in self.actors() if actor.is_coordinator]
        return max(coordinators, key=lambda actor: actor.sees_all_results, default=None)

    def someone_of(self, laboratory):
        if laboratory.pk in self.closed:
            return None
        return next((actor for actor in self.actors() if actor.works_for(laboratory)), None)

    def newcomer(self):
        return person(f"newcomer{next(self.numbers)}")

    def join(self, actor, laboratory):
        members.add_member(actor, user=actor.user, role=laboratory.role, laboratory=laboratory)

    def invite(self, actor, user, role, laboratory=None):
        link = invitations.invite(actor, email=user.email, role=role, laboratory=laboratory).link
        joining.accept(joining.invitee_of(self.comparison.slug, link.split("/")[-2]), user=user)

    def add_laboratory(self, actor):
        return laboratories.add_laboratory(actor, acronym=f"LAB{next(self.numbers)}")

    def new_results(self, visit):
        return content_of(visit, {("a", "p1"): (f"0.92{next(self.numbers):04}", "0.002")})

    def run_jobs(self):
        for run in self.comparison.runs.filter(job__state="waiting"):
            try:
                run_here(run.job)
            except JobError as error:
                self.failure = str(error)
                # A refusal is part of life here. A crash is not.
                assert self.failure != UNEXPECTED

    # The way on

    def finish(self):
        steps = []
        while self.comparison.stage != "final":
            assert len(steps) < MOST_STEPS, f"A dead end, after {steps[-6:]}. {self.failure}"
            steps.append(self.step())

    def step(self):
        """Do the next thing that the final report needs, and say what it was."""
        comparison, coordinator = self.comparison, self.coordinator()
        if comparison.runs.filter(job__state="waiting").exists():
            self.run_jobs()
            return "ran a job"
        if coordinator is None:
            email = self.newcomer().email
            accounts.appoint_coordinator(actor=self.administrator, comparison=comparison, email=email, reason=WHY)
            return "appointed a coordinator"
        if comparison.stage != "planning" and not coordinator.sees_all_results:
            return self._get_past_the_seal(coordinator)
        pilot = comparison.laboratories.get(kind="pilot")
        if self.someone_of(pilot) is None:
            self.invite(coordinator, self.newcomer(), Role.PILOT, pilot)
            return "found a pilot"
        if ballot := comparison.ballots.filter(state=Ballot.State.OPEN).first():
            return self._end(coordinator, ballot)
        if comparison.stage == "planning":
            return self._plan(coordinator)
        if exclusion := comparison.exclusions.first():
            decisions.include_again(coordinator, exclusion=exclusion)
            return "included a result again"
        if len({signed.laboratory for signed in signed_tables(comparison) if signed.points}) < 2:
            return self._get_results(coordinator)
        return self._report(coordinator)

    def measure(self, actor):
        """Carry the set to the end of its route. Every laboratory that can, signs."""
        for visit in self.comparison.visits.on_route():
            visit.refresh_from_db()
            if visit.status == "in-transit":
                record_receipt(actor, visit=visit, received_on=START, signature="Signer")
                visit.refresh_from_db()
            if visit.awaits_results and (signer := self.someone_of(visit.laboratory)):
                sign_results(signer, visit=visit, content=self.new_results(visit))
            if visit.is_to_be_sent_on:
                record_departure(actor, visit=visit, departed_on=START, signature="Signer")

    def _get_past_the_seal(self, coordinator):
        own = coordinator.laboratory
        if own.pk in self.closed or not own.visits.on_route().exists():
            laboratories.withdraw_laboratory(coordinator, laboratory=own, reason=WHY)
            return "withdrew their own laboratory"
        if not coordinator.works_for(own):
            self.join(coordinator, own)
        self.measure(coordinator)
        return "signed their own results"

    def _end(self, coordinator, ballot):
        answers = dict(ballot.votes.values_list("laboratory", "agrees"))
        voters = list(ballot.voters())
        try:
            for laboratory in voters:
                if actor := self.someone_of(laboratory):
                    ballots.vote(actor, ballot=ballot, agrees=True)
                elif laboratory.pk not in answers:
                    ballots.pass_over(coordinator, ballot=ballot, laboratory=laboratory, reason=WHY)
        except ValidationError as error:
            self.failure = str(error)
        # It is still open if a laboratory objected before it fell silent.
        ballots.close_ballot(coordinator, ballot=ballot)
        return f"ended the ballot on {ballot.subject}"

    def _plan(self, coordinator):
        comparison = self.comparison
        if comparison.laboratories.taking_part().count() < 2:
            return self._add_by_amendment(coordinator)
        if comparison.agreed_at is None:
            propose_protocol(coordinator)
            return "proposed the protocol"
        plan_routes(coordinator, pattern="ring", start_on=START)
        start_measuring(coordinator)
        return "started the measurements"

    def _add_by_amendment(self, coordinator):
        if not self.comparison.laboratories.filter(status=Laboratory.Status.PROPOSED).exists():
            self.add_laboratory(coordinator)
        propose_protocol(coordinator, reason=WHY)
        return "proposed a further laboratory"

    def _get_results(self, coordinator):
        """Fewer than two laboratories have results."""
        comparison = self.comparison
        reporting = {signed.laboratory for signed in signed_tables(comparison) if signed.points}
        if comparison.draft_a_issued_at:
            visit = comparison.visits.exclude(signed_at=None).exclude(laboratory__in=reporting)
            visit = visit.filter(laboratory__status__in=Laboratory.TAKING_PART).first()
            propose_change(coordinator, visit=visit, content=self.new_results(visit), reason=WHY)
            return "proposed to put withdrawn results back"
        others = comparison.laboratories.taking_part().exclude(kind="pilot").exclude(pk__in=self.closed).first()
        if others is None:
            return self._add_by_amendment(coordinator)
        if self.someone_of(others) is None:
            self.invite(coordinator, self.newcomer(), Role.PARTICIPANT, others)
        if not others.visits.on_route().exists():
            insert_visit(coordinator, after=comparison.visits.on_route().last(), laboratory=others)
        self.measure(coordinator)
        return "measured"

    def _report(self, coordinator):
        comparison = self.comparison
        if comment := reading.unanswered_comments(comparison).first():
            comments.answer(coordinator, comment=comment, text=WHY)
            return "answered a comment"
        # The team presses only those buttons that the report's page shows.
        seen = reading.versions_for(coordinator)
        status = VersionStatus(coordinator, seen[0]) if seen else None
        if status is None or status.changed or reading.awaits_draft_b(comparison):
            versions.generate(coordinator)
            return "generated a version"
        version = status.version
        if status.can_issue:
            issuing.issue(coordinator, version=version, skip_reason=WHY)
        elif status.can_reopen:
            issuing.reopen_ballot(coordinator, version=version)
        elif status.can_make_final:
            approval.make_final(coordinator, version=version, approved_elsewhere=WHY)
        for reviewer in status.yet_to_approve:
            approval.approve(reviewer, version=version)
        return f"went on with {version}"
