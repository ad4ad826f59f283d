"""The table of who sees what, asked of unsaved people at every stage."""

import pytest
from django.utils import timezone

from kcportal.accounts.models import User
from kcportal.comparisons.access import Actor
from kcportal.comparisons.models import Audience, Comparison, Laboratory, Role
from kcportal.comparisons.stages import Stage

OVERSEERS = {"pilot", "coordinator"}
LABORATORIES = {"pilot", "participant", "rival"}
BEFORE_DRAFT_A = [Stage.PLANNING, Stage.MEASURING, Stage.PRE_DRAFT_A, Stage.ABANDONED]
FROM_DRAFT_A = [Stage.DRAFT_A, Stage.DRAFT_B, Stage.FINAL]


class Scene:
    def __init__(self, stage, sealed=False):
        issued = timezone.now() if stage in FROM_DRAFT_A else None
        self.comparison = Comparison(stage=stage, sealed=sealed, draft_a_issued_at=issued)
        self.pilot = Laboratory(acronym="PILOT", kind="pilot")
        self.alpha = Laboratory(acronym="ALPHA")
        self.beta = Laboratory(acronym="BETA")
        self.gone = Laboratory(acronym="GONE", status="withdrawn")
        self.people = {
            "pilot": self.actor(self.pilot, Role.PILOT),
            "participant": self.actor(self.alpha, Role.PARTICIPANT),
            "rival": self.actor(self.beta, Role.PARTICIPANT),
            "withdrawn": self.actor(self.gone, Role.PARTICIPANT),
            "coordinator": self.actor(None, Role.COORDINATOR),
            "reviewer": self.actor(None, Role.REVIEWER),
        }

    def actor(self, laboratory, *roles):
        return Actor(self.comparison, User(name="Someone"), laboratory, roles)

    def who(self, rule, *about):
        answers = {name: getattr(actor, rule) for name, actor in self.people.items()}
        return {name for name, answer in answers.items() if (answer(*about) if about else answer)}


@pytest.mark.parametrize("stage", Stage)
def test_what_no_stage_opens(stage):
    scene = Scene(stage)
    assert scene.who("sees", Audience.MEMBERS) == set(scene.people)
    assert scene.who("sees", Audience.PARTICIPANTS) == OVERSEERS | LABORATORIES
    assert scene.who("sees", Audience.DRAFTS, scene.alpha) == {"participant"}
    assert scene.who("sees", Audience.FORMS, scene.alpha) == OVERSEERS | {"participant"}
    assert scene.who("sees", Audience.RESULTS, scene.alpha) == OVERSEERS | {"participant"}
    assert scene.who("sees", Audience.EVALUATIONS) == OVERSEERS
    assert scene.who("sees_results_of", scene.gone) == OVERSEERS | {"withdrawn"}
    assert scene.who("sees", Audience.EXCLUSIONS, scene.gone) == OVERSEERS


@pytest.mark.parametrize("stage", BEFORE_DRAFT_A)
def test_before_draft_a_a_laboratory_sees_only_its_own_results(stage):
    scene = Scene(stage)
    assert scene.who("sees_results_of", scene.alpha) == OVERSEERS | {"participant"}
    assert scene.who("sees", Audience.EXCLUSIONS, scene.alpha) == OVERSEERS
    assert scene.who("sees_draft_a") == set()
    assert scene.who("sees_budgets") == OVERSEERS | (LABORATORIES if stage == Stage.PRE_DRAFT_A else set())


@pytest.mark.parametrize("stage", FROM_DRAFT_A)
def test_draft_a_opens_the_results_to_those_who_take_part(stage):
    scene = Scene(stage)
    for rule in [("sees_results_of", scene.alpha), ("sees", Audience.EXCLUSIONS, scene.alpha), ("sees_draft_a",)]:
        assert scene.who(*rule) == OVERSEERS | LABORATORIES
    assert scene.who("sees_draft_b") == OVERSEERS | LABORATORIES | {"reviewer"}


def test_a_seal_binds_every_role_until_their_laboratory_has_signed_everything():
    scene = Scene(Stage.MEASURING, sealed=True)
    scene.people["coordinator"].laboratory = scene.beta
    for rule in ("sees_results_of", "may_enter_results_of"):
        assert scene.who(rule, scene.alpha) == {"participant"}
    assert scene.who("may_evaluate") == scene.who("sees_budgets") == set()
    assert scene.who("may_record_forms_of", scene.alpha) == OVERSEERS | {"participant"}
    scene.pilot.has_visits_to_sign = False
    assert scene.who("sees_results_of", scene.alpha) == {"participant", "pilot"}


