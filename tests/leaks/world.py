"""One small comparison from planning to publication, with something planted wherever a laboratory can put it."""

import io
from datetime import date

from msgspec.structs import replace
from PIL import Image, PngImagePlugin

from kcportal.accounts import administration
from kcportal.circulation.actions import artefacts, forms, measurands, routes, samples, schedule
from kcportal.comparisons.access import Actor
from kcportal.comparisons.actions import ballots, invitations, laboratories, lifecycle, members, protocol
from kcportal.comparisons.guards import actors_of
from kcportal.comparisons.models import Role
from kcportal.comparisons.protocol import Method, Reporting
from kcportal.evaluation.actions import checks, claims, decisions, notices, questions, stages
from kcportal.evaluation.inputs import current_inputs
from kcportal.evaluation.models import Step
from kcportal.evaluation.tasks import start_evaluation
from kcportal.jobs.actions import run_here
from kcportal.jobs.models import Job
from kcportal.portal.reminders import remind
from kcportal.reports.actions import approval, comments, executive, issuing, publishing, wording
from kcportal.submissions.actions import drafts, proposals, signing
from kcportal.submissions.building import content_of, entry
from kcportal.submissions.content import BudgetRow, Facility
from kcportal.submissions.drafts import draft_of, work_on
from kcportal.submissions.files.actions import accept_upload
from kcportal.submissions.files.held import HeldFile
from kcportal.submissions.files.intake import Intake
from kcportal.submissions.files.preview import fingerprint_of, preview_visit
from kcportal.submissions.layout import layout_of
from tests.leaks import plants
from tests.leaks.fetching import Visitor, undone
from tests.leaks.rules import PEOPLE
from tests.support import reports
from tests.support.cast import PROTOCOL, make_cast, person
from tests.support.circulation import START, day

ROUTE = ("PILOT", "BETA", "ALPHA", "GONE", "BETA", "PILOT")
STAFF = {"PILOT": "pilot", "ALPHA": "participant", "BETA": "rival", "GONE": "withdrawn"}
MEASURAND = ("a", "p1")


