"""A small simulated comparison of lead and mercury, in which PILOT sends one bottle each to ALPHA and BETA."""

from kcportal.circulation.actions.artefacts import edit_serials
from kcportal.circulation.actions.forms import record_receipt
from kcportal.circulation.actions.one_way import send_samples
from kcportal.circulation.actions.routes import plan_routes, start_measuring
from kcportal.comparisons.actions.protocol import record_protocol_agreed_elsewhere
from kcportal.comparisons.protocol import ArtefactType, Point, Protocol
from tests.support.circulation import START, day
from tests.support.remembering import remembered

ANALYTES = (Point(key="pb", label="Lead", unit="mg/kg"), Point(key="hg", label="Mercury", unit="ng/g"))
BOTTLES = Protocol(
    quantity="mass fraction",
    artefact_types=(ArtefactType(key="bottle", name="Fish tissue", points=ANALYTES),),
    identical_sets=True,
)
LEAD, MERCURY = ("bottle", "pb"), ("bottle", "hg")
DEADLINE = day(120)


@remembered
def start_one_way(cast, **plan):
    """Set 1 has bottle B-01, and so on. Nothing is sent yet."""
    coordinator = cast.coordinator
    plan_routes(coordinator, pattern="one-way", start_on=START, deadline=DEADLINE, **plan)
    bottles = cast.comparison.artefacts.select_related("set")
    edit_serials(coordinator, serials={bottle: f"B-0{bottle.set.name}" for bottle in bottles})
    record_protocol_agreed_elsewhere(coordinator, comment="Agreed at the meeting.")
    start_measuring(coordinator)
    return cast


@remembered
def send_all(cast, on=START):
    send_samples(cast.pilot, visits=list(cast.comparison.visits.all()), sent_on=on)
    return cast


def confirm(cast, serial="B-01", on=None, **answers):
    """ALPHA's form B.1."""
    visit, received_on = cast.visit(1), on or day(3)
    return record_receipt(
        cast.participant, visit=visit, received_on=received_on, signature="Signer", serials=[serial], **answers
    )