def test_a_signature_under_the_seal_closes_the_ways_round_it():
    scene = Scene(Stage.MEASURING, sealed=True)
    scene.people["coordinator"].laboratory = scene.beta
    coordinator = scene.people["coordinator"]
    scene.alpha.status = Laboratory.Status.ACCEPTED
    assert coordinator.may_send_link(Role.COORDINATOR, None)
    assert scene.who("may_cancel_last_visit_of", scene.pilot) == OVERSEERS
    scene.comparison.first_signed_at = timezone.now()
    assert not coordinator.may_send_link(Role.COORDINATOR, None)
    assert not coordinator.may_send_link(Role.PARTICIPANT, scene.alpha)
    assert coordinator.may_send_link(Role.COORDINATOR, scene.beta)
    assert scene.who("may_cancel_last_visit_of", scene.pilot) == {"coordinator"}


def test_belonging_to_a_laboratory_as_its_reviewer_opens_none_of_its_work():
    scene = Scene(Stage.MEASURING)
    reviewer = scene.actor(scene.alpha, Role.REVIEWER)
    assert not reviewer.sees_drafts_of(scene.alpha)
    assert not reviewer.sees_results_of(scene.alpha)
    assert not reviewer.may_vote


@pytest.mark.parametrize(
    ("rule", "about", "people", "stages"),
    [
        ("may_coordinate", None, {"coordinator"}, "planning measuring pre-draft-a draft-a draft-b"),
        ("may_manage_members", None, {"coordinator"}, " ".join(Stage)),
        ("may_add_colleague_to", "alpha", {"coordinator", "participant"}, " ".join(Stage)),
        ("may_add_colleague_to", "gone", set(), ""),
        ("may_withdraw", "alpha", {"coordinator", "participant"}, "planning measuring pre-draft-a"),
        ("may_withdraw", "pilot", set(), ""),
        ("may_disqualify", "alpha", {"coordinator"}, "planning measuring pre-draft-a"),
        ("may_vote", None, LABORATORIES, "planning measuring pre-draft-a draft-a draft-b"),
        ("may_plan_routes", None, OVERSEERS, "planning measuring pre-draft-a"),
        ("may_record_forms_of", "alpha", OVERSEERS | {"participant"}, "measuring pre-draft-a draft-a draft-b"),
        ("may_enter_results_of", "alpha", OVERSEERS | {"participant"}, "measuring pre-draft-a"),
        ("may_enter_results_of", "gone", set(), ""),
        ("may_upload_many", None, OVERSEERS, "measuring pre-draft-a"),
        ("may_propose_change_for", "alpha", OVERSEERS | {"participant"}, "draft-a draft-b"),
        ("may_draft_results_of", "alpha", OVERSEERS | {"participant"}, "measuring pre-draft-a draft-a draft-b"),
        ("may_answer_checks", None, OVERSEERS | LABORATORIES, "pre-draft-a"),
        ("may_evaluate", None, {"coordinator"}, "measuring pre-draft-a draft-a draft-b"),
        ("may_drop", None, {"coordinator"}, "measuring pre-draft-a"),
        ("may_approve", None, {"reviewer"}, "draft-b"),
        ("may_export", None, {"coordinator"}, " ".join(Stage)),
        ("may_publish", None, {"coordinator"}, "final"),
    ],
)
def test_who_may_do_what_and_when(rule, about, people, stages):
    for stage in Stage:
        scene = Scene(stage)
        allowed = scene.who(rule, getattr(scene, about)) if about else scene.who(rule)
        assert allowed == (people if stage in stages.split() else set()), stage


def test_comments_end_with_the_comparison():
    assert Scene(Stage.DRAFT_B).who("may_comment") == OVERSEERS | LABORATORIES | {"reviewer"}
    assert Scene(Stage.FINAL).who("may_comment") == set()


def test_an_actor_is_named_with_their_laboratory():
    scene = Scene(Stage.MEASURING)
    assert str(scene.people["rival"]) == "Someone (BETA)"
    assert str(scene.people["reviewer"]) == "Someone"
    assert str(Actor.operator(scene.comparison)) == "Site operator"