class World:
    """`shift` turns a laboratory's acronym and planted value into the value that it reports."""

    def __init__(self, *, relative=False):
        self.shift = lambda acronym, value: value
        self.u = "0.2" if relative else "0.002"
        self.cast = cast = make_cast(
            replace(
                PROTOCOL,
                artefact_types=PROTOCOL.artefact_types[:1],
                reporting=Reporting(full=True, relative=relative),
                method=Method(difference="relative" if relative else "absolute", outliers=2),
            )
        )
        gone = laboratories.add_laboratory(cast.coordinator, acronym="GONE")
        members.add_member(cast.operator, user=person("withdrawn"), role=Role.PARTICIPANT, laboratory=gone)
        person("administrator", is_administrator=True)
        self.visitors = {name: Visitor(None if name == "anonymous" else person(name)) for name in PEOPLE}
        self.plan()

    def actor(self, name):
        return actors_of(person(name))[self.cast.key]

    def stages(self):
        """Each stage's name, while the comparison stands there."""
        yield "planning"
        self.circulate()
        self.measure()
        yield "measuring"
        with undone():
            self.seal()
            yield "sealed"
        self.check()
        self.single_out(["BETA"])
        draft = reports.generate(self.cast)
        yield "pre-draft-a"
        with undone():
            lifecycle.abandon_comparison(self.cast.coordinator, reason="The artefact broke.")
            yield "abandoned"
        change = self.issue(draft)
        yield "draft-a"
        ballots.close_ballot(self.cast.coordinator, ballot=change)
        draft = reports.draft_b(self.cast, self.cast.comparison.versions.get())
        comments.comment(self.cast.reviewer, version=draft, section="front", text=plants.DRAFT_B_COMMENT.text)
        yield "draft-b"
        approval.approve(self.cast.reviewer, version=draft)
        reports.finish(approval.make_final(self.cast.coordinator, version=draft))
        executive.issue_executive_report(self.actor("coordinator"))
        yield "final"
        publishing.publish(self.cast.coordinator)
        yield "published"

    def plan(self):
        cast, beta = self.cast, self.cast.lab("BETA")
        for role in (Role.PARTICIPANT, Role.COORDINATOR):
            leaver = members.add_member(cast.operator, user=person("removed"), role=role, laboratory=beta)
        members.remove_member(cast.coordinator, member=leaver)
        offer = invitations.invite(cast.coordinator, email="new@example.org", role=Role.PARTICIPANT, laboratory=beta)
        site_link = administration.invite(actor=person("administrator"), email="newer@example.org")
        self.keys = {"invitation": offer.link.split("/")[-2], "site": site_link.split("/")[-2]}
        routes.add_set(cast.coordinator, name="1", route=list(map(cast.lab, ROUTE)), start_on=START)
        earlier = artefacts.EarlierCalibration("p1", date(2024, 1, 8), plants.CALIBRATION.text, "0.002")
        artefacts.set_calibrations(cast.pilot, artefact=cast.comparison.artefacts.get(), calibrations=[earlier])
        assigned = samples.TypedValue(MEASURAND, "", plants.ASSIGNED.text, "0.002")
        terms = samples.TypedTerms(MEASURAND, u_between="0", u_stability=plants.STABILITY_TERM.text)
        samples.set_from_table(cast.pilot, values=[assigned], terms=[terms])
        studied = [[plants.HOMOGENEITY_SAMPLE.text, plants.HOMOGENEITY.text, "0.94"], ["2", "0.95"]]
        samples.set_homogeneity(cast.pilot, measurand=MEASURAND, measurements=studied)
        ballot = protocol.propose_protocol(cast.coordinator)
        ballots.vote(cast.rival, ballot=ballot, agrees=True, comment=plants.VOTE.text)

    def circulate(self):
        cast = self.cast
        protocol.record_protocol_agreed_elsewhere(cast.coordinator, comment="Agreed at the meeting.")
        routes.start_measuring(cast.coordinator)
        measurands.withdraw_measurands(cast.coordinator, measurands=[("a", "p2")], reason="No lamp.")
        schedule.report_delay(cast.rival, visit=cast.visit(2), reason=plants.DELAY.text, expected_on=day(400))
        cleaned = {"cleaned": True, "cleaned_details": plants.FORM_B2.text}
        damaged = {"damaged": True, "damaged_details": plants.FORM_B1.text}
        damaged["photographs"] = [forms.Photograph(**picture(plants.PHOTOGRAPH))]
        for step in range(1, len(ROUTE)):
            sent = {"visit": cast.visit(step), "departed_on": day(10 * step), "signature": "Signer"}
            forms.record_departure(self._host(step), **sent, **(cleaned if step == 2 else {}))
            got = {"visit": cast.visit(step + 1), "received_on": day(10 * step + 2), "signature": "Signer"}
            forms.record_receipt(self._host(step + 1), **got, **(damaged if step == 1 else {}))

    def measure(self):
        """All but the pilot's last visit."""
        cast, rival, visit = self.cast, self.cast.rival, self.cast.visit(2)
        self._sign(1, plants.PILOTS_RESULT.text)
        self._sign(2, plants.SUPERSEDED.text, technique=plants.OLD_TECHNIQUE.text)
        self._correct_by_upload(visit)
        self._sign(3, "0.9251")
        self._sign(4, plants.GONE_RESULT.text, plants.GONE_COMPONENT.text, technique=plants.GONE_TECHNIQUE.text)
        self._sign(5, plants.SECOND_ROUND.text, plants.COMPONENT.text, technique=plants.TECHNIQUE.text)
        diagram = drafts.attach_diagram(rival, visit=visit, **picture(plants.DRAFT_DIAGRAM))
        drafts.attach_diagram(rival, visit=visit, **picture(plants.TECHNIQUE_PICTURE))
        self._save(visit, self._content(2, plants.DRAFT.text, notes=plants.DRAFT_NOTES.text, diagram=diagram.pk))
        gone = cast.lab("GONE")
        decisions.exclude(cast.coordinator, laboratory=gone, measurands=[MEASURAND], reason=plants.GONE_EXCLUSION.text)
        run_here(start_evaluation(cast.coordinator).job)
        laboratories.withdraw_laboratory(self.actor("withdrawn"), laboratory=gone, reason=plants.GONE_REASON.text)
        failing = start_evaluation(cast.coordinator).job
        Job.objects.filter(pk=failing.pk).update(state=Job.State.FAILED, message=plants.JOB_ERROR.text)
        remind(cast.operator, today=day(4000))

    def seal(self):
        coordinator = self.cast.coordinator
        protocol.edit_protocol(coordinator, what="the seal", sealed=True)
        protocol.record_protocol_agreed_elsewhere(coordinator, comment="Agreed at the meeting.")
        members.add_member(coordinator, user=coordinator.user, role=Role.COORDINATOR, laboratory=self.cast.lab("PILOT"))

    def check(self):
        cast = self.cast
        self._sign(6, "0.9249")
        stages.start_checks(cast.coordinator)
        questions.ask(cast.participant, laboratory=cast.lab("BETA"), text=plants.QUESTION.text)
        checks.review_step(cast.rival, step=Step.BUDGETS, comment=plants.REVIEW.text)
        wording.write(cast.coordinator, key="discussion", text=plants.UNISSUED_TEXT.text)
        wording.restore(cast.coordinator, key="discussion")
        file = wording.add_picture(cast.coordinator, **picture(plants.OWN_PICTURE))
        for plant in (plants.OWN_SECTION, plants.REMOVED_SECTION):
            text = f"![{plant.text}]({file})"
            own = wording.write_section(cast.coordinator, title=plant.text, text=text, place="appendix")
        wording.restore(cast.coordinator, key=own.key)

    def single_out(self, acronyms):
        """What a coordinator does about an outlier."""
        coordinator = self.cast.coordinator
        for acronym in acronyms:
            laboratory = self.cast.lab(acronym)
            notice = notices.send_notice(coordinator, laboratory=laboratory)
            notices.answer_notice(self.actor(STAFF[acronym]), notice=notice, answer=plants.NOTICE_ANSWER.text)
            decisions.exclude(coordinator, laboratory=laboratory, measurands=[MEASURAND], reason=plants.EXCLUSION.text)
            decisions.drop(coordinator, visit=laboratory.visits.latest("step"), reason=plants.DROP.text)

    def outliers(self):
        """By the protocol's rule."""
        inputs = current_inputs(self.cast.comparison)
        [measurand] = inputs.evaluate_by(inputs.method).to_json()["measurands"]
        return [each["lab"] for each in measurand["labs"] if each["outlier"]]

    def issue(self, draft):
        """Gives the ballot on a change of the rival's results."""
        cast = self.cast
        issuing.issue(cast.coordinator, version=draft, note=plants.DRAFT_A_NOTE.text, skip_reason="Agreed.")
        comments.comment(cast.rival, version=draft, section="front", text=plants.DRAFT_A_COMMENT.text)
        stated = {"overall": plants.CLAIM.text, "corrective_action": plants.CORRECTIVE_ACTION.text}
        claims.claim(cast.rival, laboratory=cast.lab("BETA"), relative=False, each={}, **stated)
        changed = self._content(2, plants.PROPOSED.text, plants.COMPONENT.text, notes=plants.NOTES.text)
        return proposals.propose_change(cast.rival, visit=cast.visit(2), content=changed, reason="A slip.")

    def _correct_by_upload(self, visit):
        rival = self.cast.rival
        rows = f"artefact,point,value,u\nA,500 nm,{self.shift('BETA', plants.RESULT.text)},0.002\n"
        file = HeldFile(f"{plants.UPLOAD.text}.csv", rows.encode())
        shown = fingerprint_of(preview_visit(rival, visit, file, Intake({})))
        accept_upload(rival, visit=visit, file=file, answers={}, fingerprint=shown)
        self._save(visit, self._content(2, plants.RESULT.text, plants.COMPONENT.text, notes=plants.NOTES.text))
        layout = layout_of(rival.comparison, visit)
        shown = signing.as_it_would_be_signed(layout, work_on(rival, visit).content).content.sha256()
        revision = signing.sign_draft(rival, visit=visit, sha256=shown, reason=plants.REASON.text)
        signing.attach_scan(rival, revision=revision, **picture(plants.SCAN))

    def _host(self, step):
        return self.actor(STAFF[ROUTE[step - 1]])

    def _content(self, step, value, component="Lamp", **facility):
        result = entry(self.shift(ROUTE[step - 1], value), self.u, u_a=0, u_b=self.u)
        budget = [BudgetRow(name=component, u={"p1": self.u}, rho="0.5")]
        visit = self.cast.visit(step)
        return content_of(visit, {MEASURAND: result}, budgets={"a": budget}, facility=Facility(**facility))

    def _sign(self, step, *content, **facility):
        signing.sign_results(
            self._host(step), visit=self.cast.visit(step), content=self._content(step, *content, **facility)
        )

    def _save(self, visit, content):
        rival = self.cast.rival
        drafts.save_draft(rival, visit=visit, content=content, version=draft_of(rival, visit).version)


