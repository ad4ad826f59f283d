"""Moving sets in one line, a star of any size, and the outbox."""

from datetime import date, timedelta
from io import BytesIO

from PIL import Image

from kcportal.circulation.actions.forms import record_departure, record_receipt
from kcportal.circulation.actions.routes import plan_routes, start_measuring
from kcportal.comparisons.actions.laboratories import add_laboratory
from kcportal.comparisons.actions.protocol import record_protocol_agreed_elsewhere
from kcportal.jobs.models import Mail
from tests.support.remembering import remembered

START = date(2025, 1, 6)


def day(number):
    return START + timedelta(days=number)


@remembered
def send(cast, step, on, set_name="1", by=None, **answers):
    visit = cast.visit(step, set_name)
    return record_departure(by or cast.pilot, visit=visit, departed_on=on, signature="Signer", **answers)


@remembered
def receive(cast, step, on, set_name="1", by=None, **answers):
    visit = cast.visit(step, set_name)
    return record_receipt(by or cast.pilot, visit=visit, received_on=on, signature="Signer", **answers)


def carry(cast, to_step, set_name="1"):
    """From the start to the bench of a step, ten days a visit."""
    for step in range(1, to_step):
        send(cast, step, day(10 * step), set_name)
        receive(cast, step + 1, day(10 * step + 2), set_name)


@remembered
def start_star(planning, sets=2, start_on=START, pattern="star", rounds=2):
    """ALPHA has set 1, BETA set 2, and LAB03 onwards the rest."""
    coordinator = planning.coordinator
    for number in range(3, sets + 1):
        add_laboratory(coordinator, acronym=f"LAB{number:02}")
    plan_routes(coordinator, pattern=pattern, rounds=rounds, start_on=start_on)
    record_protocol_agreed_elsewhere(coordinator, comment="Agreed at the meeting.")
    start_measuring(coordinator)
    return planning


def route_of(cast, set_name="1"):
    visits = cast.comparison.visits.on_route().filter(set__name=set_name)
    return list(visits.values_list("laboratory__acronym", flat=True))


def take_mail():
    """What has been written since the last call, as (person, subject, body)."""
    waiting = Mail.objects.filter(state=Mail.State.WAITING).order_by("to", "created_at")
    letters = [(mail.to.partition("@")[0], mail.subject.partition(": ")[2], mail.body) for mail in waiting]
    waiting.update(state=Mail.State.SENT)
    return letters


def png(size=(60, 40)):
    file = BytesIO()
    Image.linear_gradient("L").resize(size).save(file, "PNG")
    return file.getvalue()