@pytest.mark.parametrize("stage", Stage)
def test_the_checks_before_draft_a(stage):
    scene, checking = Scene(stage), stage == Stage.PRE_DRAFT_A
    assert scene.who("may_start_checks") == ({"coordinator"} if stage == Stage.MEASURING else set())
    assert scene.who("may_run_checks") == ({"coordinator"} if checking else set())
    assert scene.who("may_answer_checks_for", scene.alpha) == ({"participant"} if checking else set())
    assert not scene.who("may_answer_checks_for", scene.gone)


@pytest.mark.parametrize("stage", Stage)
def test_a_laboratorys_own_degrees_of_equivalence_open_with_draft_a(stage):
    scene = Scene(stage)
    own = {"participant"} if stage in FROM_DRAFT_A else set()
    assert scene.who("sees_equivalence_of", scene.alpha) == OVERSEERS | own
    assert scene.who("sees_equivalence_of", scene.gone) == OVERSEERS
    assert scene.who("may_claim_for", scene.alpha) == own


def test_who_invites_whom():
    scene = Scene(Stage.FINAL)
    assert scene.who("may_invite", Role.REVIEWER, None) == {"coordinator"}
    assert scene.who("may_invite", Role.COORDINATOR, scene.alpha) == {"coordinator"}
    assert scene.who("may_invite", Role.PARTICIPANT, scene.alpha) == {"coordinator", "participant"}
    assert scene.who("may_invite", Role.PILOT, scene.pilot) == OVERSEERS
    assert scene.who("may_invite", Role.PARTICIPANT, scene.gone) == set()
    assert scene.people["pilot"].roles_in_words == "Pilot (PILOT)"


@pytest.mark.parametrize("is_agreed", [False, True])
def test_the_list_of_laboratories_is_free_until_it_is_agreed(is_agreed):
    scene = Scene(Stage.PLANNING)
    scene.comparison.agreed_at = timezone.now() if is_agreed else None
    free = set() if is_agreed else {"coordinator"}
    assert scene.who("may_change_pilot") == scene.who("may_remove_laboratory", scene.alpha) == free
    assert scene.who("may_reinstate", scene.gone) == free
    assert scene.who("may_remove_laboratory", Laboratory(status="proposed")) == {"coordinator"}
    assert scene.who("may_edit_laboratory", scene.alpha) == {"coordinator", "participant"}
    assert scene.who("may_join", scene.alpha) == {"coordinator"}


@pytest.mark.parametrize(
    ("is_issued", "is_draft_a", "readers"),
    [
        (False, True, OVERSEERS),
        (False, False, OVERSEERS),
        (True, True, OVERSEERS | LABORATORIES),
        (True, False, OVERSEERS | LABORATORIES | {"reviewer"}),
    ],
)
def test_who_reads_a_version_of_the_report(is_issued, is_draft_a, readers):
    people = Scene(Stage.DRAFT_B).people
    seeing = {name for name, actor in people.items() if actor.sees_report(is_issued=is_issued, is_draft_a=is_draft_a)}
    assert seeing == readers


def test_nobody_under_the_seal_excuses_their_own_laboratory():
    scene = Scene(Stage.MEASURING, sealed=True)
    assert scene.who("may_excuse", scene.pilot) == {"coordinator"}
    assert scene.who("may_excuse", scene.alpha) == OVERSEERS


def test_what_gives_the_answer_away_is_entered_and_seen_by_the_overseers():
    scene = Scene(Stage.MEASURING)
    for rule in ("sees_calibrations", "may_enter_calibrations", "sees_assigned_values", "may_enter_assigned_values"):
        assert scene.who(rule) == OVERSEERS
    later = Scene(Stage.DRAFT_A)
    assert later.who("sees_assigned_values") == OVERSEERS | LABORATORIES
    assert later.who("may_enter_calibrations") == set()


def test_the_executive_report_is_issued_from_draft_b_on_and_then_read_by_the_members():
    assert Scene(Stage.DRAFT_A).who("may_issue_executive_report") == set()
    scene = Scene(Stage.DRAFT_B)
    assert scene.who("may_issue_executive_report") == {"coordinator"}
    for is_issued, readers in ((False, OVERSEERS), (True, OVERSEERS | LABORATORIES | {"reviewer"})):
        assert {
            name for name, actor in scene.people.items() if actor.sees_executive_report(is_issued=is_issued)
        } == readers