def picture(plant):
    """With the word in its name and in its bytes."""
    file, words = io.BytesIO(), PngImagePlugin.PngInfo()
    words.add_text("Title", plant.text)
    Image.new("RGB", (4, 4)).save(file, "PNG", pnginfo=words)
    return {"name": f"{plant.text}.png", "content": file.getvalue()}


def other_comparison():
    """In Pre-Draft A, where its coordinator, who is its pilot too, may do the most. Gives its slug."""
    user = person("other-coordinator")
    user.can_create_comparisons = True
    user.save()
    actor = lifecycle.create_comparison(user, identifier="OTHER.T-K2", protocol=PROTOCOL)
    pilot = laboratories.add_laboratory(actor, acronym="PILOT", kind="pilot")
    beta = laboratories.add_laboratory(actor, acronym="BETA")
    operator = Actor.operator(actor.comparison)
    members.add_member(operator, user=user, role=Role.PILOT, laboratory=pilot)
    members.add_member(operator, user=person("other-participant"), role=Role.PARTICIPANT, laboratory=beta)
    routes.add_set(actor, name="1", route=[pilot, beta, pilot], start_on=START)
    protocol.record_protocol_agreed_elsewhere(actor, comment="Agreed at the meeting.")
    routes.start_measuring(actor)
    first = actor.comparison.visits.get(step=1)
    signing.sign_results(actor, visit=first, content=content_of(first, {MEASURAND: ("0.9", "0.001")}))
    stages.start_checks(actor)
    return actor.comparison.slug
