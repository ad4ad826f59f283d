import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from msgspec.structs import replace

from kcportal.comparisons.audit import history
from kcportal.comparisons.guards import actors_of
from kcportal.evaluation import checks, todo
from kcportal.evaluation.actions.checks import close_step, confirm_results, review_step
from kcportal.evaluation.actions.notices import answer_notice, send_notice
from kcportal.evaluation.actions.questions import ask, reply
from kcportal.evaluation.actions.stages import reopen_measurements, skip_outstanding, skip_step, start_checks
from kcportal.evaluation.models import Notice, Step
from kcportal.jobs.models import Mail
from kcportal.submissions.building import entry
from kcportal.submissions.content import Facility
from tests.evaluation.scenes import told, words
from tests.submissions.protocols import measuring, small
from tests.support.results import ring_values, sign


def titles(actor):
    return [task.title for task in todo.tasks(actors_of(actor.user))]


def confirm(actor):
    confirm_results(actor, fingerprint=checks.fingerprint(actor.laboratory))


def revise(cast):
    sign(cast, 2, ring_values(2) | {("a", "p1"): ("0.92038", "0.00032")}, reason="A slip.")


def test_the_five_steps_from_start_to_end(budgeted, visit):
    assert told("all results are signed") == ["coordinator"]
    assert titles(budgeted.coordinator) == ["Start the checks before Draft A"]
    assert "Not started" in words(visit(budgeted.coordinator, "checks/"))
    assert visit(budgeted.participant, "checks/").status_code == 404
    visit(budgeted.coordinator, "checks/start/", {})
    assert told("confirm your results") == ["colleague", "participant", "pilot", "rival"]
    assert titles(budgeted.rival) == [
        "Confirm your results",
        "Review the uncertainty budgets",
        "Review the relative data",
    ]
    assert titles(budgeted.coordinator) == ["Review the anomalous results"]
    assert checks.outstanding(budgeted.comparison)[0] == "Confirmation of results: no answer from PILOT, ALPHA, BETA."
    assert checks.summary(budgeted.comparison)[0] == ("Confirmation of results", "This step is not finished.")
    for actor in (budgeted.pilot, budgeted.participant, budgeted.rival):
        confirm(actor)
        review_step(actor, step=Step.BUDGETS)
        review_step(actor, step=Step.STABILITY)
    assert told("every laboratory has answered") == ["coordinator"] * 3
    visit(budgeted.coordinator, "checks/anomalies/finish/", {})
    visit(budgeted.coordinator, "checks/exclusions/finish/", {})
    assert checks.outstanding(budgeted.comparison) == titles(budgeted.colleague) == titles(budgeted.coordinator) == []
    assert [text for _, text in checks.summary(budgeted.comparison)] == list(checks.DONE.values())
    assert "Draft A can be issued" in words(visit(budgeted.coordinator, "checks/"))


def test_a_question_called_budget_is_no_budget(db):
    cast = measuring(replace(small(), questions=("Budget",)))
    sign(cast, 2, {("a", "p1"): ("0.92", "0.001")}, facility=Facility(answers={"Budget": "On request."}))
    assert checks.with_budgets([cast.comparison.pk]) == set()
    sign(cast, 3, {("a", "p1"): entry("0.92", "0.001", u_a="0.0005")})
    assert checks.with_budgets([cast.comparison.pk]) == {cast.comparison.pk}


def test_starting_says_whose_results_are_missing(cast, visit):
    assert "no laboratory has signed" in words(visit(cast.coordinator, "checks/start/", {}))
    assert checks.outstanding(cast.comparison)[0] == "Confirmation of results: no results are signed."
    sign(cast, 2)
    assert titles(cast.coordinator) == []
    assert "missing from PILOT, BETA." in words(visit(cast.coordinator, "checks/start/"))
    start_checks(cast.coordinator)
    assert titles(cast.participant) == ["Confirm your results"]
    assert titles(cast.rival) == []
    assert checks.summary(cast.comparison)[2][1] == checks.NOTHING_TO_REVIEW[Step.STABILITY]
    for act, message in [
        (lambda: confirm(cast.rival), "nothing to answer"),
        (lambda: send_notice(cast.coordinator, laboratory=cast.lab("BETA")), "no results to check"),
        (lambda: ask(cast.participant, laboratory=cast.lab("BETA"), text="Why?"), "no budget"),
        (lambda: ask(cast.rival, laboratory=cast.lab("ALPHA"), text=" "), "Write your question"),
        (lambda: review_step(cast.participant, step=Step.RESULTS), "no other step"),
        (lambda: close_step(cast.coordinator, step=Step.RESULTS), "only skip"),
        (lambda: skip_step(cast.coordinator, step=Step.RESULTS, reason=" "), "Give the reason"),
        (lambda: reopen_measurements(cast.coordinator, reason=""), "Say why"),
    ]:
        with pytest.raises(ValidationError, match=message):
            act()


