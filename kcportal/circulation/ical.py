"""The deadlines that are not yet met, as an iCalendar file. Each keeps its identifier, so a second import moves it."""

from collections.abc import Iterable
from datetime import timedelta

from django.conf import settings
from django.utils import timezone
from icalendar import Calendar, Event

from kcportal.comparisons.models import Comparison

from .duties import Duty, duties
from .models import Visit


def deadlines_calendar(comparison: Comparison, visits: Iterable[Visit]) -> bytes:
    calendar = Calendar()
    calendar.add("prodid", "-//KC Portal//Deadlines//EN")
    calendar.add("version", "2.0")
    calendar.add("x-wr-calname", str(comparison))
    for visit in visits:
        for duty in duties(visit):
            if not (visit.signed_at if duty.name == "results" else visit.departed_on):
                calendar.add_component(_event(visit, duty))
    return bytes(calendar.to_ical())


def _event(visit: Visit, duty: Duty) -> Event:
    event = Event()
    event.add("uid", f"{visit.pk}-{duty.name}@kcportal")
    event.add("dtstamp", timezone.now())
    event.add("dtstart", duty.due_on)
    event.add("dtend", duty.due_on + timedelta(days=1))
    event.add("summary", f"{visit.comparison}: {duty.text} ({visit.laboratory}, step {visit.step})")
    event.add("url", settings.SITE_URL + visit.get_absolute_url())
    event.add("transp", "TRANSPARENT")
    return event
