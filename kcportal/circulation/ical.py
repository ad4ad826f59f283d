"""The deadlines that are not yet met, as an iCalendar file. Each keeps its identifier, so a second import moves it."""

from collections.abc import Iterable
from datetime import timedelta

from django.conf import settings
from django.utils import timezone
from icalendar import Calendar, Event, Timezone

from kcportal.comparisons.models import Audience, Comparison

from .models import Visit
from .status import Deadline, deadlines


def deadlines_calendar(comparison: Comparison, visits: Iterable[Visit]) -> bytes:
    calendar = Calendar()
    calendar.add("prodid", "-//KC Portal//Deadlines//EN")
    calendar.add("version", "2.0")
    calendar.add("x-wr-calname", str(comparison))
    # A calendar must hold something, also when no deadline is left (RFC 5545, section 3.6).
    calendar.add_component(Timezone.from_tzid("UTC"))
    # A calendar program moves an event only if its sequence has risen. Each change of a date is a line of the history.
    sequence = comparison.events.filter(audience=Audience.MEMBERS).count()
    for visit in visits:
        for deadline in deadlines(visit):
            done = visit.signed_at if deadline.kind == "results" else visit.departed_on
            if not done:
                calendar.add_component(_event(visit, deadline, sequence))
    return bytes(calendar.to_ical())


def _event(visit: Visit, deadline: Deadline, sequence: int) -> Event:
    """An event of one whole day, which does not show its owner as busy."""
    event = Event()
    event.add("uid", f"{visit.pk}-{deadline.kind}@kcportal")
    event.add("sequence", sequence)
    event.add("dtstamp", timezone.now())
    event.add("dtstart", deadline.due_on)
    event.add("dtend", deadline.due_on + timedelta(days=1))
    where = str(visit.laboratory) if visit.one_way else f"{visit.laboratory}, step {visit.step}"
    event.add("summary", f"{visit.comparison}: {deadline.text} ({where})")
    event.add("url", settings.SITE_URL + visit.get_absolute_url())
    event.add("transp", "TRANSPARENT")
    return event