def test_a_revision_voids_the_confirmation_and_the_coordinators_decisions(checking, visit):
    page = visit(checking.participant, "checks/results/")
    assert "0.92037" in page.text
    assert "0.91979" not in page.text
    shown = {"fingerprint": page.context["fingerprint"]}
    visit(checking.participant, "checks/results/", shown)
    confirm(checking.colleague)
    confirm(checking.rival)
    close_step(checking.coordinator, step=Step.EXCLUSIONS)
    assert "2 of 3 answered" in words(visit(checking.coordinator, "checks/results/"))
    assert "Who has answered" not in words(visit(checking.rival, "checks/results/"))
    Mail.objects.all().delete()
    revise(checking)
    assert told("confirm your results") == ["colleague", "participant"]
    assert told("results changed") == ["coordinator"]
    assert titles(checking.coordinator) == ["Review the anomalous results"]
    close_step(checking.coordinator, step=Step.ANOMALIES)
    assert titles(checking.coordinator) == ["Decide on exclusions"]
    assert "nothing was confirmed" in words(visit(checking.participant, "checks/results/", shown))
    assert checks.outstanding(checking.comparison)[0] == "Confirmation of results: no answer from PILOT, ALPHA."
    assert visit(checking.coordinator, "checks/results/", shown).status_code == 403


def test_a_question_stays_open_until_the_laboratory_itself_replies(checking, visit):
    budget = f"checks/budgets/{checking.lab('BETA').pk}/"
    page = words(visit(checking.participant, budget, {"text": "Is <b>stray light</b> in it?"}, follow=True))
    assert "0.00043" in page
    assert "0.91979" not in page
    assert "Is <b>stray light</b> in it?" in page
    assert told("a question about") == ["rival"]
    question = checking.comparison.questions.get()
    reply(checking.pilot, question=question, text="We wondered too.")
    assert "Reply to questions about your budget" in titles(checking.rival)
    assert "a question awaits a reply from BETA" in checks.outstanding(checking.comparison)[1]
    assert "Awaits a reply 1 of 1" in words(visit(checking.pilot, "checks/budgets/"))
    assert "We wondered too." in words(visit(checking.rival, f"checks/budgets/questions/{question.pk}/"))
    visit(checking.rival, f"checks/budgets/questions/{question.pk}/", {"text": "Yes."})
    assert "question" not in checks.outstanding(checking.comparison)[1]
    assert told("a reply about") == ["participant", "participant", "pilot", "rival"]
    assert visit(checking.reviewer, budget).status_code == 404
    for comment in ("The lamp term is small.", "So is the drift."):
        visit(checking.participant, "checks/budgets/", {"comment": comment})
    assert "The lamp term is small. So is the drift." in words(visit(checking.coordinator, "checks/budgets/"))
    assert "lamp" not in words(visit(checking.rival, "checks/budgets/"))


