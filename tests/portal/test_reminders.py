from datetime import date, timedelta

from django.utils import timezone

from kcportal.circulation.actions import routes, schedule
from kcportal.comparisons.actions.ballots import vote
from kcportal.comparisons.actions.lifecycle import abandon_comparison
from kcportal.comparisons.actions.protocol import propose_protocol
from kcportal.jobs.chores import run_periodic
from kcportal.portal.reminders import remind
from tests.support.circulation import START, carry, start_star, take_mail
from tests.support.results import RING, sign


def mail_on(cast, today):
    take_mail()
    remind(cast.operator, today=today)
    return take_mail()


def readers(letters):
    return [person for person, *_ in letters]


def test_each_deadline_is_told_once_as_it_nears_and_once_when_it_is_missed(cast):
    """ALPHA is to send the set on by 5 July, and to sign by 16 August."""
    carry(cast, 2)
    sign(cast, 1)
    assert not mail_on(cast, date(2026, 6, 20))
    near = mail_on(cast, date(2026, 6, 21))
    assert [letter[:2] for letter in near] == [
        (to, "a deadline is near for ALPHA") for to in ("colleague", "participant")
    ]
    assert "Send set 1 on (step 2) by 5 July 2026." in near[0][2]
    assert not mail_on(cast, date(2026, 7, 5))
    assert readers(mail_on(cast, date(2026, 7, 6))) == ["colleague", "coordinator", "participant", "pilot"]
    assert not mail_on(cast, date(2026, 7, 7))
    late = mail_on(cast, date(2026, 8, 17))
    assert "Sign the results of set 1 (step 2) by 16 August 2026." in late[0][2]
    assert RING[1][0][0] not in str(near + late)


def test_a_laboratory_that_asks_for_time_is_next_reminded_of_its_new_date(cast):
    carry(cast, 2)
    sign(cast, 1)
    sign(cast, 2)
    mail_on(cast, date(2026, 7, 1))
    delay = schedule.report_delay(
        cast.participant, visit=cast.visit(2), reason="Customs.", expected_on=date(2026, 9, 1)
    )
    assert not mail_on(cast, date(2026, 7, 6))
    schedule.agree_delay(cast.pilot, delay=delay, agreed_on=date(2026, 9, 1))
    assert "by 1 September 2026" in mail_on(cast, date(2026, 8, 20))[0][2]


def test_the_periodic_task_writes_one_message_for_all_of_a_laboratorys_sets(planning):
    start_star(planning)
    take_mail()
    run_periodic()
    letters = take_mail()
    assert readers(letters) == ["coordinator", "pilot"]
    assert "Send set 1 on" in letters[1][2]
    assert "Sign the results of set 2" in letters[1][2]


def test_an_abandoned_comparison_is_silent(cast):
    abandon_comparison(cast.coordinator, reason="The artefacts were lost.")
    assert not mail_on(cast, date(2030, 1, 1))


def test_laboratories_that_have_not_voted_are_reminded(planning):
    routes.plan_routes(planning.pilot, pattern="ring", start_on=START)
    due = timezone.localdate() + timedelta(days=30)
    ballot = propose_protocol(planning.coordinator, due_on=due)
    vote(planning.pilot, ballot=ballot, agrees=True)
    vote(planning.participant, ballot=ballot, agrees=False, comment="Too few points.")
    assert not mail_on(planning, due - timedelta(days=8))
    assert [letter[:2] for letter in mail_on(planning, due - timedelta(days=7))] == [("rival", "your vote is due soon")]
    assert not mail_on(planning, due)
    missed = mail_on(planning, due + timedelta(days=1))
    assert readers(missed) == ["coordinator", "rival"]
    assert "No answer has come from BETA." in missed[0][2]
    assert not mail_on(planning, due + timedelta(days=2))


def test_a_short_ballot_needs_no_reminder_before_its_date(planning):
    propose_protocol(planning.coordinator, due_on=timezone.localdate() + timedelta(days=5))
    assert not mail_on(planning, timezone.localdate())
