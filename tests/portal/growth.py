"""A star that has more of everything, the larger its size is. Each method takes it to its next stage."""

from itertools import product

from msgspec.structs import replace

from kcportal.circulation.actions import artefacts, forms, measurands, routes, schedule
from kcportal.comparisons.access import Actor
from kcportal.comparisons.actions import ballots, invitations, laboratories, lifecycle, members, protocol
from kcportal.comparisons.models import Role
from kcportal.comparisons.protocol import ArtefactType, Method, Point, Protocol, Reporting
from kcportal.evaluation.actions import checks, claims, decisions, notices, questions, stages
from kcportal.evaluation.models import Step
from kcportal.reports.actions import approval, comments, executive, issuing, publishing, versions
from kcportal.submissions.actions import proposals, signing
from kcportal.submissions.building import content_of
from kcportal.submissions.content import BudgetRow
from tests.support.cast import person
from tests.support.circulation import START, day, png
from tests.support.reports import finish

WHY = "It is simulated."


class Star:
    """`actors` has one person for each laboratory. The first, the pilot, also coordinates."""

    def __init__(self, size):
        self.size, self.points = size, [f"p{n}" for n in range(size)]
        kind = ArtefactType(key="", name="", points=tuple(Point(key=key, label=key) for key in [*self.points, "gone"]))
        kinds = tuple(replace(kind, key=f"t{n}", name=f"Filter {n}") for n in range(size))
        written = Protocol(
            quantity="transmittance",
            artefact_types=kinds,
            reporting=Reporting(full=True),
            corrections=("temperature",),
            method=Method(difference="relative"),
        )
        self.user = person("pilot", can_create_comparisons=True, is_administrator=True)
        self.comparison = lifecycle.create_comparison(self.user, identifier=f"S{size}", protocol=written).comparison
        self.actors = [self._join("PILOT", "pilot"), *(self._join(f"LAB{n}", "participant") for n in range(size))]
        self.pilot = self.actors[0]
        routes.plan_routes(self.pilot, pattern="star", start_on=START)

    def measure(self):
        self._agree(protocol.propose_protocol(self.pilot))
        routes.start_measuring(self.pilot)
        for visit in self.comparison.visits.all():
            self._visit(visit)
        for artefact in self.comparison.artefacts.filter(set__name="1"):
            earlier = [artefacts.EarlierCalibration(point, START, "0.9", "0.01") for point in self.points]
            artefacts.set_calibrations(self.pilot, artefact=artefact, calibrations=earlier)
            measurands.withdraw_measurands(self.pilot, measurands=[(artefact.artefact_type, "gone")], reason=WHY)

    def check(self):
        stages.start_checks(self.pilot)
        for number, actor in enumerate(self.actors[1:]):
            laboratory = actor.laboratory
            questions.reply(actor, question=questions.ask(self.pilot, laboratory=laboratory, text="Why?"), text=WHY)
            checks.review_step(actor, step=Step.BUDGETS, comment=WHY)
            notices.answer_notice(actor, notice=notices.send_notice(self.pilot, laboratory=laboratory), answer=WHY)
            decisions.exclude(self.pilot, laboratory=laboratory, measurands=[(f"t{number}", "p0")], reason=WHY)
            last = self.comparison.visits.get(set__name=str(number + 1), step=3)
            decisions.drop(self.pilot, visit=last, artefact=last.artefacts.get(artefact_type="t1"), reason=WHY)
            self.version = finish(versions.generate(self.pilot))
        notices.send_notice(self.pilot, laboratory=self.pilot.laboratory)

    def discuss(self):
        self.ballot = issuing.issue(self.pilot, version=self.version, skip_reason=WHY).ballot
        for actor in self.actors:
            said = comments.comment(actor, version=self.version, section="introduction", text="Why?")
            comments.answer(self.pilot, comment=said, text=WHY)
            claims.claim(actor, laboratory=actor.laboratory, relative=False, overall="0.02", each={})
        for actor in self.actors[1:]:
            proposals.propose_withdrawal(actor, laboratory=actor.laboratory, reason=WHY)

    def agree(self):
        for ballot in self.comparison.ballots.filter(kind="change"):
            ballots.close_ballot(self.pilot, ballot=ballot)
        self._agree(self.ballot)
        self.version = finish(self.comparison.runs.first())
        executive.issue_executive_report(self.pilot)

    def publish(self):
        finish(approval.make_final(self.pilot, version=self.version, approved_elsewhere=WHY))
        publishing.publish(self.pilot)

    def _join(self, acronym, kind):
        operator = Actor.operator(self.comparison)
        laboratory = laboratories.add_laboratory(operator, acronym=acronym, kind=kind)
        invitations.invite(operator, email=f"new@{acronym}.example.org", role=Role(kind), laboratory=laboratory)
        user = person(acronym.lower())
        return Actor.of(members.add_member(operator, user=user, role=Role(kind), laboratory=laboratory))

    def _agree(self, ballot):
        for actor in self.actors:
            ballots.vote(actor, ballot=ballot, agrees=True)

    def _visit(self, visit):
        actor = next(actor for actor in self.actors if actor.laboratory == visit.laboratory)
        form = {"visit": visit, "signature": "Signer"}
        if visit.step == 2:
            schedule.report_delay(actor, visit=visit, reason=WHY, expected_on=day(300))
            form |= {"damaged": True, "damaged_details": WHY, "affected": list(visit.artefacts.all())}
            form["photographs"] = [forms.Photograph(f"{n}.png", png((4, 4))) for n in range(self.size)]
        if visit.step > 1:
            forms.record_receipt(actor, received_on=day(visit.step), **form)
        if visit.step < 3:
            forms.record_departure(actor, departed_on=day(visit.step), **form)
        kinds = [kind.key for kind in self.comparison.protocol.artefact_types]
        budgets = dict.fromkeys(kinds, (BudgetRow(name="Stray light", u=dict.fromkeys(self.points, "0.01")),))
        for number in range(self.size if visit.step == 2 and visit.set.name == "1" else 1):
            values = dict.fromkeys(product(kinds, self.points), (f"0.9{number}{visit.step}", "0.01"))
            signing.sign_results(actor, visit=visit, content=content_of(visit, values, budgets=budgets), reason=WHY)
