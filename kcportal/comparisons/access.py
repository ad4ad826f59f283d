"""Who sees what, and who may do what. Pages, the API, files, e-mail, history and jobs all ask here.

A rule named `sees_` guards reading, and a refusal is a 404. A rule named `may_` guards an action, and a refusal is a
403; the button that leads to the action asks the same rule.

Most rules serve one end. A comparison tests whether laboratories agree when each measures on its own, so none may learn
another's value while it can still change its own. Draft A is the turning point: it shows every result to every
participant, and from then on a result changes only if all agree.
"""

from dataclasses import dataclass

from django.db.models import Q

from kcportal.accounts.models import User

from .models import Audience, Comparison, Laboratory, Member, Role
from .stages import ENDED, Stage


@dataclass
class Actor:
    """A person as one comparison knows them; with no user, the portal itself or its operator at the command line."""

    comparison: Comparison
    user: User | None
    laboratory: Laboratory | None
    roles: tuple[Role, ...]

    @classmethod
    def of(cls, member: Member) -> "Actor":
        return cls(member.comparison, member.user, member.laboratory, member.roles)

    @classmethod
    def operator(cls, comparison: Comparison) -> "Actor":
        """Whoever runs a command can read the database anyway, so no seal binds them."""
        return cls(comparison, None, None, (Role.PILOT, Role.COORDINATOR))

    def __str__(self) -> str:
        if self.user is None:
            return "Site operator"
        return f"{self.user} ({self.laboratory})" if self.laboratory else str(self.user)

    # Who they are

    @property
    def roles_in_words(self) -> str:
        """Such as "Pilot, coordinator (ALPHA)"."""
        roles = ", ".join(self.roles).capitalize()
        return f"{roles} ({self.laboratory})" if self.laboratory else roles

    @property
    def is_coordinator(self) -> bool:
        return Role.COORDINATOR in self.roles

    @property
    def is_pilot(self) -> bool:
        return Role.PILOT in self.roles

    @property
    def is_reviewer(self) -> bool:
        return Role.REVIEWER in self.roles

    @property
    def oversees(self) -> bool:
        """The pilot and the coordinator run the comparison, so they see more than a participant does."""
        return self.is_pilot or self.is_coordinator

    @property
    def takes_part(self) -> bool:
        """Works for a laboratory that has not left."""
        return self.laboratory is not None and self.works_for(self.laboratory) and self.laboratory.takes_part

    def works_for(self, laboratory: Laboratory | None) -> bool:
        """A coordinator or reviewer may belong to a laboratory without working on its results."""
        own = laboratory is not None and laboratory == self.laboratory
        return own and (self.is_pilot or Role.PARTICIPANT in self.roles)

    @property
    def is_sealed_out(self) -> bool:
        """The protocol seals the results, and their own laboratory still has a visit to sign.

        A pilot or coordinator who also measures could otherwise move their own value towards the others'. A
        laboratory that has left can never sign again, so the seal no longer binds its people.
        """
        own = self.laboratory
        still_to_sign = own is not None and own.takes_part and own.has_visits_to_sign
        return self.comparison.sealed and still_to_sign and not self._draft_a_is_issued

    # Seeing

    @property
    def sees_all_results(self) -> bool:
        """Every laboratory's signed results, and with them evaluations and unissued reports.

        Those who run the comparison need them to watch the artefacts and to write the report.
        """
        return self.oversees and not self.is_sealed_out

    def sees_drafts_of(self, laboratory: Laboratory | None) -> bool:
        """Unsigned numbers are not yet the laboratory's word, so not even the pilot sees them."""
        return self.works_for(laboratory)

    def sees_forms_of(self, laboratory: Laboratory | None) -> bool:
        """Forms B.1 and B.2 and delays. No seal covers them, or a sealed pilot could not run the circulation."""
        return self.works_for(laboratory) or self.oversees

    @property
    def sees_calibrations(self) -> bool:
        """An artefact's earlier calibrations give its value away, as the pilot's own results do."""
        return self.is_pilot or self.sees_all_results

    @property
    def sees_assigned_values(self) -> bool:
        """With the studies of homogeneity and stability. They are the answer itself, so they open with the results."""
        return self.sees_all_results or self.sees_draft_a

    def sees_records_of(self, laboratory: Laboratory | None) -> bool:
        """Form A.1, uploads, every revision with its reason, and notices to check for errors.

        These never open to other participants: Draft A shows the results, and not the mistakes on the way to them.
        """
        return self.works_for(laboratory) or self.sees_all_results

    def sees_results_of(self, laboratory: Laboratory) -> bool:
        """The current signed numbers. This is the rule that hides a value from a rival until Draft A is issued.

        A laboratory that left before then is not in the report, so its numbers never open.
        """
        return self.sees_records_of(laboratory) or (self.sees_draft_a and laboratory.takes_part)

    @property
    def sees_budgets(self) -> bool:
        """The budgets, without values, of the laboratories that take part, and the relative data.

        They open in Pre-Draft A, so that an uncertainty is questioned before anyone knows whom a change would favour.
        """
        opened = self.comparison.stage == Stage.PRE_DRAFT_A or self._draft_a_is_issued
        return self.sees_all_results or (opened and self.sees_common_business)

    @property
    def sees_common_business(self) -> bool:
        """Ballots, and who has answered what. They are among the laboratories, so a reviewer has no part in them."""
        return self.takes_part or self.oversees

    @property
    def sees_draft_a(self) -> bool:
        """Draft A is confidential to the participants, because they may still object to it."""
        return self._draft_a_is_issued and self.sees_common_business

    @property
    def sees_draft_b(self) -> bool:
        """Issued versions of Draft B, and the final report. Reviewers judge only what the participants have agreed."""
        return self.sees_draft_a or self.is_reviewer

    def sees_equivalence_of(self, laboratory: Laboratory) -> bool:
        """A laboratory's own page of degrees of equivalence.

        It holds the laboratory's claimed capability, which other participants see only in an issued Executive Report.
        """
        return self.sees_all_results or (self.sees_draft_a and self.works_for(laboratory))

    def sees_report(self, *, is_issued: bool, is_draft_a: bool) -> bool:
        """A version, with its files and comments. One that is not issued holds results that may not be open yet."""
        if not is_issued:
            return self.sees_all_results
        return self.sees_draft_a if is_draft_a else self.sees_draft_b

    def sees_executive_report(self, *, is_issued: bool) -> bool:
        """Claims and corrective actions are for the members, and never for the public, even if the report is."""
        return self.sees_draft_b if is_issued else self.sees_all_results

    def sees(self, audience: str, laboratory: Laboratory | None = None) -> bool:
        """Whether an event, a file or a message of this kind, about this laboratory, is for them."""
        still_in = laboratory is None or laboratory.takes_part
        return {
            Audience.MEMBERS: bool(self.roles),
            Audience.PARTICIPANTS: self.sees_common_business,
            Audience.DRAFTS: self.sees_drafts_of(laboratory),
            Audience.FORMS: self.sees_forms_of(laboratory),
            Audience.RESULTS: self.sees_records_of(laboratory),
            Audience.EVALUATIONS: self.sees_all_results,
            # An exclusion tells that a result is far from the others, so it opens only with the results themselves.
            Audience.EXCLUSIONS: self.sees_all_results or (self.sees_draft_a and still_in),
        }[Audience(audience)]

    def visible(self) -> Q:
        """`sees` as a filter on a model with an audience and a laboratory."""
        laboratories = list(self.comparison.laboratories.all())
        allowed = Q(audience__in=[audience for audience in Audience if self.sees(audience)], laboratory=None)
        for audience in Audience:
            seen = [laboratory for laboratory in laboratories if self.sees(audience, laboratory)]
            allowed |= Q(audience=audience, laboratory__in=seen)
        return Q(comparison=self.comparison) & allowed

    # Doing

    @property
    def may_coordinate(self) -> bool:
        """Protocol, laboratories, ballots and stages. The record of a comparison that has ended stays as it is."""
        return self.is_coordinator and self._is_running

    @property
    def may_manage_members(self) -> bool:
        """Also after the end, because people change jobs and the record stays."""
        return self.is_coordinator

    def may_add_colleague_to(self, laboratory: Laboratory) -> bool:
        """A laboratory knows its own staff best, so it need not ask the coordinator."""
        return laboratory.takes_part and (self.may_manage_members or self.works_for(laboratory))

    def may_invite(self, role: str, laboratory: Laboratory | None) -> bool:
        """Also to send that invitation again, or withdraw it. A laboratory's people pass on only their own role."""
        if laboratory is None:
            return self.may_manage_members
        is_own_role = role in self.roles and role in (Role.PARTICIPANT, Role.PILOT)
        return self.may_add_colleague_to(laboratory) and (self.may_manage_members or is_own_role)

    def may_send_link(self, role: str, laboratory: Laboratory | None) -> bool:
        """Send an invitation for this role to someone who works at this laboratory.

        Whoever sends a link can take it up under a second address, so it must not lead them past the seal.
        """
        if not self._is_kept_from_results:
            return True
        # A reviewer sees nothing before Draft B, and a colleague is under the same seal.
        if role == Role.REVIEWER or laboratory == self.laboratory:
            return True
        if role == Role.COORDINATOR or laboratory is None:
            return False
        # A laboratory that nobody has joined yet has no one else to invite its people.
        return laboratory.status == Laboratory.Status.INVITED

    def may_join(self, laboratory: Laboratory) -> bool:
        """A coordinator says where they work, with no invitation. Two laboratories would give one person two votes."""
        is_free = self.laboratory in (None, laboratory) and not self.works_for(laboratory)
        return self.may_coordinate and laboratory.takes_part and is_free

    def may_edit_laboratory(self, laboratory: Laboratory) -> bool:
        """Its name, address and contacts. Its acronym and its part in the comparison are the coordinator's."""
        return self.may_coordinate or (self._is_running and self.works_for(laboratory))

    @property
    def may_change_pilot(self) -> bool:
        """The pilot sees everyone's results, so the laboratories must know who it is when they agree the protocol."""
        return self.may_start and self.comparison.agreed_at is None

    def may_remove_laboratory(self, laboratory: Laboratory) -> bool:
        """Only one that nobody has agreed to yet. Any other withdraws, and stays on the record."""
        is_proposed = laboratory.status == Laboratory.Status.PROPOSED
        return self.may_coordinate and (is_proposed or (self.may_change_pilot and laboratory.takes_part))

    def may_reinstate(self, laboratory: Laboratory) -> bool:
        """Take back one that left before the protocol was agreed. Later, the list changes only by an amendment."""
        has_left = laboratory.status in (Laboratory.Status.DECLINED, Laboratory.Status.WITHDRAWN)
        return self.may_change_pilot and has_left

    def may_withdraw(self, laboratory: Laboratory) -> bool:
        """Take a laboratory and its results out of the comparison.

        Once Draft A is issued a result leaves only by a ballot, or a laboratory could withdraw because it disagrees
        with the others. The pilot cannot leave, because the circulation rests on it.
        """
        can_leave = laboratory.takes_part and not laboratory.is_pilot and self._results_can_change
        return can_leave and (self.is_coordinator or self.works_for(laboratory))

    def may_disqualify(self, laboratory: Laboratory) -> bool:
        """The coordinator withdraws a laboratory against its will, with the same limits."""
        return self.is_coordinator and self.may_withdraw(laboratory)

    @property
    def may_vote(self) -> bool:
        """A vote is a laboratory's. A coordinator or reviewer has none as such."""
        return self.takes_part and self._is_running

    @property
    def may_plan_routes(self) -> bool:
        """Sets, artefacts, routes and dates. Draft A reports them, so they are fixed once it is issued."""
        return self.oversees and self._results_can_change

    def may_excuse(self, laboratory: Laboratory) -> bool:
        """Expect no results from a visit. Nobody gets past the seal by excusing their own."""
        if self.is_sealed_out and laboratory == self.laboratory:
            return False
        return self.may_plan_routes and self._has_started

    def may_cancel_last_visit_of(self, laboratory: Laboratory) -> bool:
        """Cancel the last visit that it has to sign. Nobody gets past the seal by cancelling their own."""
        if self._is_kept_from_results and laboratory == self.laboratory:
            return False
        return self.may_plan_routes

    @property
    def may_enter_calibrations(self) -> bool:
        """Nobody enters what they may not see."""
        return self.may_plan_routes and self.sees_calibrations

    @property
    def may_enter_assigned_values(self) -> bool:
        """Also after Draft A, to mend a slip: numbers that change must be agreed again."""
        return self.sees_all_results and self._is_running

    @property
    def may_start(self) -> bool:
        """Start the measurements, which ends the planning."""
        return self.is_coordinator and not self._has_started

    @property
    def may_withdraw_measurands(self) -> bool:
        """Not after Draft A, when all would know whom it favours. Before the start, the protocol is edited instead."""
        return self.is_coordinator and self._has_started and self._results_can_change

    @property
    def may_run_circulation(self) -> bool:
        """Move sets on for any laboratory, and decide about damage."""
        return self.oversees and self._has_started and self._is_running

    def may_record_forms_of(self, laboratory: Laboratory) -> bool:
        """Forms B.1 and B.2 and delays: the laboratory's own people, or those who oversee it on its behalf."""
        return self._has_started and self._is_running and self.sees_forms_of(laboratory)

    def may_enter_results_of(self, laboratory: Laboratory) -> bool:
        """Type and sign results: the laboratory's own people, or those who see all results on its behalf."""
        is_time = self._has_started and self._results_can_change
        return is_time and laboratory.takes_part and self.sees_records_of(laboratory)

    @property
    def may_upload_many(self) -> bool:
        """Sign several visits from one table. `may_enter_results_of` says whose."""
        return self.oversees and self._has_started and self._results_can_change

    def may_propose_change_for(self, laboratory: Laboratory) -> bool:
        """Ask all laboratories to let results be changed or withdrawn after Draft A."""
        is_time = self._draft_a_is_issued and self._is_running
        return is_time and laboratory.takes_part and self.sees_records_of(laboratory)

    def may_draft_results_of(self, laboratory: Laboratory) -> bool:
        """Type results, to sign them or to propose them as a change."""
        return self.may_enter_results_of(laboratory) or self.may_propose_change_for(laboratory)

    @property
    def may_answer_checks(self) -> bool:
        """Confirm their own results, and ask and reply about budgets."""
        return self.comparison.stage == Stage.PRE_DRAFT_A and self.sees_common_business

    def may_answer_checks_for(self, laboratory: Laboratory | None) -> bool:
        """Nobody confirms results or answers a notice on a laboratory's behalf: the point is its own second look."""
        return self.may_answer_checks and self.takes_part and self.works_for(laboratory)

    @property
    def may_start_checks(self) -> bool:
        """Move on to Pre-Draft A, which opens the budgets to all participants."""
        return self.may_evaluate and self.comparison.stage == Stage.MEASURING

    @property
    def may_run_checks(self) -> bool:
        """Send notices, finish or skip a step, and reopen the measurements."""
        return self.may_evaluate and self.comparison.stage == Stage.PRE_DRAFT_A

    def may_claim_for(self, laboratory: Laboratory) -> bool:
        """Enter a claimed capability. Also after the final report, which is when claims are reviewed."""
        return self.works_for(laboratory) and self.sees_equivalence_of(laboratory)

    @property
    def may_evaluate(self) -> bool:
        """Evaluate, exclude, send notices, and write and issue reports. All show values, so a seal forbids them."""
        return self.may_coordinate and self.sees_all_results and self._has_started

    @property
    def may_drop(self) -> bool:
        """Leave an unstable artefact or a visit out of the evaluation, before the participants know whom it favours."""
        return self.may_evaluate and self._results_can_change

    @property
    def may_comment(self) -> bool:
        """Comment on a version of the report that they see, as long as it can still change."""
        return self._is_running and self.sees_draft_b

    @property
    def may_approve(self) -> bool:
        """Only a reviewer approves, so that the report is not judged by its authors alone."""
        return self.is_reviewer and self.comparison.stage == Stage.DRAFT_B

    @property
    def may_publish(self) -> bool:
        """Drafts are confidential. Only the final report can be opened to the public."""
        return self.is_coordinator and self.comparison.stage == Stage.FINAL

    @property
    def may_issue_executive_report(self) -> bool:
        """Not before Draft B, because reviewers read it. Also after the final report, when claims are reviewed."""
        return self.is_coordinator and self.comparison.stage in (Stage.DRAFT_B, Stage.FINAL)

    @property
    def may_export(self) -> bool:
        """The archive holds every laboratory's signed results."""
        return self.is_coordinator and self.sees_all_results

    # How far the comparison has come. What opens results is read from dates and not from the order of the stages, so
    # that abandoning a comparison opens nothing.

    @property
    def _draft_a_is_issued(self) -> bool:
        return self.comparison.draft_a_issued_at is not None

    @property
    def _is_kept_from_results(self) -> bool:
        """Sealed out, and there is already a signed result to keep from them."""
        return self.is_sealed_out and self.comparison.first_signed_at is not None

    @property
    def _has_started(self) -> bool:
        return self.comparison.stage != Stage.PLANNING

    @property
    def _is_running(self) -> bool:
        return self.comparison.stage not in ENDED

    @property
    def _results_can_change(self) -> bool:
        """Without a ballot. After Draft A a laboratory would change its value knowing the others'."""
        return self._is_running and not self._draft_a_is_issued