def test_a_notice_is_known_only_to_its_laboratory(checking, visit):
    def rivals_view():
        return [words(visit(checking.rival, tail)) for tail in ("checks/", "checks/anomalies/")], history(
            checking.rival
        ).count()

    before = rivals_view()
    for _ in range(2):
        visit(checking.coordinator, f"checks/anomalies/laboratories/{checking.lab('ALPHA').pk}/", {})
    notice = Notice.objects.get()
    address = f"checks/anomalies/notices/{notice.pk}/"
    assert told("numerical errors") == ["colleague", "participant"]
    assert "Check your results for numerical errors" in titles(checking.colleague)
    assert Notice.TEXT in words(visit(checking.participant, "checks/anomalies/"))
    assert visit(checking.rival, address).status_code == 404
    assert visit(checking.coordinator, address, {"answer": "Fine."}).status_code == 403
    close_step(checking.coordinator, step=Step.ANOMALIES)
    assert "Anomalous results: a notice awaits a reply from ALPHA." in checks.outstanding(checking.comparison)
    with pytest.raises(ValidationError, match="Say what you checked"):
        answer_notice(checking.participant, notice=notice, answer=" ")
    visit(checking.participant, address, {"answer": "We found no error."})
    assert "answered this notice already" in words(visit(checking.colleague, address, {"answer": "Nor did I."}))
    assert "We found no error." in words(visit(checking.coordinator, "checks/anomalies/"))
    assert checks.progress_of(checking.comparison, Step.ANOMALIES).is_done
    assert rivals_view() == before
    assert "ALPHA" not in str(checks.summary(checking.comparison))


def test_skipping_and_reopening(checking, visit):
    confirm(checking.rival)
    visit(checking.coordinator, "checks/results/skip/", {"reason": "ALPHA is silent."})
    reason = "This step was skipped. Of 3 laboratories, 1 answered. The reason: ALPHA is silent."
    assert checks.summary(checking.comparison)[0][1] == reason
    assert "ALPHA is silent." in words(visit(checking.coordinator, "checks/results/"))
    page = words(visit(checking.participant, "checks/"))
    assert "Skipped" in page
    assert "silent" not in page
    Mail.objects.all().delete()
    revise(checking)
    assert told("confirm") == []
    assert "Confirm your results" not in titles(checking.participant)
    for _ in range(2):
        visit(checking.coordinator, "checks/results/resume/", {})
    assert "Confirm your results" in titles(checking.participant)
    assert told("awaits your answer") == ["colleague", "participant", "pilot"]
    assert visit(checking.coordinator, "checks/other/skip/").status_code == 404
    assert visit(checking.pilot, "checks/reopen/").status_code == 403
    visit(checking.coordinator, "checks/reopen/", {"reason": "A third round."})
    assert checking.comparison.stage == "measuring"
    assert "no answer from PILOT, ALPHA, BETA" in checks.outstanding(checking.comparison)[0]


def test_skipping_everything_asks_the_laboratories_for_nothing(signed):
    with pytest.raises(PermissionDenied):
        skip_outstanding(signed.pilot, reason="Done by e-mail.")
    with pytest.raises(ValidationError, match="Give the reason"):
        skip_outstanding(signed.coordinator, reason="")
    assert signed.comparison.stage == "measuring"
    skip_outstanding(signed.coordinator, reason="Done by e-mail.")
    skip_outstanding(signed.coordinator, reason="")
    assert signed.comparison.stage == "pre-draft-a"
    assert checks.outstanding(signed.comparison) == told("confirm") == titles(signed.rival) == []


def test_a_comment_is_kept_though_an_earlier_one_holds_its_words(signed):
    start_checks(signed.coordinator)
    review_step(signed.participant, step=Step.BUDGETS, comment="Not all is fine")
    for comment in ("all is fine", "all is fine", ""):
        answer = review_step(signed.colleague, step=Step.BUDGETS, comment=comment)
    assert answer.comment == "Not all is fine\n\nall is fine"


def test_the_checks_are_not_offered_before_any_result(cast, client):
    client.force_login(cast.coordinator.user)
    page = client.get(cast.url("checks/")).text
    assert "checks/start/" not in page
    assert "once a laboratory has signed results" in page


def test_conditions_outside_the_limits_are_shown_to_those_who_see_all_results(db, visit):
    cast = measuring(small())
    sign(cast, 2, {("a", "p1"): entry("0.92", "0.005", temperature="25.6")})
    sign(
        cast,
        5,
        {("a", "p1"): entry("0.92", "0.005", temperature="25")},
        facility=Facility(conditions={"humidity": "70"}),
    )
    start_checks(cast.coordinator)
    alpha, beta = visit(cast.coordinator, "checks/").context["outside_limits"]
    assert alpha == "ALPHA, set 1, step 2. Temperature: 25.6 is above the protocol's upper limit, 25 °C."
    assert beta == "BETA, set 1, step 5. Relative humidity: 70 is above the protocol's upper limit, 60 %."
    assert "25.6" not in words(visit(cast.rival, "checks/"))
