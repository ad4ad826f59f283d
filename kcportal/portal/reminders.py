"""E-mails about deadlines that are near or missed. Each goes once, and a laboratory's sets share one message."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date, timedelta

from django.db.models import Exists, OuterRef
from django.urls import reverse
from django.utils import timezone

from kcportal.circulation.duties import Duty, duties
from kcportal.circulation.models import Delay, Reminder, Visit
from kcportal.circulation.todo import CIRCULATING
from kcportal.comparisons import notify
from kcportal.comparisons.access import Actor
from kcportal.comparisons.guards import action
from kcportal.comparisons.models import Ballot, Comparison, Laboratory
from kcportal.comparisons.stages import ENDED
from kcportal.web.words import in_words

NOTICE = timedelta(days=14)
BALLOT_NOTICE = timedelta(days=7)


@action
def remind(actor: Actor, *, today: date) -> None:
    """An action for its lock and its transaction: two workers at once still send one message."""
    comparison = actor.comparison
    if comparison.stage in CIRCULATING:
        _remind_of_visits(comparison, today)
    if comparison.stage not in ENDED:
        for ballot in comparison.ballots.filter(state=Ballot.State.OPEN, due_on__lte=today + BALLOT_NOTICE):
            _remind_of_ballot(ballot, today)


def _remind_of_visits(comparison: Comparison, today: date) -> None:
    messages: dict[tuple[Laboratory, bool], list[tuple[Visit, Duty]]] = defaultdict(list)
    told = set(comparison.reminders.values_list("visit", "duty", "due_on", "missed"))
    for visit, duty in _open_duties(comparison):
        missed = duty.due_on < today
        if duty.due_on <= today + NOTICE and (visit.pk, duty.name, duty.due_on, missed) not in told:
            Reminder.objects.create(
                comparison=comparison, visit=visit, duty=duty.name, due_on=duty.due_on, missed=missed
            )
            messages[visit.laboratory, missed].append((visit, duty))
    for (laboratory, missed), due in messages.items():
        _tell(comparison, laboratory, due, missed=missed)


def _open_duties(comparison: Comparison) -> Iterator[tuple[Visit, Duty]]:
    """A laboratory that has asked for time is waiting for the pilot, and is left in peace."""
    has_asked = Exists(Delay.objects.filter(visit=OuterRef("pk"), agreed_on=None))
    for visit in comparison.visits.on_route().filter(~has_asked).select_related("set", "laboratory"):
        yield from ((visit, duty) for duty in duties(visit) if duty.is_open)


def _tell(comparison: Comparison, laboratory: Laboratory, due: list[tuple[Visit, Duty]], *, missed: bool) -> None:
    lines = "\n".join(f"{duty.text} (step {visit.step}) by {in_words(duty.due_on)}." for visit, duty in due)
    visits = {visit for visit, _ in due}
    schedule = reverse("circulation:routes", args=[comparison.slug])
    path = visits.pop().get_absolute_url() if len(visits) == 1 else schedule
    advice = "If it is done, record it in the portal. If more time is needed, report a delay on the visit's page."
    subject = f"{laboratory} has missed a deadline" if missed else f"a deadline is near for {laboratory}"
    notify.notify(
        comparison,
        (lambda member: member.sees_forms_of(laboratory)) if missed else notify.people_of(laboratory),
        subject=subject,
        text=f"{'Overdue' if missed else 'Due soon'} at {laboratory}:\n\n{lines}\n\n{advice}",
        path=path,
    )


def _remind_of_ballot(ballot: Ballot, today: date) -> None:
    assert ballot.due_on is not None
    missed, day = ballot.due_on < today, in_words(ballot.due_on)
    # The message that opened a short ballot was its reminder.
    if not missed and timezone.localdate(ballot.created_at) >= ballot.due_on - BALLOT_NOTICE:
        return
    silent = list(ballot.comparison.laboratories.taking_part().exclude(pk__in=ballot.votes.values("laboratory")))

    def tell(to: notify.Recipients, kind: str, subject: str, text: str) -> None:
        once = f"ballot-{kind}:{ballot.pk}:{ballot.due_on}"
        notify.notify(ballot.comparison, to, subject=subject, text=text, path=ballot.get_absolute_url(), once=once)

    tell(
        lambda member: any(map(member.works_for, silent)),
        "missed" if missed else "near",
        f"your vote is {'overdue' if missed else 'due soon'}",
        f"Your laboratory has not yet agreed or objected to {ballot.subject}. Answers {'were' if missed else 'are'} "
        f"due by {day}.",
    )
    if missed and silent:
        text = (
            f"The ballot on {ballot.subject} was due by {day}. No answer has come from {', '.join(map(str, silent))}."
        )
        tell(notify.coordinators, "silent", "votes are overdue", text)
