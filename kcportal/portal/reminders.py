"""E-mails about deadlines that are near or missed. Each goes once, and a laboratory's sets share one message."""

from collections import defaultdict
from datetime import date, timedelta

from django.db.models import Exists, OuterRef
from django.urls import reverse
from django.utils import timezone

from kcportal.circulation.models import Delay, Visit
from kcportal.circulation.status import Deadline, deadlines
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
    """Send the comparison's reminders that are due.

    It is an action for the sake of the lock and the transaction: two workers at once still send one message.
    """
    comparison = actor.comparison
    if comparison.stage in CIRCULATING:
        _remind_of_visits(comparison, today)
    if comparison.stage not in ENDED:
        for ballot in comparison.ballots.filter(state=Ballot.State.OPEN, due_on__lte=today + BALLOT_NOTICE):
            _remind_of_ballot(ballot, today)


def _remind_of_visits(comparison: Comparison, today: date) -> None:
    told = set(comparison.reminders.values_list("visit", "duty", "due_on", "missed"))  # a new date is reminded of anew
    # A laboratory that has asked for time is waiting for the pilot, and is left in peace.
    has_asked = Exists(Delay.objects.filter(visit=OuterRef("pk"), agreed_on=None))
    messages: dict[tuple[Laboratory, bool], list[tuple[Visit, Deadline]]] = defaultdict(list)
    for visit in comparison.visits.on_route().filter(~has_asked).select_related("set", "laboratory"):
        for deadline in deadlines(visit):
            if not deadline.is_open or deadline.due_on > today + NOTICE:
                continue
            missed = deadline.due_on < today
            if (visit.pk, deadline.kind, deadline.due_on, missed) in told:
                continue
            comparison.reminders.create(visit=visit, duty=deadline.kind, due_on=deadline.due_on, missed=missed)
            messages[visit.laboratory, missed].append((visit, deadline))
    for (laboratory, missed), due in messages.items():
        _tell(comparison, laboratory, due, missed=missed)


def _tell(comparison: Comparison, laboratory: Laboratory, due: list[tuple[Visit, Deadline]], *, missed: bool) -> None:
    """A deadline that is near is the laboratory's own business. The pilot and the coordinators hear of a missed one."""
    sentences = []
    for visit, each in due:
        step = "" if visit.one_way else f" (step {visit.step})"
        sentences.append(f"{each.text}{step} by {in_words(each.due_on)}.")
    lines = "\n".join(sentences)
    visits = {visit for visit, _ in due}
    path = reverse("circulation:routes", args=[comparison.slug])
    if len(visits) == 1:
        path = visits.pop().get_absolute_url()
    advice = "If it is done, record it in the portal. If more time is needed, report a delay on the visit's page."

    def sees_its_forms(member: Actor) -> bool:
        return member.sees_forms_of(laboratory)

    if missed:
        subject, heading = f"{laboratory} has missed a deadline", "Overdue"
    else:
        subject, heading = f"a deadline is near for {laboratory}", "Due soon"
    notify.notify(
        comparison,
        sees_its_forms if missed else notify.people_of(laboratory),
        subject=subject,
        text=f"{heading} at {laboratory}:\n\n{lines}\n\n{advice}",
        path=path,
    )


def _remind_of_ballot(ballot: Ballot, today: date) -> None:
    assert ballot.due_on is not None
    missed = ballot.due_on < today
    # The message that opened a short ballot was its reminder.
    if not missed and timezone.localdate(ballot.created_at) >= ballot.due_on - BALLOT_NOTICE:
        return
    silent = list(ballot.silent())

    def has_not_voted(member: Actor) -> bool:
        return any(member.works_for(laboratory) for laboratory in silent)

    def tell(to: notify.Recipients, kind: str, subject: str, text: str) -> None:
        once = f"ballot-{kind}:{ballot.pk}:{ballot.due_on}"
        notify.notify(ballot.comparison, to, subject=subject, text=text, path=ballot.get_absolute_url(), once=once)

    day = in_words(ballot.due_on)
    not_yet = f"Your laboratory has not yet agreed or objected to {ballot.subject}."
    if not missed:
        tell(has_not_voted, "near", "your vote is due soon", f"{not_yet} Answers are due by {day}.")
        return
    tell(has_not_voted, "missed", "your vote is overdue", f"{not_yet} Answers were due by {day}.")
    if silent:
        names = ", ".join(laboratory.acronym for laboratory in silent)
        text = f"The ballot on {ballot.subject} was due by {day}. No answer has come from {names}."
        tell(notify.coordinators, "silent", "votes are overdue", text)
